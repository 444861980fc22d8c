//! When a search is done.

use super::store::StoredCell;
use crate::numeric::Enclosure;
use crate::numeric::rounding::sub_up;

/// How far to go on splitting once the optimum is proved, to locate the optimizers.
#[derive(Debug, Clone)]
pub struct Refinement {
    /// For each part and variable, a width that is always small enough.
    pub widths: Vec<Vec<f64>>,
    /// A side is also too wide past this share of its size, or of 1 if that is more.
    pub relative: f64,
    /// The fewest boxes to allow for this. A quarter of those used so far are allowed too.
    pub boxes: u64,
    /// How many boxes the queue may gain, beyond doubling. It grows without end along a continuum.
    pub growth: u64,
}

impl Refinement {
    /// How many times too wide a side is.
    pub fn excess(&self, part: usize, variable: usize, side: impl Enclosure) -> f64 {
        let allowed = self.widths[part][variable].min(self.relative * side.mig().max(1.0));
        if side.width() > allowed { side.width() / allowed } else { 0.0 }
    }

    pub fn is_small(&self, cell: StoredCell<'_>) -> bool {
        cell.sides
            .iter()
            .enumerate()
            .all(|(i, &side)| self.excess(cell.part as usize, i, side) == 0.0)
    }
}

#[derive(Debug, Clone)]
pub struct Goal {
    pub abs_tol: f64,
    pub rel_tol: f64,
    pub max_boxes: u64,
    pub refinement: Option<Refinement>,
    pub is_exhaustive: bool,
}

impl Goal {
    /// For a search that has no objective, and goes on until every cell is rejected or set aside.
    pub fn exhaustive(max_boxes: u64) -> Self {
        Self { abs_tol: 0.0, rel_tol: 0.0, max_boxes, refinement: None, is_exhaustive: true }
    }
    /// The gap to aim for when the upper bound is `upper`. It is a little less than is asked, so
    /// that it holds against either end of the enclosure, and after outward printing.
    pub fn tolerance(&self, upper: f64) -> f64 {
        let relative =
            if upper.is_finite() { self.rel_tol / (1.0 + self.rel_tol) * upper.abs() } else { 0.0 };
        0.99 * self.abs_tol.max(relative)
    }

    /// Whether an enclosure, as it is reported, is as narrow as was asked.
    pub fn is_met(&self, lower: f64, upper: f64) -> bool {
        let allowed = self.abs_tol.max(self.rel_tol * upper.abs());
        lower.is_finite() && upper.is_finite() && sub_up(upper, lower) <= allowed
    }
}

/// The bound from which a cell needs no more work. No finite bound can pass the largest number.
pub fn threshold(upper: f64, tolerance: f64) -> f64 {
    sub_up(upper, tolerance).min(f64::MAX)
}
