//! The search's evaluator above order 10, where the conditions come from their definition.

use super::plain_lanes::{narrow, widen};
use super::sums::SumEvaluator;
use crate::continuation::LaneSystem;
use crate::numeric::Number;
use crate::numeric::lanes::{Lanes, PlainLanes};
use crate::proof::order::conditions::Conditions;
use pulp::Simd;

/// The sums for order 10, followed by further conditions.
pub(super) struct WithHighGrades<'a, S: Simd> {
    sums: SumEvaluator<'a, S>,
    further: Conditions,
    x: Vec<PlainLanes>,
}

impl<'a, S: Simd> WithHighGrades<'a, S> {
    pub fn new(sums: SumEvaluator<'a, S>, further: Conditions) -> Self {
        Self { sums, further, x: Vec::new() }
    }
}

impl<S: Simd> LaneSystem<S> for WithHighGrades<'_, S> {
    fn linearize(&mut self, x: &[Lanes<S>], values: &mut [Lanes<S>], gradients: &mut [Lanes<S>]) {
        self.sums.linearize(x, values, gradients);
        self.x = widen(x);
        let (further, rows) = self.further.jacobian(&self.x);
        let first = values.len() - further.len();
        narrow(&further, &mut values[first..]);
        narrow(rows.iter().flatten(), &mut gradients[first * x.len()..]);
    }

    fn curvature(
        &mut self,
        multipliers: &[Lanes<S>],
        directions: &[Lanes<S>],
        products: &mut [Lanes<S>],
    ) {
        self.sums.curvature(multipliers, directions, products);
        let weights = widen(&multipliers[multipliers.len() - self.further.words().len()..]);
        let n = self.x.len();
        for (direction, product) in directions.chunks(n).zip(products.chunks_mut(n)) {
            let further = self.further.hessian_times(&self.x, &weights, &widen(direction));
            let sum: Vec<PlainLanes> =
                widen(product).iter().zip(&further).map(|(a, b)| a.plus(b)).collect();
            narrow(&sum, product);
        }
    }
}
