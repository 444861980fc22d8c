//! The vector kernels. Each computes in round-to-nearest and returns, for each lane, a bound on
//! the absolute error of the polynomial on `[-1, 1]^n`, from truncation and rounding together.
//!
//! A bound that is not finite means that the lane has overflowed and its coefficients mean
//! nothing. `docs/taylor-models.md` derives the bounds.

#![allow(unsafe_code)]

use super::shape::Shape;
use super::table::{GROUP, ProductTable};
use crate::numeric::lanes::Lanes;
use crate::numeric::width::PerLane;
use pulp::{Simd, WithSimd};

/// The unit roundoff: the largest relative error of one operation.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// Covers the rounding in computing a bound from up to 2^31 non-negative numbers, and the
/// difference between `k u` and `k u / (1 - k u)`.
pub const SAFETY: f64 = 1.0 + 1.0 / (1 << 20) as f64;
/// Covers up to 2^70 underflows, and is itself normal, so that it slows nothing down.
pub const UNDERFLOW: f64 = 1e-300;

#[inline(always)]
fn absolute_sum<S: Simd>(simd: S, values: &[Lanes<S>]) -> Lanes<S> {
    let mut sums = [Lanes::splat(simd, 0.0); GROUP];
    let (groups, rest) = values.as_chunks::<GROUP>();
    for group in groups {
        for k in 0..GROUP {
            sums[k] = sums[k] + group[k].abs();
        }
    }
    for &value in rest {
        sums[0] = sums[0] + value.abs();
    }
    sums[0] + sums[1] + (sums[2] + sums[3])
}

/// The 1-norm of one model's neighbouring coefficients, with the lanes along them.
#[inline(always)]
fn norm_of_one(values: &[f64]) -> f64 {
    let add = |sums: [f64; 4], four: &[f64]| -> [f64; 4] {
        std::array::from_fn(|k| sums[k] + four[k].abs())
    };
    let (groups, rest) = values.as_chunks::<16>();
    let mut sums = [0.0; 4];
    if !groups.is_empty() {
        // Four vectors of sums hide the latency of the additions.
        let mut quarters = [sums; 4];
        for group in groups {
            quarters = std::array::from_fn(|k| add(quarters[k], &group[4 * k..]));
        }
        sums = add(add(quarters[0], &quarters[1]), &add(quarters[2], &quarters[3]));
    }
    let (fours, rest) = rest.as_chunks::<4>();
    sums = fours.iter().fold(sums, |sums, four| add(sums, four));
    rest.iter().fold(sums[0] + sums[2] + (sums[1] + sums[3]), |sum, x| sum + x.abs())
}

/// `dropped + relative * kept`, rounded up, and not finite if `kept` is near overflow.
#[inline(always)]
fn error_bound<S: Simd>(simd: S, dropped: Lanes<S>, kept: Lanes<S>, relative: f64) -> Lanes<S> {
    let doubled = kept + kept;
    let error = dropped.add_product(doubled, Lanes::splat(simd, 0.5 * relative));
    Lanes::splat(simd, UNDERFLOW).add_product(error, Lanes::splat(simd, SAFETY))
}

/// A way to multiply polynomials. Each coefficient is a sum of products, in any order.
pub trait Convolution {
    /// The degree at which products are cut.
    fn order(&self) -> usize;

    /// At least the most products in one coefficient.
    fn longest_sum(&self) -> usize;

    fn product<S: Simd>(&self, simd: S, factors: [&[f64]; 2], out: &mut [f64]);

    /// Multiplies `out` by `argument` without its constant, in the degrees from 1 to `top`.
    fn horner_step<S: Simd>(&self, simd: S, top: usize, argument: &[f64], out: &mut [f64]);
}

/// One model in each lane. A table serves either for products or for Horner's scheme.
impl Convolution for ProductTable {
    #[inline(always)]
    fn order(&self) -> usize {
        self.order
    }

    #[inline(always)]
    fn longest_sum(&self) -> usize {
        self.longest_sum
    }

    #[inline(always)]
    fn product<S: Simd>(&self, simd: S, [left, right]: [&[f64]; 2], out: &mut [f64]) {
        let (left, right, out) =
            (Lanes::slice(simd, left), Lanes::slice(simd, right), Lanes::slice_mut(simd, out));
        assert_eq!([left.len(), right.len(), out.len()], self.lengths());
        for degree in 0..self.degrees() {
            // SAFETY: the lengths are the table's.
            unsafe {
                convolve(simd, self, degree, [left.as_ptr(), right.as_ptr()], out.as_mut_ptr())
            };
        }
    }

