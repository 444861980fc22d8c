//! The normal form: the same functions, with the same domains, written so that they bound better.
//!
//! Sums and products are flattened, like terms are merged in exact arithmetic, common factors are
//! taken out, and terms that depend on one common sub-expression become one node. Certificates
//! replay on this form, so these rules never change.

use super::graph::{Graph, Id, MAX_POWER, Node, exact_power, is_small};
use super::linear::linear_terms;
use rug::Rational;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A rational multiple of a node.
type Term = (Rational, Id);
/// A node to a whole power.
type Factor = (Id, i32);

/// How a node is rewritten.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It has its own result.
    Alone,
    /// Its only user is a sum, which takes in its terms.
    InSum,
    /// Its only user is a product, which takes in its factors to this power.
    InProduct(i32),
}

/// Adds the normal forms of `roots` to `graph`, and returns them.
pub fn rewrite(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let nodes = graph.below(roots);
    let roles = roles(graph, roots, &nodes);
    let one = graph.number(1);
    let mut rewriter =
        Rewriter { graph, roles, one, results: FxHashMap::default(), facts: Vec::new() };
    for id in nodes {
        if rewriter.roles[id as usize] == Role::Alone {
            let result = rewriter.rewrite(id);
            rewriter.results.insert(id, result);
        }
    }
    roots.iter().map(|&root| rewriter.node_of(root)).collect()
}

/// The factors of `node^exponent`, if they are defined exactly where it is. The reciprocal of a
/// quotient is not: it is undefined where the divisor is zero.
fn factors_of(node: &Node, exponent: i32) -> Option<Vec<Factor>> {
    match *node {
        Node::Mul(a, b) => Some(vec![(a, exponent), (b, exponent)]),
        Node::Div(a, b) if exponent > 0 => Some(vec![(a, exponent), (b, -exponent)]),
        Node::Power(a, inner) if inner > 0 || (inner < 0 && exponent > 0) => {
            let product =
                inner.checked_mul(exponent).filter(|p| p.unsigned_abs() <= MAX_POWER as u32);
            product.map(|product| vec![(a, product)])
        }
        _ => None,
    }
}

fn roles(graph: &Graph, roots: &[Id], nodes: &[Id]) -> Vec<Role> {
    let mut uses = vec![0u32; graph.len()];
    let operands = nodes.iter().flat_map(|&id| graph.node(id).operands());
    operands.chain(roots.iter().copied()).for_each(|id| uses[id as usize] += 1);
    let mut roles = vec![Role::Alone; graph.len()];
    // The size of the product of the weights above each node of a sum, which must stay cheap.
    let mut weight_bits = vec![0; graph.len()];
    for &id in nodes.iter().rev() {
        let role = roles[id as usize];
        let exponent = if let Role::InProduct(exponent) = role { Some(exponent) } else { None };
        if let Some(terms) = linear_terms(graph, id).filter(|_| exponent.is_none()) {
            for (weight, term) in terms {
                let bits = weight_bits[id as usize]
                    + super::graph::size_in_bits(&weight).saturating_sub(2);
                if uses[term as usize] == 1 && bits < 4096 && linear_terms(graph, term).is_some() {
                    (roles[term as usize], weight_bits[term as usize]) = (Role::InSum, bits);
                }
            }
        } else {
            for (factor, power) in
                factors_of(graph.node(id), exponent.unwrap_or(1)).unwrap_or_default()
            {
                if uses[factor as usize] == 1 && factors_of(graph.node(factor), power).is_some() {
                    roles[factor as usize] = Role::InProduct(power);
                }
            }
        }
    }
    roles
}

#[derive(Clone, Copy)]
struct Facts {
    /// The lowest node through which alone this one varies.
    source: Option<Id>,
    /// Whether it is defined everywhere.
    total: bool,
}

