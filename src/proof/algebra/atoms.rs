//! The atoms of one computation, and what is known of each.

use super::formula::{AtomId, Exponent, Formula, Halt, Monomial};
use crate::numeric::{Enclosure, Function};
use rug::Rational;
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// The most products and ranges of terms in one computation: a few hundredths of a second.
const MOST_WORK: usize = 100_000;

/// What an atom is equal to, where that matters.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Definition {
    /// Only its range is known.
    Unknown,
    /// The positive quantity that is taken to be small. That only orders the terms.
    Scale,
    Pi,
    /// A positive number, for its roots and its logarithm.
    Number(Rational),
    /// `ln |u|` for an atom `u` that is never zero.
    Log(AtomId),
    Exp(Formula),
    Sum(Formula),
    Call(Function, Formula),
}

#[derive(Debug, Clone)]
pub(super) struct Atom<E> {
    pub definition: Definition,
    /// Whether the atom is minus its definition. That keeps atoms of one sign from being negative.
    pub is_negated: bool,
    pub range: E,
    /// Whether it is never zero, though its range may reach zero.
    pub is_nonzero: bool,
}

pub struct Algebra<E> {
    pub(super) atoms: Vec<Atom<E>>,
    named: FxHashMap<Definition, AtomId>,
    /// Ranges that were proved for formulas in some other way.
    pub(super) known: FxHashMap<Formula, E>,
    /// How many orders of magnitude a formula keeps, and how many terms a series has.
    pub(super) order: usize,
    pub(super) is_defined: bool,
    /// Whether every product is multiplied out, so that no variable hides in an atom.
    pub multiplies_out: bool,
    work: Cell<usize>,
}

impl<E: Enclosure> Algebra<E> {
    pub fn new(order: usize) -> Self {
        Self {
            atoms: Vec::new(),
            named: FxHashMap::default(),
            known: FxHashMap::default(),
            order,
            is_defined: true,
            multiplies_out: false,
            work: Cell::new(0),
        }
    }

    /// Whether every operation so far is proved to be defined at every point.
    pub fn is_defined(&self) -> bool {
        self.is_defined
    }

    /// The products and ranges of terms so far.
    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub(super) fn spend(&self, work: usize) -> Result<(), Halt> {
        self.work.set(self.work.get() + work);
        if self.work.get() <= MOST_WORK { Ok(()) } else { Err(Halt::TooHard) }
    }

    pub(super) fn atom(&self, id: AtomId) -> &Atom<E> {
        &self.atoms[id as usize]
    }

    /// The formula of an atom's definition.
    pub(super) fn defined_by(&self, id: AtomId) -> Formula {
        Formula::term(
            if self.atom(id).is_negated { -1 } else { 1 },
            Monomial::of(id, Exponent::ONE),
        )
    }

    fn push(&mut self, definition: Definition, range: E) -> Result<AtomId, Halt> {
        if range.is_empty() {
            return Err(Halt::Undefined);
        }
        let is_negated = range.hi() <= 0.0;
        let is_nonzero =
            !range.contains(0.0) || matches!(definition, Definition::Scale | Definition::Exp(_));
        let range = if is_negated { -range } else { range };
        self.atoms.push(Atom { definition, is_negated, range, is_nonzero });
        Ok(self.atoms.len() as AtomId - 1)
    }

    /// The atom with this definition, whose value lies in `range`.
    pub(super) fn name(&mut self, definition: Definition, range: E) -> Result<AtomId, Halt> {
        if let Some(&id) = self.named.get(&definition) {
            self.narrow(id, if self.atom(id).is_negated { -range } else { range })?;
            return Ok(id);
        }
        let id = self.push(definition.clone(), range)?;
        self.named.insert(definition, id);
        Ok(id)
    }

    pub(super) fn named(&mut self, definition: Definition, range: E) -> Result<Formula, Halt> {
        let id = self.name(definition, range)?;
        Ok(self.defined_by(id))
    }

    pub(super) fn narrow(&mut self, id: AtomId, range: E) -> Result<(), Halt> {
        let atom = &mut self.atoms[id as usize];
        atom.range = atom.range.meet(range);
        atom.is_nonzero |= !atom.range.contains(0.0);
        if atom.range.is_empty() { Err(Halt::Undefined) } else { Ok(()) }
    }

    /// A quantity of which only the range is known.
    pub fn unknown(&mut self, range: E) -> Result<Formula, Halt> {
        if let Some(value) = Rational::from_f64(range.lo()).filter(|_| range.lo() == range.hi()) {
            return Ok(Formula::number(value));
        }
        let id = self.push(Definition::Unknown, range)?;
        Ok(self.defined_by(id))
    }

    /// A positive quantity within `range`, in whose powers the functions are expanded.
    pub fn scale(&mut self, range: E) -> Result<Formula, Halt> {
        if range.hi() <= 0.0 {
            return Err(Halt::Undefined);
        }
        let id = self.push(Definition::Scale, range.meet(E::at_least(0.0)))?;
        Ok(self.defined_by(id))
    }

    pub fn pi(&mut self) -> Result<Formula, Halt> {
        self.named(Definition::Pi, E::pi())
    }

    /// The formula as one term. Its multiples get the same atom.
    pub(super) fn as_one_term(&mut self, formula: &Formula) -> Result<(Rational, Monomial), Halt> {
        let Some((monomial, first)) = formula.terms().next() else { return Ok(Default::default()) };
        if formula.len() == 1 {
            return Ok((first.clone(), monomial.clone()));
        }
        let range = self.sharpest_range(formula)? / E::rational(first, 53);
        let id = self.name(Definition::Sum(formula.scaled(first.recip_ref())), range)?;
        let sign = if self.atom(id).is_negated { -1 } else { 1 };
        Ok((first.clone() * sign, Monomial::of(id, Exponent::ONE)))
    }

    /// Notes a range that was proved for the formula in some other way.
    pub fn learn(&mut self, formula: &Formula, range: E) -> Result<(), Halt> {
        if let Some((monomial, coefficient)) = formula.as_term()
            && let Some(id) = monomial.as_atom()
        {
            return self.narrow(id, range.unmultiply(E::rational(coefficient, 53), E::entire()));
        }
        let known = self.known.entry(formula.clone()).or_insert(range);
        *known = known.meet(range);
        Ok(())
    }
}
