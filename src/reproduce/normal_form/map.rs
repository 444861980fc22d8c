//! Polynomial maps of six variables that fix the origin, in floating point. This only builds the
//! function: whatever coefficients come out are then taken as exact.

use crate::{Polynomial, Result, Space, TaylorModel, interval};
use std::collections::BTreeMap;

pub const VARIABLES: usize = 6;

pub type Exponents = [u32; VARIABLES];
pub type MapTerms<T> = BTreeMap<Exponents, T>;

/// The radius of the box that maps are expanded on. It is a power of two, so scaling is exact, and
/// so small that no model gives way to its plain enclosure.
const RADIUS: f64 = 1.0 / (1u64 << 40) as f64;

pub fn degree(exponents: &Exponents) -> usize {
    exponents.iter().sum::<u32>() as usize
}

#[derive(Debug, Clone, Default)]
pub struct Map(pub [MapTerms<f64>; VARIABLES]);

/// The variables, as models that keep the Taylor series at the origin up to `order`.
pub fn origin(order: usize) -> Result<Vec<TaylorModel>> {
    Ok(Space::new(&[interval(-RADIUS, RADIUS)?; VARIABLES], order)?.variables())
}

impl Map {
    pub fn identity() -> Self {
        let unit = |i: usize| std::array::from_fn(|j| u32::from(i == j));
        Self(std::array::from_fn(|i| MapTerms::from([(unit(i), 1.0)])))
    }

    /// The Taylor series of functions of the variables of [`origin`].
    pub fn of(models: &[TaylorModel]) -> Self {
        Self(std::array::from_fn(|i| {
            let unscaled = |(exponents, c): (Vec<u32>, f64)| {
                let exponents: Exponents = std::array::from_fn(|j| exponents[j]);
                (exponents, c / RADIUS.powi(degree(&exponents) as i32))
            };
            models[i].polynomial().terms().map(unscaled).filter(|t| degree(&t.0) > 0).collect()
        }))
    }

    pub fn polynomials(&self) -> Result<Vec<Polynomial>> {
        let polynomial =
            |terms: &MapTerms<f64>| Polynomial::new(VARIABLES, terms.iter().map(|(e, &c)| (e, c)));
        self.0.iter().map(polynomial).collect()
    }

    pub fn on(&self, arguments: &[TaylorModel]) -> Result<Vec<TaylorModel>> {
        Polynomial::evaluate_all_on(&self.polynomials()?, arguments)
    }

    /// Adds `factor` times the terms of `other` that have the degree `only`.
    pub fn add(&mut self, factor: f64, other: &Self, only: usize) {
        for (own, terms) in self.0.iter_mut().zip(&other.0) {
            for (exponents, c) in terms.iter().filter(|term| degree(term.0) == only) {
                *own.entry(*exponents).or_default() += factor * c;
            }
        }
    }
}