    #[inline(always)]
    fn horner_step<S: Simd>(&self, simd: S, top: usize, argument: &[f64], out: &mut [f64]) {
        let (argument, out) = (Lanes::slice(simd, argument), Lanes::slice_mut(simd, out));
        assert_eq!([argument.len(), out.len(), out.len()], self.lengths());
        let place = out.as_mut_ptr();
        // From the top down, since each degree reads only those below it.
        for degree in (1..=top).rev() {
            // SAFETY: the lengths are the table's.
            unsafe { convolve(simd, self, degree, [argument.as_ptr(), place], place) };
        }
    }
}

/// Writes the coefficients of one degree of a product.
///
/// # Safety
///
/// `left`, `right` and `out` must be valid for the table's three lengths. `out` may be `right`.
#[inline(always)]
unsafe fn convolve<S: Simd>(
    simd: S,
    table: &ProductTable,
    degree: usize,
    [left, right]: [*const Lanes<S>; 2],
    out: *mut Lanes<S>,
) {
    let zero = Lanes::splat(simd, 0.0);
    for (terms, outputs, pairs) in table.runs(degree) {
        let (groups, singles) = outputs.as_chunks::<GROUP>();
        let mut pair = pairs.as_ptr();
        // SAFETY: a run has `terms` pairs for each output, and a table's places are below its
        // lengths, for which the caller vouches.
        unsafe {
            for group in groups {
                let mut sums = [zero; GROUP];
                for _ in 0..terms {
                    for sum in &mut sums {
                        let [i, j] = *pair;
                        *sum = sum.add_product(*left.add(i as usize), *right.add(j as usize));
                        pair = pair.add(1);
                    }
                }
                for k in 0..GROUP {
                    *out.add(group[k] as usize) = sums[k];
                }
            }
            for &place in singles {
                let mut sum = zero;
                for _ in 0..terms {
                    let [i, j] = *pair;
                    sum = sum.add_product(*left.add(i as usize), *right.add(j as usize));
                    pair = pair.add(1);
                }
                *out.add(place as usize) = sum;
            }
        }
    }
}

/// The sums of `a[i] * b[j]` over `i + j <= order` and over `i + j > order`.
#[inline(always)]
fn split_norms<S: Simd>(simd: S, a: &[Lanes<S>], b: &[Lanes<S>], order: usize) -> [Lanes<S>; 2] {
    let zero = Lanes::splat(simd, 0.0);
    // Running sums of `b` from each end: subtracting one from the total would cancel.
    let (mut dropped, mut tail, mut first) = (zero, zero, b.len());
    for (i, &norm) in a.iter().enumerate() {
        while first > 0 && i + first > order + 1 {
            first -= 1;
            tail = tail + b[first];
        }
        dropped = dropped.add_product(norm, tail);
    }
    let (mut kept, mut head, mut end) = (zero, zero, 0);
    for (i, &norm) in a.iter().enumerate().rev() {
        while end < b.len() && i + end <= order {
            head = head + b[end];
            end += 1;
        }
        kept = kept.add_product(norm, head);
    }
    [kept, dropped]
}

/// Writes the 1-norm of each degree, and bounds how far the polynomial goes below and above its
/// constant. Even monomials go only one way.
pub struct Measure<'a> {
    pub shape: &'a Shape,
    pub coefficients: &'a [f64],
    pub norms: &'a mut [f64],
    /// Whether there is one lane, whose sums need not round as those of a batch do.
    pub is_alone: bool,
}

impl WithSimd for Measure<'_> {
    type Output = [PerLane<f64>; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let coefficients = Lanes::slice(simd, self.coefficients);
        let norms = Lanes::slice_mut(simd, self.norms);
        let zero = Lanes::splat(simd, 0.0);
        let (mut below, mut above) = (zero, zero);
        norms[0] = coefficients[0].abs();
        for (norm, degree) in norms.iter_mut().zip(self.shape.degrees()).skip(1) {
            let odd = match S::F64_LANES == 1 && self.is_alone {
                true => Lanes::splat(simd, norm_of_one(&self.coefficients[degree.odd.clone()])),
                false => absolute_sum(simd, &coefficients[degree.odd.clone()]),
            };
            let (mut negative, mut positive) = (zero, zero);
            for &coefficient in &coefficients[degree.even.clone()] {
                negative = negative - coefficient.min(zero);
                positive = positive + coefficient.max(zero);
            }
            *norm = odd + (negative + positive);
            below = below + (odd + negative);
            above = above + (odd + positive);
        }
        // Sums of subnormal numbers are exact, so this needs no term for underflow.
        let upward = Lanes::splat(simd, 1.0 + (self.shape.len() + 1) as f64 * f64::EPSILON);
        [Lanes::store(below * upward), Lanes::store(above * upward)]
    }
}

