//! One model outside its batch: what the bounders and the calculus work on.

use super::batch::Batch;
use super::kernel::{ROUNDOFF, SAFETY, UNDERFLOW};
use super::shape::{Shape, exponent};
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use std::ops::Range;
use std::sync::Arc;

/// A polynomial on `[-1, 1]^n` with finite coefficients, and a remainder.
#[derive(Debug, Clone)]
pub struct Single {
    pub shape: Arc<Shape>,
    pub coefficients: Vec<f64>,
    pub remainder: Iv,
}

/// For one variable, the places of each chain of monomials `m, m t, m t^2, ...`.
#[derive(Debug)]
pub struct Chains {
    places: Vec<u32>,
    chains: Vec<Range<usize>>,
}

impl Chains {
    pub fn new(shape: &Shape, variable: u32) -> Self {
        let (mut places, mut chains) = (Vec::new(), Vec::new());
        for start in shape.monomials().iter().filter(|monomial| !monomial.contains(&variable)) {
            let (first, mut monomial) = (places.len(), start.to_vec());
            while let Some(place) = shape.place(&monomial) {
                places.push(place as u32);
                monomial.insert(monomial.partition_point(|&other| other < variable), variable);
            }
            match places.len() - first {
                1 => places.truncate(first),
                _ => chains.push(first..places.len()),
            }
        }
        // Chains of one length together let the processor predict the loops over them.
        chains.sort_by_key(Range::len);
        Self { places, chains }
    }

    /// The places of each chain that has more than one monomial.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.chains.iter().map(|chain| &self.places[chain.clone()])
    }
}

impl Single {
    pub fn of(batch: &Batch, lane: usize) -> Self {
        let coefficients = batch.lane(lane).collect();
        Self { shape: batch.shape.clone(), coefficients, remainder: batch.remainder[lane] }
    }

    /// The same as [`Single::of`], into this one's storage.
    pub fn load(&mut self, batch: &Batch, lane: usize) {
        if !Arc::ptr_eq(&self.shape, &batch.shape) {
            self.shape = batch.shape.clone();
        }
        self.coefficients.clear();
        self.coefficients.extend(batch.lane(lane));
        self.remainder = batch.remainder[lane];
    }

    pub fn negate(&mut self) {
        self.coefficients.iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
        self.remainder = -self.remainder;
    }

    /// Encloses the terms of degree `from` and above, one by one. `from` must be at least 1.
    pub fn terms_from(&self, from: usize) -> Iv {
        let (mut below, mut above) = (0.0, 0.0);
        for degree in self.shape.degrees().iter().skip(from) {
            let odd = absolute_sum(&self.coefficients[degree.odd.clone()]);
            let even = &self.coefficients[degree.even.clone()];
            below += odd + even.iter().map(|c| (-c).max(0.0)).sum::<f64>();
            above += odd + even.iter().map(|c| c.max(0.0)).sum::<f64>();
        }
        let upward = 1.0 + (self.shape.len() + 1) as f64 * f64::EPSILON;
        Iv::new(-below * upward, above * upward)
    }

    /// Encloses the model term by term.
    pub fn range(&self) -> Iv {
        Iv::point(self.coefficients[0]) + (self.terms_from(1) + self.remainder)
    }

    /// Encloses the polynomial, without the remainder, on the box `t`.
    pub fn polynomial_at(&self, t: &[Iv]) -> Iv {
        let terms = self.shape.monomials().iter().zip(&self.coefficients).rev();
        terms.filter(|term| *term.1 != 0.0).fold(Iv::zero(), |sum, (monomial, &coefficient)| {
            let powers = monomial.chunk_by(|a, b| a == b);
            let powers = powers.map(|run| t[run[0] as usize].powi(run.len() as i32));
            sum + powers.fold(Iv::point(coefficient), |product, power| product * power)
        })
    }

