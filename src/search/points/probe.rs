//! A problem in floating point at one point, and a quadratic step away from it. Descents and
//! projections are made of such steps.

use crate::problem::{Derivatives, Tape};
use crate::taylor::bounders::qmloc::{QmLoc, dot};

/// Past this many variables, steps follow the gradient, and constraints are not followed at all.
pub const MOST_NEWTON_VARIABLES: usize = 250;
/// A step that ends within this share of its length from a bound was meant to end on it.
const SNAP_TO_BOUND: f64 = 1e-15;

pub struct Probe {
    pub tape: Tape<f64>,
    /// The ends of each variable, and of each constraint's function.
    pub bounds: Vec<(f64, f64)>,
    pub limits: Vec<(f64, f64)>,
    /// A typical change of each variable. Steps are in these units.
    pub scales: Vec<f64>,
    /// The slots at the latest point.
    pub values: Vec<f64>,
    pub derivatives: Derivatives<f64>,
    /// The gradient that was loaded last.
    pub row: Vec<f64>,
    pub step: QmLoc,
    /// How many steps it has worked out.
    pub steps: u64,
}

impl Probe {
    pub fn new(tape: Tape<f64>, limits: Vec<(f64, f64)>) -> Self {
        Self {
            tape,
            bounds: Vec::new(),
            limits,
            scales: Vec::new(),
            values: Vec::new(),
            derivatives: Derivatives::default(),
            row: Vec::new(),
            step: QmLoc::default(),
            steps: 0,
        }
    }

    /// Moves to `x`, and returns the objective there, which is NaN if it is undefined.
    pub fn objective(&mut self, x: &[f64]) -> f64 {
        self.tape.evaluate(x, &mut self.values);
        self.values[self.tape.roots[0] as usize]
    }

    pub fn constraint(&self, j: usize) -> f64 {
        self.values[self.tape.roots[j + 1] as usize]
    }

    /// How far constraint `j`, moved by `shift`, is outside its limits.
    pub fn excess(&self, j: usize, shift: f64) -> f64 {
        let value = self.constraint(j) + shift;
        let (lo, hi) = self.limits[j];
        value - value.max(lo).min(hi)
    }

    /// Whether the constraints hold at the latest point, in floating point.
    pub fn is_feasible(&self) -> bool {
        (0..self.limits.len()).all(|j| self.excess(j, 0.0) == 0.0)
    }

    pub fn prepare_derivatives(&mut self) {
        self.derivatives.prepare(&self.tape, &self.values);
    }

    /// Writes a root's gradient in the scaled variables to `row`, and returns its length. The
    /// derivatives must be prepared.
    pub fn load_row(&mut self, root: usize) -> f64 {
        let gradient = self.derivatives.gradient(&self.tape, &[(self.tape.roots[root], 1.0)]);
        self.row.clear();
        self.row.extend(gradient.iter().zip(&self.scales).map(|(g, s)| finite_or_zero(g * s)));
        dot(&self.row, &self.row).sqrt()
    }

    /// About what rounding can do to the function whose gradient was loaded last: each slot's size times
    /// the function's derivative by that slot.
    pub fn rounding(&self) -> f64 {
        let shares = self.derivatives.adjoints().iter().zip(&self.values);
        f64::EPSILON
            * shares.map(|(adjoint, value)| finite_or_zero(adjoint * value).abs()).sum::<f64>()
    }

    /// Adds `weight * row * row'` to the step's matrix.
    pub fn add_outer_product(&mut self, weight: f64) {
        let n = self.row.len();
        for (i, &a) in self.row.iter().enumerate().filter(|(_, a)| **a != 0.0) {
            for (entry, b) in self.step.matrix[i * n..].iter_mut().zip(&self.row) {
                *entry += weight * a * b;
            }
        }
    }

    /// Solves the quadratic problem in `step`, for a move from `x` of at most `radius`. Without a
    /// matrix, the move follows the gradient.
    pub fn solve_step(&mut self, x: &[f64], radius: f64) {
        self.steps += 1;
        self.step.bounds.clear();
        for ((&(lo, hi), x), scale) in self.bounds.iter().zip(x).zip(&self.scales) {
            let down = ((lo - x) / scale).max(-radius);
            let up = ((hi - x) / scale).min(radius);
            self.step.bounds.push((down, up));
        }
        if !self.step.matrix.is_empty() {
            self.step.locate(f64::INFINITY);
            return;
        }
        let steepest = self.step.linear.iter().fold(f64::MIN_POSITIVE, |most, g| g.abs().max(most));
        let moves = self.step.linear.iter().zip(&self.step.bounds);
        self.step.x =
            moves.map(|(g, &(lo, hi))| (-radius * g / steepest).max(lo).min(hi)).collect();
    }

    /// Moves `x` by `length` of the step.
    pub fn take_step(&self, x: &mut [f64], length: f64) {
        for (i, &(lo, hi)) in self.bounds.iter().enumerate() {
            let moved = x[i] + length * self.step.x[i] * self.scales[i];
            let reaches = |end: &f64| {
                end.is_finite() && (moved - end).abs() <= SNAP_TO_BOUND * (x[i] - end).abs()
            };
            let inside = moved.max(lo.max(f64::MIN)).min(hi.min(f64::MAX));
            x[i] = [lo, hi].into_iter().find(reaches).unwrap_or(inside);
        }
    }
}

pub fn finite_or_zero(x: f64) -> f64 {
    if x.is_finite() { x } else { 0.0 }
}
