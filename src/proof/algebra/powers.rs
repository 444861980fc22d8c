//! Products, powers and logarithms: each takes out the leading term, and expands the rest.

use super::atoms::{Algebra, Definition};
use super::dominance::Factored;
use super::formula::{AtomId, Exponent, Formula, Halt, Monomial, as_exponent, as_rational};
use super::range::enclose;
use crate::numeric::series::{Analytic, coefficients};
use crate::numeric::{Enclosure, Function, Regularity};
use crate::problem::{exact_power, exact_root};
use rug::Rational;

/// Whole powers up to this one are multiplied out, which is exact however large the correction is.
const MOST_MULTIPLIED: i64 = 8;

impl<E: Enclosure> Algebra<E> {
    pub fn product(&mut self, a: &Formula, b: &Formula) -> Result<Formula, Halt> {
        self.spend(a.len() * b.len())?;
        let mut product = Formula::default();
        for (monomial, coefficient) in a.times(b)?.terms() {
            // Roots of a number may have come together to a whole power of it.
            let whole_power = |id: AtomId| match &self.atom(id).definition {
                Definition::Number(number) if monomial.exponent_of(id).is_integer() => {
                    exact_power(number, monomial.exponent_of(id).to_integer().try_into().ok()?)
                }
                _ => None,
            };
            let (numbers, rest) = monomial.partition(|id| whole_power(id).is_some());
            let factor: Rational =
                numbers.factors().iter().filter_map(|factor| whole_power(factor.0)).product();
            product.add_term(factor * coefficient, rest);
        }
        self.shortened(product)
    }

    /// The formula as a factor. If it may vanish it becomes one term, whose zero can then cancel.
    fn as_factor(&mut self, formula: &Formula) -> Result<Formula, Halt> {
        if formula.len() < 2 || self.multiplies_out {
            return Ok(formula.clone());
        }
        let factored = self.factored(formula)?;
        let content = formula.content()?;
        let may_vanish = !self.is_never_zero(&factored.monomial.over(&content)?);
        Ok(if may_vanish { factored.lead() } else { formula.clone() })
    }

    /// Whether the formula is proved never to be zero.
    pub fn is_nonzero(&mut self, formula: &Formula) -> Result<bool, Halt> {
        let factored = self.factored(formula)?;
        Ok(!formula.is_zero() && self.is_never_zero(&factored.monomial))
    }

    fn assume_nonzero(&mut self, factored: &Factored) -> Result<(), Halt> {
        if factored.coefficient == 0 {
            return Err(Halt::Undefined);
        }
        self.is_defined &= self.is_never_zero(&factored.monomial);
        for &(id, _) in factored.monomial.factors() {
            self.atoms[id as usize].is_nonzero = true;
        }
        Ok(())
    }

    fn assume_nonnegative(&mut self, factored: &Factored) -> Result<(), Halt> {
        let range = self.range(&factored.lead())?;
        self.is_defined &= range.lo() >= 0.0;
        if range.hi() < 0.0 || (range.hi() == 0.0 && self.is_nonzero(&factored.lead())?) {
            return Err(Halt::Undefined);
        }
        // An odd power must have the sign of the other factors, if they have one.
        for &(id, exponent) in factored.monomial.factors() {
            let others = factored.monomial.partition(|other| other != id).0;
            if exponent.is_integer() && exponent.numer() % 2 != 0 && self.is_never_zero(&others) {
                let sign = self.range(&Formula::term(factored.coefficient.clone(), others))?;
                if sign.lo() >= 0.0 || sign.hi() <= 0.0 {
                    self.narrow(
                        id,
                        if sign.lo() >= 0.0 { E::at_least(0.0) } else { E::at_most(0.0) },
                    )?;
                }
            }
        }
        Ok(())
    }

