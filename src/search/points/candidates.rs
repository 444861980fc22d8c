//! The point search: candidates in floating point, and the proofs that turn them into cutoffs.

use super::descent::Descent;
use super::dive::dive;
use crate::numeric::{Enclosure, Iv, Precise, Real, Regularity, Rigorous};
use crate::problem::Tape;
use crate::proof::minimum::PRECISIONS;
use crate::proof::{Cell, Witness, existence, split_point};
use crate::search::cascade::Backoff;
use crate::search::driver::Round;
use crate::search::subject::Subject;
use crate::taylor::bounders::Bounder;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Rounding is measured at one midpoint in this many.
const NOISE_EVERY: u32 = 8;
/// Short searches do without dives.
const DIVES_FROM: u32 = 100;

pub struct Points<'a> {
    subject: &'a Subject<'a>,
    descent: Descent,
    x: Vec<f64>,
    sides: Vec<Iv>,
    values: Vec<Iv>,
    precise: [Option<Tape<Precise>>; 2],
    /// The best point that this thread has found.
    best: Vec<f64>,
    /// The end of its best descent: the value, the point and the multipliers.
    stationary: Option<(f64, Vec<f64>, Vec<f64>)>,
    dives: Backoff,
    dived: u32,
    descents: Backoff,
    descended: u32,
    projections: Backoff,
    precise_tries: Backoff,
    visits: u32,
    is_noisy: bool,
    /// Whether the latest projection reached the constraints.
    is_projected: bool,
}

/// The number of fewest digits in the middle part of a side: where minimizers like to be.
fn roundest(side: Iv) -> f64 {
    if side.contains(0.0) {
        return 0.0;
    }
    let unit = 10f64.powf(side.width().log10().floor());
    Some((side.mid() / unit).round() * unit).filter(|&x| side.contains(x)).unwrap_or(side.mid())
}

/// A point of the box with no pattern. From a midpoint, a symmetric problem's descent stays symmetric.
fn scattered(sides: &[Iv], seed: u32) -> impl Iterator<Item = f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed.into());
    sides.iter().map(move |&side| split_point(side, random.random()))
}

