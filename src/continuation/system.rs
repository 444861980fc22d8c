//! What the search needs to know about a system of equations.

use crate::numeric::Norm;
use crate::numeric::circuit::Circuit;
use crate::numeric::lanes::Lanes;
use pulp::Simd;
use rug::Float;
use std::ops::RangeInclusive;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// The unknowns of a system.
#[derive(Debug, Clone)]
pub(crate) struct Unknowns {
    /// How many times each unknown counts in a norm.
    pub weights: Vec<f64>,
    /// The least and greatest allowed value of each unknown, which may be infinite.
    pub bounds: Vec<(f64, f64)>,
}

impl Unknowns {
    pub fn dimension(&self) -> usize {
        self.weights.len()
    }

    /// The norm, with a penalty outside the bounds: a curve from there may still come inside.
    pub fn penalized_norm(&self, norm: Norm, x: &[f64]) -> f64 {
        let excess = |(x, (low, high)): (&f64, &(f64, f64))| (low - x).max(x - high).max(0.0);
        self.norm(norm, x) + 100.0 * x.iter().zip(&self.bounds).map(excess).sum::<f64>()
    }

    pub fn norm(&self, norm: Norm, x: &[f64]) -> f64 {
        let terms = self.weights.iter().zip(x);
        match norm {
            Norm::One => terms.map(|(weight, x)| weight * x.abs()).sum(),
            Norm::Two => terms.map(|(weight, x)| weight * x * x).sum::<f64>().sqrt(),
        }
    }
}

/// How much searching suits a system.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    /// The most curves to follow from a level in one sweep.
    pub population: usize,
    /// The sweeps to make when the user sets neither their number nor a time.
    pub sweeps: usize,
    pub reach: Reach,
}

/// Equations `f_1 = ... = f_m = 0`, in the order in which the search adds them.
pub(crate) trait LeveledSystem: Sync {
    fn space(&self) -> &Unknowns;

    fn equations(&self) -> usize;

    /// The levels that get fresh starts, within `1..=equations()`. A sweep begins at the first.
    fn start_levels(&self) -> RangeInclusive<usize>;

    fn effort(&self) -> Effort;

    /// Up to `count` guesses at points of those levels.
    fn starts(&self, count: usize, random: &mut Random) -> Vec<Vec<f64>>;

    /// A point from no knowledge but the scale of the unknowns.
    fn random_point(&self, random: &mut Random) -> Vec<f64>;

    /// Up to `count` guesses at minimizers that the levels may not lead to.
    fn direct_guesses(&self, _count: usize, _random: &mut Random) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Moves a good point to where another good point is likely to be near.
    fn mutate(&self, x: &mut [f64], random: &mut Random);

    /// Of two solutions with the same norm, the one where this is smaller comes first.
    fn tie_break(&self, _x: &[f64]) -> f64 {
        0.0
    }

    /// The terms of a solution's leading error, if their 2-norm is to be least in place of its own norm.
    fn error_to_minimize(&self) -> Option<&Circuit> {
        None
    }

    /// An evaluator of the first `count` equations.
    fn evaluator<S: Simd>(&self, simd: S, count: usize) -> Box<dyn LaneSystem<S> + '_>;

    /// All equations' values and gradients in the precision of `x`. These may be other equations
    /// than the evaluator's, if they have the same solutions.
    fn precise_jacobian(&self, x: &[Float]) -> (Vec<Float>, Vec<Vec<Float>>);

    /// The Hessian of the sum of those equations, each times its multiplier.
    fn precise_hessian(&self, x: &[Float], multipliers: &[Float]) -> Vec<Vec<Float>>;

    /// A bound that `Unknowns` holds rounded to `f64`.
    fn precise_bound(&self, unknown: usize, upper: bool, precision: u32) -> Float {
        let (low, high) = self.space().bounds[unknown];
        Float::with_val(precision, if upper { high } else { low })
    }
}

/// Exact first and second derivatives, at a different point in each lane. Where an equation is
/// not defined the results are NaN.
pub(crate) trait LaneSystem<S: Simd> {
    /// Writes the values at `x`, and the gradients end to end.
    fn linearize(&mut self, x: &[Lanes<S>], values: &mut [Lanes<S>], gradients: &mut [Lanes<S>]);

    /// At the last `x`, multiplies each of `directions` by the Hessian of the sum of the
    /// equations, each times its multiplier.
    fn curvature(
        &mut self,
        multipliers: &[Lanes<S>],
        directions: &[Lanes<S>],
        products: &mut [Lanes<S>],
    );
}

/// The largest absolute value.
pub(super) fn largest(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// How far the curves are followed.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct Reach {
    /// A curve ends where its length from the origin passes this multiple of its start's.
    pub growth: f64,
    /// The most Newton steps in each direction.
    pub newton_steps: usize,
}
