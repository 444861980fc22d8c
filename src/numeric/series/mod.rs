//! Taylor series of the elementary functions, with enclosures of their remainders.
//!
//! The tuned models and the reference models both expand through this file. The tests check it
//! against MPFR.

pub mod coefficients;

use super::{Binary, Enclosure, Function, Real, Regularity};

/// A function of one variable that has a Taylor series.
#[derive(Debug, Clone, Copy)]
pub enum Analytic<E> {
    /// An elementary function. Where `abs`, `sign`, `floor` or `ceil` is not smooth, it has none.
    Named(Function),
    WholePower(i32),
    RealPower(E),
}

impl<T: Real> Analytic<T> {
    /// The same function in another arithmetic.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Analytic<U> {
        match self {
            Self::Named(function) => Analytic::Named(*function),
            Self::WholePower(exponent) => Analytic::WholePower(*exponent),
            Self::RealPower(exponent) => Analytic::RealPower(convert(exponent)),
        }
    }
    pub fn value(&self, x: T) -> T {
        match self {
            Self::Named(function) => x.apply(*function),
            Self::WholePower(exponent) => x.powi(*exponent),
            Self::RealPower(exponent) => x.combine(Binary::Pow, exponent.clone()),
        }
    }
}

impl<E: Enclosure> Analytic<E> {
    /// What holds on `x`, where the function's enclosure is `value`.
    pub fn regularity(self, x: E, value: E) -> Regularity {
        match self {
            Self::Named(function) => function.regularity(x, value),
            Self::WholePower(exponent) if exponent < 0 && x.contains(0.0) => Regularity::Unknown,
            Self::WholePower(_) => Regularity::Smooth,
            Self::RealPower(exponent) => Binary::Pow.regularity(x, exponent),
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
        coefficients::fill(&self, reach, value, coefficients);
        let next = coefficients[order + 1];
        coefficients::fill(
            &self,
            centre,
            self.value(centre),
            &mut coefficients[..order.max(1) + 1],
        );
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
