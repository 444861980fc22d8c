//! Makes a box finite along the variables in which the objective curves upward.

use crate::numeric::linear::is_positive_definite;
use crate::numeric::{Enclosure, Function, Matrix, Regularity};
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::workspace::{Workspace, meet_all};
use crate::taylor::bounders::MAX_QUADRATIC_VARIABLES;
use serde::{Deserialize, Serialize};

/// A side that reaches beyond this is as good as endless.
pub const VAST: f64 = 1e6;
/// The curvature is sought among the least diagonal entry over powers of 8, down to about rounding.
const CURVATURE_TRIES: i32 = 16;

/// Take a point `c` of the vast sides, and a step `h` of length `r` along them. If every Hessian in those
/// variables is at least `k > 0` times the identity, then by Taylor's theorem
/// `f(c + h) >= f(c) - |f'(c)| r + k r^2 / 2`. That bounds `f`, and is within the cutoff only for small `r`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Coercive;

impl Coercive {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let known = case.enclose(work.task, &mut work.slots)?;
        let n = case.sides.len();
        let vast: Vec<usize> = (0..n).filter(|&i| case.sides[i].mag() > VAST).collect();
        if known < Regularity::Smooth || vast.is_empty() || n > MAX_QUADRATIC_VARIABLES {
            return Ok(());
        }
        let Workspace { task, derivatives, slots: at_centre, scratch: hessian, .. } = work;
        let seeds = [(task.tape.roots[0], E::point(1.0))];
        derivatives.prepare(&task.tape, &case.values);
        let Some(()) = derivatives.hessian(&task.tape, &case.values, &seeds, hessian) else {
            return Ok(());
        };
        let Some(curvature) = least_curvature(|i, j| hessian[vast[i] * n + vast[j]], vast.len())
        else {
            return Ok(());
        };

        let mut centre = case.sides.clone();
        for &i in &vast {
            centre[i] = E::point(0f64.clamp(centre[i].lo(), centre[i].hi()));
        }
        task.tape.evaluate(&centre, at_centre);
        derivatives.prepare(&task.tape, at_centre);
        let gradient = derivatives.gradient(&task.tape, &seeds);
        let slope =
            vast.iter().fold(E::zero(), |sum, &i| sum + gradient[i].sqr()).apply(Function::Sqrt);
        let value = task.objective(at_centre);
        if !(slope.is_bounded() && value.lo().is_finite()) {
            return Ok(());
        }
        // The bound is `least + k (r - reach)^2 / 2`. Twice the slope leaves room for any arithmetic.
        let reach = E::point(slope.hi()).scale(2.0) / curvature;
        let least = E::point(value.lo()) - (curvature * reach.sqr()).scale(0.5);
        case.raise(least.lo())?;
        let spare =
            ((E::at_most(case.cutoff) - least).scale(2.0) / curvature).apply(Function::Sqrt);
        possible(!spare.is_empty())?;
        let mut allowed = case.sides.clone();
        for &i in &vast {
            allowed[i] = centre[i] + E::symmetric((reach + spare).hi());
        }
        meet_all(&mut case.sides, &allowed)
    }
}

/// A positive number that is at most the least eigenvalue of each symmetric matrix within `entry`.
fn least_curvature<E: Enclosure>(entry: impl Fn(usize, usize) -> E, size: usize) -> Option<E> {
    let mut matrix = Matrix::from_fn(size, size, |i, j| entry(i.max(j), i.min(j)));
    // Only the lower end of the diagonal matters, and the upper may be infinite.
    for i in 0..size {
        matrix[(i, i)] = E::point(matrix[(i, i)].lo());
    }
    let least = (0..size).map(|i| matrix[(i, i)].lo()).fold(f64::INFINITY, f64::min);
    if !(least > 0.0 && is_positive_definite(&matrix)) {
        return None;
    }
    // Powers of two make the choice the same in each arithmetic.
    let first = f64::from_bits(least.to_bits() & f64::INFINITY.to_bits());
    (1..=CURVATURE_TRIES).map(|k| E::point(first) / E::point(8.0).powi(k)).find(|&curvature| {
        let shifted = |i, j| if i == j { matrix[(i, j)] - curvature } else { matrix[(i, j)] };
        curvature.lo() > 0.0 && is_positive_definite(&Matrix::from_fn(size, size, shifted))
    })
}
