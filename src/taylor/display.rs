//! Models and polynomials as text.

use super::{ModelBatch, Polynomial, Space, TaylorModel};
use crate::format_interval;
use crate::numeric::decimal::format_scientific;
use std::fmt::{self, Debug, Display, Formatter};

/// A remainder is a bound, and more digits would say nothing more.
const REMAINDER_DIGITS: usize = 3;

/// Coefficients have the formatter's precision, or else all the digits that tell them from their neighbours.
fn write_terms(f: &mut Formatter<'_>, polynomial: &Polynomial, letter: char) -> fmt::Result {
    if polynomial.terms().next().is_none() {
        return f.write_str("0");
    }
    for (place, (exponents, coefficient)) in polynomial.terms().enumerate() {
        f.write_str([["", "-"], [" + ", " - "]][place.min(1)][usize::from(coefficient < 0.0)])?;
        match f.precision() {
            Some(decimals) => write!(f, "{:.decimals$e}", coefficient.abs())?,
            None => write!(f, "{:?}", coefficient.abs())?,
        }
        for (variable, &exponent) in exponents.iter().enumerate() {
            match exponent {
                0 => {}
                1 => write!(f, "*{letter}{variable}")?,
                _ => write!(f, "*{letter}{variable}^{exponent}")?,
            }
        }
    }
    Ok(())
}

/// In the variables `x0`, `x1` and so on.
impl Display for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_terms(f, self, 'x')
    }
}

/// The polynomial in the scaled variables `t0`, `t1` and so on, plus the remainder, which is rounded outward. A
/// precision, as in `{:.3}`, shortens the coefficients for reading, and the text is then no enclosure.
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
        write_terms(f, &self.polynomial(), 't')?;
        write!(f, " + {}", format_scientific(self.remainder(), REMAINDER_DIGITS))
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
