//! The few operations that the bounds are written in, for intervals and for vector lanes.

use crate::numeric::lanes::Lanes;
use crate::numeric::{Binary, Enclosure, Number};
use pulp::Simd;
use std::ops::{Add, Mul, Neg, Sub};

/// An interval type or [`Balls`] encloses the exact value of a formula. `f64` and [`Lanes`] only
/// estimate it.
pub trait MinAbs: Number + Copy {
    fn absolute(self) -> Self;
    fn lesser(self, other: Self) -> Self;
}

#[inline(always)]
pub fn half<T: MinAbs>(x: T) -> T {
    x * x.constant(0.5)
}

impl<E: Enclosure> MinAbs for E {
    #[inline(always)]
    fn absolute(self) -> Self {
        // The magnitude of the empty interval is NaN, which keeps it empty.
        Self::new(self.mig(), self.mag())
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        self.combine(Binary::Min, other)
    }
}

impl MinAbs for f64 {
    #[inline(always)]
    fn absolute(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
}

impl<S: Simd> MinAbs for Lanes<S> {
    #[inline(always)]
    fn absolute(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }
}

/// In each lane, the reals within `radius` of `centre`. After an overflow or a NaN the radius is
/// infinite or NaN, and stays so.
#[derive(Debug, Clone, Copy)]
pub struct Balls<S: Simd> {
    pub centre: Lanes<S>,
    pub radius: Lanes<S>,
}

impl<S: Simd> Balls<S> {
    #[inline(always)]
    pub fn thin(centre: Lanes<S>) -> Self {
        Self { centre, radius: centre.constant(0.0) }
    }

    /// The ball about the rounded result `centre`, whose operands' radii move it by `spread`.
    ///
    /// Rounding moved the centre by at most `2^-53` of its size. Up to five roundings of
    /// non-negative terms make the radius, so the factor `1 + 2^-49` restores what they lost. The
    /// floor covers what underflow loses, and is large enough to keep subnormal numbers away.
    #[inline(always)]
    fn rounded(centre: Lanes<S>, spread: Lanes<S>) -> Self {
        let error = spread.add_product(centre.abs(), centre.constant(0.5 * f64::EPSILON));
        let (floor, factor) = (centre.constant(1e-120), centre.constant(1.0 + 8.0 * f64::EPSILON));
        Self { centre, radius: floor.add_product(error, factor) }
    }
}

impl<S: Simd> Add for Balls<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::rounded(self.centre + other.centre, self.radius + other.radius)
    }
}

impl<S: Simd> Sub for Balls<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::rounded(self.centre - other.centre, self.radius + other.radius)
    }
}

impl<S: Simd> Mul for Balls<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let from_self = self.radius * (other.centre.absolute() + other.radius);
        let spread = from_self.add_product(self.centre.abs(), other.radius);
        Self::rounded(self.centre * other.centre, spread)
    }
}

impl<S: Simd> Neg for Balls<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { centre: -self.centre, ..self }
    }
}

impl<S: Simd> Number for Balls<S> {
    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        Self::thin(self.centre.constant(value))
    }

    #[inline(always)]
    fn over(&self, divisor: u32) -> Self {
        Self::rounded(self.centre.over(divisor), self.radius.over(divisor))
    }
}

impl<S: Simd> MinAbs for Balls<S> {
    #[inline(always)]
    fn absolute(self) -> Self {
        Self { centre: self.centre.absolute(), ..self }
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        Self::rounded(self.centre.lesser(other.centre), self.radius + other.radius)
    }
}
