//! The proof that no palindromic method has a smaller norm.
//!
//! The power sums ignore the order of the stages. So the search runs over boxes of *sorted* stages,
//! which those sums shrink, and each box carries the patterns in which it may still hold a method.

mod arithmetic;
pub mod bound;
pub mod examine;

mod cuts;
pub mod multipliers;
pub mod patterns;
mod power_cut;
mod question;
mod ranks;
mod rounding;
pub mod separable;
pub mod shrink;
pub mod sieve;
pub mod step;
#[cfg(test)]
mod tests;

pub use question::Question;
pub use sieve::TOLERANCE;
pub use step::Reduction;
