//! The tactic of the lifted problem's linear relaxation.

use super::lane::{Lane, Move, Take, least_share};
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv};
use crate::proof::Hint;
use crate::proof::minimum::rules::{Confine, Lattice, Lift, Propagate, Relax};
use crate::proof::minimum::{Case, Outcome};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::search::linear::{Ending, Simplex};
use crate::search::relaxed::{
    Branch, Dive, Ends, Gains, Relaxer, Scout, Start, Targets, fractions, spatial,
};
use crate::search::subject::Subject;

/// Rounding the multipliers for a certificate may cost this share of the distance to the goal.
const ROUNDING_LOSS: f64 = 0.01;
/// A solution is nearly feasible if its breaches cost less than this share of what it would gain.
const NEARLY_FEASIBLE: f64 = 0.1;
/// Programs for the variables' ends get this share of all steps, and these at first.
const SHARE_FOR_ENDS: f64 = 0.25;
const FIRST_STEPS_FOR_ENDS: f64 = 2000.0;
/// They pay if they leave some side less than this share of its width, on the next share of the boxes.
const WORTHWHILE: f64 = 0.5;
const PAYOFF: f32 = 0.3;

/// What a box leaves to its children.
struct Legacy {
    start: Start,
    branch: Option<Branch>,
    depth: u32,
}

pub struct RelaxedTests<'a> {
    relaxer: Relaxer<'a>,
    scout: Scout<'a>,
    /// For splits at a fraction, and for those for a term's sake.
    gains: [Gains; 2],
    saved: Simplex,
    dives: Backoff,
    dived: u32,
    ends: PayoffByDepth,
    end_steps: u64,
}

impl<'a> RelaxedTests<'a> {
    /// `None` if the problem is too large, or plainly infeasible.
    pub fn new(subject: &'a Subject<'a>) -> Option<Self> {
        let lifting = subject.task.lifting()?;
        let (mut work, mut case) = (subject.workspace(), Case::default());
        case.start(&subject.task.root(subject.part)?, f64::INFINITY);
        (0..5).try_for_each(|_| Propagate.apply(&mut case, &mut work)).ok()?;
        Lift.apply(&mut case, &mut work).ok()?;
        Some(Self {
            relaxer: Relaxer::new(&subject.task, lifting, work.ranges.clone()),
            gains: [f64::INFINITY, spatial::HALF_LIFE]
                .map(|half_life| Gains::new(case.sides.len(), half_life)),
            scout: Scout { work, case },
            saved: Simplex::default(),
            dives: Backoff::new(1.4, 1000.0),
            dived: 0,
            ends: PayoffByDepth::default(),
            end_steps: 0,
        })
    }

    fn targets(&self, lower: f64, round: &Round<'_>) -> Targets {
        let goal = match self.relaxer.program.lifting.lattice {
            _ if round.refinement().is_some() => round.cutoff(),
            Some([_, step]) => round.threshold().min(round.cutoff() - 0.999 * step.lo()),
            None => round.threshold(),
        };
        Targets { lower, goal, limit: round.cutoff() + round.tolerance() }
    }

    /// The bound that the box would get.
    pub fn promise(&mut self, lane: &Lane, round: &Round<'_>) -> f64 {
        let start = lane.cell.hint.get::<Legacy>().map(|legacy| &legacy.start);
        let targets = self.targets(lane.cell.lower, round);
        self.scout.bound(&mut self.relaxer, &lane.cell.sides, None, start, targets)
    }

    /// Sets `bound` to what [`Relaxer::outcome`] says, unless no program is needed.
    fn relax(
        &mut self,
        play: &mut Move<'_, '_>,
        start: Option<&Start>,
        targets: Targets,
        bound: &mut f64,
    ) -> Outcome {
        play.apply(Lift)?;
        let ending = self.relaxer.bound(&play.work.ranges, start, targets);
        *bound = self.relaxer.outcome(ending);
        let program = &self.relaxer.program;
        let is_short = play.work.purpose.leaves_room() && ending == Ending::Optimal;
        let loss = if is_short {
            ROUNDING_LOSS * (*bound - targets.goal).abs().min(bound.abs())
        } else {
            0.0
        };
        play.apply(Relax(program.combination(ending != Ending::Infeasible, loss)))?;

        if program.lifting.lattice.is_some() { play.apply(Lattice) } else { Ok(()) }
    }

    fn tighten_if_due(
        &mut self,
        lane: &mut Lane,
        start: &Start,
        tools: &mut Tools<'_>,
        round: &mut Round<'_>,
    ) {
        let steps = self.relaxer.program.simplex.steps;
        let is_affordable =
            self.end_steps as f64 <= SHARE_FOR_ENDS * steps as f64 + FIRST_STEPS_FOR_ENDS;
        if lane.is_open(round) && is_affordable && self.ends.wants(lane.cell.depth, PAYOFF) {
            let before = lane.cell.sides.clone();
            lane.make_move(&mut tools.work, round, |play, _| {
                self.tighten(play, start).map(|()| Take::All)
            });
            self.end_steps += self.relaxer.program.simplex.steps - steps;
            let has_paid =
                lane.is_rejected() || least_share(&before, &lane.cell.sides) < WORTHWHILE;
            self.ends.record(lane.cell.depth, f32::from(has_paid));
        }
    }

