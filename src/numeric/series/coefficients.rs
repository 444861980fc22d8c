//! The Taylor coefficients of each elementary function, in any interval arithmetic.

use super::Analytic;
use crate::numeric::{Binary, Function, Rigorous};

/// Encloses the `k`th Taylor coefficient at every point of `x` in `out[k]`, for at least two `k`.
/// The function must be smooth on `x`, with the enclosure `value`.
pub fn fill<T: Rigorous>(function: &Analytic<T>, x: T, value: T, out: &mut [T]) {
    out[0] = value;
    match *function {
        Analytic::WholePower(exponent) if exponent >= 0 => natural_power(&x, exponent, out),
        Analytic::WholePower(exponent) => {
            let lowered = |k: i32| x.clone().powi(exponent.saturating_sub(k));
            power(&x, x.constant(exponent.into()), out, lowered);
        }
        Analytic::RealPower(ref exponent) => {
            let lowered =
                |k: i32| x.clone().combine(Binary::Pow, exponent.clone() - x.constant(k.into()));
            power(&x, exponent.clone(), out, lowered);
        }
        Analytic::Named(function) => named(function, x, out),
    }
}

fn named<T: Rigorous>(function: Function, x: T, out: &mut [T]) {
    use Function::*;
    let one = x.constant(1.0);
    let value = out[0].clone();
    let of = |other: Function| x.clone().apply(other);
    let square = || x.clone().powi(2);
    match function {
        Sqrt => power(&x, x.constant(0.5), out, |k| value.clone().powi(1 - 2 * k)),
        Cbrt => power(&x, one.over(3), out, |k| value.clone().powi(1 - 3 * k)),
        Ln => logarithm(x, one, out),
        Log1p => logarithm(x + one.clone(), one, out),
        Log2 => logarithm(x.clone(), one / x.constant(2.0).apply(Ln), out),
        Log10 => logarithm(x.clone(), one / x.constant(10.0).apply(Ln), out),
        Exp => cyclic(&[value], out),
        Expm1 => cyclic(&[of(Exp)], out),
        Sin => cyclic(&turn(value, of(Cos)), out),
        Cos => cyclic(&turn(value, -of(Sin)), out),
        Sinh => cyclic(&[value, of(Cosh)], out),
        Cosh => cyclic(&[value, of(Sinh)], out),
        Tan => riccati(one + value.powi(2), 1.0, out),
        Tanh => riccati(of(Cosh).powi(-2), -1.0, out),
        Asin => inverse_sine(&x, one - square(), -1.0, 1.0, out),
        Acos => inverse_sine(&x, one - square(), -1.0, -1.0, out),
        Asinh => inverse_sine(&x, one + square(), 1.0, 1.0, out),
        Acosh => inverse_sine(&x, square() - one, 1.0, 1.0, out),
        Atan => arctangent(&x, out),
        Atanh => {
            // atanh x = (ln(1 + x) - ln(1 - x)) / 2.
            for (k, coefficient) in (0..).zip(out).skip(1) {
                let sum = (one.clone() - x.clone()).powi(-k) - (-one.clone() - x.clone()).powi(-k);
                *coefficient = sum.over(2 * k as u32);
            }
        }
        Erf => error_function(&x, 1.0, out),
        Erfc => error_function(&x, -1.0, out),
        Abs | Sign | Floor | Ceil => {
            out[1..].fill(T::point(0.0));
            if function == Abs {
                out[1] = x.abs_slope();
            }
        }
    }
}

/// In the precision of `x`.
fn half_pi<T: Rigorous>(x: &T) -> T {
    x.constant(1.0).apply(Function::Asin)
}

/// The series of `factor * ln(x)`.
fn logarithm<T: Rigorous>(x: T, factor: T, out: &mut [T]) {
    let step = x.constant(-1.0) / x;
    let mut power = -factor;
    for (k, coefficient) in (0..).zip(out).skip(1) {
        power = power.times(&step);
        *coefficient = power.over(k);
    }
}

/// The derivatives of a function that is minus its second derivative.
fn turn<T: Rigorous>(value: T, slope: T) -> [T; 4] {
    [value.clone(), slope.clone(), -value, -slope]
}

