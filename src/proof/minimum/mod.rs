//! The rigorous tests that reject or shrink a box, written once for any interval type.
//!
//! The search runs them in the fast arithmetic, and the certificate checker runs them again in
//! inari's. Each may remove a point only if it is infeasible, or the objective there is undefined
//! or above the cutoff, or a feasible point nearby is lower. `docs/search.md` has the arguments.

pub mod check;
mod claim;
pub mod curves;
mod inverse;
mod monotone;
mod newton;
mod pieces;
mod propagate;

mod relaxation;
mod replay;
mod tangent;
mod task;
#[cfg(test)]
mod tests;

pub use claim::{Claim, Header, PartClaim, Region, total_optimum};
pub use newton::Newton;
pub use propagate::Propagator;
pub use relaxation::{Models, Relaxation, Row};
pub use replay::{Replayer, in_reference};
pub use task::{Limit, PRECISIONS, Task};
