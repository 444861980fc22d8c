//! Local descent in floating point: a trust-region Newton method on an augmented Lagrangian.
//!
//! The *merit* is the objective plus a quadratic penalty for each constraint, all scaled to slopes of
//! size 1. Newton steps lower it, and then the multipliers and the penalty are updated.

use super::probe::{MOST_NEWTON_VARIABLES, Probe, finite_or_zero};
use crate::problem::Slot;
use crate::runtime::deadline;
use crate::taylor::bounders::qmloc::{cholesky, dot};

/// A descent that needs more steps or updates is crawling, and a new start does better.
const MOST_NEWTON_STEPS: usize = 40;
const MOST_UPDATES: i32 = 10;
/// Stiff enough that the first steps stay near the constraints.
const FIRST_PENALTY: f64 = 100.0;
/// Beyond this, rounding in the penalty hides the objective.
const GREATEST_PENALTY: f64 = 1e9;
/// The penalty grows by the second factor if an update has not cut the violation to a tenth.
const PENALTY_GROWTH: [f64; 2] = [3.0, 30.0];
/// A scaled violation that a projection removes in one step.
const SMALL_VIOLATION: f64 = 1e-10;
/// A descent ends within this share of the tolerance, so that its error does not delay the proof.
const SHARE_OF_TOLERANCE: f64 = 1e-4;
/// A step is cut back by this factor, at most `MOST_CUTS` times, until it gains `LEAST_GAIN` of what
/// it promised (Armijo's rule).
const CUT_BACK: f64 = 0.3;
const MOST_CUTS: i32 = 12;
const LEAST_GAIN: f64 = 1e-4;
/// The range of the damping that makes the model convex, in units of the gradient's length.
const LEAST_DAMPING: f64 = 1e-10;
const GREATEST_DAMPING: f64 = 1e20;
/// Stands in for zero where the model needs a positive number.
const TINY: f64 = 1e-100;

#[derive(Default)]
pub struct Descent {
    /// A descent under constraints gives up once it is heading for a value above this.
    pub hopeless: Option<f64>,
    /// The factors that give the objective, then each constraint, slopes of size 1.
    weights: Vec<f64>,
    multipliers: Vec<f64>,
    penalty: f64,
    damping: f64,
    /// How far the next step may go, in the scaled variables.
    radius: f64,
    factor: Vec<f64>,
    trial: Vec<f64>,
}

impl Descent {
    /// Moves `x` toward a local minimizer, to within about `tolerance` of its value. The first step
    /// goes no further than `radius` in the scaled variables.
    pub fn descend(&mut self, probe: &mut Probe, x: &mut [f64], radius: f64, tolerance: f64) {
        let constraints = probe.limits.len();
        let is_too_large = constraints > 0 && x.len() > MOST_NEWTON_VARIABLES;
        if x.is_empty() || is_too_large || !probe.objective(x).is_finite() {
            return;
        }
        probe.prepare_derivatives();
        let weight = |slope: f64| if slope.is_normal() { 1.0 / slope } else { 1.0 };
        self.weights = (0..=constraints).map(|root| weight(probe.load_row(root))).collect();
        self.multipliers = vec![0.0; constraints];
        self.penalty = FIRST_PENALTY;
        self.radius = radius;
        if constraints == 0 {
            return self.lower_merit(probe, x, SHARE_OF_TOLERANCE * tolerance * self.weights[0]);
        }

        let mut previous = f64::INFINITY;
        for update in 0..MOST_UPDATES {
            // Precision is wasted while the multipliers are still wrong.
            self.lower_merit(probe, x, 1e-6 * 0.01f64.powi(update));
            let violation = self.update_multipliers(probe);
            // While the constraints are still broken, the objective is below where it will end.
            if update > 0 && self.hopeless.is_some_and(|level| probe.objective(x) > level) {
                break;
            }
            if (violation < SMALL_VIOLATION && update > 1) || self.penalty > GREATEST_PENALTY {
                break;
            }
            self.penalty *= PENALTY_GROWTH[usize::from(violation > 0.1 * previous)];
            previous = violation;
            // The new merit has its minimum somewhere else.
            self.radius = self.radius.max(1e-3);
        }
    }

    /// The constraints' multipliers at the end of the latest descent.
    pub fn multipliers(&self, probe: &Probe) -> Vec<f64> {
        let unscaled = |j: usize| self.multipliers.get(j).map_or(0.0, |l| l / self.weights[0]);
        (0..probe.limits.len()).map(|j| finite_or_zero(unscaled(j))).collect()
    }

    fn stiffness(&self, j: usize) -> f64 {
        self.penalty * self.weights[j + 1].powi(2)
    }

    /// The multiplier that constraint `j` would have after an update at the latest point.
    fn pull(&self, probe: &Probe, j: usize) -> f64 {
        self.stiffness(j) * probe.excess(j, self.multipliers[j] / self.stiffness(j))
    }

    /// Returns the greatest scaled violation, which the change of a multiplier measures.
    fn update_multipliers(&mut self, probe: &Probe) -> f64 {
        let mut violation: f64 = 0.0;
        for j in 0..self.multipliers.len() {
            let pull = self.pull(probe, j);
            let change = (pull - self.multipliers[j]) / (self.penalty * self.weights[j + 1]);
            violation = violation.max(change.abs());
            self.multipliers[j] = pull;
        }
        violation
    }

