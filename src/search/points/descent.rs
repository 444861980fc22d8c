//! Local descent in floating point: a trust-region Newton method on an augmented Lagrangian, and a
//! projection on the constraints. It only proposes points.

use crate::problem::{Derivatives, Slot, Tape};
use crate::runtime::deadline;
use crate::taylor::bounders::qmloc::{QmLoc, cholesky, dot};

/// Past this many variables, steps follow the gradient, and constraints are not followed at all.
const MOST_NEWTON_VARIABLES: usize = 250;
const NEWTON_STEPS: usize = 40;
const MULTIPLIER_UPDATES: usize = 10;
const PROJECTION_STEPS: usize = 10;

pub struct Descent {
    tape: Tape<f64>,
    /// The ends of each variable, and of each constraint's function.
    pub bounds: Vec<(f64, f64)>,
    limits: Vec<(f64, f64)>,
    /// A typical change of each variable.
    pub scales: Vec<f64>,
    values: Vec<f64>,
    derivatives: Derivatives<f64>,
    /// The factors that give the objective, then each constraint, slopes of size 1.
    weights: Vec<f64>,
    multipliers: Vec<f64>,
    penalty: f64,
    row: Vec<f64>,
    factor: Vec<f64>,
    step: QmLoc,
    trial: Vec<f64>,
}

impl Descent {
    pub fn new(tape: Tape<f64>, limits: Vec<(f64, f64)>) -> Self {
        let (
            bounds,
            scales,
            values,
            derivatives,
            weights,
            multipliers,
            penalty,
            row,
            factor,
            step,
            trial,
        ) = Default::default();
        Self {
            tape,
            bounds,
            limits,
            scales,
            values,
            derivatives,
            weights,
            multipliers,
            penalty,
            row,
            factor,
            step,
            trial,
        }
    }

    /// Moves to `x`, and returns the objective there, which is NaN if it is undefined.
    pub fn objective(&mut self, x: &[f64]) -> f64 {
        self.tape.evaluate(x, &mut self.values);
        self.root(0)
    }

    fn root(&self, root: usize) -> f64 {
        self.values[self.tape.roots[root] as usize]
    }

    /// How far constraint `j`, moved by `shift`, is outside its limits.
    fn excess(&self, j: usize, shift: f64) -> f64 {
        let (value, (lo, hi)) = (self.root(j + 1) + shift, self.limits[j]);
        value - value.max(lo).min(hi)
    }

    /// Whether the constraints hold at the latest point, in floating point.
    pub fn is_feasible(&self) -> bool {
        (0..self.limits.len()).all(|j| self.excess(j, 0.0) == 0.0)
    }

    /// Writes a root's gradient in the scaled variables to `row`, and returns its length. The
    /// derivatives must be prepared.
    fn load_row(&mut self, root: usize) -> f64 {
        let gradient = self.derivatives.gradient(&self.tape, &[(self.tape.roots[root], 1.0)]);
        self.row.clear();
        self.row.extend(gradient.iter().zip(&self.scales).map(|(g, s)| finite_or_zero(g * s)));
        dot(&self.row, &self.row).sqrt()
    }

    /// Adds `weight * row * row'` to the step's matrix.
    fn add_outer_product(&mut self, weight: f64) {
        let n = self.row.len();
        for (i, &a) in self.row.iter().enumerate().filter(|(_, a)| **a != 0.0) {
            let entries = self.step.matrix[i * n..].iter_mut().zip(&self.row);
            entries.for_each(|(entry, b)| *entry += weight * a * b);
        }
    }

    /// Solves the quadratic problem in `step`, for a move from `x` of at most `radius`.
    fn solve_step(&mut self, x: &[f64], radius: f64) {
        let room = |((&(lo, hi), x), s): ((&(f64, f64), &f64), &f64)| {
            (((lo - x) / s).max(-radius), ((hi - x) / s).min(radius))
        };
        self.step.bounds.clear();
        self.step.bounds.extend(self.bounds.iter().zip(x).zip(&self.scales).map(room));
        if !self.step.matrix.is_empty() {
            self.step.locate(f64::INFINITY);
            return;
        }
        let steepest = self.step.linear.iter().fold(f64::MIN_POSITIVE, |most, g| g.abs().max(most));
        let moves = self.step.linear.iter().zip(&self.step.bounds);
        self.step.x =
            moves.map(|(g, &(lo, hi))| (-radius * g / steepest).max(lo).min(hi)).collect();
    }

    /// Writes `x` plus `length` of the step to `trial`.
    fn take_step(&mut self, x: &[f64], length: f64) {
        self.trial.clear();
        for (i, &(lo, hi)) in self.bounds.iter().enumerate() {
            let moved = x[i] + length * self.step.x[i] * self.scales[i];
            // A step to a bound must end on it, whatever the scaling has rounded.
            let near =
                |end: f64| (moved - end).abs() <= 1e-15 * (x[i] - end).abs() && end.is_finite();
            self.trial.push(if near(lo) {
                lo
            } else if near(hi) {
                hi
            } else {
                moved.max(lo.max(f64::MIN)).min(hi.min(f64::MAX))
            });
        }
    }

