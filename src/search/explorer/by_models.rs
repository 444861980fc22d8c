//! The tests by Taylor models: term by term, LDB, the linear relaxation, QFB and QDB.

use super::lane::Lane;
use super::models::{MARGIN, Orders, TunedModels, leave_room};
use super::payoff::Gauge;
use super::points::Points;
use super::{Subject, least_share, multipliers};
use crate::numeric::rounding::sub_up;
use crate::numeric::width::MAX_LANES;
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::words::Line;
use crate::proof::minimum::Relaxation;
use crate::proof::range::clamp_to_codomain;
use crate::search::Test;
use crate::search::worker::Round;
use crate::taylor::bounders::ldb::{MAX_PASSES, WORTHWHILE, corner};
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::narrow_to;
use crate::taylor::bounders::{Bounder, MAX_QUADRATIC_VARIABLES, qdb};
use crate::taylor::frame;

/// Rows are dense, and are left out past this many entries.
const MOST_ROW_ENTRIES: usize = 1_000_000;
/// What the tests before the models cost, in passes of intervals over the tape.
const INTERVAL_COST: f64 = 8.0;

/// The penalty on a row, in units of the Lagrangian's curvature over the row's doubt.
const PENALTY: f64 = 0.25;

/// What the checker needs to repeat the tests on one model.
#[derive(Default)]
struct Choices {
    with_objective: bool,
    multipliers: Vec<f64>,
    pivots: Vec<(usize, usize)>,
    penalties: Vec<f64>,
    middles: Vec<f64>,
    convex: bool,
    faces: bool,
}

pub struct ModelTests<'a> {
    subject: &'a Subject<'a>,
    orders: Orders<'a>,
    gauge: Gauge,
    tests: Tests<'a>,
}

/// Work space for the tests on one box.
struct Tests<'a> {
    subject: &'a Subject<'a>,
    models: TunedModels,
    relaxation: Relaxation<Iv>,
    qfb: Qfb<Iv>,
    choices: Choices,
    /// What is left of the box, in scaled variables, and what one test leaves of it.
    t: Vec<Iv>,
    kept: Vec<Iv>,
}

impl<'a> ModelTests<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let (models, relaxation, qfb, choices, t, kept) = Default::default();
        Self {
            subject,
            orders: Orders::new(&subject.plans, &subject.task.tape, subject.certified),
            gauge: Gauge::default(),
            tests: Tests { subject, models, relaxation, qfb, choices, t, kept },
        }
    }

    /// Tests the boxes that are still open, whose `values` must be on their sides.
    pub fn run(&mut self, lanes: &mut [Lane], points: &mut Points<'_>, round: &mut Round<'_>) {
        let (task, is_auto) = (&self.subject.task, self.subject.bounder == Bounder::Auto);
        let Some(cost) = self.orders.cost() else { return };
        let other_cost = INTERVAL_COST * if task.limits.is_empty() { 1.0 } else { 6.0 };
        let needed = if task.limits.is_empty() { (0.015 * cost).min(0.3) as f32 } else { 0.02 };
        let (mut chosen, mut count) = ([0; MAX_LANES], 0);
        for (index, lane) in lanes.iter().enumerate().filter(|(_, lane)| lane.is_open(round)) {
            if !is_auto || self.gauge.wants(lane.cell.depth, needed) {
                (chosen[count], count) = (index, count + 1);
            }
        }
        let Some((evaluator, is_rival)) = (count > 0).then(|| self.orders.next()).flatten() else {
            return;
        };
        evaluator.evaluate(count, |lane| &lanes[chosen[lane]].values);
        let mut gains = [0.0; MAX_LANES];
        for (place, &index) in chosen[..count].iter().enumerate() {
            let lane = &mut lanes[index];
            self.tests.models.load(evaluator, place, &task.tape, self.subject.certified);
            self.tests.run(lane, points, round);
            gains[place] = if lane.is_open(round) { 1.0 - lane.volume_kept() } else { 1.0 };
        }
        for (&index, gain) in chosen[..count].iter().zip(gains) {
            self.gauge.record(lanes[index].cell.depth, gain as f32);
            self.orders.record(is_rival, gain, other_cost);
        }
    }
}

/// The point of a box at the scaled coordinates `t`.
fn unscaled(sides: &[Iv], t: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    sides.iter().zip(t).map(|(&side, t)| {
        let (centre, radius) = frame(side);
        (centre + radius * t).clamp(side.lo(), side.hi())
    })
}

