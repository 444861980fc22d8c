//! The inverse images of the elementary functions.
//!
//! Each function here encloses the points of `x` at which the function is defined and has a value
//! in `z`.

use crate::numeric::{Binary, Enclosure, Function};

/// The points of `x` whose absolute value is in `size`.
fn either_sign<E: Enclosure>(x: E, size: E) -> E {
    x.meet(size).hull(x.meet(-size))
}

/// The non-negative `k`th roots of the non-negative points of `z`.
fn root<E: Enclosure>(z: E, k: u32) -> E {
    match k {
        1 => z.meet(E::at_least(0.0)),
        2 => z.apply(Function::Sqrt),
        _ => z.combine(Binary::Pow, E::point(1.0) / E::point(k.into())),
    }
}

pub fn of_power<E: Enclosure>(x: E, exponent: i32, z: E) -> E {
    let k = exponent.unsigned_abs();
    let size = |z: E| match exponent > 0 {
        true => root(z, k),
        false => root(E::point(1.0) / z.meet(E::at_least(0.0)), k),
    };
    match exponent {
        0 => x,
        _ if k.is_multiple_of(2) => either_sign(x, size(z)),
        _ => x.meet(size(z)).hull(x.meet(-size(-z))),
    }
}

/// For `x^exponent` as a real power.
pub fn of_real_power<E: Enclosure>(x: E, exponent: E, z: E) -> E {
    let x = x.meet(E::at_least(0.0));
    if exponent.contains(0.0) {
        x
    } else {
        x.meet(z.combine(Binary::Pow, E::point(1.0) / exponent))
    }
}

/// The hull of the points of `x` that are `shift` plus or minus `angle`, up to whole turns.
fn periodic<E: Enclosure>(x: E, shift: E, angle: E) -> E {
    if angle.is_empty() || !(x.is_bounded() && x.mag() < 1e12) {
        return if angle.is_empty() { angle } else { x };
    }
    let turn = E::pi().scale(2.0);
    // Every turn has such points, so the first and the last are within a turn of the ends.
    let near = |end: f64| {
        let k = (end / std::f64::consts::TAU).round();
        let bases = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|more| turn.scale(k + more) + shift);
        bases.into_iter().fold(E::empty(), |hull, base| {
            hull.hull(x.meet(base - angle)).hull(x.meet(base + angle))
        })
    };
    if x.width() < 1.0 { near(x.lo()) } else { near(x.lo()).hull(near(x.hi())) }
}

/// Beyond this, the error function is within rounding of its limits.
const FLAT: f64 = 32.0;
/// Enough for propagation, which later rules follow up.
const HALVINGS: usize = 12;

/// For a rising function with no inverse at hand. An end moves only to a point that is proved to be
/// outside.
fn by_halving<E: Enclosure>(x: E, z: E, function: impl Fn(E) -> E) -> E {
    let last_outside = |mut outside: f64, mut other: f64, is_outside: &dyn Fn(E) -> bool| {
        if !is_outside(function(E::point(outside))) {
            return None;
        }
        for _ in 0..HALVINGS {
            let middle = 0.5 * (outside + other);
            *(if is_outside(function(E::point(middle))) { &mut outside } else { &mut other }) =
                middle;
        }
        Some(outside)
    };
    let (lo, hi) = (x.lo().clamp(-FLAT, FLAT), x.hi().clamp(-FLAT, FLAT));
    E::new(
        last_outside(lo, hi, &|value| value.hi() < z.lo()).unwrap_or(x.lo()),
        last_outside(hi, lo, &|value| value.lo() > z.hi()).unwrap_or(x.hi()),
    )
}

pub fn of_function<E: Enclosure>(x: E, function: Function, z: E) -> E {
    use Function::*;
    let (positive, unit) = (E::at_least(0.0), E::new(0.0, 1.0));
    x.meet(match function {
        Sqrt => z.meet(positive).sqr(),
        Exp => z.apply(Ln),
        Ln => z.apply(Exp),
        Sin => periodic(x, E::pi().scale(0.5), z.apply(Acos)),
        Cos => periodic(x, E::zero(), z.apply(Acos)),
        Asin => z.apply(Sin),
        Acos => z.apply(Cos),
        Atan => z.apply(Tan),
        Sinh => z.apply(Asinh),
        Cosh => either_sign(x, z.apply(Acosh)),
        Tanh => z.apply(Atanh),
        Asinh => z.apply(Sinh),
        Acosh => z.meet(positive).apply(Cosh),
        Atanh => z.apply(Tanh),
        Abs => either_sign(x, z.meet(positive)),
        Sign if z.lo() > -1.0 || z.hi() < 1.0 => {
            let reach = |allowed: bool| if allowed { f64::INFINITY } else { 0.0 };
            E::new(-reach(z.lo() <= -1.0), reach(z.hi() >= 1.0))
        }
        Floor => E::new(z.lo().ceil(), z.hi().floor()) + unit,
        Ceil => E::new(z.lo().ceil(), z.hi().floor()) - unit,
        Tan => {
            // Half a turn apart, the tangent repeats.
            let angle = z.apply(Atan);
            periodic(x, angle, E::zero()).hull(periodic(x, angle + E::pi(), E::zero()))
        }
        Cbrt => z.powi(3),
        Expm1 => z.apply(Log1p),
        Log1p => z.apply(Expm1),
        Log2 => (z * E::point(2.0).apply(Ln)).apply(Exp),
        Log10 => (z * E::point(10.0).apply(Ln)).apply(Exp),
        Erf => by_halving(x, z, |x| x.apply(Erf)),
        Erfc => by_halving(x, -z, |x| -x.apply(Erfc)),
        Sign => x,
    })
}
