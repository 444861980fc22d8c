//! Fast interval elementary functions.
//!
//! CORE-MATH rounds each function correctly, so the exact value lies between the neighbours of
//! its result.

use super::around;
use crate::numeric::function::nearest;
use crate::numeric::real::Real;
use crate::numeric::rigorous::Rigorous;
use crate::numeric::rounding::{sqrt_down, sqrt_up};
use crate::numeric::{Binary, Enclosure, Function, Iv};

/// Encloses a transcendental function, or its limit, at one point of its domain's closure.
#[inline]
fn at(function: Function, x: f64) -> Iv {
    use Function::*;
    let value = nearest(function, x);
    let is_whole = value.is_finite() && value == value.round();
    let is_exact = match function {
        Ln | Acos | Acosh => x == 1.0,
        Log2 => is_whole && Iv::point(2.0).powi(value as i32) == Iv::point(x),
        Log10 => is_whole && Iv::point(10.0).powi(value as i32) == Iv::point(x),
        Cbrt => x.is_finite() && Iv::point(value).powi(3) == Iv::point(x),
        // The only point at which the others take a rational value.
        _ => x == 0.0,
    };
    if is_exact { Iv::point(value) } else { around(value) }
}

/// The range of a function that is monotone on `x`.
#[inline]
fn between_ends(function: Function, x: Iv) -> Iv {
    if x.is_empty() {
        x
    } else if x.lo() == x.hi() {
        at(function, x.lo())
    } else {
        at(function, x.lo()).hull(at(function, x.hi()))
    }
}

#[inline]
pub fn apply(function: Function, x: Iv) -> Iv {
    use Function::*;
    let unit = Iv::symmetric(1.0);
    match function {
        _ if x.is_empty() => x,
        Sqrt if x.hi() < 0.0 => Iv::empty(),
        Sqrt => Iv::new(sqrt_down(x.lo().max(0.0)), sqrt_up(x.hi())),
        Exp | Atan | Sinh | Asinh | Cbrt => between_ends(function, x),
        Tanh | Erf => between_ends(function, x).meet(unit),
        Erfc => between_ends(function, x).meet(Iv::new(0.0, 2.0)),
        Expm1 => between_ends(function, x).meet(Iv::at_least(-1.0)),
        Ln | Log2 | Log10 if x.hi() <= 0.0 => Iv::empty(),
        Ln | Log2 | Log10 => between_ends(function, x.meet(Iv::at_least(0.0))),
        Log1p if x.hi() <= -1.0 => Iv::empty(),
        Log1p => between_ends(function, x.meet(Iv::at_least(-1.0))),
        Atanh if x.hi() <= -1.0 || x.lo() >= 1.0 => Iv::empty(),
        Asin | Acos | Atanh => between_ends(function, x.meet(unit)),
        Acosh => between_ends(function, x.meet(Iv::at_least(1.0))),
        Cosh => between_ends(function, Iv::new(x.mig(), x.mag())).meet(Iv::at_least(1.0)),
        Sin | Cos | Tan => periodic(function, x),
        Abs => Iv::new(x.mig(), x.mag()),
        Sign | Floor | Ceil => Iv::new(nearest(function, x.lo()), nearest(function, x.hi())),
    }
}

fn periodic(function: Function, x: Iv) -> Iv {
    let whole = if function == Function::Tan { Iv::entire() } else { Iv::symmetric(1.0) };
    if x.lo() == x.hi() {
        return at(function, x.lo()).meet(whole);
    }
    // The whole numbers k for which k * pi / 2 may lie in x.
    let quarters = x.scale(2.0) / Iv::pi();
    let (first, last) = (quarters.lo().ceil(), quarters.hi().floor());
    if !quarters.is_bounded() || last - first >= 3.0 || quarters.mag() > 1e15 {
        return whole;
    }
    let mut range = between_ends(function, x);
    for k in first as i64..=last as i64 {
        let extreme = match (function, k.rem_euclid(4)) {
            (Function::Sin, 1) | (Function::Cos, 0) => Iv::point(1.0),
            (Function::Sin, 3) | (Function::Cos, 2) => Iv::point(-1.0),
            (Function::Tan, 1 | 3) => whole,
            _ => continue,
        };
        range = range.hull(extreme);
    }
    range.meet(whole)
}

pub fn combine(function: Binary, a: Iv, b: Iv) -> Iv {
    match function {
        _ if a.is_empty() || b.is_empty() => Iv::empty(),
        Binary::Min => Iv::new(a.lo().min(b.lo()), a.hi().min(b.hi())),
        Binary::Max => Iv::new(a.lo().max(b.lo()), a.hi().max(b.hi())),
        Binary::Pow => super::power::power(a, b),
        Binary::Atan2 => atan2(a, b),
    }
}

/// Rare enough in inner loops that inari's case analysis serves.
fn atan2(y: Iv, x: Iv) -> Iv {
    y.cast::<inari::Interval>().atan2(x.cast()).cast()
}
