//! An exact point next to a candidate, for constraints that leave no room for rounding.

use crate::numeric::{Enclosure, Iv, Real};
use crate::problem::{Echelon, Id, Linear};
use crate::proof::algebra::Spot;
use crate::proof::minimum::Task;
use rug::Rational;
use rustc_hash::FxHashMap;

/// About a hundredth of a second.
const MOST_WORK: usize = 50_000;

/// The constraints that are linear in the variables with rational coefficients, by their place.
pub fn linear_rows(task: &Task<Iv>) -> Vec<Option<Linear>> {
    let is_linear =
        |row: &Linear| row.terms.keys().all(|id| task.variable_nodes.binary_search(id).is_ok());
    task.roots[1..]
        .iter()
        .map(|&root| Some(Linear::of(&task.graph, root)).filter(is_linear))
        .collect()
}

/// A point that meets exactly the bounds and linear constraints which `x` meets to within `window` of
/// their size. What they leave free goes to the simplest number within that window.
pub fn snap(task: &Task<Iv>, rows: &[Option<Linear>], x: &[f64], window: f64) -> Option<Vec<Spot>> {
    let nodes = &task.variable_nodes;
    let near = |x: f64| Iv::point(x) + Iv::symmetric(window * x.abs().max(1.0));
    let around: FxHashMap<Id, Iv> = nodes.iter().copied().zip(x.iter().map(|&x| near(x))).collect();
    let mut echelon = Echelon::new(MOST_WORK);
    let mut require = |row: Linear| {
        let reduced = echelon.reduce(row)?;
        Some(echelon.insert(&reduced))
    };
    let may_be_zero = |row: &Linear| {
        let terms = row.terms.iter().map(|(id, weight)| Iv::rational(weight, 53) * around[id]);
        terms.fold(Iv::rational(&row.number, 53), |sum, term| sum + term).contains(0.0)
    };
    let fixed_at =
        |node: Id, value: Rational| Linear { terms: [(node, 1.into())].into(), number: -value };

    // A row that contradicts earlier ones is passed over, so those that must hold come first.
    for i in (0..x.len()).filter(|&i| task.integer[i]) {
        require(fixed_at(nodes[i], Rational::from_f64(x[i])?))?;
    }
    let each =
        || rows.iter().zip(&task.limits).filter_map(|(row, limit)| Some((row.as_ref()?, limit)));
    for (row, _) in each().filter(|(_, limit)| limit.inner.lo().is_finite()) {
        require(row.clone())?;
    }
    for (&node, span) in nodes.iter().zip(&task.bounds) {
        let bounds =
            [span.lower, span.upper].into_iter().filter_map(|bound| task.graph.as_number(bound?));
        for row in bounds.map(|bound| fixed_at(node, bound.clone())).filter(may_be_zero) {
            require(row)?;
        }
    }
    for (row, _) in each().filter(|(row, limit)| !limit.is_strict() && may_be_zero(row)) {
        require(row.clone())?;
    }

    // Each row gives its node from lower ones, and the variables' nodes are in ascending order.
    let mut values: FxHashMap<Id, Rational> = FxHashMap::default();
    let mut spots = Vec::new();
    for &node in nodes {
        let spot = match echelon.rows.get(&node) {
            Some(row) => {
                let others = row
                    .terms
                    .range(..node)
                    .map(|(id, weight)| Some(Rational::from(weight * values.get(id)?)));
                Spot::new(-(others.sum::<Option<Rational>>()? + &row.number))
            }
            None => Spot::simplest_in(around[&node])?,
        };
        values.extend((!spot.times_pi).then(|| (node, spot.fraction.clone())));
        spots.push(spot);
    }
    Some(spots)
}
