//! What every long computation shares: budgets, deadlines, checkpoints, and other processes.

mod budget;
mod bytes;
pub mod checkpoint;
pub mod cluster;
pub mod deadline;
pub mod durable;

pub use budget::Budget;
pub(crate) use budget::{Clock, free_thread_caches};
pub(crate) use bytes::{ByteReader, ByteWriter};
pub use cluster::Cluster;
