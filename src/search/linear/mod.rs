//! Linear programs. They only choose multipliers, points and splits.

mod basis;
mod simplex;
#[cfg(test)]
mod tests;

pub use simplex::{Ending, Simplex};