    /// Replaces the variable of `chains` by `offset + scale * t`, for some real numbers in those
    /// two intervals. Every rounding error goes into the remainder, on the premise that
    /// the other variables lie in `[-1, 1]`.
    pub fn substitute(&mut self, chains: &Chains, offset: Iv, scale: Iv) {
        let (shift, stretch) = (offset.mid(), scale.mid());
        let doubt = offset.radius_about(shift) + scale.radius_about(stretch);
        let growth = (offset.mag() + scale.mag()).max(1.0);
        // The constant stays out of the floating-point sums, so that its size costs no accuracy.
        let constant = std::mem::replace(&mut self.coefficients[0], 0.0);
        let (mut size, mut top) = (0.0, 0);
        for chain in &chains.chains {
            let places = &chains.places[chain.clone()];
            let c = &mut self.coefficients;
            size += places.iter().rev().fold(0.0, |sum, &p| sum * growth + c[p as usize].abs());
            top = top.max(places.len() - 1);
            for low in 0..places.len() - 1 {
                for pair in places[low..].windows(2).rev() {
                    c[pair[0] as usize] = shift.mul_add(c[pair[1] as usize], c[pair[0] as usize]);
                }
            }
            let mut power = 1.0;
            for &place in &places[1..] {
                power *= stretch;
                c[place as usize] *= power;
            }
        }
        // Each term passes through at most `top + 1` roundings in the shift and `top` in the
        // scaling, and the slope in this variable is at most `top * size`.
        let relative = (2 * top + 1) as f64 * ROUNDOFF + top as f64 * doubt;
        let amplified = (2.0 * growth).powi(top as i32);
        let underflow = UNDERFLOW * amplified * (1.0 + size);
        let error = (0.5 * relative * (size + size) + underflow) * SAFETY;
        let constant = Iv::point(constant) + Iv::point(self.coefficients[0]);
        self.coefficients[0] = constant.mid();
        self.remainder =
            self.remainder + (constant - Iv::point(constant.mid())) + Iv::symmetric(error);
        if !self.remainder.is_bounded() || !absolute_sum(&self.coefficients).is_finite() {
            self.coefficients.fill(0.0);
            self.remainder = Iv::entire();
        }
    }

    /// Replaces each coefficient by one in `enclosures`, and moves the doubt into the remainder.
    pub fn round_from(&mut self, enclosures: &[Iv]) {
        let mut doubt = Iv::zero();
        for (coefficient, enclosure) in self.coefficients.iter_mut().zip(enclosures) {
            *coefficient = enclosure.mid();
            doubt = doubt + Iv::symmetric(enclosure.radius_about(*coefficient));
        }
        self.remainder = self.remainder + doubt;
    }

    /// The integral over the scaled `variable` from a point in `start`, times `radius`. Terms that rise past
    /// the shape go into the remainder. `path` holds the signed distance from the start, in the variable's own units.
    pub fn integrate(&mut self, variable: u32, start: Iv, radius: f64, path: Iv) {
        let mut integral = vec![Iv::zero(); self.shape.len()];
        let (mut remainder, mut raised) = (self.remainder * path, Vec::new());
        for (monomial, &coefficient) in
            self.shape.monomials().iter().zip(&self.coefficients).filter(|term| *term.1 != 0.0)
        {
            super::shape::multiply(monomial, &[variable], &mut raised);
            let power = exponent(&raised, variable);
            let term = Iv::point(coefficient).scale(radius) / Iv::point(power as f64);
            let mut add = |monomial: &[u32], term: Iv| match self.shape.place(monomial) {
                Some(place) => integral[place] = integral[place] + term,
                None => remainder = remainder + term * super::shape::monomial_range(monomial),
            };
            add(&raised, term);
            raised.retain(|&other| other != variable);
            add(&raised, -term * start.powi(power as i32));
        }
        self.remainder = remainder;
        self.round_from(&integral);
    }
}

/// Four partial sums, which the compiler can keep in one vector.
fn absolute_sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<4>();
    let add = |sums: [f64; 4], group: &[f64; 4]| std::array::from_fn(|k| sums[k] + group[k].abs());
    groups.iter().fold([0.0; 4], add).iter().chain(rest).map(|x| x.abs()).sum()
}