    /// The merit at the latest point, where the objective is as given.
    fn merit(&self, probe: &Probe, objective: f64) -> f64 {
        let penalty =
            |j: usize| 0.5 * (self.pull(probe, j) / self.weights[j + 1]).powi(2) / self.penalty;
        self.weights[0] * objective + (0..probe.limits.len()).map(penalty).sum::<f64>()
    }

    /// Lowers the merit from `x`, until a step would gain less than `precision`.
    fn lower_merit(&mut self, probe: &mut Probe, x: &mut [f64], precision: f64) {
        let objective = probe.objective(x);
        let mut merit = self.merit(probe, objective);
        self.damping = 0.0;
        for _ in 0..MOST_NEWTON_STEPS {
            if deadline::has_passed_after(x.len() * probe.tape.ops.len()) {
                break;
            }
            self.model_merit(probe);
            probe.solve_step(x, self.radius);
            let promise = -dot(&probe.step.linear, &probe.step.x);
            let rounding = 1e-16 * merit.abs();
            if !(promise > precision + rounding && merit.is_finite()) {
                break;
            }
            let Some((length, lower)) = self.cut_back(probe, x, merit, promise) else { break };
            merit = lower;
            x.copy_from_slice(&self.trial);
            let size = length * probe.step.x.iter().fold(0.0, |most, step| step.abs().max(most));
            // A whole step earns a longer one, and a cut one sets the scale.
            self.radius =
                if length == 1.0 { self.radius.max(3.0 * size) } else { (1.5 * size).max(1e-12) };
        }
        probe.objective(x);
    }

    /// The longest part of the step that gains enough, and the merit there. `trial` is its end.
    fn cut_back(
        &mut self,
        probe: &mut Probe,
        x: &[f64],
        merit: f64,
        promise: f64,
    ) -> Option<(f64, f64)> {
        (0..MOST_CUTS).map(|cuts| CUT_BACK.powi(cuts)).find_map(|length| {
            x.clone_into(&mut self.trial);
            probe.take_step(&mut self.trial, length);
            let objective = probe.objective(&self.trial);
            let lower = self.merit(probe, objective);
            (lower < merit - LEAST_GAIN * length * promise && lower.is_finite())
                .then_some((length, lower))
        })
    }

    /// Puts a convex quadratic model of the merit at the latest point in the probe's step.
    fn model_merit(&mut self, probe: &mut Probe) {
        let n = probe.scales.len();
        let pulls = (0..probe.limits.len()).map(|j| (probe.tape.roots[j + 1], self.pull(probe, j)));
        let mut seeds: Vec<(Slot, f64)> = pulls.filter(|seed| seed.1 != 0.0).collect();
        seeds.push((probe.tape.roots[0], self.weights[0]));

        probe.prepare_derivatives();
        let Probe { tape, values, derivatives, step, scales, .. } = probe;
        let gradient = derivatives.gradient(tape, &seeds).iter().zip(&*scales);
        step.linear.clear();
        step.linear.extend(gradient.map(|(g, s)| finite_or_zero(g * s)));
        if n > MOST_NEWTON_VARIABLES
            || derivatives.hessian(tape, values, &seeds, &mut step.matrix).is_none()
        {
            return step.matrix.clear();
        }
        for (row, row_scale) in step.matrix.chunks_mut(n).zip(&*scales) {
            for (entry, column_scale) in row.iter_mut().zip(&*scales) {
                *entry = finite_or_zero(*entry * row_scale * column_scale);
            }
        }
        for j in 0..probe.limits.len() {
            if self.pull(probe, j) != 0.0 || probe.limits[j].0 > f64::NEG_INFINITY {
                probe.load_row(j + 1);
                probe.add_outer_product(self.stiffness(j));
            }
        }
        decouple_held_variables(probe);
        self.make_convex(probe);
    }

    /// Adds to the diagonal, a little more each time, until the matrix has a Cholesky factor.
    fn make_convex(&mut self, probe: &mut Probe) {
        let n = probe.scales.len();
        let unit = dot(&probe.step.linear, &probe.step.linear).sqrt().max(TINY);
        // A share of each entry's own size helps where the variables are badly scaled.
        let damp = |matrix: &mut [f64], damping: f64| {
            for diagonal in matrix.iter_mut().step_by(n + 1) {
                *diagonal += damping * (1e-4 * diagonal.abs() + unit);
            }
        };
        self.damping = (self.damping / 100.0).max(LEAST_DAMPING);
        while self.damping < GREATEST_DAMPING {
            self.factor.clone_from(&probe.step.matrix);
            damp(&mut self.factor, self.damping);
            if cholesky(&mut self.factor, n) {
                break;
            }
            // Too much damping costs little while it is small, and shortens the step later.
            self.damping *= if self.damping < 1e-3 { 100.0 } else { 5.0 };
        }
        damp(&mut probe.step.matrix, self.damping);
    }
}

/// A variable that is held at a bound must not make the others' model look concave.
fn decouple_held_variables(probe: &mut Probe) {
    let n = probe.scales.len();
    for (i, &(lo, hi)) in probe.bounds.iter().enumerate() {
        let x = probe.values[i];
        let slope = probe.step.linear[i];
        if (x <= lo && slope > 0.0) || (x >= hi && slope < 0.0) || lo == hi {
            for j in 0..n {
                probe.step.matrix[i * n + j] = 0.0;
                probe.step.matrix[j * n + i] = 0.0;
            }
            probe.step.matrix[i * n + i] = slope.abs().max(TINY);
        }
    }
}
