//! The proof that no palindromic method has a smaller norm.
//!
//! The power sums ignore the order of the stages. So the search runs over boxes of *sorted* stages,
//! which those sums shrink, and each box carries the orders in which it may still hold a method.

mod arithmetic;
mod bound;
pub mod examine;

mod multipliers;
pub mod order_sets;
mod orders;
mod question;
pub mod shrink;
pub mod sieve;
pub mod step;
#[cfg(test)]
mod tests;

pub use orders::Order;
pub use question::Question;
pub use sieve::TOLERANCE;
pub use step::Reduction;
