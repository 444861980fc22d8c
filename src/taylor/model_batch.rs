//! Several models at once, one in each lane of the processor's vectors.

use super::batch::Batch;
use super::dense::Dense;
use super::{Space, TaylorModel};
use crate::numeric::width::{MAX_LANES, Width};
use crate::{Error, Result};

/// Models of one order and dimension, each on its own box, that go through each operation
/// together. This is how the search computes, and it is several times faster for each model.
///
/// Operators pair the models of two batches in order. As with [`TaylorModel`], a pair must be on
/// the same space.
///
/// ```
/// use taylorbound::{ModelBatch, Space, interval};
/// let space = Space::new(&[interval(0.0, 1.0)?], 8)?;
/// let mut models = Vec::new();
/// for k in 0..ModelBatch::capacity() {
///     models.extend(space.with_domain(&[interval(k as f64, k as f64 + 0.1)?])?.variables());
/// }
/// let x = ModelBatch::new(&models)?;
/// for one in (x.exp() * (-&x).exp()).models() {
///     assert!(one.range().contains(1.0) && one.range().wid() < 1e-10);
/// }
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct ModelBatch {
    spaces: std::sync::Arc<[Space]>,
    dense: Dense,
    mixed: bool,
}

impl ModelBatch {
    /// The most models in a batch on this processor: 8 with AVX-512, 4 with AVX2, 2 with NEON.
    pub fn capacity() -> usize {
        Width::widest().lanes
    }

    /// A batch of at least one model, and at most [`ModelBatch::capacity`].
    pub fn new(models: &[TaylorModel]) -> Result<Self> {
        Self::with_width(models, Width::widest())
    }

    pub(super) fn with_width(models: &[TaylorModel], width: Width) -> Result<Self> {
        if models.is_empty() || models.len() > width.lanes {
            let (most, given) = (width.lanes, models.len());
            return Err(Error::invalid(format!("a batch holds 1 to {most} models, not {given}")));
        }
        let first = models[0].space();
        let mut batch = Batch::new(first.layout.shape.clone(), width);
        let mut defined = [false; MAX_LANES];
        for (lane, model) in models.iter().enumerate() {
            model.check()?;
            first.check_dimension(model.space().sides.len())?;
            if model.space().order() != first.order() {
                return Err(Error::invalid("the models of a batch must have one order"));
            }
            batch.copy_lane(lane, &model.dense.batch, 0);
            defined[lane] = model.is_defined_everywhere();
        }
        let dense = Dense {
            layout: first.layout.clone(),
            batch,
            active: models.len(),
            defined,
            is_alone: false,
            keeps_polynomials: first.keeps_polynomials,
        };
        Ok(Self {
            spaces: models.iter().map(|model| model.space().clone()).collect(),
            dense,
            mixed: false,
        })
    }

    /// The models, in the order that they were given.
    pub fn models(&self) -> Vec<TaylorModel> {
        let model = |(lane, space): (usize, &Space)| {
            let mut batch = space.empty_batch();
            batch.copy_lane(0, &self.dense.batch, lane);
            let mut model = TaylorModel::from_batch(space.clone(), batch, self.dense.defined[lane]);
            model.mixed = self.mixed;
            model
        };
        self.spaces.iter().enumerate().map(model).collect()
    }

    pub(super) fn map(&self, operation: impl FnOnce(&Dense) -> Dense) -> Self {
        Self { spaces: self.spaces.clone(), dense: operation(&self.dense), mixed: self.mixed }
    }

    pub(super) fn zip(
        &self,
        other: &Self,
        operation: impl FnOnce(&Dense, &Dense) -> Dense,
    ) -> Self {
        let alike =
            std::sync::Arc::ptr_eq(&self.spaces, &other.spaces) || self.spaces == other.spaces;
        match alike && !other.mixed {
            true => self.map(|dense| operation(dense, &other.dense)),
            false => Self { mixed: true, ..self.map(Dense::unknown) },
        }
    }
}