struct Rewriter<'a> {
    graph: &'a mut Graph,
    roles: Vec<Role>,
    one: Id,
    results: FxHashMap<Id, Term>,
    facts: Vec<Facts>,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, id: Id) -> Term {
        let node = self.graph.node(id).clone();
        if let Some(number) = self.graph.as_number(id) {
            (number.clone(), self.one)
        } else if linear_terms(self.graph, id).is_some() {
            self.flat_sum(id)
        } else if factors_of(&node, 1).is_some() {
            self.flat_product(id)
        } else {
            let node = node.with_operands(|operand| self.node_of(operand));
            (1.into(), self.graph.insert(node))
        }
    }

    fn node_of(&mut self, original: Id) -> Id {
        let term = self.results[&original].clone();
        self.sum_node(vec![term])
    }

    fn facts(&mut self, id: Id) -> Facts {
        for next in self.facts.len() as Id..=id {
            let (node, known) = (self.graph.node(next), &self.facts);
            let mut sources = node.operands().filter_map(|operand| known[operand as usize].source);
            let first = sources.next();
            let single =
                !matches!(node, Node::Variable(_)) && sources.all(|other| Some(other) == first);
            drop(sources);
            let total =
                node.is_total() && node.operands().all(|operand| known[operand as usize].total);
            self.facts.push(Facts { source: if single { first } else { Some(next) }, total });
        }
        self.facts[id as usize]
    }

    fn flat_sum(&mut self, root: Id) -> Term {
        let (mut pending, mut terms) = (vec![(Rational::from(1), root)], Vec::new());
        while let Some((scale, id)) = pending.pop() {
            for (weight, term) in linear_terms(self.graph, id).unwrap_or_default() {
                let weight = weight * &scale;
                match self.roles[term as usize] {
                    Role::InSum => pending.push((weight, term)),
                    _ if is_small(&self.results[&term].0) => {
                        terms.push((weight * &self.results[&term].0, self.results[&term].1));
                    }
                    _ => terms.push((weight, self.node_of(term))),
                }
            }
        }
        let terms = self.merged(terms);
        let terms = self.with_common_factors_out(terms);
        let terms = self.grouped(terms, |rewriter, id| match *rewriter.graph.node(id) {
            Node::Power(base, _) => Some(base),
            _ => Some(id),
        });
        let mut terms = self.grouped(terms, |rewriter, id| rewriter.facts(id).source);
        if terms.len() == 1 { terms.remove(0) } else { (1.into(), self.sum_node(terms)) }
    }

    /// Adds like terms. One that cancels stays, with weight zero, unless it is defined everywhere.
    fn merged(&mut self, mut terms: Vec<Term>) -> Vec<Term> {
        terms.sort_by_key(|term| term.1);
        let mut merged: Vec<Term> = Vec::new();
        for (weight, id) in terms {
            match merged.last_mut() {
                Some(last) if last.1 == id && is_small(&last.0) => last.0 += weight,
                _ => merged.push((weight, id)),
            }
        }
        merged.retain(|term| term.0 != 0 || !self.facts(term.1).total);
        merged
    }

    fn sum_node(&mut self, terms: Vec<Term>) -> Id {
        match &terms[..] {
            [] => self.graph.number(0),
            [(weight, id)] if *id == self.one => self.graph.number(weight.clone()),
            [(weight, id)] if *weight == 1 => *id,
            _ => {
                let terms = terms.into_iter().map(|(weight, id)| (self.graph.weight(weight), id));
                let node = Node::Sum(terms.collect());
                self.graph.insert(node)
            }
        }
    }

    /// Makes one term of each set of terms with the same key, unless the set is all that varies.
    fn grouped(
        &mut self,
        terms: Vec<Term>,
        key: impl Fn(&mut Self, Id) -> Option<Id>,
    ) -> Vec<Term> {
        let (mut groups, mut result) = (BTreeMap::<Id, Vec<Term>>::new(), Vec::new());
        for term in terms {
            match key(self, term.1).filter(|_| self.graph.varies(term.1)) {
                Some(key) => groups.entry(key).or_default().push(term),
                None => result.push(term),
            }
        }
        let several = groups.len() > 1;
        for group in groups.into_values() {
            match several && group.len() > 1 {
                true => result.push((1.into(), self.sum_node(group))),
                false => result.extend(group),
            }
        }
        result
    }

    /// The terms of a variable, or of a short sum of variables and a number.
    fn as_linear(&self, id: Id) -> Option<Vec<Term>> {
        let plain = |id: Id| id == self.one || matches!(self.graph.node(id), Node::Variable(_));
        match self.graph.node(id) {
            Node::Variable(_) => Some(vec![(1.into(), id)]),
            Node::Sum(terms) if terms.len() <= 64 && terms.iter().all(|term| plain(term.1)) => {
                linear_terms(self.graph, id)
            }
            _ => None,
        }
    }

    /// Rewrites `x f + 2 y f` as `(x + 2 y) f`, which intervals never bound worse.
    fn with_common_factors_out(&mut self, terms: Vec<Term>) -> Vec<Term> {
        // The ways to read a term as a factor times something linear.
        let readings = |this: &Self, id: Id| match *this.graph.node(id) {
            Node::Mul(a, b) => {
                let usable = |&(factor, rest): &(Id, Id)| {
                    this.graph.varies(factor) && this.as_linear(rest).is_some()
                };
                [(a, b), (b, a)].into_iter().filter(usable).collect()
            }
            _ => Vec::new(),
        };
        let mut counts: FxHashMap<Id, usize> = FxHashMap::default();
        for (factor, _) in terms.iter().flat_map(|term| readings(self, term.1)) {
            *counts.entry(factor).or_default() += 1;
        }
        let (mut cofactors, mut result) = (BTreeMap::<Id, Vec<Term>>::new(), Vec::new());
        for (weight, id) in terms {
            let best =
                readings(self, id).into_iter().max_by_key(|&(factor, _)| (counts[&factor], factor));
            match best.filter(|(factor, _)| counts[factor] > 1) {
                Some((factor, rest)) => {
                    let rest = self.as_linear(rest).unwrap_or_default().into_iter();
                    cofactors
                        .entry(factor)
                        .or_default()
                        .extend(rest.map(|(w, id)| (w * &weight, id)));
                }
                None => result.push((weight, id)),
            }
        }
        for (factor, cofactor) in cofactors {
            let mut cofactor = self.merged(cofactor);
            let (weight, rest) = match cofactor.len() {
                0 => (0.into(), self.one),
                1 => cofactor.remove(0),
                _ => (1.into(), self.sum_node(cofactor)),
            };
            result.push((
                weight,
                if rest == self.one { factor } else { self.graph.mul(factor, rest) },
            ));
        }
        self.merged(result)
    }

    fn flat_product(&mut self, root: Id) -> Term {
        let (mut pending, mut coefficient) = (vec![(root, 1)], Rational::from(1));
        let mut factors: Vec<Factor> = Vec::new();
        while let Some((id, exponent)) = pending.pop() {
            for (factor, power) in factors_of(self.graph.node(id), exponent).unwrap_or_default() {
                if self.roles[factor as usize] != Role::Alone {
                    pending.push((factor, power));
                    continue;
                }
                let (weight, base) = &self.results[&factor];
                match exact_power(weight, power).filter(|_| is_small(&coefficient)) {
                    Some(weight) => {
                        coefficient *= weight;
                        let inner = factors_of(self.graph.node(*base), power);
                        factors
                            .push(inner.filter(|f| f.len() == 1).map_or((*base, power), |f| f[0]));
                    }
                    None => factors.push((self.node_of(factor), power)),
                }
            }
        }
        // Powers of opposite signs stay apart, since x / x is undefined at zero.
        factors.retain(|factor| factor.0 != self.one);
        factors.sort_by_key(|&(base, power)| (base, power > 0));
        factors.dedup_by(|next, kept| {
            let alike = next.0 == kept.0 && (next.1 > 0) == (kept.1 > 0);
            let merges = alike && (next.1 + kept.1).unsigned_abs() <= MAX_POWER as u32;
            kept.1 += if merges { next.1 } else { 0 };
            merges
        });
        let mut groups = BTreeMap::<Option<Id>, Id>::new();
        for (base, power) in factors {
            let factor = self.graph.power(base, power);
            let source = self.facts(factor).source;
            groups.entry(source).and_modify(|p| *p = self.graph.mul(*p, factor)).or_insert(factor);
        }
        let product = groups.into_values().rev().reduce(|a, b| self.graph.mul(a, b));
        (coefficient, product.unwrap_or(self.one))
    }
}
