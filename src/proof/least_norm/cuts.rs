//! What combinations of the power sums say about a box.

use super::Question;
use super::bound::{Multipliers, Side};
use super::multipliers::StageFrame;
use super::power_cut::{PowerCut, PowerExpansion};
use super::rounding::{self, LONGEST, SAFETY};
use crate::numeric::Enclosure;
use std::cell::LazyCell;

/// A cut is worth its cost if it leaves less than this share of a side's radius.
const USEFUL_SHARE: f64 = 0.9;

/// Whether the cut would reject the box, or much of one side.
fn is_useful(cut: &PowerCut<f64>, around: &[Side<f64>]) -> bool {
    cut.bound > 0.0
        || cut.limits.iter().zip(around).any(|(&limit, side)| cuts(limit, side, USEFUL_SHARE))
}

fn cuts([slope, room]: [f64; 2], side: &Side<f64>, share: f64) -> bool {
    room < share * slope.abs() * side.radius
}

/// Applies one of a cut's limits.
fn narrow<E: Enclosure>(side: &mut E, centre: f64, [slope, room]: [E; 2]) -> Option<()> {
    let end = E::point(centre) + room / slope;
    // An overflow proves nothing.
    if end.is_bounded() && slope.lo() > 0.0 {
        *side = side.meet(E::at_most(end.hi()));
    } else if end.is_bounded() && slope.hi() < 0.0 {
        *side = side.meet(E::at_least(end.lo()));
    }
    (!side.is_empty()).then_some(())
}

/// Narrows the sides in interval arithmetic, and returns a lower bound of the size.
pub fn apply<E: Enclosure>(question: &Question, sides: &mut [E], cutoff: f64) -> Option<f64> {
    let around: Vec<Side<f64>> = sides.iter().map(|&side| Side::around(side)).collect();
    let estimate = PowerExpansion::new(0.0, &around, question.norm, cutoff);
    let rigorous = PowerExpansion::new(E::zero(), &around, question.norm, cutoff);
    let frame = StageFrame::new(question, &estimate.stages, cutoff);
    let mut apply = |multipliers| {
        let PowerCut { bound, limits } = rigorous.cut(question.permitted(multipliers));
        if bound.lo() > 0.0 {
            return None;
        }
        for ((side, around), limit) in sides.iter_mut().zip(&around).zip(limits) {
            narrow(side, around.centre, limit)?;
        }
        Some(bound)
    };
    for multipliers in frame.for_cuts().filter(|&own| is_useful(&estimate.cut(own), &around)) {
        apply(multipliers)?;
    }
    // With the multiplier 1, a method has `L = (size - cutoff) / 2`.
    let bound = apply(Multipliers { size: 1.0, ..frame.for_size() })?;
    Some((E::point(cutoff) + bound.scale(2.0)).lo().max(0.0))
}

/// Narrows the sides by cuts in plain doubles, widened by their rounding error. To be `confirmed`, each is also
/// widened to its value in intervals, which changes nothing if that error is right.
pub fn apply_in_doubles<E: Enclosure>(
    question: &Question,
    sides: &mut [E],
    cutoff: f64,
    confirmed: bool,
) -> Option<()> {
    let around: Vec<Side<f64>> = sides.iter().map(|&side| Side::around(side)).collect();
    let estimate = PowerExpansion::new(0.0, &around, question.norm, cutoff);
    let rigorous = LazyCell::new(|| PowerExpansion::new(E::zero(), &around, question.norm, cutoff));
    let error = E::symmetric(SAFETY * rounding::of_cut(question, &around, cutoff));
    let widened = |x: f64, exact: Option<E>| {
        let own = E::point(x) + error;
        exact.map_or(own, |exact| own.hull(exact))
    };
    let frame = StageFrame::new(question, &estimate.stages, cutoff);
    let all = frame.for_cuts().map(|own| question.permitted(own).normalized());
    for multipliers in all.filter(|own| own.length() <= LONGEST && error.is_bounded()) {
        let cut = estimate.cut(multipliers);
        if !is_useful(&cut, &around) {
            continue;
        }
        let exact = confirmed.then(|| rigorous.cut(multipliers));
        if widened(cut.bound, exact.as_ref().map(|own| own.bound)).lo() > 0.0 {
            return None;
        }
        for (k, &limit) in
            cut.limits.iter().enumerate().filter(|(k, limit)| cuts(**limit, &around[*k], 1.0))
        {
            let limit =
                [0, 1].map(|i| widened(limit[i], exact.as_ref().map(|own| own.limits[k][i])));
            narrow(&mut sides[k], around[k].centre, limit)?;
        }
    }
    Some(())
}
