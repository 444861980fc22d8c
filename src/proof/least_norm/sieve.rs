//! The test of one box with its stages in each of many patterns. Slots that are tied must have the same side.

use super::Question;
use super::arithmetic::{Aligned, MinAbs};
use super::bound::{Room, Side, StageBounds, Totals, expand, lower_bound};
use super::multipliers::StageFrame;
use super::patterns::{MAX_LISTED, Pattern};
use super::rounding::{self, LONGEST, SAFETY};
use crate::numeric::Enclosure;
use crate::numeric::lanes::{Lanes, kernel};
use pulp::{Simd, WithSimd};
use std::cell::OnceCell;

/// How near the cutoff a proved lower bound must come to end the search there.
pub const TOLERANCE: f64 = 2e-11;

pub struct Sieve<'a, E> {
    question: &'a Question,
    cutoff: f64,
    sides: Vec<Side<f64>>,
    frame: StageFrame<4>,
    /// Most boxes never need these.
    expansion: OnceCell<(Vec<StageBounds<E, 4>>, Totals<E, 4>)>,
}

#[derive(Debug, Default)]
pub struct Sifted {
    pub kept: Vec<Pattern>,
    /// Doubles do not reject these. But intervals may, or may give a lower bound within the tolerance.
    pub close: Vec<Pattern>,
}

impl<'a, E: Enclosure> Sieve<'a, E> {
    pub fn new(question: &'a Question, sides: &[E], cutoff: f64) -> Self {
        let sides: Vec<_> = sides.iter().map(|&side| Side::around(side)).collect();
        // Aiming a little below the cutoff makes the multipliers bound the size at a minimizer.
        let frame =
            StageFrame::new(question, &expand(0.0, &sides, question.norm), cutoff - TOLERANCE);
        Self { question, cutoff, sides, frame, expansion: OnceCell::new() }
    }

    /// A lower bound of the size of the box's methods in this pattern that are within the cutoff.
    /// It is infinite if there are none.
    pub fn least_size(&self, pattern: Pattern) -> f64 {
        let slots: [usize; MAX_LISTED] = std::array::from_fn(|place| pattern.slot(place));
        let order = &slots[..self.question.outer()];
        let mut sides = [self.sides[0]; MAX_LISTED + 1];
        sides[1..].iter_mut().zip(order).for_each(|(side, &k)| *side = self.sides[k]);
        let chosen =
            self.frame.for_order(self.question, &sides[..=order.len()], &mut Room::new(0.0));
        let multipliers = self.question.permitted(chosen).map(|x| E::new(x, x));
        let (stages, totals) = self.expansion.get_or_init(|| {
            let stages = expand(E::zero(), &self.sides, self.question.norm);
            let totals = Totals::new(&stages, self.cutoff);
            (stages, totals)
        });
        let bound = lower_bound(stages, order, totals, &multipliers, &mut Room::new(E::zero()));
        if bound.lo() > 0.0 {
            return f64::INFINITY;
        }
        // A method has `L = |s| (size - cutoff) / 2`. For `s = 0` the quotient is empty.
        (E::point(self.cutoff) + bound.scale(2.0) / multipliers.size.absolute()).lo().max(0.0)
    }

    /// Leaves out the patterns in which the box is proved to hold no method within the cutoff.
    pub fn sift(&self, patterns: &[Pattern]) -> Sifted {
        pulp::Arch::new().dispatch(Batches { sieve: self, patterns })
    }
}

/// [`Sieve::least_size`] for several patterns at once.
struct Batches<'a, E> {
    sieve: &'a Sieve<'a, E>,
    patterns: &'a [Pattern],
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
        let error = SAFETY * rounding::of_lower_bound(question, sorted, *cutoff);
        let mut stages = expand(Lanes::splat(simd, 0.0), sorted, question.norm);
        let totals = Aligned(Totals::new(&stages, *cutoff));
        let mut room = Room::new(Lanes::splat(simd, 0.0));
        let mut sides = Aligned([sorted[0].map(|x| Lanes::splat(simd, x)); MAX_LISTED + 1]);
        let sides = &mut sides.0[..sorted.len()];
        let in_place: [usize; MAX_LISTED] = std::array::from_fn(|place| place + 1);
        let mut sifted = Sifted::default();
        for patterns in self.patterns.chunks(S::F64_LANES) {
            for lane in 0..S::F64_LANES {
                let pattern = patterns[lane.min(patterns.len() - 1)];
                for (place, side) in sides[1..].iter_mut().enumerate() {
                    let Side { centre, radius, sign } = sorted[pattern.slot(place)];
                    side.centre.set(lane, centre);
                    side.radius.set(lane, radius);
                    side.sign.set(lane, sign);
                }
            }
            let chosen =
                question.permitted(frame.for_order(question, sides, &mut room)).normalized();
            for (stage, side) in stages.iter_mut().zip(&*sides).skip(1) {
                *stage = StageBounds::new(*side, question.norm);
            }
            let bound =
                lower_bound(&stages, &in_place[..question.outer()], &totals.0, &chosen, &mut room);
            let length = chosen.length();
            for (lane, &pattern) in patterns.iter().enumerate() {
                let estimate = bound.get(lane);
                if estimate > error && length.get(lane) <= LONGEST {
                    continue;
                }
                let is_close = 2.0 * (estimate + error) + chosen.size.get(lane) * TOLERANCE > 0.0;
                if is_close { &mut sifted.close } else { &mut sifted.kept }.push(pattern);
            }
        }
        sifted
    }
}
