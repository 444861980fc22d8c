//! Every solution of a system in a box.

use super::{Diagnosis, Minimizer, Minimum, Progress, Status, Stop};
use crate::numeric::DecimalInterval;
use crate::problem::Aim;
use crate::{Budget, Error, Interval, Problem, Result};
use std::path::PathBuf;

/// Finds every point that meets a problem's constraints within its bounds, and proves that there is no
/// other. An objective is ignored.
///
/// ```
/// use taylorbound::{Problem, Solver, Status};
/// let system = Problem::from_equations(&["sin(x) = x/10"], &["x=[-20,20]"])?;
/// let roots = Solver::new().solve(&system)?;
/// assert_eq!((roots.status, roots.solutions.len()), (Status::Proved, 7));
/// assert!(roots.solutions[3].unique && roots.solutions[3].sides[0].contains(0.0));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Solver(Minimizer);

/// A box that may hold solutions.
///
/// ```
/// use taylorbound::{Problem, Solver};
/// let system = Problem::from_equations(&["x^2 = 2"], &["x=0..2"])?;
/// let root = &Solver::new().digits(30).solve(&system)?.solutions[0];
/// assert!(root.digits.as_ref().unwrap()[0].lower().starts_with("1.41421356237309504880168872420"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// One side for each variable.
    pub sides: Vec<Interval>,
    /// Whether the box is proved to hold exactly one solution. If not, it may hold any number.
    pub unique: bool,
    /// A narrower box around that solution, if [`Solver::digits`] asked for one.
    pub digits: Option<Vec<DecimalInterval>>,
}

/// What a search has proved about the solutions of a system.
///
/// ```
/// use taylorbound::{Cause, Problem, Solver};
/// let roots = Solver::new().solve(&Problem::from_equations(&["x^2 - 2*x + 1"], &["x=0..3"])?)?;
/// assert_eq!(roots.diagnosis.unwrap().cause, Cause::MultipleRoot);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Roots {
    /// `Proved` only if every box is unique, and `Infeasible` if there is no solution.
    pub status: Status,
    /// Why it ended with boxes that are not unique, if it did.
    pub stop: Option<Stop>,
    /// If it is undecided, the likely cause.
    pub diagnosis: Option<Diagnosis>,
    /// Together they hold every solution. No two unique ones hold the same.
    pub solutions: Vec<Root>,
    /// The boxes that were explored.
    pub boxes: u64,
    /// The most boxes that were held at once.
    pub max_queue: u64,
    /// Where the answer falls short of what was asked, or the problem may not be the one that was meant.
    pub warnings: Vec<String>,
    /// The same search, as that for the minimizers of zero.
    pub(crate) search: Minimum,
}

impl Roots {
    /// In words, why some boxes are not unique, if any is not.
    pub fn reason(&self) -> Option<String> {
        self.search.reason()
    }
}

impl Solver {
    /// The default [`Budget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Also encloses each unique solution to about this many digits.
    #[must_use]
    pub fn digits(self, digits: usize) -> Self {
        Self(self.0.digits(digits))
    }

    /// Stops after this many boxes.
    #[must_use]
    pub fn max_boxes(self, max_boxes: u64) -> Self {
        Self(self.0.max_boxes(max_boxes))
    }

    /// The threads, time and memory to use, and checkpoints.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self(self.0.budget(budget))
    }

    /// Writes a certificate, which [`check`](crate::check) verifies.
    #[must_use]
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self(self.0.certificate(path))
    }

    /// Calls `observer` about ten times a second. Its bounds mean nothing here.
    #[must_use]
    pub fn progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self(self.0.progress(observer))
    }

    /// Keeps what a report needs for its plots.
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self(self.0.trace(trace))
    }

    /// A problem with no constraints is an error.
    pub fn solve(&self, problem: &Problem) -> Result<Roots> {
        if problem.constraints.is_empty() {
            return Err(Error::invalid("the system has no equations: add a `constraints` block"));
        }
        let search = self.0.run(problem, Aim::Solve)?;
        let root = |each: &super::Optimizer| Root {
            sides: each.sides.clone(),
            unique: each.unique,
            digits: each.digits.clone(),
        };
        let mut warnings = search.warnings.clone();
        if problem.objective.is_some_and(|objective| problem.graph.varies(objective)) {
            warnings.push(
                "the objective is ignored: these are all the points that meet the constraints"
                    .to_owned(),
            );
        }
        Ok(Roots {
            status: search.status,
            stop: search.stop,
            diagnosis: search.diagnosis.clone(),
            solutions: search.optimizers.iter().map(root).collect(),
            boxes: search.boxes,
            max_queue: search.max_queue,
            warnings,
            search,
        })
    }
}
