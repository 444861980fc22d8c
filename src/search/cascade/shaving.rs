//! The tactic of slices, for sparse systems in which one variable decides many others.

use super::intervals::refresh;
use super::lane::{Lane, Take};
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::rules::Shave;
use crate::search::driver::Round;

const SLICES: u8 = 8;
/// A shave pays if it takes this share of the volume off. It costs about half as much as a box.
const WORTHWHILE: f64 = 0.35;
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
        let needed = crate::search::cascade::tune("NEED", WORTHWHILE);
        if !lane.is_open(round) || !self.0.wants(lane.cell.depth, needed as f32) {
            return;
        }
        let mut order: Vec<usize> = (0..lane.scores.len()).collect();
        order.sort_by(|&a, &b| lane.scores[b].total_cmp(&lane.scores[a]));
        let mut gains = Vec::new();
        let worth = crate::search::cascade::tune("WORTH", WORTHWHILE);
        let most = crate::search::cascade::tune("FAIL", MOST_FAILURES as f64) as usize;
        let slices = crate::search::cascade::tune("SLICES", SLICES as f64) as u8;
        lane.make_move(&mut tools.work, round, |play, _| {
            let mut failures = 0;
            for variable in order {
                gains.push(1.0);
                let mut gain = 0.0;
                play.try_rule(Shave { variable, slices }, |before, after| {
                    gain = 1.0 - volume_kept(before, after);
                    gain > 0.02
                })?;
                gains.pop();
                gains.push(gain);
                failures = if gain < worth { failures + 1 } else { 0 };
                if failures == most {
                    break;
                }
            }
            Ok(Take::All)
        });
        self.0.record(
            lane.cell.depth,
            (gains.iter().sum::<f64>() / gains.len().max(1) as f64) as f32,
        );
        if !lane.is_rejected() {
            refresh(lane, tools, round);
        }
    }
}
