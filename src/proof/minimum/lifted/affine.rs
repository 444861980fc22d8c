//! Linear functions of the columns.

use crate::numeric::Enclosure;
use crate::problem::is_small;
use rug::Rational;
use std::collections::BTreeMap;

/// A number, with its exact value if that is known.
#[derive(Debug, Clone)]
pub struct Coefficient<E> {
    pub value: E,
    pub exact: Option<Rational>,
}

impl<E: Enclosure> Coefficient<E> {
    pub fn exactly(number: Rational) -> Self {
        Self { value: E::rational(&number, 53), exact: Some(number).filter(is_small) }
    }

    pub fn within(value: E) -> Self {
        Self { value, exact: None }
    }

    fn plus(&self, other: &Self) -> Self {
        match self.exact.as_ref().zip(other.exact.as_ref()) {
            Some((a, b)) => Self::exactly((a + b).into()),
            None => Self::within(self.value + other.value),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        match self.exact.as_ref().zip(other.exact.as_ref()) {
            Some((a, _)) if *a == 1 => other.clone(),
            Some((_, b)) if *b == 1 => self.clone(),
            Some((a, b)) => Self::exactly((a * b).into()),
            None => Self::within(self.value * other.value),
        }
    }
}

/// A function while it is built.
#[derive(Debug, Clone)]
pub struct Sum<E> {
    pub constant: Coefficient<E>,
    pub terms: BTreeMap<usize, Coefficient<E>>,
}

/// A constant plus multiples of columns, in ascending order.
#[derive(Debug, Clone)]
pub struct Affine<E> {
    pub constant: E,
    pub terms: Vec<(usize, E)>,
}

impl<E: Enclosure> Sum<E> {
    pub fn constant(constant: Coefficient<E>) -> Self {
        Self { constant, terms: BTreeMap::new() }
    }

    pub fn zero() -> Self {
        Self::constant(Coefficient::exactly(0.into()))
    }

    pub fn column(column: usize) -> Self {
        Self { terms: [(column, Coefficient::exactly(1.into()))].into(), ..Self::zero() }
    }

    /// The column that it is, if it is just one.
    pub fn as_column(&self) -> Option<usize> {
        let (&column, weight) = self.terms.first_key_value()?;
        (self.terms.len() == 1 && weight.value == E::point(1.0) && self.constant.value.is_zero())
            .then_some(column)
    }

    pub fn add_term(&mut self, column: usize, weight: Coefficient<E>) {
        let sum = self.terms.remove(&column).map_or(weight.clone(), |known| known.plus(&weight));
        self.terms.extend((!sum.value.is_zero()).then_some((column, sum)));
    }

    pub fn add_multiple(&mut self, factor: &Coefficient<E>, other: &Self) {
        self.constant = self.constant.plus(&factor.times(&other.constant));
        for (&column, weight) in &other.terms {
            self.add_term(column, factor.times(weight));
        }
    }

    pub fn enclosed(&self) -> Affine<E> {
        Affine {
            constant: self.constant.value,
            terms: self.terms.iter().map(|(&column, weight)| (column, weight.value)).collect(),
        }
    }
}

impl<E: Enclosure> Affine<E> {
    /// The column that it is, if it is just one.
    pub fn as_column(&self) -> Option<usize> {
        let [(column, weight)] = self.terms[..] else { return None };
        (weight == E::point(1.0) && self.constant.is_zero()).then_some(column)
    }

    pub fn range(&self, columns: &[E]) -> E {
        let sum = || {
            self.terms
                .iter()
                .fold(self.constant, |sum, &(column, weight)| sum + weight * columns[column])
        };
        self.as_column().map_or_else(sum, |column| columns[column])
    }
}
