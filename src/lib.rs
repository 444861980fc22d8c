//! Validated numerics: Taylor models, proved global optimization and certified integrators.
//!
//! One rule holds throughout: an enclosure holds the exact result for every point of its input.
//! Bad input is an [`Error`], and a spent [`Budget`] is a status.
//!
//! ```
//! use taylorbound::{Builder, Minimizer, Status};
//! let builder = Builder::new();
//! let x = builder.variable("x", 0.0, 1.0);
//! let problem = builder.objective(1.0 + x.powi(5) - x.powi(4))?;
//! let minimum = Minimizer::new().minimize(&problem)?;
//! assert!(minimum.status == Status::Proved && minimum.optimum.contains(0.91808));
//! # Ok::<(), taylorbound::Error>(())
//! ```
//!
//! | To | Start at |
//! | --- | --- |
//! | State a problem | [`Builder`], [`Problem`] |
//! | Bound it, or prove its minimum | [`bound`], [`Minimizer`], [`check`] |
//! | Compute with Taylor models | [`Space`], [`TaylorModel`], [`bounders`] |
//! | Find and certify integrators | [`composition`], [`continuation`] |
//! | Compare bounders, and draw | [`report`], [`reproduce`] |
//!
//! On x86-64, build with `RUSTFLAGS=-Ctarget-cpu=haswell`, as inari requires, and with
//! `TARGET_CPU=haswell`, without which the C code is built for the building machine alone.

#![warn(missing_docs)]
#![deny(unsafe_code)]

pub mod bounders;
mod budget;
mod certificate;
mod checkpoint;
mod cluster;
pub mod composition;
pub mod continuation;
mod deadline;
mod deduction;
mod durable;
mod error;
mod interval;
mod problem;
pub mod report;
pub mod reproduce;
mod search;
mod taylor;
mod text;
mod verify;

pub use bounders::Bounder;
pub use bounders::of_problem::{Bound, bound};
pub use budget::Budget;
pub use certificate::Verdict;
pub use cluster::Cluster;
pub use error::{Error, Location, Result};
pub use inari::Interval;
pub use interval::{format_interval, format_lower, format_upper};
pub use problem::{Builder, Expr, Problem};
pub use search::{
    Cause, Diagnosis, Minimizer, Minimum, Optimizer, Progress, Status, Stop, Test, TracedBox,
};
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

/// Verifies a certificate, with no search and in the plain reference arithmetic.
///
/// A file that cannot be read, or is no certificate, is an error. One that is cut off, changed or
/// wrong is [`Verdict::Invalid`].
pub fn check(certificate: impl AsRef<std::path::Path>, budget: &Budget) -> Result<Verdict> {
    use composition::certify;
    certificate::check_with(certificate.as_ref(), budget, &[(certify::KIND, certify::check)])
}
