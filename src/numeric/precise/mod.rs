//! Intervals with multi-precision ends, on MPFR's directed rounding.

mod elementary;
mod error_function;

pub(super) use elementary::rounded_value;

use super::number::Number;
use super::real::Real;
use super::rigorous::Rigorous;
use super::{Binary, Enclosure, Function, Iv};
use rug::float::{Constant, Round, Special};
use rug::ops::{AddAssignRound, AssignRound};
use rug::{Float, Rational};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A closed interval that is never empty. An operation has the precision of its more precise
/// operand.
///
/// An operation that may be undefined somewhere on its input gives the *unknown* interval, whose
/// ends are NaN, and that spreads to every result. So a known result also proves that the
/// expression is defined on the whole input.
#[derive(Debug, Clone, PartialEq)]
pub struct Precise {
    lo: Float,
    hi: Float,
}

/// `value`, rounded in one direction to `bits` bits.
pub(super) fn rounded<T>(bits: u32, value: T, direction: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(bits, value, direction).0
}

impl Precise {
    /// The interval with these ends, or unknown unless they are finite and in order.
    pub fn new(lo: Float, hi: Float) -> Self {
        if lo.is_finite() && hi.is_finite() && lo <= hi { Self { lo, hi } } else { Self::unknown() }
    }

    pub fn unknown() -> Self {
        let nan = Float::with_val(53, Special::Nan);
        Self { lo: nan.clone(), hi: nan }
    }

    pub fn from_interval(x: impl Enclosure, bits: u32) -> Self {
        Self::somewhere_in(x.lo(), x.hi(), bits)
    }

    pub fn lo(&self) -> &Float {
        &self.lo
    }

    pub fn hi(&self) -> &Float {
        &self.hi
    }

    /// Rounded up, and infinite if an end is.
    pub fn width(&self) -> f64 {
        let width = rounded(self.bits(), &self.hi - &self.lo, Round::Up).to_f64_round(Round::Up);
        if width.is_nan() { f64::INFINITY } else { width }
    }

    pub fn bits(&self) -> u32 {
        self.lo.prec().max(self.hi.prec())
    }

    /// An enclosure with so many bits.
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::new(rounded(bits, &self.lo, Round::Down), rounded(bits, &self.hi, Round::Up))
    }

    /// Whether zero may lie in it.
    pub fn may_be_zero(&self) -> bool {
        !(self.lo > 0 || self.hi < 0)
    }

    /// An enclosure with `f64` ends: the whole line if this one is unknown.
    pub fn to_interval(&self) -> Iv {
        match self.is_bounded() {
            true => Iv::new(self.lo.to_f64_round(Round::Down), self.hi.to_f64_round(Round::Up)),
            false => Iv::entire(),
        }
    }

    /// The hull of `operation`, rounded both ways, over the corners of the box `self` by `other`.
    pub(super) fn over_corners(
        &self,
        other: &Self,
        operation: impl Fn(u32, &Float, &Float, Round) -> Float,
    ) -> Self {
        if !(self.is_bounded() && other.is_bounded()) {
            return Self::unknown();
        }
        let bits = self.bits().max(other.bits());
        let at =
            |a, b| Self::new(operation(bits, a, b, Round::Down), operation(bits, a, b, Round::Up));
        let edge = |a| at(a, &other.lo).hull(at(a, &other.hi));
        edge(&self.lo).hull(edge(&self.hi))
    }

    /// The product with a factor that has no negative point.
    fn times_positive(&self, factor: &Self) -> Self {
        let bits = self.bits().max(factor.bits());
        let for_lo = if self.lo >= 0 { &factor.lo } else { &factor.hi };
        let for_hi = if self.hi >= 0 { &factor.hi } else { &factor.lo };
        Self::new(
            rounded(bits, &self.lo * for_lo, Round::Down),
            rounded(bits, &self.hi * for_hi, Round::Up),
        )
    }
}

impl Neg for Precise {
    type Output = Self;
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for &Precise {
    type Output = Precise;
    fn add(self, other: Self) -> Precise {
        let bits = self.bits().max(other.bits());
        Precise::new(
            rounded(bits, &self.lo + &other.lo, Round::Down),
            rounded(bits, &self.hi + &other.hi, Round::Up),
        )
    }
}

impl Sub for &Precise {
    type Output = Precise;
    fn sub(self, other: Self) -> Precise {
        let bits = self.bits().max(other.bits());
        Precise::new(
            rounded(bits, &self.lo - &other.hi, Round::Down),
            rounded(bits, &self.hi - &other.lo, Round::Up),
        )
    }
}

impl Mul for &Precise {
    type Output = Precise;
    fn mul(self, other: Self) -> Precise {
        if other.lo >= 0 {
            self.times_positive(other)
        } else if self.lo >= 0 {
            other.times_positive(self)
        } else if other.hi <= 0 {
            -self.times_positive(&-other.clone())
        } else {
            self.over_corners(other, |bits, a, b, direction| rounded(bits, a * b, direction))
        }
    }
}

impl Div for &Precise {
    type Output = Precise;
    fn div(self, other: Self) -> Precise {
        if other.may_be_zero() {
            return Precise::unknown();
        }
        self.over_corners(other, |bits, a, b, direction| rounded(bits, a / b, direction))
    }
}

macro_rules! by_value {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Precise {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                (&self).$method(&other)
            }
        }
    )*};
}
by_value!(Add add, Sub sub, Mul mul, Div div);