/// The truncated product of two polynomials, each given with the norms of its degrees.
pub struct Product<'a, C> {
    pub table: &'a C,
    pub factors: [&'a [f64]; 2],
    pub norms: [&'a [f64]; 2],
    pub out: &'a mut [f64],
    pub roundoff: f64,
}

impl<C: Convolution> WithSimd for Product<'_, C> {
    type Output = PerLane<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        self.table.product(simd, self.factors, self.out);
        // The constant is one product, and often the largest, so it is charged only one rounding.
        let a = Lanes::slice(simd, self.norms[0]);
        let b = Lanes::slice(simd, self.norms[1]);
        let (mut kept, mut dropped) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
        if let Some(order) = self.table.order().checked_sub(1) {
            [kept, dropped] = split_norms(simd, &a[1..], b, order);
            kept = kept.add_product(a[0], absolute_sum(simd, &b[1..]));
        }
        let dropped = error_bound(simd, dropped, a[0] * b[0], self.roundoff);
        Lanes::store(error_bound(
            simd,
            dropped,
            kept,
            self.table.longest_sum() as f64 * self.roundoff,
        ))
    }
}

/// `sum(series[k] * h^k)`, where `h` is `argument` without its constant.
///
/// The step that is later multiplied by `h^k` is cut at `k` below the order, so in `v` variables the
/// whole scheme costs about `1 + order / (2 v + 1)` products.
pub struct SeriesKernel<'a, C> {
    pub table: &'a C,
    pub shape: &'a Shape,
    pub argument: &'a [f64],
    /// The norms of the argument's degrees.
    pub norms: &'a [f64],
    /// A bound of `abs(h)` where the result is to hold.
    pub reach: PerLane<f64>,
    pub series: &'a [PerLane<f64>],
    pub out: &'a mut [f64],
    /// Work space for the norms of the result's degrees.
    pub out_norms: &'a mut [f64],
    pub roundoff: f64,
}

impl<C: Convolution> WithSimd for SeriesKernel<'_, C> {
    type Output = PerLane<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let norms = Lanes::slice(simd, self.norms);
        let out = Lanes::slice_mut(simd, self.out);
        let out_norms = Lanes::slice_mut(simd, self.out_norms);

        let (zero, degrees) = (Lanes::splat(simd, 0.0), self.shape.degrees());
        let relative = self.table.longest_sum() as f64 * self.roundoff;
        let last = self.series.len() - 1;
        out[..self.shape.count_up_to(self.table.order() - last)].fill(zero);
        out[0] = Lanes::load(simd, &self.series[last]);
        let mut error = zero;
        for k in (0..last).rev() {
            let order = self.table.order() - k;
            let (live, out) = (order.min(degrees.len()), Lanes::slice(simd, self.out));
            for (norm, degree) in out_norms.iter_mut().zip(&degrees[..live]) {
                *norm = absolute_sum(simd, &out[degree.all()]);
            }
            let [kept, dropped] = split_norms(simd, &norms[1..], &out_norms[..live], order - 1);
            let carried = dropped.add_product(error, Lanes::load(simd, &self.reach));
            error = error_bound(simd, carried, kept, relative);
            self.table.horner_step(simd, order.min(degrees.len() - 1), self.argument, self.out);
            Lanes::slice_mut(simd, self.out)[0] = Lanes::load(simd, &self.series[k]);
        }
        Lanes::store(error)
    }
}

/// `out += weight * term`, without the constants, which the caller adds as intervals. Returns the
/// 1-norms of the term and of the coefficients that it changed.
pub struct AddMultiple<'a> {
    pub weight: PerLane<f64>,
    pub term: &'a [f64],
    /// The place in `out` of each coefficient of the term.
    pub places: &'a [u32],
    pub out: &'a mut [f64],
    /// Whether both are one model, of the same shape.
    pub is_alone: bool,
}

impl WithSimd for AddMultiple<'_> {
    type Output = [PerLane<f64>; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        if S::F64_LANES == 1 && self.is_alone {
            let (term, out) = (&self.term[1..], &mut self.out[1..]);
            out.iter_mut()
                .zip(term)
                .for_each(|(sum, term)| *sum = self.weight[0].mul_add(*term, *sum));
            return [term, out].map(|own| Lanes::splat(simd, norm_of_one(own)).store());
        }
        let term = Lanes::slice(simd, self.term);
        let out = Lanes::slice_mut(simd, self.out);
        let weight = Lanes::load(simd, &self.weight);
        let (mut given, mut changed) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
        for (&coefficient, &place) in term.iter().zip(self.places).skip(1) {
            let sum = out[place as usize].add_product(weight, coefficient);
            out[place as usize] = sum;
            given = given + coefficient.abs();
            changed = changed + sum.abs();
        }
        [Lanes::store(given), Lanes::store(changed)]
    }
}