    fn tighten(&mut self, play: &mut Move<'_, '_>, start: &Start) -> Outcome {
        play.apply(Lift)?;
        self.relaxer.program.load(&play.work.ranges, start);
        let mut ends = Ends::new(&mut self.relaxer, &play.work.ranges, play.case.cutoff);
        let (is_short, mut missing) = (play.work.purpose.leaves_room(), Vec::new());
        while let Some((variable, is_upper, combination)) =
            ends.next(&mut self.relaxer, &play.work.ranges, &play.case.sides, is_short)
        {
            let is_missing = |side: Iv| if is_upper { side.hi() } else { side.lo() }.is_infinite();
            let kept = is_missing(play.case.sides[variable]).then(|| combination.clone());
            play.try_rule(Relax(combination), |before, after| before != after)?;
            let side = play.case.sides[variable];
            missing
                .extend(kept.filter(|_| is_missing(side)).map(|kept| (variable, is_upper, kept)));
            let program = &mut self.relaxer.program;
            program.simplex.bounds[variable] = program.frames[variable].scaled(side);
        }
        if !missing.is_empty() {
            play.try_rule(Confine { ends: missing }, |before, after| before != after)?;
        }
        Ok(())
    }

    fn try_points(&mut self, lane: &Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let (before, program) = (round.threshold(), &self.relaxer.program);
        let mut each = program.point.iter().zip(&tools.subject.task.integer);
        if !each.any(|(&x, &is_integer)| is_integer && fractions::is_fraction(x)) {
            let is_near = self.relaxer.doubt() < NEARLY_FEASIBLE * (before - program.value());
            tools.points.try_relaxed(&program.point, is_near, round);
        }
        if self.dives.is_due() && lane.is_open(round) && round.refinement().is_none() {
            self.dived += 1;
            let dive = Dive {
                turn: self.dived,
                guide: tools.points.best(),
                goal: self.targets(0.0, round).goal,
            };
            if dive.run(&mut self.relaxer, &mut self.scout, &lane.cell.sides) {
                tools.points.try_relaxed(&self.relaxer.program.point, true, round);
            }
            self.dives.record(round.cutoff() < before);
        }
    }

    fn learn(&mut self, branch: &Branch, half: usize, bound: f64, goal: f64) {
        let gain = if branch.is_spatial {
            spatial::gain(branch, bound, goal)
        } else {
            bound.min(goal) - branch.value
        };
        self.gains[usize::from(branch.is_spatial)].add(branch, half, gain);
    }

    fn choose_spatial(
        &mut self,
        candidates: Vec<Branch>,
        lane: &Lane,
        start: &Start,
        round: &Round<'_>,
    ) -> Option<Branch> {
        let (targets, sides) = (self.targets(lane.cell.lower, round), &lane.cell.sides);
        let task = self.relaxer.program.task;
        let fits = |branch: &Branch| branch.split.halves(task, sides).is_some();
        let may_try = round.refinement().is_none();
        spatial::choose(
            candidates.into_iter().filter(fits).collect(),
            &mut self.gains[1],
            may_try,
            |branch, half| {
                let side = branch
                    .split
                    .halves(task, sides)
                    .map(|halves| (branch.split.variable, halves[half]));
                spatial::gain(
                    branch,
                    self.scout.bound(&mut self.relaxer, sides, side, Some(start), targets),
                    targets.goal,
                )
            },
        )
    }
}

impl Tactic for RelaxedTests<'_> {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        if !lane.is_open(round) {
            return;
        }
        let hint = std::mem::take(&mut lane.cell.hint);
        let (legacy, targets) = (hint.get::<Legacy>(), self.targets(lane.cell.lower, round));
        let mut bound = f64::INFINITY;
        lane.make_move(&mut tools.work, round, |play, _| {
            self.relax(play, legacy.map(|legacy| &legacy.start), targets, &mut bound)
                .map(|()| Take::All)
        });
        if let Some(branch) = legacy
            .filter(|legacy| legacy.depth + 1 == lane.cell.depth)
            .and_then(|legacy| legacy.branch)
        {
            self.learn(&branch, branch.half_of(&lane.cell.sides), bound, targets.goal);
        }
        if !lane.is_open(round) || bound == f64::INFINITY {
            return;
        }
        let start = self.relaxer.program.start();
        let (mut branch, mut candidates) = (None, Vec::new());
        if bound.is_finite() {
            branch = fractions::choose(
                &mut self.relaxer.program,
                &lane.cell.sides,
                targets.goal,
                &mut self.gains[0],
                &mut self.saved,
            );
            if branch.is_none() && lane.cell.lower.is_finite() {
                candidates =
                    spatial::candidates(&self.relaxer, &tools.work.ranges, &lane.cell.sides);
            }
            self.try_points(lane, tools, round);
        }
        self.tighten_if_due(lane, &start, tools, round);
        let is_to_split = lane.is_open(round) && !lane.has_shrunk_much();
        let branch = is_to_split
            .then(|| branch.or_else(|| self.choose_spatial(candidates, lane, &start, round)))
            .flatten();
        lane.split = branch.map(|branch| branch.split);
        let bytes = start.bytes() + size_of::<Legacy>();
        lane.cell.hint = Hint::new(Legacy { start, branch, depth: lane.cell.depth }, bytes);
    }
}
