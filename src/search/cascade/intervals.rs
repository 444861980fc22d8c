//! The tactics that need no Taylor model.

use super::lane::{Lane, Take, least_share};
use super::tactic::{Tactic, Tools};
use crate::proof::minimum::Test;
use crate::proof::minimum::rules::{CenteredForm, Codomain, Evaluate, Propagate, Slopes};
use crate::search::driver::Round;

/// Propagation that still gains after this many passes is crawling, and a split does better.
const MOST_PASSES: usize = 12;
/// Propagation is repeated while a side keeps less than this share of its width.
const REPEAT_BELOW: f64 = 0.8;
/// A smaller gain than this is not worth enclosing the slots again.
const IGNORE_ABOVE: f64 = 0.97;

/// Encloses the slots on the cell if it has shrunk, which may reject it.
pub fn refresh(lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
    if !lane.case.is_enclosed() {
        IntervalBound.run_on(lane, tools, round);
    }
}

pub struct IntervalBound;

impl Tactic for IntervalBound {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        lane.make_move(&mut tools.work, round, |play, _| {
            play.apply(Evaluate).map(|()| Take::Bound)
        });
    }
}

pub struct CenteredBound;

impl Tactic for CenteredBound {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        lane.make_move(&mut tools.work, round, |play, _| {
            play.apply(CenteredForm)?;
            play.apply(Codomain).map(|()| Take::Bound)
        });
    }
}

/// Looks for points that lower the cutoff.
pub enum PointSearch {
    OnRoots,
    Everywhere,
    /// After enclosing the slots, which rejects a box that is nowhere defined or nowhere feasible.
    WhereDefined,
}

impl Tactic for PointSearch {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        match self {
            Self::OnRoots if lane.cell.depth > 0 => {}
            Self::WhereDefined
                if lane.case.enclose(tools.work.task, &mut tools.work.slots).is_err() =>
            {
                IntervalBound.run_on(lane, tools, round);
            }
            _ => tools.points.search(&mut lane.cell, round),
        }
    }
}

/// Evaluates and propagates in turn, while that shrinks the box well.
pub struct Propagation;

impl Tactic for Propagation {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        // Every box inherits what the root gains, however little.
        let is_root = lane.cell.depth == 0;
        lane.make_move(&mut tools.work, round, |play, _| {
            play.apply(Evaluate)?;
            for _ in 0..MOST_PASSES {
                let mut share = 1.0;
                let has_gained = play.try_rule(Propagate, |before, after| {
                    share = least_share(before, after);
                    share <= IGNORE_ABOVE || (is_root && before != after)
                })?;
                if !has_gained {
                    break;
                }
                let evaluated = play.apply(Evaluate);
                play.case.test = Test::Propagation;
                evaluated?;
                if share > REPEAT_BELOW {
                    break;
                }
            }
            Ok(Take::All)
        });
    }
}

/// Monotonicity and the mean-value form. Their slopes also say where to split.
pub struct SlopeTests;

impl Tactic for SlopeTests {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        lane.make_move(&mut tools.work, round, |play, _| {
            play.apply(Slopes)?;
            play.work.finish(play.case)?;
            Ok(if least_share(play.before, &play.case.sides) > IGNORE_ABOVE {
                Take::Bound
            } else {
                Take::All
            })
        });
        if !lane.is_rejected() {
            tools.splitter.score(
                &tools.subject.task,
                lane,
                &mut tools.work.centered,
                round.cutoff(),
            );
            refresh(lane, tools, round);
        }
    }
}

/// Takes the slopes for the split alone, so that a named bounder splits as `auto` does.
pub struct SplitScores;

impl Tactic for SplitScores {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        if !lane.is_open(round) {
            return;
        }
        let task = &tools.subject.task;
        let centered = &mut tools.work.centered;
        centered.take_box(&task.tape, &lane.case.values, lane.case.known());
        if tools.subject.is_constrained() {
            centered.value_at_centre(&task.tape);
        }
        tools.splitter.score(task, lane, centered, round.cutoff());
    }
}
