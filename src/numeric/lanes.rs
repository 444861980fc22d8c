//! A vector register whose lanes belong to different boxes, curves or orders.
//!
//! No operation mixes lanes and every one is correctly rounded, so a lane's result depends neither
//! on its neighbours nor on the width of the processor's vectors. Certificates rely on that.

#![allow(unsafe_code)]

use super::number::Number;
use super::width::{MAX_LANES, PerLane};

use pulp::Simd;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// One number for each of `S::F64_LANES` independent problems.
///
/// Arithmetic on it is fast only when inlined into a [`kernel`]. That is why the kernels
/// use plain loops and `#[inline(always)]`.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub(crate) struct Lanes<S: Simd> {
    simd: S,
    values: S::f64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self { simd, values: simd.splat_f64s(value) }
    }

    pub fn zeros(simd: S, length: usize) -> Vec<Self> {
        vec![Self::splat(simd, 0.0); length]
    }

    /// Numbers as vectors. Their count must be a multiple of the lanes.
    #[inline(always)]
    pub fn slice(_: S, numbers: &[f64]) -> &[Self] {
        const { assert!(size_of::<S>() == 0 && align_of::<S>() == 1) };
        let vectors: &[S::f64s] = bytemuck::cast_slice(numbers);
        // SAFETY: `Self` is a vector and a token of no size, and the caller has such a token.
        unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), vectors.len()) }
    }

    #[inline(always)]
    pub fn slice_mut(_: S, numbers: &mut [f64]) -> &mut [Self] {
        const { assert!(size_of::<S>() == 0 && align_of::<S>() == 1) };
        let vectors: &mut [S::f64s] = bytemuck::cast_slice_mut(numbers);
        // SAFETY: as in `slice`.
        unsafe { std::slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), vectors.len()) }
    }

    #[inline(always)]
    pub fn load(simd: S, numbers: &PerLane<f64>) -> Self {
        Self::slice(simd, &numbers[..S::F64_LANES])[0]
    }

    #[inline(always)]
    pub fn store(self) -> PerLane<f64> {
        let mut numbers = [0.0; MAX_LANES];
        Self::slice_mut(self.simd, &mut numbers[..S::F64_LANES])[0] = self;
        numbers
    }

    #[inline(always)]
    fn with(self, values: S::f64s) -> Self {
        Self { simd: self.simd, values }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> f64 {
        bytemuck::cast_slice(std::slice::from_ref(&self.values))[lane]
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: f64) {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.values))[lane] = value;
    }

    /// `self + a * b`, rounded once.
    #[inline(always)]
    pub fn add_product(self, a: Self, b: Self) -> Self {
        self.with(self.simd.mul_add_f64s(a.values, b.values, self.values))
    }

    /// `self - a * b`, rounded once.
    #[inline(always)]
    pub fn sub_product(self, a: Self, b: Self) -> Self {
        self.with(self.simd.negate_mul_add_f64s(a.values, b.values, self.values))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.values))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        // pulp's own `abs` is left as a call when a build has many codegen units, as tests do.
        let all_but_sign = self.simd.splat_f64s(f64::from_bits(u64::MAX >> 1));
        self.with(self.simd.and_f64s(self.values, all_but_sign))
    }

    /// With a NaN, this and `max` give either operand.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(self.simd.min_f64s(self.values, other.values))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(self.simd.max_f64s(self.values, other.values))
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    /// `then` in the lanes where `self < other`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
        let mask = self.simd.less_than_f64s(self.values, other.values);
        self.with(self.simd.select_f64s(mask, then.values, otherwise.values))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$instruction(self.values, other.values))
            }
        }

        impl $trait for PlainLanes {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(std::array::from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self.simd.neg_f64s(self.values))
    }
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, a: &[Lanes<S>], b: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = Lanes::splat(simd, 0.0);
    for (&a, &b) in a.iter().zip(b) {
        sum = sum.add_product(a, b);
    }
    sum
}

/// `sum += factor * vector`.
#[inline(always)]
pub(crate) fn add_multiple<S: Simd>(sum: &mut [Lanes<S>], factor: Lanes<S>, vector: &[Lanes<S>]) {
    for (sum, &entry) in sum.iter_mut().zip(vector) {
        *sum = sum.add_product(factor, entry);
    }
}

/// One lane of each entry.
pub(crate) fn read_lane<S: Simd>(vector: &[Lanes<S>], lane: usize) -> Vec<f64> {
    vector.iter().map(|entry| entry.get(lane)).collect()
}

pub(crate) fn write_lane<S: Simd>(vector: &mut [Lanes<S>], lane: usize, values: &[f64]) {
    for (entry, &value) in vector.iter_mut().zip(values) {
        entry.set(lane, value);
    }
}

/// Runs an `#[inline(always)]` closure with the instructions of `simd` enabled.
///
/// Asking for `FnOnce` matters: pulp alone would call the closure through a shim that is not
/// inlined, and every vector instruction would become a function call.
#[inline(always)]
pub(crate) fn kernel<S: Simd, T>(simd: S, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}

impl<S: Simd> Number for Lanes<S> {
    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn over(&self, divisor: u32) -> Self {
        *self / self.constant(divisor.into())
    }
}

/// The lanes as a plain array, for code that is too large to inline into a [`kernel`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct PlainLanes(pub PerLane<f64>);

impl Neg for PlainLanes {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(f64::neg))
    }
}

impl Number for PlainLanes {
    fn constant(&self, value: f64) -> Self {
        Self([value; MAX_LANES])
    }

    fn over(&self, divisor: u32) -> Self {
        *self / self.constant(divisor.into())
    }
}
