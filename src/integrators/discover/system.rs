//! The order conditions of a palindromic method, as a system for the continuation search.

use super::high_grades::WithHighGrades;
use super::starts::{self, Anneal};
use super::strang;
use super::sums::{self, Sum, SumEvaluator};
use crate::continuation::{Effort, LaneSystem, LeveledSystem, Objective, Random, Reach, Unknowns};
use crate::numeric::circuit::Circuit;
use crate::proof::order::conditions::{Conditions, Layout};
use crate::proof::order::{OrderConditions, words};
use crate::{Error, Result};
use pulp::Simd;
use rand::RngExt;
use rug::Float;
use std::ops::RangeInclusive;

const MAX_STAGES: usize = 255;
const MAX_ORDER: usize = 14;

/// The unknowns are the first half of the stages, ending with the middle one.
pub(super) struct OrderSystem {
    order: usize,
    stages: usize,
    space: Unknowns,
    definition: Conditions,
    sums: Vec<Sum>,
    /// Every word of the first grade that the method gets wrong.
    leading_error: Conditions,
    /// The error with Strang steps, if it is to be least.
    objective: Option<Circuit>,
    power_sum_solutions: Vec<Vec<f64>>,
}

impl OrderSystem {
    pub fn new(order: usize, stages: usize) -> Result<Self> {
        let definition = checked_conditions(order, stages)?;
        let unknowns = stages.div_ceil(2);
        let mut weights = vec![2.0; unknowns];
        weights[unknowns - 1] = 1.0;
        Ok(Self {
            order,
            stages,
            space: Unknowns { weights, bounds: vec![(f64::NEG_INFINITY, f64::INFINITY); unknowns] },
            definition,
            sums: sums::of_order(order),
            leading_error: Conditions::of_words(
                words::of_grade(order + 1),
                Layout::Palindrome(stages),
            ),
            objective: None,
            power_sum_solutions: starts::power_sum_solutions(power_sums(order), unknowns),
        })
    }

    pub fn for_objective(self, objective: Objective) -> Self {
        let terms = || strang::leading_error(&self.leading_error, self.space.dimension());
        Self { objective: (objective == Objective::Error).then(terms), ..self }
    }

    /// The 2-norm, in the basis of words, of the error's term in `h^(order + 1)`.
    pub fn error_coefficient(&self, half: &[f64]) -> f64 {
        self.leading_error.values(half).iter().map(|term| term * term).sum::<f64>().sqrt()
    }
}

/// How many of the fast conditions are power sums.
fn power_sums(order: usize) -> usize {
    order.min(sums::MAX_ORDER) / 2
}

/// The conditions, or an error that says which order and number of stages would work.
fn checked_conditions(order: usize, stages: usize) -> Result<Conditions> {
    if order > MAX_ORDER || stages > MAX_STAGES {
        return Err(Error::TooLarge(format!(
            "the search takes orders up to {MAX_ORDER} and up to {MAX_STAGES} stages"
        )));
    }
    let even_order = order.next_multiple_of(2).max(2);
    let conditions = Conditions::new(even_order, Layout::Palindrome(stages))?;
    let count = conditions.words().len();
    let fewest = 2 * count - 1;
    let fault = if order != even_order {
        format!(
            "a palindromic method has an even order, 2 or more, not {order}: \
             order {even_order} works with an odd number of stages from {fewest} up"
        )
    } else if stages < fewest {
        let fits = |&lower: &usize| {
            Conditions::new(lower, Layout::Palindrome(stages))
                .is_ok_and(|c| 2 * c.words().len() - 1 <= stages)
        };
        let lower = (2..order).step_by(2).rfind(fits).filter(|_| stages % 2 == 1);
        format!(
            "too few stages for order {order}: an unknown for each of its conditions takes an odd \
             number of stages from {fewest} up, not {stages}{}",
            lower.map_or(String::new(), |lower| format!(
                "; or keep {stages} and ask for order {lower}"
            ))
        )
    } else if stages.is_multiple_of(2) {
        format!(
            "the number of stages must be odd, not {stages}: use {} or {}",
            stages - 1,
            stages + 1
        )
    } else {
        return Ok(conditions);
    };
    Err(Error::invalid(fault))
}

