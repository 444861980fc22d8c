//! Taylor models: monomial addressing, kernels, models, intrinsics and calculus.

mod batch;
pub mod bounders;
mod calculus;
mod dense;
mod display;
pub mod generic;
mod kernel;
mod layout;
mod model;
mod model_batch;
mod operators;
mod orbits;
mod polynomial;
mod precise;
mod reference;
mod schedule;
mod shape;
mod single;
mod space;
mod substitution;
mod symmetry;
mod table;
#[cfg(test)]
mod tests;

pub use model::TaylorModel;
pub use model_batch::ModelBatch;
pub use polynomial::Polynomial;
pub use space::Space;

pub(crate) use batch::{Batch, KernelSpace, frame, steps_for};
pub(crate) use kernel::{ROUNDOFF, SAFETY, UNDERFLOW};

pub(crate) use precise::PreciseModel;
pub(crate) use reference::ReferenceModel;
pub(crate) use shape::{Allowance, MAX_ORDER, Shape, check_order, dense_count};
pub(crate) use single::{Chains, Single};
pub(crate) use table::ProductTable;