    /// The multiplier that constraint `j` would have after an update at the latest point.
    fn pull(&self, j: usize) -> f64 {
        let stiffness = self.penalty * self.weights[j + 1].powi(2);
        stiffness * self.excess(j, self.multipliers[j] / stiffness)
    }

    fn merit(&mut self, x: &[f64]) -> f64 {
        let objective = self.weights[0] * self.objective(x);
        let penalty = |j: usize| 0.5 * (self.pull(j) / self.weights[j + 1]).powi(2) / self.penalty;
        objective + (0..self.limits.len()).map(penalty).sum::<f64>()
    }

    /// Puts a convex quadratic model of the merit at the latest point in `step`.
    fn model_merit(&mut self, damping: &mut f64) {
        let (n, m) = (self.scales.len(), self.limits.len());
        let pulls =
            (0..m).map(|j| (self.tape.roots[j + 1], self.pull(j))).filter(|seed| seed.1 != 0.0);
        let seeds: Vec<(Slot, f64)> =
            pulls.chain([(self.tape.roots[0], self.weights[0])]).collect();
        self.derivatives.prepare(&self.tape, &self.values);
        let gradient = self.derivatives.gradient(&self.tape, &seeds).iter().zip(&self.scales);
        self.step.linear.clear();
        self.step.linear.extend(gradient.map(|(g, s)| finite_or_zero(g * s)));
        if n > MOST_NEWTON_VARIABLES
            || self
                .derivatives
                .hessian(&self.tape, &self.values, &seeds, &mut self.step.matrix)
                .is_none()
        {
            return self.step.matrix.clear();
        }
        for (row, s) in self.step.matrix.chunks_mut(n).zip(&self.scales) {
            row.iter_mut()
                .zip(&self.scales)
                .for_each(|(entry, t)| *entry = finite_or_zero(*entry * s * t));
        }
        for j in 0..m {
            if self.pull(j) != 0.0 || self.limits[j].0 > f64::NEG_INFINITY {
                self.load_row(j + 1);
                self.add_outer_product(self.penalty * self.weights[j + 1].powi(2));
            }
        }
        // A variable that is held at a bound must not make the others' model look concave.
        for i in 0..n {
            let (x, g, (lo, hi)) = (self.values[i], self.step.linear[i], self.bounds[i]);
            if (x <= lo && g > 0.0) || (x >= hi && g < 0.0) || lo == hi {
                (0..n).for_each(|j| {
                    (self.step.matrix[i * n + j], self.step.matrix[j * n + i]) = (0.0, 0.0)
                });
                self.step.matrix[i * n + i] = g.abs().max(1e-100);
            }
        }
        let unit = dot(&self.step.linear, &self.step.linear).sqrt().max(1e-100);
        *damping = (*damping / 100.0).max(1e-10);
        let damp = |matrix: &mut [f64], damping: f64| {
            matrix.iter_mut().step_by(n + 1).for_each(|d| *d += damping * (1e-4 * d.abs() + unit))
        };
        while *damping < 1e20 {
            self.factor.clone_from(&self.step.matrix);
            damp(&mut self.factor, *damping);
            if cholesky(&mut self.factor, n) {
                break;
            }
            *damping *= if *damping < 1e-3 { 100.0 } else { 5.0 };
        }
        damp(&mut self.step.matrix, *damping);
    }

    /// Lowers the merit from `x`, until a step would gain less than `precision`.
    fn lower_merit(&mut self, x: &mut [f64], precision: f64, radius: &mut f64) {
        let (mut merit, mut damping) = (self.merit(x), 0.0);
        for _ in 0..NEWTON_STEPS {
            if deadline::has_passed_after(x.len() * self.tape.ops.len()) {
                break;
            }
            self.model_merit(&mut damping);
            self.solve_step(x, *radius);
            let promise = -dot(&self.step.linear, &self.step.x);
            if !(promise > precision + 1e-16 * merit.abs() && merit.is_finite()) {
                break;
            }
            let mut lengths = (0..12).map(|k| 0.3f64.powi(k));
            let Some(length) = lengths.find(|&length| {
                self.take_step(x, length);
                let trial = std::mem::take(&mut self.trial);
                let lower = self.merit(&trial);
                self.trial = trial;
                let is_accepted = lower < merit - 1e-4 * length * promise && lower.is_finite();
                merit = if is_accepted { lower } else { merit };
                is_accepted
            }) else {
                break;
            };
            x.copy_from_slice(&self.trial);
            let size = length * self.step.x.iter().fold(0.0, |most, step| step.abs().max(most));
            *radius = if length == 1.0 { radius.max(3.0 * size) } else { (1.5 * size).max(1e-12) };
        }
        self.objective(x);
    }

