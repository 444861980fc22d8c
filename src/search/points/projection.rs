//! Moves a point a short way to where the constraints hold, by Gauss-Newton steps.

use super::probe::{MOST_NEWTON_VARIABLES, Probe};
use crate::runtime::deadline;

/// The steps converge quadratically or not at all.
const MOST_STEPS: usize = 10;
/// After this many steps, each must leave less than `LEAST_PROGRESS` of the distance.
const FREE_STEPS: usize = 3;
const LEAST_PROGRESS: f64 = 0.9;
/// Picks the shortest step where the constraints leave a choice.
const REGULARIZATION: f64 = 1e-11;

/// Moves `x` to where the constraints hold, with `margin` roundings to spare. An exact equality then
/// holds to within rounding. False if it does not get there.
pub fn project(probe: &mut Probe, x: &mut [f64], margin: f64) -> bool {
    let n = x.len();
    let mut targets = vec![None; probe.limits.len()];
    let mut previous = f64::INFINITY;
    for step in 0..MOST_STEPS {
        if probe.objective(x).is_nan()
            || n > MOST_NEWTON_VARIABLES
            || deadline::has_passed_after(targets.len() * probe.tape.ops.len())
        {
            return false;
        }
        let Some(distance) = model_distance(probe, x, margin, &mut targets) else { return true };
        if !(distance < LEAST_PROGRESS * previous || step < FREE_STEPS) {
            return false;
        }
        previous = distance;
        for diagonal in probe.step.matrix.iter_mut().step_by(n + 1) {
            *diagonal += REGULARIZATION;
        }
        probe.solve_step(x, 1.0);
        probe.take_step(x, 1.0);
    }
    false
}

/// Puts the squared distance to the `targets` in the probe's step, and returns the distance. `None`
/// if every constraint holds.
fn model_distance(
    probe: &mut Probe,
    x: &[f64],
    margin: f64,
    targets: &mut [Option<f64>],
) -> Option<f64> {
    probe.prepare_derivatives();
    probe.step.matrix.clear();
    probe.step.matrix.resize(x.len() * x.len(), 0.0);
    probe.step.linear.clear();
    probe.step.linear.resize(x.len(), 0.0);
    let mut distance = 0.0;
    let mut all_hold = true;
    for (j, target) in targets.iter_mut().enumerate() {
        let value = probe.constraint(j);
        let (lo, hi) = probe.limits[j];
        let slope = probe.load_row(j + 1);
        // Variables at zero count as a thousandth of their scale.
        let noise = margin * (probe.rounding() + 1e-3 * f64::EPSILON * slope);
        let room = noise.min(0.25 * (hi - lo));
        let holds = if lo == hi {
            value.abs() <= 4.0 * noise
        } else {
            lo + room <= value && value <= hi - room
        };
        all_hold &= holds;
        // A constraint that has once been broken is held from then on, so that steps do not zigzag.
        if !holds || lo > f64::NEG_INFINITY {
            *target = Some(value.max(lo + 2.0 * room).min(hi - 2.0 * room));
        }
        if let Some(target) = target.filter(|_| slope > 0.0) {
            probe.add_outer_product(slope.powi(-2));
            let miss = (value - target) / slope;
            for (sum, entry) in probe.step.linear.iter_mut().zip(&probe.row) {
                *sum += miss * entry / slope;
            }
            distance += miss.abs();
        }
    }
    (!all_hold).then_some(distance)
}
