//! Turns a candidate in floating point into a proved upper bound.

use super::snap::{linear_rows, snap};
use crate::numeric::{Enclosure, Iv, Precise, Real, Regularity, Rigorous};
use crate::problem::{Linear, Slot};
use crate::proof::algebra::Spot;
use crate::proof::minimum::{PRECISIONS, Task};
use crate::proof::{Witness, existence};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::search::subject::Subject;
use crate::taylor::bounders::Bounder;

/// A variable that is nearer to a bound than this share of its size has no room to be solved for.
const LEAST_ROOM: f64 = 1e-13;
/// Multi-precision is tried once rounding takes this share of the tolerance.
const BLURRED: f64 = 0.25;
/// The first of the precisions has the digits to resolve a value of less than this width in doubles.
const FIRST_PRECISION_RESOLVES: f64 = 1e40;

/// The rounding in a Taylor model can be this many times that at a point.
const MODEL_NOISE: f64 = 1000.0;
/// A precision cures the noise if it leaves less than this share of the tolerance.
const CURED: f64 = 1.0 / 32.0;
/// How far an exact point may be from the candidate, beside its size. A descent misses a degenerate
/// solution by about the first.
const WINDOWS: [f64; 3] = [1e-4, 1e-8, 1e-12];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Noise {
    Harmless,
    /// By this place in [`PRECISIONS`].
    CuredBy(usize),
    Hopeless,
}

/// The places in [`PRECISIONS`] that are worth a try where doubles give a value of this width.
fn precisions_for(width: f64) -> std::ops::Range<usize> {
    0..if width < FIRST_PRECISION_RESOLVES { 1 } else { PRECISIONS.len() }
}

/// The point itself, or one next to it that also solves the equalities that it does not.
fn exact_witness(task: &Task<Iv>, spots: Vec<Spot>) -> Option<Witness> {
    let mut sides: Vec<Iv> = spots.iter().map(Spot::enclosure).collect();
    let (mut upper, open) = task.judge_spots(&sides, &[], &spots)?;
    let mut unknowns = Vec::new();
    if !open.is_empty() {
        let mut values = Vec::new();
        task.tape.enclose(&sides, &mut values)?;
        let is_inside = |i: usize| {
            task.bounds[i].inner.0 < sides[i].lo() && sides[i].hi() < task.bounds[i].inner.1
        };
        let mut movable: Vec<bool> =
            (0..sides.len()).map(|i| !task.integer[i] && is_inside(i)).collect();
        for ((slot, limit), involved) in task.constraints().zip(&task.involved) {
            let has_room = !limit.is_equality() && values[slot].hi() < limit.inner.hi();
            if !has_room && !open.contains(&(slot as Slot)) {
                involved.iter().for_each(|&i| movable[i] = false);
            }
        }
        (sides, unknowns) = existence::enclose_solution(&task.tape, &open, &sides, &movable)?;
        upper = task.exact_upper_bound(&sides, &unknowns, &spots)?;
    }
    // The reference arithmetic may add the same terms with another rounding.
    let upper = if upper == 0.0 { upper } else { upper.next_up().next_up() };
    let unknowns = unknowns.into_iter().map(|unknown| unknown as u32).collect();
    Some(Witness { upper, sides, unknowns, spots })
}

pub struct Prover<'a> {
    subject: &'a Subject<'a>,
    sides: Vec<Iv>,
    values: Vec<Iv>,
    precise_tries: Backoff,
    /// The linear constraints, once an exact point has needed them.
    rows: Option<Vec<Option<Linear>>>,
    /// The best point that this thread has proved.
    pub best: Vec<f64>,
}

