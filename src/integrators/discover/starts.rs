//! Where the search for a method starts, and how it varies a good one.
//!
//! The power sums `g, g^3, ..., g^(p-1)` ignore the order of the stages, and the stationary points
//! of the norm under them have few distinct values. So a start is a choice of values and
//! multiplicities that solves them, in an order that suits the other conditions.

use super::sums::{Sum, SumEvaluator};
use crate::continuation::{LaneSystem, Random};
use crate::numeric::lanes::{Lanes, dot, kernel, write_lane};
use nalgebra::{DMatrix, DVector};
use pulp::{Simd, WithSimd};
use rand::{RngExt, SeedableRng};

const KEPT_SOLUTIONS: usize = 100;
const LONGEST_WINDOW: usize = 6;
const ANNEALING_MOVES_PER_STAGE: usize = 10;

/// Solutions of the first `count` power sums with `count` distinct values, least 1-norm first.
/// Each is the first half of a palindrome, sorted but for the middle stage, which is last.
pub(super) fn power_sum_solutions(count: usize, unknowns: usize) -> Vec<Vec<f64>> {
    let random = &mut Random::seed_from_u64(0);
    let mut solutions: Vec<(f64, Vec<f64>)> = Vec::new();
    for _ in 0..40 * count * count * count {
        // Which value each stage takes. Small norms need many stages of one small value.
        let crowd: f64 = random.random();
        let mut group = |i| match i < count {
            true => i,
            false if random.random_bool(crowd) => 0,
            false => random.random_range(0..count),
        };
        let mut groups: Vec<usize> = (0..unknowns).map(&mut group).collect();
        groups.swap(random.random_range(0..count), unknowns - 1);
        let mut multiplicities = vec![0.0; count];
        groups.iter().for_each(|&group| multiplicities[group] += 2.0);
        multiplicities[groups[unknowns - 1]] -= 1.0;
        if let Some(values) = solve_values(&multiplicities, random) {
            let norm = values.iter().zip(&multiplicities).map(|(v, m)| v.abs() * m).sum();
            let mut half: Vec<f64> = groups.iter().map(|&group| values[group]).collect();
            half[..unknowns - 1].sort_by(f64::total_cmp);
            solutions.push((norm, half));
        }
    }
    solutions.sort_by(|a, b| a.0.total_cmp(&b.0));
    solutions.dedup_by(|a, b| (a.0 - b.0).abs() < 1e-9);
    solutions.truncate(KEPT_SOLUTIONS);
    solutions.into_iter().map(|(_, half)| half).collect()
}

/// Newton's method on the power sums, from values of growing size and alternating sign: each
/// has to cancel the higher powers of those before it.
fn solve_values(multiplicities: &[f64], random: &mut Random) -> Option<Vec<f64>> {
    let count = multiplicities.len();
    let mut size = 0.0;
    let mut values = DVector::from_fn(count, |i, _| {
        size += random.random_range(0.2..1.0);
        if i % 2 == 0 { size } else { -size }
    });
    // All the sums but the first are homogeneous, so the scale can be held and set afterwards.
    values /= size;
    let power = |value: f64, exponent: usize| (0..exponent).fold(1.0, |power, _| power * value);
    for _ in 0..40 {
        let jacobian = DMatrix::from_fn(count, count, |j, i| match j {
            0 => values[i],
            _ => multiplicities[i] * power(values[i], 2 * j),
        });
        let sums = &jacobian * &values;
        let targets =
            DVector::from_fn(count, |j, _| if j == 0 { 0.0 } else { sums[j] / (2 * j + 1) as f64 });
        let step = jacobian.lu().solve(&targets)?;
        values -= &step * (0.2 / step.norm()).min(1.0);
        if step.norm() < 1e-12 {
            let total: f64 = values.iter().zip(multiplicities).map(|(v, m)| v * m).sum();
            return (total.abs() > 1e-3).then(|| values.iter().map(|v| v / total).collect());
        }
    }
    None
}

/// Swaps, reverses or rotates a few neighbouring stages.
pub(super) fn rearrange(stages: &mut [f64], random: &mut Random) {
    if stages.len() < 2 {
        return;
    }
    let length = random.random_range(2..=stages.len().min(LONGEST_WINDOW));
    let first = random.random_range(0..=stages.len() - length);
    let window = &mut stages[first..first + length];
    match random.random_range(0..3) {
        0 => window.swap(0, length - 1),
        1 => window.reverse(),
        _ => window.rotate_left(random.random_range(1..length)),
    }
}

/// Reorders the outer stages of each start so that it comes closer to satisfying `sums`.
pub(super) struct Anneal<'a> {
    pub sums: &'a [Sum],
    pub starts: &'a mut [Vec<f64>],
    pub random: &'a mut Random,
}

impl WithSimd for Anneal<'_> {
    type Output = ();

    fn with_simd<S: Simd>(self, simd: S) {
        let Some(n) = self.starts.first().map(Vec::len) else { return };
        let moves = ANNEALING_MOVES_PER_STAGE * n;
        let mut evaluator = SumEvaluator::new(simd, self.sums, n);
        let (mut x, mut values) = (Lanes::zeros(simd, n), Lanes::zeros(simd, self.sums.len()));
        let mut gradients = Lanes::zeros(simd, n * self.sums.len());
        for batch in self.starts.chunks_mut(S::F64_LANES) {
            // A generator for each start makes the result independent of the number of lanes.
            let walker = |start: &Vec<f64>| {
                (Random::seed_from_u64(self.random.random()), start.clone(), f64::INFINITY)
            };
            let mut walkers: Vec<_> = batch.iter().map(walker).collect();
            for left in (0..moves).rev() {
                for (lane, ((random, trial, _), start)) in
                    walkers.iter_mut().zip(&*batch).enumerate()
                {
                    trial.copy_from_slice(start);
                    trial.swap(random.random_range(0..n - 1), random.random_range(0..n - 1));
                    write_lane(&mut x, lane, trial);
                }
                evaluator.linearize(&x, &mut values, &mut gradients);
                let costs = kernel(
                    simd,
                    #[inline(always)]
                    || {
                        // The squared distance to each condition's zero set, to first order.
                        let mut cost = Lanes::splat(simd, 0.0);
                        for (&value, gradient) in values.iter().zip(gradients.chunks(n)) {
                            cost = cost + value * value / dot(simd, gradient, gradient);
                        }
                        cost
                    },
                );
                let threshold = 1.0 + left as f64 / moves as f64;
                for (lane, ((_, trial, cost), start)) in
                    walkers.iter_mut().zip(&mut *batch).enumerate()
                {
                    if costs.get(lane) < *cost * threshold {
                        *cost = costs.get(lane);
                        start.copy_from_slice(trial);
                    }
                }
            }
        }
    }
}
