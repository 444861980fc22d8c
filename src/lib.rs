//! Validated numerics: Taylor models, proved global optimization and certified integrators.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod budget;
pub mod composition;
mod error;

pub use budget::Budget;
pub use error::{Error, Location, Result};
