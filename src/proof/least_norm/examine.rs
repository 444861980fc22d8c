//! The one step of a search for the least norm: shrink a box, sift its orders, and split it.

use super::order_sets;
use super::orders::Order;
use super::question::Question;
use super::shrink::{RootGuess, shrink};
use super::sieve::{Sieve, TOLERANCE};
use super::step::{Group, Reduction, Remains};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::cell::Cell;
use serde::{Deserialize, Serialize};

/// On boxes wider than this, too few orders are rejected to pay for testing them.
const SIFTING_WIDTH: f64 = 0.2;
/// Only a narrower box is left with a bound, so that those that are left locate the minimizer.
const SETTLING_WIDTH: f64 = 1e-5;

/// The body of a record of version 2. All the rest is computed again.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Examination {
    pub cutoff: f64,
    /// The bound from which a cell needs no more work.
    pub threshold: f64,
    /// The side to split, at zero if it has both signs and else in the middle.
    pub split: Option<usize>,
}

pub fn widest(sides: &[Iv]) -> f64 {
    sides.iter().map(|side| side.width()).fold(0.0, f64::max)
}

impl Examination {
    /// What is left of `cell` before the split. It holds each method within the cutoff.
    pub fn remains(&self, question: &Question, orders: &[Order], cell: &Cell) -> Option<Remains> {
        let mut sides = cell.sides.clone();
        let mut lower = shrink(question, &mut sides, self.cutoff, RootGuess::Fast)?.max(cell.lower);
        let is_wide = widest(&sides) >= SETTLING_WIDTH;
        // A wide box that the cutoff has trimmed can have just that bound. At order 2, the
        // minimizers themselves fill wide boxes.
        if is_wide && question.order > 2 && !orders.is_empty() {
            lower = lower.min(self.threshold - TOLERANCE);
        }
        let mut open = Group { lower, orders: cell.discrete.clone() };
        let mut least = self.cutoff;
        let mut bounded = Vec::new();
        if widest(&sides) < SIFTING_WIDTH
            && !orders.is_empty()
            && let Some(all) = order_sets::unpack(&cell.discrete, orders.len())
        {
            let sieve = Sieve::new(question, &sides, self.cutoff);
            let mut sifted = sieve.sift(orders, &all);
            for rank in sifted.close {
                let size = sieve.least_size(&orders[rank as usize]);
                if size < self.threshold || is_wide {
                    sifted.kept.push(rank);
                } else if size.is_finite() {
                    least = least.min(size);
                    bounded.push(rank);
                }
            }
            sifted.kept.sort_unstable();
            open.orders = order_sets::pack(&sifted.kept);
        }
        let bounded = Group { lower: least, orders: order_sets::pack(&bounded) };
        Some(Remains { sides, open, bounded, split: None })
    }

    pub fn with_split(&self, mut remains: Option<Remains>) -> Reduction {
        if let Some(remains) = &mut remains {
            let side = self.split.and_then(|k| Some((k, *remains.sides.get(k)?)));
            let place =
                |side: Iv| if side.lo() < 0.0 && side.hi() > 0.0 { 0.0 } else { side.mid() };
            remains.split = side.map(|(k, side)| (k, place(side)));
        }
        Reduction { cutoff: self.cutoff, remains }
    }
}
