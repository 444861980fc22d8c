//! Solutions of least norm of underdetermined systems, by continuation.
//!
//! The equations are added one at a time. *Level* `k` holds stationary points of the 2-norm under
//! the first `k`. Through each runs a curve of points that are stationary under those and one more
//! equation `f = c`, for varying `c`. Where `c` is zero, the curve meets level `k + 1`. The idea is
//! that of Alberdi, Antoñana, Makazaga and Murua (arXiv 1909.07263).
//!
//! Everything here is floating point: it finds solutions and proves nothing about them.

mod corrector;
mod discovery;
mod equations;
mod findings;
mod frame;

mod least_error;
mod polish;
mod population;
mod qr;
mod refine;
mod rounds;
mod settle;
mod state;
mod system;
mod task;
#[cfg(test)]
mod tests;
mod track;

pub use crate::numeric::Norm;
pub use discovery::{Discovery, Objective};
pub use findings::{Findings, Progress, Solution, Work};
pub use state::Strategy;

pub(crate) use system::Reach;
pub(crate) use system::{Effort, LaneSystem, LeveledSystem, Random, Unknowns};

/// The bits that hold this many decimal digits.
fn bits_for(digits: usize) -> u32 {
    (digits as f64 * std::f64::consts::LOG2_10).ceil() as u32
}
