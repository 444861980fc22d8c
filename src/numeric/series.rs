//! Taylor series of the elementary functions, with enclosures of their remainders.
//!
//! The tuned models and the reference models both expand through this file. The tests check it
//! against MPFR.

use super::{Binary, Enclosure, Function, Regularity};

/// A function of one variable that has a Taylor series.
#[derive(Debug, Clone, Copy)]
pub enum Analytic<E> {
    /// An elementary function. Where `abs`, `sign`, `floor` or `ceil` is not smooth, it has none.
    Named(Function),
    WholePower(i32),
    RealPower(E),
}

impl<E: Enclosure> Analytic<E> {
    pub fn value(self, x: E) -> E {
        match self {
            Self::Named(function) => x.apply(function),
            Self::WholePower(exponent) => x.powi(exponent),
            Self::RealPower(exponent) => x.combine(Binary::Pow, exponent),
        }
    }

    /// What holds on `x`, where the function's enclosure is `value`.
    pub fn regularity(self, x: E, value: E) -> Regularity {
        match self {
            Self::Named(function) => function.regularity(x, value),
            Self::WholePower(exponent) if exponent < 0 && x.contains(0.0) => Regularity::Unknown,
            Self::WholePower(_) => Regularity::Smooth,
            Self::RealPower(exponent) => Binary::Pow.regularity(x, exponent),
        }
    }

    /// Encloses the `k`th Taylor coefficient at every point of `x` in `out[k]`, for at least two
    /// `k`. The function must be smooth on `x`, with the enclosure `value`.
    fn coefficients(self, x: E, value: E, out: &mut [E]) {
        use Function::*;
        let one = E::point(1.0);
        out[0] = value;
        match self {
            Self::WholePower(exponent) if exponent >= 0 => natural_power(x, exponent, out),
            Self::WholePower(exponent) => {
                power(x, E::point(exponent.into()), out, |k| x.powi(exponent.saturating_sub(k)))
            }
            Self::RealPower(exponent) => {
                power(x, exponent, out, |k| x.combine(Binary::Pow, exponent - E::point(k.into())))
            }
            Self::Named(Sqrt) => power(x, E::point(0.5), out, |k| value.powi(1 - 2 * k)),
            Self::Named(Ln) => {
                let (step, mut power) = (-one / x, -one);
                for (k, coefficient) in out.iter_mut().enumerate().skip(1) {
                    power = power * step;
                    *coefficient = power / whole(k);
                }
            }
            Self::Named(Exp) => cyclic([value; 4], out),
            Self::Named(Sin) => cyclic(turn(value, x.apply(Cos)), out),
            Self::Named(Cos) => cyclic(turn(value, -x.apply(Sin)), out),
            Self::Named(function @ (Sinh | Cosh)) => {
                let other = x.apply(if function == Sinh { Cosh } else { Sinh });
                cyclic([value, other, value, other], out);
            }
            Self::Named(Tan) => riccati(one + value.sqr(), 1.0, out),
            Self::Named(Tanh) => riccati(x.apply(Cosh).powi(-2), -1.0, out),
            Self::Named(Asin) => inverse_sine(x, one - x.sqr(), -1.0, 1.0, out),
            Self::Named(Acos) => inverse_sine(x, one - x.sqr(), -1.0, -1.0, out),
            Self::Named(Asinh) => inverse_sine(x, one + x.sqr(), 1.0, 1.0, out),
            Self::Named(Acosh) => inverse_sine(x, x.sqr() - one, 1.0, 1.0, out),
            Self::Named(Atan) => arctangent(x, out),
            Self::Named(Atanh) => {
                // atanh x = (ln(1 + x) - ln(1 - x)) / 2.
                for (k, coefficient) in out.iter_mut().enumerate().skip(1) {
                    let sum = (one - x).powi(-(k as i32)) - (-one - x).powi(-(k as i32));
                    *coefficient = sum / whole(2 * k);
                }
            }
            Self::Named(function @ (Abs | Sign | Floor | Ceil)) => {
                out[1..].fill(E::zero());
                if function == Abs {
                    out[1] = x.abs_slope();
                }
            }
        }
    }

    /// Expands `g(centre + h + e)`, where `g` is this function, `centre + h` lies in `polynomial`,
    /// `e` in `remainder` and their sum in `argument`.
    ///
    /// Writes `c[0..=order]` to `coefficients` and returns `R` such that `g(centre + h + e)` lies
    /// in `sum(c[k] h^k) + R`. Returns `None` where no expansion exists or it overflows.
    /// `docs/taylor-models.md` has the derivation.
    pub fn expand(
        self,
        centre: f64,
        [polynomial, remainder, argument]: [E; 3],
        order: usize,
        coefficients: &mut Vec<E>,
    ) -> Option<E> {
        let centre = E::point(centre);
        let reach = argument.hull(centre);
        let value = self.value(reach);
        let bounded = reach.is_bounded() && polynomial.is_bounded() && value.is_bounded();
        if !bounded || self.regularity(reach, value) != Regularity::Smooth {
            return None;
        }
        coefficients.resize(order + 2, E::zero());
        self.coefficients(reach, value, coefficients);
        let next = coefficients[order + 1];
        self.coefficients(centre, self.value(centre), &mut coefficients[..order.max(1) + 1]);
        coefficients.truncate(order + 1);

        let mut tail = next * (argument - centre).powi(order as i32 + 1);
        // If the next derivative keeps its sign, the error is monotone on each side of the
        // centre, so its values at the ends bound it. On wide ranges that beats Lagrange's form
        // many times over; at the level of rounding it cannot.
        let one_sign = next.lo() >= 0.0 || next.hi() <= 0.0;
        if one_sign && next.lo() < next.hi() && tail.width() > 1.3e-13 * value.mag() {
            let error_at = |end: f64| {
                let step = E::point(end) - centre;
                let sum = coefficients.iter().rev().fold(E::zero(), |sum, &c| sum * step + c);
                self.value(E::point(end)) - sum
            };
            let ends = error_at(argument.lo()).hull(error_at(argument.hi()));
            tail = tail.meet(ends.hull(E::zero()));
        }
        // Leaving `e` out of the series changes it by its slope times `e`.
        let between = polynomial.hull(argument) - centre;
        let slopes = coefficients.iter().enumerate().skip(1).rev();
        let slope = slopes.fold(E::zero(), |sum, (k, &c)| sum * between + c.scale(k as f64));
        let total = tail + slope * remainder;
        (total.is_bounded() && coefficients.iter().all(|c| c.is_bounded())).then_some(total)
    }
}

