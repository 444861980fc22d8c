//! Taylor models: monomial addressing, kernels, models, intrinsics and calculus.

mod batch;
mod dense;
mod kernel;
mod lanes;
mod model;
mod model_batch;
mod operators;
mod polynomial;
mod reference;
mod shape;
mod single;
mod space;
mod substitution;
mod table;
#[cfg(test)]
mod tests;

pub use model::TaylorModel;
pub use model_batch::ModelBatch;
pub use polynomial::Polynomial;
pub use space::Space;

pub(crate) use batch::{Batch, Workspace, frame, steps_for};
pub(crate) use kernel::{ROUNDOFF, SAFETY, UNDERFLOW};
pub(crate) use lanes::{MAX_LANES, Width};
pub(crate) use reference::{ReferenceModel, monomial_range};
pub(crate) use shape::{Allowance, MAX_ORDER, Shape, check_order, dense_count};
pub(crate) use single::{Chains, Single};
pub(crate) use table::Table;

/// The monomial with these exponents.
fn monomial(exponents: &[u32]) -> Vec<u32> {
    (0..)
        .zip(exponents)
        .flat_map(|(variable, &e)| std::iter::repeat_n(variable, e as usize))
        .collect()
}
