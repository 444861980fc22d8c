//! Branch and bound, for any [`Explorer`], on any number of threads and ranks.

mod epochs;
mod frontier;
mod goal;
mod journal;
mod ranks;
mod round;
mod saved;
mod store;
mod worker;

pub use epochs::{Finished, MOST_FATES, PartResult, Setup, run};
pub use goal::{Goal, Refinement};
pub use journal::Journal;
pub use round::{Explorer, Round};
pub use saved::Saved;
pub use store::StoredCell;
