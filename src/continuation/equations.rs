//! The equations of a [`Problem`], as a system for the search.

use super::Discovery;
use super::findings::Findings;
use super::system::{Effort, LaneSystem, LeveledSystem, Random, Reach, Unknowns, largest};
use crate::numeric::lanes::{Lanes, read_lane, write_lane};
use crate::numeric::{Precise, Real, Rigorous};
use crate::problem::Equations;
use crate::{Error, Problem, Result};
use pulp::Simd;
use rand::RngExt;
use rug::Float;
use std::ops::RangeInclusive;

/// The linear algebra is dense.
const MAX_VARIABLES: usize = 200;
/// Where a variable has no bound, random points go up to this far from the origin.
const UNBOUNDED_REACH: f64 = 1000.0;

impl Discovery {
    /// Searches for the solutions of `problem`'s equations, within its bounds, whose variables
    /// have the least norm. An objective is ignored.
    ///
    /// The equations are added in their order. They must be smooth and independent, and no more
    /// than the variables. Inequalities and integer variables are errors.
    pub fn solve(&self, problem: &Problem) -> Result<Findings> {
        if self.objective == super::Objective::Error {
            return Err(Error::invalid("only an integrator has a leading error"));
        }
        self.run(&ProblemSystem::new(problem)?, &problem.to_minibex())
    }
}

pub(super) struct ProblemSystem<'a> {
    problem: &'a Problem,
    equations: Equations<f64>,
    space: Unknowns,
}

impl<'a> ProblemSystem<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let equations = Equations::new(problem, f64::MANTISSA_DIGITS)?;
        let (count, variables) = (problem.constraints.len(), problem.variables.len());
        if variables > MAX_VARIABLES {
            let message =
                format!("the search takes up to {MAX_VARIABLES} variables, not {variables}");
            return Err(Error::TooLarge(message));
        }
        if count > variables {
            return Err(Error::invalid(format!(
                "there are more equations ({count}) than variables ({variables}): \
                 remove those that follow from the others"
            )));
        }
        // The inner bounds cross if there is no f64 between the true ones.
        let inner = problem.variables.iter().map(|variable| variable.bounds.inner);
        let bounds = inner.map(|(low, high)| (low.min(high), high)).collect();
        Ok(Self { problem, equations, space: Unknowns { weights: vec![1.0; variables], bounds } })
    }

    fn nearest_to_origin(&self) -> Vec<f64> {
        self.space.bounds.iter().map(|&(low, high)| 0f64.clamp(low, high)).collect()
    }

    fn precise_equations(&self, x: &[Float]) -> Option<Equations<Precise>> {
        let mut equations = Equations::new(self.problem, x.first()?.prec()).ok()?;
        equations.move_to(&exactly(x));
        Some(equations)
    }
}

fn exactly(x: &[Float]) -> Vec<Precise> {
    x.iter().map(Precise::exactly).collect()
}

/// The midpoints, in the precision of `like`.
fn midpoints(values: &[Precise], like: &[Float]) -> Vec<Float> {
    values.iter().map(|value| Float::with_val(like[0].prec(), value.mid())).collect()
}

