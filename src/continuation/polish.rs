//! From a solution to the local minimizer of the chosen norm next to it, within the bounds.
//!
//! With the signs fixed, the 1-norm is smooth. So zero is treated as one more bound, and an
//! active-set Newton method holds an unknown at a bound until its multiplier says to let go.

use super::system::{LaneSystem, LeveledSystem, Unknowns};
use crate::numeric::Norm;
use crate::numeric::lanes::{Lanes, read_lane};
use nalgebra::{DMatrix, DVector};
use pulp::Scalar;

const MAX_STEPS: usize = 200;
/// Singular values below this, with the gradients scaled to unit length, count as zero.
const RANK_TOLERANCE: f64 = 1e-11;
const MAX_DECOMPOSITION_STEPS: usize = 10_000;

/// A solution within the bounds from which no descent was found, or `None` if `start` leads to
/// no solution there.
pub(super) fn polish(
    system: &impl LeveledSystem,
    norm: Norm,
    start: &[f64],
    stop: &dyn Fn() -> bool,
) -> Option<Vec<f64>> {
    let (space, equations) = (system.space(), system.equations());
    let evaluator = system.evaluator(Scalar::new(), equations);
    let mut problem = Polisher { space, norm, equations, evaluator };
    let x = start.iter().zip(&space.bounds).map(|(x, &(low, high))| x.clamp(low, high));
    let x = DVector::from_iterator(start.len(), x);
    let mut at = problem.restore(Iterate { x, ranges: space.bounds.clone() })?;
    if norm == Norm::One {
        let negligible = 1e-13 * at.x.norm();
        for (x, range) in at.x.iter_mut().zip(&mut at.ranges) {
            if x.abs() <= negligible && range.0 <= 0.0 && 0.0 <= range.1 {
                (*x, *range) = (0.0, (0.0, 0.0));
            } else {
                *range = orthant(*range, *x);
            }
        }
    }
    for _ in (0..MAX_STEPS).take_while(|_| !stop()) {
        let Some(linear) = problem.linearize(&at) else { break };
        let gradient = problem.gradient(&at);
        let multipliers = -linear.inverse.tr_mul(&gradient);
        let step = problem.descent(&at, &linear, &gradient, &multipliers);
        match step.and_then(|step| problem.line_search(&at, &step)) {
            Some(better) => at = better,
            None if problem.release(&mut at, &linear.rows.tr_mul(&multipliers)) => {}
            None => break,
        }
    }
    Some(at.x.as_slice().to_vec())
}

/// The part of `range` on the same side of zero as `sign`.
fn orthant((low, high): (f64, f64), sign: f64) -> (f64, f64) {
    if sign > 0.0 { (low.max(0.0), high) } else { (low, high.min(0.0)) }
}

#[derive(Clone)]
struct Iterate {
    x: DVector<f64>,
    /// Where each unknown may move. It is held if that is a single point.
    ranges: Vec<(f64, f64)>,
}

impl Iterate {
    fn is_free(&self, i: usize) -> bool {
        self.ranges[i].0 < self.ranges[i].1
    }

    /// Takes as much of `step` as the ranges allow, and holds the unknown that stops it.
    fn advance(&mut self, step: &DVector<f64>) {
        let free: Vec<usize> = (0..step.len()).filter(|&i| self.is_free(i)).collect();
        let (mut share, mut blocked) = (1.0, None);
        for &i in &free {
            let edge = if step[i] < 0.0 { self.ranges[i].0 } else { self.ranges[i].1 };
            let room = ((edge - self.x[i]) / step[i]).abs();
            if room < share {
                (share, blocked) = (room, Some((i, edge)));
            }
        }
        for &i in &free {
            self.x[i] = (self.x[i] + share * step[i]).clamp(self.ranges[i].0, self.ranges[i].1);
        }
        if let Some((i, edge)) = blocked {
            (self.x[i], self.ranges[i]) = (edge, (edge, edge));
        }
    }
}

/// The equations at a point, each divided by the length of its gradient.
struct Linear {
    scales: DVector<f64>,
    values: DVector<f64>,
    rows: DMatrix<f64>,
    /// The pseudo-inverse of the Jacobian by the free unknowns.
    inverse: DMatrix<f64>,
}

struct Polisher<'a> {
    space: &'a Unknowns,
    norm: Norm,
    equations: usize,
    evaluator: Box<dyn LaneSystem<Scalar> + 'a>,
}

fn lanes(values: &[f64]) -> Vec<Lanes<Scalar>> {
    values.iter().map(|&value| Lanes::splat(Scalar::new(), value)).collect()
}