impl<'a> Prover<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        Self {
            subject,
            sides: Vec::new(),
            values: Vec::new(),
            rows: None,
            // Where doubles fail it is the only way to a cutoff, so it backs off very slowly.
            precise_tries: Backoff::new(1.02, 16.0),
            best: Vec::new(),
        }
    }

    /// Encloses the slots at `x`, and returns the objective. Bounds with no double between them are
    /// kept whole.
    fn enclose(&mut self, x: &[f64]) -> Option<(Iv, Regularity)> {
        let task = &self.subject.task;
        self.sides.clear();
        for (&x, bounds) in x.iter().zip(&task.bounds) {
            let has_no_double = bounds.inner.0 > bounds.inner.1;
            self.sides.push(if has_no_double { bounds.outer } else { Iv::point(x) });
        }
        let known = task.tape.enclose(&self.sides, &mut self.values)?;
        Some((task.objective(&self.values), known))
    }

    /// What rounding at `x` alone does to the chance of settling a box there.
    pub fn noise(&mut self, x: &[f64], round: &Round<'_>) -> Noise {
        let tolerance = if round.cutoff().is_finite() { round.tolerance() } else { f64::MAX };
        let Some((value, _)) = self.enclose(x) else { return Noise::Harmless };
        if !(value.width() > BLURRED * tolerance
            && value.lo() - MODEL_NOISE * value.width() < round.threshold())
        {
            return Noise::Harmless;
        }
        let is_cure = |&precision: &usize| {
            let tape = self.subject.task.precise_tape(precision);
            let point: Vec<Precise> = self
                .sides
                .iter()
                .map(|&side| Precise::from_interval(side, PRECISIONS[precision]))
                .collect();
            let mut values = Vec::new();
            tape.evaluate(&point, &mut values);
            values[tape.roots[0] as usize].to_interval().width() < CURED * tolerance
        };
        // The result is a double in the end, so its own spacing cannot be cured.
        let is_curable =
            self.subject.bounder == Bounder::Auto && f64::EPSILON * value.mig() < CURED * tolerance;
        // After an overflow, the highest precision is seldom worth its cost on every box.
        match precisions_for(value.width())
            .filter(|&precision| is_curable && (precision == 0 || value.is_bounded()))
            .find(is_cure)
        {
            Some(precision) => Noise::CuredBy(precision),
            None if value.width() > tolerance && value.lo() < round.threshold() => Noise::Hopeless,
            None => Noise::Harmless,
        }
    }

    /// Proves an exact point near `x` feasible, and offers its value as the cutoff.
    pub fn prove_exactly(&mut self, x: &[f64], round: &mut Round<'_>) {
        let task = &self.subject.task;
        let rows = self.rows.get_or_insert_with(|| linear_rows(task));
        for window in WINDOWS {
            let witness = snap(task, rows, x, window).and_then(|spots| exact_witness(task, spots));
            if let Some(witness) = witness.filter(|witness| witness.upper < round.cutoff()) {
                self.best = witness.sides.iter().map(|side| side.mid()).collect();
                round.offer(witness);
            }
        }
    }

    /// Proves `x` feasible, or a point next to it, and offers its value as the cutoff. Only the
    /// variables with room within their `bounds` may move.
    pub fn prove(
        &mut self,
        x: &[f64],
        bounds: &[(f64, f64)],
        is_noisy: bool,
        round: &mut Round<'_>,
    ) -> bool {
        let Some((value, known)) = self.enclose(x) else { return false };
        if !self.sides.iter().all(|side| side.is_bounded()) {
            return false;
        }
        let has_room =
            |(x, &(lo, hi)): (&f64, &(f64, f64))| (x - lo).min(hi - x) > LEAST_ROOM * x.abs();
        let mut unknowns = Vec::new();
        if let Some(solution) = self.solve_equalities(x.iter().zip(bounds).map(has_room)) {
            (self.sides, unknowns) = solution;
        }
        let mut upper = self.subject.task.upper_bound(&self.sides, &unknowns, &mut self.values);

        let is_blurred =
            known == Regularity::Unknown || value.width() > BLURRED * round.tolerance();
        let could_gain = unknowns.is_empty() && value.lo() < round.threshold();
        if is_blurred && could_gain && (is_noisy || self.precise_tries.is_due()) {
            upper = upper.into_iter().chain(self.precise_upper(value.width())).reduce(f64::min);
            self.precise_tries.record(upper.is_some_and(|upper| upper < round.threshold()));
        }
        if let Some(upper) = upper.filter(|&upper| upper < round.cutoff()) {
            x.clone_into(&mut self.best);
            let unknowns = unknowns.iter().map(|&unknown| unknown as u32).collect();
            round.offer(Witness { unknowns, ..Witness::at(self.sides.clone(), upper) });
        }
        upper.is_some()
    }

    /// An upper bound in multi-precision, at a point where doubles give a value of this width.
    fn precise_upper(&mut self, width: f64) -> Option<f64> {
        let upper = |precision| self.subject.task.precise_upper_bound(&self.sides, precision);
        precisions_for(width).filter_map(upper).reduce(f64::min)
    }

    /// A box next to the candidate that holds a solution of the equalities, and its unknowns.
    /// `None` if there is nothing to solve, or no proof.
    fn solve_equalities(
        &mut self,
        movable: impl Iterator<Item = bool>,
    ) -> Option<(Vec<Iv>, Vec<usize>)> {
        let task = &self.subject.task;
        let mut equations = task.unsolved(&self.values);
        if equations.is_empty() {
            return None;
        }
        let movable: Vec<bool> = movable.collect();
        let solve = |equations: &[Slot], movable: &[bool]| {
            existence::enclose_solution(&task.tape, equations, &self.sides, movable)
        };

        // An equality that holds exactly stays so if its variables keep still.
        let mut spare = movable.clone();
        for ((slot, limit), involved) in task.constraints().zip(&task.involved) {
            if limit.is_equality() && self.values[slot].is_zero() {
                involved.iter().for_each(|&i| spare[i] = false);
            }
        }
        if spare != movable
            && let Some(solution) = solve(&equations, &spare)
        {
            return Some(solution);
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
}
