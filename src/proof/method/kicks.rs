//! Splittings of `y'' = f(y)`: their Nystrom tableau, and which of its conditions imply the others.

use super::table::{Operator, Tableau};
use super::trees::{Forest, TreeId};
use crate::numeric::Number;
use rug::Rational;
use std::collections::BTreeMap;

/// There are 600 conditions at this order, and the exact elimination takes seconds.
pub const MOST_ORDER: usize = 12;

/// One stage for each kick, at the time that the drifts before it have reached.
pub fn tableau<R: Number>(operators: &[Operator], times: &[R]) -> Tableau<R> {
    let zero = times[0].constant(0.0);
    // A first stage that does nothing keeps the tableau from being empty.
    let (mut nodes, mut kicks, mut now) = (vec![zero.clone()], vec![zero.clone()], zero);
    for (operator, time) in operators.iter().zip(times) {
        match operator {
            Operator::A => now = now.plus(time),
            Operator::B => {
                nodes.push(now.clone());
                kicks.push(time.clone());
            }
        }
    }
    let since = |j: usize, time: &R| kicks[j].times(&(time.clone() - nodes[j].clone()));
    let pairs = (0..nodes.len()).flat_map(|i| (1..i).map(move |j| (i, j)));
    let matrix = pairs.map(|(i, j)| (i, j, since(j, &nodes[i]))).collect();
    let positions: Vec<R> = (0..nodes.len()).map(|j| since(j, &now)).collect();
    Tableau { matrix, nodes, weights: [positions.clone(), positions, kicks.clone(), kicks] }
}

/// An elementary differential: `y'`, or a derivative of `f` applied to these, in ascending order.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Differential {
    Velocity,
    Force(Vec<Differential>),
}

use Differential::{Force, Velocity};

fn force(mut arguments: Vec<Differential>) -> Differential {
    arguments.sort();
    Force(arguments)
}

impl Differential {
    fn of(forest: &Forest, tree: TreeId) -> Self {
        let child = |child: Option<TreeId>| child.map_or(Velocity, |inner| Self::of(forest, inner));
        force(forest.children(tree).into_iter().map(child).collect())
    }

    /// The terms of its derivative along the drift `(y', 0)` or the kick `(0, f)`.
    fn derivative(&self, along: Operator) -> Vec<Self> {
        let Force(arguments) = self else {
            return Vec::from_iter((along == Operator::B).then_some(Force(Vec::new())));
        };
        let own = (along == Operator::A).then(|| force([&arguments[..], &[Velocity]].concat()));
        let mut terms = Vec::from_iter(own);
        for (place, argument) in arguments.iter().enumerate() {
            for changed in argument.derivative(along) {
                terms.push(force(
                    [&arguments[..place], &[changed], &arguments[place + 1..]].concat(),
                ));
            }
        }
        terms
    }
}

/// A vector field. The flag says whether a term is in the component of `y'`, and not of `y`.
type Field = BTreeMap<(bool, Differential), Rational>;

/// The Lie bracket of the drift or the kick `Z` with a field `X`, which is `X' Z - Z' X`.
fn bracket(with: Operator, field: &Field) -> Field {
    let mut sum = Field::new();
    for ((of_velocity, term), weight) in field {
        for changed in term.derivative(with) {
            *sum.entry((*of_velocity, changed)).or_default() += weight;
        }
        match (with, of_velocity) {
            (Operator::A, true) => *sum.entry((false, term.clone())).or_default() -= weight,
            (Operator::B, false) => {
                *sum.entry((true, Force(vec![term.clone()]))).or_default() -= weight;
            }
            _ => {}
        }
    }
    sum.retain(|_, weight| *weight != 0);
    sum
}

/// A basis of the span, in which each field's last term is in no later field.
fn basis(fields: impl Iterator<Item = Field>) -> Vec<Field> {
    let mut basis: Vec<Field> = Vec::new();
    for mut field in fields {
        for known in &basis {
            let Some((pivot, size)) = known.last_key_value() else { continue };
            let Some(factor) = field.get(pivot).map(|own| Rational::from(own / size)) else {
                continue;
            };
            for (term, weight) in known {
                *field.entry(term.clone()).or_default() -= Rational::from(weight * &factor);
            }
            field.retain(|_, weight| *weight != 0);
        }
        basis.extend((!field.is_empty()).then_some(field));
    }
    basis
}

/// Trees of this size whose conditions on the velocity imply all others of that size, once the
/// lower orders hold.
///
/// The error's first term is then a Lie element of this degree, and a tree's residual is a multiple of its
/// coefficient there. The brackets of the drift and the kick with a basis of one degree span the next. If an
/// element is zero at every pivot of a basis, it is zero. Pivots fall on the velocity wherever they can, and a
/// field whose pivot does not has no such terms.
pub fn sufficient_trees(forest: &Forest, size: usize) -> Vec<TreeId> {
    let single = |of_velocity, term| Field::from([((of_velocity, term), Rational::from(1))]);
    let mut fields = vec![single(false, Velocity), single(true, Force(Vec::new()))];
    for _ in 1..size {
        let brackets =
            fields.iter().flat_map(|x| [bracket(Operator::A, x), bracket(Operator::B, x)]);
        fields = basis(brackets);
    }
    let is_pivot = |&tree: &TreeId| {
        let term = (true, Differential::of(forest, tree));
        fields.iter().any(|field| field.last_key_value().is_some_and(|last| *last.0 == term))
    };
    forest.of_size(size).filter(is_pivot).collect()
}
