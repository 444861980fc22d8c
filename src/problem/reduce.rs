//! Takes out the constraints that follow from others by exact elimination, and joins two inequalities
//! that together are an equality. The feasible set stays the same.
//!
//! Each constraint is read as a linear combination of nodes, so this also finds multiples and sums of
//! constraints that are not linear.

use super::graph::{Graph, Id, MINUS_ONE, Node};
use super::linear::{Echelon, Linear};
use super::{Constraint, Relation};
use rustc_hash::FxHashMap;

/// About a twentieth of a second. What is not found by then stays as it is.
const MOST_WORK: usize = 300_000;
/// A new equality can make more pairs, which the next pass finds.
const MOST_PASSES: usize = 4;

pub fn reduce(graph: &mut Graph, constraints: &[Constraint]) -> Vec<Constraint> {
    let rows: Vec<Linear> =
        constraints.iter().map(|constraint| Linear::of(graph, constraint.node)).collect();
    // `None` for a constraint that the others imply.
    let mut relations: Vec<Option<Relation>> =
        constraints.iter().map(|constraint| Some(constraint.relation)).collect();
    for _ in 0..MOST_PASSES {
        match pass(&rows, &mut relations) {
            Finding::NewEquality => {}
            Finding::Nothing => break,
            Finding::Contradiction => {
                return [
                    constraints,
                    &[Constraint { node: graph.number(1), relation: Relation::AtMost }],
                ]
                .concat();
            }
        }
    }
    let kept = |(constraint, relation): (&Constraint, Option<Relation>)| match relation {
        Some(relation) => Some(Constraint { relation, ..*constraint }),
        None => domain_of(graph, constraint.node),
    };
    constraints.iter().zip(relations).filter_map(kept).collect()
}

enum Finding {
    Nothing,
    NewEquality,
    Contradiction,
}

/// A constraint is dropped only for others that are kept at that moment.
fn pass(rows: &[Linear], relations: &mut [Option<Relation>]) -> Finding {
    let mut echelon = Echelon::new(MOST_WORK);
    for (row, relation) in
        rows.iter().zip(&mut *relations).filter(|(_, relation)| **relation == Some(Relation::Equal))
    {
        let Some(reduced) = echelon.reduce(row.clone()) else { continue };
        if !echelon.insert(&reduced) {
            if reduced.number != 0 {
                return Finding::Contradiction;
            }
            *relation = None;
        }
    }

    let mut finding = Finding::Nothing;
    let mut seen: FxHashMap<Linear, usize> = FxHashMap::default();
    for (index, row) in rows.iter().enumerate() {
        let Some(relation @ (Relation::AtMost | Relation::Below)) = relations[index] else {
            continue;
        };
        let Some(reduced) = echelon.reduce(row.clone()) else { continue };
        let Some(last) = reduced.terms.values().next_back() else {
            if reduced.number > 0 || (reduced.number == 0 && relation == Relation::Below) {
                return Finding::Contradiction;
            }
            relations[index] = None;
            continue;
        };
        if relation == Relation::Below {
            continue;
        }
        let unit = reduced.scaled(&last.clone().abs().recip());
        if let Some(&opposite) = seen.get(&unit.scaled(&(-1).into())) {
            relations[opposite] = Some(Relation::Equal);
            relations[index] = None;
            finding = Finding::NewEquality;
        } else if *seen.entry(unit).or_insert(index) != index {
            relations[index] = None;
        }
    }
    finding
}

/// `0 * node - 1 <= 0`, unless the node is defined everywhere.
fn domain_of(graph: &mut Graph, node: Id) -> Option<Constraint> {
    if graph.below(&[node]).into_iter().all(|id| graph.node(id).is_total()) {
        return None;
    }
    let terms = [(graph.weight(0.into()), node), (MINUS_ONE, graph.number(1))];
    Some(Constraint { node: graph.insert(Node::Sum(terms.into())), relation: Relation::AtMost })
}
