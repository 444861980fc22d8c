//! Interval evaluation that uses the constraints on its way.

use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Emptied, Outcome, possible};
use crate::proof::minimum::workspace::Workspace;
use serde::{Deserialize, Serialize};

/// At a feasible point, a slot that is a multiple or a shift of a constraint is within the limits that
/// follow for it. So `x + y >= 0.001` keeps `ln(2 x + 2 y)` finite, on a box that reaches `x + y = 0`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Guard;

impl Guard {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let values = at_feasible_points(case, work)?;
        case.raise(work.task.objective(&values).lo())
    }
}

/// Encloses each slot at the feasible points of the box. The enclosures need not hold between them.
pub fn at_feasible_points<E: Enclosure>(
    case: &mut Case<E>,
    work: &mut Workspace<'_, E>,
) -> Result<Vec<E>, Emptied> {
    let task = work.task;
    case.enclose(task, &mut work.slots)?;
    let guards = task.guards();
    if guards.is_empty() {
        return Ok(case.values.clone());
    }
    let mut values = Vec::new();
    let guarded = |slot: usize, value: E, _: &[E]| value.meet(case.values[slot]).meet(guards[slot]);
    task.tape.enclose_with(&case.sides, &mut values, guarded).ok_or(Emptied)?;
    possible(!task.is_violated(&values))?;
    Ok(values)
}
