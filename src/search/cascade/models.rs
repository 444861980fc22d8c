//! The tactic of Taylor models: term by term, LDB, the linear relaxation, QFB and QDB.

use super::lane::{Lane, Move, Take, least_share};
use super::multipliers;
use super::orders::Orders;
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::Aim;
use crate::proof::minimum::rules::{
    Codomain, Convex, Eliminate, Expand, Faces, Farkas, Lagrangian, Ldb, Rows,
};
use crate::proof::minimum::{Outcome, Purpose, Test};
use crate::search::driver::Round;
use crate::search::linear::Simplex;
use crate::search::points::Points;
use crate::search::subject::Subject;
use crate::taylor::bounders::ldb::{MAX_PASSES, WORTHWHILE, corner};
use crate::taylor::bounders::{Bounder, MAX_QUADRATIC_VARIABLES};
use crate::taylor::frame;

/// What the other tactics cost for one box, in passes of intervals over the tape.
const OTHER_COST: f64 = 8.0;
/// Under constraints, the linear program dominates that.
const OTHER_COST_CONSTRAINED: f64 = 48.0;
/// The share of boxes that models must remove to pay, for each unit of their cost, and at most.
const PAYOFF_PER_COST: f64 = 0.015;
const MOST_PAYOFF: f64 = 0.3;
/// Under constraints nothing else bounds well, so even a little pays.
const PAYOFF_CONSTRAINED: f64 = 0.02;
/// The share of its boxes that QFB on the objective alone must settle. It costs little beside the linear program.
const PAYOFF_UNPRICED: f32 = 0.05;

pub struct ModelTests<'a> {
    orders: Orders<'a>,
    payoff: PayoffByDepth,
    /// That of QFB on the objective alone, under constraints.
    unpriced: PayoffByDepth,
    /// The lanes that get models.
    chosen: Vec<usize>,
}

impl<'a> ModelTests<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let (payoff, unpriced, chosen) = Default::default();
        Self { orders: Orders::new(subject), payoff, unpriced, chosen }
    }
}

impl Tactic for ModelTests<'_> {
    fn run(&mut self, lanes: &mut [Lane], tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let subject = tools.subject;
        if !lanes.iter().any(|lane| lane.is_open(round)) {
            return;
        }
        let Some(cost) = self.orders.cost() else { return };
        let (needed, other_cost) = if subject.is_constrained() {
            (PAYOFF_CONSTRAINED, OTHER_COST_CONSTRAINED)
        } else {
            ((PAYOFF_PER_COST * cost).min(MOST_PAYOFF), OTHER_COST)
        };
        self.chosen.clear();
        for (index, lane) in lanes.iter().enumerate().filter(|(_, lane)| lane.is_open(round)) {
            if subject.bounder != Bounder::Auto || self.payoff.wants(lane.cell.depth, needed as f32)
            {
                self.chosen.push(index);
            }
        }
        if self.chosen.is_empty() {
            return;
        }

        let turn = self.orders.next();
        let values: Vec<&[Iv]> =
            self.chosen.iter().map(|&index| &lanes[index].case.values[..]).collect();
        tools.work.models.prefetch(turn.order, &values);
        for &index in &self.chosen {
            let lane = &mut lanes[index];
            test_box(lane, turn.order, &mut self.unpriced, tools, round);
            let gain = if lane.is_open(round) { 1.0 - lane.volume_kept() } else { 1.0 };
            self.payoff.record(lane.cell.depth, gain as f32);
            self.orders.record(turn, gain, other_cost);
        }
    }
}

