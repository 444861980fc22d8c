//! Proofs that a system has a solution, and that a point is the only local minimizer near it.
//!
//! Everything here runs in any [`Rigorous`] arithmetic: the fast intervals in a search, inari's in
//! the checker, and multi-precision intervals where many digits are wanted.

#![allow(dead_code, unused_imports)] // Until the searches that use the proofs are in.

mod arithmetic;
mod krawczyk;
mod kuhn_tucker;
mod linear;
mod matrix;
mod tapes;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::Rigorous;
pub(crate) use krawczyk::{System, Zero, enclose_zero, holds_zero};
pub(crate) use kuhn_tucker::{Curved, at_most_one_minimizer, isolate_minimizer};
pub(crate) use matrix::Matrix;
pub(crate) use tapes::{enclose_solution, holds_solution, only_minimizer};
