//! Which points to try, and when.

use super::descent::Descent;
use super::dive::dive;
use super::probe::Probe;
use super::projection::project;
use super::prover::{Noise, Prover};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::{Cell, split_point};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::search::subject::Subject;
use crate::taylor::bounders::Bounder;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Rounding is measured at one midpoint in this many.
const NOISE_EVERY: u32 = 8;
/// After a noisy point, so many boxes are each tested for noise.
const NOISE_MEMORY: u32 = 256;
/// A point is near enough to the constraints for an exact one to be sought, if it misses them by less.
const NEARLY_FEASIBLE: f64 = 1e-6;
/// Short searches do without dives.
const DIVES_FROM: u32 = 100;
/// Dives take turns to hope for a value this share of the gap above the lower bound.
const HOPES: [f64; 3] = [1e-6, 1e-3, 0.1];
/// A box is small enough to isolate a minimizer once its sides are this share of the domain's.
const CLOSE: f64 = 0.05;
/// The roundings by which a projection stays inside the constraints. The least that can be proved
/// gives the best cutoff.
const MARGINS: [f64; 3] = [2.0, 64.0, 1e4];
/// The first step of a descent from a bounder's point, which is near a minimizer already.
const NEAR_RADIUS: f64 = 0.01;

/// Under constraints, with this many variables a Newton step costs as much as a box. So the steps are rationed.
const COSTLY_VARIABLES: usize = 10;
const FIRST_STEPS: f64 = 200.0;
const STEPS_PER_BOX: f64 = 0.2;
const STEPS_PER_BOX_WITHOUT_POINT: f64 = 3.0;
/// A descent is given up this share above the best one.
const HOPELESS: f64 = 1e-3;

/// The end of a descent.
pub struct Stationary {
    value: f64,
    pub point: Vec<f64>,
    pub multipliers: Vec<f64>,
}

pub struct Points<'a> {
    subject: &'a Subject<'a>,
    probe: Probe,
    descent: Descent,
    prover: Prover<'a>,
    /// The candidate.
    x: Vec<f64>,
    /// The lowest that is feasible.
    pub stationary: Option<Stationary>,
    dives: Backoff,
    dived: u32,
    descents: Backoff,
    descended: u32,
    projections: Backoff,
    /// For solutions of a relaxation that are far from feasible, and for those that are near.
    relaxed: [Backoff; 2],
    allowed_steps: f64,
    visits: u32,
    noise: Noise,
    /// The visits since a point was last cured by more precision.
    since_cured: u32,
    snaps: Backoff,
    /// Whether the latest projection reached the constraints.
    is_projected: bool,
}

/// The number of fewest digits in the middle part of a side: where minimizers like to be.
fn roundest(side: Iv) -> f64 {
    if side.contains(0.0) {
        return 0.0;
    }
    let unit = 10f64.powf(side.width().log10().floor());
    let round = (side.mid() / unit).round() * unit;
    if side.contains(round) { round } else { side.mid() }
}

/// A point of the box with no pattern. From a midpoint, a symmetric problem's descent stays symmetric.
fn scattered(sides: &[Iv], seed: u32) -> impl Iterator<Item = f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed.into());
    sides.iter().map(move |&side| split_point(side, random.random()))
}

