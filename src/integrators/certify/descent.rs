//! A floating-point descent along the solutions to a local minimizer of the norm. It proves nothing.

use crate::numeric::{Iv, Norm, Real, Rigorous};
use crate::proof::existence::Curved;
use nalgebra::{DMatrix, DVector};

const MAX_STEPS: usize = 400;
const MAX_PROJECTIONS: usize = 12;
/// Below this share of the largest unknown, rounding hides what a step gains, and it is taken on
/// trust. After a step of about its square, the descent has arrived.
const SHORT_STEP: f64 = 1e-4;

type Vector = DVector<f64>;

/// Unknowns that are exactly zero stay so under the 1-norm, until their multipliers free them.
pub struct NormDescent<'a, S> {
    pub equations: &'a mut S,
    pub norm: Norm,
    /// How many stages each unknown stands for.
    pub counts: Vec<f64>,
}

/// The equations at a point. The columns of `gradients` are `q r`, once held unknowns are left out.
struct Linearized {
    values: Vector,
    gradients: DMatrix<f64>,
    q: DMatrix<f64>,
    r: DMatrix<f64>,
}

fn thin(x: &Vector) -> Vec<Iv> {
    x.iter().map(|&x| Iv::point(x)).collect()
}

impl<S: Curved<Iv>> NormDescent<'_, S> {
    pub fn size(&self, x: &[f64]) -> f64 {
        let term = |x: f64| if self.norm == Norm::One { x.abs() } else { x * x };
        x.iter().zip(&self.counts).map(|(&x, count)| count * term(x)).sum()
    }

    fn is_held(&self, x: f64) -> bool {
        self.norm == Norm::One && x == 0.0
    }

    fn linearize(&mut self, x: &Vector) -> Option<Linearized> {
        let (values, jacobian) = self.equations.linearize(&thin(x))?;
        if x.iter().filter(|&&x| !self.is_held(x)).count() < values.len() {
            return None;
        }
        let gradients = DMatrix::from_fn(x.len(), values.len(), |i, j| jacobian[(j, i)].mid());
        let free = |i, _, slope| if self.is_held(x[i]) { 0.0 } else { slope };
        let (q, r) = gradients.map_with_location(free).qr().unpack();
        let values = Vector::from_iterator(values.len(), values.iter().map(|value| value.mid()));
        Some(Linearized { values, gradients, q, r })
    }

    /// A solution near `x`, by Newton's steps of least length.
    pub fn project(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let (mut x, mut last) = (Vector::from_column_slice(x), f64::INFINITY);
        for _ in 0..MAX_PROJECTIONS {
            let Linearized { values, q, r, .. } = self.linearize(&x)?;
            let step = q * r.tr_solve_upper_triangular(&values)?;
            x = x.zip_map(&step, |x, step| if self.is_held(x) { x } else { x - step });
            let length = step.amax();
            if length <= 1e-9 * x.amax() {
                return Some(x.data.into());
            }
            // An ill-conditioned system stops converging early, at the level of its rounding.
            if length >= last || length.is_nan() {
                return (length <= 1e-6 * x.amax()).then(|| x.data.into());
            }
            last = length;
        }
        None
    }

    /// The point at which the descent from the solution `start` ends.
    pub fn run(&mut self, start: &[f64]) -> Vec<f64> {
        let mut x = Vector::from_column_slice(start);
        let mut reach = 0.1 * x.amax();
        for _ in 0..MAX_STEPS {
            if self.advance(&mut x, &mut reach).is_none() {
                break;
            }
        }
        x.data.into()
    }

    /// Takes a step of at most `reach`, and returns `None` when no more are worth taking.
    fn advance(&mut self, x: &mut Vector, reach: &mut f64) -> Option<()> {
        let (step, pull, is_convex) = self.newton_step(x)?;
        let (length, scale) = (step.amax(), x.amax());
        if is_convex && length <= SHORT_STEP * scale {
            *x = self.moved(x, &step)?;
            return if length > 1e-7 * scale { Some(()) } else { self.release(x, &pull) };
        }
        while *reach > 1e-9 * scale {
            let trial = self.moved(x, &(&step * (*reach / length).min(1.0)));
            if let Some(trial) = trial.filter(|y| self.size(y.as_slice()) < self.size(x.as_slice()))
            {
                (*x, *reach) = (trial, (2.0 * *reach).min(0.1 * scale));
                return Some(());
            }
            *reach = 0.25 * reach.min(length);
        }
        None
    }

    /// The solution next to `x + step`. Under the 1-norm, the step ends where an unknown gets to zero.
    fn moved(&mut self, x: &Vector, step: &Vector) -> Option<Vector> {
        let crosses = |i: &usize| self.norm == Norm::One && x[*i] * (x[*i] + step[*i]) < 0.0;
        let crossings = (0..x.len()).filter(crosses).map(|i| (i, -x[i] / step[i]));
        let first = crossings.min_by(|a, b| a.1.total_cmp(&b.1));
        let share = first.map_or(1.0, |first| first.1);
        let mut trial =
            x.zip_map(step, |x, step| if self.is_held(x) { x } else { x + share * step });
        first.inspect(|&(i, _)| trial[i] = 0.0);
        self.project(trial.as_slice()).map(Vector::from_vec)
    }

    /// Frees a held unknown on which the equations pull harder than the norm holds it.
    fn release(&mut self, x: &mut Vector, pull: &Vector) -> Option<()> {
        let i = (0..x.len()).find(|&i| self.is_held(x[i]) && pull[i].abs() > self.counts[i])?;
        x[i] = -1e-8 * x.amax() * pull[i].signum();
        Some(())
    }

    /// A step along the solutions, the equations' part of the Lagrangian's gradient, and whether the
    /// Lagrangian curves upward along all the solutions.
    fn newton_step(&mut self, x: &Vector) -> Option<(Vector, Vector, bool)> {
        let (n, Linearized { gradients, q, r, .. }) = (x.len(), self.linearize(x)?);
        let slope = |i: usize, _| match self.norm {
            _ if self.is_held(x[i]) => 0.0,
            Norm::One => self.counts[i] * x[i].signum(),
            Norm::Two => self.counts[i] * 2.0 * x[i],
        };
        let gradient = Vector::from_fn(n, slope);
        let multipliers = r.solve_upper_triangular(&-q.tr_mul(&gradient))?;
        let curvature = self.equations.hessian(&thin(x), &thin(&multipliers))?;
        let own = |i: usize| if self.norm == Norm::Two { 2.0 * self.counts[i] } else { 0.0 };
        let entry = |i, j| curvature[(i, j)].mid() + if i == j { own(i) } else { 0.0 };
        let free = x.map(|x| if self.is_held(x) { 0.0 } else { 1.0 });
        let along = DMatrix::from_diagonal(&free) - &q * q.transpose();
        // Across the solutions, where the gradient has no part, any positive curvature will do.
        let reduced = &along * DMatrix::from_fn(n, n, entry) * &along - &along;
        let eigen =
            (reduced + DMatrix::identity(n, n)).try_symmetric_eigen(f64::EPSILON, 100 * n)?;
        let (gradient, mut step) = (along * gradient, Vector::zeros(n));
        for (direction, &curvature) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues) {
            let slope = direction.dot(&gradient);
            // A maximum or a saddle has no slope to follow, so go at least some way down its side.
            let least = if curvature < 0.0 { 0.01 * x.amax() } else { 0.0 };
            step -=
                direction * (slope / curvature.abs().max(1e-9)).abs().max(least).copysign(slope);
        }
        let is_convex = eigen.eigenvalues.min() >= 0.0;
        step.iter().all(|x| x.is_finite()).then(|| (step, gradients * multipliers, is_convex))
    }
}
