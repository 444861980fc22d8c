//! Taylor models with multi-precision coefficients, for functions in which most digits cancel.
//!
//! What is left after the cancellation is small, so doubles hold the remainders and the result. The
//! meaning is that of [`ReferenceModel`].

use super::batch::{frame, steps_for};
use super::reference::ReferenceModel;
use super::shape::{monomial_range, multiply};
use crate::numeric::series::{Analytic, abs_line, coefficients, is_useless};
use crate::numeric::{Enclosure, Function, Precise, Real, Regularity, Rigorous};
use inari::Interval;
use std::collections::BTreeMap;

fn outline(x: &Precise) -> Interval {
    x.to_interval().cast()
}

#[derive(Debug, Clone)]
pub struct PreciseModel {
    /// The constant is the term with no variables.
    terms: BTreeMap<Vec<u32>, Precise>,
    remainder: Interval,
}

impl PreciseModel {
    pub fn constant(value: Precise) -> Self {
        if !value.is_bounded() {
            return Self::within(Interval::ENTIRE);
        }
        Self { terms: [(Vec::new(), value)].into(), remainder: Interval::zero() }
    }

    /// The model of any function that lies in `known`.
    pub fn within(known: Interval) -> Self {
        Self {
            terms: BTreeMap::new(),
            remainder: if known.is_empty() { Interval::ENTIRE } else { known },
        }
    }

    pub fn variable(variable: u32, side: Interval, bits: u32) -> Self {
        let (centre, radius) = frame(side);
        if !(radius > 0.0 || side.is_singleton()) {
            return Self::within(side);
        }
        let exactly = |x: f64| Precise::somewhere_in(x, x, bits);
        let mut model = Self::constant(exactly(centre));
        model.terms.extend((radius > 0.0).then(|| (vec![variable], exactly(radius))));
        model
    }

    fn add_term(&mut self, monomial: &[u32], coefficient: Precise) {
        match self.terms.get_mut(monomial) {
            Some(sum) => *sum = &*sum + &coefficient,
            None => drop(self.terms.insert(monomial.to_vec(), coefficient)),
        }
    }

    fn polynomial_range(&self) -> Interval {
        let each = self
            .terms
            .iter()
            .map(|(monomial, c)| outline(c) * monomial_range::<Interval>(monomial));
        each.rev().fold(Interval::zero(), |sum, term| sum + term)
    }

    fn range(&self) -> Interval {
        self.polynomial_range() + self.remainder
    }

    /// The model, or the plain enclosure `known` if that says more.
    pub fn settled(self, known: Interval) -> Self {
        let is_finite = self.terms.values().all(|c| outline(c).is_bounded());
        // A constant's remainder and its plain enclosure are both thin.
        let is_useful = self.remainder.is_zero() || !is_useless(self.remainder, known);
        if is_finite && is_useful { self } else { Self::within(known) }
    }

    pub fn add_multiple(&mut self, weight: &Precise, other: &Self) {
        self.remainder += outline(weight) * other.remainder;
        for (monomial, coefficient) in &other.terms {
            self.add_term(monomial, weight * coefficient);
        }
    }

    pub fn product(&self, other: &Self, order: usize) -> Self {
        // (P + e)(Q + f) = P Q + (P + e) f + Q e.
        let mut product = Self::within(
            self.range() * other.remainder + other.polynomial_range() * self.remainder,
        );
        let mut monomial = Vec::new();
        let sizes: Vec<Interval> = other.terms.values().map(outline).collect();
        for (left, a) in &self.terms {
            let mut cut = Interval::zero();
            for ((right, b), size) in other.terms.iter().zip(&sizes) {
                if left.len() + right.len() <= order {
                    multiply(left, right, &mut monomial);
                    product.add_term(&monomial, a * b);
                } else {
                    cut += Interval::symmetric(size.mag());
                }
            }
            product.remainder += outline(a) * cut;
        }
        product
    }

    /// `function` of the model, which lies in `known`. `None` where it has no series.
    pub fn function(
        &self,
        function: &Analytic<Precise>,
        order: usize,
        known: Interval,
    ) -> Option<Self> {
        let range = self.range().meet(known);
        if let Analytic::Named(Function::Abs) = function {
            let (slope, offset) = abs_line(range);
            let mut line = Self::within(offset);
            line.add_multiple(&Precise::point(slope), self);
            return Some(line);
        }
        let centre = Precise::exactly(&self.terms.get(&[][..])?.mid());
        let mut step = self.clone();
        step.add_term(&[], -centre.clone());

        let plain = function.map(outline);
        let reach = range.hull(outline(&centre));
        let value = plain.value(reach);
        if !reach.is_bounded() || plain.regularity(reach, value) < Regularity::Smooth {
            return None;
        }
        let last = steps_for(function, order);
        let mut on_reach = vec![Interval::zero(); last + 2];
        coefficients::fill(&plain, reach, value, &mut on_reach);
        let mut at_centre = vec![Precise::point(0.0); last.max(1) + 1];
        coefficients::fill(function, centre.clone(), function.value(centre), &mut at_centre);

        let mut sum = Self::within(Interval::zero());
        for coefficient in at_centre.into_iter().take(last + 1).rev() {
            sum = sum.product(&step, order);
            sum.add_term(&[], coefficient);
        }
        sum.remainder += on_reach[last + 1] * Real::powi(step.range(), last as i32 + 1);
        Some(sum)
    }

    /// The same model with its coefficients enclosed in doubles.
    pub fn rounded(&self) -> ReferenceModel {
        let mut terms: super::reference::Terms =
            self.terms.iter().map(|(monomial, c)| (monomial.clone(), outline(c))).collect();
        let constant = terms.remove(&[][..]).unwrap_or(Interval::zero());
        ReferenceModel { constant, terms, remainder: self.remainder, known: Interval::ENTIRE }
    }
}
