//! The branch and bound: shrink a box of sorted stages, sift its orders, and split it.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::records;
use crate::proof::least_norm::examine::{Examination, widest};
use crate::proof::least_norm::step::Remains;
use crate::proof::least_norm::{Order, Question, TOLERANCE, order_sets};
use crate::proof::{Cell, Witness};
use crate::search::driver::{Explorer, Round};

/// A box that lasts until it is this narrow is probably next to a method.
const PROMISING_WIDTH: f64 = 2e-3;
/// One in this many such boxes is searched for a better method.
const PROMISING_PERIOD: u64 = 32;

/// Rounding hides what splitting a narrower box would show.
const NARROWEST: f64 = 1e-13;

/// Proves a method near these unknowns whose size is below the number, if it can.
pub trait Improve: FnMut(&[f64], f64) -> Option<Witness> + Send {}

impl<F: FnMut(&[f64], f64) -> Option<Witness> + Send> Improve for F {}

pub struct Sorted<'a, F> {
    question: &'a Question,
    orders: &'a [Order],
    improve: F,
    promising: u64,
}

/// Signs first. Then the high powers make a side matter more, the larger its values.
fn choose_split(sides: &[Iv]) -> Option<usize> {
    let has_both_signs = |side: Iv| side.lo() < 0.0 && side.hi() > 0.0;
    let urgency = |k: &usize| {
        let side = sides[*k];
        let signs = if has_both_signs(side) && side.width() > 0.3 { 100.0 } else { 1.0 };
        side.width() * (0.4 + side.mag()).powi(2) * signs * if *k == 0 { 0.7 } else { 1.0 }
    };
    let k = (0..sides.len()).max_by(|a, b| urgency(a).total_cmp(&urgency(b)))?;

    (sides[k].width() > NARROWEST * sides[k].mag().max(1.0)).then_some(k)
}

impl<'a, F: Improve> Sorted<'a, F> {
    pub fn new(question: &'a Question, orders: &'a [Order], improve: F) -> Self {
        Self { question, orders, improve, promising: 0 }
    }

    fn look_for_a_method(&mut self, remains: &Remains, cutoff: f64) -> Option<Witness> {
        if widest(&remains.sides) >= PROMISING_WIDTH || order_sets::is_empty(&remains.open.orders) {
            return None;
        }
        self.promising += 1;
        if self.promising % PROMISING_PERIOD != 1 && remains.split.is_some() {
            return None;
        }
        let open = order_sets::unpack(&remains.open.orders, self.orders.len())?;
        let turn = (self.promising / PROMISING_PERIOD) as usize;
        let order = turn.checked_rem(open.len()).map(|at| &self.orders[open[at] as usize]);
        let start: Vec<f64> = remains.sides.iter().map(|side| side.mid()).collect();
        (self.improve)(&self.question.unknowns(&start, order), cutoff - 0.25 * TOLERANCE)
    }
}

impl<F: Improve> Explorer for Sorted<'_, F> {
    fn batch(&self) -> usize {
        1
    }

    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>) {
        for cell in cells.drain(..) {
            let mut step =
                Examination { cutoff: round.cutoff(), threshold: round.threshold(), split: None };
            let remains = step.remains(self.question, self.orders, &cell);
            let unsettled = remains.as_ref().filter(|remains| remains.open.lower < step.threshold);
            step.split = unsettled.and_then(|remains| choose_split(&remains.sides));
            let reduction = step.with_split(remains);
            let mut children = reduction.children(cell.depth + 1);
            let mut body = Vec::new();
            records::encode(&step, &mut body);
            round.record(cell.id, &body, &mut children);

            let Some(remains) = &reduction.remains else { continue };
            if let Some(witness) = self.look_for_a_method(remains, step.cutoff) {
                round.offer(witness);
            }
            for child in children {
                if remains.split.is_none() && !round.is_settled(&child) {
                    round.set_aside(child);
                } else {
                    round.push(child);
                }
            }
        }
    }
}
