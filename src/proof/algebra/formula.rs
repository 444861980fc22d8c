//! Sums of rational multiples of products of powers of atoms.

use num_traits::{CheckedAdd, CheckedMul, Zero};
use rug::Rational;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

pub type AtomId = u32;
pub type Exponent = num_rational::Rational64;

/// Exponents stay far from overflow, and exact as doubles.
const LARGEST_EXPONENT_PART: i64 = 1 << 40;

/// Why a computation has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// There is no point at which everything is defined.
    Undefined,
    /// It would take too long, which proves nothing.
    TooHard,
}

fn checked(exponent: Option<Exponent>) -> Result<Exponent, Halt> {
    let fits = |e: &Exponent| {
        e.numer().unsigned_abs().max(*e.denom() as u64) < LARGEST_EXPONENT_PART as u64
    };
    exponent.filter(fits).ok_or(Halt::TooHard)
}

pub fn as_exponent(number: &Rational) -> Option<Exponent> {
    checked(Some(Exponent::new_raw(number.numer().to_i64()?, number.denom().to_i64()?))).ok()
}

pub fn as_rational(exponent: Exponent) -> Rational {
    (*exponent.numer(), *exponent.denom()).into()
}

/// Atoms in ascending order, each with an exponent that is not zero.
///
/// An atom has a negative exponent only if it is never zero, and a fractional one only if it is never
/// negative. So the laws of exponents hold.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(Vec<(AtomId, Exponent)>);

impl Monomial {
    pub fn of(atom: AtomId, exponent: Exponent) -> Self {
        Self(Vec::from_iter((!exponent.is_zero()).then_some((atom, exponent))))
    }

    pub fn factors(&self) -> &[(AtomId, Exponent)] {
        &self.0
    }

    /// The atom, if it is one atom to the first power.
    pub fn as_atom(&self) -> Option<AtomId> {
        match self.0[..] {
            [(atom, exponent)] if exponent == Exponent::ONE => Some(atom),
            _ => None,
        }
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent_of(&self, atom: AtomId) -> Exponent {
        self.0.iter().find(|factor| factor.0 == atom).map_or(Exponent::ZERO, |factor| factor.1)
    }

    /// The factors whose atoms pass the test, and the others.
    pub fn partition(&self, test: impl Fn(AtomId) -> bool) -> (Self, Self) {
        let (passed, others) = self.0.iter().partition(|factor| test(factor.0));
        (Self(passed), Self(others))
    }

    fn merge(
        &self,
        other: &Self,
        combine: impl Fn(Exponent, Exponent) -> Option<Exponent>,
    ) -> Result<Self, Halt> {
        let mut atoms: Vec<AtomId> = self.0.iter().chain(&other.0).map(|factor| factor.0).collect();
        atoms.sort_unstable();
        atoms.dedup();
        let mut factors = Vec::with_capacity(atoms.len());
        for atom in atoms {
            let exponent = checked(combine(self.exponent_of(atom), other.exponent_of(atom)))?;
            factors.extend((!exponent.is_zero()).then_some((atom, exponent)));
        }
        Ok(Self(factors))
    }

    pub fn times(&self, other: &Self) -> Result<Self, Halt> {
        self.merge(other, |a, b| if b.is_zero() { Some(a) } else { a.checked_add(&b) })
    }

    pub fn over(&self, other: &Self) -> Result<Self, Halt> {
        self.merge(other, |a, b| if b.is_zero() { Some(a) } else { a.checked_add(&-b) })
    }

    /// Each atom with the lesser of its two exponents.
    pub fn common(&self, other: &Self) -> Result<Self, Halt> {
        self.merge(other, |a, b| Some(a.min(b)))
    }

    pub fn power(&self, exponent: Exponent) -> Result<Self, Halt> {
        self.merge(self, |own, _| own.checked_mul(&exponent))
    }
}

/// No coefficient is zero, so the formula for zero has no terms.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Formula(BTreeMap<Monomial, Rational>);

impl Formula {
    pub fn term(coefficient: impl Into<Rational>, monomial: Monomial) -> Self {
        let mut formula = Self::default();
        formula.add_term(coefficient.into(), monomial);
        formula
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        Self::term(value, Monomial::default())
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> + Clone {
        self.0.iter()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_term(&self) -> Option<(&Monomial, &Rational)> {
        self.0.first_key_value().filter(|_| self.len() == 1)
    }

    pub fn as_number(&self) -> Option<Rational> {
        match self.as_term() {
            Some((monomial, coefficient)) => monomial.is_one().then(|| coefficient.clone()),
            None => self.is_zero().then(Rational::new),
        }
    }

    pub fn add_term(&mut self, coefficient: Rational, monomial: Monomial) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient == 0 => {}
            Entry::Vacant(place) => drop(place.insert(coefficient)),
            Entry::Occupied(mut place) => {
                *place.get_mut() += coefficient;
                if *place.get() == 0 {
                    place.remove();
                }
            }
        }
    }

    /// `self + weight * other`.
    #[must_use]
    pub fn plus_times(mut self, weight: &Rational, other: &Self) -> Self {
        for (monomial, coefficient) in other.terms() {
            self.add_term((weight * coefficient).into(), monomial.clone());
        }
        self
    }

    #[must_use]
    pub fn plus(self, other: &Self) -> Self {
        self.plus_times(Rational::ONE, other)
    }

    #[must_use]
    pub fn minus(self, other: &Self) -> Self {
        self.plus_times(Rational::NEG_ONE, other)
    }

    #[must_use]
    pub fn scaled(&self, weight: impl Into<Rational>) -> Self {
        Self::default().plus_times(&weight.into(), self)
    }

    pub fn times(&self, other: &Self) -> Result<Self, Halt> {
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                product.add_term((a * b).into(), left.times(right)?);
            }
        }
        Ok(product)
    }

    /// The divisor must never be zero, or be a factor of every term.
    pub fn over(&self, divisor: &Monomial) -> Result<Self, Halt> {
        let divided = self.terms().map(|(monomial, c)| Ok((monomial.over(divisor)?, c.clone())));
        divided.collect::<Result<_, _>>().map(Self)
    }

    /// The greatest monomial that leaves no negative exponent when it is taken out of every term.
    pub fn content(&self) -> Result<Monomial, Halt> {
        let mut monomials = self.0.keys();
        let first = monomials.next().cloned().unwrap_or_default();
        monomials.try_fold(first, |common, monomial| common.common(monomial))
    }
}
