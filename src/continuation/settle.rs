//! From a guess to a point of a level, by Newton's method.

use super::findings::Meter;
use super::frame::Frame;
use super::system::{LeveledSystem, largest};
use crate::numeric::Number;
use crate::numeric::lanes::{Lanes, add_multiple, dot, kernel, read_lane, write_lane};
use pulp::Simd;

/// A step this small, relative to the point, leaves an error near the rounding level.
const CONVERGED: f64 = 1e-8;
/// The longest normal step, relative to the point.
const LONGEST_STEP: f64 = 0.2;
/// Stands in for a pivot of zero. The objective's own curvature is about 1.
const LEAST_PIVOT: f64 = 1e-9;

/// Where a guess should end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    /// On the constraints, within this many minimum-norm steps.
    Feasible(usize),
    /// At the stationary point, of any kind, that the guess is already close to.
    Stationary,
    /// At a local minimizer of the 2-norm, from a guess that is near the constraints.
    Minimum,
}

/// The guess that a lane is working on. Lengths are relative to the size of the point.
#[derive(Clone, Copy)]
struct Occupant {
    index: usize,
    iterations: usize,
    /// The least size to measure against, so that a point can converge to the origin.
    least_size: f64,
    radius: f64,
    last_tangent_step: f64,
}

/// The points that the guesses converge to under the first `level` equations, in their order.
pub(super) fn settle<S: Simd>(
    simd: S,
    system: &impl LeveledSystem,
    level: usize,
    goal: Target,
    guesses: &[Vec<f64>],
    meter: &mut Meter,
) -> Vec<Vec<f64>> {
    let mut newton = Settler::new(simd, Frame::new(simd, system, level, false), system);
    let mut results = vec![None; guesses.len()];
    let mut waiting = guesses.iter().enumerate();
    let mut jobs: Vec<Option<Occupant>> = vec![None; S::F64_LANES];
    loop {
        for (lane, job) in jobs.iter_mut().enumerate().filter(|(_, job)| job.is_none()) {
            *job = waiting.next().map(|(index, guess)| {
                write_lane(&mut newton.x, lane, guess);
                let least_size = 1e-6 * largest(guess) + f64::MIN_POSITIVE;
                Occupant { index, iterations: 0, least_size, radius: 0.05, last_tangent_step: 0.0 }
            });
        }
        if jobs.iter().all(Option::is_none) || (meter.stop)() {
            return results.into_iter().flatten().collect();
        }
        let [size, normal, tangent] = newton.solve(goal);
        let mut shares = [Lanes::splat(simd, 0.0); 2];
        let mut converged = 0u32;
        for (lane, slot) in jobs.iter_mut().enumerate() {
            let Some(job) = slot else { continue };
            meter.work.newton_steps += 1;
            let size = size.get(lane).max(normal.get(lane)).max(job.least_size);
            let (normal, tangent) = (normal.get(lane) / size, tangent.get(lane) / size);
            let Some(step) = job.plan(goal, normal, tangent) else {
                *slot = None;
                continue;
            };
            shares[0].set(lane, step[0]);
            shares[1].set(lane, step[1]);
            converged |= u32::from(normal + tangent <= CONVERGED) << lane;
        }
        newton.advance(shares);
        for lane in (0..S::F64_LANES).filter(|lane| converged >> lane & 1 == 1) {
            if let Some(job) = jobs[lane].take() {
                let mut point = read_lane(&newton.x, lane);
                if largest(&point) < CONVERGED * job.least_size {
                    point.fill(0.0);
                }
                results[job.index] = Some(point);
            }
        }
    }
}