    /// `function(centre + small)` by Taylor's theorem, given `unit` times the `k`th coefficient.
    pub(super) fn series(
        &mut self,
        function: Analytic<E>,
        centre: f64,
        small: &Formula,
        unit: &Formula,
        coefficient: impl Fn(u32) -> Rational,
    ) -> Result<Formula, Halt> {
        if small.is_zero() {
            return Ok(unit.scaled(coefficient(0)));
        }
        let reach = (self.range(small)? + E::point(centre)).hull(E::point(centre));
        let value = function.value(reach);
        if !reach.is_bounded() || function.regularity(reach, value) < Regularity::Smooth {
            return Err(Halt::TooHard);
        }
        let mut enclosures = vec![E::zero(); self.order + 2];
        coefficients::fill(&function, reach, value, &mut enclosures);
        let next = Some(enclosures[self.order + 1])
            .filter(|next| !next.is_empty())
            .ok_or(Halt::TooHard)?;

        let mut sum = Formula::default();
        for k in (0..=self.order as u32).rev() {
            sum = self.product(&sum, small)?.plus(&Formula::number(coefficient(k)));
        }
        let size = if small.len() == 1 { small.clone() } else { self.summary(small)? };
        let remainder =
            (0..=self.order).try_fold(self.unknown(next)?, |power, _| power.times(&size))?;
        let sum = self.product(&sum, unit)?;
        self.shortened(sum.plus(&remainder))
    }

    /// The atom for a positive number.
    fn number_atom(&mut self, number: &Rational) -> Result<AtomId, Halt> {
        let id = self.name(Definition::Number(number.clone()), E::rational(number, 53))?;
        self.atoms[id as usize].is_nonzero = true;
        Ok(id)
    }

    /// `|coefficient * monomial|^exponent`. With a negative exponent, that must never be zero.
    fn size_of_lead(&mut self, factored: &Factored, exponent: Exponent) -> Result<Formula, Halt> {
        let size = factored.coefficient.clone().abs();
        let exact = || {
            exact_power(
                &exact_root(&size, (*exponent.denom()).try_into().ok()?)?,
                (*exponent.numer()).try_into().ok()?,
            )
        };
        let (coefficient, mut monomial) = match exact() {
            Some(power) => (power, Monomial::default()),
            None => (1.into(), Monomial::of(self.number_atom(&size)?, exponent)),
        };
        for &(id, power) in factored.monomial.power(exponent)?.factors() {
            let (range, is_nonzero) = (self.atom(id).range, self.atom(id).is_nonzero);
            let mut base = id;
            if range.lo() < 0.0 && !(power.is_integer() && power.numer() % 2 == 0) {
                let own = Formula::term(1, Monomial::of(id, Exponent::ONE));
                base =
                    self.name(Definition::Call(Function::Abs, own), range.apply(Function::Abs))?;
                self.atoms[base as usize].is_nonzero |= is_nonzero;
            }
            monomial = monomial.times(&Monomial::of(base, power))?;
        }
        Ok(Formula::term(coefficient, monomial))
    }

    pub(super) fn absolute(&mut self, formula: &Formula) -> Result<Formula, Halt> {
        let range = self.sharpest_range(formula)?;
        if range.lo() >= 0.0 || range.hi() <= 0.0 {
            return Ok(formula.scaled(if range.lo() >= 0.0 { 1 } else { -1 }));
        }
        let factored = self.factored(formula)?;
        let size = self.size_of_lead(&factored, Exponent::ONE)?;
        self.product(&size, &Formula::number(1).plus(&factored.small))
    }

