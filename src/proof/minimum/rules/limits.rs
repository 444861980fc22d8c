//! Bounds near a point where an operation is undefined, far out, and where doubles overflow.

use super::guard::at_feasible_points;
use crate::numeric::{Binary, Enclosure};
use crate::problem::{Id, Op, Slot};
use crate::proof::algebra::{Algebra, Bindings, Formula, Halt, Spot};
use crate::proof::format::Short;
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::task::Task;
use crate::proof::minimum::workspace::{Purpose, Workspace};
use crate::runtime::deadline;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::cell::Cell;

/// Each axis adds two sectors, and a variable to split in each.
pub const MOST_AXES: usize = 8;
/// A share is not split below this width. By then the bound is near what the formula can give.
const FINEST_SHARE: f64 = 1.0 / 256.0;

/// A slot whose distance from `anchor` is taken to be of the order `r^weight`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub slot: Slot,
    pub anchor: Spot,
    pub weight: u8,
}

/// Let `r` be the greatest of `|axis - anchor|^(1 / weight)` at a point. Either `r = 0`, or one axis is
/// `anchor +- r^weight` and each other is `anchor + s r^weight`, with a share `s` in `[-1, 1]`. On each
/// such *sector*, [`Algebra`] writes the functions exactly in powers of `r`, or of `1 / r` far out.
/// Common zeros and equal infinities cancel there, and the range of what is left is a bound.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Limits {
    /// With none, the variables are taken as they are.
    pub axes: Vec<Axis>,
    pub is_far: bool,
    /// Pairs of a constraint and a variable that it is solved for.
    pub solved: Vec<(usize, usize)>,
    /// The terms that a series keeps.
    pub order: u8,
    /// Sectors are split along their shares at most this often, and only until they reach the goal.
    pub splits: u8,
    pub goal: Short,
}

#[derive(Clone)]
struct Sector<E> {
    /// The axis that is `r^weight` from its anchor, and whether above. `None` where `r` is zero.
    leader: Option<(usize, bool)>,
    shares: Vec<E>,
    lower: f64,
}

impl Limits {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let task = work.task;
        if !self.fits(task) {
            return Ok(());
        }
        let values = at_feasible_points(case, work)?;
        let known = task
            .tape
            .nodes
            .iter()
            .zip(&values)
            .filter_map(|(node, &value)| Some(((*node)?, value)))
            .collect();
        let chart = Chart { rule: self, task, values: &values, known, effort: Cell::new(0) };

        let leaders =
            (0..self.axes.len()).flat_map(|axis| [Some((axis, false)), Some((axis, true))]);
        let whole = |leader| {
            chart.sector(leader, vec![E::symmetric(1.0); self.axes.len()], f64::NEG_INFINITY)
        };
        let mut sectors: Vec<Sector<E>> = leaders.chain([None]).map(whole).collect();
        // The reference arithmetic may split in another order.
        let splits =
            usize::from(self.splits) * if work.purpose == Purpose::Reference { 4 } else { 1 };
        for _ in 0..splits {
            sectors.sort_by(|a, b| b.lower.total_cmp(&a.lower));
            let worst = sectors.last().filter(|worst| worst.lower <= self.goal.get());
            let Some(halves) = worst.and_then(|worst| chart.halves(worst)) else { break };
            sectors.pop();
            sectors.extend(halves);
        }
        work.effort += chart.effort.get();
        let lower = sectors.iter().map(|sector| sector.lower).fold(f64::INFINITY, f64::min);
        possible(lower < f64::INFINITY)?;
        case.raise(lower)
    }

    fn fits<E: Enclosure>(&self, task: &Task<E>) -> bool {
        let is_slot =
            |axis: &Axis| task.tape.nodes.get(axis.slot as usize).is_some() && axis.weight > 0;
        let is_pair = |&(j, i): &(usize, usize)| j < task.limits.len() && i < task.bounds.len();
        self.axes.len().max(self.solved.len()) <= MOST_AXES
            && self.axes.iter().all(is_slot)
            && self.solved.iter().all(is_pair)
            && self.order > 0
    }
}