impl Tests<'_> {
    fn run(&mut self, lane: &mut Lane, points: &mut Points<'_>, round: &mut Round<'_>) {
        let (task, bounder) = (&self.subject.task, self.subject.bounder);
        // The checker would not get the same models by re-expansion, and `auto` does better by
        // evaluating afresh.
        let reexpands =
            bounder != Bounder::Auto && task.limits.is_empty() && !self.subject.certified;
        for _ in 0..MAX_PASSES {
            let (mut test, mut lower) = self.bound(round.cutoff());
            if bounder != Bounder::Auto {
                lower = lower.map(|lower| {
                    clamp_to_codomain(&task.tape, lower, task.objective(&lane.values))
                });
            }
            if bounder != Bounder::Taylor && lower.is_some_and(|lower| lower <= round.cutoff()) {
                let sides = &lane.cell.sides;
                match self.choices.convex {
                    true => {
                        points.try_near(unscaled(sides, self.qfb.locator.x.iter().copied()), round)
                    }
                    false => points
                        .try_near(unscaled(sides, corner(&self.relaxation.form.linear)), round),
                }
                if self.subject.certified {
                    leave_room(&mut self.t);
                }
                if !narrow_to(&mut lane.trial, &self.t) || !task.round_integers(&mut lane.trial) {
                    (test, lower) = (test.max(Test::Ldb), None);
                }
            }
            let again = reexpands
                && lower.is_some()
                && least_share(&lane.cell.sides, &lane.trial) < WORTHWHILE;
            if again {
                self.models.reexpand(&lane.cell.sides, &lane.trial);
            }
            lane.accept(test, lower, round, |line| self.write(line));
            if !again || !lane.is_open(round) {
                break;
            }
        }
    }

    fn write<'l, 'w>(&self, line: &'l mut Line<'w>) -> &'l mut Line<'w> {
        let Choices { with_objective, multipliers, pivots, penalties, middles, convex, faces } =
            &self.choices;
        line.word("model").word(self.models.order());
        if !multipliers.is_empty() {
            line.word(if *with_objective { "lagrangian" } else { "farkas" })
                .numbers(multipliers)
                .pairs(pivots);
        }
        if *convex {
            line.word("convex")
                .numbers(penalties)
                .numbers(middles)
                .numbers(&self.qfb.locator.x)
                .numbers(&self.qfb.correction);
        }
        if *faces { line.word("faces") } else { line }
    }

    /// Narrows `t` to what one test has kept. False if nothing is left.
    fn take_kept(&mut self) -> bool {
        self.t.iter_mut().zip(&self.kept).all(|(t, &kept)| {
            *t = t.meet(kept);
            !t.is_empty()
        })
    }

    /// The last test that ran, and the lower bound, or `None` if nothing of the box is left.
    fn bound(&mut self, cutoff: f64) -> (Test, Option<f64>) {
        let (task, bounder) = (&self.subject.task, self.subject.bounder);
        let n = task.tape.variables;
        (self.choices.convex, self.choices.faces) = (false, false);
        self.choices.multipliers.clear();
        self.t.clear();
        self.t.resize(n, Iv::symmetric(1.0));
        let has_rows = (1..=MOST_ROW_ENTRIES).contains(&(n * task.limits.len()));
        match has_rows {
            true => self.relaxation.load(task, &mut self.models),
            false => self.relaxation.load_objective(&mut self.models),
        }
        let mut lower = self.relaxation.form.ldb(cutoff, &mut self.kept);
        if lower > cutoff || bounder == Bounder::Taylor {
            let possible =
                self.relaxation.rows.iter().all(|row| {
                    !row.range.meet(Iv::symmetric(row.size() * (1.0 + 1e-9))).is_empty()
                });
            return (Test::Taylor, possible.then_some(lower));
        }
        if !self.take_kept() {
            return (Test::Ldb, None);
        }
        if has_rows {
            match self.relax(cutoff) {
                Some(relaxed) if relaxed <= cutoff => lower = lower.max(relaxed),
                _ => return (Test::Relaxation, None),
            }
        }
        let form = &self.relaxation.form;
        if bounder == Bounder::Ldb
            || n > MAX_QUADRATIC_VARIABLES
            || form.second.is_empty()
            || form.constant.lo().is_infinite()
        {
            return (if has_rows { Test::Relaxation } else { Test::Ldb }, Some(lower));
        }
        if bounder == Bounder::Qdb {
            self.choices.faces = true;
            return (Test::Qdb, Some(lower.max(qdb::bound(form, cutoff))));
        }

        self.choose_penalties();
        self.relaxation.penalize(&self.choices.penalties, &self.choices.middles);
        if self.subject.certified {
            let form = &mut self.relaxation.form;
            form.constant = form.constant + Iv::symmetric(0.01 * MARGIN * form.size());
        }
        self.choices.convex = true;
        lower = lower.max(self.qfb.bound(&self.relaxation.form, cutoff, &mut self.kept));
        (Test::Qfb, self.take_kept().then_some(lower))
    }

    /// Narrows by the constraints, and leaves the Lagrangian in the form. Returns its bound.
    fn relax(&mut self, cutoff: f64) -> Option<f64> {
        let (task, relaxation, choices) =
            (&self.subject.task, &mut self.relaxation, &mut self.choices);
        choices.pivots.clear();
        if !relaxation.confine_by_rows(&mut self.t) {
            return None;
        }
        if multipliers::solve(&relaxation.form.linear, &relaxation.rows, &mut choices.multipliers) {
            choices.with_objective = false;
            relaxation.lagrangian(task, &mut self.models, false, &choices.multipliers);
            if relaxation.form.ldb(0.0, &mut self.kept) > 0.0 {
                return None;
            }
        }
        choices.with_objective = true;
        relaxation.lagrangian(task, &mut self.models, true, &choices.multipliers);
        let lower = relaxation.form.ldb(cutoff, &mut self.kept);
        if lower > cutoff || !self.take_kept() {
            return None;
        }
        self.relaxation.tighten(task, &self.choices.multipliers, sub_up(cutoff, lower));
        self.relaxation.eliminate(&mut self.choices.pivots, true, &mut self.t).then_some(lower)
    }

    /// A penalty must outweigh the Lagrangian's curvature, and costs its row's doubt squared. Taking
    /// it in inverse proportion to that doubt leaves both errors of third order.
    fn choose_penalties(&mut self) {
        let curvature: f64 = self.relaxation.form.second.iter().map(|term| term.2.mag()).sum();
        self.choices.middles.clear();
        self.choices.middles.extend(self.relaxation.rows.iter().map(|row| row.range.mid()));
        self.choices.penalties.clear();
        self.choices.penalties.extend(self.relaxation.rows.iter().map(|row| {
            let (size, doubt) = (row.size(), 0.5 * row.range.width() / row.size());
            let penalty = PENALTY * curvature / doubt.max(1e-4) / (size * size);
            if doubt < 0.5 && penalty.is_finite() { penalty } else { 0.0 }
        }));
    }
}