impl Number for Precise {
    fn constant(&self, value: f64) -> Self {
        Self::exactly(&Float::with_val(self.bits().max(53), value))
    }

    fn over(&self, divisor: u32) -> Self {
        let bits = self.bits();
        Self::new(
            rounded(bits, &self.lo / divisor, Round::Down),
            rounded(bits, &self.hi / divisor, Round::Up),
        )
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn accumulate(&mut self, a: &Self, b: &Self) {
        let has_sign = |x: &Self| x.lo >= 0 || x.hi <= 0;
        if !(has_sign(a) && has_sign(b) && self.bits() >= a.bits().max(b.bits())) {
            *self = &*self + &(a * b);
            return;
        }
        // A product rises with one factor where the other is positive.
        let (a_least, a_most) = if b.lo >= 0 { (&a.lo, &a.hi) } else { (&a.hi, &a.lo) };
        let (b_least, b_most) = if a.lo >= 0 { (&b.lo, &b.hi) } else { (&b.hi, &b.lo) };
        self.lo.add_assign_round(a_least * b_least, Round::Down);
        self.hi.add_assign_round(a_most * b_most, Round::Up);
        if !(self.lo.is_finite() && self.hi.is_finite()) {
            *self = Self::unknown();
        }
    }
}

impl Rigorous for Precise {
    type Point = Float;

    fn mid(&self) -> Float {
        Float::with_val(self.bits(), &self.lo + &self.hi) / 2
    }

    fn exactly(point: &Float) -> Self {
        Self::new(point.clone(), point.clone())
    }

    fn ends(&self) -> (f64, f64) {
        self.to_interval().ends()
    }

    fn is_bounded(&self) -> bool {
        !self.lo.is_nan()
    }

    fn is_positive(&self) -> bool {
        self.lo > 0
    }

    fn is_nonnegative(&self) -> bool {
        self.lo >= 0
    }

    fn strictly_within(&self, other: &Self) -> bool {
        other.lo < self.lo && self.hi < other.hi
    }

    fn hull(self, other: Self) -> Self {
        if !(self.is_bounded() && other.is_bounded()) {
            return Self::unknown();
        }
        let lo = if self.lo < other.lo { self.lo } else { other.lo };
        let hi = if self.hi > other.hi { self.hi } else { other.hi };
        Self { lo, hi }
    }

    fn grain(&self) -> Self {
        let bits = self.bits();
        let floor = Float::with_val(bits, 1) >> bits;
        let radius = (self.mid().abs() + floor) >> (bits - 1);
        Self::new(-radius.clone(), radius)
    }
}

impl Real for Precise {
    fn rational(value: &Rational, bits: u32) -> Self {
        Self::new(rounded(bits, value, Round::Down), rounded(bits, value, Round::Up))
    }

    fn pi_at(bits: u32) -> Self {
        Self::new(rounded(bits, Constant::Pi, Round::Down), rounded(bits, Constant::Pi, Round::Up))
    }

    fn somewhere_in(lo: f64, hi: f64, bits: u32) -> Self {
        Self::new(rounded(bits, lo, Round::Down), rounded(bits, hi, Round::Up))
    }
    fn point(x: f64) -> Self {
        Self::exactly(&Float::with_val(53, x))
    }

    fn powi(self, exponent: i32) -> Self {
        elementary::powi(&self, exponent)
    }

    fn apply(self, function: Function) -> Self {
        elementary::apply(function, &self)
    }

    fn combine(self, function: Binary, other: Self) -> Self {
        elementary::combine(function, &self, &other)
    }

    fn abs_slope(self) -> Self {
        match () {
            () if !self.is_bounded() => self,
            () if self.lo >= 0 => Self::point(1.0),
            () if self.hi <= 0 => Self::point(-1.0),
            () => Self::from_interval(Iv::symmetric(1.0), 53),
        }
    }

    fn is_zero(&self) -> bool {
        self.lo.is_zero() && self.hi.is_zero()
    }
}
