//! The names under which rejections are counted.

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
    /// Exact algebra near a point where the problem is undefined, or far out.
    Limits,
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
            Limits,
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
            Self::Limits => "limits",
        }
    }
}
