//! What the sorting, the cutoff and the power sums say about a box, in any order of its stages.

use super::Question;
use super::arithmetic::{MinAbs, half};
use super::bound::{Multipliers, Side, StageBounds, Totals, expand};
use super::multipliers::StageFrame;
use crate::numeric::{Enclosure, Norm, nearest_power};

const MAX_ROUNDS: usize = 6;
/// Another round is worth its cost if the last left less than this share of the widths.
const PROGRESS: f64 = 0.9;
/// The power sums that are used, of the eight that the highest order has.
const POWERS: usize = 5;
/// Below this, no power of a stage overflows.
const LARGEST: f64 = 1e30;

/// How roots are guessed. A checker must guess as the search did, to shrink a box as far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RootGuess {
    /// In version 1.
    Nearest,
    Fast,
}

/// Narrows `sides` without losing any method whose size is at most `cutoff`. Returns a lower bound
/// of the size of those methods, or `None` if there are none.
pub fn shrink<E: Enclosure>(
    question: &Question,
    sides: &mut [E],
    cutoff: f64,
    roots: RootGuess,
) -> Option<f64> {
    if !(-LARGEST..=LARGEST).contains(&cutoff) {
        return Some(0.0);
    }
    for side in sides.iter_mut() {
        narrow(side, E::symmetric(cutoff.max(1.0)))?;
    }
    let total_width = |sides: &[E]| sides.iter().map(|side| side.hi() - side.lo()).sum::<f64>();
    let mut lower = 0.0f64;
    for _ in 0..MAX_ROUNDS {
        let before = total_width(sides);
        keep_sorted(sides)?;
        lower = lower.max(keep_small(question.norm, sides, cutoff)?);
        for j in 0..question.power_sums().min(POWERS) {
            let total = E::point(if j == 0 { 0.5 } else { 0.0 });
            keep_sum(sides, total, |g| odd_power(g, j), |_, power| odd_root(power, j, roots))?;
        }
        lower = lower.max(apply_cuts(question, sides, cutoff)?);
        if total_width(sides) >= PROGRESS * before {
            break;
        }
    }
    Some(lower.min(cutoff))
}

fn narrow<E: Enclosure>(side: &mut E, allowed: E) -> Option<()> {
    *side = side.meet(allowed);
    (!side.is_empty()).then_some(())
}

fn keep_sorted<E: Enclosure>(sides: &mut [E]) -> Option<()> {
    for k in 2..sides.len() {
        let floor = E::at_least(sides[k - 1].lo());
        narrow(&mut sides[k], floor)?;
    }
    for k in (2..sides.len()).rev() {
        let ceiling = E::at_most(sides[k].hi());
        narrow(&mut sides[k - 1], ceiling)?;
    }
    Some(())
}

/// Applies the cutoff, and returns a lower bound of the size.
fn keep_small<E: Enclosure>(norm: Norm, sides: &mut [E], cutoff: f64) -> Option<f64> {
    let (cutoff, one) = (E::point(cutoff), E::point(1.0));
    if norm == Norm::Two {
        let root = |_, square: E| E::symmetric(square.hi().abs().sqrt().next_up());
        let sum = keep_sum(sides, E::at_most(half(cutoff).hi()), E::sqr, root)?;
        return Some(sum.scale(2.0).lo());
    }
    // As the stages sum to 1, the positive ones sum to (size + 1) / 2, and the negative ones to
    // (1 - size) / 2. Half a palindrome has half of each.
    let positive = |g: E| E::new(g.lo().max(0.0), g.hi().max(0.0));
    let total = E::at_most((cutoff + one).scale(0.25).hi());
    let gain = keep_sum(sides, total, positive, |_, part| E::at_most(part.hi()))?;
    let total = E::at_most((cutoff - one).scale(0.25).hi());
    let loss = keep_sum(sides, total, |g| positive(-g), |_, part| E::at_least(-part.hi()))?;
    Some((gain.scale(4.0) - one).lo().max((loss.scale(4.0) + one).lo()))
}

/// Narrows the sides by the fact that the weighted sum of `term` lies in `total`, and returns an
/// enclosure of that sum. `inverse(side, range)` must hold each point whose term is in `range`.
fn keep_sum<E: Enclosure>(
    sides: &mut [E],
    total: E,
    term: impl Fn(E) -> E,
    inverse: impl Fn(E, E) -> E,
) -> Option<E> {
    let terms: Vec<E> = sides.iter().map(|&side| term(side)).collect();
    let sum = terms[1..].iter().fold(half(terms[0]), |sum, &term| sum + term);
    narrow(&mut { sum }, total)?;
    // No term can be further from one end of its range than the sum can be from that end of its own.
    let (rise, fall) = (total - E::point(sum.lo()), total - E::point(sum.hi()));
    for (k, (side, &term)) in sides.iter_mut().zip(&terms).enumerate() {
        let end = |end: f64, room: E| E::point(end) + if k == 0 { room.scale(2.0) } else { room };
        let mut range = term;
        narrow(&mut range, E::at_most(end(term.lo(), rise).hi()))?;
        narrow(&mut range, E::at_least(end(term.hi(), fall).lo()))?;
        if !term.within(range) {
            narrow(side, inverse(*side, range))?;
        }
    }
    Some(sum)
}

