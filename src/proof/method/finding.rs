//! Each kind of thing that can be proved about a method. The search and the checker both prove it here.

use super::Plan;
use super::definition::Definition;
use super::goal::Goal;
use super::measures::first_failure;
use super::shape::Shape;
use super::subject::{Exact, Subject, greatest};
use super::surds::{Surd, Surds};
use super::table::{Family, Method};
use crate::numeric::circuit::Circuit;
use crate::numeric::{DecimalInterval, Number, Precise, Real, Rigorous, decimal};
use crate::proof::order::OrderConditions;
use crate::proof::order::reasons::at_most;
use crate::runtime::deadline;
use rug::Rational;
use serde::{Deserialize, Serialize};

/// A range is shown to four digits, and these leave room for cancellation.
const GRADIENT_BITS: u32 = 128;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Finding {
    pub goal: Goal,
    pub by: Evidence,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Evidence {
    /// The given numbers meet every condition.
    Evaluation,
    /// So do these numbers near them.
    Surds(Surds),
    /// So does a splitting or a composition near them.
    Shape(Shape),
    /// So does a tableau near them.
    Reduction(Plan),
    /// One condition fails throughout a box, whose radius is a decimal.
    Refutation { radius: String, grade: usize, index: usize },
    /// Only how nearly the given numbers meet the conditions.
    Residual,
}

#[derive(Debug, Clone)]
pub enum Fact {
    Exists(Exact),
    /// With the condition that fails.
    Refuted(String),
    Residual(Precise),
}

impl Finding {
    pub fn prove(&self, subject: &Subject) -> Option<Fact> {
        let (Self { goal, by }, method) = (self, &subject.method);
        goal.fits(method).then_some(())?;
        Some(match by {
            Evidence::Evaluation => {
                meets_exactly(method, goal, &method.values, |value| *value == 0)?;
                let (values, distance) = (subject.given(), Precise::point(0.0));
                Fact::Exists(Exact { values, distance, is_given: true, least_stage_order: 0 })
            }
            Evidence::Surds(surds) => {
                let values = surds.values().filter(|values| values.len() == method.values.len())?;
                // Which stages are in use is read off the given numbers.
                values
                    .iter()
                    .zip(&method.values)
                    .all(|(own, given)| *given != 0 || own.has_zero_parts())
                    .then_some(())?;
                meets_exactly(method, goal, &values, Surd::has_zero_parts)?;
                let is_tableau = method.family == Family::RungeKutta;
                let stage_order = if is_tableau {
                    first_failure(method, &values, |x| !x.has_zero_parts()) - 1
                } else {
                    0
                };
                Fact::Exists(subject.near(
                    values.iter().map(|x| x.enclosure(subject.bits())).collect(),
                    stage_order,
                )?)
            }
            Evidence::Shape(shape) => {
                let values = shape.prove(method, goal, &subject.given(), &subject.mobility())?;
                Fact::Exists(subject.near(values, 0)?)
            }
            Evidence::Reduction(plan) => {
                let reduced = plan.prove(method, goal, &subject.mobility(), subject.bits())?;
                Fact::Exists(subject.near(reduced.values, reduced.stage_order)?)
            }
            Evidence::Refutation { radius, grade, index } => {
                let radius = decimal::parse(radius).ok().filter(|radius| *radius >= 0)?;
                (1..=goal.top_grade()).contains(grade).then_some(())?;
                Fact::Refuted(refute(subject, goal, &radius, (*grade, *index))?)
            }
            Evidence::Residual => {
                let given = subject.given();
                let of_grade = |grade: &Definition<'_>| {
                    (!deadline::has_passed())
                        .then(|| greatest(subject.moduli(&grade.values(&given))))
                };
                let grades = Definition::all(method, goal)?;
                Fact::Residual(greatest(grades.iter().map(of_grade).collect::<Option<Vec<_>>>()?))
            }
        })
    }

    /// What is proved, in words.
    pub fn sentence(&self, subject: &Subject, fact: &Fact) -> String {
        let (goal, noun, method) = (&self.goal, subject.noun(), &subject.method);
        match (fact, &self.by) {
            (Fact::Exists(exact), _) if exact.is_given => {
                format!("The given numbers are exactly a {noun} that has {goal}.")
            }
            (Fact::Exists(exact), by) => {
                let manner = match by {
                    Evidence::Shape(shape) if shape.is_palindrome => " It is a palindrome.",
                    Evidence::Reduction(_) | Evidence::Surds(_) => {
                        " It is zero wherever the given one is."
                    }
                    _ => "",
                };
                let distance = at_most(&exact.distance);
                format!("A {noun} within {distance} of each given coefficient has {goal}.{manner}")
            }
            (Fact::Refuted(reason), by) => {
                let radius =
                    if let Evidence::Refutation { radius, .. } = by { radius } else { "0" };
                let scope =
                    if method.has_own_nodes { " on problems that depend on the time" } else { "" };
                format!(
                    "No {noun} within {radius} of each given coefficient has {goal}{scope}: throughout that box, {reason}."
                )
            }
            (Fact::Residual(residual), _) => {
                let has_sums = method.family == Family::RungeKutta && !method.has_own_nodes;
                format!(
                    "Taken as exact{}, the given numbers meet every condition for {goal}, to within {}. That \
                     does not prove that a method with that order exists.",
                    if has_sums { ", and with the sums of the rows for c" } else { "" },
                    at_most(residual)
                )
            }
        }
    }
}

fn meets_exactly<R: Number>(
    method: &Method,
    goal: &Goal,
    values: &[R],
    is_zero: impl Fn(&R) -> bool,
) -> Option<()> {
    if method.family == Family::RungeKutta && !method.has_own_nodes {
        // The trees then leave `c` out.
        let rows: Vec<_> = goal.rows(method).into_iter().map(|row| row.0).collect();
        let (tableau, used) = (method.tableau(values), method.used_stages(&rows));
        let sums = tableau.apply(&vec![values[0].constant(1.0); used.len()], false);
        (0..used.len())
            .all(|i| !used[i] || is_zero(&(sums[i].clone() - tableau.nodes[i].clone())))
            .then_some(())?;
    }
    let holds = |grade: usize| {
        let definition = Definition::new(method, goal, grade).filter(|_| !deadline::has_passed());
        definition.is_some_and(|conditions| conditions.values(values).iter().all(&is_zero))
    };
    (1..=goal.top_grade()).all(holds).then_some(())
}

/// Encloses one condition on the box by its mean value form. The zeros of a tableau vary too.
fn refute(
    subject: &Subject,
    goal: &Goal,
    radius: &Rational,
    (grade, index): (usize, usize),
) -> Option<String> {
    let subject = Subject { method: subject.method.filled(|_| true), ..subject.clone() };
    let all = Definition::new(&subject.method, goal, grade).filter(|all| index < all.count())?;
    let (one, part) = (all.only(|place| place == index / all.parts()), index % all.parts());
    let (centre, reach) = (subject.given(), Precise::rational(radius, GRADIENT_BITS).mirrored());
    let circuit = Circuit::of(centre.len(), |x| vec![one.values(x)[part]]);
    let sides: Vec<Precise> = centre.iter().map(|x| &x.with_bits(GRADIENT_BITS) + &reach).collect();
    let gradient = circuit.jacobian(&sides).1.pop()?;
    let range =
        gradient.iter().fold(circuit.values(&centre).pop()?, |sum, slope| sum + slope * &reach);
    (!range.may_be_zero()).then(|| {
        format!("{} lies in {} and not at 0", one.name(part), DecimalInterval::new(&range, 4))
    })
}