impl Polisher<'_> {
    fn linearize(&mut self, at: &Iterate) -> Option<Linear> {
        let (m, n) = (self.equations, at.x.len());
        let (mut values, mut gradients) = (lanes(&vec![0.0; m]), lanes(&vec![0.0; m * n]));
        self.evaluator.linearize(&lanes(at.x.as_slice()), &mut values, &mut gradients);
        let rows = DMatrix::from_row_slice(m, n, &read_lane(&gradients, 0));
        let scales = DVector::from_fn(m, |j, _| rows.row(j).norm().max(1e-150).recip());
        let rows = DMatrix::from_fn(m, n, |j, i| rows[(j, i)] * scales[j]);
        let values = DVector::from_vec(read_lane(&values, 0)).component_mul(&scales);
        if !(rows.sum() + values.sum()).is_finite() {
            return None;
        }
        let free = DMatrix::from_fn(m, n, |j, i| if at.is_free(i) { rows[(j, i)] } else { 0.0 });
        let svd = free.try_svd(true, true, f64::EPSILON, MAX_DECOMPOSITION_STEPS)?;
        Some(Linear { scales, values, rows, inverse: svd.pseudo_inverse(RANK_TOLERANCE).ok()? })
    }

    /// Returns to the constraints by minimum-norm Newton steps.
    fn restore(&mut self, mut at: Iterate) -> Option<Iterate> {
        for _ in 0..30 {
            let linear = self.linearize(&at)?;
            let (step, size) = (-(linear.inverse * &linear.values), at.x.norm());
            at.advance(&step);
            if step.norm() <= 1e-9 * size {
                return (linear.values.norm() <= 1e-8 * size).then_some(at);
            }
        }
        None
    }

    /// Of the 1-norm, or of half the squared 2-norm, by the free unknowns.
    fn gradient(&self, at: &Iterate) -> DVector<f64> {
        DVector::from_fn(at.x.len(), |i, _| match self.norm {
            _ if !at.is_free(i) => 0.0,
            Norm::One => self.space.weights[i] * if at.ranges[i].1 > 0.0 { 1.0 } else { -1.0 },
            Norm::Two => self.space.weights[i] * at.x[i],
        })
    }

    /// A step downhill along the constraints, or `None` at a minimizer.
    fn descent(
        &mut self,
        at: &Iterate,
        linear: &Linear,
        gradient: &DVector<f64>,
        multipliers: &DVector<f64>,
    ) -> Option<DVector<f64>> {
        let (n, size) = (at.x.len(), at.x.norm());
        let free = DMatrix::from_fn(n, n, |i, j| f64::from(i == j && at.is_free(i)));
        let projector = &free - &linear.inverse * &linear.rows * &free;
        let mut products = lanes(&vec![0.0; n * n]);
        let unscaled = lanes(multipliers.component_mul(&linear.scales).as_slice());
        self.evaluator.curvature(&unscaled, &lanes(projector.as_slice()), &mut products);
        let mut products = DMatrix::from_vec(n, n, read_lane(&products, 0));
        if self.norm == Norm::Two {
            products += DMatrix::from_fn(n, n, |i, j| self.space.weights[i] * projector[(i, j)]);
        }
        // The curvature that would bring the gradient to zero over the point's own length.
        let unit = gradient.norm() / size;
        let hessian = (projector.tr_mul(&products) / unit) + DMatrix::identity(n, n) - &projector;
        if !hessian.sum().is_finite() {
            return None;
        }
        let eigen = hessian.try_symmetric_eigen(f64::EPSILON, MAX_DECOMPOSITION_STEPS)?;
        let slope = &projector * gradient / unit;
        let mut step = DVector::zeros(n);
        for (vector, &curvature) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues) {
            let along = vector.dot(&slope);
            if curvature < -1e-6 {
                step -= vector * (0.1 * size).copysign(along);
            } else if along.abs() > 1e-12 * size {
                step -= vector * (along / curvature.max(1e-6));
            }
        }
        let length = step.norm();
        (length > 1e-10 * size).then(|| step * (0.2 * size / length).min(1.0))
    }

    fn line_search(&mut self, at: &Iterate, step: &DVector<f64>) -> Option<Iterate> {
        let (space, norm) = (self.space, self.norm);
        let height = |at: &Iterate| space.norm(norm, at.x.as_slice());
        (0..10).find_map(|cuts| {
            let mut trial = at.clone();
            trial.advance(&(step / f64::from(1 << (2 * cuts))));
            let trial = self.restore(trial)?;
            (height(&trial) < height(at)
                || trial.ranges != at.ranges && height(&trial) <= height(at) * (1.0 + 1e-12))
                .then_some(trial)
        })
    }

    /// Frees the held unknown that gains most by moving, if any does. `forces` is the gradient
    /// of the equations times their multipliers.
    fn release(&self, at: &mut Iterate, forces: &DVector<f64>) -> bool {
        let mut best = (-1e-8 * forces.amax(), None);
        for i in (0..at.x.len()).filter(|&i| !at.is_free(i)) {
            let (x, bounds, weight) = (at.x[i], self.space.bounds[i], self.space.weights[i]);
            for (sign, has_room) in [(-1.0, bounds.0 < x), (1.0, x < bounds.1)] {
                let side = if x == 0.0 { sign } else { x.signum() };
                let (slope, range) = match self.norm {
                    Norm::One => (weight * side, orthant(bounds, side)),
                    Norm::Two => (weight * x, bounds),
                };
                let rate = sign * (slope + forces[i]);
                if has_room && rate < best.0 {
                    best = (rate, Some((i, range)));
                }
            }
        }
        best.1.map(|(i, range)| at.ranges[i] = range).is_some()
    }
}
