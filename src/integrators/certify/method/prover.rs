//! Looks for the evidence of one order.

use super::{links, surds};
use crate::integrators::accuracy::exponent;
use crate::integrators::survey::Survey;
use crate::numeric::decimal::format_float;
use crate::numeric::{Precise, Real};
use crate::proof::method::Plan;
use crate::proof::method::finding::{Evidence, Fact, Finding};
use crate::proof::method::goal::Goal;
use crate::proof::method::shape::Shape;
use crate::proof::method::subject::{Exact, Subject, greatest};
use crate::proof::method::surds::Surds;
use crate::runtime::deadline;
use rug::float::Round;

/// All sizes here are logarithms to base 2.
///
/// Rounding explains an offset that is up to this much above the unit of the last place.
pub const ROUNDING: f64 = 7.0;
/// A grade whose offset is this much above those before it fails, even if the radius hides that.
const JUMP: f64 = 20.0;
/// Conditions that hold to about 1e-11 do not do so by chance.
const CONVINCING: f64 = -36.0;
/// The error of the typed values is taken to be so much above the offsets, in turn.
const NOISE_TRIES: [f64; 3] = [5.0, 14.0, -4.0];
/// Below this offset, what is zero is plain to see, and one try is enough.
const AMPLE_DIGITS: f64 = -100.0;
/// A refutation is tried in this many radii, each a hundredth of the last.
const RADIUS_TRIES: i32 = 3;

/// A finding, and what it proves.
#[derive(Debug, Clone)]
pub struct Answer {
    pub finding: Finding,
    pub fact: Fact,
}

impl Answer {
    pub fn exact(&self) -> Option<&Exact> {
        if let Fact::Exists(exact) = &self.fact { Some(exact) } else { None }
    }
}

pub struct Prover<'a> {
    pub subject: &'a Subject,
    /// The size of a unit in the last typed place.
    pub unit: f64,
    /// Whether the user has chosen the radius, so that a smaller one answers another question.
    pub is_radius_given: bool,
}

