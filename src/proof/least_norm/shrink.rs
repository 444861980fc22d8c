//! What the sorting, the cutoff and the power sums say about a box, in any order of its stages.

use super::Question;
use super::arithmetic::half;
use super::bound::POWERS;
use super::cuts;
use crate::numeric::{Enclosure, Norm, nearest_power};

const MAX_ROUNDS: usize = 6;
/// Another round is worth its cost if the last left less than this share of the widths.
const PROGRESS: f64 = 0.9;

/// Below this, no power of a stage overflows.
const LARGEST: f64 = 1e30;

/// How a box is shrunk. A checker must do as the search did, to shrink it as far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// As version 1 did, with roots that are rounded to nearest.
    Version1,
    Thorough,
    /// For a box that is about to be sifted, and needs no good bound.
    Brief,
    /// The same, with no trust in the bounds of rounding errors.
    Confirmed,
}

/// Narrows `sides` without losing any method whose size is at most `cutoff`. Returns a lower bound
/// of the size of those methods, or `None` if there are none.
pub fn shrink<E: Enclosure>(
    question: &Question,
    sides: &mut [E],
    cutoff: f64,
    manner: Manner,
) -> Option<f64> {
    if !(-LARGEST..=LARGEST).contains(&cutoff) {
        return Some(0.0);
    }
    for side in sides.iter_mut() {
        narrow(side, E::symmetric(cutoff.max(1.0)))?;
    }
    let total_width = |sides: &[E]| sides.iter().map(|side| side.hi() - side.lo()).sum::<f64>();
    let mut lower = 0.0f64;
    let is_brief = matches!(manner, Manner::Brief | Manner::Confirmed);
    for round in 0..MAX_ROUNDS {
        let before = total_width(sides);
        keep_sorted(sides)?;
        lower = lower.max(keep_small(question.norm, sides, cutoff)?);
        let sums = if is_brief && round > 0 { 0 } else { question.power_sums().min(POWERS) };
        for j in 0..sums {
            let total = E::point(if j == 0 { 0.5 } else { 0.0 });
            keep_sum(sides, total, |g| odd_power(g, j), |_, power| odd_root(power, j, manner))?;
        }
        if is_brief {
            cuts::apply_in_doubles(question, sides, cutoff, manner == Manner::Confirmed)?;
        } else {
            lower = lower.max(cuts::apply(question, sides, cutoff)?);
        }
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
fn odd_root<E: Enclosure>(power: E, j: usize, manner: Manner) -> E {
    let exponent = 1.0 / (2 * j + 1) as f64;
    let above = |x: f64| {
        let size = match manner {
            Manner::Version1 => nearest_power(x.abs(), exponent),
            _ if j == 0 => x.abs(),
            _ => core_math::exp2(core_math::log2(x.abs()) * exponent),
        };
        let root = size.copysign(x);
        let guess = root + 1e-14 * root.abs();
        if odd_power(E::point(guess), j).lo() >= x { guess } else { f64::INFINITY }
    };
    E::new(-above(-power.lo()), above(power.hi()))
}
