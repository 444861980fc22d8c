//! What the constraints say of the slots that are their multiples or shifts.

use super::task::Task;
use crate::numeric::Enclosure;
use crate::problem::{Graph, Id, Linear, Op};
use rug::Rational;
use rustc_hash::FxHashMap;

/// Past this many operations, looking at every sum takes longer than it can gain.
const MOST_OPERATIONS: usize = 20_000;

/// A node as `scale * shape + offset`, where the shape has the varying terms and starts with 1.
struct Affine<E> {
    shape: Linear,
    scale: E,
    offset: E,
}

fn affine<E: Enclosure>(graph: &Graph, id: Id) -> Option<Affine<E>> {
    let mut shape = Linear::of(graph, id);
    let mut offset = E::rational(&std::mem::take(&mut shape.number), 53);
    for (&term, weight) in shape.terms.iter().filter(|term| !graph.varies(*term.0)) {
        offset = offset + E::rational(weight, 53) * graph.constant_value(term).ok()?.cast();
    }
    shape.terms.retain(|&term, _| graph.varies(term));
    let first: Rational = shape.terms.values().next()?.clone();
    Some(Affine { scale: E::rational(&first, 53), shape: shape.scaled(&first.recip()), offset })
}

impl<E: Enclosure> Task<E> {
    /// For each slot, a range that it has at every feasible point. The list may be empty.
    pub fn guards(&self) -> &[E] {
        self.guards.get_or_init(|| guards(self))
    }
}

fn guards<E: Enclosure>(task: &Task<E>) -> Vec<E> {
    let mut shapes: FxHashMap<Linear, E> = FxHashMap::default();
    if task.tape.ops.len() <= MOST_OPERATIONS {
        for (&root, limit) in task.roots[1..].iter().zip(&task.limits) {
            let Some(Affine { shape, scale, offset }) = affine::<E>(&task.graph, root) else {
                continue;
            };
            let range = shapes.entry(shape).or_insert(E::entire());
            *range = (limit.outer - offset).unmultiply(scale, *range);
        }
    }
    if shapes.is_empty() {
        return Vec::new();
    }
    let guard = |(op, node): (&Op<E>, &Option<Id>)| {
        let Affine { shape, scale, offset } =
            affine::<E>(&task.graph, node.filter(|_| !matches!(op, Op::Variable))?)?;
        Some(*shapes.get(&shape)? * scale + offset)
    };
    task.tape
        .ops
        .iter()
        .zip(&task.tape.nodes)
        .map(|slot| guard(slot).unwrap_or(E::entire()))
        .collect()
}
