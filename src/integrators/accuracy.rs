//! How accurate the numbers of a table look.

use super::table::Entries;
use crate::numeric::Precise;
use crate::proof::method::subject::Subject;
use crate::proof::method::table::Family;
use crate::proof::order::statement::MAX_DIGITS;
use rug::Rational;
use rug::ops::Pow;

/// A decimal with a smaller denominator, such as 0.075, is meant exactly. So is any short one beside fractions.
const PLAIN_DENOMINATOR: u32 = 200;
const SHORT_DIGITS: usize = 6;
/// A fraction with a larger denominator may only approximate, to about one over its square.
const LONG_DENOMINATOR: u32 = 1_000_000;
/// An exact method may be so many units of the last place away, and at least so far.
const UNITS_IN_RADIUS: u32 = 10;
const LEAST_RADIUS: (u32, u32) = (1, 1_000_000_000);
const MOST_RADIUS: (u32, u32) = (1, 100);

#[derive(Debug, Clone)]
pub struct Accuracy {
    /// One unit in the last place of a typical rounded number, or zero if none looks rounded.
    pub unit: Rational,
    /// The same of the largest such number, which has fewer decimals where digits are counted from the first.
    pub coarse_unit: Rational,
    /// The digits that it takes to tell the numbers from their neighbours.
    pub digits: usize,
}

fn decimal_length(number: &rug::Integer) -> usize {
    (f64::from(number.significant_bits()) * std::f64::consts::LOG10_2).ceil() as usize
}

impl Accuracy {
    pub fn of(entries: &Entries) -> Self {
        let numbers = || entries.method.values.iter().zip(&entries.digits);
        let has_fractions =
            numbers().any(|(value, digits)| digits.is_none() && !value.is_integer());
        let unit = |(value, digits): (&Rational, &Option<super::number::Digits>)| match digits {
            Some(digits) if has_fractions && digits.significant <= SHORT_DIGITS => None,
            Some(digits) => (*value.denom() > PLAIN_DENOMINATOR)
                .then(|| Rational::from(10).pow(digits.last_place)),
            None => (*value.denom() > LONG_DENOMINATOR)
                .then(|| Rational::from(value.denom()).square().recip()),
        };
        let mut units: Vec<Rational> = numbers().filter_map(unit).collect();
        units.sort();
        // Designers choose a few short decimals, and compute the rest.
        let typical = units.get(units.len() / 3).cloned().unwrap_or_default();
        let length = |(value, digits): (&Rational, &Option<super::number::Digits>)| {
            digits.map_or(2 * decimal_length(value.denom()), |digits| digits.significant)
        };
        let largest =
            entries.method.values.iter().map(|value| value.clone().abs()).max().unwrap_or_default();
        let mut explained = typical.clone() * (largest * 10u32).max(Rational::from(1));
        if has_fractions {
            // A fraction that approximates may be chosen for its shortness, and be far worse than the others.
            explained <<= typical.denom().significant_bits() / 4;
        }
        let coarse_unit = units.into_iter().rfind(|unit| *unit <= explained).unwrap_or_default();
        Self {
            unit: typical,
            coarse_unit,
            digits: numbers().map(length).max().unwrap_or(0).min(MAX_DIGITS),
        }
    }

    pub fn default_radius(&self) -> Rational {
        Ord::clamp(self.unit.clone() * UNITS_IN_RADIUS, LEAST_RADIUS.into(), MOST_RADIUS.into())
    }

    /// The power of two of the unit. Exact numbers count as right to all the digits of the subject.
    pub fn exponent(&self, subject: &Subject) -> f64 {
        let finest = -(subject.digits as f64 + 20.0) * std::f64::consts::LOG2_10;
        exponent(&Precise::new(rug::Float::new(53), rug::Float::with_val(53, &self.unit)))
            .max(finest)
    }
}

/// The logarithm to base 2 of the greatest absolute value, which may be far below that of a double.
pub fn exponent(x: &Precise) -> f64 {
    let (mantissa, power) = x.lo().clone().abs().max(&x.hi().as_abs()).to_f64_exp();
    mantissa.log2() + f64::from(power)
}

/// The stages whose `c` is further than `slack` from the sum of their row, for each term of that sum.
pub fn wrong_nodes(subject: &Subject, slack: &Rational) -> Vec<usize> {
    let method = &subject.method;
    if method.family != Family::RungeKutta {
        return Vec::new();
    }
    let tableau = method.tableau(&method.values);
    let sums = tableau.apply(&vec![Rational::from(1); method.stages()], false);
    let is_wrong = |&i: &usize| {
        Rational::from(&sums[i] - &tableau.nodes[i]).abs() > slack.clone() * (sums.len() + 1)
    };
    (0..sums.len()).filter(is_wrong).collect()
}
