//! The range of a formula, where a product of zero and infinity must be settled by which is faster.

use super::atoms::{Algebra, Definition};
use super::formula::{AtomId, Exponent, Formula, Halt, Monomial, as_rational};
use crate::numeric::{Binary, Enclosure, Function};
use num_traits::Zero;

pub(super) fn enclose<E: Enclosure>(exponent: Exponent) -> E {
    E::point(*exponent.numer() as f64) / E::point(*exponent.denom() as f64)
}

fn raised<E: Enclosure>(base: E, exponent: Exponent) -> E {
    match i32::try_from(*exponent.numer()) {
        Ok(whole) if exponent.is_integer() && whole != i32::MIN => base.powi(whole),
        _ if base.lo() >= 0.0 => base.combine(Binary::Pow, enclose(exponent)),
        _ => E::entire(),
    }
}

/// Encloses `v^a exp(k v)` over the positive `v`. It rises with `k`, and for one `k` it turns only at
/// `v = -a / k`.
fn power_times_exponential<E: Enclosure>(v: E, a: Exponent, k: E) -> E {
    let v = v.meet(E::at_least(0.0));
    if a.is_zero() || v.is_empty() {
        return (k * v).apply(Function::Exp);
    }
    let endless = E::at_least(f64::MAX);
    let for_one = |k: f64| {
        if k.is_infinite() || k == 0.0 {
            return if k == 0.0 { raised(v, a) } else { E::at_least(0.0) };
        }
        let at = |v: E| (enclose::<E>(a) * v.apply(Function::Ln) + v.scale(k)).apply(Function::Exp);
        let at_end = |end: f64| match end {
            0.0 if a > Exponent::ZERO => E::zero(),
            f64::INFINITY if k < 0.0 => E::zero(),
            0.0 | f64::INFINITY => endless,
            _ => at(E::point(end)),
        };
        at_end(v.lo()).hull(at_end(v.hi())).hull(at((-enclose::<E>(a) / E::point(k)).meet(v)))
    };
    E::new(for_one(k.lo()).lo(), for_one(k.hi()).hi())
}

impl<E: Enclosure> Algebra<E> {
    /// Encloses the formula's values. It is empty only if there are no points.
    pub fn range(&self, formula: &Formula) -> Result<E, Halt> {
        let plain = self.termwise_range(formula)?;
        if formula.len() < 2 {
            return Ok(plain);
        }
        Ok(plain.meet(self.nested_range(&self.by_magnitude(formula), &Monomial::default())?))
    }

    /// Encloses the sum of the `groups` over `unit`, by Horner's scheme: each magnitude is taken out of
    /// the smaller ones that follow it.
    fn nested_range(&self, mut groups: &[(Monomial, Formula)], unit: &Monomial) -> Result<E, Halt> {
        let mut sum = E::zero();
        while let Some(((magnitude, coefficient), rest)) = groups.split_first() {
            let mut smaller = 0;
            while smaller < rest.len()
                && self.monomial_range(&rest[smaller].0.over(magnitude)?)?.is_bounded()
            {
                smaller += 1;
            }
            let inner = self.termwise_range(coefficient)?
                + self.nested_range(&rest[..smaller], magnitude)?;
            sum = sum + inner * self.monomial_range(&magnitude.over(unit)?)?;
            groups = &rest[smaller..];
        }
        Ok(sum)
    }

    /// The same, with what was learned of the formula.
    pub fn sharpest_range(&self, formula: &Formula) -> Result<E, Halt> {
        Ok(self.range(formula)?.meet(self.known.get(formula).copied().unwrap_or(E::entire())))
    }

    fn termwise_range(&self, formula: &Formula) -> Result<E, Halt> {
        let mut sum = E::zero();
        for (monomial, coefficient) in formula.terms() {
            sum = sum + E::rational(coefficient, 53) * self.monomial_range(monomial)?;
        }
        Ok(sum)
    }

