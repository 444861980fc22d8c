//! Bounds from the linear relaxation of the lifted problem.

use super::propagate::Propagate;
use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Emptied, Outcome, possible};
use crate::proof::minimum::lifted::{Combination, Inequality, Lifting};

use crate::proof::minimum::workspace::{Workspace, meet_all};
use serde::{Deserialize, Serialize};

/// The room for the reference arithmetic, as a share of the size of a sum's terms.
const MARGIN: f64 = 1e-13;

/// Encloses the columns at the points that count, for the rules after it in the move.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Lift;

impl Lift {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        case.is_lifted = false;
        let Some(lifting) = work.task.lifting() else { return Ok(()) };
        // Multipliers fit only the cuts that they were chosen for, so both arithmetics need the same ranges.
        Propagate::pass(case, work, false)?;
        work.slots[..case.sides.len()].copy_from_slice(&case.sides);
        possible(lifting.enclose(&work.slots, &mut work.ranges))?;
        case.is_lifted = true;
        Ok(())
    }
}

fn lifting<'a, E: Enclosure>(case: &Case<E>, work: &Workspace<'a, E>) -> Option<&'a Lifting<E>> {
    work.task.lifting().filter(|_| case.is_lifted)
}

/// Leaves the combination's sum in the work space.
fn sum<E: Enclosure>(
    combination: &Combination,
    case: &Case<E>,
    work: &mut Workspace<'_, E>,
) -> Option<()> {
    let (lifting, task) = (lifting(case, work)?, work.task);
    let limit = |row: usize| {
        row.checked_sub(1).map_or(E::at_most(case.cutoff), |own| task.limits[own].outer)
    };
    let sum = &mut work.inequality;
    combination.sum((lifting, &work.ranges), limit, sum)?;
    if work.purpose.leaves_room() {
        let terms = sum
            .linear
            .iter()
            .zip(&work.ranges.columns)
            .map(|(weight, range)| weight.mag() * range.mag());
        let size = sum.size + terms.filter(|term| term.is_finite()).sum::<f64>();
        sum.constant = sum.constant + E::symmetric(MARGIN * size);
    }
    Some(())
}

/// Weak duality, with the rounding of the multipliers left in the sum: its least value on the box bounds the
/// objective. And each term can rise above its own least value only by the gap to the cutoff, which
/// narrows its column.
///
/// Without the objective the sum is at most zero. That is Farkas's lemma, and with the multipliers of a
/// program that makes one variable least, it is a bound of that variable.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Relax(pub Combination);

impl Relax {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        if sum(&self.0, case, work).is_none() {
            return Ok(());
        }
        let limit = if self.0.has_objective { case.cutoff } else { 0.0 };
        work.scratch.clone_from(&work.ranges.columns);
        work.scratch[..case.sides.len()].copy_from_slice(&case.sides);
        let lower = work.inequality.confine(limit, &mut work.scratch);
        if self.0.has_objective { case.raise(lower) } else { possible(lower <= 0.0) }?;
        meet_all(&mut case.sides, &work.scratch)
    }
}

/// An objective that takes only evenly spaced values is at least the first of them from its bound on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Lattice;

impl Lattice {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        match work.task.lifting().and_then(|lifting| lifting.lattice) {
            Some([offset, step]) if case.lower.is_finite() => {
                let steps = ((E::point(case.lower) - offset) / step).lo().ceil();
                case.raise(if steps.is_finite() {
                    (offset + step.scale(steps)).lo()
                } else {
                    case.lower
                })
            }
            _ => Ok(()),
        }
    }
}

/// Bounds variables that have no bounds, where each one's sum has the rounding of the others in it.
///
/// Let `M` be the greatest of zero and the variables that are listed, each times its sign. If the sum for each
/// gives `sign * x <= c + r M`, with `r < 1`, then `M <= c / (1 - r)` for the greatest `c` and `r`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Confine {
    /// A variable, whether this is its upper end, and a combination without the objective.
    pub ends: Vec<(usize, bool, Combination)>,
}

impl Confine {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let mut listed = vec![[false; 2]; case.sides.len()];
        for &(variable, is_upper, _) in &self.ends {
            match listed.get_mut(variable).map(|ends| &mut ends[usize::from(is_upper)]) {
                Some(end) if !*end => *end = true,
                _ => return Ok(()),
            }
        }
        let (mut constant, mut rate) = (E::zero(), E::zero());
        for (variable, is_upper, combination) in &self.ends {
            let fits = !combination.has_objective && sum(combination, case, work).is_some();
            let bound = fits.then(|| {
                Self::bound(&listed, &work.inequality, &work.ranges.columns, (*variable, *is_upper))
            });
            let Some([own, own_rate]) = bound.flatten() else { return Ok(()) };
            (constant, rate) = (constant.hull(own), rate.hull(own_rate));
        }
        if !(rate.hi() < 1.0 && constant.hi().is_finite()) {
            return Ok(());
        }
        // Twice the bound leaves the reference arithmetic room, and later rules narrow it.
        let factor = if work.purpose.leaves_room() { 2.0 } else { 1.0 };
        let most =
            (E::point(constant.hi()).scale(factor) / (E::point(1.0) - E::point(rate.hi()))).hi();
        for &(variable, is_upper, _) in &self.ends {
            let side = &mut case.sides[variable];
            *side = Some(side.meet(if is_upper { E::at_most(most) } else { E::at_least(-most) }))
                .filter(|side| !side.is_empty())
                .ok_or(Emptied)?;
        }
        Ok(())
    }

    /// Intervals whose upper ends are `c` and `r`. They hold wherever `sign * x` is positive.
    fn bound<E: Enclosure>(
        listed: &[[bool; 2]],
        sum: &Inequality<E>,
        columns: &[E],
        (variable, is_upper): (usize, bool),
    ) -> Option<[E; 2]> {
        let lead = Some(if is_upper { sum.linear[variable] } else { -sum.linear[variable] })
            .filter(|lead| lead.lo() > 0.0)?;
        let (mut constant, mut rate) = (-sum.constant, E::zero());
        for (column, (&weight, &range)) in
            sum.linear.iter().zip(columns).enumerate().filter(|own| own.0 != variable)
        {
            // An end that is listed is within `M` of zero.
            let is_listed =
                |side: bool| listed.get(column).is_some_and(|ends| ends[usize::from(side)]);
            let end = |side: bool, own: f64| if is_listed(side) { 0.0 } else { own };
            let rest = E::new(end(false, range.lo()).min(0.0), end(true, range.hi()).max(0.0));
            constant = constant - weight * rest;
            if is_listed(false) || is_listed(true) {
                rate = rate + E::symmetric(weight.mag());
            }
        }
        Some([constant / lead, rate / lead])
    }
}
