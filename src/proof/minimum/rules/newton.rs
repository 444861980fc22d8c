//! Interval Newton on the gradient.

use crate::numeric::{Enclosure, Regularity};
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::models::MARGIN;
use crate::proof::minimum::relaxation::Pivots;
use crate::proof::minimum::workspace::{Workspace, narrow_scaled};
use crate::taylor::bounders::MAX_QUADRATIC_VARIABLES;
use crate::taylor::frame;
use serde::{Deserialize, Serialize};

/// On a bounded box where all is smooth, a point that counts is a local minimizer. Along a variable
/// that is free and inside its bounds, the objective's derivative is zero there and its second
/// derivative is not negative. By the mean value theorem that derivative lies in its value at the
/// centre plus a row of the Hessian times the step, which gives a linear row.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Newton {
    #[serde(skip)]
    pub pivots: Option<Pivots>,
}

impl Newton {
    pub fn apply<E: Enclosure>(
        &mut self,
        case: &mut Case<E>,
        work: &mut Workspace<'_, E>,
    ) -> Outcome {
        let known = case.enclose(work.task, &mut work.slots)?;
        let n = case.sides.len();
        let is_bounded = case.sides.iter().all(|side| side.width() < f64::MAX);
        if known < Regularity::Smooth || !is_bounded || n > MAX_QUADRATIC_VARIABLES {
            return Ok(());
        }
        work.rows.blank(n, n);
        linearize(case, work)?;
        let mut t = vec![E::symmetric(1.0); n];
        possible(
            work.rows.confine_by_rows(&mut t) && work.rows.eliminate(&mut self.pivots, &mut t),
        )?;
        narrow_scaled(case, &mut case.sides.clone(), &mut t, work.purpose)
    }
}

/// Fills in the row of each variable that the theorem applies to.
fn linearize<E: Enclosure>(case: &Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
    let Workspace { task, derivatives, slots: at_centre, scratch: hessian, .. } = work;
    let (tape, sides) = (&task.tape, &case.sides);
    let seeds = [(tape.roots[0], E::point(1.0))];
    let centre: Vec<E> = sides.iter().map(|side| E::point(side.mid())).collect();
    derivatives.prepare(tape, &case.values);
    if derivatives.hessian(tape, &case.values, &seeds, hessian).is_none()
        || tape.enclose(&centre, at_centre).is_none()
    {
        return Ok(());
    }
    derivatives.prepare(tape, at_centre);
    let gradient = derivatives.gradient(tape, &seeds);
    task.mark_free(&case.values, &mut work.free);

    for (i, second) in hessian.chunks(sides.len().max(1)).enumerate() {
        let (least, greatest) = task.bounds[i].inner;
        let is_inside = work.free[i] && least < sides[i].lo() && sides[i].hi() < greatest;
        if !is_inside || !gradient[i].is_bounded() || !second.iter().all(|entry| entry.is_bounded())
        {
            continue;
        }
        possible(second[i].hi() >= 0.0)?;
        let row = &mut work.rows.rows[i];
        for ((c, entry), &side) in row.linear.iter_mut().zip(second).zip(sides) {
            *c = entry.scale(frame(side).1);
        }
        row.range = -gradient[i];
        if work.purpose.leaves_room() {
            row.range = row.range + E::symmetric(MARGIN * row.size());
        }
    }
    Ok(())
}
