//! Real powers of fast intervals.
//!
//! CORE-MATH's `pow` ends the process if it cannot round a result, so it is never called.

use super::around;
use crate::numeric::rigorous::Rigorous;
use crate::numeric::rounding::{add_down, add_up, mul_down, mul_up};
use crate::numeric::{Enclosure, Iv};
use rug::Float;
use rug::float::Round;
use rug::ops::Pow;

/// Encloses `base^exponent` where it is defined, to a few units in the last place plus about
/// `abs(exponent)` more.
pub fn power(base: Iv, exponent: Iv) -> Iv {
    from_corners(base, exponent, by_logarithm)
}

/// The same to one unit either way, and a hundred times slower. This is for constants.
pub fn sharp_power(base: Iv, exponent: Iv) -> Iv {
    from_corners(base, exponent, |x, y, end| end.of(around(nearest_power(x, y))))
}

/// The double nearest to `x^y`, for `x >= 0`, or the limit that IEEE 754 prescribes.
pub fn nearest_power(x: f64, y: f64) -> f64 {
    let (x, y) = (Float::with_val(53, x), Float::with_val(53, y));
    let (mut power, direction) = Float::with_val_round(53, (&x).pow(&y), Round::Nearest);
    power.subnormalize_ieee_round(direction, Round::Nearest);
    power.to_f64()
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Lower,
    Upper,
}

impl End {
    fn of(self, x: Iv) -> f64 {
        if self == Self::Lower { x.lo() } else { x.hi() }
    }
}

/// `bound(x, y, end)` must bound `x^y`, or its limit, from that side.
fn from_corners(base: Iv, exponent: Iv, bound: impl Fn(f64, f64, End) -> f64) -> Iv {
    let base = base.meet(Iv::at_least(0.0));
    if base.is_empty() || exponent.is_empty() {
        return Iv::empty();
    }
    if base.hi() == 0.0 {
        return if exponent.hi() > 0.0 { Iv::zero() } else { Iv::empty() };
    }
    // The power is monotone in each argument, so its extremes are at corners, or are limits there.
    let extreme = |x: f64, end: End| {
        let y = if (x >= 1.0) == (end == End::Upper) { exponent.hi() } else { exponent.lo() };
        if x == 1.0 || y == 0.0 {
            1.0
        } else if x == 0.0 && y > 0.0 {
            0.0
        } else {
            bound(x.abs(), y, end)
        }
    };
    let least = |x| extreme(x, End::Lower);
    let greatest = |x| extreme(x, End::Upper);
    // Where the exponent has one sign, only two corners matter.
    let (lo, hi) = (base.lo(), base.hi());
    if exponent.lo() >= 0.0 {
        Iv::new(least(lo), greatest(hi))
    } else if exponent.hi() <= 0.0 {
        Iv::new(least(hi), greatest(lo))
    } else {
        Iv::new(least(lo).min(least(hi)), greatest(lo).max(greatest(hi)))
    }
}

/// Bounds `x^y` for `x` other than 1 and `y` other than 0.
///
/// With `x = m 2^e` and `m` near 1, it is `2^(e y + y log2(m))`. The whole part of `e y` is taken
/// out exactly, so that the size of `x` costs no accuracy.
fn by_logarithm(x: f64, y: f64, end: End) -> f64 {
    // Past this, `2^t` is outside the doubles.
    const VAST: f64 = 1100.0;
    let beyond_doubles =
        || end.of(around(if (x > 1.0) == (y > 0.0) { f64::INFINITY } else { 0.0 }));
    if x == 0.0 || x.is_infinite() || y.is_infinite() {
        return beyond_doubles();
    }
    let (m, e) = near_one(x);
    let logarithm = if m == 1.0 { Iv::zero() } else { around(core_math::log2(m)) };
    let product = e * y;
    // This is within a factor of 1 + 1e-15 of the exact exponent, as `abs(log2(m))` is about 1/2 at most.
    let estimate = (e + logarithm.mid()) * y;
    if estimate.abs() > VAST {
        return beyond_doubles();
    }
    // `e` is whole, so the error of its product is a double, and so is the distance to `whole`.
    let whole = product.round();
    let error = e.mul_add(y, -product);
    let factor = if (y > 0.0) == (end == End::Upper) { logarithm.hi() } else { logarithm.lo() };
    let rest = match end {
        End::Lower => add_down(product - whole, add_down(mul_down(factor, y), error)),
        End::Upper => add_up(product - whole, add_up(mul_up(factor, y), error)),
    };
    // Both parts can be large, with opposite signs. A whole number moves between them exactly.
    let carried = rest.round();
    let (whole, rest) = (whole + carried, rest - carried);
    let value = end.of(around(core_math::exp2(rest)));
    // Two factors, since `2^whole` need not be a double.
    let half = (0.5 * whole).round();
    let [first, second] = [half, whole - half].map(two_to_the);
    match end {
        End::Lower => mul_down(value * first, second),
        End::Upper => mul_up(value * first, second),
    }
}

/// `2^k` for a whole `k` from -1022 to 1023.
fn two_to_the(k: f64) -> f64 {
    f64::from_bits(((k as i64 + 1023) as u64) << 52)
}

/// `(m, e)` with `x = m 2^e` exactly, a whole `e`, and `m` within a factor of `sqrt(2)` of 1.
fn near_one(x: f64) -> (f64, f64) {
    if !x.is_normal() {
        let (m, e) = near_one(x * two_to_the(64.0));
        return (m, e - 64.0);
    }
    let e = (x.to_bits() >> 52) as f64 - 1023.0;
    let m = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1f64.to_bits());
    if m > std::f64::consts::SQRT_2 { (0.5 * m, e + 1.0) } else { (m, e) }
}
