//! The branch and bound: shrink a box of sorted stages, sift its orders, and split it.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::words::Line;
use crate::proof::least_norm::shrink::shrink;
use crate::proof::least_norm::sieve::{Sieve, TOLERANCE};
use crate::proof::least_norm::step::{Group, Remains, Step};
use crate::proof::least_norm::{Order, Question, order_sets};
use crate::proof::{Cell, Witness};
use crate::search::worker::{Explorer, Round};

/// On boxes wider than this, too few orders are rejected to pay for testing them.
const SIFTING_WIDTH: f64 = 0.2;
/// A box that lasts until it is this narrow is probably next to a method.
const PROMISING_WIDTH: f64 = 2e-3;
/// One in this many such boxes is searched for a better method.
const PROMISING_PERIOD: u64 = 32;
/// Only a narrower box is left with a bound, so that those that are left locate the minimizer.
const SETTLING_WIDTH: f64 = 1e-5;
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

fn widest(sides: &[Iv]) -> f64 {
    sides.iter().map(|side| side.width()).fold(0.0, f64::max)
}

/// Signs first. Then the high powers make a side matter more, the larger its values.
fn choose_split(sides: &[Iv]) -> Option<(usize, f64)> {
    let has_both_signs = |side: Iv| side.lo() < 0.0 && side.hi() > 0.0;
    let urgency = |k: &usize| {
        let side = sides[*k];
        let signs = if has_both_signs(side) && side.width() > 0.3 { 100.0 } else { 1.0 };
        side.width() * (0.4 + side.mag()).powi(2) * signs * if *k == 0 { 0.7 } else { 1.0 }
    };
    let k = (0..sides.len()).max_by(|a, b| urgency(a).total_cmp(&urgency(b)))?;
    let point = if has_both_signs(sides[k]) { 0.0 } else { sides[k].mid() };
    (sides[k].width() > NARROWEST * sides[k].mag().max(1.0)).then_some((k, point))
}

impl<'a, F: Improve> Sorted<'a, F> {
    pub fn new(question: &'a Question, orders: &'a [Order], improve: F) -> Self {
        Self { question, orders, improve, promising: 0 }
    }

    /// A cell needs no more work once its lower bound reaches `threshold`.
    fn examine(&self, cell: &Cell, cutoff: f64, threshold: f64) -> Option<Remains> {
        let mut sides = cell.sides.clone();
        let mut lower = shrink(self.question, &mut sides, cutoff)?.max(cell.lower);
        // A wide box that the cutoff has trimmed can have just that bound. At order 2, the
        // minimizers themselves fill wide boxes.
        if widest(&sides) >= SETTLING_WIDTH && self.question.order > 2 && !self.orders.is_empty() {
            lower = lower.min(threshold - TOLERANCE);
        }
        let mut open = Group { lower, notes: cell.notes.clone() };
        let (mut least, mut bounded) = (cutoff, Vec::new());
        if widest(&sides) < SIFTING_WIDTH
            && !self.orders.is_empty()
            && let Some(all) = order_sets::unpack(&cell.notes, self.orders.len())
        {
            let sieve = Sieve::new(self.question, &sides, cutoff);
            let mut sifted = sieve.sift(self.orders, &all);
            for rank in sifted.close {
                let size = sieve.least_size(&self.orders[rank as usize]);
                if size < threshold || widest(&sides) >= SETTLING_WIDTH {
                    sifted.kept.push(rank);
                } else if size.is_finite() {
                    least = least.min(size);
                    bounded.push(rank);
                }
            }
            sifted.kept.sort_unstable();
            open.notes = order_sets::pack(&sifted.kept);
        }
        let split = choose_split(&sides).filter(|_| lower < threshold);
        let bounded = Group { lower: least, notes: order_sets::pack(&bounded) };
        Some(Remains { sides, open, bounded, split })
    }

    fn look_for_a_method(&mut self, remains: &Remains, cutoff: f64) -> Option<Witness> {
        if widest(&remains.sides) >= PROMISING_WIDTH || order_sets::is_empty(&remains.open.notes) {
            return None;
        }
        self.promising += 1;
        if self.promising % PROMISING_PERIOD != 1 && remains.split.is_some() {
            return None;
        }
        let open = order_sets::unpack(&remains.open.notes, self.orders.len())?;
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
            let (threshold, cutoff) = (round.threshold(), round.cutoff());
            let step = Step { cutoff, remains: self.examine(&cell, cutoff, threshold) };
            if let Some(text) = round.records() {
                step.write(Line(text).cell(&cell));
            }
            let Some(remains) = &step.remains else { continue };
            if let Some(witness) = self.look_for_a_method(remains, cutoff) {
                round.offer(witness);
            }
            for child in step.children(cell.depth + 1) {
                match remains.split.is_none() && !round.is_settled(&child) {
                    true => round.set_aside(child),
                    false => round.push(child),
                }
            }
        }
    }
}
