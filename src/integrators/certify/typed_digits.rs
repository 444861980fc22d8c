//! What the number of typed digits says about how near an exact solution should be.

use crate::integrators::coefficients::TypedNumber;
use crate::numeric::{Function, Precise, Real};
use rug::Float;
use rug::Rational;
use rug::ops::Pow;

/// A number may be off by this many units in its last place and still count as typed correctly.
const UNITS_ALLOWED: i32 = 100;

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// `1e-9`, or 100 units in the last place of the longest number if that is larger. Fractions and
/// whole numbers are taken to be exact.
///
/// A solution that is about as far away as the numbers are large says nothing about them. So the
/// radius is at most 1% of the largest, or up to 5% if half a unit in the last place needs that.
pub fn default_radius(numbers: &[TypedNumber]) -> Rational {
    let half_unit = rounding_error(numbers);
    let radius = (half_unit.clone() * (2 * UNITS_ALLOWED)).max(power_of_ten(-9));
    let largest = numbers.iter().map(|number| number.value.clone().abs()).max().unwrap_or_default();
    if largest == 0 {
        return power_of_ten(-9);
    }
    let for_rounding = half_unit.min(largest.clone() / 20u32);
    radius.min(for_rounding.max(largest / 100u32))
}

/// Half a unit in the last place of the longest number, or zero if all are exact.
pub fn rounding_error(numbers: &[TypedNumber]) -> Rational {
    let digits = numbers.iter().filter_map(|number| number.digits);
    let longest = digits.max_by_key(|digits| (digits.significant, -digits.last_place));
    let longest = longest.filter(|digits| digits.last_place != 0);
    longest.map(|digits| power_of_ten(digits.last_place) / 2u32).unwrap_or_default()
}

/// How far typed digits agree with an exact solution.
pub struct Agreement {
    /// The significant digits of the longest number.
    pub typed: usize,
    /// About how many significant digits are right in every number that has that many.
    pub right: usize,
    /// Whether a number is off by much more than its last place.
    pub is_misleading: bool,
}

/// `None` if all the numbers are fractions.
pub fn agreement(numbers: &[TypedNumber], exact: &[Precise]) -> Option<Agreement> {
    let typed = numbers.iter().filter_map(|number| Some(number.digits?.significant)).max()?;
    let mut agreement = Agreement { typed, right: typed, is_misleading: false };
    for (number, exact) in numbers.iter().zip(exact) {
        let Some(digits) = number.digits else { continue };
        let error = (exact - &Precise::rational(&number.value, exact.bits())).apply(Function::Abs);
        let units = Float::with_val(53, error.lo() / power_of_ten(digits.last_place));
        agreement.is_misleading |= units > UNITS_ALLOWED;
        if units > 1 {
            let wrong = units.log10().to_f64().ceil() as usize;
            agreement.right = agreement.right.min(digits.significant.saturating_sub(wrong));
        }
    }
    Some(agreement)
}
