//! inari as the reference arithmetic, which `check --reference` and the tests trust.

use super::enclosure::from_its_ends;
use super::fast::Iv;
use super::precise::rounded_value;
use super::real::{Real, middle};
use super::{Binary, Enclosure, Function, Number, Rigorous};
use crate::{Error, Result};
use inari::Interval;
use rug::float::Round;
use rug::{Float, Rational};

from_its_ends!(Interval);

impl Real for Interval {
    fn rational(value: &Rational, bits: u32) -> Self {
        Iv::rational(value, bits).cast()
    }

    fn pi_at(_: u32) -> Self {
        Self::PI
    }

    fn somewhere_in(lo: f64, hi: f64, _: u32) -> Self {
        Enclosure::new(lo, hi)
    }
    fn point(x: f64) -> Self {
        Enclosure::new(x, x)
    }

    fn powi(self, exponent: i32) -> Self {
        match exponent {
            1 => self,
            2 => Interval::sqr(self),
            -1 => self.recip(),
            _ => Interval::powi(self, exponent),
        }
    }

    fn apply(self, function: Function) -> Self {
        match function {
            Function::Sqrt => self.sqrt(),
            Function::Exp => self.exp(),
            Function::Ln => self.ln(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tan => self.tan(),
            Function::Asin => self.asin(),
            Function::Acos => self.acos(),
            Function::Atan => self.atan(),
            Function::Sinh => self.sinh(),
            Function::Cosh => self.cosh(),
            Function::Tanh => self.tanh(),
            Function::Asinh => self.asinh(),
            Function::Acosh => self.acosh(),
            Function::Atanh => self.atanh(),
            Function::Abs => self.abs(),
            Function::Sign => self.sign(),
            Function::Floor => self.floor(),
            Function::Ceil => self.ceil(),
            Function::Log2 => self.log2(),
            Function::Log10 => self.log10(),
            Function::Log1p if self.sup() <= -1.0 => Self::EMPTY,
            Function::Log1p => between_ends(function, self.meet(Self::at_least(-1.0))),
            Function::Cbrt | Function::Expm1 | Function::Erf | Function::Erfc => {
                between_ends(function, self)
            }
        }
    }

    fn combine(self, function: Binary, other: Self) -> Self {
        match function {
            Binary::Pow => self.pow(other),
            Binary::Min => self.min(other),
            Binary::Max => self.max(other),
            Binary::Atan2 => self.atan2(other),
        }
    }

    fn abs_slope(self) -> Self {
        super::enclosure::abs_slope(self)
    }

    fn is_zero(&self) -> bool {
        self.inf() == 0.0 && self.sup() == 0.0
    }
}

/// The range of a monotone function that inari lacks, from MPFR's values or limits at the ends.
fn between_ends(function: Function, x: Interval) -> Interval {
    let ends = |direction| {
        let at = |end: f64| rounded_value(function, &Float::with_val(53, end), 53, direction);
        [x.lo(), x.hi()].map(|end| at(end).to_f64_round(direction))
    };
    let (below, above) = (ends(Round::Down), ends(Round::Up));
    Enclosure::new(below[0].min(below[1]), above[0].max(above[1]))
}

impl Enclosure for Interval {
    fn new(lo: f64, hi: f64) -> Self {
        Interval::try_from((lo, hi)).unwrap_or(Interval::EMPTY)
    }

    fn lo(self) -> f64 {
        if Interval::is_empty(self) { f64::NAN } else { self.inf() }
    }

    fn hi(self) -> f64 {
        if Interval::is_empty(self) { f64::NAN } else { self.sup() }
    }
}

/// The interval from `lower` to `upper`, either of which may be infinite.
///
/// ```
/// assert_eq!(taylorbound::interval(1.0, 2.0)?.mid(), 1.5);
/// assert!(taylorbound::interval(2.0, 1.0).is_err());
/// # Ok::<(), taylorbound::Error>(())
/// ```
pub fn interval(lower: f64, upper: f64) -> Result<Interval> {
    Interval::try_from((lower, upper))
        .map_err(|_| Error::invalid(format!("[{lower}, {upper}] holds no real number")))
}