/// Encloses `g^(2j + 1)`, with products alone so that every interval type rounds alike.
fn odd_power<E: Enclosure>(g: E, j: usize) -> E {
    let at = |end: f64| (0..2 * j).fold(E::point(end), |power, _| power * E::point(end));
    at(g.lo()).hull(at(g.hi()))
}

/// Encloses the root of degree `2j + 1`. A guess counts only if its power confirms it.
fn odd_root<E: Enclosure>(power: E, j: usize, roots: RootGuess) -> E {
    let exponent = 1.0 / (2 * j + 1) as f64;
    let above = |x: f64| {
        let size = match roots {
            RootGuess::Nearest => nearest_power(x.abs(), exponent),
            RootGuess::Fast if j == 0 => x.abs(),
            RootGuess::Fast => core_math::exp2(core_math::log2(x.abs()) * exponent),
        };
        let root = size.copysign(x);
        let guess = root + 1e-14 * root.abs();
        if odd_power(E::point(guess), j).lo() >= x { guess } else { f64::INFINITY }
    };
    E::new(-above(-power.lo()), above(power.hi()))
}

/// One Lagrangian without nested sums, on a box.
struct PowerCut<T> {
    /// Its lower bound.
    bound: T,
    /// For each side, `slope` and `room` such that `slope * (g - centre) <= room` where `L <= 0`.
    limits: Vec<[T; 2]>,
}

struct PowerExpansion<T> {
    stages: Vec<StageBounds<T, POWERS>>,
    totals: Totals<T, POWERS>,
    zero: T,
}

impl<T: MinAbs> PowerExpansion<T> {
    fn new(zero: T, sides: &[Side<f64>], norm: Norm, cutoff: f64) -> Self {
        let stages = expand(zero, sides, norm);
        Self { totals: Totals::new(&stages, cutoff), stages, zero }
    }

    fn cut(&self, multipliers: Multipliers<f64, POWERS>) -> PowerCut<T> {
        let multipliers = multipliers.map(|x| self.zero.constant(x));
        let (mut bound, mut limits) =
            (self.totals.at_centre(&multipliers), Vec::with_capacity(self.stages.len()));
        for (k, stage) in self.stages.iter().enumerate() {
            let parabola = stage.parabola(multipliers.size.absolute(), &multipliers.powers);
            let [slope, curvature] = if k == 0 { parabola.map(half) } else { parabola };
            let dip = stage.dip([slope, curvature]);
            let sag = curvature.lesser(self.zero) * stage.radius * stage.radius;
            bound = bound + dip;
            limits.push([slope, dip - sag]);
        }
        limits.iter_mut().for_each(|[_, room]| *room = *room - bound);
        PowerCut { bound, limits }
    }
}

/// Narrows the sides by combinations of the power sums, and returns a lower bound of the size.
fn apply_cuts<E: Enclosure>(question: &Question, sides: &mut [E], cutoff: f64) -> Option<f64> {
    let around: Vec<Side<f64>> = sides.iter().map(|&side| Side::around(side)).collect();
    let estimate = PowerExpansion::new(0.0, &around, question.norm, cutoff);
    let rigorous = PowerExpansion::new(E::zero(), &around, question.norm, cutoff);
    let frame = StageFrame::new(question, &estimate.stages, cutoff);
    let is_useful = |multipliers: &Multipliers<f64, POWERS>| {
        let cuts = |([slope, room], side): (&[f64; 2], &Side<f64>)| {
            *room < PROGRESS * slope.abs() * side.radius
        };
        let PowerCut { bound, limits } = estimate.cut(*multipliers);
        bound > 0.0 || limits.iter().zip(&around).any(cuts)
    };
    let mut apply = |multipliers| {
        let PowerCut { bound, limits } = rigorous.cut(question.permitted(multipliers));
        if bound.lo() > 0.0 {
            return None;
        }
        for ((side, around), [slope, room]) in sides.iter_mut().zip(&around).zip(limits) {
            let end = E::point(around.centre) + room / slope;
            // An overflow proves nothing.
            if end.is_bounded() && slope.lo() > 0.0 {
                narrow(side, E::at_most(end.hi()))?;
            } else if end.is_bounded() && slope.hi() < 0.0 {
                narrow(side, E::at_least(end.lo()))?;
            }
        }
        Some(bound)
    };
    for multipliers in frame.for_cuts().filter(is_useful) {
        apply(multipliers)?;
    }
    // With the multiplier 1, a method has `L = (size - cutoff) / 2`.
    let bound = apply(Multipliers { size: 1.0, ..frame.for_size() })?;
    Some((E::point(cutoff) + bound.scale(2.0)).lo().max(0.0))
}
