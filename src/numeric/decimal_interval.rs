//! Intervals as they are printed, to any number of digits.

use super::decimal::{self, format_float};
use super::enclosure::Enclosure;
use super::fast::Iv;
use super::precise::Precise;
use super::real::Real;
use super::rigorous::Rigorous;
use crate::Interval;
use rug::float::Round;
use serde::Serialize;
use serde::Serializer;
use std::fmt;

/// An interval whose ends are decimals of any length, rounded outward.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients};
/// let typed = Coefficients::parse("1.35120719 -1.70241438 1.35120719")?;
/// let first = &Certification::new().digits(30).method(&typed)?.coefficients[0];
/// assert!(first.lower().starts_with("1.3512071919596576340476878089"));
/// assert!(first.to_interval().wid() < 1e-15);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DecimalInterval {
    lower: String,
    upper: String,
}

impl DecimalInterval {
    pub(crate) fn new(x: &Precise, digits: usize) -> Self {
        if !x.is_bounded() {
            return Self { lower: "-inf".to_owned(), upper: "inf".to_owned() };
        }
        let lower = format_float(x.lo(), digits, Round::Down);
        Self { lower, upper: format_float(x.hi(), digits, Round::Up) }
    }

    /// From ends that may be infinite.
    pub(crate) fn between([lower, upper]: &[rug::Float; 2], digits: usize) -> Self {
        Self {
            lower: format_float(lower, digits, Round::Down),
            upper: format_float(upper, digits, Round::Up),
        }
    }

    /// The lower end.
    pub fn lower(&self) -> &str {
        &self.lower
    }

    /// The upper end.
    pub fn upper(&self) -> &str {
        &self.upper
    }

    /// An interval of doubles that holds this one.
    pub fn to_interval(&self) -> Interval {
        let end = |text| decimal::parse(text).map_or(Iv::entire(), |end| Iv::rational(&end, 53));
        // An interval of doubles has no point at infinity, so it reaches there from the greatest one.
        let lower = if self.lower == "inf" { f64::MAX } else { end(&self.lower).lo() };
        Enclosure::new(lower, end(&self.upper).hi())
    }
}

impl fmt::Display for DecimalInterval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.lower, self.upper)
    }
}

impl Serialize for DecimalInterval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [&self.lower, &self.upper].serialize(serializer)
    }
}
