//! One independent part of a problem, in one interval arithmetic.

use super::curves::{Curves, ListedTable};
use super::lifted::Lifting;
use super::terms::Terms;
use crate::Problem;
use crate::numeric::{Enclosure, Function, Iv, Precise, Real, Regularity, Rigorous};
use crate::problem::{Form, Graph, Id, Relation, Rewriting, Slot, Span, Tape};
use crate::proof::cell::Cell;
use crate::proof::existence;
use crate::runtime::deadline::Deadline;
use std::sync::{Arc, OnceLock};

/// The precisions at which a point is evaluated when doubles cannot prove enough there.
pub const PRECISIONS: [u32; 2] = [256, 2304];

/// How far constraints are relaxed. Each stands for the decimal that was typed, which may lie on either side
/// of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slack {
    pub equalities: f64,
    pub inequalities: f64,
}

impl Slack {
    pub const NONE: Self = Self { equalities: 0.0, inequalities: 0.0 };
}

/// What a constraint's function may be.
#[derive(Debug, Clone, Copy)]
pub struct Limit<E> {
    /// Holds every allowed value.
    pub outer: E,
    /// Holds only allowed values.
    pub inner: E,
}

impl<E: Enclosure> Limit<E> {
    fn new(relation: Relation, Slack { equalities, inequalities }: Slack) -> Self {
        match relation {
            Relation::Equal if equalities > 0.0 => Self {
                outer: E::symmetric(equalities.next_up()),
                inner: E::symmetric(equalities.next_down()),
            },
            Relation::AtMost | Relation::Below if inequalities > 0.0 => Self {
                outer: E::at_most(inequalities.next_up()),
                inner: E::at_most(inequalities.next_down()),
            },
            Relation::Equal => Self { outer: E::zero(), inner: E::zero() },
            Relation::AtMost => Self { outer: E::at_most(0.0), inner: E::at_most(0.0) },
            Relation::Below => Self { outer: E::at_most(0.0), inner: E::at_most(0f64.next_down()) },
        }
    }

    pub fn is_strict(&self) -> bool {
        self.inner.hi() < 0.0
    }

    pub fn is_equality(&self) -> bool {
        self.outer.is_zero()
    }
}

/// The minimization of the tape's first root, subject to limits on the others.
#[derive(Debug, Clone)]
pub struct Task<E> {
    pub tape: Tape<E>,
    pub limits: Vec<Limit<E>>,
    pub bounds: Vec<Span>,
    pub integer: Vec<bool>,
    /// The variables of each constraint.
    pub involved: Vec<Vec<usize>>,
    pub curves: Curves<E>,
    /// Whether enclosures are those of plain intervals, as the two plainest bounders want them.
    pub is_plain: bool,
    /// The same functions with exact constants.
    pub graph: Arc<Graph>,
    pub roots: Vec<Id>,
    pub variable_nodes: Vec<Id>,
    /// The problem's numbers for the variables.
    variables: Vec<u32>,
    /// These are made when they are first needed.
    pub(super) guards: OnceLock<Vec<E>>,
    lifting: OnceLock<Option<Lifting<E>>>,
    terms: OnceLock<Option<Terms<E>>>,
    precise_tapes: [OnceLock<Tape<Precise>>; PRECISIONS.len()],
}

impl<E: Enclosure> Task<E> {
    pub fn new(problem: &Problem, form: &Form, part: usize, slack: Slack) -> Self {
        let (tape, part) = (form.tape::<E>(part, 53), &form.parts[part]);
        let variables = || part.variables.iter().map(|&index| &problem.variables[index as usize]);
        Self {
            limits: part.relations.iter().map(|&relation| Limit::new(relation, slack)).collect(),
            bounds: variables().map(|variable| variable.bounds).collect(),
            integer: variables().map(|variable| variable.integer).collect(),
            involved: tape.roots[1..].iter().map(|&root| tape.variables_of(root)).collect(),
            curves: Curves::none(&tape),
            is_plain: form.rewriting == Rewriting::AsTyped,
            tape,
            graph: form.graph.clone(),
            roots: part.roots.clone(),
            variable_nodes: part.variable_nodes.clone(),
            variables: part.variables.clone(),
            guards: OnceLock::new(),
            lifting: OnceLock::new(),
            terms: OnceLock::new(),
            precise_tapes: Default::default(),
        }
    }

