//! The point search: candidates in floating point, and the proofs that turn them into cutoffs.

mod candidates;
mod descent;
mod dive;

pub use candidates::Points;
