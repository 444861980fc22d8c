//! The tactics for smooth boxes near a minimizer, which the models have left nearly as they were.

use super::intervals::refresh;
use super::lane::{Lane, Take};
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Regularity, Rigorous};
use crate::proof::format::Short;
use crate::proof::minimum::rules::{Isolate, Newton, Tangent};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::taylor::bounders::MAX_QUADRATIC_VARIABLES;

/// Interval Newton takes a dense Hessian, and seldom pays past this many variables.
const MOST_NEWTON_VARIABLES: usize = 60;
/// Its cost grows with the variables, and so does the share of boxes that it must remove to pay.
const NEWTON_PAYOFF_PER_VARIABLE: f32 = 0.04;
const MOST_NEWTON_PAYOFF: f32 = 0.4;

fn is_wanted(lane: &Lane, round: &Round<'_>) -> bool {
    lane.is_open(round) && !lane.has_shrunk_much() && lane.case.known() == Regularity::Smooth
}

/// Shrinks a small box around the best point to its only minimizer.
pub struct Isolation(Backoff);

impl Isolation {
    pub fn new() -> Self {
        // It fails until the box is small enough, which takes a few splits.
        Self(Backoff::new(1.5, 64.0))
    }
}

impl Tactic for Isolation {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let is_near = is_wanted(lane, round) && tools.points.is_close_around_best(&lane.cell.sides);
        if !(is_near && tools.subject.task.can_isolate() && self.0.is_due()) {
            return;
        }
        lane.make_move(&mut tools.work, round, |play, _| play.apply(Isolate).map(|()| Take::All));
        self.0.record(lane.is_rejected() || lane.has_shrunk_much());
        if !lane.is_rejected() && lane.has_shrunk_much() {
            tools.points.try_point(lane.cell.sides.iter().map(|side| side.mid()), round);
        }
    }
}

/// Bounds by the quadratic that touches the Lagrangian at the best point.
pub struct TangentBound(Backoff);

impl TangentBound {
    pub fn new() -> Self {
        // On a convex problem it succeeds at once, and on others it takes a Hessian to fail.
        Self(Backoff::new(1.3, 200.0))
    }
}

impl Tactic for TangentBound {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        if !(is_wanted(lane, round)
            && lane.cell.sides.len() <= MAX_QUADRATIC_VARIABLES
            && self.0.is_due())
        {
            return;
        }
        refresh(lane, tools, round);
        if let Some(best) = tools.points.stationary.as_ref().filter(|_| !lane.is_rejected()) {
            let [point, multipliers] = [&best.point, &best.multipliers]
                .map(|all| all.iter().copied().map(Short::new).collect());
            let rule = Tangent { multipliers, point, anchor: None, hessian: None };
            lane.make_move(&mut tools.work, round, |play, _| play.apply(rule).map(|()| Take::All));
        }
        self.0.record(!lane.is_open(round) || lane.has_shrunk_much());
    }
}

#[derive(Default)]
pub struct NewtonStep(PayoffByDepth);

impl Tactic for NewtonStep {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let variables = lane.cell.sides.len();
        if !is_wanted(lane, round) || variables > MOST_NEWTON_VARIABLES {
            return;
        }
        tools.subject.task.mark_free(&lane.case.values, &mut tools.work.free);
        let needed = (NEWTON_PAYOFF_PER_VARIABLE * variables as f32).min(MOST_NEWTON_PAYOFF);
        if !(tools.work.free.contains(&true) && self.0.wants(lane.cell.depth, needed)) {
            return;
        }
        refresh(lane, tools, round);
        if lane.is_rejected() {
            return;
        }
        lane.make_move(&mut tools.work, round, |play, _| {
            play.apply(Newton::default()).map(|()| Take::All)
        });
        let gain = if lane.is_rejected() { 1.0 } else { 1.0 - lane.volume_kept() };
        self.0.record(lane.cell.depth, gain as f32);
    }
}