    pub(super) fn monomial_range(&self, monomial: &Monomial) -> Result<E, Halt> {
        self.spend(1)?;
        let mut exponent = Formula::default();
        for &(id, power) in monomial.factors() {
            if let Definition::Exp(argument) = &self.atom(id).definition {
                exponent = exponent.plus_times(&as_rational(power), argument);
            }
        }
        let (_, rest) =
            monomial.partition(|id| matches!(self.atom(id).definition, Definition::Exp(_)));
        let rest_range = self.product_range(&rest, None);
        if exponent.is_zero() {
            return Ok(rest_range);
        }
        let mut range = rest_range * self.range(&exponent)?.apply(Function::Exp);
        let Some((leading, _)) = self.by_magnitude(&exponent).into_iter().next() else {
            return Ok(range);
        };
        for &(id, power) in
            leading.factors().iter().filter(|factor| self.atom(factor.0).range.lo() >= 0.0)
        {
            let rate = self.range(&exponent.over(&Monomial::of(id, power))?)?;
            range = range.meet(self.against_exponential(&rest, id, power, rate)?);
        }
        Ok(range)
    }

    /// Encloses `rest * exp(rate * v^power)`, for the positive atom `v`.
    fn against_exponential(
        &self,
        rest: &Monomial,
        v: AtomId,
        power: Exponent,
        rate: E,
    ) -> Result<E, Halt> {
        match self.atom(v).definition {
            Definition::Exp(_) => return Ok(E::entire()),
            Definition::Log(_) if power == Exponent::ONE => {
                return Ok(self.product_range(rest, Some((v, rate))));
            }
            _ => {}
        }
        // A power of `v` stays behind to hold its logarithm, from above or from below.
        let has_logarithm = rest
            .factors()
            .iter()
            .any(|factor| self.atom(factor.0).definition == Definition::Log(v));
        let mut range = E::entire();
        for &kept in if has_logarithm { &[-1, 1][..] } else { &[0] } {
            let taken = Monomial::of(v, rest.exponent_of(v) - kept);
            let share = taken.power(power.recip())?.exponent_of(v);
            let paired = power_times_exponential(raised(self.atom(v).range, power), share, rate);
            range = range.meet(self.product_range(&rest.over(&taken)?, None) * paired);
        }
        Ok(range)
    }

    /// Encloses a monomial without exponentials, times `exp(rate * log)` if that is given. Each
    /// logarithm is taken together with the power of its argument.
    fn product_range(&self, monomial: &Monomial, extra: Option<(AtomId, E)>) -> E {
        let mut logarithms: Vec<AtomId> =
            monomial.factors().iter().map(|factor| factor.0).collect();
        logarithms
            .extend(extra.map(|extra| extra.0).filter(|&id| monomial.exponent_of(id).is_zero()));
        let mut range = E::point(1.0);
        let mut done = Vec::new();
        for log in logarithms {
            // A logarithm of a logarithm finds its argument taken.
            let Definition::Log(u) = self.atom(log).definition else { continue };
            let own = if done.contains(&u) { Exponent::ZERO } else { monomial.exponent_of(u) };
            let rate = extra.filter(|extra| extra.0 == log).map_or(E::zero(), |extra| extra.1);
            range = range * self.with_logarithm(u, own, log, monomial.exponent_of(log), rate);
            done.extend([u, log]);
        }
        let others = monomial.factors().iter().filter(|factor| !done.contains(&factor.0));
        others.fold(range, |range, &(id, exponent)| range * raised(self.atom(id).range, exponent))
    }

    /// Encloses `u^p log^q exp(rate * log)`, where `log` is plus or minus `ln |u|`.
    fn with_logarithm(&self, u: AtomId, p: Exponent, log: AtomId, q: Exponent, rate: E) -> E {
        let (base, log) = (self.atom(u).range, self.atom(log));
        let plain =
            raised(base, p) * raised(log.range, q) * (rate * log.range).apply(Function::Exp);
        let rate = rate + enclose(if log.is_negated { -p } else { p });
        let mut paired = power_times_exponential(log.range, q, rate);
        if log.range.lo() < 0.0 {
            paired = paired
                .hull(raised(E::point(-1.0), q) * power_times_exponential(-log.range, q, -rate));
        }
        let signs = E::new(
            if base.lo() < 0.0 { -1.0 } else { 1.0 },
            if base.hi() > 0.0 { 1.0 } else { -1.0 },
        );
        let sign = if p.is_integer() && p.numer() % 2 != 0 { signs } else { E::point(1.0) };
        plain.meet(sign * paired)
    }
}
