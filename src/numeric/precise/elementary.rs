//! Elementary functions of multi-precision intervals.

use super::{error_function, rounded};
use crate::numeric::real::Real;
use crate::numeric::rigorous::Rigorous;
use crate::numeric::{Binary, Enclosure, Function, Iv, Precise};
use rug::Float;
use rug::float::Round;
use rug::ops::Pow;

/// Reducing an angle costs time in proportion to its exponent, so huge ones are not reduced.
const LARGEST_REDUCED_EXPONENT: i32 = 1 << 14;

/// `function(x)`, rounded in one direction. It is NaN or an infinity outside the domain.
pub fn rounded_value(function: Function, x: &Float, bits: u32, direction: Round) -> Float {
    match function {
        Function::Sqrt => rounded(bits, x.sqrt_ref(), direction),
        Function::Exp => rounded(bits, x.exp_ref(), direction),
        Function::Ln => rounded(bits, x.ln_ref(), direction),
        Function::Sin => rounded(bits, x.sin_ref(), direction),
        Function::Cos => rounded(bits, x.cos_ref(), direction),
        Function::Tan => rounded(bits, x.tan_ref(), direction),
        Function::Asin => rounded(bits, x.asin_ref(), direction),
        Function::Acos => rounded(bits, x.acos_ref(), direction),
        Function::Atan => rounded(bits, x.atan_ref(), direction),
        Function::Sinh => rounded(bits, x.sinh_ref(), direction),
        Function::Cosh => rounded(bits, x.cosh_ref(), direction),
        Function::Tanh => rounded(bits, x.tanh_ref(), direction),
        Function::Asinh => rounded(bits, x.asinh_ref(), direction),
        Function::Acosh => rounded(bits, x.acosh_ref(), direction),
        Function::Atanh => rounded(bits, x.atanh_ref(), direction),
        Function::Abs => rounded(bits, x.abs_ref(), direction),
        Function::Sign if x.is_zero() => Float::new(bits),
        Function::Sign => rounded(bits, x.signum_ref(), direction),
        // The whole part of a number fits in that number's own precision.
        Function::Floor => x.clone().floor(),
        Function::Ceil => x.clone().ceil(),
        Function::Cbrt => rounded(bits, x.cbrt_ref(), direction),
        Function::Expm1 => rounded(bits, x.exp_m1_ref(), direction),
        Function::Log1p => rounded(bits, x.ln_1p_ref(), direction),
        Function::Log2 => rounded(bits, x.log2_ref(), direction),
        Function::Log10 => rounded(bits, x.log10_ref(), direction),
        Function::Erf => error_function::erf(x, bits, direction),
        Function::Erfc => error_function::erfc(x, bits, direction),
    }
}

/// Encloses `function(x)`; unknown outside the domain.
fn at(function: Function, x: &Float, bits: u32) -> Precise {
    let toward = |direction| rounded_value(function, x, bits, direction);
    Precise::new(toward(Round::Down), toward(Round::Up))
}

fn between_ends(function: Function, x: &Precise) -> Precise {
    let first = at(function, x.lo(), x.bits());
    if x.lo() == x.hi() { first } else { first.hull(at(function, x.hi(), x.bits())) }
}

pub fn apply(function: Function, x: &Precise) -> Precise {
    use Function::*;
    match function {
        _ if !x.is_bounded() => Precise::unknown(),
        Sin | Cos | Tan => periodic(function, x),
        Abs | Cosh if x.may_be_zero() => {
            between_ends(function, x).hull(at(function, &Float::new(53), x.bits()))
        }
        // The rest are monotone, on a domain that is an interval.
        _ => between_ends(function, x),
    }
}

fn periodic(function: Function, x: &Precise) -> Precise {
    let whole = match function {
        Function::Tan => Precise::unknown(),
        _ => Precise::from_interval(Iv::symmetric(1.0), x.bits()),
    };
    let huge = |end: &Float| end.get_exp().is_some_and(|size| size > LARGEST_REDUCED_EXPONENT);
    if huge(x.lo()) || huge(x.hi()) || rounded(53, x.hi() - x.lo(), Round::Up) > 3 {
        return whole;
    }
    // Zeros of the sine and the cosine are pi apart, so x holds at most one, and only if the
    // signs at its ends allow it.
    let slope = if function == Function::Cos { Function::Sin } else { Function::Cos };
    let range = between_ends(function, x);
    if !between_ends(slope, x).may_be_zero() {
        range
    } else if function == Function::Tan {
        whole
    } else {
        // Within pi/2 of an extreme the function has that extreme's sign, and the middle is.
        // More bits keep the middle from rounding away from the extreme.
        let middle = Float::with_val(x.bits() + 16, x.lo() + x.hi()) / 2;
        let middle = at(function, &middle, x.bits());
        match middle.may_be_zero() {
            true => whole,
            false => range.hull(middle.apply(Function::Sign)),
        }
    }
}

pub fn powi(x: &Precise, exponent: i32) -> Precise {
    if !x.is_bounded() || (exponent < 0 && x.may_be_zero()) {
        return Precise::unknown();
    }
    let at = |end: &Float| {
        let toward = |direction| rounded(x.bits(), end.pow(exponent), direction);
        Precise::new(toward(Round::Down), toward(Round::Up))
    };
    let ends = at(x.lo()).hull(at(x.hi()));
    if exponent > 0 && x.may_be_zero() { ends.hull(Precise::point(0.0)) } else { ends }
}

pub fn combine(function: Binary, a: &Precise, b: &Precise) -> Precise {
    match function {
        Binary::Min => a.over_corners(b, |bits, a, b, to| rounded(bits, a.min_ref(b), to)),
        Binary::Max => a.over_corners(b, |bits, a, b, to| rounded(bits, a.max_ref(b), to)),
        Binary::Pow if *a.lo() > 0 || (*a.lo() >= 0 && *b.lo() > 0) => {
            a.over_corners(b, |bits, a, b, to| rounded(bits, (&*a.as_abs()).pow(b), to))
        }
        // Away from the origin and the cut, the extreme angles of a box are at its corners.
        Binary::Atan2 if !a.may_be_zero() || *b.lo() > 0 => {
            a.over_corners(b, |bits, a, b, to| rounded(bits, a.atan2_ref(b), to))
        }
        Binary::Atan2 if a.is_bounded() && *b.hi() < 0 => {
            let pi = Precise::pi_at(a.bits().max(b.bits()));
            pi.mirrored()
        }
        Binary::Pow | Binary::Atan2 => Precise::unknown(),
    }
}
