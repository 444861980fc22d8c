//! Which terms of a formula matter most. Any order of them would be sound.

use super::atoms::{Algebra, Definition};
use super::formula::{AtomId, Formula, Halt, Monomial};
use super::range::enclose;
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::is_small;
use rug::Rational;
use std::collections::BTreeMap;

/// An atom that can be this large, or smaller than its reciprocal, has an order of magnitude of its own.
const EXTREME: f64 = 1e8;
/// So has an exponential whose argument is at least this in size.
const EXTREME_ARGUMENT: f64 = 3.0;
/// A correction of up to this share of the leading term goes into a series, which converges up to 1.
const SMALL: f64 = 0.6;
/// Past this many terms, each order of magnitude keeps only the range of its coefficient.
const MOST_TERMS: usize = 80;

/// How fast something grows as the scale goes to zero. Any exponential outweighs any power.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Growth {
    exponential: f64,
    power: f64,
}

/// `coefficient * monomial * (1 + small)`, where `small` is less than 1 in size.
pub(super) struct Factored {
    pub coefficient: Rational,
    pub monomial: Monomial,
    pub small: Formula,
}

impl Factored {
    pub fn lead(&self) -> Formula {
        Formula::term(self.coefficient.clone(), self.monomial.clone())
    }
}

impl<E: Enclosure> Algebra<E> {
    /// `None` for an atom of ordinary size, and for any that may be zero.
    fn growth_of_atom(&self, id: AtomId) -> Option<Growth> {
        let atom = self.atom(id);
        let of_power = |power: f64| Some(Growth { exponential: 0.0, power });
        match &atom.definition {
            _ if !atom.is_nonzero => None,
            Definition::Scale => of_power(-1.0),
            // It must lose to any root of the scale that is likely to come up.
            Definition::Log(u) => self.growth_of_atom(*u).and(of_power(1e-3)),
            Definition::Exp(_) => {
                let limit =
                    crate::numeric::nearest(crate::numeric::Function::Exp, EXTREME_ARGUMENT);
                let is_large = atom.range.lo() > limit || atom.range.hi() > EXTREME;
                let is_tiny = atom.range.hi() < 1.0 / limit || atom.range.lo() < 1.0 / EXTREME;
                (is_large != is_tiny).then(|| Growth {
                    exponential: self.pace(id) * if is_large { 1.0 } else { -1.0 },
                    power: 0.0,
                })
            }
            Definition::Number(_) | Definition::Pi => None,
            _ if atom.range.mag() > EXTREME => of_power(0.1),
            _ if atom.range.mig() < 1.0 / EXTREME => of_power(-0.1),
            _ => None,
        }
    }

    /// A weight that is far greater for an exponential whose argument grows by a higher power.
    fn pace(&self, exponential: AtomId) -> f64 {
        let Definition::Exp(argument) = &self.atom(exponential).definition else { return 1.0 };
        let scale = argument
            .terms()
            .flat_map(|term| term.0.factors())
            .find(|factor| self.atom(factor.0).definition == Definition::Scale);
        let power = scale.map_or(0.0, |factor| -enclose::<Iv>(factor.1).mid());
        (1..=8).fold(1.0, |pace, _| pace * (1.0 + power.max(0.0)))
    }

    pub(super) fn growth(&self, monomial: &Monomial) -> Growth {
        let mut total = Growth::default();
        for &(id, exponent) in monomial.factors() {
            let growth = self.growth_of_atom(id).unwrap_or_default();
            let times = *exponent.numer() as f64 / *exponent.denom() as f64;
            total.exponential += times * growth.exponential;
            total.power += times * growth.power;
        }
        total
    }