/// The series of a function whose derivatives repeat.
fn cyclic<T: Rigorous>(derivatives: &[T], out: &mut [T]) {
    let mut over_factorial = derivatives[0].constant(1.0);
    for (k, coefficient) in out.iter_mut().enumerate().skip(1) {
        over_factorial = over_factorial.over(k as u32);
        *coefficient = derivatives[k % derivatives.len()].times(&over_factorial);
    }
}

fn natural_power<T: Rigorous>(x: &T, exponent: i32, out: &mut [T]) {
    let mut binomial = x.constant(1.0);
    for (k, coefficient) in (0..).zip(out).skip(1) {
        binomial = binomial.scale((exponent - k + 1).into()).over(k as u32);
        *coefficient = if k > exponent {
            T::point(0.0)
        } else {
            binomial.times(&x.clone().powi(exponent - k))
        };
    }
}

/// The series of `x^exponent` away from zero, where `lowered(k)` encloses `x^(exponent - k)`.
fn power<T: Rigorous>(x: &T, exponent: T, out: &mut [T], lowered: impl Fn(i32) -> T) {
    let reciprocal = x.constant(1.0) / x.clone();
    let mut binomial = x.constant(1.0);
    let mut power = out[0].clone();
    for (k, coefficient) in (0..).zip(out).skip(1) {
        let previous = exponent.clone() - x.constant(f64::from(k - 1));
        binomial = binomial.times(&previous).over(k as u32);
        // Once the exponent is negative both factors fall together, and their product is sharp.
        power = if (-previous).is_nonnegative() { power.times(&reciprocal) } else { lowered(k) };
        *coefficient = binomial.times(&power);
    }
}

/// The series of `y` with `y' = 1 + sign * y^2`, whose first derivative is `slope`.
fn riccati<T: Rigorous>(slope: T, sign: f64, out: &mut [T]) {
    out[1] = slope;
    for k in 1..out.len() - 1 {
        let products = (0..k.div_ceil(2)).map(|j| out[j].times(&out[k - j]));
        let cross = products.fold(T::point(0.0), |sum, product| sum + product);
        let middle = if k % 2 == 0 { out[k / 2].clone().powi(2) } else { T::point(0.0) };
        out[k + 1] = (cross.scale(2.0) + middle).scale(sign).over(k as u32 + 1);
    }
}

/// The series of `y` with `y' = direction / sqrt(q)`, where `q = constant + sign * x^2`. This is
/// the recursion of Berz and Makino for the arcsine, divided by the factorials.
fn inverse_sine<T: Rigorous>(x: &T, q: T, sign: f64, direction: f64, out: &mut [T]) {
    out[1] = x.constant(direction) / q.clone().apply(Function::Sqrt);
    for k in 0..out.len() - 2 {
        let first = x.times(&out[k + 1]).scale(((2 * k + 1) * (k + 1)) as f64);
        let sum = first + out[k].clone().scale((k * k) as f64);
        out[k + 2] = (sum.scale(-sign) / q.clone()).over(((k + 1) * (k + 2)) as u32);
    }
}

/// The `k`th coefficient is `sin(k (atan x + pi/2)) / (k (1 + x^2)^(k/2))`. Unlike a recursion,
/// this form stays sharp on wide intervals.
fn arctangent<T: Rigorous>(x: &T, out: &mut [T]) {
    let q = x.constant(1.0) + x.clone().powi(2);
    let cosine = x.constant(1.0) / q.clone().apply(Function::Sqrt);
    let angle = out[0].plus(&half_pi(x));
    out[1] = x.constant(1.0) / q;
    let mut power = cosine.clone();
    for (k, coefficient) in (0u32..).zip(out).skip(2) {
        power = power.times(&cosine);
        *coefficient = angle.clone().scale(k.into()).apply(Function::Sin).times(&power).over(k);
    }
}

/// The series of `sign * erf(x)`, which has `y'' = -2 x y'`.
fn error_function<T: Rigorous>(x: &T, sign: f64, out: &mut [T]) {
    let bell = (-x.clone().powi(2)).apply(Function::Exp);
    out[1] = bell.scale(2.0 * sign) / half_pi(x).scale(2.0).apply(Function::Sqrt);
    for k in 0..out.len() - 2 {
        let sum = x.times(&out[k + 1]).scale((k + 1) as f64) + out[k].clone().scale(k as f64);
        out[k + 2] = sum.scale(-2.0).over(((k + 1) * (k + 2)) as u32);
    }
}
