//! The branch and bound: shrink a box of sorted stages, sift its patterns, and split it.

use super::pricing::Pricing;
use crate::numeric::Rigorous;
use crate::proof::format::records;

use crate::proof::least_norm::examine::{Examination, widest};
use crate::proof::least_norm::patterns::Patterns;
use crate::proof::least_norm::step::Remains;
use crate::proof::least_norm::{Question, TOLERANCE};
use crate::proof::{Cell, Witness};
use crate::search::driver::{Explorer, Round};

/// A box that lasts until it is this narrow is probably next to a method.
const PROMISING_WIDTH: f64 = 2e-3;
/// One in this many such boxes is searched for a better method.
const PROMISING_PERIOD: u64 = 32;

/// Proves a method near these unknowns whose size is below the number, if it can.
pub trait Improve: FnMut(&[f64], f64) -> Option<Witness> + Send {}

impl<F: FnMut(&[f64], f64) -> Option<Witness> + Send> Improve for F {}

pub struct Sorted<'a, F> {
    question: &'a Question,
    pricing: Pricing,
    improve: F,
    promising: u64,
}

impl<'a, F: Improve> Sorted<'a, F> {
    pub fn new(question: &'a Question, improve: F) -> Self {
        Self { question, pricing: Pricing::default(), improve, promising: 0 }
    }

    fn look_for_a_method(&mut self, remains: &Remains, cutoff: f64) -> Option<Witness> {
        if widest(&remains.sides) >= PROMISING_WIDTH || Patterns::are_none(&remains.open.orders) {
            return None;
        }
        self.promising += 1;
        if self.promising % PROMISING_PERIOD != 1 && remains.split.is_some() {
            return None;
        }
        let open =
            self.question.patterns(&remains.open.orders).map(|own| own.list).unwrap_or_default();
        let turn = (self.promising / PROMISING_PERIOD) as usize;
        let pattern = turn.checked_rem(open.len()).map(|at| open[at]);
        let start: Vec<f64> = remains.sides.iter().map(|side| side.mid()).collect();
        (self.improve)(&self.question.unknowns(&start, pattern), cutoff - 0.25 * TOLERANCE)
    }
}

impl<F: Improve> Explorer for Sorted<'_, F> {
    fn batch(&self) -> usize {
        1
    }

    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>) {
        for cell in cells.drain(..) {
            let mut step = Examination {
                cutoff: round.cutoff(),
                threshold: round.threshold(),
                ..Examination::default()
            };
            let remains = step.remains(self.question, &cell);
            let unsettled = remains.as_ref().filter(|remains| remains.open.lower < step.threshold);
            step.split =
                unsettled.and_then(|own| super::splits::choose(self.question, own, step.cutoff));
            if let Some(remains) = unsettled.filter(|_| self.question.cannot_finish()) {
                self.pricing.choose(self.question, &remains.sides, &mut step);
            }
            let reduction = step.reduction(self.question, remains);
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
