//! Proofs of a global minimum: the problem, the rules that reject or shrink a box, and the claim.
//!
//! A point *counts* unless it is infeasible, the objective there is undefined or above the cutoff,
//! or a feasible point next to it is lower. Each rule keeps every point of a box that counts. The
//! search and the checker apply the same rules. `docs/search.md` has the arguments.

pub mod apart;
mod case;
mod check;
mod claim;
pub mod curves;
pub mod digits;
mod exact;
mod expansion;
mod guards;
pub mod lifted;
mod models;
mod pieces;
mod reference;
mod relaxation;
mod replay;
pub mod rules;
mod sentence;
mod step;
mod task;
pub mod terms;
mod test;
#[cfg(test)]
mod tests;
mod text_record;
mod unique;
mod workspace;

pub use case::{Case, Emptied, Outcome};
pub use check::check;
pub use claim::{Claim, Header, PartClaim, Region, total_optimum};
pub use exact::Ray;
pub use models::FastModels;
pub use relaxation::Row;
pub use step::{Split, Step};
pub use task::{Limit, PRECISIONS, Slack, Task};
pub use test::Test;
pub use workspace::{Purpose, Workspace};
