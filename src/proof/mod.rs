//! Code that concludes. If a line here were wrong, `check` could accept a false claim.
//!
//! Nothing here imports the code that searches. `docs/trust.md` gives an order to read it in.

pub mod algebra;
mod cell;
mod checker;
pub mod cover;
pub mod existence;
mod failure;
pub mod format;
pub mod least_norm;
pub mod method;
pub mod minimum;
pub mod order;
pub mod range;
mod session;

pub use cell::{Cell, CellId, Hint, Witness, split_point};
pub use checker::{Checker, Verdict, check};
pub use failure::Fault;
pub use range::{Bound, bound};
