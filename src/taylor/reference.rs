//! Plain Taylor models with interval coefficients: the arithmetic of `check --reference`, and the
//! tests' oracle for the tuned kernels.
//!
//! There is no error analysis here, since every operation on a coefficient is inari's. A model
//! says: at each point of its box where the function is defined, the value lies in `known`, and
//! in `remainder` plus the polynomial at the scaled point, for some choice of its coefficients
//! that is the same at every point.

use super::batch::{frame, series_of, steps_for};
use super::shape::{monomial_range, multiply};
use crate::numeric::series::{Analytic, is_useless};
use crate::numeric::{Enclosure, Real, Rigorous};
use inari::Interval;
use rustc_hash::FxHashMap;

/// Each monomial is its variables in ascending order, each repeated by its exponent.
pub type Terms = FxHashMap<Vec<u32>, Interval>;

#[derive(Debug, Clone)]
pub struct ReferenceModel {
    pub constant: Interval,
    /// The terms of degree one and above.
    pub terms: Terms,
    pub remainder: Interval,
    pub known: Interval,
}

fn add_term(terms: &mut Terms, monomial: &[u32], coefficient: Interval) {
    match terms.get_mut(monomial) {
        Some(sum) => *sum += coefficient,
        None => drop(terms.insert(monomial.to_vec(), coefficient)),
    }
}

fn range_of(terms: &Terms) -> Interval {
    let each = terms.iter().map(|(monomial, &c)| c * monomial_range::<Interval>(monomial));
    each.fold(Interval::zero(), |sum, term| sum + term)
}

/// `(constant + right) * left`, cut at `order`, and an enclosure of what was cut.
fn truncated_product(
    left: &Terms,
    constant: Interval,
    right: &Terms,
    order: usize,
) -> (Terms, Interval) {
    let mut right: Vec<(&[u32], Interval)> = right.iter().map(|(m, &c)| (&m[..], c)).collect();
    right.push((&[], constant));
    right.sort_by_key(|term| term.0.len());
    // `beyond[k]` encloses the terms from the `k`th on.
    let mut beyond = vec![Interval::zero(); right.len() + 1];
    for (k, term) in right.iter().enumerate().rev() {
        beyond[k] = beyond[k + 1] + Interval::symmetric(term.1.mag());
    }
    let (mut product, mut cut, mut monomial) = (Terms::default(), Interval::zero(), Vec::new());
    for (a, &x) in left {
        let kept = right.partition_point(|(b, _)| a.len() + b.len() <= order);
        for &(b, y) in &right[..kept] {
            multiply(a, b, &mut monomial);
            add_term(&mut product, &monomial, x * y);
        }
        cut += x * beyond[kept];
    }
    (product, cut)
}

impl ReferenceModel {
    /// The model of any function that lies in `known`.
    pub fn constant(known: Interval) -> Self {
        let known = if known.is_empty() { Interval::ENTIRE } else { known };
        let constant = Interval::point(Rigorous::mid(&known));
        Self { constant, terms: Terms::default(), remainder: known - constant, known }
    }

    pub fn variable(variable: u32, side: Interval, order: usize) -> Self {
        let (mut model, radius) = (Self::constant(side), frame(side).1);
        if radius > 0.0 && order > 0 {
            model.terms.insert(vec![variable], Interval::point(radius));
            model.remainder = Interval::zero();
        }
        model
    }

    /// The model with these parts, or the constant one if that says more.
    fn settled(constant: Interval, terms: Terms, remainder: Interval, known: Interval) -> Self {
        // A point as the constant gives functions a centre to expand about.
        let centre = Interval::point(Rigorous::mid(&constant));
        let remainder = remainder + (constant - centre);
        let overflowed = !terms.values().all(|coefficient| coefficient.is_bounded());
        if overflowed || known.is_empty() || is_useless(remainder, known) {
            return Self::constant(known);
        }
        Self { constant: centre, terms, remainder, known }
    }

    fn polynomial_range(&self) -> Interval {
        self.constant + range_of(&self.terms)
    }

    fn range(&self) -> Interval {
        (self.polynomial_range() + self.remainder).meet(self.known)
    }

    /// `offset` plus the sum of `weight * part`, with no fall back. `known` must enclose the
    /// result, as in every operation below.
    pub fn combination<'a>(
        offset: Interval,
        parts: impl Iterator<Item = (Interval, &'a Self)>,
        known: Interval,
    ) -> Self {
        let mut sum =
            Self { constant: offset, terms: Terms::default(), remainder: Interval::zero(), known };
        for (weight, part) in parts {
            sum.constant += weight * part.constant;
            sum.remainder += weight * part.remainder;
            for (monomial, &coefficient) in &part.terms {
                add_term(&mut sum.terms, monomial, weight * coefficient);
            }
        }
        sum
    }

    pub fn sum<'a>(
        offset: Interval,
        parts: impl Iterator<Item = (Interval, &'a Self)>,
        known: Interval,
    ) -> Self {
        let sum = Self::combination(offset, parts, known);
        Self::settled(sum.constant, sum.terms, sum.remainder, known)
    }

    pub fn product(&self, other: &Self, order: usize, known: Interval) -> Self {
        let (mut terms, cut) = truncated_product(&self.terms, other.constant, &other.terms, order);
        for (monomial, &coefficient) in &other.terms {
            add_term(&mut terms, monomial, self.constant * coefficient);
        }
        // (P + e)(Q + f) = P Q + (P + e) f + Q e.
        let crossed = self.range() * other.remainder + other.polynomial_range() * self.remainder;
        Self::settled(self.constant * other.constant, terms, cut + crossed, known)
    }

    pub fn function(&self, function: Analytic<Interval>, order: usize, known: Interval) -> Self {
        let (centre, range) = (Rigorous::mid(&self.constant), self.range());
        let polynomial = self.polynomial_range().meet(range - self.remainder);
        let (ranges, mut series) = ([polynomial, self.remainder, range], Vec::new());
        let Some(tail) =
            series_of(function, centre, ranges, steps_for(&function, order), &mut series)
        else {
            return Self::constant(known);
        };
        // Horner's scheme in `h`, the polynomial without its constant.
        let h = polynomial - self.constant;
        let (mut terms, mut error) = (Terms::default(), Interval::zero());
        for k in (1..series.len()).rev() {
            let (product, cut) = truncated_product(&self.terms, series[k], &terms, order + 1 - k);
            (terms, error) = (product, error * h + cut);
        }
        Self::settled(series[0], terms, tail + error, known)
    }
}