impl Prover<'_> {
    fn attempt(&self, goal: &Goal, by: Evidence) -> Option<Answer> {
        let finding = Finding { goal: goal.clone(), by };
        let fact = (!deadline::has_passed()).then(|| finding.prove(self.subject))??;
        Some(Answer { finding, fact })
    }

    /// Proves an exact method, given the greatest offset of the goal's conditions.
    pub fn exists(&self, goal: &Goal, offset: f64) -> Option<Answer> {
        let evaluated =
            (offset == f64::NEG_INFINITY).then(|| self.attempt(goal, Evidence::Evaluation));
        evaluated.flatten().or_else(|| match self.subject.method.family.is_tableau() {
            true => self.tableau(goal, offset.max(self.unit.min(offset + ROUNDING))),
            false => self.flows(goal, offset.max(self.unit)),
        })
    }

    fn tableau(&self, goal: &Goal, offset: f64) -> Option<Answer> {
        let rows: Vec<_> = goal.rows(&self.subject.method).into_iter().map(|row| row.0).collect();
        let offset = if offset.is_finite() { offset } else { self.unit };
        let tries = if offset < AMPLE_DIGITS { &NOISE_TRIES[1..2] } else { &NOISE_TRIES };
        let reduced = |above: &f64| {
            let noise = (offset + above).ceil() as i32;
            let guesses = links::guesses(self.subject, &rows, goal.top_grade(), noise);
            guesses
                .into_iter()
                .find_map(|links| self.attempt(goal, Evidence::Reduction(Plan { noise, links })))
        };
        let values = &self.subject.method.values;
        let guessed = |guess: Option<Surds>| self.attempt(goal, Evidence::Surds(guess?));
        guessed(surds::fractions(values, offset.max(self.unit) + 2.0))
            .or_else(|| tries.iter().find_map(reduced))
            .or_else(|| guessed(surds::guess(values, offset + ROUNDING)))
    }

    /// Of the shapes that the numbers nearly have, the most special one that rounding explains.
    fn flows(&self, goal: &Goal, offset: f64) -> Option<Answer> {
        let mut nearest: Option<(f64, Answer)> = None;
        for (is_strang, is_palindrome) in
            [(true, true), (true, false), (false, true), (false, false)]
        {
            let shape = Shape { is_palindrome, is_strang };
            let answer =
                shape.is_near(self.subject).then(|| self.attempt(goal, Evidence::Shape(shape)));
            let Some(answer) = answer.flatten() else { continue };
            let distance = answer.exact().map_or(0.0, |exact| exponent(&exact.distance));
            if nearest.as_ref().is_none_or(|known| distance < known.0 - ROUNDING) {
                nearest = Some((distance, answer));
            }
            if distance <= offset + 2.0 * ROUNDING {
                break;
            }
        }
        nearest.map(|own| own.1)
    }

    fn radius(&self) -> String {
        let radius = Precise::rational(&self.subject.radius, 200);
        let nearest = format_float(radius.lo(), 17, Round::Nearest);
        let is_exact =
            crate::numeric::decimal::parse(&nearest).is_ok_and(|own| own == self.subject.radius);
        if is_exact { nearest } else { format_float(radius.hi(), 17, Round::Up) }
    }

    /// A refutation within the subject's radius, by a condition of at most this grade.
    pub fn refuted(&self, survey: &mut Survey<'_>, top: usize) -> Option<Answer> {
        let (goal, radius) = (survey.goal(top), self.radius());
        let (finding, fact) = (1..=top).find_map(|grade| survey.refute(grade, &goal, &radius))?;
        Some(Answer { finding, fact })
    }

    /// A refutation in a smaller radius, which is still above `least`. Error terms of high orders can be so small
    /// that the default radius hides them.
    pub fn refuted_nearer(
        &self,
        survey: &mut Survey<'_>,
        top: usize,
        least: f64,
    ) -> Option<Answer> {
        let size = |grade: usize| survey.grade(grade).map_or(f64::NEG_INFINITY, |own| own.offset());
        let sizes: Vec<f64> = (1..=top).map(size).collect();
        let grade = (1..=top).max_by(|a, b| sizes[a - 1].total_cmp(&sizes[b - 1]))?;
        let first =
            sizes[grade - 1].min(self.subject.radius.to_f64().log2()) * std::f64::consts::LOG10_2;
        let powers = (0..RADIUS_TRIES).map(|k| (first.floor() as i32).saturating_sub(1 + 2 * k));
        let mut powers =
            powers.take_while(|&power| f64::from(power) * std::f64::consts::LOG2_10 >= least);
        let goal = survey.goal(top);
        let (finding, fact) =
            powers.find_map(|power| survey.refute(grade, &goal, &format!("1e{power}")))?;
        Some(Answer { finding, fact })
    }

    pub fn residual(&self, survey: &Survey<'_>, top: usize) -> Option<Answer> {
        let finding = Finding { goal: survey.goal(top), by: Evidence::Residual };
        Some(Answer { finding, fact: Fact::Residual(greatest(survey.residual_to(top))) })
            .filter(|_| survey.residual_to(top).is_some())
    }

    /// Proves or refutes the order, or else bounds the residual. `exists` is [`Prover::exists`], or more.
    pub fn decide(
        &self,
        survey: &mut Survey<'_>,
        top: usize,
        mut exists: impl FnMut(usize, f64) -> Option<Answer>,
    ) -> Option<Answer> {
        self.refuted(survey, top).or_else(|| {
            survey.grade(top)?;
            let least = self.unit + ROUNDING;
            exists(top, survey.offset_to(top))
                .or_else(|| {
                    (!self.is_radius_given).then(|| self.refuted_nearer(survey, top, least))?
                })
                .or_else(|| self.residual(survey, top))
        })
    }

    /// The highest order that is proved, or that the digits show beyond doubt, with its answer.
    pub fn highest(
        &self,
        survey: &mut Survey<'_>,
        mut exists: impl FnMut(usize, f64) -> Option<Answer>,
    ) -> Option<(usize, Answer)> {
        let radius = self.radius();
        let is_open = |&grade: &usize| {
            let goal = survey.goal(grade);
            survey.grade(grade).is_some() && survey.refute(grade, &goal, &radius).is_none()
        };
        // No slope is so large that it explains an offset of a thousand radii.
        let most = self.subject.radius.to_f64().log2() + 10.0;
        let open = (1..).take_while(is_open).count();
        let top = (1..=open).take_while(|&grade| survey.offset_to(grade) <= most).count();
        (1..=top).rev().find_map(|grade| {
            let offset = survey.offset_to(grade);
            let is_shown =
                offset <= CONVINCING && offset <= survey.offset_to(grade - 1).max(self.unit) + JUMP;
            let answer = exists(grade, offset)
                .or_else(|| self.residual(survey, grade).filter(|_| is_shown))?;
            Some((grade, answer))
        })
    }

    /// What is known of the order after the one that `answer` is about.
    pub fn next(&self, survey: &mut Survey<'_>, next: usize, answer: &Answer) -> Option<Answer> {
        // The box must hold the method that is proved, or the refutation would say nothing about it.
        let least = answer.exact().map_or(self.unit + ROUNDING, |exact| exponent(&exact.distance));
        self.refuted(survey, next).or_else(|| {
            survey.grade(next)?;
            self.exists(&survey.goal(next), survey.offset_to(next))
                .or_else(|| self.refuted_nearer(survey, next, least))
        })
    }
}
