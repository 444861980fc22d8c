//! Code that chooses: which box comes next, which rules to try on it, where to split it, and which
//! points to try. Whatever it concludes, it concludes through `proof`.

mod backoff;
mod cascade;
mod clusters;
mod conclusion;
mod diagnosis;
pub(crate) mod driver;
mod evidence;
pub(crate) mod linear;
mod minimizer;
mod minimum;
mod of_models;
mod of_problem;
mod points;
mod ray;
mod relaxed;
mod result;
mod solutions;
mod solver;
mod status;
mod subject;
#[cfg(test)]
mod tests;

pub use crate::proof::minimum::Test;
pub use diagnosis::{Cause, Diagnosis};
pub use minimizer::Minimizer;
pub use minimum::{Minimum, Optimizer, Status, TracedBox};
pub use solver::{Root, Roots, Solver};
pub use status::{Progress, Stop};