    /// The same tape in another arithmetic.
    pub fn tape_in<T: Real>(&self, bits: u32) -> Tape<T> {
        Tape::compile(&self.graph, &self.roots, &self.variables, bits)
    }

    /// The tape at a place in [`PRECISIONS`].
    pub fn precise_tape(&self, precision: usize) -> &Tape<Precise> {
        self.precise_tapes[precision].get_or_init(|| self.tape_in(PRECISIONS[precision]))
    }

    /// `None` if the problem is too large to have one.
    pub fn lifting(&self) -> Option<&Lifting<E>> {
        self.lifting
            .get_or_init(|| Lifting::new(&self.graph, &self.roots, &self.tape, &self.integer))
            .as_ref()
    }

    /// `None` if the objective has too many.
    pub fn terms(&self) -> Option<&Terms<E>> {
        // The checker must get the same tables, so no deadline may cut them short. Their work is capped.
        let make = || Terms::new(&self.tape, &self.tape_in(53), &self.domain());
        self.terms.get_or_init(|| Deadline::default().apply(make)).as_ref()
    }

    /// `None` if the tables do not fit.
    pub fn with_tables(self, tables: &[ListedTable]) -> Option<Self> {
        Some(Self { curves: Curves::new(&self.tape, tables)?, ..self })
    }

    pub fn domain(&self) -> Vec<Iv> {
        self.bounds.iter().map(|bounds| bounds.outer).collect()
    }

    /// The cell that a search starts from, unless an integer variable has no value.
    pub fn root(&self, part: usize) -> Option<Cell> {
        let mut sides: Vec<E> = self.bounds.iter().map(|bounds| bounds.outer.cast()).collect();
        self.round_integers(&mut sides)
            .then(|| Cell::new(part as u32, sides.iter().map(|side| side.cast()).collect()))
    }

    pub fn objective(&self, values: &[E]) -> E {
        values[self.tape.roots[0] as usize]
    }

    /// Each constraint's slot and limit.
    pub fn constraints(&self) -> impl Iterator<Item = (usize, &Limit<E>)> {
        self.tape.roots[1..].iter().map(|&root| root as usize).zip(&self.limits)
    }

    /// [`Tape::enclose`], as sharply as the task can. `slots` is work space.
    pub fn enclose(
        &self,
        sides: &[E],
        values: &mut Vec<E>,
        slots: &mut Vec<E>,
    ) -> Option<Regularity> {
        if self.is_plain {
            return self.tape.enclose(sides, values);
        }
        self.tape.enclose_with(sides, values, |slot, value, values| match self.curves.at(slot) {
            Some((argument, profile)) => {
                let range = value.meet(profile.range(values[argument], slots));
                self.tape.narrow_unbounded(slot, range, values)
            }
            None => self.tape.narrow_unbounded(slot, value, values),
        })
    }

    /// Whether `values` prove that some constraint fails on the whole box.
    pub fn is_violated(&self, values: &[E]) -> bool {
        self.constraints().any(|(slot, limit)| {
            values[slot].meet(limit.outer).is_empty()
                || (limit.is_strict() && values[slot].lo() >= 0.0)
        })
    }

    /// Marks the variables that can move a little either way at every point of the box without
    /// breaking a constraint, given `values` on it.
    pub fn mark_free(&self, values: &[E], free: &mut Vec<bool>) {
        free.clear();
        free.extend(self.integer.iter().map(|integer| !integer));
        for ((slot, limit), variables) in self.constraints().zip(&self.involved) {
            let is_slack = values[slot].hi() < limit.inner.hi()
                && (values[slot].lo() > limit.inner.lo() || limit.inner.lo() == f64::NEG_INFINITY);
            if !is_slack {
                variables.iter().for_each(|&variable| free[variable] = false);
            }
        }
    }

