//! From the graph to columns and rows. Products of sums are multiplied out, so that equal terms share a column.

use super::affine::{Affine, Coefficient, Sum};
use super::column::{Column, Lifting, Operand, Term};
use super::curve::Curve;
use super::squares;
use crate::numeric::{Binary, Enclosure};
use crate::problem::{Graph, Id, Node, Slot, Tape};
use rug::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

/// A product of two sums with more terms than this is one column.
const MOST_MULTIPLIED_OUT: usize = 256;
/// A larger problem has no lifting, since its linear programs would take too long.
const MOST_COLUMNS: usize = 5_000;
const MOST_TERMS: usize = 500_000;

pub(super) struct Builder<'a, E> {
    graph: &'a Graph,
    /// The columns that are whole numbers.
    whole: FxHashSet<usize>,
    slots: FxHashMap<Id, Slot>,
    pub sums: FxHashMap<Id, Sum<E>>,
    pub columns: Vec<Column<E>>,
    /// The column of one over each node.
    reciprocals: FxHashMap<Id, Sum<E>>,
    /// The column of each product of two, with the earlier one first.
    pub products: FxHashMap<(usize, usize), usize>,
}

impl<E: Enclosure> Lifting<E> {
    /// `tape` is compiled from the `roots` of the graph.
    pub fn new(graph: &Graph, roots: &[Id], tape: &Tape<E>, integer: &[bool]) -> Option<Self> {
        let variable = |place| Column {
            slot: Some(place as Slot),
            ..Column::new(place, Term::Variable, Vec::new())
        };
        let mut builder = Builder {
            graph,
            whole: (0..integer.len()).filter(|&i| integer[i]).collect(),
            slots: tape
                .nodes
                .iter()
                .zip(0..)
                .filter_map(|(node, slot)| Some(((*node)?, slot)))
                .collect(),
            sums: FxHashMap::default(),
            columns: (0..tape.variables).map(variable).collect(),
            products: FxHashMap::default(),
            reciprocals: FxHashMap::default(),
        };
        let mut terms = 0;
        for id in graph.below(roots) {
            let sum = builder.lift(id);
            terms += sum.terms.len();
            (builder.columns.len() <= MOST_COLUMNS && terms <= MOST_TERMS).then_some(())?;
            if let Some(column) = sum.as_column().map(|column| &mut builder.columns[column]) {
                column.slot = column.slot.or(builder.slots.get(&id).copied());
            }
            builder.sums.insert(id, sum);
        }
        let lattice = builder.lattice(&builder.sums[&roots[0]]);
        let sums: Vec<Sum<E>> = roots
            .iter()
            .map(|root| squares::completed(&builder.sums[root], &mut builder.columns))
            .collect();
        let rows: Vec<_> = sums.iter().map(Sum::enclosed).collect();
        builder.drop_unused(&rows);
        builder.add_perspectives();
        builder.add_multiples(&roots[1..]);
        Some(Self { columns: builder.columns, rows, lattice, sums })
    }
}

