//! Why a search is undecided, and what to try. This is advice, and proves nothing.

use crate::numeric::{Enclosure, Iv, Real, Regularity, Rigorous};
use crate::problem::Slot;
use crate::proof::minimum::Task;
use crate::proof::{Cell, Witness};
use std::fmt;

/// A variable without a bound has run away once it is this large.
const FAR: f64 = 1e15;
/// A gap of up to this many times the rounding at one point is rounding's fault.
const ROUNDING_FACTOR: f64 = 1e3;
/// The most coordinates that a message lists.
const MOST_NAMED: usize = 6;

/// The kind of obstacle that left a search undecided.
///
/// ```
/// use taylorbound::{Cause, Minimizer, Problem};
/// let problem = Problem::from_expression("1/x", &["x=[-1,1]"])?;
/// let diagnosis = Minimizer::new().minimize(&problem)?.diagnosis.unwrap();
/// assert_eq!(diagnosis.cause, Cause::UnboundedObjective);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The objective seems to have no finite optimum.
    UnboundedObjective,
    /// An operation has a pole, or the edge of its domain, in the boxes that are left.
    Pole,
    /// An operation jumps in the boxes that are left.
    Jump,
    /// Nothing bounds the objective where a variable grows without limit.
    UnboundedVariable,
    /// The optimum depends on where in its interval a constant is.
    IntervalConstant,
    /// No point is proved feasible, or none near the best bound.
    NoFeasiblePoint,
    /// A value is too large for a double.
    Overflow,
    /// Rounding alone is wider than the tolerance.
    Rounding,
}

impl Cause {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnboundedObjective => "unbounded_objective",
            Self::Pole => "pole",
            Self::Jump => "jump",
            Self::UnboundedVariable => "unbounded_variable",
            Self::IntervalConstant => "interval_constant",
            Self::NoFeasiblePoint => "no_feasible_point",
            Self::Overflow => "overflow",
            Self::Rounding => "rounding",
        }
    }
}

/// The likely reason that a search is undecided. It prints as that reason and what to try.
///
/// ```
/// use taylorbound::{Minimizer, Problem};
/// let problem = Problem::from_expression("x + [0, 1]", &["x=[0,1]"])?;
/// let diagnosis = Minimizer::new().minimize(&problem)?.diagnosis.unwrap();
/// assert!(diagnosis.to_string().contains("interval constant"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Its kind.
    pub cause: Cause,
    text: String,
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Diagnosis {
    fn new(cause: Cause, text: String) -> Self {
        Self { cause, text }
    }

    pub(super) fn rounding() -> Self {
        let text = "rounding in double precision is wider than the tolerance: ask for a larger \
                    tolerance, or write the objective so that less of it cancels";
        Self::new(Cause::Rounding, text.to_owned())
    }

    pub(super) fn pole(place: &str) -> Self {
        let text = format!(
            "there is a pole, or the edge of a function's domain, near {place}: move the bounds or \
             add a constraint to leave that point out"
        );
        Self::new(Cause::Pole, text)
    }
}

/// The part of a problem that has the widest gap, as the search left it.
pub struct Evidence<'a> {
    pub task: &'a Task<Iv>,
    pub names: Vec<&'a str>,
    pub has_interval_constant: bool,
    pub maximize: bool,
    /// The box with the least bound.
    pub worst: &'a Cell,
    pub witness: Option<&'a Witness>,
}

