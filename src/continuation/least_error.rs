//! From a solution to those next to it whose leading error is least, and the trade-off with their norms.

use super::population::Point;
use super::system::{LaneSystem, LeveledSystem};
use crate::numeric::circuit::Circuit;
use crate::numeric::lanes::{Lanes, read_lane};
use crate::numeric::{Dual, Norm};
use nalgebra::{DMatrix, DVector};
use pulp::Scalar;

/// Each descent lowers `error * norm^exponent`, and starts where the one before has ended.
const EXPONENTS: [f64; 4] = [64.0, 16.0, 4.0, 0.0];
const MOST_STEPS: usize = 60;
const MOST_CUTS: i32 = 8;
/// A descent ends when a step gains less than this share.
const LEAST_GAIN: f64 = 1e-7;
/// Relative to the point.
const LONGEST_STEP: f64 = 0.1;

/// Solutions on the way from `start`, which has the least norm near it, to the least error.
pub(super) fn descents(
    system: &impl LeveledSystem,
    (terms, norm): (&Circuit, Norm),
    start: &[f64],
    stop: &dyn Fn() -> bool,
) -> Vec<Vec<f64>> {
    let evaluator = system.evaluator(Scalar::new(), system.equations());
    let mut descent = Descent { system, terms, norm, evaluator };
    let mut x = DVector::from_column_slice(start);
    let descend = |exponent| {
        for _ in (0..MOST_STEPS).take_while(|_| !stop()) {
            let Some(better) = descent.step(&x, exponent) else { break };
            x = better;
        }
        x.as_slice().to_vec()
    };
    EXPONENTS.map(descend).into()
}

/// The places of the points than which none has both a smaller norm and a smaller rank, by rising norm.
pub(super) fn front(system: &impl LeveledSystem, norm: Norm, by_rank: &[Point]) -> Vec<usize> {
    let mut least = f64::INFINITY;
    let is_record = |&place: &usize| {
        let own = system.space().norm(norm, &by_rank[place].x);
        let is_less = own < least * (1.0 - 1e-6);
        least = least.min(own);
        is_less
    };
    let mut front: Vec<usize> = (0..by_rank.len()).filter(is_record).collect();
    front.reverse();
    front
}

struct Descent<'a, Y> {
    system: &'a Y,
    terms: &'a Circuit,
    norm: Norm,
    evaluator: Box<dyn LaneSystem<Scalar> + 'a>,
}

impl<Y: LeveledSystem> Descent<'_, Y> {
    fn height(&self, x: &DVector<f64>, exponent: f64) -> f64 {
        self.terms.length(x.as_slice()).ln()
            + exponent * self.system.space().norm(self.norm, x.as_slice()).ln()
    }

    /// The shortest Newton step, and orthonormal columns along the solutions.
    fn linearize(&mut self, x: &DVector<f64>) -> Option<(DVector<f64>, DMatrix<f64>)> {
        let (m, n, simd) = (self.system.equations(), x.len(), Scalar::new());
        let (mut values, mut gradients) = (Lanes::zeros(simd, m), Lanes::zeros(simd, m * n));
        let point: Vec<_> = x.iter().map(|&value| Lanes::splat(simd, value)).collect();
        self.evaluator.linearize(&point, &mut values, &mut gradients);
        let factors =
            DMatrix::from_vec(n, m, read_lane(&gradients, 0)).resize_horizontally(n, 0.0).qr();
        let (q, r) = (factors.q(), factors.r());
        let along = r
            .view((0, 0), (m, m))
            .tr_solve_upper_triangular(&DVector::from_vec(read_lane(&values, 0)))?;
        Some((-(q.columns(0, m) * along), q.columns(m, n - m).into()))
    }

    fn restore(&mut self, mut x: DVector<f64>) -> Option<DVector<f64>> {
        for _ in 0..8 {
            let step = self.linearize(&x)?.0;
            x += &step;
            if step.norm() <= 1e-10 * x.norm() {
                return Some(x);
            }
        }
        None
    }

    /// One of Gauss and Newton's, if it gains.
    fn step(&mut self, x: &DVector<f64>, exponent: f64) -> Option<DVector<f64>> {
        let tangents = Some(self.linearize(x)?.1).filter(|tangents| tangents.ncols() > 0)?;
        let errors = DVector::from_vec(self.terms.values(x.as_slice()));
        let mut slopes = DMatrix::zeros(errors.len(), tangents.ncols());
        for (tangent, mut column) in tangents.column_iter().zip(slopes.column_iter_mut()) {
            let moving: Vec<_> =
                x.iter().zip(&tangent).map(|(&value, &slope)| Dual { value, slope }).collect();
            column
                .iter_mut()
                .zip(self.terms.values(&moving))
                .for_each(|(entry, term)| *entry = term.slope / errors.norm());
        }
        let space = self.system.space();
        let norm = space.norm(self.norm, x.as_slice());
        let rise = DVector::from_fn(x.len(), |i, _| {
            space.weights[i] * if self.norm == Norm::One { x[i].signum() } else { x[i] / norm }
        });
        let gradient =
            slopes.tr_mul(&errors) / errors.norm() + tangents.tr_mul(&rise) * (exponent / norm);
        // The second term stands in for the curvature of the norm and of the solutions.
        let damping = DMatrix::identity(gradient.len(), gradient.len())
            * ((exponent + 0.1) / x.norm_squared());
        let step = -&tangents * (slopes.tr_mul(&slopes) + damping).cholesky()?.solve(&gradient);
        let step = &step * (LONGEST_STEP * x.norm() / step.norm()).min(1.0);
        let goal = self.height(x, exponent) - LEAST_GAIN;
        (0..MOST_CUTS).find_map(|cuts| {
            self.restore(x + &step * 0.3f64.powi(cuts))
                .filter(|trial| self.height(trial, exponent) < goal)
        })
    }
}