impl<E: Enclosure> Builder<'_, E> {
    /// Keeps the columns that the rows depend on, and the bonds between those.
    fn drop_unused(&mut self, rows: &[Affine<E>]) {
        let mut is_used: Vec<bool> =
            self.columns.iter().map(|column| matches!(column.term, Term::Variable)).collect();
        rows.iter().flat_map(|row| &row.terms).for_each(|term| is_used[term.0] = true);
        for (place, column) in self.columns.iter().enumerate().rev() {
            if is_used[place] {
                column
                    .operands
                    .iter()
                    .flat_map(|operand| &operand.0.terms)
                    .for_each(|term| is_used[term.0] = true);
            }
        }
        for (place, column) in self.columns.iter_mut().enumerate() {
            let is_kept = |function: &Affine<E>| function.terms.iter().all(|term| is_used[term.0]);
            if !(is_kept(&column.value)
                && column.operands.iter().all(|operand| is_kept(&operand.0)))
            {
                *column = Column::new(place, Term::Unused, Vec::new());
            }
        }
        self.products.retain(|_, place| is_used[*place]);
    }

    pub fn has_room(&self) -> bool {
        self.columns.len() < MOST_COLUMNS
    }

    pub fn operand(&self, id: Id) -> Operand<E> {
        (self.sums[&id].enclosed(), self.slots.get(&id).copied())
    }

    pub fn add_bond(&mut self, term: Term<E>, operands: [Operand<E>; 2], value: &Sum<E>) {
        let column = Column::new(self.columns.len(), term, operands.into());
        self.columns.push(Column { value: value.enclosed(), is_bond: true, ..column });
    }

    fn lift(&mut self, id: Id) -> Sum<E> {
        let graph = self.graph;
        match *graph.node(id) {
            Node::Number(number) => {
                Sum::constant(Coefficient::exactly(graph.rational(number).clone()))
            }
            _ if !graph.varies(id) => Sum::constant(Coefficient::within(self.constant(id))),
            Node::Variable(_) => Sum::column(self.slots[&id] as usize),
            Node::Sum(ref terms) => {
                let mut sum = Sum::zero();
                for (weight, term) in terms {
                    sum.add_multiple(
                        &Coefficient::exactly(graph.rational(*weight).clone()),
                        &self.sums[term],
                    );
                }
                sum
            }
            Node::Mul(a, b)
                if self.sums[&a].terms.len() * self.sums[&b].terms.len() <= MOST_MULTIPLIED_OUT =>
            {
                self.multiplied_out(a, b)
            }
            Node::Mul(a, b) => self.column(Term::Product, &[a, b]),
            Node::Div(a, b) => self.quotient(id, a, b),
            Node::Power(a, -1) => self.reciprocal(a),
            Node::Power(a, 2) if self.sums[&a].as_column().is_some() => self.multiplied_out(a, a),
            Node::Power(a, exponent) if exponent != 0 => self.curve(Curve::Power(exponent), a),
            Node::Unary(function, a) => self.curve(Curve::Function(function), a),
            Node::Binary(Binary::Pow, a, b) if !graph.varies(b) => {
                self.curve(Curve::RealPower(self.sums[&b].constant.value), a)
            }
            Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                self.column(Term::Extreme(function), &[a, b])
            }
            _ => self.column(Term::Opaque, &[]),
        }
    }

    /// Encloses a constant node if it is defined. If it is not, no point counts.
    fn constant(&self, id: Id) -> E {
        let (tape, mut values) = (Tape::<E>::compile(self.graph, &[id], &[], 53), Vec::new());
        tape.evaluate(&[], &mut values);
        Some(values[tape.roots[0] as usize])
            .filter(|value| !value.is_empty())
            .unwrap_or(E::entire())
    }

    fn column(&mut self, term: Term<E>, operands: &[Id]) -> Sum<E> {
        let operands = operands.iter().map(|&id| self.operand(id)).collect();
        self.columns.push(Column::new(self.columns.len(), term, operands));
        Sum::column(self.columns.len() - 1)
    }

    fn is_whole(&self, column: usize) -> bool {
        self.whole.contains(&column)
    }

    fn lattice(&self, sum: &Sum<E>) -> Option<[E; 2]> {
        let (mut numerator, mut denominator) = (Integer::new(), Integer::from(1));
        for (&column, weight) in &sum.terms {
            let weight = weight.exact.as_ref().filter(|_| self.is_whole(column))?;
            numerator.gcd_mut(weight.numer());
            denominator.lcm_mut(weight.denom());
        }
        let step = E::rational(&(numerator, denominator).into(), 53);
        (step.lo() > 0.0).then_some([sum.constant.value, step])
    }

    fn curve(&mut self, curve: Curve<E>, operand: Id) -> Sum<E> {
        let is_whole = self.sums[&operand].as_column().is_some_and(|column| self.is_whole(column));
        self.column(Term::Curve(curve, is_whole), &[operand])
    }

    fn reciprocal(&mut self, id: Id) -> Sum<E> {
        if !self.reciprocals.contains_key(&id) {
            let column = self.curve(Curve::Power(-1), id);
            self.reciprocals.insert(id, column);
        }
        self.reciprocals[&id].clone()
    }

    /// The quotient times the denominator is the numerator, which makes a bond.
    fn quotient(&mut self, id: Id, a: Id, b: Id) -> Sum<E> {
        let numerator = self.sums[&a].clone();
        let reciprocal = match self.graph.varies(b) {
            true => self.reciprocal(b),
            false => Sum::constant(Coefficient::within(
                Some(E::point(1.0) / self.sums[&b].constant.value)
                    .filter(|own| !own.is_empty())
                    .unwrap_or(E::entire()),
            )),
        };
        let quotient = self.product_of_sums(&numerator, &reciprocal);
        if !numerator.terms.is_empty() && !reciprocal.terms.is_empty() {
            let own = (quotient.enclosed(), self.slots.get(&id).copied());
            self.add_bond(Term::Product, [own, self.operand(b)], &numerator);
        }
        quotient
    }

    fn product(&mut self, a: usize, b: usize) -> usize {
        let (term, factors) = if a == b {
            (Term::Curve(Curve::Power(2), self.is_whole(a)), &[a][..])
        } else {
            (Term::Product, &[a, b][..])
        };
        let is_whole = self.is_whole(a) && self.is_whole(b);
        *self.products.entry((a.min(b), a.max(b))).or_insert_with(|| {
            self.whole.extend(is_whole.then_some(self.columns.len()));
            let operands =
                factors.iter().map(|&factor| (Sum::column(factor).enclosed(), None)).collect();
            self.columns.push(Column::new(self.columns.len(), term, operands));
            self.columns.len() - 1
        })
    }

    /// A sum may have a narrower range than its terms give it, so the product as it was typed stays as a bond.
    fn multiplied_out(&mut self, a: Id, b: Id) -> Sum<E> {
        let (first, second) = (self.sums[&a].clone(), self.sums[&b].clone());
        let product = self.product_of_sums(&first, &second);
        if first.terms.len() * second.terms.len() > 1 {
            self.add_bond(Term::Product, [self.operand(a), self.operand(b)], &product);
        }
        product
    }

    pub fn product_of_sums(&mut self, a: &Sum<E>, b: &Sum<E>) -> Sum<E> {
        let mut sum = Sum::zero();
        sum.add_multiple(&a.constant, b);
        for (&first, weight) in &a.terms {
            sum.add_term(first, weight.times(&b.constant));
            for (&second, other) in &b.terms {
                sum.add_term(self.product(first, second), weight.times(other));
            }
        }
        sum
    }
}
