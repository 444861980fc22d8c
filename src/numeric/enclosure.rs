//! Intervals whose ends are doubles.

use super::rigorous::Rigorous;
use super::rounding::{sub_down, sub_up};

/// An interval with `f64` ends: the fast one, and inari's as the reference.
///
/// Both ends of the empty interval read as NaN, so that no comparison with them succeeds.
pub trait Enclosure:
    Rigorous<Point = f64> + Copy + PartialEq + std::fmt::Debug + Send + Sync + 'static
{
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

    #[inline(always)]
    fn contains(self, x: f64) -> bool {
        self.lo() <= x && x <= self.hi()
    }

    /// Whether it is a subset of `other`. False if either is empty.
    #[inline(always)]
    fn within(self, other: Self) -> bool {
        other.lo() <= self.lo() && self.hi() <= other.hi()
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

/// Gives an [`Enclosure`] the traits that follow from its ends.
macro_rules! from_its_ends {
    ($interval:ty) => {
        impl Number for $interval {
            #[inline(always)]
            fn constant(&self, value: f64) -> Self {
                Self::point(value)
            }

            #[inline(always)]
            fn over(&self, divisor: u32) -> Self {
                *self / Self::point(divisor.into())
            }
        }

        impl Rigorous for $interval {
            type Point = f64;

            #[inline(always)]
            fn mid(&self) -> f64 {
                middle(self.lo(), self.hi())
            }

            #[inline(always)]
            fn exactly(point: &f64) -> Self {
                Self::point(*point)
            }

            #[inline(always)]
            fn ends(&self) -> (f64, f64) {
                (self.lo(), self.hi())
            }

            #[inline(always)]
            fn is_bounded(&self) -> bool {
                self.lo() > f64::NEG_INFINITY && self.hi() < f64::INFINITY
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
            fn strictly_within(&self, other: &Self) -> bool {
                other.lo() < self.lo() && self.hi() < other.hi()
            }

            #[inline(always)]
            fn hull(self, other: Self) -> Self {
                // `min` and `max` pass over the NaN ends of an empty operand.
                Enclosure::new(self.lo().min(other.lo()), self.hi().max(other.hi()))
            }

            #[inline(always)]
            fn grain(&self) -> Self {
                // The floor is far enough above the subnormal numbers to keep products out of them.
                Self::symmetric(Enclosure::mag(*self) * f64::EPSILON + 1e-200)
            }

            #[inline(always)]
            fn scale_by(&self, factor: &f64) -> Self {
                if factor.is_finite() { self.scale(*factor) } else { Self::empty() }
            }
        }
    };
}

pub(super) use from_its_ends;
