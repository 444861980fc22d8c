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
//! | Find and certify integrators | [`integrator`], [`composition`], [`continuation`] |
//! | Compare bounders, and draw | [`report`], [`reproduce`] |
//!
//! On x86-64, build with `RUSTFLAGS=-Ctarget-cpu=haswell`, as inari requires, and with
//! `TARGET_CPU=haswell`, without which the C code is built for the building machine alone.

#![warn(missing_docs)]
#![deny(unsafe_code)]

// Imports go only down this list: see `docs/architecture.md`.
pub mod report;
pub mod reproduce;

mod integrators;

pub mod continuation;
mod search;

mod proof;

mod problem;

mod taylor;

mod numeric;

mod runtime;

mod error;
mod text;

pub use error::{Error, Location, Result};
pub use inari::Interval;
pub use numeric::{
    DecimalInterval, format_interval, format_lower, format_scientific, format_upper, interval,
};
pub use problem::{Builder, Expr, Problem};
pub use proof::{Bound, Checker, Verdict, bound, check};
pub use runtime::{Budget, Cluster};
pub use search::{
    Cause, Diagnosis, Minimizer, Minimum, Optimizer, Progress, Root, Roots, Solver, Status, Stop,
    Test, TracedBox,
};
pub use taylor::bounders::Bounder;
pub use taylor::{ModelBatch, Polynomial, Space, TaylorModel, bounders, generic};

/// Integrators of any family: their tables, and what can be proved about them.
pub mod integrator {
    pub use crate::integrators::certify::{
        Assessment, Certification, GlobalMinimum, NextOrder, Outcome, Structure, Suspect,
    };
    pub use crate::integrators::coefficients::Listing;
    pub use crate::integrators::discover::{Splitting, SplittingSearch};
    pub use crate::integrators::table::{Language, Sheet, Table};
    pub use crate::proof::method::measures::Measures;
    pub use crate::proof::method::table::Family;
}

/// Composition methods: their order conditions, and the search for those of small norm.
pub mod composition {
    pub use crate::integrators::certify::{
        Assessment, Certification, GlobalMinimum, LocalMinimum, NextOrder, Outcome,
    };
    pub use crate::integrators::coefficients::{Coefficients, Listing};
    pub use crate::integrators::discover::{Method, discover};
    pub use crate::integrators::shipped::Shipped;
    pub use crate::numeric::DecimalInterval;
}
