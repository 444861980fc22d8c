//! The constant parts of a graph, in any arithmetic.

use super::graph::{Graph, Id, Node, Span};
use crate::numeric::{Binary, Enclosure, Iv, Real, Regularity};
use rustc_hash::FxHashMap;

/// The values of the constant nodes that are proved to be defined.
pub struct Folded<T> {
    /// The fast enclosure decides what is folded, so that every arithmetic folds the same nodes.
    values: FxHashMap<Id, (Iv, T)>,
}

impl<T: Real> Folded<T> {
    /// Folds what it can of `nodes`, which lists operands first.
    pub fn new(graph: &Graph, nodes: &[Id], bits: u32) -> Self {
        let mut values: FxHashMap<Id, (Iv, T)> = FxHashMap::default();
        for &id in nodes.iter().filter(|&&id| !graph.varies(id)) {
            let node = graph.node(id);
            if !node.operands().all(|operand| values.contains_key(&operand)) {
                continue;
            }
            let range = |operand| values[&operand].0;
            let enclosure = value(graph, node, bits, range);
            let defined = match *node {
                Node::Div(_, b) | Node::Power(b, ..0) => !range(b).contains(0.0),
                Node::Unary(f, a) => f.regularity(range(a), enclosure) > Regularity::Unknown,
                Node::Binary(f, a, b) => f.regularity(range(a), range(b)) > Regularity::Unknown,
                _ => true,
            };
            if defined {
                let exact = value(graph, node, bits, |operand| values[&operand].1.clone());
                values.insert(id, (enclosure, exact));
            }
        }
        Self { values }
    }

    pub fn get(&self, id: Id) -> Option<&T> {
        self.values.get(&id).map(|(_, value)| value)
    }
}

fn value<T: Real>(graph: &Graph, node: &Node, bits: u32, operand: impl Fn(Id) -> T) -> T {
    let number = |number| T::rational(graph.rational(number), bits);
    match *node {
        Node::Number(id) => number(id),
        Node::Pi => T::pi_at(bits),
        Node::Parameter(parameter) => {
            let range = graph.span(parameter).outer;
            T::somewhere_in(range.lo(), range.hi(), bits)
        }
        Node::Variable(_) => T::somewhere_in(f64::NEG_INFINITY, f64::INFINITY, bits),
        Node::Sum(ref terms) => {
            terms.iter().fold(T::point(0.0), |sum, &(w, id)| sum + number(w) * operand(id))
        }
        Node::Mul(a, b) => operand(a) * operand(b),
        Node::Div(a, b) => operand(a) / operand(b),
        Node::Power(a, exponent) => operand(a).powi(exponent),
        Node::Unary(function, a) => operand(a).apply(function),
        Node::Binary(Binary::Pow, a, b) => operand(a).sharp_power(operand(b)),
        Node::Binary(function, a, b) => operand(a).combine(function, operand(b)),
    }
}

impl Graph {
    /// Encloses a constant node, or says why it is not a definite number.
    pub fn constant_value(&self, id: Id) -> Result<Iv, String> {
        if self.varies(id) {
            return Err("expected a constant, but this depends on a variable".to_owned());
        }
        let nodes = self.below(&[id]);
        if nodes.iter().any(|&id| matches!(self.node(id), Node::Parameter(_))) {
            return Err("expected one number, but this holds an interval".to_owned());
        }
        let value = Folded::<Iv>::new(self, &nodes, 53).get(id).copied();
        value.ok_or_else(|| "this constant is undefined, or not provably defined".to_owned())
    }

    /// The interval between two constant nodes, which must be in order.
    pub fn span_between(&self, lower: Option<Id>, upper: Option<Id>) -> Result<Span, String> {
        let ends = |end: Option<Id>, infinity: f64| match end {
            Some(id) => self.constant_value(id).map(|value| (value.lo(), value.hi())),
            None => Ok((infinity, infinity)),
        };
        let (low, high) = (ends(lower, f64::NEG_INFINITY)?, ends(upper, f64::INFINITY)?);
        let exact = |end: Option<Id>| end.and_then(|id| self.as_number(id));
        let in_order = match exact(lower).zip(exact(upper)) {
            Some((lower, upper)) => Some(lower <= upper),
            None if lower == upper || low.1 <= high.0 => Some(true),
            None => (low.0 > high.1).then_some(false),
        };
        match in_order {
            Some(true) => {
                Ok(Span { lower, upper, outer: Iv::new(low.0, high.1), inner: (low.1, high.0) })
            }
            Some(false) => Err("the bounds are reversed: the lower is above the upper".to_owned()),
            None => Err("the bounds are too close to tell which is the lower".to_owned()),
        }
    }
}
