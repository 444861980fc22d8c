//! Models and polynomials as text.

use super::{ModelBatch, Polynomial, Space, TaylorModel};
use crate::format_interval;
use crate::numeric::decimal::{self, format_scientific};
use crate::numeric::{Enclosure, Iv, Real};
use rug::Rational;
use std::fmt::{self, Debug, Display, Formatter};

/// A remainder is a bound, and more digits would say nothing more.
const REMAINDER_DIGITS: usize = 3;

/// No double has more decimals than this.
const MOST_DECIMALS: usize = 800;

/// At least the distance between a decimal and a double.
fn distance(digits: &str, double: f64) -> f64 {
    match (decimal::parse(digits), Rational::from_f64(double)) {
        (Ok(printed), Some(stored)) => Iv::rational(&(printed - stored), 53).mag(),
        _ => f64::INFINITY,
    }
}

/// Coefficients have the formatter's precision, or else all the digits that tell them from their neighbours. Returns
/// what the text can differ from the polynomial by, where each variable is in `[-1, 1]`.
fn write_terms(
    f: &mut Formatter<'_>,
    polynomial: &Polynomial,
    letter: char,
) -> Result<Iv, fmt::Error> {
    let mut error = Iv::zero();
    if polynomial.terms().next().is_none() {
        f.write_str("0")?;
    }
    for (place, (exponents, coefficient)) in polynomial.terms().enumerate() {
        f.write_str([["", "-"], [" + ", " - "]][place.min(1)][usize::from(coefficient < 0.0)])?;
        let digits = match f.precision() {
            Some(decimals) => format!("{:.*e}", decimals.min(MOST_DECIMALS), coefficient.abs()),
            None => format!("{:?}", coefficient.abs()),
        };
        f.write_str(&digits)?;
        error = error + Iv::symmetric(distance(&digits, coefficient.abs()));
        for (variable, &exponent) in exponents.iter().enumerate() {
            match exponent {
                0 => {}
                1 => write!(f, "*{letter}{variable}")?,
                _ => write!(f, "*{letter}{variable}^{exponent}")?,
            }
        }
    }
    Ok(error)
}

/// In the variables `x0`, `x1` and so on. Each coefficient stands for its nearest double.
impl Display for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_terms(f, self, 'x').map(drop)
    }
}

/// The polynomial in the scaled variables `t0`, `t1` and so on, plus the remainder. That takes in the rounding of
/// the coefficients to decimals, so the text is an enclosure too. A precision, as in `{:.3}`, shortens them.
///
/// ```
/// use taylorbound::{Space, interval};
/// let x = Space::new(&[interval(-0.5, 0.5)?], 2)?.variable(0)?;
/// let model = x.cos().with_remainder(interval(0.0, 0.0027)?)?;
/// assert_eq!(model.to_string(), "1.0 - 0.125*t0^2 + [0, 2.71e-3]");
/// # Ok::<(), taylorbound::Error>(())
/// ```
impl Display for TaylorModel {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let remainder =
            self.remainder() + write_terms(f, &self.polynomial(), 't')?.cast::<crate::Interval>();
        write!(f, " + {}", format_scientific(remainder, REMAINDER_DIGITS))
    }
}

impl Debug for Space {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sides: Vec<String> = self.domain().into_iter().map(format_interval).collect();
        f.debug_struct("Space")
            .field("domain", &format_args!("{}", sides.join(" x ")))
            .field("order", &self.order())
            .finish()
    }
}

impl Debug for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Polynomial")
            .field("variables", &self.variables())
            .field("terms", &self.terms().count())
            .finish()
    }
}

impl Debug for TaylorModel {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("TaylorModel")
            .field("variables", &self.space().sides.len())
            .field("order", &self.space().order())
            .field("range", &format_args!("{}", format_scientific(self.range(), REMAINDER_DIGITS)))
            .field(
                "remainder",
                &format_args!("{}", format_scientific(self.remainder(), REMAINDER_DIGITS)),
            )
            .finish()
    }
}

impl Debug for ModelBatch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ModelBatch").field(&self.models()).finish()
    }
}
