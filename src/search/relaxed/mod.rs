//! The linear relaxation of the lifted problem, as a search uses it: for multipliers, splits and points.

mod blame;
mod dive;
mod ends;
pub mod fractions;
mod gains;
mod program;
mod rounds;
mod scout;
pub mod spatial;

pub use dive::Dive;
pub use ends::Ends;
pub use gains::{Branch, Gains};
pub use program::Start;
pub use rounds::{Relaxer, Targets};
pub use scout::Scout;