impl<'a> Points<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let limits = subject.task.limits.iter().map(|limit| (limit.inner.lo(), limit.inner.hi()));
        let size = subject.task.tape.variables.max(4) as f64;
        Self {
            subject,
            probe: Probe::new(subject.form.tape(subject.part, 53), limits.collect()),
            descent: Descent::default(),
            prover: Prover::new(subject),
            x: Vec::new(),
            stationary: None,
            // The longest waits keep each kind of try to a few percent of a long search.
            dives: Backoff::new(2.0, 2000.0 * size),
            dived: 0,
            descents: Backoff::new(1.6, 300.0 * size),
            descended: 0,
            projections: Backoff::new(1.2, 24.0),
            relaxed: [Backoff::new(1.5, 1000.0), Backoff::new(1.3, 200.0)],
            allowed_steps: 0.0,
            visits: 0,
            noise: Noise::Harmless,
            since_cured: u32::MAX,
            snaps: Backoff::new(2.0, 500.0),
            is_projected: true,
        }
    }

    /// The best point that this thread has proved, or none.
    pub fn best(&self) -> &[f64] {
        &self.prover.best
    }

    /// Whether the box is small and holds this thread's best point.
    pub fn is_close_around_best(&self, sides: &[Iv]) -> bool {
        let best = &self.prover.best;
        let is_close = |i: usize| {
            sides[i].contains(best[i]) && sides[i].width() < CLOSE * self.subject.units[i]
        };
        !best.is_empty() && (0..sides.len()).all(is_close)
    }

    /// Tries the middle of a cell, and now and then a descent or a dive. Sets the cell's tie break.
    pub fn search(&mut self, cell: &mut Cell, round: &mut Round<'_>) {
        self.visits = self.visits.wrapping_add(1);
        if self.visits == 1 && cell.depth == 0 {
            self.try_start(&cell.sides, round);
        }
        let before = round.threshold();
        let value = self.try_middle(&cell.sides, round);
        let is_telling = !self.subject.is_constrained() && !value.is_nan();
        cell.tie_break = if is_telling { value } else { cell.depth.into() };

        let has_improved = round.cutoff() < before && self.visits.is_multiple_of(2);
        self.allowed_steps += self.steps_per_box(round);
        if (self.descents.is_due() && self.can_afford()) || has_improved {
            self.try_descents(&cell.sides, !has_improved, round);
        }
        let is_slow = self.visits > DIVES_FROM && self.subject.bounder == Bounder::Auto;
        if is_slow
            && cell.lower.is_finite()
            && round.refinement().is_none()
            && self.dives.is_due()
            && self.can_afford()
        {
            self.try_dive(cell, round);
        }
    }

    /// The precision in which models would do better on this box than in doubles, if there is one.
    pub fn precision_needed(&mut self, sides: &[Iv], round: &Round<'_>) -> Option<usize> {
        if self.since_cured > NOISE_MEMORY {
            return None;
        }
        self.set(sides.iter().map(|side| side.mid()));
        self.measure_noise(round);
        if let Noise::CuredBy(precision) = self.noise { Some(precision) } else { None }
    }

    fn measure_noise(&mut self, round: &Round<'_>) {
        self.noise = self.prover.noise(&self.x, round);
        if let Noise::CuredBy(_) = self.noise {
            self.since_cured = 0;
        }
    }

    /// A point of the box that meets the constraints in floating point, if one is found from its middle.
    pub fn feasible_point_in(&mut self, sides: &[Iv]) -> Option<&[f64]> {
        self.set(sides.iter().map(|side| side.mid()));
        self.set_scales();
        for (bounds, side) in self.probe.bounds.iter_mut().zip(sides) {
            *bounds = (bounds.0.max(side.lo()), bounds.1.min(side.hi()));
        }
        project(&mut self.probe, &mut self.x, MARGINS[1]).then_some(&self.x[..])
    }

    /// Tries a point as it is.
    pub fn try_point(&mut self, point: impl Iterator<Item = f64>, round: &mut Round<'_>) {
        self.set(point);
        self.try_candidate(round);
    }

    /// Tries a point that a bounder proposes, or now and then a feasible one near it.
    pub fn try_near(&mut self, point: impl Iterator<Item = f64>, round: &mut Round<'_>) {
        self.try_point(point, round);
        if self.subject.is_constrained() && self.projections.is_due() && self.can_afford() {
            let before = round.threshold();
            self.set_scales();
            self.project_and_prove(round);
            self.projections.record(round.cutoff() < before);
            if round.cutoff() < before {
                self.descent.descend(&mut self.probe, &mut self.x, NEAR_RADIUS, round.tolerance());
                self.project_and_prove(round);
                self.keep_if_stationary();
            }
        }
    }

    /// Tries the solution of a relaxation, and descends from it now and then. That is due sooner if it `is_near`
    /// to being feasible.
    pub fn try_relaxed(&mut self, point: &[f64], is_near: bool, round: &mut Round<'_>) {
        let before = round.threshold();
        self.try_point(point.iter().copied(), round);
        let kind = usize::from(is_near);
        self.allowed_steps += self.steps_per_box(round);
        if self.relaxed[kind].is_due() && (is_near || self.can_afford()) {
            self.set_scales();
            self.project_and_prove(round);
            if round.cutoff() < before || ((!is_near || !self.is_projected) && self.can_afford()) {
                self.set_scales();
                self.descent.descend(&mut self.probe, &mut self.x, 0.1, round.tolerance());
                self.project_and_prove(round);
                self.keep_if_stationary();
            }
            self.relaxed[kind].record(round.cutoff() < before);
        }
    }

    fn steps_per_box(&self, round: &Round<'_>) -> f64 {
        if round.cutoff().is_finite() { STEPS_PER_BOX } else { STEPS_PER_BOX_WITHOUT_POINT }
    }

    fn can_afford(&self) -> bool {
        let is_cheap =
            !self.subject.is_constrained() || self.subject.units.len() < COSTLY_VARIABLES;
        is_cheap || (self.probe.steps as f64) < self.allowed_steps + FIRST_STEPS
    }

    /// As in AMPL, a variable with no guess starts as near to zero as it can.
    fn try_start(&mut self, sides: &[Iv], round: &mut Round<'_>) {
        let start = &self.subject.start;
        if start.iter().any(Option::is_some) {
            self.try_point(start.iter().map(|guess| guess.unwrap_or(0.0)), round);
            self.descend(sides, round);
        }
    }

    /// Returns the objective there, in floating point.
    fn try_middle(&mut self, sides: &[Iv], round: &mut Round<'_>) -> f64 {
        self.set(sides.iter().map(|side| side.mid()));
        let value = self.probe.objective(&self.x);
        self.since_cured = self.since_cured.saturating_add(1);
        if self.noise != Noise::Harmless || self.visits % NOISE_EVERY == 1 {
            self.measure_noise(round);
            if self.noise == Noise::Hopeless {
                round.count_futile();
            }
        }
        if (value < round.cutoff() || self.noise != Noise::Harmless) && self.probe.is_feasible() {
            self.prove(round);
        }
        value
    }

    /// Descends from the candidate, and if it `may_scatter`, every other time from anywhere in the box.
    fn try_descents(&mut self, sides: &[Iv], may_scatter: bool, round: &mut Round<'_>) {
        let before = round.threshold();
        self.descend(sides, round);
        self.descended = self.descended.wrapping_add(1);
        if may_scatter
            && self.can_afford()
            && self.descended.is_multiple_of(2)
            && round.refinement().is_none()
        {
            self.set(scattered(sides, self.descended));
            self.descend(sides, round);
        }
        self.try_point(sides.iter().map(|&side| roundest(side)), round);
        self.descents.record(round.cutoff() < before);
    }

    fn try_dive(&mut self, cell: &Cell, round: &mut Round<'_>) {
        let before = round.threshold();
        self.dived += 1;
        let share = HOPES[self.dived as usize % HOPES.len()];
        let hope = cell.lower + share * (round.cutoff() - cell.lower);
        // The best cell's bound is the whole domain's, and may be reached outside the cell.
        let start =
            if self.dived % 2 == 1 { self.subject.task.domain() } else { cell.sides.clone() };
        if let Some(sides) = dive(self.subject, start, hope, self.dived) {
            self.set(sides.iter().map(|side| side.mid()));
            self.descend(&sides, round);
        }
        self.dives.record(round.cutoff() < before);
    }

    /// Makes a point the candidate, within the exact bounds and whole where it must be.
    fn set(&mut self, point: impl Iterator<Item = f64>) {
        let task = &self.subject.task;
        self.x.clear();
        self.probe.bounds.clear();
        for ((x, bounds), &is_integer) in point.zip(&task.bounds).zip(&task.integer) {
            let (least, greatest) = bounds.inner;
            let x = if is_integer {
                x.round().max(least.ceil()).min(greatest.floor())
            } else {
                x.max(least).min(greatest)
            };
            let is_fixed = is_integer || least >= greatest;
            self.x.push(x);
            self.probe.bounds.push(if is_fixed { (x, x) } else { (least, greatest) });
        }
    }

    /// A variable's scale is its typical width, unless that is far from its own size.
    fn set_scales(&mut self) {
        self.probe.scales.clear();
        for (x, unit) in self.x.iter().zip(&self.subject.units) {
            let least = (1e-3 * x.abs()).max(1e-100);
            self.probe.scales.push(unit.min(1.0 + x.abs()).max(least));
        }
    }

    /// Descends from the candidate, with a first step that stays about within the box.
    fn descend(&mut self, sides: &[Iv], round: &mut Round<'_>) {
        self.set_scales();
        let widths = sides.iter().zip(&self.probe.scales).map(|(side, scale)| side.width() / scale);
        let radius = widths.fold(1e-6, f64::max).min(1.0) / 2.0;
        if self.subject.is_constrained() {
            self.project_and_prove(round);
            self.set_scales();
        }
        let tolerance = if round.cutoff().is_finite() { round.tolerance() } else { 0.0 };
        self.descent.descend(&mut self.probe, &mut self.x, radius, tolerance);
        if self.subject.is_constrained() {
            self.project_and_prove(round);
        } else {
            self.try_candidate(round);
        }
        self.keep_if_stationary();
    }

    /// Keeps the end of the latest descent, if it is feasible and the lowest so far.
    fn keep_if_stationary(&mut self) {
        let value = self.probe.objective(&self.x);
        let is_best = value < self.stationary.as_ref().map_or(f64::INFINITY, |best| best.value);
        if is_best && self.is_projected {
            let multipliers = self.descent.multipliers(&self.probe);
            self.descent.hopeless = Some(value + HOPELESS * value.abs());
            self.stationary = Some(Stationary { value, point: self.x.clone(), multipliers });
        }
    }

    fn try_candidate(&mut self, round: &mut Round<'_>) {
        let is_promising = self.probe.objective(&self.x) < round.cutoff() || self.is_cured();
        if is_promising && self.probe.is_feasible() {
            self.prove(round);
        }
    }

    fn project_and_prove(&mut self, round: &mut Round<'_>) {
        for margin in MARGINS {
            self.is_projected = project(&mut self.probe, &mut self.x, margin);
            let is_promising = self.probe.objective(&self.x) < round.cutoff();
            if !is_promising || (self.is_projected && self.prove(round)) {
                return;
            }
            if !self.is_projected {
                break;
            }
        }
        // The constraints may leave no room, as where a decimal is both a bound and a value.
        let before = round.threshold();
        let is_promising = self.probe.objective(&self.x) < before;
        let size = self.x.iter().fold(1.0, |size, x| x.abs().max(size));
        let is_near = |j: usize| self.probe.excess(j, 0.0).abs() < NEARLY_FEASIBLE * size;
        if is_promising && (0..self.probe.limits.len()).all(is_near) && self.snaps.is_due() {
            self.prover.prove_exactly(&self.x, round);
            self.snaps.record(round.cutoff() < before);
        }
    }

    fn is_cured(&self) -> bool {
        matches!(self.noise, Noise::CuredBy(_))
    }

    fn prove(&mut self, round: &mut Round<'_>) -> bool {
        self.prover.prove(&self.x, &self.probe.bounds, self.is_cured(), round)
    }
}
