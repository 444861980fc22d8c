//! Branch and bound: one driver, and the explorer that `minimize` gives it.

mod clusters;
mod conclusion;
mod diagnosis;
pub(crate) mod driver;
mod explorer;
mod frontier;
pub(crate) mod goal;
pub(crate) mod journal;
mod minimizer;
mod minimum;
mod of_models;
mod ranks;
pub(crate) mod saved;
mod status;
#[cfg(test)]
mod tests;
pub(crate) mod worker;

pub use diagnosis::{Cause, Diagnosis};
pub use minimizer::Minimizer;
pub use minimum::{Minimum, Optimizer, Status, TracedBox};
pub use status::{Progress, Stop, Test};
