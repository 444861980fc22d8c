//! Numbers that doubles cannot hold, as certificates name them.

use super::atoms::Algebra;
use super::formula::{Formula, Halt};
use crate::numeric::{Enclosure, Iv, Real};
use crate::problem::is_small;
use rug::Rational;
use serde::{Deserialize, Serialize};

/// A fraction of pi is simpler only if its denominator is this many times smaller. Any short interval
/// has both kinds, with denominators of about the same size.
const PI_HANDICAP: u32 = 30;

/// A fraction, or a fraction of pi. As text, `3/10` or `1/2*pi`.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Spot {
    pub fraction: Rational,
    pub times_pi: bool,
}

impl Spot {
    pub fn new(fraction: impl Into<Rational>) -> Self {
        Self { fraction: fraction.into(), times_pi: false }
    }

    pub fn is_whole(&self) -> bool {
        self.fraction.is_integer() && !self.times_pi
    }

    pub fn enclosure<E: Enclosure>(&self) -> E {
        let fraction = E::rational(&self.fraction, 53);
        if self.times_pi { fraction * E::pi() } else { fraction }
    }

    pub fn formula<E: Enclosure>(&self, algebra: &mut Algebra<E>) -> Result<Formula, Halt> {
        Ok(if self.times_pi {
            algebra.pi()?.scaled(&self.fraction)
        } else {
            Formula::number(&self.fraction)
        })
    }

    /// The spot with the fewest digits that is proved to be in a bounded side.
    pub fn simplest_in(side: Iv) -> Option<Self> {
        let between = |lo: f64, hi: f64, times_pi| {
            let ends = (Rational::from_f64(lo)?, Rational::from_f64(hi).filter(|_| lo <= hi)?);
            Some(Self { fraction: simplest_between(ends.0, ends.1), times_pi })
        };
        let plain = between(side.lo(), side.hi(), false)?;
        let turns = side / Iv::pi_at(53);
        let is_simpler = |spot: &Self| {
            spot.fraction.denom().clone() * PI_HANDICAP < *plain.fraction.denom()
                && spot.enclosure::<Iv>().within(side)
        };
        between(turns.lo(), turns.hi(), true).filter(is_simpler).or(Some(plain))
    }
}

/// The fraction with the fewest digits, by the continued fraction that both ends share.
pub fn simplest_between(lo: Rational, hi: Rational) -> Rational {
    if hi < 0 {
        return -simplest_between(-hi, -lo);
    }
    let whole = lo.clone().ceil().max(Rational::new());
    if whole <= hi {
        return whole;
    }
    let below: Rational = whole - 1;
    simplest_between((hi - &below).recip(), (lo - &below).recip()).recip() + below
}

impl std::fmt::Debug for Spot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.fraction, if self.times_pi { "*pi" } else { "" })
    }
}

impl From<Spot> for String {
    fn from(spot: Spot) -> Self {
        format!("{spot:?}")
    }
}

impl TryFrom<String> for Spot {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let fraction = text.strip_suffix("*pi").unwrap_or(&text);
        let times_pi = fraction.len() < text.len();
        let fraction = fraction.parse().ok().filter(is_small).ok_or("expected a short fraction")?;
        Ok(Self { fraction, times_pi })
    }
}
