//! A table with some entries changed, and those entries as text.

use crate::integrators::accuracy::Accuracy;
use crate::integrators::number::{Digits, plain_text};
use crate::integrators::table::Entries;
use crate::numeric::decimal::format_float;
use crate::proof::algebra::simplest_between;
use crate::proof::method::subject::Subject;
use crate::proof::method::table::{Place, Row};
use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Rational};

/// A fitted value is good to about so many units in the last place of the others.
const UNITS_OF_DOUBT: u32 = 100;
/// A fraction is taken if one as simple would be so near by chance only once in so many times.
const LEAST_SURPRISE: u32 = 10_000;
const LEAST_SHOWN_DIGITS: usize = 20;
const SAME_WEIGHT: f64 = 1e-7;

#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    pub place: Place,
    pub typed: String,
    pub decimal: String,
    /// The same, if it is a simple fraction that is no decimal.
    pub fraction: Option<String>,
}

pub struct Mend {
    pub entries: Entries,
    pub changes: Vec<Change>,
}

fn joined(parts: Vec<String>) -> String {
    match &parts[..] {
        [re, im] => format!("{re}{}{im}i", if im.starts_with('-') { "" } else { "+" }),
        _ => parts.concat(),
    }
}

impl Mend {
    /// `fitted` has a value for each of `filled`, whose first are those of `typed`.
    pub fn new(typed: &Entries, filled: &Subject, accuracy: &Accuracy, fitted: &[Float]) -> Self {
        let finest = Rational::from(10).pow(-(filled.digits as i32) - 10);
        let unit = accuracy.unit.clone().max(finest);
        let last_place = Float::with_val(53, &unit).log10().to_f64().round() as i32;
        let doubt = unit.clone() * UNITS_OF_DOUBT;
        let mut entries = Entries { method: filled.method.clone(), ..typed.clone() };
        entries.digits.resize(fitted.len(), None);
        let before = entries.clone();
        for (index, value) in fitted
            .iter()
            .enumerate()
            .filter_map(|(index, value)| Some((index, value.to_rational()?)))
        {
            if Rational::from(&value - &before.method.values[index]).abs() <= unit {
                continue;
            }
            let simplest = simplest_between(value.clone() - &doubt, value.clone() + &doubt);
            let is_simple = Rational::from(simplest.denom()).square() * &doubt * LEAST_SURPRISE < 1;
            let step = Rational::from(10).pow(last_place);
            let rounded = (value / &step).round() * step;
            let digits = Digits { significant: last_place.unsigned_abs() as usize, last_place };
            (entries.method.values[index], entries.digits[index]) =
                if is_simple { (simplest, None) } else { (rounded, Some(digits)) };
        }
        let parts = 1 + usize::from(filled.method.is_complex());
        let change = |(place, first): (&Place, usize)| {
            let texts =
                |text: &dyn Fn(usize) -> String| joined((first..first + parts).map(text).collect());
            let (old, new) = (&before.method.values, &entries.method.values);
            let shown = accuracy.digits.max(LEAST_SHOWN_DIGITS) + 2;
            let decimal = texts(&|i| {
                format_float(&Float::with_val(filled.bits(), &new[i]), shown, Round::Nearest)
            });
            let fraction = Some(plain_text(&new[first], None))
                .filter(|text| parts == 1 && entries.digits[first].is_none() && text.contains('/'));
            let typed = texts(&|i| plain_text(&old[i], before.digits[i]));
            (old[first..first + parts] != new[first..first + parts]).then_some(Change {
                place: *place,
                typed,
                decimal,
                fraction,
            })
        };
        let changes =
            filled.method.places.iter().zip((0..).step_by(parts)).filter_map(change).collect();
        Self { entries, changes }
    }

    /// Whether the embedded method has become the main one, which raises its order and estimates no error.
    pub fn has_equal_weights(&self) -> bool {
        let method = &self.entries.method;
        method.has_row(Row::B_HAT) && {
            let tableau =
                method.tableau(&method.values.iter().map(Rational::to_f64).collect::<Vec<_>>());
            tableau
                .row(Row::B)
                .iter()
                .zip(tableau.row(Row::B_HAT))
                .all(|(b, bhat)| (b - bhat).abs() < SAME_WEIGHT)
        }
    }

    /// A slip changes few entries, leaves most of their digits, and seldom drops one.
    pub fn unlikelihood(&self) -> (usize, usize) {
        let differing = |change: &Change| {
            let (old, new) = (
                change.typed.as_bytes(),
                change
                    .fraction
                    .as_ref()
                    .filter(|_| change.typed.contains('/'))
                    .unwrap_or(&change.decimal)
                    .as_bytes(),
            );
            let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
            let end = old[start..]
                .iter()
                .rev()
                .zip(new[start..].iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            (old.len().max(new.len()) - start - end).min(8)
        };
        (self.changes.len(), self.changes.iter().map(differing).sum())
    }
}
