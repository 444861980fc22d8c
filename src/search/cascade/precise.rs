//! The tactic for boxes on which rounding in doubles hides what the functions do.

use super::lane::{Lane, Take};
use super::models::bound;
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::proof::minimum::rules::{MOST_PRECISE_TERMS, Sharpen};
use crate::search::driver::Round;
use crate::taylor::dense_count;

/// On one variable, an error of 1e-17 is resolved on boxes a few splits from the root.
const HIGHEST_ORDER: u8 = 12;
/// Orders above the second are used only while a model has at most this many terms.
const AMPLE_TERMS: usize = 40;

/// They cost as much as a hundred boxes in doubles, but nothing else can end the search.
const NEEDED_PAYOFF: f32 = 0.1;

#[derive(Default)]
pub struct PreciseModels(PayoffByDepth);

impl Tactic for PreciseModels {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        if lane.is_open(round)
            && let Some(precision) = tools.points.precision_needed(&lane.cell.sides, round)
            && self.0.wants(lane.cell.depth, NEEDED_PAYOFF)
        {
            sharpen(precision, lane, tools, round);
            let gain = if lane.is_open(round) { 1.0 - lane.volume_kept() } else { 1.0 };
            self.0.record(lane.cell.depth, gain as f32);
        }
    }
}

pub fn sharpen(precision: usize, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
    let terms = |order: u8| dense_count(lane.cell.sides.len(), order.into());
    let is_affordable =
        |&order: &u8| terms(order) <= if order > 2 { AMPLE_TERMS } else { MOST_PRECISE_TERMS };
    let Some(order) = (1..=HIGHEST_ORDER).rev().find(is_affordable) else { return };
    let Tools { subject, work, points, simplex, .. } = tools;
    lane.make_move(work, round, |play, round| {
        play.apply(Sharpen { order, precision: precision as u8 })?;
        if play.case.is_expanded {
            bound(play, subject, (points, simplex), round)?;
        }
        Ok(Take::All)
    });
}
