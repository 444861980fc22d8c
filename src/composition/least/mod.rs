//! The proof that no palindromic method has a smaller norm.
//!
//! The power sums ignore the order of the stages. So the search runs over boxes of *sorted* stages,
//! which those sums shrink, and each box carries the orders in which it may still hold a method.

mod arithmetic;
mod bound;
mod explorer;
mod multipliers;
mod orders;
mod question;
mod ranks;
mod shrink;
mod sieve;
mod step;
#[cfg(test)]
mod tests;

pub(super) use explorer::Sorted;
pub(super) use orders::Order;
pub(super) use question::Question;
pub(super) use sieve::TOLERANCE;
pub(super) use step::Step;
