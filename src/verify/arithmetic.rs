//! What the proofs need of an interval type, and of the plain numbers that guide them.

use crate::interval::{Enclosure, Precise, Real};
use rug::Float;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A floating-point number. It may choose, and never concludes.
pub trait Scalar:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// `value`, in the precision of `self`.
    fn like(&self, value: f64) -> Self;
    fn approximate(&self) -> f64;
}

impl Scalar for f64 {
    #[inline(always)]
    fn like(&self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn approximate(&self) -> f64 {
        *self
    }
}

impl Scalar for Float {
    fn like(&self, value: f64) -> Self {
        Float::with_val(self.prec(), value)
    }

    fn approximate(&self) -> f64 {
        self.to_f64()
    }
}

/// An interval arithmetic. Every test is false for an empty or unknown interval.
pub trait Rigorous: Real {
    type Point: Scalar;

    /// A point of the interval, if it is finite.
    fn middle(&self) -> Self::Point;
    /// Just this point. It is not finite if the point is not.
    fn thin(point: &Self::Point) -> Self;
    fn is_finite(&self) -> bool;
    fn is_positive(&self) -> bool;
    fn is_nonnegative(&self) -> bool;
    /// Whether it lies in the interior of `other`.
    fn is_inside(&self, other: &Self) -> bool;
    fn join(&self, other: &Self) -> Self;
    /// An interval about zero that reaches a few units in the last place of `self`.
    fn grain(&self) -> Self;

    #[inline(always)]
    fn weighted(&self, factor: &Self::Point) -> Self {
        self.clone() * Self::thin(factor)
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        (-self.clone()).is_positive()
    }

    /// The hull of the interval and its negative.
    #[inline(always)]
    fn mirrored(&self) -> Self {
        self.join(&-self.clone())
    }
}

impl<E: Enclosure> Rigorous for E {
    type Point = f64;

    #[inline(always)]
    fn middle(&self) -> f64 {
        self.mid()
    }

    #[inline(always)]
    fn thin(point: &f64) -> Self {
        Self::new(*point, *point)
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        self.is_bounded()
    }

    #[inline(always)]
    fn is_positive(&self) -> bool {
        self.lo() > 0.0
    }

    #[inline(always)]
    fn is_nonnegative(&self) -> bool {
        self.lo() >= 0.0
    }

    #[inline(always)]
    fn is_inside(&self, other: &Self) -> bool {
        self.strictly_within(*other)
    }

    #[inline(always)]
    fn join(&self, other: &Self) -> Self {
        // A failure must spread, where `hull` would pass over it.
        if self.is_empty() || other.is_empty() { Self::empty() } else { self.hull(*other) }
    }

    #[inline(always)]
    fn grain(&self) -> Self {
        // The floor is far enough above the subnormal numbers to keep products out of them.
        Self::symmetric(self.mag() * f64::EPSILON + 1e-200)
    }

    #[inline(always)]
    fn weighted(&self, factor: &f64) -> Self {
        if f64::is_finite(*factor) { self.scale(*factor) } else { Self::empty() }
    }
}

impl Rigorous for Precise {
    type Point = Float;

    fn middle(&self) -> Float {
        self.mid()
    }

    fn thin(point: &Float) -> Self {
        Self::exactly(point.clone())
    }

    fn is_finite(&self) -> bool {
        self.is_known()
    }

    fn is_positive(&self) -> bool {
        *self.lo() > 0
    }

    fn is_nonnegative(&self) -> bool {
        *self.lo() >= 0
    }

    fn is_inside(&self, other: &Self) -> bool {
        other.lo() < self.lo() && self.hi() < other.hi()
    }

    fn join(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn grain(&self) -> Self {
        let bits = self.bits();
        let floor = Float::with_val(bits, 1) >> bits;
        let radius = (self.mid().abs() + floor) >> (bits - 1);
        Self::new(-radius.clone(), radius)
    }
}
