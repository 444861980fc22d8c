//! The range bounders, each usable alone.
//!
//! The functions here bound a [`TaylorModel`](crate::TaylorModel) from both sides. To bound an
//! expression, by intervals and the centered form too, use [`bound`](crate::bound).
//!
//! ```
//! use taylorbound::{Space, bounders, interval};
//! let x = &Space::new(&[interval(0.79, 0.82)?], 5)?.variables()[0];
//! let moore = 1.0 + x.powi(5) - x.powi(4);
//! let (rough, sharp) = (bounders::term_by_term(&moore), bounders::qfb(&moore));
//! assert!(rough.inf() < sharp.inf() && sharp.inf() <= 0.91808);
//! assert!(0.91808 - sharp.inf() < 2e-5);
//! # Ok::<(), taylorbound::Error>(())
//! ```

pub(crate) mod ldb;
pub(crate) mod of_model;
mod ordered_ldl;
pub(crate) mod qdb;
pub(crate) mod qfb;
pub(crate) mod qmloc;
pub(crate) mod quadratic;
#[cfg(test)]
mod tests;

pub use of_model::{ldb, qdb, qfb, reduce_domain, term_by_term};
pub use ordered_ldl::OrderedLdl;

use crate::{Error, Result};

/// The order at which Berz and Makino ran COSY-GO.
pub(crate) const DEFAULT_ORDER: usize = 5;
/// QFB and QDB take a dense Hessian, and are left out past this many variables.
pub(crate) const MAX_QUADRATIC_VARIABLES: usize = 400;

/// A way to bound a function on a box, and so to reject or shrink the box.
///
/// ```
/// use taylorbound::Bounder;
/// assert_eq!("qfb".parse::<Bounder>()?, Bounder::Qfb);
/// assert_eq!(Bounder::default().to_string(), "auto");
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bounder {
    /// Plain interval evaluation of the expression as typed.
    Interval,
    /// The centered form: of second order where the function is smooth, and else the mean value.
    Centered,
    /// A Taylor model, bounded term by term.
    Taylor,
    /// A Taylor model, with LDB and its domain reduction. In a search, this and the next two try
    /// the interval bound first, as COSY-GO does.
    Ldb,
    /// LDB, then QFB: the configuration of COSY-GO.
    Qfb,
    /// LDB, then QDB.
    Qdb,
    /// Everything that the toolkit has, cheapest first.
    #[default]
    Auto,
}

impl Bounder {
    /// Every bounder, from the plainest.
    pub const ALL: &[Self] = &[
        Self::Interval,
        Self::Centered,
        Self::Taylor,
        Self::Ldb,
        Self::Qfb,
        Self::Qdb,
        Self::Auto,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Interval => "interval",
            Self::Centered => "centered",
            Self::Taylor => "taylor",
            Self::Ldb => "ldb",
            Self::Qfb => "qfb",
            Self::Qdb => "qdb",
            Self::Auto => "auto",
        }
    }
}

impl std::fmt::Display for Bounder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Bounder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|bounder| bounder.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|bounder| bounder.name()).collect();
            Error::invalid(format!("unknown bounder {name:?}: choose from {}", names.join(", ")))
        })
    }
}
