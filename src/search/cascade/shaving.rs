//! The tactic of slices, for sparse systems in which one variable decides many others.

use super::intervals::refresh;
use super::lane::{Lane, Take};
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::rules::Shave;
use crate::search::driver::Round;

/// With fewer, sparse systems lose most of the gain. With more, dense ones pay for nothing.
const SLICES: u8 = 6;
/// A shave pays if it takes this share of the volume off. It costs about half as much as a box.
const WORTHWHILE: f64 = 0.45;
/// A smaller gain is not worth a step in the record.
const LEAST_GAIN: f64 = 0.02;
/// The variables are shaved by their scores, until so many in a row have not paid.
const MOST_FAILURES: usize = 2;

#[derive(Default)]
pub struct Shaving(PayoffByDepth);

fn volume_kept(before: &[Iv], after: &[Iv]) -> f64 {
    before
        .iter()
        .zip(after)
        .map(|(old, new)| new.width() / old.width())
        .filter(|share| *share < 1.0)
        .product()
}

impl Tactic for Shaving {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        if !lane.is_open(round) || !self.0.wants(lane.cell.depth, WORTHWHILE as f32) {
            return;
        }
        let mut order: Vec<usize> = (0..lane.scores.len()).collect();
        order.sort_by(|&a, &b| lane.scores[b].total_cmp(&lane.scores[a]));
        let mut tries = 0.0;
        let mut total_gain = 0.0;
        lane.make_move(&mut tools.work, round, |play, _| {
            let mut failures = 0;
            for variable in order {
                // It stays at this if the box is rejected.
                let mut gain = 1.0;
                let outcome = play.try_rule(Shave { variable, slices: SLICES }, |before, after| {
                    gain = 1.0 - volume_kept(before, after);
                    gain > LEAST_GAIN
                });
                tries += 1.0;
                total_gain += gain;
                outcome?;
                failures = if gain < WORTHWHILE { failures + 1 } else { 0 };
                if failures == MOST_FAILURES {
                    break;
                }
            }
            Ok(Take::All)
        });
        self.0.record(lane.cell.depth, (total_gain / f64::max(tries, 1.0)) as f32);
        if !lane.is_rejected() {
            refresh(lane, tools, round);
        }
    }
}