impl LeveledSystem for OrderSystem {
    fn space(&self) -> &Unknowns {
        &self.space
    }

    fn equations(&self) -> usize {
        self.definition.words().len()
    }

    fn start_levels(&self) -> RangeInclusive<usize> {
        power_sums(self.order)..=power_sums(self.order)
    }

    fn effort(&self) -> Effort {
        // With few levels, each raises the norm by more.
        let (population, sweeps, growth) = match self.order {
            ..=6 => (512, 5, 2.0),
            8 => (2048, 16, 1.3),
            10 => (2048, 60, 1.15),
            _ => (64, 3, 1.5),
        };
        Effort { population, sweeps, reach: Reach { growth, newton_steps: 100 } }
    }

    fn starts(&self, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        let known = &self.power_sum_solutions;
        let start = |_| {
            let draw: f64 = random.random();
            let index = (draw * draw * known.len() as f64) as usize;
            let mut half = known.get(index).cloned().unwrap_or_else(|| self.random_point(random));
            for last in (1..half.len() - 1).rev() {
                half.swap(last, random.random_range(0..=last));
            }
            half
        };
        let mut starts: Vec<_> = (0..count).map(start).collect();
        let sums = &self.sums[power_sums(self.order)..];
        if !sums.is_empty() {
            pulp::Arch::new().dispatch(Anneal { sums, starts: &mut starts, random });
        }
        starts
    }

    fn random_point(&self, random: &mut Random) -> Vec<f64> {
        // Of the ranges tried at order 10, multistart does best with about this one.
        let reach = random.random_range(0.3..0.6);
        let mut half: Vec<f64> =
            self.space.weights.iter().map(|_| random.random_range(-reach..reach)).collect();
        let total: f64 = half.iter().zip(&self.space.weights).map(|(g, w)| g * w).sum();
        half.iter_mut().for_each(|g| *g += (1.0 - total) / self.stages as f64);
        half
    }

    fn mutate(&self, x: &mut [f64], random: &mut Random) {
        starts::rearrange(x, random);
        while random.random_bool(0.3) {
            starts::rearrange(x, random);
        }
    }

    fn tie_break(&self, x: &[f64]) -> f64 {
        self.error_coefficient(x)
    }

    fn error_to_minimize(&self) -> Option<&Circuit> {
        self.objective.as_ref()
    }

    fn evaluator<S: Simd>(&self, simd: S, count: usize) -> Box<dyn LaneSystem<S> + '_> {
        let (known, unknowns) = (count.min(self.sums.len()), self.space.dimension());
        let fast = SumEvaluator::new(simd, &self.sums[..known], unknowns);
        if count == known {
            return Box::new(fast);
        }
        let words = self.definition.words()[known..count].to_vec();
        Box::new(WithHighGrades::new(
            fast,
            Conditions::of_words(words, Layout::Palindrome(self.stages)),
        ))
    }

    fn precise_jacobian(&self, x: &[Float]) -> (Vec<Float>, Vec<Vec<Float>>) {
        self.definition.jacobian(x)
    }

    fn precise_hessian(&self, x: &[Float], multipliers: &[Float]) -> Vec<Vec<Float>> {
        if x[0].prec() > f64::MANTISSA_DIGITS {
            return self.definition.hessian(x, multipliers);
        }
        let doubles = |values: &[Float]| values.iter().map(Float::to_f64).collect::<Vec<_>>();
        let floats = |row: Vec<f64>| row.iter().map(|entry| Float::with_val(53, entry)).collect();
        self.definition
            .hessian(&doubles(x), &doubles(multipliers))
            .into_iter()
            .map(floats)
            .collect()
    }
}
