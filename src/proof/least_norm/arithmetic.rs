//! The few operations that the bounds are written in, for intervals and for vector lanes.

use crate::numeric::lanes::Lanes;
use crate::numeric::{Binary, Enclosure, Number};
use pulp::Simd;

/// An interval type encloses the exact value of a formula. `f64` and [`Lanes`] estimate it, and
/// [`Rounding`](super::rounding::Rounding) says how well.
pub trait MinAbs: Number + Copy {
    fn absolute(self) -> Self;
    fn lesser(self, other: Self) -> Self;
}

/// Vector lanes load twice as fast from whole cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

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