impl<'a> Points<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let ends = subject.task.limits.iter().map(|limit| (limit.inner.lo(), limit.inner.hi()));
        let size = subject.task.tape.variables.max(4) as f64;
        Self {
            subject,
            descent: Descent::new(subject.form.tape(subject.part, 53), ends.collect()),
            x: Vec::new(),
            sides: Vec::new(),
            values: Vec::new(),
            precise: [None, None],
            best: Vec::new(),
            stationary: None,
            dives: Backoff::new(2.0, 2000.0 * size),
            dived: 0,
            descents: Backoff::new(1.6, 300.0 * size),
            descended: 0,
            projections: Backoff::new(1.2, 24.0),
            precise_tries: Backoff::new(1.02, 16.0),
            visits: 0,
            is_noisy: false,
            is_projected: true,
        }
    }

    /// Whether the box is small and holds this thread's best point.
    pub fn is_close_around_best(&self, sides: &[Iv]) -> bool {
        let close = |((side, &x), unit): ((&Iv, &f64), &f64)| {
            side.contains(x) && side.width() < 0.05 * unit
        };
        !self.best.is_empty() && sides.iter().zip(&self.best).zip(&self.subject.units).all(close)
    }

    /// A point near a local minimizer, and the multipliers there.
    pub fn stationary(&self) -> Option<(&[f64], &[f64])> {
        self.stationary.as_ref().map(|(_, point, multipliers)| (&point[..], &multipliers[..]))
    }

    /// Makes a point the candidate, within the exact bounds and whole where it must be.
    fn set(&mut self, point: impl Iterator<Item = f64>) {
        let task = &self.subject.task;
        self.x.clear();
        self.descent.bounds.clear();
        for ((x, bounds), &integer) in point.zip(&task.bounds).zip(&task.integer) {
            let (least, greatest) = bounds.inner;
            let (x, is_fixed) = match integer {
                true => (x.round().max(least.ceil()).min(greatest.floor()), true),
                false => (x.max(least).min(greatest), least >= greatest),
            };
            self.x.push(x);
            self.descent.bounds.push(if is_fixed { (x, x) } else { (least, greatest) });
        }
    }

    fn set_scales(&mut self) {
        let scale =
            |(x, unit): (&f64, &f64)| unit.min(1.0 + x.abs()).max(1e-3 * x.abs()).max(1e-100);
        self.descent.scales.clear();
        self.descent.scales.extend(self.x.iter().zip(&self.subject.units).map(scale));
    }

    /// Tries the middle of a cell, and now and then a descent from there. Sets the cell's tie break.
    pub fn search(&mut self, cell: &mut Cell, round: &mut Round<'_>) {
        self.visits = self.visits.wrapping_add(1);
        self.set(cell.sides.iter().map(|side| side.mid()));
        let value = self.descent.objective(&self.x);
        let is_free = self.subject.task.limits.is_empty();
        cell.tie_break = if is_free && !value.is_nan() { value } else { cell.depth.into() };
        let before = round.threshold();
        if self.is_noisy || self.visits % NOISE_EVERY == 1 {
            self.measure_noise(round);
        }
        if (value < round.cutoff() || self.is_noisy) && self.descent.is_feasible() {
            self.prove(round);
        }
        let has_improved = round.cutoff() < before && self.visits.is_multiple_of(2);
        if self.descents.is_due() || has_improved {
            let before = round.threshold();
            self.descend(&cell.sides, round);
            self.descended = self.descended.wrapping_add(1);
            if !has_improved && self.descended.is_multiple_of(2) && round.refinement().is_none() {
                self.set(scattered(&cell.sides, self.descended));
                self.descend(&cell.sides, round);
            }
            self.set(cell.sides.iter().map(|&side| roundest(side)));
            self.try_candidate(round);
            self.descents.record(round.cutoff() < before);
        }
        let is_slow = self.visits > DIVES_FROM && self.subject.bounder == Bounder::Auto;
        if is_slow && cell.lower.is_finite() && round.refinement().is_none() && self.dives.is_due()
        {
            let before = round.threshold();
            self.dived += 1;
            let share = [1e-6, 1e-3, 0.1][self.dived as usize % 3];
            // The best cell's bound is the whole domain's, and may be reached outside the cell.
            let start =
                if self.dived % 2 == 1 { self.subject.task.domain() } else { cell.sides.clone() };
            let hope = cell.lower + share * (round.cutoff() - cell.lower);
            if let Some(sides) = dive(self.subject, start, hope, self.dived) {
                self.set(sides.iter().map(|side| side.mid()));
                self.descend(&sides, round);
            }
            self.dives.record(round.cutoff() < before);
        }
    }

    fn descend(&mut self, sides: &[Iv], round: &mut Round<'_>) {
        self.set_scales();
        let reach =
            sides.iter().zip(&self.descent.scales).map(|(side, scale)| side.width() / scale);
        let radius = reach.fold(1e-6, f64::max).min(1.0) / 2.0;
        let is_free = self.subject.task.limits.is_empty();
        if !is_free {
            self.project_and_prove(round);
            self.set_scales();
        }
        let tolerance =
            Some(round.tolerance()).filter(|_| round.cutoff().is_finite()).unwrap_or(0.0);
        self.descent.descend(&mut self.x, radius, tolerance);
        if is_free {
            self.try_candidate(round)
        } else {
            self.project_and_prove(round)
        }
        self.keep_if_stationary();
    }

    /// Keeps the end of the latest descent, if it is feasible and the lowest so far.
    fn keep_if_stationary(&mut self) {
        let value = self.descent.objective(&self.x);
        let is_best = value < self.stationary.as_ref().map_or(f64::INFINITY, |best| best.0);
        if is_best && self.is_projected {
            self.stationary = Some((value, self.x.clone(), self.descent.multipliers()));
        }
    }

    /// Tries a point as it is.
    pub fn try_point(&mut self, point: impl Iterator<Item = f64>, round: &mut Round<'_>) {
        self.set(point);
        self.try_candidate(round);
    }

    /// Tries a point that a bounder proposes, or now and then a feasible one near it.
    pub fn try_near(&mut self, point: impl Iterator<Item = f64>, round: &mut Round<'_>) {
        self.try_point(point, round);
        if !self.subject.task.limits.is_empty() && self.projections.is_due() {
            let before = round.threshold();
            self.set_scales();
            self.project_and_prove(round);
            self.projections.record(round.cutoff() < before);
            if round.cutoff() < before {
                self.descent.descend(&mut self.x, 0.01, round.tolerance());
                self.project_and_prove(round);
                self.keep_if_stationary();
            }
        }
    }

    fn try_candidate(&mut self, round: &mut Round<'_>) {
        if self.descent.objective(&self.x) < round.cutoff() && self.descent.is_feasible() {
            self.prove(round);
        }
    }

    fn project_and_prove(&mut self, round: &mut Round<'_>) {
        for margin in [2.0, 64.0, 1e4] {
            self.is_projected = self.descent.project(&mut self.x, margin);
            let is_promising =
                self.is_projected && self.descent.objective(&self.x) < round.cutoff();
            if !is_promising || self.prove(round) {
                break;
            }
        }
    }

    /// The candidate as a box. Bounds with no double between them are kept whole.
    fn load_sides(&mut self) {
        let side = |(&x, bounds): (&f64, &crate::problem::Span)| {
            if bounds.inner.0 > bounds.inner.1 { bounds.outer } else { Iv::point(x) }
        };
        self.sides.clear();
        self.sides.extend(self.x.iter().zip(&self.subject.task.bounds).map(side));
    }

    /// If rounding at the candidate alone is wider than the tolerance, no box there can settle.
    fn measure_noise(&mut self, round: &mut Round<'_>) {
        self.load_sides();
        let task = &self.subject.task;
        let is_defined = task.tape.enclose(&self.sides, &mut self.values).is_some();
        self.is_noisy = is_defined && {
            let value = task.objective(&self.values);
            let tolerance = if round.cutoff().is_finite() { round.tolerance() } else { f64::MAX };
            value.width() > tolerance && value.lo() < round.threshold()
        };
        if self.is_noisy {
            round.count_futile();
        }
    }

    /// A box next to the candidate that holds a solution of the equalities, and its unknowns.
    /// `values` must be on the candidate. `None` if there is nothing to solve, or no proof.
    fn solve_equalities(&mut self) -> Option<(Vec<Iv>, Vec<usize>)> {
        let task = &self.subject.task;
        let mut equations = Some(task.unsolved(&self.values)).filter(|open| !open.is_empty())?;
        let inside = |(x, &(lo, hi)): (&f64, &(f64, f64))| (x - lo).min(hi - x) > 1e-13 * x.abs();
        let movable: Vec<bool> = self.x.iter().zip(&self.descent.bounds).map(inside).collect();
        // An equality that holds exactly stays so if its variables keep still.
        let mut spare = movable.clone();
        for ((slot, limit), involved) in task.constraints().zip(&task.involved) {
            if limit.is_equality() && self.values[slot].is_zero() {
                involved.iter().for_each(|&i| spare[i] = false);
            }
        }
        let solve = |equations: &[_], movable: &[bool]| {
            existence::enclose_solution(&task.tape, equations, &self.sides, movable)
        };
        if let solution @ Some(_) = (spare != movable).then(|| solve(&equations, &spare)).flatten()
        {
            return solution;
        }
        // Otherwise it joins the system once one of them moves.
        loop {
            let solution = solve(&equations, &movable)?;
            task.tape.enclose(&solution.0, &mut self.values)?;
            let disturbed = task.unsolved(&self.values);
            if disturbed.len() <= equations.len() {
                return Some(solution);
            }
            equations = disturbed;
        }
    }

    /// Proves the candidate feasible, or a point next to it, and offers its value as the cutoff.
    fn prove(&mut self, round: &mut Round<'_>) -> bool {
        self.load_sides();
        let (task, mut unknowns) = (&self.subject.task, Vec::new());
        let Some(known) = self
            .sides
            .iter()
            .all(|side| side.is_bounded())
            .then(|| task.tape.enclose(&self.sides, &mut self.values))
            .flatten()
        else {
            return false;
        };
        let value = task.objective(&self.values);
        if let Some(solution) = self.solve_equalities() {
            (self.sides, unknowns) = solution;
        }
        let mut upper = task.upper_bound(&self.sides, &unknowns, &mut self.values);
        let is_blurred = known == Regularity::Unknown || value.width() > 0.25 * round.tolerance();
        if is_blurred
            && unknowns.is_empty()
            && value.lo() < round.threshold()
            && self.precise_tries.is_due()
        {
            for (bits, tape) in PRECISIONS.into_iter().zip(&mut self.precise) {
                let tape =
                    tape.get_or_insert_with(|| self.subject.form.tape(self.subject.part, bits));
                upper = upper
                    .into_iter()
                    .chain(task.precise_upper_bound(tape, &self.sides, bits))
                    .reduce(f64::min);
                if value.width() < 1e40 {
                    break;
                }
            }
            self.precise_tries.record(upper.is_some_and(|upper| upper < round.threshold()));
        }
        if let Some(upper) = upper.filter(|&upper| upper < round.cutoff()) {
            self.best.clone_from(&self.x);
            let unknowns = unknowns.iter().map(|&unknown| unknown as u32).collect();
            round.offer(Witness { upper, sides: self.sides.clone(), unknowns });
        }
        upper.is_some()
    }
}
