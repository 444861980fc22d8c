//! The words in which a search reports.

/// Why a search ended before it reached its tolerance.
///
/// ```
/// use taylorbound::{Minimizer, Problem, Stop};
/// let problem = Problem::from_expression("sin(x*y) + x*cos(y)", &["x=[0,9]", "y=[0,9]"])?;
/// assert_eq!(Minimizer::new().max_boxes(1).minimize(&problem)?.stop, Some(Stop::Boxes));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit was reached.
    Time,
    /// The limit on boxes was reached.
    Boxes,
    /// The queue reached the memory limit.
    Memory,
    /// The interrupt flag was set.
    Interrupt,
    /// Splitting more boxes would not close the gap. [`Minimum::diagnosis`](super::Minimum) says why.
    Precision,
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Boxes => "the limit on boxes was reached",
            Self::Memory => "the queue reached the memory limit",
            Self::Interrupt => "the search was interrupted",
            Self::Precision => {
                "splitting more boxes would not narrow the enclosure to the tolerance"
            }
        })
    }
}

/// What rejected a box.
///
/// ```
/// assert_eq!(taylorbound::Test::Qfb.name(), "qfb");
/// ```
// Checkpoints count rejections in this order, so new tests go at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Test {
    /// The bound that it had from its parent, once a better point was known.
    Cutoff,
    /// Interval evaluation.
    Interval,
    /// Forward-backward constraint propagation.
    Propagation,
    /// The objective is monotone along some variable.
    Monotonicity,
    /// The centered form.
    Centered,
    /// A Taylor model, bounded term by term.
    Taylor,
    /// LDB, or its domain reduction.
    Ldb,
    /// QFB.
    Qfb,
    /// QDB.
    Qdb,
    /// The linear parts of the constraints' models.
    Relaxation,
    /// Interval Newton, or a proof that a minimizer is the only one.
    Newton,
}

impl Test {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// Every test, the cheapest first.
    pub const ALL: &[Self] = {
        use Test::*;
        &[
            Cutoff,
            Interval,
            Propagation,
            Monotonicity,
            Centered,
            Taylor,
            Ldb,
            Qfb,
            Qdb,
            Relaxation,
            Newton,
        ]
    };

    /// Its name in tables and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cutoff => "cutoff",
            Self::Interval => "interval",
            Self::Propagation => "propagation",
            Self::Monotonicity => "monotonicity",
            Self::Centered => "centered",
            Self::Taylor => "taylor",
            Self::Ldb => "ldb",
            Self::Qfb => "qfb",
            Self::Qdb => "qdb",
            Self::Relaxation => "relaxation",
            Self::Newton => "newton",
        }
    }
}

/// The state of a search at one moment. The bounds are proved.
///
/// ```
/// use taylorbound::{Minimizer, Problem};
/// let problem = Problem::from_expression("x^2 - x", &["x=[0,1]"])?;
/// Minimizer::new().progress(|now| assert!(now.lower <= -0.25)).minimize(&problem)?;
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The boxes explored so far.
    pub boxes: u64,
    /// The boxes that are left.
    pub queue: u64,
    /// At most the optimum.
    pub lower: f64,
    /// At least the optimum.
    pub upper: f64,
}