impl Evidence<'_> {
    pub fn diagnose(&self) -> Diagnosis {
        let tape = &self.task.tape;
        let mut values = Vec::new();
        tape.evaluate(&self.worst.sides, &mut values);
        let regularity = |slot: usize| tape.ops[slot].regularity(&values, values[slot]);
        let first_at_most = |level| (0..values.len()).find(|&slot| regularity(slot) <= level);
        let has_no_bound = self.worst.lower == f64::NEG_INFINITY;

        if let Some(diagnosis) = self.unbounded_objective().filter(|_| has_no_bound) {
            return diagnosis;
        }
        if self.has_interval_constant && !has_no_bound {
            let text = "an interval constant leaves the optimum uncertain by more than the \
                        tolerance: narrow it, ask for a larger tolerance, or make it a variable";
            return Diagnosis::new(Cause::IntervalConstant, text.to_owned());
        }
        if let Some(variable) = (0..self.names.len()).find(|&i| self.has_run_away(i)) {
            let name = self.names[variable];
            let text = format!(
                "the variable `{name}` is unbounded, and the boxes far out along it cannot be ruled \
                 out: give it bounds, however wide"
            );
            return Diagnosis::new(Cause::UnboundedVariable, text);
        }
        // An overflow makes what follows look like a pole, and a pole looks like an overflow.
        let pole = first_at_most(Regularity::Unknown);
        let overflow = values.iter().position(|value| value.mag() == f64::INFINITY);
        if let Some(slot) = overflow.filter(|&slot| pole.is_none_or(|pole| slot < pole)) {
            let text = format!(
                "a value overflows double precision near {}: scale the problem, or narrow the bounds",
                self.place_of(slot)
            );
            return Diagnosis::new(Cause::Overflow, text);
        }
        if let Some(slot) = pole {
            return Diagnosis::pole(&self.place_of(slot));
        }
        if let Some(slot) = first_at_most(Regularity::Defined) {
            let text = format!(
                "a function jumps near {}, and rounding hides on which side a point is: solve each \
                 side of the jump by itself",
                self.place_of(slot)
            );
            return Diagnosis::new(Cause::Jump, text);
        }
        self.no_feasible_point().unwrap_or_else(Diagnosis::rounding)
    }

    fn has_run_away(&self, variable: usize) -> bool {
        let (side, bounds) = (self.worst.sides[variable], self.task.bounds[variable]);
        (bounds.lower.is_none() && side.lo() < -FAR) || (bounds.upper.is_none() && side.hi() > FAR)
    }

    /// Where the worst box is, in the variables that `slot` depends on.
    fn place_of(&self, slot: usize) -> String {
        let variables = self.task.tape.variables_of(slot as Slot);
        place(variables.iter().map(|&i| (self.names[i], self.worst.sides[i])))
    }

    fn objective_at(&self, point: &[f64]) -> Iv {
        let sides: Vec<Iv> = point.iter().map(|&x| Iv::point(x)).collect();
        let mut values = Vec::new();
        self.task.tape.evaluate(&sides, &mut values);
        self.task.objective(&values)
    }

    /// Whether the objective falls toward the best point without levelling off. Each probe is
    /// twice as many orders of magnitude nearer, so even `ln(ln(x))` keeps its pace.
    fn unbounded_objective(&self) -> Option<Diagnosis> {
        let witness = self.witness?;
        let best: Vec<f64> = witness.sides.iter().map(|side| side.mid()).collect();
        let keeps_falling = |probe: &dyn Fn(i32) -> Vec<f64>| {
            let [far, middle, near] = [1, 2, 4].map(|step| self.objective_at(&probe(step)));
            let (first, second) = (far - middle, middle - near);
            first.lo() > 0.0 && second.lo() > 0.9 * first.hi() && near.hi() >= witness.upper
        };
        let outward = |step: i32| {
            let drawn_in = |&x: &f64| {
                if x.abs() > FAR { x.abs().powf(f64::from(step) / 8.0).copysign(x) } else { x }
            };
            best.iter().map(drawn_in).collect()
        };
        let falls_to_a_pole = |i: usize| {
            [-1.0, 1.0].into_iter().any(|sign| {
                keeps_falling(&|step| {
                    let mut point = best.clone();
                    point[i] += sign * 1e-3f64.powi(step) * best[i].abs().max(1.0);
                    point
                })
            })
        };
        let (side, value) =
            if self.maximize { ("above", -witness.upper) } else { ("below", witness.upper) };
        let head = format!("the objective seems unbounded {side}: it reaches {value:.3e}");
        let is_vast = witness.upper < -1e100;
        let runaway = (0..best.len())
            .find(|&i| best[i].abs() > FAR && !self.task.bounds[i].outer.is_bounded());
        let text = match runaway {
            Some(i) if is_vast || keeps_falling(&outward) => {
                format!(
                    "{head} as `{}` grows in size. Give that variable bounds, or check the signs",
                    self.names[i]
                )
            }
            _ if (0..best.len().min(100)).any(falls_to_a_pole) => format!(
                "{head} at a pole near {}. Move the bounds or add a constraint to leave that point out",
                place(self.names.iter().copied().zip(witness.sides.iter().copied()))
            ),
            _ => return None,
        };
        Some(Diagnosis::new(Cause::UnboundedObjective, text))
    }

    fn no_feasible_point(&self) -> Option<Diagnosis> {
        let centre: Vec<f64> = self.worst.sides.iter().map(|side| side.mid()).collect();
        let at_centre = self.objective_at(&centre);
        let rounding = at_centre.width().max(f64::EPSILON * at_centre.mag());
        let upper = self.witness.map_or(f64::INFINITY, |witness| witness.upper);
        if self.task.limits.is_empty() || upper - self.worst.lower <= ROUNDING_FACTOR * rounding {
            return None;
        }
        let advice = if self.task.limits.iter().any(|limit| limit.is_equality()) {
            "remove any equality that follows from the others, or use --relax-equalities 1e-8"
        } else {
            "the constraints may leave no room there. State an equality as one, or loosen them a little"
        };
        let place = place(self.names.iter().copied().zip(self.worst.sides.iter().copied()));
        let text = format!("no feasible point could be proved near {place}: {advice}");
        Some(Diagnosis::new(Cause::NoFeasiblePoint, text))
    }
}

/// Such as `x = 0.5, y = 0`.
pub fn place<'a>(sides: impl ExactSizeIterator<Item = (&'a str, Iv)>) -> String {
    let count = sides.len();
    let coordinate = |(name, side): (&str, Iv)| {
        let x = if side.mig() < 1e-100 { 0.0 } else { side.mid() };
        // Six digits, without the zeros that end them.
        let rounded: f64 = format!("{x:.5e}").parse().unwrap_or(x);
        format!("{name} = {}", format!("{rounded:?}").trim_end_matches(".0"))
    };
    let listed: Vec<String> = sides.take(MOST_NAMED).map(coordinate).collect();
    match count {
        0 => "every point".to_owned(),
        1..=MOST_NAMED => listed.join(", "),
        _ => listed.join(", ") + ", ...",
    }
}
