//! The result of `minimize`.

use super::{Diagnosis, Progress, Stop, Test};
use crate::Interval;
use crate::numeric::DecimalInterval;

/// How a search ended. Every enclosure in its result is true whichever this is.
///
/// ```
/// assert_eq!(taylorbound::Status::Proved.name(), "proved");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The optimum is enclosed to the tolerance.
    Proved,
    /// No point meets the constraints and has a defined objective.
    Infeasible,
    /// A limit was reached, or the search was interrupted.
    Limit,
    /// More work would not reach the tolerance. [`Minimum::diagnosis`] says why.
    Undecided,
    /// The objective is proved to have no finite optimum. [`Minimum::diagnosis`] says along which ray.
    Unbounded,
}

impl Status {
    /// The status of a feasible problem, and why it is not proved.
    pub(super) fn of(is_within_tolerance: bool, stop: Option<Stop>) -> (Self, Option<Stop>) {
        match stop {
            _ if is_within_tolerance => (Self::Proved, None),
            None | Some(Stop::Precision) => (Self::Undecided, Some(Stop::Precision)),
            Some(_) => (Self::Limit, stop),
        }
    }
    /// Whether the question is answered.
    pub fn is_answer(self) -> bool {
        matches!(self, Self::Proved | Self::Infeasible | Self::Unbounded)
    }

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Infeasible => "infeasible",
            Self::Limit => "limit",
            Self::Undecided => "undecided",
            Self::Unbounded => "unbounded",
        }
    }
}

/// A box that may hold global optimizers.
///
/// ```
/// use taylorbound::{Minimizer, Problem};
/// let problem = Problem::from_expression("(x^2 - 2)^2", &["x=[-3,3]"])?;
/// let optimizers = Minimizer::new().minimize(&problem)?.optimizers;
/// assert_eq!(optimizers.len(), 2);
/// assert!(optimizers[1].unique && optimizers[1].sides[0].contains(2f64.sqrt()));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Optimizer {
    /// One side for each variable.
    pub sides: Vec<Interval>,
    /// Whether the box is proved to hold a strict local optimizer, and no global one but that.
    pub unique: bool,
    /// A narrower box around that optimizer, if [`Minimizer::digits`](super::Minimizer::digits) asked for one.
    pub digits: Option<Vec<DecimalInterval>>,
}

/// A box that a test rejected or shrank, as it was before.
///
/// ```
/// use taylorbound::{Minimizer, Problem};
/// let problem = Problem::from_expression("x*sin(x)", &["x=[0,20]"])?;
/// let minimum = Minimizer::new().trace(true).minimize(&problem)?;
/// assert!(minimum.traced.iter().all(|traced| traced.sides[0].sup() <= 20.0));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TracedBox {
    /// One side for each variable.
    pub sides: Vec<Interval>,
    /// The test. Later boxes in the trace cover what a test that only shrank this one has left.
    pub test: Test,
}

/// What a search has proved about a minimum, or a maximum.
///
/// ```
/// use taylorbound::{Minimizer, Problem, Status};
/// let problem = Problem::from_expression("1 + x^5 - x^4", &["x=[0,1]"])?;
/// let minimum = Minimizer::new().minimize(&problem)?;
/// assert_eq!(minimum.status, Status::Proved);
/// assert!(minimum.optimum.contains(0.91808));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Minimum {
    /// How the search ended.
    pub status: Status,
    /// Why it ended before reaching the tolerance, if it did.
    pub stop: Option<Stop>,
    /// If it is undecided, the likely cause and what to try.
    pub diagnosis: Option<Diagnosis>,
    /// Holds the infimum, or the supremum, over the feasible points where the objective is defined.
    /// It is empty if the problem is infeasible. Until a feasible point is found, the far end is
    /// infinite and the problem may yet be infeasible.
    pub optimum: Interval,
    /// A narrower enclosure, if [`Minimizer::digits`](super::Minimizer::digits) asked for one.
    pub digits: Option<DecimalInterval>,
    /// The problem's warnings, and where the answer has fewer digits than were asked for.
    pub warnings: Vec<String>,
    /// Together they hold every global optimizer.
    pub optimizers: Vec<Optimizer>,
    /// A tiny box that holds a feasible point whose value is in `optimum`.
    pub best_point: Option<Vec<Interval>>,
    /// Whether the objective is proved to be defined on the whole box.
    pub defined_everywhere: bool,
    /// The boxes that were explored.
    pub boxes: u64,
    /// The most boxes that were held at once.
    pub max_queue: u64,
    /// How many boxes each test rejected, for the tests that rejected any.
    pub rejections: Vec<(Test, u64)>,
    /// With a trace, the state at points along the search.
    pub history: Vec<Progress>,
    /// With a trace, about the first 20,000 boxes that were rejected or shrunk, in order.
    pub traced: Vec<TracedBox>,
    /// The boxes that were left at the end, before they were grouped.
    pub(crate) left: usize,
    /// With a trace, the first of those.
    pub(crate) left_boxes: Vec<Vec<Interval>>,
}

impl Minimum {
    /// In words, why the search ended before reaching the tolerance, if it did.
    pub fn reason(&self) -> Option<String> {
        let diagnosis = self.diagnosis.as_ref().map(Diagnosis::to_string);
        diagnosis.or_else(|| self.stop.map(|stop| stop.to_string()))
    }
}
