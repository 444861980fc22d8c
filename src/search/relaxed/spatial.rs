//! Which variable to split for the sake of the terms, by its blame and by what its splits have gained.

use super::blame::blame;
use super::gains::{Branch, Gains};
use super::rounds::{Relaxer, rounded_within};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::Short;
use crate::proof::minimum::Split;
use crate::proof::minimum::lifted::Ranges;
use crate::proof::split_point;

/// A variable is cut this share of the way from its value to its middle.
const PULL_TO_MIDDLE: f64 = 0.5;
/// The bits of a cut's place, which a certificate stores.
const CUT_BITS: i32 = 5;
/// The weight of the half that gains more, beside the other.
const BETTER_HALF: f64 = 0.3;
/// A variable's children are tried out while fewer of its recent splits are known, if it is among so many best.
const RELIABLE: f64 = 2.0;
const MOST_TRIALS: usize = 2;
/// A gain counts half after this many more, since what pays changes from one place to the next.
pub const HALF_LIFE: f64 = 30.0;

/// A split of each variable that has any blame.
pub fn candidates(relaxer: &Relaxer<'_>, ranges: &Ranges<Iv>, sides: &[Iv]) -> Vec<Branch> {
    let (program, value) = (&relaxer.program, relaxer.program.value());
    let branch = |(variable, share): (usize, f64)| {
        let (side, x) = (sides[variable], program.point[variable]);
        let middle = split_point(side, 0.5);
        let is_vast = !side.is_bounded() || (middle - side.mid()).abs() > 0.1 * side.width();
        let at = if is_vast {
            middle
        } else {
            rounded_within(x + PULL_TO_MIDDLE * (middle - x), side, CUT_BITS)
        };
        let at = if program.task.integer[variable] { at.floor() } else { at };
        let split = Split { variable, at: Some(Short::new(at)) };
        split.halves(program.task, sides)?;
        Some(Branch { split, at, value, units: [share.sqrt(); 2], is_spatial: true })
    };
    blame(relaxer, ranges)
        .into_iter()
        .enumerate()
        .filter(|own| own.1 > 0.0)
        .filter_map(branch)
        .collect()
}

/// The share of the gap that a child's bound has closed.
pub fn gain(branch: &Branch, bound: f64, goal: f64) -> f64 {
    let gap = (goal - branch.value).min(branch.value.abs().max(1.0));
    ((bound - branch.value) / gap).min(1.0)
}

/// `try_half` gives the gain of one half of a branch.
pub fn choose(
    candidates: Vec<Branch>,
    gains: &mut Gains,
    may_try: bool,
    mut try_half: impl FnMut(&Branch, usize) -> f64,
) -> Option<Branch> {
    let merit = |[down, up]: [f64; 2]| down.min(up) + BETTER_HALF * down.max(up);
    let mut scored: Vec<(f64, Branch)> = candidates
        .into_iter()
        .map(|branch| (merit(gains.expected(&branch, 1.0)), branch))
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (score, branch) in scored.iter_mut().take(if may_try { MOST_TRIALS } else { 0 }) {
        if gains.count(branch.split.variable) < RELIABLE {
            let found = [0, 1].map(|half| try_half(branch, half).max(0.0));
            (0..2).for_each(|half| gains.add(branch, half, found[half]));
            *score = merit(found) + 1e-3 * *score;
        }
    }
    scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
