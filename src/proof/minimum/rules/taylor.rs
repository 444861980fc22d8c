//! The objective's Taylor model, and LDB.

use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::expansion::Expansion;
use crate::proof::minimum::relaxation::Row;
use crate::proof::minimum::workspace::{Workspace, meet_all};
use serde::{Deserialize, Serialize};

/// Rows are dense, and are left out past this many entries.
const MOST_ROW_ENTRIES: usize = 1_000_000;

/// Makes the Taylor models of the box, which the rules after it in the move work on.
///
/// Each function lies in its polynomial plus its remainder. So the objective is at least its model,
/// bounded term by term, and a constraint fails throughout if its model is never within its limits.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Expand {
    pub order: usize,
}

impl Expand {
    pub fn new(order: usize) -> Self {
        Self { order }
    }

    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        case.is_expanded = false;
        case.enclose(work.task, &mut work.slots)?;
        work.precise = None;
        match work.models.load(self.order, &case.values) {
            Some(()) => Self::from_loaded(case, work),
            None => Ok(()),
        }
    }

    /// The same from the models in the work space, which must be on the case's sides.
    pub fn from_loaded<E: Enclosure>(case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let limits = &work.task.limits;
        work.expansion.model_box.clone_from(&case.sides);
        case.is_expanded = true;

        let count =
            if case.sides.len() * limits.len() <= MOST_ROW_ENTRIES { limits.len() } else { 0 };
        work.expansion.rows.blank(count, 0);
        let mut form = std::mem::take(&mut work.expansion.form);
        for (index, limit) in limits.iter().enumerate().take(count) {
            form = work.combined(&[(index + 1, 1.0)], form);
            let row = &mut work.expansion.rows.rows[index];
            row.linear.clone_from(&form.linear);
            row.rest = form.rest();
            row.range = limit.outer - row.rest;
        }
        work.expansion.form = work.combined(&[(0, 1.0)], form);
        let Expansion { t, form, rows, .. } = &mut work.expansion;
        case.raise(form.ldb(f64::INFINITY, t))?;
        possible(rows.rows.iter().all(Row::can_hold))
    }
}

/// The linear dominated bounder. The form is at least its linear part plus the least value of the
/// rest. So where it is within the cutoff, each linear term is at most the gap above its own least
/// value.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Ldb;

impl Ldb {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        if !case.is_expanded {
            return Ok(());
        }
        case.raise(work.expansion.form.ldb(case.cutoff, &mut work.scratch))?;
        meet_all(&mut work.expansion.t, &work.scratch)
    }
}