    /// Moves `x` toward a local minimizer, to within about `tolerance` of its value. The first step
    /// goes no further than `radius` in the scaled variables.
    pub fn descend(&mut self, x: &mut [f64], mut radius: f64, tolerance: f64) {
        let m = self.limits.len();
        if x.is_empty()
            || (m > 0 && x.len() > MOST_NEWTON_VARIABLES)
            || !self.objective(x).is_finite()
        {
            return;
        }
        self.derivatives.prepare(&self.tape, &self.values);
        self.weights = (0..=m)
            .map(|root| {
                1.0 / Some(self.load_row(root)).filter(|size| size.is_normal()).unwrap_or(1.0)
            })
            .collect();
        (self.multipliers, self.penalty) = (vec![0.0; m], 100.0);
        let (mut worst, finest) = (f64::INFINITY, 1e-4 * tolerance * self.weights[0]);
        for update in 0..MULTIPLIER_UPDATES {
            let precision = if m == 0 { finest } else { 1e-6 * 0.01f64.powi(update as i32) };
            self.lower_merit(x, precision, &mut radius);
            let pulls: Vec<f64> = (0..m).map(|j| self.pull(j)).collect();
            let change = |j: usize| {
                ((pulls[j] - self.multipliers[j]) / (self.penalty * self.weights[j + 1])).abs()
            };
            let violation = (0..m).map(change).fold(0.0, f64::max);
            self.multipliers = pulls;
            if m == 0 || (violation < 1e-10 && update > 1) || self.penalty > 1e9 {
                break;
            }
            self.penalty *= if violation > 0.1 * worst { 30.0 } else { 3.0 };
            (worst, radius) = (violation, radius.max(1e-3));
        }
    }

    /// The constraints' multipliers at the end of the latest descent.
    pub fn multipliers(&self) -> Vec<f64> {
        let scaled = |j: usize| {
            self.multipliers.get(j).map_or(0.0, |multiplier| multiplier / self.weights[0])
        };
        (0..self.limits.len()).map(|j| finite_or_zero(scaled(j))).collect()
    }

    /// Moves `x` a short way to where the constraints hold, with `margin` roundings to spare. An
    /// exact equality then holds to within rounding. False if it does not get there.
    pub fn project(&mut self, x: &mut [f64], margin: f64) -> bool {
        let (n, m) = (x.len(), self.limits.len());
        let (mut held, mut previous) = (vec![None; m], f64::INFINITY);
        for step in 0..PROJECTION_STEPS {
            if self.objective(x).is_nan()
                || n > MOST_NEWTON_VARIABLES
                || deadline::has_passed_after(m * self.tape.ops.len())
            {
                return false;
            }
            self.derivatives.prepare(&self.tape, &self.values);
            self.step.matrix.clear();
            self.step.matrix.resize(n * n, 0.0);
            self.step.linear.clear();
            self.step.linear.resize(n, 0.0);
            let (mut distance, mut is_done) = (0.0, true);
            for (j, held) in held.iter_mut().enumerate() {
                let (value, (lo, hi), size) =
                    (self.root(j + 1), self.limits[j], self.load_row(j + 1));
                let terms =
                    self.row.iter().zip(&*x).zip(&self.scales).map(|((g, x), s)| (g * x / s).abs());
                let noise = margin * f64::EPSILON * (terms.sum::<f64>() + 1e-3 * size) + 1e-300;
                let room = noise.min(0.25 * (hi - lo));
                let is_inside = if lo == hi {
                    value.abs() <= 4.0 * noise
                } else {
                    lo + room <= value && value <= hi - room
                };
                is_done &= is_inside;
                // A constraint that has once been broken is held from then on, so that steps do not zigzag.
                if !is_inside || lo > f64::NEG_INFINITY {
                    *held = Some(value.max(lo + 2.0 * room).min(hi - 2.0 * room));
                }
                if let Some(target) = held.filter(|_| size > 0.0) {
                    self.add_outer_product(size.powi(-2));
                    let miss = (value - target) / size;
                    self.step
                        .linear
                        .iter_mut()
                        .zip(&self.row)
                        .for_each(|(g, a)| *g += miss * a / size);
                    distance += miss.abs();
                }
            }
            if is_done || !(distance < 0.9 * previous || step < 3) {
                return is_done;
            }
            previous = distance;
            self.step.matrix.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal += 1e-11);
            self.solve_step(x, 1.0);
            self.take_step(x, 1.0);
            x.copy_from_slice(&self.trial);
        }
        false
    }
}

fn finite_or_zero(x: f64) -> f64 {
    if x.is_finite() { x } else { 0.0 }
}
