//! The arithmetics in which expressions are evaluated.

use super::function::{Binary, Function};
use super::number::Number;
use rug::Rational;
use std::ops::Div;

/// An arithmetic in which expressions and their derivatives can be evaluated.
///
/// `f64` is one, and concludes nothing. In the interval types every operation encloses its exact
/// results over the part of its input where it is defined.
pub trait Real: Number + Div<Output = Self> {
    /// Exactly `x`, which must be finite.
    fn point(x: f64) -> Self;

    /// An exact constant. Here and below, `bits` is the precision, for the one type that has a choice.
    fn rational(value: &Rational, bits: u32) -> Self;

    fn pi_at(bits: u32) -> Self;

    /// An unknown number from `lo` to `hi`.
    fn somewhere_in(lo: f64, hi: f64, bits: u32) -> Self;
    fn powi(self, exponent: i32) -> Self;
    fn apply(self, function: Function) -> Self;
    fn combine(self, function: Binary, other: Self) -> Self;
    /// A real power of constants, where sharpness is worth more than speed.
    fn sharp_power(self, exponent: Self) -> Self {
        self.combine(Binary::Pow, exponent)
    }
    /// The slope of `abs` between any two points of `self`.
    fn abs_slope(self) -> Self;
    /// Whether this is exactly zero.
    fn is_zero(&self) -> bool;

    /// `self * factor`, for a finite `factor`.
    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        self * Self::point(factor)
    }
}

impl Real for f64 {
    #[inline(always)]
    fn point(x: f64) -> Self {
        x
    }

    fn rational(value: &Rational, _: u32) -> Self {
        rug::Float::with_val(53, value).to_f64()
    }

    fn pi_at(_: u32) -> Self {
        std::f64::consts::PI
    }

    fn somewhere_in(lo: f64, hi: f64, _: u32) -> Self {
        middle(lo, hi)
    }

    #[inline(always)]
    fn powi(self, exponent: i32) -> Self {
        let power = super::rounding::power(self, exponent.unsigned_abs(), |a, b| a * b);
        if exponent < 0 { 1.0 / power } else { power }
    }

    #[inline]
    fn apply(self, function: Function) -> Self {
        super::function::nearest(function, self)
    }

    fn combine(self, function: Binary, other: Self) -> Self {
        match function {
            _ if self.is_nan() || other.is_nan() => f64::NAN,
            Binary::Pow if self < 0.0 => f64::NAN,
            // CORE-MATH's `pow` and `atan2` can end the process.
            Binary::Pow => self.powf(other),
            Binary::Min => self.min(other),
            Binary::Max => self.max(other),
            Binary::Atan2 => self.atan2(other),
        }
    }

    fn abs_slope(self) -> Self {
        self.apply(Function::Sign)
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
}

/// A finite point from `lo` to `hi`, in the middle if both are finite.
#[inline(always)]
pub(super) fn middle(lo: f64, hi: f64) -> f64 {
    let middle = 0.5 * lo + 0.5 * hi;
    // Halving a subnormal end rounds, which could leave the interval.
    (if middle.is_finite() { middle } else { 0.0 }).max(lo).min(hi)
}
