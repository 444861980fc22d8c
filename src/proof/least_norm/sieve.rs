//! The test of one box with its stages in each of many orders.

use super::Question;
use super::arithmetic::{Balls, MinAbs};
use super::bound::{Side, StageBounds, Totals, expand, lower_bound};
use super::multipliers::StageFrame;
use super::orders::{MAX_LISTED, Order};
use crate::numeric::Enclosure;
use crate::numeric::lanes::{Lanes, kernel};
use pulp::{Simd, WithSimd};

/// How near the cutoff a proved lower bound must come to end the search there.
pub const TOLERANCE: f64 = 2e-11;
/// A bound must clear its rounding error this many times, so that the checker's clears its own.
const SAFETY: f64 = 4.0;

pub struct Sieve<'a, E> {
    question: &'a Question,
    cutoff: f64,
    sides: Vec<Side<f64>>,
    frame: StageFrame<4>,
    stages: Vec<StageBounds<E, 4>>,
    totals: Totals<E, 4>,
}

#[derive(Debug, Default)]
pub struct Sifted {
    pub kept: Vec<u32>,
    /// Not rejected, but with a lower bound that may be within the tolerance.
    pub close: Vec<u32>,
}

impl<'a, E: Enclosure> Sieve<'a, E> {
    pub fn new(question: &'a Question, sides: &[E], cutoff: f64) -> Self {
        let sides: Vec<_> = sides.iter().map(|&side| Side::around(side)).collect();
        // Aiming a little below the cutoff makes the multipliers bound the size at a minimizer.
        let frame =
            StageFrame::new(question, &expand(0.0, &sides, question.norm), cutoff - TOLERANCE);
        let stages = expand(E::zero(), &sides, question.norm);
        Self { question, cutoff, sides, frame, totals: Totals::new(&stages, cutoff), stages }
    }

    /// A lower bound of the size of the box's methods in this order that are within the cutoff.
    /// It is infinite if there are none.
    pub fn least_size(&self, order: &Order) -> f64 {
        let order = &order.map(usize::from)[..self.question.outer()];
        let mut sides = [self.sides[0]; MAX_LISTED + 1];
        sides[1..].iter_mut().zip(order).for_each(|(side, &k)| *side = self.sides[k]);
        let chosen = self.frame.for_order(self.question, &sides[..=order.len()]);
        let multipliers = self.question.permitted(chosen).map(|x| E::new(x, x));
        let bound = lower_bound(&self.stages, order, &self.totals, &multipliers);
        if bound.lo() > 0.0 {
            return f64::INFINITY;
        }
        // A method has `L = |s| (size - cutoff) / 2`. For `s = 0` the quotient is empty.
        (E::point(self.cutoff) + bound.scale(2.0) / multipliers.size.absolute()).lo().max(0.0)
    }

    /// Leaves out the `ranks` in whose order the box is proved to hold no method within the cutoff.
    pub fn sift(&self, orders: &[Order], ranks: &[u32]) -> Sifted {
        pulp::Arch::new().dispatch(Batches { sieve: self, orders, ranks })
    }
}

/// [`Sieve::least_size`] for several orders at once.
struct Batches<'a, E> {
    sieve: &'a Sieve<'a, E>,
    orders: &'a [Order],
    ranks: &'a [u32],
}

impl<E> WithSimd for Batches<'_, E> {
    type Output = Sifted;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Sifted {
        kernel(
            simd,
            #[inline(always)]
            || self.run(simd),
        )
    }
}

impl<E> Batches<'_, E> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Sifted {
        let Sieve { question, cutoff, sides: sorted, frame, .. } = self.sieve;
        let mut stages = expand(Balls::thin(Lanes::splat(simd, 0.0)), sorted, question.norm);
        let totals = Totals::new(&stages, *cutoff);
        let mut sides = vec![sorted[0].map(|x| Lanes::splat(simd, x)); sorted.len()];
        let in_place: Vec<usize> = (1..sorted.len()).collect();
        let mut sifted = Sifted::default();
        for ranks in self.ranks.chunks(S::F64_LANES) {
            for lane in 0..S::F64_LANES {
                let order = &self.orders[ranks[lane.min(ranks.len() - 1)] as usize];
                for (side, &k) in sides[1..].iter_mut().zip(order) {
                    let Side { centre, radius, sign } = sorted[usize::from(k)];
                    side.centre.set(lane, centre);
                    side.radius.set(lane, radius);
                    side.sign.set(lane, sign);
                }
            }
            let chosen = question.permitted(frame.for_order(question, &sides));
            for (stage, side) in stages.iter_mut().zip(&sides).skip(1) {
                *stage = StageBounds::new(side.map(Balls::thin), question.norm);
            }
            let bound = lower_bound(&stages, &in_place, &totals, &chosen.map(Balls::thin));
            for (lane, &rank) in ranks.iter().enumerate() {
                let (centre, radius) = (bound.centre.get(lane), bound.radius.get(lane));
                if centre > SAFETY * radius {
                    continue;
                }
                let is_close = 2.0 * centre + chosen.size.get(lane) * TOLERANCE > 0.0;
                if is_close { &mut sifted.close } else { &mut sifted.kept }.push(rank);
            }
        }
        sifted
    }
}
