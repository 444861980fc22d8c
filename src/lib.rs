//! Validated numerics: Taylor models, proved global optimization and certified integrators.

#![warn(missing_docs)]
#![deny(unsafe_code)]

pub mod bounders;
mod budget;
pub mod composition;
pub mod continuation;
mod deduction;
mod error;
mod interval;
mod problem;
mod taylor;
mod text;
mod verify;

pub use bounders::Bounder;
pub use bounders::of_problem::{Bound, bound};
pub use budget::Budget;
pub use error::{Error, Location, Result};
pub use inari::Interval;
pub use interval::{format_interval, format_lower, format_upper};
pub use problem::{Builder, Expr, Problem};
pub use taylor::{ModelBatch, Polynomial, Space, TaylorModel};

/// The interval from `lower` to `upper`, either of which may be infinite.
///
/// ```
/// assert_eq!(taylorbound::interval(1.0, 2.0)?.mid(), 1.5);
/// assert!(taylorbound::interval(2.0, 1.0).is_err());
/// # Ok::<(), taylorbound::Error>(())
/// ```
pub fn interval(lower: f64, upper: f64) -> Result<Interval> {
    Interval::try_from((lower, upper))
        .map_err(|_| Error::invalid(format!("[{lower}, {upper}] holds no real number")))
}
