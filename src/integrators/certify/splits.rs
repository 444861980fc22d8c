//! Which class of slots a search for the least norm splits.

use crate::numeric::{Enclosure, Iv};
use crate::proof::least_norm::Question;
use crate::proof::least_norm::bound::{Room, Side, Totals, expand, lower_bound};
use crate::proof::least_norm::examine::widest;
use crate::proof::least_norm::multipliers::StageFrame;
use crate::proof::least_norm::patterns::{Pattern, Patterns};
use crate::proof::least_norm::step::Remains;

/// Rounding hides what splitting a narrower box would show.
const NARROWEST: f64 = 1e-13;
/// On narrower boxes, it pays to try out what each split would do for a few patterns.
const TRIAL_WIDTH: f64 = 0.02;
const TRIED_PATTERNS: usize = 2;

/// Signs first. Then the high powers make a side matter more, the larger its values.
pub fn choose(question: &Question, remains: &Remains, cutoff: f64) -> Option<usize> {
    let hulls = remains.ties.hulls(&remains.sides);
    let mut gains = vec![1.0; hulls.len()];
    if widest(&hulls) < TRIAL_WIDTH
        && question.nested_sums() > 0
        && let Some(patterns) = question.patterns(&remains.open.orders)
    {
        gains = tried_gains(question, &hulls, &patterns, cutoff);
    }
    let urgency = |&slot: &usize| {
        let side = hulls[slot];
        let signs =
            if side.lo() < 0.0 && side.hi() > 0.0 && side.width() > 0.3 { 100.0 } else { 1.0 };
        let weight = (0.4 + side.mag()).powi(2) * signs * if slot == 0 { 0.7 } else { 1.0 };
        gains[slot].powi(3) * side.width() * weight
    };
    let splittable = (0..hulls.len())
        .filter(|&slot| hulls[slot].width() > NARROWEST * hulls[slot].mag().max(1.0));
    splittable.max_by(|a, b| urgency(a).total_cmp(&urgency(b)))
}

/// For each slot, about the share of the bound's loss that halving its class would remove, for each member.
fn tried_gains(question: &Question, hulls: &[Iv], patterns: &Patterns, cutoff: f64) -> Vec<f64> {
    let sides: Vec<Side<f64>> = hulls.iter().map(|&side| Side::around(side)).collect();
    let frame = StageFrame::new(question, &expand(0.0, &sides, question.norm), cutoff);
    // A floor leaves the choice to the widths where no split shows a gain.
    let (mut gains, mut room) = (vec![1e-6; sides.len()], Room::new(0.0));
    let mut add = |pattern: &Pattern| {
        let order: Vec<usize> = (0..question.outer()).map(|place| pattern.slot(place)).collect();
        let in_order: Vec<_> = [0].iter().chain(&order).map(|&slot| sides[slot]).collect();
        let multipliers = question.permitted(frame.for_order(question, &in_order, &mut room));
        let mut bound = |slots: std::ops::RangeInclusive<usize>, share: f64| {
            let mut sides = sides.clone();
            sides[slots].iter_mut().for_each(|side| side.radius *= share);
            let stages = expand(0.0, &sides, question.norm);
            lower_bound(&stages, &order, &Totals::new(&stages, cutoff), &multipliers, &mut room)
        };
        let [whole, at_centre] = [1.0, 0.0].map(|share| bound(0..=order.len(), share));
        for (slot, gain) in gains.iter_mut().enumerate() {
            let class = patterns.ties.class_of(slot);
            if slot == *class.start() {
                *gain += ((bound(class.clone(), 0.5) - whole) / (at_centre - whole)).max(0.0)
                    / class.count() as f64;
            }
        }
    };
    patterns
        .list
        .iter()
        .step_by(patterns.list.len().div_ceil(TRIED_PATTERNS).max(1))
        .for_each(&mut add);
    gains
}
