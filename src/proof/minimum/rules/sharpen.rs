//! Taylor models in multi-precision, where rounding in doubles hides the function.

use super::taylor::Expand;
use crate::numeric::Enclosure;
use crate::problem::Recipe;
use crate::proof::minimum::case::{Case, Outcome};
use crate::proof::minimum::task::PRECISIONS;
use crate::proof::minimum::workspace::Workspace;
use crate::taylor::dense_count;
use serde::{Deserialize, Serialize};

/// A product takes up to the square of this many operations in multi-precision.
pub const MOST_PRECISE_TERMS: usize = 300;

/// [`Expand`], with coefficients of many more digits. Only the finished models are rounded to doubles.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sharpen {
    pub order: u8,
    /// A place in [`PRECISIONS`].
    pub precision: u8,
}

impl Sharpen {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        case.is_expanded = false;
        case.enclose(work.task, &mut work.slots)?;
        let (order, precision) = (usize::from(self.order), usize::from(self.precision));
        let is_small = dense_count(case.sides.len(), order) <= MOST_PRECISE_TERMS;
        if order == 0 || precision >= PRECISIONS.len() || !is_small {
            return Ok(());
        }
        let values: Vec<_> = case.values.iter().map(|value| value.cast()).collect();
        let recipe = Recipe::new(work.task.precise_tape(precision));
        work.precise = recipe.precise_models(&values, order, PRECISIONS[precision]);
        if work.precise.is_none() {
            return Ok(());
        }
        Expand::from_loaded(case, work)
    }
}
