//! The point search: candidates in floating point, and the proofs that turn them into cutoffs.

mod candidates;
mod descent;
mod dive;
mod probe;
mod projection;
mod prover;
pub mod snap;

pub use candidates::Points;
