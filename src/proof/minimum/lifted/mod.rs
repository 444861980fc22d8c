//! The problem as linear functions of *columns*: its variables, and one for each term that is not linear.
//!
//! A *cut* is a linear inequality between a column and its operands that holds on a box. Any sum of
//! constraints and cuts is then a linear inequality at every point that counts. `docs/relaxation.md` has more.

mod affine;
mod build;
mod column;
mod combination;
mod curve;
mod cuts;
mod multiples;
mod perspectives;
mod squares;
#[cfg(test)]
mod tests;

pub use affine::Affine;
pub use column::{Lifting, Ranges, Term};
pub use combination::{Combination, Inequality};
pub use cuts::CutName;
