//! What proofs need of intervals of any precision.

use super::number::Approximate;
use super::real::Real;

/// An interval arithmetic. Every test is false for an empty or unknown interval.
pub trait Rigorous: Real {
    type Point: Approximate;

    /// A finite point of the interval, in the middle if it is bounded.
    fn mid(&self) -> Self::Point;

    /// Just this point. It is not bounded if the point is not finite.
    fn exactly(point: &Self::Point) -> Self;

    /// Doubles at or beyond its ends. They say nothing unless it is bounded.
    fn ends(&self) -> (f64, f64);

    /// Whether it is neither empty, unknown nor infinite.
    fn is_bounded(&self) -> bool;

    fn is_positive(&self) -> bool;

    fn is_nonnegative(&self) -> bool;

    /// Whether both ends lie strictly between those of `other`.
    fn strictly_within(&self, other: &Self) -> bool;

    /// The least interval that holds both.
    fn hull(self, other: Self) -> Self;

    /// An interval about zero that reaches a few units in the last place of `self`.
    fn grain(&self) -> Self;

    /// The product with a point. It is not bounded if the point is not finite.
    #[inline(always)]
    fn scale_by(&self, factor: &Self::Point) -> Self {
        self.times(&Self::exactly(factor))
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        (-self.clone()).is_positive()
    }

    /// The hull of the interval and its negative.
    #[inline(always)]
    fn mirrored(&self) -> Self {
        self.clone().hull(-self.clone())
    }
}