fn whole<E: Enclosure>(k: usize) -> E {
    E::point(k as f64)
}

/// The derivatives of a function that is minus its second derivative.
fn turn<E: Enclosure>(value: E, slope: E) -> [E; 4] {
    [value, slope, -value, -slope]
}

fn cyclic<E: Enclosure>(derivatives: [E; 4], out: &mut [E]) {
    let mut over_factorial = E::point(1.0);
    for (k, coefficient) in out.iter_mut().enumerate().skip(1) {
        over_factorial = over_factorial / whole(k);
        *coefficient = derivatives[k % 4] * over_factorial;
    }
}

fn natural_power<E: Enclosure>(x: E, exponent: i32, out: &mut [E]) {
    let mut binomial = E::point(1.0);
    for (k, coefficient) in (0..).zip(out).skip(1) {
        binomial = binomial.scale((exponent - k + 1).into()) / E::point(k.into());
        *coefficient = if k > exponent { E::zero() } else { binomial * x.powi(exponent - k) };
    }
}

/// The series of `x^exponent` away from zero, where `lowered(k)` encloses `x^(exponent - k)`.
fn power<E: Enclosure>(x: E, exponent: E, out: &mut [E], lowered: impl Fn(i32) -> E) {
    let reciprocal = E::point(1.0) / x;
    let (mut binomial, mut power) = (E::point(1.0), out[0]);
    for (k, coefficient) in (0..).zip(out).skip(1) {
        let previous = exponent - E::point(f64::from(k - 1));
        binomial = binomial * previous / E::point(k.into());
        // Once the exponent is negative both factors fall together, and their product is sharp.
        power = if previous.hi() <= 0.0 { power * reciprocal } else { lowered(k) };
        *coefficient = binomial * power;
    }
}

/// The series of `y` with `y' = 1 + sign * y^2`, whose first derivative is `slope`.
fn riccati<E: Enclosure>(slope: E, sign: f64, out: &mut [E]) {
    out[1] = slope;
    for k in 1..out.len() - 1 {
        let cross = (0..k.div_ceil(2)).fold(E::zero(), |sum, j| sum + out[j] * out[k - j]);
        let middle = if k % 2 == 0 { out[k / 2].sqr() } else { E::zero() };
        out[k + 1] = (cross.scale(2.0) + middle).scale(sign) / whole(k + 1);
    }
}

/// The series of `y` with `y' = direction / sqrt(q)`, where `q = constant + sign * x^2`. This is
/// the recursion of Berz and Makino for the arcsine, divided by the factorials.
fn inverse_sine<E: Enclosure>(x: E, q: E, sign: f64, direction: f64, out: &mut [E]) {
    out[1] = E::point(direction) / q.apply(Function::Sqrt);
    for k in 0..out.len() - 2 {
        let first = (x * out[k + 1]) * whole((2 * k + 1) * (k + 1));
        let sum = first + out[k] * whole(k * k);
        out[k + 2] = sum.scale(-sign) / q / whole((k + 1) * (k + 2));
    }
}

/// The `k`th coefficient is `sin(k (atan x + pi/2)) / (k (1 + x^2)^(k/2))`. Unlike a recursion,
/// this form stays sharp on wide intervals.
fn arctangent<E: Enclosure>(x: E, out: &mut [E]) {
    let q = E::point(1.0) + x.sqr();
    let cosine = E::point(1.0) / q.apply(Function::Sqrt);
    let angle = out[0] + E::pi().scale(0.5);
    out[1] = E::point(1.0) / q;
    let mut power = cosine;
    for (k, coefficient) in out.iter_mut().enumerate().skip(2) {
        power = power * cosine;
        *coefficient = (angle * whole(k)).apply(Function::Sin) * power / whole(k);
    }
}

/// Whether a model with this remainder says less than the plain enclosure `known`.
///
/// The threshold is not a round number, so that symmetric inputs do not sit on it, where two
/// arithmetics could decide differently.
pub fn is_useless<E: Enclosure>(remainder: E, known: E) -> bool {
    !remainder.is_bounded() || remainder.width() > 0.9731 * known.width()
}

/// A line `slope * x + offset` that holds `abs(x)` for every `x` in `range`.
pub fn abs_line<E: Enclosure>(range: E) -> (f64, E) {
    let (lo, hi) = (range.lo(), range.hi());
    if lo >= 0.0 || hi <= 0.0 {
        return (if lo >= 0.0 { 1.0 } else { -1.0 }, E::zero());
    }
    let chord = (hi + lo) / (hi - lo);
    let slope = if chord.abs() <= 1.0 { chord } else { 0.0 };
    // abs(x) - slope * x is convex, and least at zero.
    let ends = E::new(0.0, hi) * (E::point(1.0) - E::point(slope));
    (slope, ends.hull(E::new(0.0, -lo) * (E::point(1.0) + E::point(slope))))
}