fn test_box(
    lane: &mut Lane,
    order: usize,
    unpriced: &mut PayoffByDepth,
    tools: &mut Tools<'_>,
    round: &mut Round<'_>,
) {
    let depth = lane.cell.depth;
    let Tools { subject, work, points, simplex, .. } = tools;
    // COSY-GO re-expands the model of a box that has shrunk. A certificate has no such step, and
    // `auto` does better by evaluating afresh.
    let reexpands = subject.bounder != Bounder::Auto
        && !subject.is_constrained()
        && subject.purpose == Purpose::Plain;
    for pass in 0..MAX_PASSES {
        lane.make_move(work, round, |play, round| {
            if pass == 0 {
                play.apply(Expand::new(order))?;
            } else {
                play.case.test = Test::Taylor;
                Expand::from_loaded(play.case, play.work)?;
            }
            if play.case.is_expanded {
                if subject.bounder == Bounder::Auto && subject.aim != Aim::Solve {
                    bound_unpriced(play, unpriced, depth, round.threshold())?;
                }
                bound(play, subject, (points, simplex), round)?;
            }
            if subject.bounder != Bounder::Auto {
                let test = play.case.test;
                play.apply(Codomain)?;
                play.case.test = test;
            }
            Ok(Take::All)
        });
        let frame = &work.expansion.model_box;
        let has_shrunk =
            reexpands && lane.is_open(round) && least_share(frame, &lane.cell.sides) < WORTHWHILE;
        if !(has_shrunk && work.models.reexpand(frame, &lane.cell.sides)) {
            break;
        }
    }
}

/// QFB on the objective alone. The linear program would price constraints that only touch a minimizer, and so spoil the
/// bound on every box around it.
fn bound_unpriced(
    play: &mut Move<'_, '_>,
    payoff: &mut PayoffByDepth,
    depth: u32,
    goal: f64,
) -> Outcome {
    // A row with two ends would leave its penalty in the form, from which the program takes its costs.
    let rows = &play.work.expansion.rows.rows;
    let is_one_sided = !rows.is_empty() && !rows.iter().any(|row| row.range.is_bounded());
    if !(is_one_sided && has_quadratic(play) && payoff.wants(depth, PAYOFF_UNPRICED)) {
        return Ok(());
    }
    let outcome = play.apply(Convex::default());
    payoff.record(depth, f32::from(outcome.is_err() || play.case.lower >= goal));
    outcome
}

/// Applies the rules of the bounder to the models, and tries the point that they lead to.
pub fn bound(
    play: &mut Move<'_, '_>,
    subject: &Subject<'_>,
    (points, simplex): (&mut Points<'_>, &mut Simplex),
    round: &mut Round<'_>,
) -> Outcome {
    if subject.bounder == Bounder::Taylor {
        return Ok(());
    }
    if subject.aim == Aim::Solve {
        play.apply(Rows)?;
        return play.apply(Eliminate::default());
    }
    play.apply(Ldb)?;
    if !play.work.expansion.rows.rows.is_empty() {
        relax(play, simplex, round)?;
    }
    let is_quadratic = has_quadratic(play);
    if is_quadratic && matches!(subject.bounder, Bounder::Auto | Bounder::Qfb) {
        play.apply(Convex::default())?;
        points.try_near(unscaled(play.before, play.work.qfb.locator.x.iter().copied()), round);
        return Ok(());
    }
    if is_quadratic && subject.bounder == Bounder::Qdb {
        play.apply(Faces)?;
    }
    points.try_near(unscaled(play.before, corner(&play.work.expansion.form.linear)), round);
    Ok(())
}

fn has_quadratic(play: &Move<'_, '_>) -> bool {
    let form = &play.work.expansion.form;
    !form.second.is_empty()
        && form.constant.lo().is_finite()
        && form.linear.len() <= MAX_QUADRATIC_VARIABLES
}

/// Narrows by the constraints, and leaves the Lagrangian as the form.
fn relax(play: &mut Move<'_, '_>, simplex: &mut Simplex, round: &Round<'_>) -> Outcome {
    play.apply(Rows)?;
    let expansion = &play.work.expansion;
    let dual = multipliers::solve(&expansion.form.linear, &expansion.rows.rows, simplex);
    let multipliers = if play.work.purpose.leaves_room() {
        dual.shortened(expansion.form.rest().width(), &expansion.rows.rows, round.tolerance())
    } else {
        dual.in_full()
    };
    if dual.is_infeasible {
        play.try_rule(Farkas { multipliers: multipliers.clone() }, |_, _| false)?;
    }
    play.apply(Lagrangian { multipliers })?;
    play.apply(Eliminate::default())
}

/// The point of a box at the scaled coordinates `t`.
fn unscaled(sides: &[Iv], t: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    sides.iter().zip(t).map(|(&side, t)| {
        let (centre, radius) = frame(side);
        (centre + radius * t).clamp(side.lo(), side.hi())
    })
}
