//! Interval arithmetic: what inari lacks.
//!
//! One rule holds for every operation here and in the modules above: **the output encloses the
//! exact result for every point of the input at which the operation is defined.**

mod arithmetic;
pub(crate) mod decimal;
mod elementary;
mod fast;
mod function;
mod power;
mod precise;
mod precise_elementary;
mod reference;
pub(crate) mod rounding;
pub(crate) mod series;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::{Enclosure, Real};
pub use decimal::{format_interval, format_lower, format_upper};
pub(crate) use fast::Iv;
pub(crate) use function::{Binary, Function, Regularity};
pub(crate) use power::nearest_power;
pub(crate) use precise::{Precise, free_thread_caches};