/// The rule on one box.
struct Chart<'a, E> {
    rule: &'a Limits,
    task: &'a Task<E>,
    /// The slots at the feasible points, and the same by node.
    values: &'a [E],
    known: FxHashMap<Id, E>,
    effort: Cell<usize>,
}

impl<E: Enclosure> Chart<'_, E> {
    fn sector(&self, leader: Option<(usize, bool)>, shares: Vec<E>, inherited: f64) -> Sector<E> {
        let mut sector = Sector { leader, shares, lower: inherited };
        let mut algebra = Algebra::new(self.rule.order.into());
        let bound = self.bound(&mut algebra, &mut sector);
        self.effort.set(self.effort.get() + algebra.work());
        match bound {
            Ok(lower) => sector.lower = lower.max(inherited),
            Err(Halt::Undefined) => sector.lower = f64::INFINITY,
            Err(Halt::TooHard) => {}
        }
        sector
    }

    fn halves(&self, sector: &Sector<E>) -> Option<[Sector<E>; 2]> {
        let (leader, _) = sector.leader.filter(|_| !deadline::has_passed())?;
        let others = sector
            .shares
            .iter()
            .enumerate()
            .filter(|&(axis, share)| axis != leader && share.width() > FINEST_SHARE);
        let (axis, &share) = others.max_by(|a, b| a.1.width().total_cmp(&b.1.width()))?;
        let cut = if share.lo() < 0.0 && share.hi() > 0.0 { 0.0 } else { share.mid() };
        Some([E::at_most(cut), E::at_least(cut)].map(|half| {
            let mut shares = sector.shares.clone();
            shares[axis] = share.meet(half);
            self.sector(sector.leader, shares, sector.lower)
        }))
    }

    /// Each axis's distance from its anchor. It narrows the shares to what the box allows.
    fn distances(
        &self,
        algebra: &mut Algebra<E>,
        sector: &mut Sector<E>,
    ) -> Result<Vec<Formula>, Halt> {
        let axes = &self.rule.axes;
        let offsets: Vec<E> = axes
            .iter()
            .map(|axis| self.values[axis.slot as usize] - axis.anchor.enclosure())
            .collect();
        let Some((leader, is_above)) = sector.leader else {
            let is_inside = offsets.iter().all(|offset| offset.contains(0.0));
            return if is_inside {
                Ok(vec![Formula::default(); axes.len()])
            } else {
                Err(Halt::Undefined)
            };
        };
        let root = |size: E, axis: &Axis| match axis.weight {
            1 => size.meet(E::at_least(0.0)),
            weight => size.combine(Binary::Pow, E::point(1.0) / E::point(weight.into())),
        };
        sector.shares[leader] = E::point(if is_above { 1.0 } else { -1.0 });
        let mut radius = root(offsets[leader] * sector.shares[leader], &axes[leader]);
        for (offset, axis) in offsets.iter().zip(axes) {
            radius = radius.meet(root(E::at_least(offset.mig()), axis));
        }
        if radius.is_empty() || radius.hi() <= 0.0 {
            return Err(Halt::Undefined);
        }
        let t = algebra.scale(if self.rule.is_far { E::point(1.0) / radius } else { radius })?;
        let mut distances = Vec::new();
        for ((axis, offset), share) in axes.iter().zip(offsets).zip(&mut sector.shares) {
            let weight = i32::from(axis.weight);
            *share = offset.unmultiply(radius.powi(weight), *share);
            let size = algebra
                .power(&t, i64::from(if self.rule.is_far { -weight } else { weight }).into())?;
            distances.push(algebra.unknown(*share)?.times(&size)?);
        }
        Ok(distances)
    }

    /// Gives `variable` a new formula from `node = value`, if it can.
    fn solve(
        &self,
        algebra: &mut Algebra<E>,
        given: &mut Bindings,
        node: Id,
        value: &Formula,
        variable: usize,
    ) -> Result<bool, Halt> {
        // A sharp range would take the place of the very terms that are needed.
        let mut formulas = given.clone();
        algebra.multiplies_out = true;
        algebra.evaluate(&self.task.graph, &[node], &mut formulas, |_| E::entire())?;
        algebra.multiplies_out = false;
        let zero = formulas[&node].clone().minus(value);
        let variable = self.task.variable_nodes[variable];
        let solution = algebra.solve_for(&given[&variable], &zero)?;
        Ok(solution.and_then(|formula| given.insert(variable, formula)).is_some())
    }

    /// The formulas of the variables on a sector, and of the axes that are no variables.
    fn bindings(&self, algebra: &mut Algebra<E>, sector: &mut Sector<E>) -> Result<Bindings, Halt> {
        let task = self.task;
        let distances = self.distances(algebra, sector)?;
        let mut given = Bindings::default();
        for (&node, &side) in task.variable_nodes.iter().zip(self.values) {
            given.insert(node, algebra.unknown(side)?);
        }
        for (axis, distance) in self.rule.axes.iter().zip(distances) {
            let Some(node) = task.tape.nodes[axis.slot as usize] else { continue };
            let value = axis.anchor.formula(algebra)?.plus(&distance);
            // Through a variable, the other multiples of a sum get their formulas too.
            let variable = match &task.tape.ops[axis.slot as usize] {
                Op::Sum(_, terms) => terms
                    .iter()
                    .map(|term| term.1 as usize)
                    .find(|&slot| slot < task.tape.variables),
                _ => None,
            };
            if !variable.map_or(Ok(false), |variable| {
                self.solve(algebra, &mut given, node, &value, variable)
            })? {
                given.insert(node, value);
            }
        }
        for &(constraint, variable) in &self.rule.solved {
            let slot = task.tape.roots[constraint + 1] as usize;
            let value = algebra.unknown(task.limits[constraint].outer.meet(self.values[slot]))?;
            self.solve(algebra, &mut given, task.roots[constraint + 1], &value, variable)?;
        }
        Ok(given)
    }

    /// A lower bound of the objective on a sector. It is `Undefined` if no point there is feasible.
    fn bound(&self, algebra: &mut Algebra<E>, sector: &mut Sector<E>) -> Result<f64, Halt> {
        let task = self.task;
        let given = self.bindings(algebra, sector)?;
        // A side is rounded outward, so it can reach past the bound at which a pole is.
        for (variable, node) in task.variable_nodes.iter().enumerate() {
            if self.values[variable].lo() < task.bounds[variable].inner.0
                || self.values[variable].hi() > task.bounds[variable].inner.1
            {
                for room in task.room(algebra, variable, &given[node])? {
                    require_within(algebra, &room, E::at_least(0.0))?;
                }
            }
        }
        let mut formulas = given;
        let known = |id: Id| self.known.get(&id).copied().unwrap_or(E::entire());
        algebra.evaluate(&task.graph, &task.roots, &mut formulas, known)?;
        for (root, limit) in task.roots[1..].iter().zip(&task.limits) {
            require_within(algebra, &formulas[root], limit.outer)?;
            if limit.is_strict() && algebra.range(&formulas[root])?.lo() >= 0.0 {
                return Err(Halt::Undefined);
            }
        }
        require_within(algebra, &formulas[&task.roots[0]], E::entire())
    }
}

/// Fails if the formula is never within `allowed`, and returns its least value there.
fn require_within<E: Enclosure>(
    algebra: &mut Algebra<E>,
    formula: &Formula,
    allowed: E,
) -> Result<f64, Halt> {
    let range = algebra.sharpest_range(formula)?.meet(allowed);
    if range.is_empty() || (range.is_zero() && algebra.is_nonzero(formula)?) {
        return Err(Halt::Undefined);
    }
    Ok(range.lo())
}
