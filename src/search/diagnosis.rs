//! Why a search is undecided, and what to try. This is advice, and proves nothing.

use crate::numeric::{Enclosure, Iv, Rigorous};
use std::fmt;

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
    /// The objective has no finite optimum, or seems to have none.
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
    /// A system's Jacobian is singular at a solution.
    MultipleRoot,
    /// A system's solutions form a curve or a surface.
    Continuum,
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
            Self::MultipleRoot => "multiple_root",
            Self::Continuum => "curve_of_solutions",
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
    pub(super) fn new(cause: Cause, text: String) -> Self {
        Self { cause, text }
    }

    pub(super) fn rounding() -> Self {
        let text = "rounding in double precision is wider than the tolerance: ask for a larger \
                    tolerance, and for more digits with --digits";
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
