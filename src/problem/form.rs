//! A problem as the search and the checker see it: always a minimization, rewritten, and in parts
//! that share no variable.

use super::graph::{Graph, Id, Node};
use super::reduce::reduce;
use super::{Constraint, Problem, Relation, Tape, normal};
use crate::Result;
use crate::numeric::{Iv, Real};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rewriting {
    AsTyped,
    Normal,
    /// The normal form, with terms over disjoint variables as separate parts.
    Separated,
    /// The same, without the constraints that follow from others. It needs exact equalities.
    Reduced,
}

/// What is asked of a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Minimize,
    Maximize,
    /// Every feasible point, which is every minimizer of zero.
    Solve,
}

/// One independent problem. The whole problem's minimum is the sum of the parts' minima.
#[derive(Debug, Clone)]
pub struct Part {
    /// The problem's variables that this part has. Those in no part affect nothing.
    pub variables: Vec<u32>,
    pub variable_nodes: Vec<Id>,
    /// The objective, then the constraints.
    pub roots: Vec<Id>,
    pub relations: Vec<Relation>,
}

#[derive(Debug, Clone)]
pub struct Form {
    pub rewriting: Rewriting,
    pub graph: Arc<Graph>,
    /// There is at least one.
    pub parts: Vec<Part>,
}

/// The normal form of one of a problem's nodes, over all its variables.
pub fn normal_form(problem: &Problem, root: Id) -> Tape<Iv> {
    let mut graph = problem.graph.clone();
    let roots = normal::rewrite(&mut graph, &[root]);
    Tape::compile(&graph, &roots, &(0..problem.variables.len() as u32).collect::<Vec<_>>(), 53)
}

/// Sets of nodes that are joined by sharing a variable.
struct Components(Vec<Id>);

impl Components {
    fn find(&mut self, mut id: Id) -> Id {
        while self.0[id as usize] != id {
            self.0[id as usize] = self.0[self.0[id as usize] as usize];
            id = self.0[id as usize];
        }
        id
    }

    fn join(&mut self, a: Id, b: Id) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}

impl Form {
    pub fn new(problem: &Problem, aim: Aim, rewriting: Rewriting) -> Result<Self> {
        let mut graph = problem.graph.clone();
        let mut roots = vec![match aim {
            Aim::Minimize => problem.required_objective()?,
            Aim::Maximize => graph.neg(problem.required_objective()?),
            Aim::Solve => graph.number(0),
        }];
        roots.extend(problem.constraints.iter().map(|constraint| constraint.node));
        if rewriting != Rewriting::AsTyped {
            roots = normal::rewrite(&mut graph, &roots);
        }
        let rewritten = |(&node, typed): (&Id, &Constraint)| Constraint { node, ..*typed };
        let mut constraints: Vec<Constraint> =
            roots[1..].iter().zip(&problem.constraints).map(rewritten).collect();
        if rewriting == Rewriting::Reduced {
            constraints = reduce(&mut graph, &constraints);
        }
        let is_separated = matches!(rewriting, Rewriting::Separated | Rewriting::Reduced);
        let terms = match graph.node(roots[0]) {
            Node::Sum(terms) if is_separated => terms.to_vec(),
            _ => vec![(super::graph::ONE, roots[0])],
        };
        // An integer variable is a constraint even if nothing else mentions it.
        let integers = (0..).zip(&problem.variables).filter(|(_, variable)| variable.integer);
        let mut members: Vec<Id> = integers.map(|(i, _)| graph.insert(Node::Variable(i))).collect();
        members.extend(
            terms
                .iter()
                .map(|term| term.1)
                .chain(constraints.iter().map(|constraint| constraint.node)),
        );

        let nodes = graph.below(&members);
        let mut components = Components((0..graph.len() as Id).collect());
        let first = nodes.iter().copied().find(|&id| graph.varies(id)).unwrap_or(nodes[0]);
        for &id in nodes.iter().filter(|&&id| graph.varies(id)) {
            let operands = graph.node(id).operands().filter(|&operand| graph.varies(operand));
            let everything = (!is_separated).then_some(first);
            operands.chain(everything).for_each(|other| components.join(id, other));
        }
        // Constant terms and constraints go with the first part.
        let mut part_of = |id: Id| components.find(if graph.varies(id) { id } else { first });

        let blank = || {
            (
                Part {
                    variables: vec![],
                    variable_nodes: vec![],
                    roots: vec![0],
                    relations: vec![],
                },
                Vec::new(),
            )
        };
        let mut parts = BTreeMap::new();
        for &id in &nodes {
            if let Node::Variable(index) = *graph.node(id) {
                let part = &mut parts.entry(part_of(id)).or_insert_with(blank).0;
                part.variables.push(index);
                part.variable_nodes.push(id);
            }
        }
        for term in terms {
            parts.entry(part_of(term.1)).or_insert_with(blank).1.push(term);
        }
        for constraint in constraints {
            let part = &mut parts.entry(part_of(constraint.node)).or_insert_with(blank).0;
            part.roots.push(constraint.node);
            part.relations.push(constraint.relation);
        }
        let finish = |(mut part, terms): (Part, Vec<_>)| {
            part.roots[0] = match terms[..] {
                [(super::graph::ONE, term)] => term,
                _ => graph.insert(Node::Sum(terms.into())),
            };
            part
        };
        let parts = parts.into_values().map(finish).collect();
        Ok(Self { rewriting, graph: graph.into(), parts })
    }

    /// Whether each variable that is in no part has just one value.
    pub fn leaves_nothing_free(&self, problem: &Problem) -> bool {
        let mut is_held: Vec<bool> =
            problem.variables.iter().map(|variable| variable.bounds.is_point()).collect();
        self.parts
            .iter()
            .flat_map(|part| &part.variables)
            .for_each(|&i| is_held[i as usize] = true);
        !is_held.contains(&false)
    }

    pub fn has_interval_constant(&self, part: usize) -> bool {
        let nodes = self.graph.below(&self.parts[part].roots);
        nodes.into_iter().any(|id| matches!(self.graph.node(id), Node::Parameter(_)))
    }

    pub fn tape<T: Real>(&self, part: usize, bits: u32) -> Tape<T> {
        Tape::compile(&self.graph, &self.parts[part].roots, &self.parts[part].variables, bits)
    }
}