    /// A whole power of any base, or another of a base that is not negative. A negative power needs a
    /// base that is not zero.
    pub fn power(&mut self, base: &Formula, exponent: Exponent) -> Result<Formula, Halt> {
        if exponent.is_integer() && (0..=MOST_MULTIPLIED).contains(exponent.numer()) {
            let factor = self.as_factor(base)?;
            return (0..*exponent.numer())
                .try_fold(Formula::number(1), |power, _| self.product(&power, &factor));
        }
        let factored = self.factored(base)?;
        if exponent < Exponent::ZERO {
            self.assume_nonzero(&factored)?;
        } else if base.is_zero() {
            return Ok(Formula::default());
        }
        let lead = if exponent.is_integer() {
            let number = Factored {
                monomial: Monomial::default(),
                small: Formula::default(),
                coefficient: factored.coefficient.clone(),
            };
            let sign = if factored.coefficient < 0 && exponent.numer() % 2 != 0 { -1 } else { 1 };
            self.size_of_lead(&number, exponent)?
                .times(&Formula::term(sign, factored.monomial.power(exponent)?))?
        } else {
            self.assume_nonnegative(&factored)?;
            self.size_of_lead(&factored, exponent)?
        };
        let binomial = |k: u32| (0..k).map(|j| (as_rational(exponent) - j) / (j + 1)).product();
        let function = Analytic::RealPower(enclose(exponent));
        let correction =
            self.series(function, 1.0, &factored.small, &Formula::number(1), binomial)?;
        self.product(&lead, &correction)
    }

    pub fn quotient(&mut self, top: &Formula, bottom: &Formula) -> Result<Formula, Halt> {
        let reciprocal = self.power(bottom, -Exponent::ONE)?;
        self.product_of_factors(top, &reciprocal)
    }

    pub(super) fn product_of_factors(&mut self, a: &Formula, b: &Formula) -> Result<Formula, Halt> {
        if a.as_number().is_some() || b.as_number().is_some() {
            return self.product(a, b);
        }
        let [a, b] = [self.as_factor(a)?, self.as_factor(b)?];
        self.product(&a, &b)
    }

    /// `base^exponent` as a real power: for a positive base, or zero with a positive exponent.
    pub(super) fn real_power(
        &mut self,
        base: &Formula,
        exponent: &Formula,
    ) -> Result<Formula, Halt> {
        let rational = exponent.as_number().as_ref().and_then(as_exponent);
        if let Some(fraction) = rational.filter(|fraction| !fraction.is_integer()) {
            return self.power(base, fraction);
        }
        let (base_range, exponent_range) =
            (self.sharpest_range(base)?, self.sharpest_range(exponent)?);
        if self.is_nonzero(base)? || exponent_range.hi() <= 0.0 {
            let logarithm = self.logarithm(base)?;
            let argument = self.product(&logarithm, exponent)?;
            return self.exponential(&argument);
        }
        self.is_defined &= base_range.lo() >= 0.0 && exponent_range.lo() > 0.0;
        self.unknown(base_range.combine(crate::numeric::Binary::Pow, exponent_range))
    }

    /// `ln |u|`, for an atom that is never zero.
    fn logarithm_of_atom(&mut self, u: AtomId) -> Result<Formula, Halt> {
        if let Definition::Exp(argument) = &self.atom(u).definition {
            return Ok(argument.clone());
        }
        self.named(Definition::Log(u), self.atom(u).range.apply(Function::Abs).apply(Function::Ln))
    }

    pub fn logarithm(&mut self, formula: &Formula) -> Result<Formula, Halt> {
        let factored = self.factored(formula)?;
        self.assume_nonzero(&factored)?;
        self.assume_nonnegative(&factored)?;
        let alternating =
            |k: u32| if k == 0 { 0.into() } else { (if k % 2 == 1 { 1 } else { -1 }, k).into() };
        let mut sum = self.series(
            Analytic::Named(Function::Log1p),
            0.0,
            &factored.small,
            &Formula::number(1),
            alternating,
        )?;
        let size = factored.coefficient.clone().abs();
        if size != 1 {
            let (number, sign) = if size > 1 { (size, 1) } else { (size.recip(), -1) };
            let atom = self.number_atom(&number)?;
            sum = sum.plus(&self.logarithm_of_atom(atom)?.scaled(sign));
        }
        for &(id, exponent) in factored.monomial.factors() {
            sum = sum.plus_times(&as_rational(exponent), &self.logarithm_of_atom(id)?);
        }
        Ok(sum)
    }
}
