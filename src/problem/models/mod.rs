//! Taylor models of a tape's functions: tuned and in batches, or plain for the checker.

mod plan;
mod recipe;

pub use plan::{Evaluator, Plan, Plans};
pub use recipe::Recipe;
