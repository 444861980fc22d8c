//! The tests that need no Taylor model.

use super::lane::Lane;
use super::models::{MARGIN, leave_room};
use super::payoff::{Backoff, Gauge};
use super::points::Points;
use super::split::Splitter;
use super::{Subject, least_share};
use crate::numeric::{Enclosure, Iv, Regularity, Rigorous};
use crate::problem::centered::Centered;
use crate::proof::minimum::{Newton, Propagator, Relaxation};
use crate::proof::range::clamp_to_codomain;
use crate::search::Test;
use crate::search::worker::Round;
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::narrow_to;
use crate::taylor::bounders::{Bounder, MAX_QUADRATIC_VARIABLES};

const MOST_PASSES: usize = 12;
/// Propagation is repeated while a side keeps less than this share of its width.
const REPEAT_BELOW: f64 = 0.8;
/// A smaller gain than this is not worth enclosing the slots again.
const IGNORE_ABOVE: f64 = 0.97;
/// Interval Newton takes a dense Hessian.
const MOST_NEWTON_VARIABLES: usize = 60;

pub struct IntervalTests<'a> {
    subject: &'a Subject<'a>,
    slots: Vec<Iv>,
    narrowed: Vec<Iv>,
    free: Vec<bool>,
    propagator: Propagator<Iv>,
    centered: Centered<Iv>,
    newton: Newton<Iv>,
    rows: Relaxation<Iv>,
    newton_gauge: Gauge,
    isolation: Backoff,
    tangent_tries: Backoff,
}