    /// The formula as a sum of magnitudes times coefficients, the greatest first. No magnitude is ever
    /// zero.
    pub(super) fn by_magnitude(&self, formula: &Formula) -> Vec<(Monomial, Formula)> {
        let mut groups = BTreeMap::<Monomial, Formula>::new();
        for (monomial, coefficient) in formula.terms() {
            let (magnitude, rest) = monomial.partition(|id| self.growth_of_atom(id).is_some());
            groups.entry(magnitude).or_default().add_term(coefficient.clone(), rest);
        }
        let mut groups: Vec<_> =
            groups.into_iter().map(|group| (self.growth(&group.0), group)).collect();
        groups.sort_by(|(a, _), (b, _)| {
            b.exponential.total_cmp(&a.exponential).then(b.power.total_cmp(&a.power))
        });
        groups.into_iter().map(|(_, group)| group).collect()
    }

    /// The terms that do not vanish with the scale, and those that do.
    pub(super) fn main_and_vanishing(&self, formula: &Formula) -> (Formula, Formula) {
        let mut parts = <(Formula, Formula)>::default();
        for (monomial, coefficient) in formula.terms() {
            let part =
                if self.growth(monomial) < Growth::default() { &mut parts.1 } else { &mut parts.0 };
            part.add_term(coefficient.clone(), monomial.clone());
        }
        parts
    }

    /// Takes out what all terms share and then the greatest magnitude. Returns that, and the rest.
    fn without_magnitude(&self, formula: &Formula) -> Result<(Monomial, Formula), Halt> {
        let content = formula.content()?;
        let rest = formula.over(&content)?;
        let greatest = self.by_magnitude(&rest).into_iter().next().unwrap_or_default().0;
        Ok((content.times(&greatest)?, rest.over(&greatest)?))
    }

    pub(super) fn factored(&mut self, formula: &Formula) -> Result<Factored, Halt> {
        let (magnitude, rest) = self.without_magnitude(formula)?;
        let first = self
            .by_magnitude(&rest)
            .into_iter()
            .find(|group| group.0.is_one())
            .unwrap_or_default()
            .1;
        let others = rest.clone().minus(&first);
        if !others.is_zero() && !first.is_zero() {
            let (coefficient, monomial) = self.as_one_term(&first)?;
            if self.is_never_zero(&monomial) {
                let small = others.over(&monomial)?.scaled(coefficient.recip_ref());
                if self.range(&small)?.mag() < SMALL {
                    return Ok(Factored {
                        coefficient,
                        monomial: magnitude.times(&monomial)?,
                        small,
                    });
                }
            }
        }
        let (coefficient, monomial) = self.as_one_term(&rest)?;
        Ok(Factored {
            coefficient,
            monomial: magnitude.times(&monomial)?,
            small: Formula::default(),
        })
    }

    pub(super) fn is_never_zero(&self, monomial: &Monomial) -> bool {
        monomial.factors().iter().all(|factor| self.atom(factor.0).is_nonzero)
    }

    /// The formula as its magnitude times a new atom.
    pub(super) fn summary(&mut self, formula: &Formula) -> Result<Formula, Halt> {
        let (magnitude, rest) = self.without_magnitude(formula)?;
        let range = self.range(&rest)?;
        self.unknown(range)?.times(&Formula::term(1, magnitude))
    }

    /// The same quantity in few terms, with short coefficients.
    pub(super) fn shortened(&mut self, formula: Formula) -> Result<Formula, Halt> {
        let is_cheap = |formula: &Formula| formula.terms().all(|term| is_small(term.1));
        if formula.len() <= self.order + 1 && is_cheap(&formula) {
            return Ok(formula);
        }
        let is_crowded = formula.len() > MOST_TERMS;
        let mut kept = Formula::default();
        let mut tail = Formula::default();
        for (place, (magnitude, mut coefficient)) in
            self.by_magnitude(&formula).into_iter().enumerate()
        {
            if place < self.order
                && ((is_crowded && coefficient.len() > 1) || !is_cheap(&coefficient))
            {
                coefficient = self.summary(&coefficient)?;
            }
            let part = if place < self.order { &mut kept } else { &mut tail };
            *part = std::mem::take(part).plus(&coefficient.times(&Formula::term(1, magnitude))?);
        }
        Ok(kept.plus(&self.summary(&tail)?))
    }
}
