//! Random problems, and their values by MPFR, for the property tests of every module.

use super::Problem;
use super::graph::{Graph, Id, Node};
use crate::numeric::testing::{apply, combine, fraction, function, point_of};
use crate::numeric::{Enclosure, Iv};
use proptest::prelude::*;
use rug::Float;
use rug::ops::Pow;
use rustc_hash::FxHashMap;

const BITS: u32 = 1200;

/// The value of `root` at `x`, or `None` where it is undefined or too large to trust.
pub fn exact_value(graph: &Graph, root: Id, x: &[f64]) -> Option<Float> {
    let mut values: FxHashMap<Id, Float> = FxHashMap::default();
    for id in graph.below(&[root]) {
        let at = |operand: Id| values[&operand].clone();
        let value = match *graph.node(id) {
            Node::Number(number) => Float::with_val(BITS, graph.rational(number)),
            Node::Pi => Float::with_val(BITS, rug::float::Constant::Pi),
            Node::Parameter(parameter) => Float::with_val(BITS, graph.span(parameter).inner.0),
            Node::Variable(index) => Float::with_val(BITS, x[index as usize]),
            Node::Sum(ref terms) => terms
                .iter()
                .fold(Float::new(BITS), |sum, &(w, term)| sum + at(term) * graph.rational(w)),
            Node::Mul(a, b) => at(a) * at(b),
            Node::Div(a, b) => at(a) / at(b),
            Node::Power(a, exponent) => at(a).pow(exponent),
            Node::Unary(function, a) => apply(function, &at(a))?,
            Node::Binary(function, a, b) => combine(function, &at(a), &at(b))?,
        };
        // A value this small is the oracle's own rounding of zero, whose sign means nothing.
        if !value.is_finite() || value.get_exp().is_some_and(|size| size.abs() > 500) {
            return None;
        }
        values.insert(id, value);
    }
    values.remove(&root)
}

/// Whether `enclosure` holds an oracle's value, allowing for the oracle's own rounding.
pub fn holds_value(enclosure: impl Enclosure, value: &Float) -> bool {
    value.clone() + 1e-150 >= enclosure.lo() && value.clone() - 1e-150 <= enclosure.hi()
}

/// Expressions in `x`, `y` and `z` with every operation.
pub fn expression() -> impl Strategy<Value = String> {
    let leaves = ["x", "x", "x", "y", "y", "z", "1", "2", "0.3", "pi", "(x-y)", "(x^2+y^2)"];
    let leaf = proptest::sample::select(leaves.to_vec()).prop_map(str::to_owned);
    leaf.prop_recursive(4, 16, 2, |inner| {
        let operator = proptest::sample::select(vec!["+", "+", "-", "-", "*", "*", "/"]);
        let of_two = proptest::sample::select(vec!["min", "max", "atan2", "pow"]);
        let exponent = proptest::sample::select(vec!["2", "2", "3", "4", "-1", "-2", "0.5", "0"]);
        let pair = || (inner.clone(), inner.clone());
        prop_oneof![
            8 => (pair(), operator).prop_map(|((a, b), operator)| format!("({a}{operator}{b})")),
            3 => (inner.clone(), exponent).prop_map(|(a, exponent)| format!("({a}^{exponent})")),
            4 => (inner.clone(), function()).prop_map(|(a, f)| format!("{}({a})", f.name())),
            1 => (pair(), of_two).prop_map(|((a, b), name)| format!("{name}({a},{b}+z/8)")),
            1 => pair().prop_map(|(a, b)| format!("({a}^4-2*{a}^2+{b})")),
        ]
    })
}

/// Boxes for [`expression`]: wide, thin and flat, often with round ends.
pub fn sides() -> impl Strategy<Value = Vec<Iv>> {
    let lower = prop_oneof![-3.0..3.0f64, (-6..6).prop_map(|k: i32| f64::from(k) / 2.0)];
    let width = prop_oneof![
        4 => (-2..4).prop_map(|k: i32| 0.5f64.powi(k)),
        4 => (0..25).prop_map(|k: i32| 0.4f64.powi(k)),
        1 => Just(0.0),
    ];
    proptest::collection::vec((lower, width).prop_map(|(lo, width)| Iv::new(lo, lo + width)), 3)
}

/// Where to sample a box.
pub fn samples() -> impl Strategy<Value = Vec<[f64; 3]>> {
    proptest::collection::vec([fraction(), fraction(), fraction()], 8)
}

pub fn point_in(sides: &[Iv], fractions: &[f64]) -> Vec<f64> {
    sides.iter().zip(fractions).map(|(&side, &fraction)| point_of(side, fraction)).collect()
}

/// The Minibex declaration of `x`, `y` and `z` with exactly these bounds.
pub fn declarations(sides: &[Iv]) -> String {
    let exact = |x: f64| rug::Rational::from_f64(x).unwrap();
    let declare = |(name, side): (&str, &Iv)| {
        format!("{name} in [{}, {}];", exact(side.lo()), exact(side.hi()))
    };
    format!("variables {}", ["x", "y", "z"].into_iter().zip(sides).map(declare).collect::<String>())
}

pub fn problem(expression: &str, sides: &[Iv]) -> Problem {
    Problem::parse(&format!("{} minimize {expression};", declarations(sides))).unwrap()
}

impl Problem {
    pub(crate) fn exact_objective(&self, x: &[f64]) -> Option<Float> {
        exact_value(&self.graph, self.objective?, x)
    }
}
