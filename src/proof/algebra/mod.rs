//! Exact algebra, for what intervals cannot see: that `0.1 * 3` is `0.3`, that `sin(x) / x` stays
//! near 1, and that `x * exp(-x)` stays bounded.
//!
//! An *atom* is a real quantity that has a value at each point in question, and a proved range. A
//! [`Formula`] is a sum of rational multiples of products of powers of atoms. Each operation returns a
//! formula that **equals** its result at every such point. What is not worth keeping exactly, such as
//! the remainder of a series, becomes a new atom. So equal terms cancel, and rounding enters only
//! through the ranges.
//!
//! The points in question are those at which every operation is defined. An operation may narrow the
//! ranges to its domain, and [`Algebra::is_defined`] says whether any had to.

mod atoms;
mod dominance;
mod elementary;
mod formula;
mod nodes;
mod powers;
mod range;
mod spot;
#[cfg(test)]
mod tests;

pub use atoms::Algebra;
pub use formula::{Exponent, Formula, Halt};
pub use nodes::Bindings;
pub use spot::{Spot, simplest_between};