impl LeveledSystem for ProblemSystem<'_> {
    fn space(&self) -> &Unknowns {
        &self.space
    }

    fn equations(&self) -> usize {
        self.problem.constraints.len()
    }

    /// Nothing is known about the equations, so any level may have parts that no curve reaches.
    fn start_levels(&self) -> RangeInclusive<usize> {
        1..=self.equations()
    }

    fn effort(&self) -> Effort {
        Effort { population: 512, sweeps: 6, reach: Reach { growth: 100.0, newton_steps: 300 } }
    }

    fn starts(&self, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        (0..count).map(|_| self.random_point(random)).collect()
    }

    /// Bounds are often far wider than the solutions, so every scale gets its share of points.
    fn random_point(&self, random: &mut Random) -> Vec<f64> {
        let centre = self.nearest_to_origin();
        let room = |(&x, &(low, high)): (&f64, &(f64, f64))| match (x - low).max(high - x) {
            f64::INFINITY => UNBOUNDED_REACH.max(x.abs()),
            room => room,
        };
        let widest = centre.iter().zip(&self.space.bounds).map(room).fold(0.0, f64::max);
        // Wider than this, squares overflow.
        let widest = widest.min(1e100);
        let octaves = std::iter::successors(Some(widest), |reach| Some(reach / 2.0));
        let reaches: Vec<f64> =
            octaves.take(400).take_while(|&r| r >= widest.min(1.0) / 8.0).collect();
        // Half of the points are at the few scales next to 1.
        let first = if random.random_bool(0.5) { reaches.len().saturating_sub(8) } else { 0 };
        let reach = reaches[random.random_range(first..reaches.len())];
        let draw = |(&x, &(low, high)): (&f64, &(f64, f64))| {
            let (low, high) = (low.max(x - reach), high.min(x + reach));
            low + (high - low) * random.random::<f64>()
        };
        centre.iter().zip(&self.space.bounds).map(draw).collect()
    }

    /// The origin is often a singular solution, and a minimizer on the edge of the bounds need
    /// not be near any stationary point.
    fn direct_guesses(&self, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        [vec![self.nearest_to_origin()], self.starts(count - 1, random)].concat()
    }

    fn mutate(&self, x: &mut [f64], random: &mut Random) {
        let size = largest(x);
        let (i, j) = (random.random_range(0..x.len()), random.random_range(0..x.len()));
        match random.random_range(0..3) {
            0 => x.swap(i, j),
            1 => x[i] = -x[i],
            _ => x[i] = self.random_point(random)[i],
        }
        let noise = size * random.random::<f64>() * random.random::<f64>();
        x.iter_mut().for_each(|x| *x += noise * random.random_range(-0.5..0.5));
    }

    fn evaluator<S: Simd>(&self, _: S, _: usize) -> Box<dyn LaneSystem<S> + '_> {
        Box::new(LaneByLane {
            lanes: vec![self.equations.clone(); S::F64_LANES],
            hessian: Vec::new(),
        })
    }

    fn precise_jacobian(&self, x: &[Float]) -> (Vec<Float>, Vec<Vec<Float>>) {
        let Some(mut equations) = self.precise_equations(x) else { return Default::default() };
        let values: Vec<_> = (0..self.equations()).map(|j| equations.value(j)).collect();
        let rows = (0..self.equations()).map(|j| midpoints(equations.gradient(j), x)).collect();
        (midpoints(&values, x), rows)
    }

    fn precise_hessian(&self, x: &[Float], multipliers: &[Float]) -> Vec<Vec<Float>> {
        let mut hessian = Vec::new();
        if let Some(mut equations) = self.precise_equations(x) {
            equations.hessian(&exactly(multipliers), &mut hessian);
        }
        hessian.chunks(x.len()).map(|row| midpoints(row, x)).collect()
    }

    fn precise_bound(&self, unknown: usize, upper: bool, precision: u32) -> Float {
        let bounds = self.problem.variables[unknown].bounds;
        let Some(node) = (if upper { bounds.upper } else { bounds.lower }) else {
            return Float::with_val(precision, f64::NAN);
        };
        let (tape, mut values) = (self.problem.tape::<Precise>(&[node], precision), Vec::new());
        tape.evaluate(&vec![Precise::point(0.0); self.space.dimension()], &mut values);
        Float::with_val(precision, values[tape.roots[0] as usize].mid())
    }
}

/// Runs the expression graph once for each lane.
struct LaneByLane {
    lanes: Vec<Equations<f64>>,
    hessian: Vec<f64>,
}

impl<S: Simd> LaneSystem<S> for LaneByLane {
    fn linearize(&mut self, x: &[Lanes<S>], values: &mut [Lanes<S>], gradients: &mut [Lanes<S>]) {
        for (lane, equations) in self.lanes.iter_mut().enumerate() {
            equations.move_to(&read_lane(x, lane));
            for (j, (value, row)) in
                values.iter_mut().zip(gradients.chunks_mut(x.len())).enumerate()
            {
                value.set(lane, equations.value(j));
                write_lane(row, lane, equations.gradient(j));
            }
        }
    }

    fn curvature(
        &mut self,
        multipliers: &[Lanes<S>],
        directions: &[Lanes<S>],
        products: &mut [Lanes<S>],
    ) {
        for (lane, equations) in self.lanes.iter_mut().enumerate() {
            equations.hessian(&read_lane(multipliers, lane), &mut self.hessian);
            let n = self.hessian.len().isqrt();
            for (direction, product) in
                read_lane(directions, lane).chunks(n).zip(products.chunks_mut(n))
            {
                for (entry, row) in product.iter_mut().zip(self.hessian.chunks(n)) {
                    entry.set(lane, row.iter().zip(direction).map(|(a, b)| a * b).sum());
                }
            }
        }
    }
}
