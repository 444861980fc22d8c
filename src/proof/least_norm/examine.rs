//! The one step of a search for the least norm: shrink a box, sift its patterns, and split it.

use super::patterns::{Patterns, Ties};
use super::question::Question;
use super::separable::{self, Prices};
use super::shrink::{Manner, shrink};
use super::sieve::{Sieve, TOLERANCE};
use super::step::{Group, Reduction, Remains};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::cell::Cell;
use serde::{Deserialize, Serialize};

/// Only a narrower box is left with a bound, so that those that are left locate the minimizer.
const SETTLING_WIDTH: f64 = 1e-5;

/// The body of a record of version 2. All the rest is computed again.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Examination {
    pub cutoff: f64,
    /// The bound from which a cell needs no more work.
    pub threshold: f64,
    /// A slot of the class to split.
    pub split: Option<usize>,
    /// Where to split it. Otherwise that is at zero if it has both signs, and else in the middle.
    pub point: Option<f64>,
    pub prices: Option<Prices>,
}

pub fn widest(sides: &[Iv]) -> f64 {
    sides.iter().map(|side| side.width()).fold(0.0, f64::max)
}

/// On wider boxes, too few patterns are rejected to pay for testing them. More stages are each smaller.
fn sifting_width(question: &Question) -> f64 {
    (10.0 / question.outer().pow(2) as f64).min(0.2)
}

pub fn manner(question: &Question, cell: &Cell) -> Manner {
    let is_sifted = question.nested_sums() > 0 && !cell.discrete.is_empty();
    if is_sifted && widest(&cell.sides) >= SETTLING_WIDTH {
        Manner::Brief
    } else {
        Manner::Thorough
    }
}

impl Examination {
    /// What is left of `cell` before the prices and the split. It holds each method within the cutoff.
    pub fn remains(&self, question: &Question, cell: &Cell) -> Option<Remains> {
        let mut sides = cell.sides.clone();
        let lower =
            shrink(question, &mut sides, self.cutoff, manner(question, cell))?.max(cell.lower);
        let patterns = question.patterns(&cell.discrete);
        let ties = patterns.as_ref().map_or(Ties::NONE, |own| own.ties.overlapping(&sides));
        let open = Group { lower, orders: Vec::new() };
        let bounded = Group { lower: self.cutoff, orders: vec![0] };
        let mut remains = Remains { sides, ties, open, bounded, prices: None, split: None };
        let hulls = ties.hulls(&remains.sides);
        let is_wide = widest(&hulls) >= SETTLING_WIDTH;
        // A wide box that the cutoff has trimmed can have just that bound. At order 2, the
        // minimizers themselves fill wide boxes.
        if is_wide && question.order > 2 && patterns.is_some() {
            remains.open.lower = lower.min(self.threshold - TOLERANCE);
        }
        let is_due = !cell.discrete.is_empty() || widest(&hulls) < sifting_width(question);
        let Some(patterns) = patterns.filter(|_| is_due) else {
            remains.open.orders.clone_from(&cell.discrete);
            return Some(remains);
        };
        self.sift(
            &Sieve::new(question, &hulls, self.cutoff),
            patterns.refined(ties),
            is_wide,
            &mut remains,
        );
        if is_wide && question.nested_sums() > 0 {
            // Among equal bounds the search goes depth first, and so holds few lists at a time.
            remains.open.lower = remains.open.lower.min(cell.lower);
        }
        Some(remains)
    }

    fn sift(
        &self,
        sieve: &Sieve<'_, Iv>,
        patterns: Patterns,
        is_wide: bool,
        remains: &mut Remains,
    ) {
        let (mut sifted, mut bounded) = (sieve.sift(&patterns.list), Vec::new());
        for pattern in sifted.close {
            let size = sieve.least_size(pattern);
            if size < self.threshold || (is_wide && size.is_finite()) {
                sifted.kept.push(pattern);
            } else if size.is_finite() {
                remains.bounded.lower = remains.bounded.lower.min(size);
                bounded.push(pattern);
            }
        }
        remains.open.orders = Patterns { ties: patterns.ties, list: sifted.kept }.words();
        remains.bounded.orders = Patterns { ties: patterns.ties, list: bounded }.words();
    }

    /// Applies the choices that are made once the remains are known.
    pub fn reduction(&self, question: &Question, mut remains: Option<Remains>) -> Reduction {
        if let Some(remains) = &mut remains {
            if let Some(prices) = &self.prices {
                let bound = separable::least_size(question, &remains.sides, prices);
                remains.open.lower = remains.open.lower.max(bound.min(self.cutoff));
                remains.prices = self.prices;
            }
            let hulls = remains.ties.hulls(&remains.sides);
            remains.split = self.split.and_then(|slot| {
                let hull = *hulls.get(slot)?;
                let usual = if hull.lo() < 0.0 && hull.hi() > 0.0 { 0.0 } else { hull.mid() };
                Some((slot, self.point.unwrap_or(usual))).filter(|split| split.1.is_finite())
            });
        }
        Reduction { cutoff: self.cutoff, remains }
    }
}
