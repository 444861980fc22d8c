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

impl Progress {
    /// The state of a search for the maximum of `f`, from that for the minimum of `-f`.
    pub(crate) fn oriented(self, maximize: bool) -> Self {
        if maximize { Self { lower: -self.upper, upper: -self.lower, ..self } } else { self }
    }
}
