//! The least that an arithmetic offers: enough for polynomials.

use rug::{Assign, Float, Rational};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A commutative ring that can divide by small whole numbers.
///
/// If each operation encloses its exact result, then so does every formula that is made of them.
pub trait Number:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// Exactly `value`, in the precision of `self`.
    fn constant(&self, value: f64) -> Self;

    /// The quotient by a positive whole number.
    fn over(&self, divisor: u32) -> Self;

    /// The sum, without the copies that `+` needs of numbers that are on the heap.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.clone() + other.clone()
    }

    /// The product, likewise.
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }

    /// Adds a product in place.
    #[inline(always)]
    fn accumulate(&mut self, a: &Self, b: &Self) {
        *self = self.plus(&a.times(b));
    }
}

/// A floating-point number. It may choose, and never concludes.
pub trait Approximate: Number + Div<Output = Self> {
    fn to_f64(&self) -> f64;

    /// Takes `factor` times each of `source` from `target`, with two roundings.
    #[inline(always)]
    fn subtract_multiple(target: &mut [Self], factor: &Self, source: &[Self]) {
        for (target, source) in target.iter_mut().zip(source) {
            *target = target.clone() - factor.clone() * source.clone();
        }
    }
}

impl Number for f64 {
    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn over(&self, divisor: u32) -> Self {
        self / f64::from(divisor)
    }
}

impl Approximate for f64 {
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }
}

impl Number for Float {
    fn constant(&self, value: f64) -> Self {
        Float::with_val(self.prec(), value)
    }

    fn over(&self, divisor: u32) -> Self {
        Float::with_val(self.prec(), self / divisor)
    }

    fn plus(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self + other)
    }

    fn times(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self * other)
    }

    fn accumulate(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }
}

impl Approximate for Float {
    fn to_f64(&self) -> f64 {
        Float::to_f64(self)
    }

    fn subtract_multiple(target: &mut [Self], factor: &Self, source: &[Self]) {
        let mut product = factor.clone();
        for (target, source) in target.iter_mut().zip(source) {
            if !(source.is_zero() || factor.is_zero()) {
                product.assign(factor * source);
                *target -= &product;
            }
        }
    }
}

/// A value with its derivative in one direction.
#[derive(Debug, Clone)]
pub struct Dual<N> {
    pub value: N,
    pub slope: N,
}

impl<N: Number> Number for Dual<N> {
    fn constant(&self, value: f64) -> Self {
        Self { value: self.value.constant(value), slope: self.value.constant(0.0) }
    }

    fn over(&self, divisor: u32) -> Self {
        Self { value: self.value.over(divisor), slope: self.slope.over(divisor) }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { value: self.value.plus(&other.value), slope: self.slope.plus(&other.slope) }
    }

    fn times(&self, other: &Self) -> Self {
        let slope = self.value.times(&other.slope).plus(&self.slope.times(&other.value));
        Self { value: self.value.times(&other.value), slope }
    }
}

/// The operators of a type, from its `plus`, `times` and negative.
macro_rules! by_reference {
    ([$($parameters:tt)*] $kind:ty) => {
        impl<$($parameters)*> std::ops::Add for $kind {
            type Output = Self;

            fn add(self, other: Self) -> Self {
                self.plus(&other)
            }
        }

        impl<$($parameters)*> std::ops::Sub for $kind {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                self.plus(&-other)
            }
        }

        impl<$($parameters)*> std::ops::Mul for $kind {
            type Output = Self;

            fn mul(self, other: Self) -> Self {
                self.times(&other)
            }
        }
    };
}
pub(crate) use by_reference;

by_reference!([N: Number] Dual<N>);

impl<N: Number> Neg for Dual<N> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}

impl Number for Rational {
    /// `value` must be finite.
    fn constant(&self, value: f64) -> Self {
        Self::from_f64(value).unwrap_or_default()
    }

    fn over(&self, divisor: u32) -> Self {
        self.clone() / divisor
    }

    fn plus(&self, other: &Self) -> Self {
        (self + other).into()
    }

    fn times(&self, other: &Self) -> Self {
        (self * other).into()
    }
}