    /// Rounds the sides of integer variables inward. False if one holds no whole number.
    pub fn round_integers(&self, sides: &mut [E]) -> bool {
        sides.iter_mut().zip(&self.integer).filter(|(_, integer)| **integer).all(|(side, _)| {
            *side = E::new(side.lo().ceil(), side.hi().floor());
            !side.is_empty()
        })
    }

    /// The two halves of side `variable`, cut at `at`. An integer's second half starts at the next
    /// whole number.
    pub fn halves(&self, variable: usize, side: Iv, at: f64) -> [Iv; 2] {
        let next = if self.integer[variable] {
            (Iv::new(at.floor(), at.floor()) + Iv::new(1.0, 1.0)).lo()
        } else {
            at
        };
        [Iv::new(side.lo(), at), Iv::new(next, side.hi())]
    }

    /// The equalities that `values` do not prove to be exactly zero.
    pub fn unsolved(&self, values: &[E]) -> Vec<Slot> {
        let open = self
            .constraints()
            .filter(|(slot, limit)| limit.is_equality() && !values[*slot].is_zero());
        open.map(|(slot, _)| slot as Slot).collect()
    }

    /// Proves that `sides` holds a feasible point, and returns an upper bound of the objective
    /// there. The equalities that are not plainly zero must be solvable for the `unknowns`.
    pub fn upper_bound(&self, sides: &[E], unknowns: &[usize], values: &mut Vec<E>) -> Option<f64> {
        if !self.is_within_bounds(sides, unknowns)
            || self.tape.enclose(sides, values)? == Regularity::Unknown
        {
            return None;
        }
        let holds = |(slot, limit): (usize, &Limit<E>)| {
            limit.is_equality() || values[slot].within(limit.inner)
        };
        let feasible = self.constraints().all(holds) && {
            let equations = self.unsolved(values);
            equations.is_empty()
                || existence::holds_solution(&self.tape, &equations, sides, unknowns)
        };
        feasible.then(|| self.objective(values).hi())
    }

    /// The same in multi-precision, for a box at which no equality has to be solved.
    pub fn precise_upper_bound(&self, sides: &[E], precision: usize) -> Option<f64> {
        let (precise, bits) = (self.precise_tape(precision), PRECISIONS[precision]);
        if !self.is_within_bounds(sides, &[]) {
            return None;
        }
        let (x, mut values): (Vec<_>, _) =
            (sides.iter().map(|&side| Precise::from_interval(side, bits)).collect(), Vec::new());
        precise.evaluate(&x, &mut values);
        let holds = |(slot, limit): (usize, &Limit<E>)| {
            values[slot].to_interval().within(limit.inner.cast())
        };
        let feasible = values.iter().all(Precise::is_bounded) && self.constraints().all(holds);
        feasible.then(|| values[precise.roots[0] as usize].to_interval().hi())
    }

    /// Whether each unknown's side is inside its exact bounds, and each other side meets them, at a
    /// whole number if it must.
    fn is_within_bounds(&self, sides: &[E], unknowns: &[usize]) -> bool {
        let meets = |i: usize| {
            let (side, (least, greatest)) = (sides[i], self.bounds[i].inner);
            let whole = side.lo() == side.hi() && side.apply(Function::Floor) == side;
            side.is_bounded()
                && side.hi() >= least
                && side.lo() <= greatest
                && (whole || !self.integer[i])
        };
        let inside = |&i: &usize| {
            i < sides.len()
                && !self.integer[i]
                && sides[i].within(E::new(self.bounds[i].inner.0, self.bounds[i].inner.1))
        };
        sides.len() == self.bounds.len()
            && (0..sides.len()).all(meets)
            && unknowns.iter().all(inside)
    }
}
