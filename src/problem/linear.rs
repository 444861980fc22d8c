//! Nodes as exact linear combinations of other nodes, and elimination among them.

use super::graph::{Graph, Id, Node, is_small};
use rug::Rational;
use std::collections::BTreeMap;

/// A node is opened up until it has met this many sums, multiples and terms.
const MOST_VISITS: usize = 20_000;

/// `number` plus multiples of nodes that are no sums. No multiple is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub terms: BTreeMap<Id, Rational>,
    pub number: Rational,
}

/// The terms of a node that is a sum, or a multiple of another by a number.
pub(super) fn linear_terms(graph: &Graph, id: Id) -> Option<Vec<(Rational, Id)>> {
    let number = |id| graph.as_number(id).cloned();
    match *graph.node(id) {
        Node::Sum(ref terms) => {
            Some(terms.iter().map(|&(w, a)| (graph.rational(w).clone(), a)).collect())
        }
        Node::Mul(a, b) => number(a).map(|w| vec![(w, b)]).or_else(|| Some(vec![(number(b)?, a)])),
        Node::Div(a, b) => number(b).filter(|w| *w != 0).map(|w| vec![(w.recip(), a)]),
        _ => None,
    }
}

impl Linear {
    /// Equal to the node wherever that is defined.
    pub fn of(graph: &Graph, root: Id) -> Self {
        let mut linear = Self::default();
        // The highest first, so that a node which several sums share is opened once.
        let mut pending = BTreeMap::from([(root, Rational::from(1))]);
        let mut visits = 0;
        while let Some((id, weight)) = pending.pop_last() {
            visits += 1;
            if let Some(number) = graph.as_number(id) {
                linear.number += weight * number;
            } else if let Some(terms) =
                linear_terms(graph, id).filter(|_| visits < MOST_VISITS && is_small(&weight))
            {
                for (factor, term) in terms {
                    *pending.entry(term).or_default() += factor * &weight;
                }
            } else if weight != 0 {
                linear.terms.insert(id, weight);
            }
        }
        linear
    }

    pub fn add_multiple(&mut self, weight: &Rational, other: &Self) {
        self.number += Rational::from(weight * &other.number);
        for (&id, factor) in &other.terms {
            let sum = self.terms.entry(id).or_default();
            *sum += Rational::from(weight * factor);
            if *sum == 0 {
                self.terms.remove(&id);
            }
        }
    }

    #[must_use]
    pub fn scaled(&self, weight: &Rational) -> Self {
        let mut scaled = Self::default();
        scaled.add_multiple(weight, self);
        scaled
    }
}

/// Equations `row = 0` in echelon form: each gives its highest node in terms of lower ones.
#[derive(Debug)]
pub struct Echelon {
    /// By that node, whose multiple is 1.
    pub rows: BTreeMap<Id, Linear>,
    work_left: usize,
}

impl Echelon {
    /// It stops eliminating after about `work` products.
    pub fn new(work: usize) -> Self {
        Self { rows: BTreeMap::new(), work_left: work }
    }

    /// The same function wherever the equations hold, without the nodes that they give. `None` once
    /// the work is spent.
    pub fn reduce(&mut self, mut row: Linear) -> Option<Linear> {
        let mut end = Id::MAX;
        while let Some((&id, weight)) = row.terms.range(..end).next_back() {
            end = id;
            if let Some(equation) = self.rows.get(&id) {
                self.work_left = self
                    .work_left
                    .checked_sub(equation.terms.len())
                    .filter(|_| is_small(weight))?;
                row.add_multiple(&-weight.clone(), equation);
            }
        }
        Some(row)
    }

    /// Adds a reduced equation. False if it has no node.
    pub fn insert(&mut self, reduced: &Linear) -> bool {
        let Some((&id, weight)) = reduced.terms.last_key_value() else { return false };
        self.rows.insert(id, reduced.scaled(&weight.clone().recip()));
        true
    }
}