impl Occupant {
    /// What shares of the normal and the tangent step to take, or `None` to give up.
    fn plan(&mut self, goal: Target, normal: f64, tangent: f64) -> Option<[f64; 2]> {
        self.iterations += 1;
        let limit = match goal {
            Target::Feasible(steps) => steps,
            Target::Stationary => 10,
            Target::Minimum => 40,
        };
        if self.iterations > limit || !(normal + tangent).is_finite() {
            return None;
        }
        let within = |radius: f64, length: f64| if length > radius { radius / length } else { 1.0 };
        let normal_share = within(LONGEST_STEP, normal);
        if goal != Target::Minimum {
            return Some([normal_share, within(0.1, tangent)]);
        }
        // How far the last tangent step left the constraints shows how curved they are.
        if normal > 0.3 * self.last_tangent_step && self.last_tangent_step > 1e-4 {
            self.radius = 0.5 * self.last_tangent_step;
        } else if normal < 0.1 * self.last_tangent_step {
            self.radius = self.radius.max(2.0 * self.last_tangent_step).min(1.5);
        }
        let share = if normal > 0.2 * self.radius.min(LONGEST_STEP) {
            0.0
        } else {
            within(self.radius, tangent)
        };
        self.last_tangent_step = share * tangent;
        Some([normal_share, share])
    }
}

struct Settler<'a, S: Simd> {
    simd: S,
    frame: Frame<'a, S>,
    x: Vec<Lanes<S>>,
    tangent: Vec<Lanes<S>>,
}

impl<'a, S: Simd> Settler<'a, S> {
    fn new(simd: S, frame: Frame<'a, S>, system: &impl LeveledSystem) -> Self {
        let zeros = Lanes::zeros(simd, system.space().dimension());
        Self { simd, frame, x: zeros.clone(), tangent: zeros }
    }

    /// Finds both parts of the step, and returns the lengths of the point and of the two.
    fn solve(&mut self, goal: Target) -> [Lanes<S>; 3] {
        let (simd, zero) = (self.simd, Lanes::splat(self.simd, 0.0));
        let minimize = !matches!(goal, Target::Feasible(_)) && self.frame.freedom() > 0;
        self.frame.linearize(&self.x, minimize);
        if minimize {
            self.frame.reduce(zero.constant(1.0), zero);
        }
        kernel(
            simd,
            #[inline(always)]
            || {
                let frame = &mut self.frame;
                let size = dot(simd, &self.x, &self.x).sqrt();
                if minimize {
                    // Where the norm is constant along the constraints, rounding errors over a
                    // zero pivot would otherwise keep the point moving.
                    let slope = dot(simd, &frame.gradient, &frame.gradient).sqrt();
                    let moves =
                        slope.if_below(size * zero.constant(1e-14), zero, zero.constant(1.0));
                    solve_symmetric(
                        &mut frame.hessian,
                        &mut frame.gradient,
                        goal == Target::Minimum,
                    );
                    self.tangent.fill(zero);
                    for (i, &entry) in frame.gradient.iter().enumerate() {
                        add_multiple(&mut self.tangent, -entry * moves, frame.direction(i));
                    }
                }
                let normal = dot(simd, frame.normal(), frame.normal()).sqrt();
                [size, normal, dot(simd, &self.tangent, &self.tangent).sqrt()]
            },
        )
    }

    fn advance(&mut self, [normal, tangent]: [Lanes<S>; 2]) {
        kernel(
            self.simd,
            #[inline(always)]
            || {
                add_multiple(&mut self.x, normal, self.frame.normal());
                add_multiple(&mut self.x, tangent, &self.tangent);
            },
        );
    }
}

/// Solves by elimination without pivoting, in place. With `downhill`, each pivot is made
/// positive, so that the solution is a direction of descent.
#[inline(always)]
fn solve_symmetric<S: Simd>(matrix: &mut [Lanes<S>], vector: &mut [Lanes<S>], downhill: bool) {
    let size = vector.len();
    for j in 0..size {
        let (above, below) = matrix.split_at_mut((j + 1) * size);
        let row = &mut above[j * size..];
        let pivot = if downhill { row[j].abs() } else { row[j] };
        let least = pivot.constant(LEAST_PIVOT);
        row[j] = pivot.abs().if_below(least, least, pivot).recip();
        for i in j + 1..size {
            let factor = -row[i] * row[j];
            add_multiple(&mut below[(i - j - 1) * size..][i..size], factor, &row[i..]);
            vector[i] = vector[i].add_product(factor, vector[j]);
        }
    }
    for j in (0..size).rev() {
        for i in j + 1..size {
            vector[j] = vector[j].sub_product(matrix[j * size + i], vector[i]);
        }
        vector[j] = vector[j] * matrix[j * size + j];
    }
}
