//! Turns a candidate in floating point into a proved upper bound.

use crate::numeric::{Enclosure, Iv, Precise, Real, Regularity, Rigorous};
use crate::problem::{Slot, Tape};
use crate::proof::minimum::PRECISIONS;
use crate::proof::{Witness, existence};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::search::subject::Subject;

/// A variable that is nearer to a bound than this share of its size has no room to be solved for.
const LEAST_ROOM: f64 = 1e-13;
/// Multi-precision is tried once rounding takes this share of the tolerance.
const BLURRED: f64 = 0.25;
/// The first of the precisions has the digits to resolve a value of less than this width in doubles.
const FIRST_PRECISION_RESOLVES: f64 = 1e40;

pub struct Prover<'a> {
    subject: &'a Subject<'a>,
    sides: Vec<Iv>,
    values: Vec<Iv>,
    precise: [Option<Tape<Precise>>; 2],
    precise_tries: Backoff,
    /// The best point that this thread has proved.
    pub best: Vec<f64>,
}

impl<'a> Prover<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        Self {
            subject,
            sides: Vec::new(),
            values: Vec::new(),
            precise: [None, None],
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

    /// Whether rounding at `x` alone is wider than the tolerance. Then no box there can settle.
    pub fn is_noisy(&mut self, x: &[f64], round: &Round<'_>) -> bool {
        let tolerance = if round.cutoff().is_finite() { round.tolerance() } else { f64::MAX };
        self.enclose(x)
            .is_some_and(|(value, _)| value.width() > tolerance && value.lo() < round.threshold())
    }

    /// Proves `x` feasible, or a point next to it, and offers its value as the cutoff. Only the
    /// variables with room within their `bounds` may move.
    pub fn prove(&mut self, x: &[f64], bounds: &[(f64, f64)], round: &mut Round<'_>) -> bool {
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
        if is_blurred && could_gain && self.precise_tries.is_due() {
            upper = upper.into_iter().chain(self.precise_upper(value.width())).reduce(f64::min);
            self.precise_tries.record(upper.is_some_and(|upper| upper < round.threshold()));
        }
        if let Some(upper) = upper.filter(|&upper| upper < round.cutoff()) {
            x.clone_into(&mut self.best);
            let unknowns = unknowns.iter().map(|&unknown| unknown as u32).collect();
            round.offer(Witness { upper, sides: self.sides.clone(), unknowns });
        }
        upper.is_some()
    }

    /// An upper bound in multi-precision, at a point where doubles give a value of this width.
    fn precise_upper(&mut self, width: f64) -> Option<f64> {
        let Subject { task, form, part, .. } = self.subject;
        let count = if width < FIRST_PRECISION_RESOLVES { 1 } else { PRECISIONS.len() };
        let each = PRECISIONS.into_iter().zip(&mut self.precise).take(count);
        let uppers = each.filter_map(|(bits, tape)| {
            let tape = tape.get_or_insert_with(|| form.tape(*part, bits));
            task.precise_upper_bound(tape, &self.sides, bits)
        });
        uppers.reduce(f64::min)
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
