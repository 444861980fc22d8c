//! Constraints, through the linear parts of their Taylor models and through the Lagrangian.

use crate::numeric::Enclosure;
use crate::numeric::rounding::sub_up;
use crate::proof::format::Short;
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::expansion::Expansion;
use crate::proof::minimum::relaxation::Pivots;
use crate::proof::minimum::workspace::{Workspace, meet_all};
use crate::taylor::bounders::quadratic::Quadratic;
use serde::{Deserialize, Serialize};

/// At a feasible point, the linear part of each constraint's model is within the constraint's limits
/// less the rest of the model. Each such row narrows the box by itself.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rows;

impl Rows {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let Expansion { rows, t, .. } = &mut work.expansion;
        possible(!case.is_expanded || rows.confine_by_rows(t))
    }
}

/// Any combination of rows holds wherever the rows do. Elimination gives combinations that each
/// single out one variable.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Eliminate {
    #[serde(skip)]
    pub pivots: Option<Pivots>,
}

impl Eliminate {
    pub fn apply<E: Enclosure>(
        &mut self,
        case: &mut Case<E>,
        work: &mut Workspace<'_, E>,
    ) -> Outcome {
        let Expansion { rows, t, .. } = &mut work.expansion;
        possible(!case.is_expanded || rows.eliminate(&mut self.pivots, t))
    }
}

/// A model of `f + sum(l[j] (g[j] - y[j]))` for all `y[j]` within the limits. At a feasible
/// point it holds `f`, for `y = g`. Without the objective, it holds zero there.
fn combine<E: Enclosure>(
    work: &mut Workspace<'_, E>,
    with_objective: bool,
    multipliers: &[Short],
    storage: Quadratic<E>,
) -> Quadratic<E> {
    let mut weights = Vec::from_iter(with_objective.then_some((0, 1.0)));
    weights.extend(
        (1..).zip(multipliers).map(|(root, l)| (root, l.get())).filter(|weight| weight.1 != 0.0),
    );
    let mut form = work.combined(&weights, storage);
    for (limit, multiplier) in work.task.limits.iter().zip(multipliers) {
        form.constant = form.constant - limit.outer.scale(multiplier.get());
    }
    form
}

/// Weak duality: for any multipliers, a lower bound of the Lagrangian is one of the objective at
/// every feasible point. The Lagrangian becomes the form, and LDB narrows by it.
///
/// That bound takes each constraint at its limit, and each step away from there costs its multiplier.
/// So no constraint can be slacker than the gap to the cutoff allows, which narrows its row.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Lagrangian {
    pub multipliers: Vec<Short>,
}

impl Lagrangian {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let limits = &work.task.limits;
        if !case.is_expanded || self.multipliers.len() != limits.len() {
            return Ok(());
        }
        let storage = std::mem::take(&mut work.expansion.form);
        work.expansion.form = combine(work, true, &self.multipliers, storage);
        let Expansion { form, rows, t, .. } = &mut work.expansion;
        let lower = form.ldb(case.cutoff, &mut work.scratch);
        case.raise(lower)?;
        meet_all(t, &work.scratch)?;

        let gap = E::new(0.0, sub_up(case.cutoff, lower));
        for ((row, limit), multiplier) in rows.rows.iter_mut().zip(limits).zip(&self.multipliers) {
            let multiplier = multiplier.get();
            let edge = E::point(if multiplier > 0.0 { limit.outer.hi() } else { limit.outer.lo() });
            if multiplier != 0.0 && !edge.is_empty() && !gap.is_empty() {
                row.range = (edge - gap / E::point(multiplier)).meet(limit.outer) - row.rest;
            }
        }
        Ok(())
    }
}

/// Farkas's lemma: if a combination of the constraints that holds zero at every feasible point is
/// positive on the whole box, then no point is feasible.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Farkas {
    pub multipliers: Vec<Short>,
}

impl Farkas {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        if !case.is_expanded || self.multipliers.len() != work.task.limits.len() {
            return Ok(());
        }
        let form = combine(work, false, &self.multipliers, Quadratic::default());
        possible(form.ldb(0.0, &mut work.scratch) <= 0.0)
    }
}
