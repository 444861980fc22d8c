//! The order conditions of a splitting, as a system for the continuation search.

use super::plain_lanes::{narrow, widen};
use crate::continuation::{Effort, LaneSystem, LeveledSystem, Objective, Random, Reach, Unknowns};
use crate::numeric::circuit::Circuit;
use crate::numeric::lanes::{Lanes, PlainLanes};
use crate::numeric::{Dual, Number};
use crate::proof::method::definition::Definition;
use crate::proof::method::least::Splittings;
use crate::proof::order::OrderConditions;
use crate::{Error, Result};
use pulp::Simd;
use rand::RngExt;
use rug::Float;
use std::ops::RangeInclusive;

/// The unknowns are the flows, or those up to the middle of a palindrome.
pub(super) struct FlowSystem {
    space: Unknowns,
    /// The first `k` equations, for each `k`.
    levels: Vec<Circuit>,
    error: Circuit,
    objective: Objective,
}

impl FlowSystem {
    pub fn new(family: &Splittings, objective: Objective) -> Result<Self> {
        let (pattern, shape, next) = (family.pattern(), family.shape(), family.goal.next());
        let too_few = || {
            Error::invalid(format!(
                "{} stages are too few for {}: each condition needs a flow of its own",
                family.flows / 2,
                family.goal
            ))
        };
        let equations = shape.equations(&pattern, &family.goal).ok_or_else(too_few)?;
        let error = Definition::new(&pattern, &next, next.top_grade()).ok_or_else(too_few)?;
        let weights: Vec<f64> = family.multiplicities().into_iter().map(f64::from).collect();
        let unknowns = weights.len();
        let first = |count: usize| Circuit::of(unknowns, |x| equations.values(x)[..count].to_vec());
        Ok(Self {
            space: Unknowns { weights, bounds: vec![(f64::NEG_INFINITY, f64::INFINITY); unknowns] },
            levels: (0..=equations.count()).map(first).collect(),
            error: Circuit::of(unknowns, |x| {
                let residuals = error.values(&shape.values(&pattern, x)).into_iter().enumerate();
                residuals
                    .map(|(k, residual)| {
                        residual.over(error.tree(k).map_or(1, |tree| tree.1 as u32))
                    })
                    .collect()
            }),
            objective,
        })
    }

    pub fn error_coefficient(&self, x: &[f64]) -> f64 {
        self.error.length(x)
    }
}

/// The Hessian of the sum of the equations, each times its multiplier, times a direction.
fn hessian_times<R: Number>(
    equations: &Circuit,
    x: &[R],
    multipliers: &[R],
    direction: &[R],
) -> Vec<R> {
    let moving: Vec<Dual<R>> =
        x.iter().zip(direction).map(|(x, d)| Dual { value: x.clone(), slope: d.clone() }).collect();
    let weights: Vec<Dual<R>> =
        multipliers.iter().map(|m| Dual { value: m.clone(), slope: m.constant(0.0) }).collect();
    equations.gradient(&moving, &weights).into_iter().map(|entry| entry.slope).collect()
}

impl LeveledSystem for FlowSystem {
    fn space(&self) -> &Unknowns {
        &self.space
    }

    fn equations(&self) -> usize {
        self.levels.len() - 1
    }

    /// The first two equations are the sums of each operator's flows.
    fn start_levels(&self) -> RangeInclusive<usize> {
        2..=self.equations()
    }

    fn effort(&self) -> Effort {
        let sweeps = if self.equations() > 6 { 12 } else { 6 };
        Effort { population: 512, sweeps, reach: Reach { growth: 3.0, newton_steps: 100 } }
    }

    fn starts(&self, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        (0..count).map(|_| self.random_point(random)).collect()
    }

    fn random_point(&self, random: &mut Random) -> Vec<f64> {
        let mean = 2.0 / self.space.weights.iter().sum::<f64>();
        let reach = mean * random.random_range(0.5..4.0);
        self.space.weights.iter().map(|_| mean + random.random_range(-reach..reach)).collect()
    }

    /// Exchanges two flows of one operator, and shakes them all.
    fn mutate(&self, x: &mut [f64], random: &mut Random) {
        let first = random.random_range(0..x.len());
        let second = first % 2 + 2 * random.random_range(0..(x.len() - first % 2).div_ceil(2));
        x.swap(first, second);
        let share = random.random::<f64>() * random.random::<f64>();
        x.iter_mut()
            .zip(self.random_point(random))
            .for_each(|(x, other)| *x += share * (other - *x));
    }

    fn tie_break(&self, x: &[f64]) -> f64 {
        self.error_coefficient(x)
    }

    fn error_to_minimize(&self) -> Option<&Circuit> {
        (self.objective == Objective::Error).then_some(&self.error)
    }

    fn evaluator<S: Simd>(&self, _: S, count: usize) -> Box<dyn LaneSystem<S> + '_> {
        Box::new(OnCircuit { equations: &self.levels[count], x: Vec::new() })
    }

    fn precise_jacobian(&self, x: &[Float]) -> (Vec<Float>, Vec<Vec<Float>>) {
        self.levels[self.equations()].jacobian(x)
    }

    fn precise_hessian(&self, x: &[Float], multipliers: &[Float]) -> Vec<Vec<Float>> {
        let unit =
            |i: usize| (0..x.len()).map(|j| x[0].constant((i == j).into())).collect::<Vec<_>>();
        (0..x.len())
            .map(|i| hessian_times(&self.levels[self.equations()], x, multipliers, &unit(i)))
            .collect()
    }
}

struct OnCircuit<'a> {
    equations: &'a Circuit,
    x: Vec<PlainLanes>,
}

impl<S: Simd> LaneSystem<S> for OnCircuit<'_> {
    fn linearize(&mut self, x: &[Lanes<S>], values: &mut [Lanes<S>], gradients: &mut [Lanes<S>]) {
        self.x = widen(x);
        let (own, rows) = self.equations.jacobian(&self.x);
        narrow(&own, values);
        narrow(rows.iter().flatten(), gradients);
    }

    fn curvature(
        &mut self,
        multipliers: &[Lanes<S>],
        directions: &[Lanes<S>],
        products: &mut [Lanes<S>],
    ) {
        let (multipliers, n) = (widen(multipliers), self.x.len());
        for (direction, product) in directions.chunks(n).zip(products.chunks_mut(n)) {
            narrow(
                &hessian_times(self.equations, &self.x, &multipliers, &widen(direction)),
                product,
            );
        }
    }
}
