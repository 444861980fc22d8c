//! Linear programs. They only choose multipliers, points and splits.

mod basis;
mod polylines;
mod simplex;
#[cfg(test)]
mod tests;

pub use polylines::Polylines;
pub use simplex::{Ending, Simplex};