impl<'a> IntervalTests<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        Self {
            subject,
            slots: Vec::new(),
            narrowed: Vec::new(),
            free: Vec::new(),
            propagator: Propagator::hasty(),
            centered: Centered::default(),
            newton: Newton::default(),
            rows: Relaxation::default(),
            newton_gauge: Gauge::default(),
            isolation: Backoff::new(1.5, 64.0),
            tangent_tries: Backoff::new(1.3, 200.0),
        }
    }

    /// The tests before the models. Unless the box is rejected, `lane.values` are then on its sides.
    pub fn run(
        &mut self,
        lane: &mut Lane,
        points: &mut Points<'_>,
        splitter: &mut Splitter,
        round: &mut Round<'_>,
    ) {
        if self.subject.bounder != Bounder::Auto {
            self.run_named(lane, points, round);
            if lane.is_open(round) {
                let task = &self.subject.task;
                self.centered.take_box(&task.tape, &lane.values, lane.known);
                if !task.limits.is_empty() {
                    self.centered.value_at_centre(&task.tape);
                }
                splitter.score(task, lane, &mut self.centered, round.cutoff());
            }
            return;
        }
        if lane.cell.depth == 0 {
            // A first cutoff gives propagation something to work with.
            points.search(&mut lane.cell, round);
        }
        self.propagate(lane, round);
        if lane.rejected_by.is_none() {
            self.use_slopes(lane, splitter, round);
        }
        if lane.rejected_by.is_none() {
            points.search(&mut lane.cell, round);
        }
    }

    /// Encloses the slots on `lane.trial`, and returns the objective's lower bound.
    fn enclose(&mut self, lane: &mut Lane) -> Option<f64> {
        let task = &self.subject.task;
        lane.known = match self.subject.bounder {
            Bounder::Interval | Bounder::Centered => {
                task.tape.enclose(&lane.trial, &mut lane.values)?
            }
            _ => task.enclose(&lane.trial, &mut lane.values, &mut self.slots)?,
        };
        (!task.is_violated(&lane.values)).then(|| task.objective(&lane.values).lo())
    }

    fn run_named(&mut self, lane: &mut Lane, points: &mut Points<'_>, round: &mut Round<'_>) {
        let task = &self.subject.task;
        let plain = self.enclose(lane);
        if plain.is_some() {
            points.search(&mut lane.cell, round);
        }
        match (self.subject.bounder, plain) {
            (Bounder::Interval | Bounder::Ldb | Bounder::Qfb | Bounder::Qdb, _) | (_, None) => {
                lane.accept(Test::Interval, plain, round, |line| line.word("propagate").word(0));
            }
            (Bounder::Centered, _) => {
                let range = self.centered.range(&task.tape, &lane.values, lane.known);
                let lower = clamp_to_codomain(&task.tape, range.lo(), task.objective(&lane.values));
                lane.accept(Test::Centered, Some(lower), round, |line| line.word("centered"));
            }
            _ => {}
        }
    }

    fn propagate(&mut self, lane: &mut Lane, round: &mut Round<'_>) {
        let (task, cutoff) = (&self.subject.task, round.cutoff());
        let (mut passes, mut is_last) = (0, false);
        let lower = loop {
            let Some(lower) = self.enclose(lane).filter(|&lower| lower <= cutoff) else {
                break None;
            };
            if is_last {
                break Some(lower);
            }
            self.narrowed.clone_from(&lane.trial);
            if !self.propagator.narrow(task, &lane.values, lane.known, cutoff, &mut self.narrowed) {
                passes += 1;
                break None;
            }
            let share = least_share(&lane.trial, &self.narrowed);
            if share > IGNORE_ABOVE && (lane.cell.depth > 0 || self.narrowed == lane.trial) {
                break Some(lower);
            }
            std::mem::swap(&mut lane.trial, &mut self.narrowed);
            passes += 1;
            is_last = share > REPEAT_BELOW || passes == MOST_PASSES;
        };
        let test = if passes == 0 { Test::Interval } else { Test::Propagation };
        lane.accept(test, lower, round, |line| line.word("propagate").word(passes));
    }

    fn use_slopes(&mut self, lane: &mut Lane, splitter: &mut Splitter, round: &mut Round<'_>) {
        let task = &self.subject.task;
        self.centered.take_box(&task.tape, &lane.values, lane.known);
        task.mark_free(&lane.values, &mut self.free);
        if !task.narrow_by_monotony(&self.centered.slopes, &self.free, lane.known, &mut lane.trial)
        {
            return lane.accept(Test::Monotonicity, None, round, |line| line.word("slopes"));
        }
        let test = if lane.trial == lane.cell.sides { Test::Centered } else { Test::Monotonicity };
        let lower = task.narrow_by_mean_value(&mut self.centered, round.cutoff(), &mut lane.trial);
        let changed =
            lane.trial.iter_mut().zip(&lane.cell.sides).filter(|_| self.subject.certified);
        for (side, &before) in changed.filter(|(side, _)| side.width() > 0.0) {
            // The checker's sharper slopes can round the other way.
            *side = (*side + Iv::symmetric(1e-9 * before.width())).meet(before);
        }
        let is_empty =
            !task.round_integers(&mut lane.trial) || lane.trial.iter().any(|side| side.is_empty());
        if !is_empty && least_share(&lane.cell.sides, &lane.trial) > IGNORE_ABOVE {
            lane.trial.copy_from_slice(&lane.cell.sides);
        }
        let has_changed = lane.trial != lane.cell.sides;
        lane.accept(test, Some(lower), round, |line| line.word("slopes"));
        if lane.rejected_by.is_none() {
            splitter.score(task, lane, &mut self.centered, round.cutoff());
            if has_changed {
                let lower = self.enclose(lane);
                lane.accept(Test::Interval, lower, round, |line| line.word("propagate").word(0));
            }
        }
    }

    /// The tests after the models, for what those have left nearly as it was.
    pub fn finish(&mut self, lane: &mut Lane, points: &mut Points<'_>, round: &mut Round<'_>) {
        let task = &self.subject.task;
        if self.subject.bounder != Bounder::Auto || !lane.is_open(round) || lane.has_shrunk_much() {
            return;
        }
        if lane.known < Regularity::Smooth {
            return;
        }
        if task.can_isolate()
            && points.is_close_around_best(&lane.cell.sides)
            && self.isolation.is_due()
        {
            let only = task.only_minimizer(&lane.cell.sides);
            self.isolation.record(only.is_some());
            if let Some(only) = only {
                points.try_point(only.iter().map(|side| side.mid()), round);
                // The margin is for the checker, whose own proof gives a slightly different box.
                lane.trial
                    .iter_mut()
                    .zip(widened(&only))
                    .for_each(|(side, only)| *side = side.meet(only));
                return lane.accept(Test::Newton, Some(f64::NEG_INFINITY), round, |line| {
                    line.word("unique")
                });
            }
        }
        let (n, depth) = (task.tape.variables, lane.cell.depth);
        let needed = (0.04 * n as f32).min(0.4);
        if n <= MAX_QUADRATIC_VARIABLES && self.tangent_tries.is_due() && self.refresh(lane, round)
        {
            self.use_tangent(lane, points, round);
            self.tangent_tries.record(!lane.is_open(round) || lane.has_shrunk_much());
        }
        if !lane.is_open(round) || lane.has_shrunk_much() {
            return;
        }
        task.mark_free(&lane.values, &mut self.free);
        let applies = n <= MOST_NEWTON_VARIABLES && self.free.contains(&true);
        if applies && self.newton_gauge.wants(depth, needed) && self.refresh(lane, round) {
            self.use_newton(lane, round);
        }
    }

    /// Encloses the slots again if the box has shrunk. False if that rejects it.
    fn refresh(&mut self, lane: &mut Lane, round: &mut Round<'_>) -> bool {
        if lane.values[..lane.cell.sides.len()] != lane.cell.sides {
            let lower = self.enclose(lane);
            lane.accept(Test::Interval, lower, round, |line| line.word("propagate").word(0));
        }
        lane.rejected_by.is_none()
    }

    fn use_tangent(&mut self, lane: &mut Lane, points: &Points<'_>, round: &mut Round<'_>) {
        let (task, Some((best, multipliers))) = (&self.subject.task, points.stationary()) else {
            return;
        };
        let point: Vec<f64> = best
            .iter()
            .zip(&lane.cell.sides)
            .map(|(x, side)| x.clamp(side.lo(), side.hi()))
            .collect();
        let Some(mut form) = task.tangent_form(&lane.values, lane.known, &point, multipliers)
        else {
            return;
        };
        let (mut qfb, mut t) = (Qfb::default(), Vec::new());
        if self.subject.certified {
            form.constant = form.constant + Iv::symmetric(0.01 * MARGIN * form.size());
            // A sharper Hessian can have other midpoints, which no margin covers.
            lane.ask_checker();
        }
        let lower = qfb.bound(&form, round.cutoff(), &mut t);
        if self.subject.certified {
            leave_room(&mut t);
        }
        let possible = narrow_to(&mut lane.trial, &t) && task.round_integers(&mut lane.trial);
        lane.accept(Test::Qfb, possible.then_some(lower), round, |line| {
            line.word("tangent")
                .numbers(multipliers)
                .numbers(&point)
                .numbers(&qfb.locator.x)
                .numbers(&qfb.correction)
        });
    }

    fn use_newton(&mut self, lane: &mut Lane, round: &mut Round<'_>) {
        let task = &self.subject.task;
        let (mut t, mut pivots) = (vec![Iv::symmetric(1.0); task.tape.variables], Vec::new());
        let mut possible = self.newton.linearize(task, &lane.values, lane.known, &mut self.rows);
        for row in self.rows.rows.iter_mut().filter(|_| self.subject.certified) {
            row.range = row.range + Iv::symmetric(MARGIN * row.size());
        }
        possible = possible
            && self.rows.confine_by_rows(&mut t)
            && self.rows.eliminate(&mut pivots, true, &mut t);
        if possible && self.subject.certified {
            leave_room(&mut t);
        }
        possible =
            possible && narrow_to(&mut lane.trial, &t) && task.round_integers(&mut lane.trial);
        lane.accept(Test::Newton, possible.then_some(f64::NEG_INFINITY), round, |line| {
            line.word("newton").pairs(&pivots)
        });
        let gain = if lane.rejected_by.is_some() { 1.0 } else { 1.0 - lane.volume_kept() };
        self.newton_gauge.record(lane.cell.depth, gain as f32);
    }
}

/// A tiny box with room around it.
pub fn widened(sides: &[Iv]) -> Vec<Iv> {
    let most = sides.iter().map(|side| side.width()).fold(0.0, f64::max);
    let room = |side: &Iv| if side.width() == 0.0 { 0.0 } else { 4.0 * most + 4e-16 * side.mag() };
    sides.iter().map(|side| *side + Iv::symmetric(room(side))).collect()
}
