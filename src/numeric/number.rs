//! The least that an arithmetic offers: enough for polynomials.

use rug::Float;
use rug::Rational;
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
}

/// A floating-point number. It may choose, and never concludes.
pub trait Approximate: Number + Div<Output = Self> {
    fn to_f64(&self) -> f64;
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
}

impl Approximate for Float {
    fn to_f64(&self) -> f64 {
        Float::to_f64(self)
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

impl<N: Number> Add for Dual<N> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plus(&other)
    }
}

impl<N: Number> Sub for Dual<N> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.plus(&-other)
    }
}

impl<N: Number> Mul for Dual<N> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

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
