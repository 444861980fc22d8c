//! The formulas of a graph's nodes.

use super::atoms::{Algebra, Definition};
use super::dominance::Growth;
use super::formula::{Exponent, Formula, Halt, Monomial};
use crate::numeric::Enclosure;
use crate::problem::{Graph, Id, Node};
use num_traits::Zero;
use rustc_hash::FxHashMap;

/// Nodes whose formulas are given. They must include every variable that is needed.
pub type Bindings = FxHashMap<Id, Formula>;

impl<E: Enclosure> Algebra<E> {
    /// Adds the `roots` to `formulas`, with all that is below them. `known` encloses each node at the
    /// points in question.
    pub fn evaluate(
        &mut self,
        graph: &Graph,
        roots: &[Id],
        formulas: &mut Bindings,
        known: impl Fn(Id) -> E,
    ) -> Result<(), Halt> {
        for id in graph.below(roots) {
            if !formulas.contains_key(&id) {
                let formula = self.node(graph, id, formulas)?;
                formulas.insert(id, self.or_its_range(formula, known(id))?);
            }
            if graph.varies(id) {
                self.learn(&formulas[&id], known(id))?;
            }
        }
        Ok(())
    }

    /// A formula of ordinary size gives way to an atom, if that has a much sharper range.
    fn or_its_range(&mut self, formula: Formula, known: E) -> Result<Formula, Halt> {
        let is_ordinary = formula.terms().all(|term| self.growth(term.0) == Growth::default());
        if is_ordinary && known.is_bounded() && known.width() < 0.5 * self.range(&formula)?.width()
        {
            return self.named(Definition::Sum(formula), known);
        }
        Ok(formula)
    }

    fn node(&mut self, graph: &Graph, id: Id, formulas: &Bindings) -> Result<Formula, Halt> {
        self.spend(1)?;
        match *graph.node(id) {
            Node::Number(number) => Ok(Formula::number(graph.rational(number))),
            Node::Pi => self.pi(),
            Node::Parameter(parameter) => self.unknown(graph.span(parameter).outer.cast()),
            Node::Variable(_) => Err(Halt::TooHard),
            Node::Sum(ref terms) => {
                let mut sum = Formula::default();
                for &(weight, term) in terms {
                    self.spend(formulas[&term].len())?;
                    sum = sum.plus_times(graph.rational(weight), &formulas[&term]);
                }
                self.shortened(sum)
            }
            Node::Mul(a, b) => self.product_of_factors(&formulas[&a], &formulas[&b]),
            Node::Div(a, b) => self.quotient(&formulas[&a], &formulas[&b]),
            Node::Power(a, exponent) => self.power(&formulas[&a], i64::from(exponent).into()),
            Node::Unary(function, a) => self.apply(function, &formulas[&a]),
            Node::Binary(function, a, b) => self.combine(function, &formulas[&a], &formulas[&b]),
        }
    }

    /// Another formula for `unknown`, which is a multiple of one atom, from an equation `zero = 0` in
    /// which that atom has a single power.
    pub fn solve_for(
        &mut self,
        unknown: &Formula,
        zero: &Formula,
    ) -> Result<Option<Formula>, Halt> {
        let Some((monomial, multiple)) = unknown.as_term() else { return Ok(None) };
        let Some(atom) = monomial.as_atom() else { return Ok(None) };
        let mut powers =
            zero.terms().map(|term| term.0.exponent_of(atom)).filter(|power| !power.is_zero());
        let Some(power) = powers.next() else { return Ok(None) };
        if powers.any(|other| other != power)
            || (power.numer().abs() != 1 && self.atom(atom).range.lo() < 0.0)
        {
            return Ok(None);
        }
        // The equation is `factor * atom^power = rest`.
        let mut factor = Formula::default();
        let mut rest = Formula::default();
        for (monomial, coefficient) in zero.terms() {
            if monomial.exponent_of(atom).is_zero() {
                rest.add_term((-coefficient).into(), monomial.clone());
            } else {
                factor.add_term(coefficient.clone(), monomial.over(&Monomial::of(atom, power))?);
            }
        }
        if !self.is_nonzero(&factor)? && !self.is_nonzero(&rest)? {
            return Ok(None);
        }
        let ratio = self.quotient(&rest, &factor)?;
        let value = if power == Exponent::ONE { ratio } else { self.power(&ratio, power.recip())? };
        Ok(Some(value.scaled(multiple)))
    }
}
