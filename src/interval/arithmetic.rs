//! The two traits that let one piece of mathematics run in every arithmetic.

use super::rounding::{sub_down, sub_up};
use super::{Binary, Function};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// An arithmetic in which expressions and their derivatives can be evaluated.
///
/// `f64` is one, and concludes nothing. In the interval types every operation encloses its exact
/// results over the part of its input where it is defined.
pub trait Real:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// Exactly `x`, which must be finite.
    fn point(x: f64) -> Self;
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

/// An interval with `f64` ends: the fast one in the search, and inari's in the checker.
///
/// Both ends of the empty interval read as NaN, so that no comparison with them succeeds.
pub trait Enclosure: Real + Copy + PartialEq + std::fmt::Debug + Send + Sync + 'static {
    /// The reals from `lo` to `hi`; empty if there are none.
    fn new(lo: f64, hi: f64) -> Self;
    fn lo(self) -> f64;
    fn hi(self) -> f64;

    #[inline(always)]
    fn zero() -> Self {
        Self::point(0.0)
    }

    #[inline(always)]
    fn entire() -> Self {
        Self::new(f64::NEG_INFINITY, f64::INFINITY)
    }

    #[inline(always)]
    fn empty() -> Self {
        Self::new(f64::NAN, f64::NAN)
    }

    /// `[-radius, radius]`, or everything if the radius has overflowed into NaN.
    #[inline(always)]
    fn symmetric(radius: f64) -> Self {
        if radius >= 0.0 { Self::new(-radius, radius) } else { Self::entire() }
    }

    #[inline(always)]
    fn at_least(lo: f64) -> Self {
        Self::new(lo, f64::INFINITY)
    }

    #[inline(always)]
    fn at_most(hi: f64) -> Self {
        Self::new(f64::NEG_INFINITY, hi)
    }

    fn pi() -> Self {
        // The nearest double is below pi.
        Self::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    /// The same set in another interval type.
    #[inline(always)]
    fn cast<E: Enclosure>(self) -> E {
        E::new(self.lo(), self.hi())
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.lo().is_nan()
    }

    /// Whether it is neither empty nor infinite.
    #[inline(always)]
    fn is_bounded(self) -> bool {
        self.lo() > f64::NEG_INFINITY && self.hi() < f64::INFINITY
    }

    #[inline(always)]
    fn contains(self, x: f64) -> bool {
        self.lo() <= x && x <= self.hi()
    }

    /// Whether it is a subset of `other`. False if either is empty.
    #[inline(always)]
    fn within(self, other: Self) -> bool {
        other.lo() <= self.lo() && self.hi() <= other.hi()
    }

    /// Whether both ends lie strictly between those of `other`.
    #[inline(always)]
    fn strictly_within(self, other: Self) -> bool {
        other.lo() < self.lo() && self.hi() < other.hi()
    }

    #[inline(always)]
    fn meet(self, other: Self) -> Self {
        if self.lo() <= other.hi() && other.lo() <= self.hi() {
            let lo = if self.lo() > other.lo() { self.lo() } else { other.lo() };
            let hi = if self.hi() < other.hi() { self.hi() } else { other.hi() };
            Self::new(lo, hi)
        } else {
            Self::empty()
        }
    }

    #[inline(always)]
    fn hull(self, other: Self) -> Self {
        // `min` and `max` pass over the NaN ends of an empty operand.
        Self::new(self.lo().min(other.lo()), self.hi().max(other.hi()))
    }

    /// A finite point of the interval, in the middle if it is bounded.
    #[inline(always)]
    fn mid(self) -> f64 {
        let (lo, hi) = (self.lo(), self.hi());
        let middle = 0.5 * lo + 0.5 * hi;
        // Halving a subnormal end rounds, which could leave the interval.
        (if middle.is_finite() { middle } else { 0.0 }).max(lo).min(hi)
    }

    /// An upper bound of the distance from `centre` to any point of the interval.
    #[inline(always)]
    fn radius_about(self, centre: f64) -> f64 {
        sub_up(self.hi(), centre).max(-sub_down(self.lo(), centre))
    }

    /// An upper bound of the width.
    #[inline(always)]
    fn width(self) -> f64 {
        sub_up(self.hi(), self.lo())
    }

    /// The greatest absolute value.
    #[inline(always)]
    fn mag(self) -> f64 {
        self.hi().max(-self.lo())
    }

    /// The least absolute value.
    #[inline(always)]
    fn mig(self) -> f64 {
        self.lo().max(-self.hi()).max(0.0)
    }

    #[inline(always)]
    fn sqr(self) -> Self {
        self.powi(2)
    }

    /// The hull of the `x` in `within` for which `x * factor` can lie in `self`.
    #[inline]
    fn unmultiply(self, factor: Self, within: Self) -> Self {
        if !factor.contains(0.0) {
            (self / factor).meet(within)
        } else if self.contains(0.0) {
            within
        } else {
            let side = |half: Self| (self / factor.meet(half)).meet(within);
            side(Self::at_most(0.0)).hull(side(Self::at_least(0.0)))
        }
    }
}

impl Real for f64 {
    #[inline(always)]
    fn point(x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn powi(self, exponent: i32) -> Self {
        let power = super::rounding::power(self, exponent.unsigned_abs(), |a, b| a * b);
        if exponent < 0 { 1.0 / power } else { power }
    }

    #[inline]
    fn apply(self, function: Function) -> Self {
        super::elementary::nearest(function, self)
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

/// [`Real::abs_slope`] for an interval.
pub(super) fn abs_slope<E: Enclosure>(x: E) -> E {
    if x.lo() >= 0.0 {
        E::point(1.0)
    } else if x.hi() <= 0.0 {
        E::point(-1.0)
    } else {
        E::symmetric(1.0)
    }
}
