//! The interval type of the inner loops: inari's results without its rounding-mode switches.

mod elementary;
mod power;

pub use power::nearest_power;

use super::enclosure::from_its_ends;
use super::real::{Real, middle};
use super::rounding::{
    add_down, add_up, div_down, div_up, mul_down, mul_up, power, sub_down, sub_up,
};
use super::{Binary, Enclosure, Function, Number, Rigorous};
use rug::Float;
use rug::Rational;
use rug::float::Round;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A closed set of reals. Either `lo <= hi`, `lo < inf` and `hi > -inf`, or both are NaN and the
/// set is empty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Iv {
    lo: f64,
    hi: f64,
}

impl Enclosure for Iv {
    #[inline(always)]
    fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi }
        } else {
            Self { lo: f64::NAN, hi: f64::NAN }
        }
    }

    #[inline(always)]
    fn lo(self) -> f64 {
        self.lo
    }

    #[inline(always)]
    fn hi(self) -> f64 {
        self.hi
    }
}

from_its_ends!(Iv);

impl Real for Iv {
    fn rational(value: &Rational, _: u32) -> Self {
        if let (Some(top), Some(bottom)) = (value.numer().to_i32(), value.denom().to_i32()) {
            return Self::ratio(top.into(), bottom.into());
        }
        enclose(value)
    }

    fn pi_at(_: u32) -> Self {
        Self::pi()
    }

    fn somewhere_in(lo: f64, hi: f64, _: u32) -> Self {
        Self::new(lo, hi)
    }
    #[inline(always)]
    fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    #[inline]
    fn powi(self, exponent: i32) -> Self {
        if self.is_empty() {
            self
        } else if exponent == 2 {
            let (least, greatest) = (self.mig(), self.mag());
            Self { lo: mul_down(least, least), hi: mul_up(greatest, greatest) }
        } else if exponent >= 0 {
            self.natural_power(exponent.unsigned_abs())
        } else if self.contains(0.0) && exponent % 2 == 0 {
            // Through the absolute value, so that the reciprocal keeps its lower bound.
            let size = Self { lo: 0.0, hi: self.mag() };
            (Self::point(1.0) / size).natural_power(exponent.unsigned_abs())
        } else {
            (Self::point(1.0) / self).natural_power(exponent.unsigned_abs())
        }
    }

    #[inline]
    fn apply(self, function: Function) -> Self {
        elementary::apply(function, self)
    }

    fn combine(self, function: Binary, other: Self) -> Self {
        elementary::combine(function, self, other)
    }

    fn sharp_power(self, exponent: Self) -> Self {
        power::sharp_power(self, exponent)
    }

    fn abs_slope(self) -> Self {
        super::enclosure::abs_slope(self)
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.lo == 0.0 && self.hi == 0.0
    }

    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        if factor == 0.0 {
            return self * Self::zero();
        }
        let (first, last) = if factor > 0.0 { (self.lo, self.hi) } else { (self.hi, self.lo) };
        Self { lo: mul_down(first, factor), hi: mul_up(last, factor) }
    }
}

impl Iv {
    #[inline]
    fn natural_power(self, exponent: u32) -> Self {
        if exponent == 1 || self.is_empty() {
            return self;
        }
        let down = |x| power(x, exponent, mul_down);
        let up = |x| power(x, exponent, mul_up);
        if exponent.is_multiple_of(2) {
            Self { lo: down(self.mig()), hi: up(self.mag()) }
        } else {
            let lo = if self.lo >= 0.0 { down(self.lo) } else { -up(-self.lo) };
            let hi = if self.hi >= 0.0 { up(self.hi) } else { -down(-self.hi) };
            Self { lo, hi }
        }
    }

    /// The quotient by a divisor that has no negative point.
    #[inline(always)]
    fn over_positive(self, divisor: Self) -> Self {
        if divisor.hi == 0.0 {
            return Self::empty();
        }
        let greatest = |top: f64| match top > 0.0 {
            false => div_up(top, divisor.hi),
            true if divisor.lo == 0.0 => f64::INFINITY,
            true => div_up(top, divisor.lo),
        };
        Self { lo: -greatest(-self.lo), hi: greatest(self.hi) }
    }

    /// The product with a factor that has no negative point.
    #[inline(always)]
    fn times_positive(self, factor: Self) -> Self {
        let for_lo = if self.lo >= 0.0 { factor.lo } else { factor.hi };
        let for_hi = if self.hi >= 0.0 { factor.hi } else { factor.lo };
        Self { lo: mul_down(self.lo, for_lo), hi: mul_up(self.hi, for_hi) }
    }

    /// An enclosure of `a / b` for `b > 0`.
    pub fn ratio(a: f64, b: f64) -> Self {
        Self::new(div_down(a, b), div_up(a, b))
    }
}

impl Neg for Iv {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Iv {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { lo: add_down(self.lo, other.lo), hi: add_up(self.hi, other.hi) }
    }
}

impl Sub for Iv {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { lo: sub_down(self.lo, other.hi), hi: sub_up(self.hi, other.lo) }
    }
}

impl Mul for Iv {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            Self::empty()
        } else if other.lo >= 0.0 {
            self.times_positive(other)
        } else if other.hi <= 0.0 {
            -self.times_positive(-other)
        } else {
            let lo = mul_down(self.lo, other.hi).min(mul_down(self.hi, other.lo));
            let hi = mul_up(self.lo, other.lo).max(mul_up(self.hi, other.hi));
            Self { lo, hi }
        }
    }
}

impl Div for Iv {
    type Output = Self;
    #[inline]
    fn div(self, divisor: Self) -> Self {
        if self.is_empty() || divisor.is_empty() {
            Self::empty()
        } else if divisor.lo >= 0.0 {
            self.over_positive(divisor)
        } else if divisor.hi <= 0.0 {
            -self.over_positive(-divisor)
        } else if self.is_zero() {
            self
        } else {
            Self::entire()
        }
    }
}

/// The narrowest interval that holds `value`.
fn enclose(value: &Rational) -> Iv {
    let toward = |direction| Float::with_val_round(53, value, direction).0.to_f64_round(direction);
    Iv::new(toward(Round::Down), toward(Round::Up))
}

/// The neighbours of a correctly rounded result, on its side of zero.
#[inline]
fn around(rounded: f64) -> Iv {
    let both = Iv::new(rounded.next_down(), rounded.next_up());
    match rounded == 0.0 {
        false => both,
        true if rounded.is_sign_negative() => Iv::new(both.lo(), 0.0),
        true => Iv::new(0.0, both.hi()),
    }
}
