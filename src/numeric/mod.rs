//! Intervals, vector lanes and small linear algebra.
//!
//! One rule holds for every rigorous operation here and in the modules above: **the output encloses
//! the exact result for every point of the input at which the operation is defined.**
//!
//! A piece of mathematics is written once, over the weakest of these traits that it needs:
//!
//! | Trait | Adds | Types |
//! | --- | --- | --- |
//! | [`Number`] | Sums, products and constants | All below, `Float`, [`Dual`], [`Complex`], [`circuit::Traced`], vector lanes |
//! | [`Real`] | Quotients and the elementary functions | All below, `f64` |
//! | [`Rigorous`] | Midpoints, hulls and proved signs | All below, [`Precise`] |
//! | [`Enclosure`] | Ends that are doubles | [`Iv`], inari's `Interval` |

pub mod circuit;
mod complex;
pub mod decimal;
mod decimal_interval;
mod enclosure;
mod fast;
mod function;
pub mod lanes;
pub mod ldl;
pub mod linear;
pub mod matrix;
mod norm;
pub mod number;
mod precise;
mod real;
mod reference;
mod regularity;
mod rigorous;
pub mod rounding;
pub mod series;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod width;

pub use complex::Complex;
pub use decimal::{format_interval, format_lower, format_scientific, format_upper};
pub use decimal_interval::DecimalInterval;
pub use enclosure::Enclosure;
pub use fast::{Iv, nearest_power};
pub use function::{Binary, Function, nearest};
pub use matrix::Matrix;
pub use norm::Norm;
pub use number::{Approximate, Dual, Number};
pub use regularity::Regularity;

pub use precise::Precise;
pub use real::Real;
pub use reference::interval;
pub use rigorous::Rigorous;
