//! A model cut down to its terms of degree two, on which LDB, QFB and QDB work.

use crate::numeric::{Enclosure, Iv, Real};
use crate::taylor::shape::monomial_range;
use crate::taylor::{ReferenceModel, Single, frame};
use inari::Interval;

/// At each `t` in `[-1, 1]^n` that counts, the function lies in `constant + linear . t` plus the
/// sum of `c t[i] t[j]` over `second`, for one choice of those coefficients.
///
/// The constant holds the remainder and the terms of higher degree.
#[derive(Debug, Clone)]
pub struct Quadratic<E> {
    pub constant: E,
    pub linear: Vec<E>,
    /// Terms `(i, j, c)` with `i <= j`. A pair may come more than once.
    pub second: Vec<(usize, usize, E)>,
}

impl<E: Enclosure> Default for Quadratic<E> {
    fn default() -> Self {
        Self { constant: E::zero(), linear: Vec::new(), second: Vec::new() }
    }
}

/// The range of `c t[i] t[j]`.
#[inline]
pub fn second_range<E: Enclosure>(&(i, j, c): &(usize, usize, E)) -> E {
    if i == j { c.hull(E::zero()) } else { E::symmetric(c.mag()) }
}

impl<E: Enclosure> Quadratic<E> {
    fn reset(&mut self, variables: usize, constant: E) {
        self.constant = constant;
        self.linear.clear();
        self.linear.resize(variables, E::zero());
        self.second.clear();
    }

    fn add_term(&mut self, monomial: &[u32], c: E) {
        match *monomial {
            [i] => self.linear[i as usize] = c,
            [i, j] => self.second.push((i as usize, j as usize, c)),
            _ => self.constant = self.constant + c * monomial_range(monomial),
        }
    }

    /// Encloses everything but the linear part.
    pub fn rest(&self) -> E {
        self.constant + self.second.iter().fold(E::zero(), |sum, term| sum + second_range(term))
    }

    /// The size of everything that varies, in floating point.
    pub fn size(&self) -> f64 {
        let second = self.second.iter().map(|term| term.2.mag());
        self.linear.iter().map(|c| c.mag()).chain(second).sum()
    }

    /// Writes the matrix `H` of `t' H t / 2`, row by row.
    pub fn hessian(&self, out: &mut Vec<E>) {
        let n = self.linear.len();
        out.clear();
        out.resize(n * n, E::zero());
        for &(i, j, c) in &self.second {
            out[i * n + j] = out[i * n + j] + c;
            out[j * n + i] = out[j * n + i] + c;
        }
    }
}

impl Quadratic<Iv> {
    pub fn load(&mut self, model: &Single, variables: usize) {
        let rest = model.terms_from(3) + model.remainder;
        self.reset(variables, Iv::point(model.coefficients[0]) + rest);
        let low = 1..model.shape.count_up_to(2);
        for (monomial, &c) in
            model.shape.monomials()[low.clone()].iter().zip(&model.coefficients[low])
        {
            if c != 0.0 {
                self.add_term(monomial, Iv::point(c));
            }
        }
    }
}

impl<E: Enclosure> Quadratic<E> {
    /// The sum of `weight * model`.
    pub fn load_reference(
        &mut self,
        models: &[ReferenceModel],
        weights: &[(usize, f64)],
        variables: usize,
    ) {
        let parts = weights.iter().map(|&(root, weight)| (Interval::point(weight), &models[root]));
        let sum = ReferenceModel::combination(Interval::zero(), parts, Interval::ENTIRE);
        self.reset(variables, sum.remainder.cast());
        sum.terms.iter().for_each(|(monomial, &c)| self.add_term(monomial, c.cast()));
        self.constant = self.constant + sum.constant.cast();
    }
}

/// Narrows `sides` to the points whose scaled coordinates are in `t`. False if none are.
pub fn narrow_to<E: Enclosure>(sides: &mut [E], t: &[E]) -> bool {
    for (side, &t) in sides.iter_mut().zip(t) {
        if t.lo() == -1.0 && t.hi() == 1.0 {
            continue;
        }
        let (centre, radius) = frame(*side);
        // A side with no radius has no scaled variable, and its coefficients are all zero.
        *side = if radius > 0.0 || t.is_empty() {
            side.meet(E::point(centre) + t.scale(radius))
        } else {
            *side
        };
        if side.is_empty() {
            return false;
        }
    }
    true
}
