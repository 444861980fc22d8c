//! Proofs that a system has a solution, and that a point is the only local minimizer near it.
//!
//! Everything here runs in any [`Rigorous`] arithmetic: the fast intervals in a search, inari's in
//! the checker, and multi-precision intervals where many digits are wanted.

mod centred;
mod krawczyk;
mod kuhn_tucker;
mod polynomials;

mod tapes;
#[cfg(test)]
mod tests;

pub(crate) use centred::{at_most_one_minimizer_centred, is_least_solution};
pub(crate) use krawczyk::{System, enclose_zero};
pub(crate) use kuhn_tucker::{Curved, at_most_one_minimizer, stationary_point};
pub(crate) use polynomials::enclose_polynomial_zero;

pub(crate) use tapes::{Wall, enclose_solution, holds_solution, only_minimizer, only_zero};
