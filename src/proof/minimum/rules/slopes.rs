//! Tests by the objective's slopes: monotonicity, and the mean-value form.

use crate::numeric::{Enclosure, Regularity};
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::models::MARGIN;
use crate::proof::minimum::task::Task;
use crate::proof::minimum::test::Test;
use crate::proof::minimum::workspace::Workspace;
use crate::taylor::bounders::ldb::cut;
use serde::{Deserialize, Serialize};

/// If the objective strictly rises along a free variable, only the lowest face of the box counts. If
/// that face is inside the bounds, and the box is bounded and smooth, not even that does: a step
/// further down is feasible and lower.
///
/// And `f(c) + f'(X) (x - c)` holds the objective, so it bounds it, and must reach below the cutoff.
///
/// It leaves the slopes and the values at the centre in the work space.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Slopes;

impl Slopes {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let task = work.task;
        let known = case.enclose(task, &mut work.slots)?;
        let centered = &mut work.centered;
        centered.take_box(&task.tape, &case.values, known);
        task.mark_free(&case.values, &mut work.free);
        keep_low_faces(task, &centered.slopes, &work.free, known, &mut case.sides)?;
        if case.is_enclosed() {
            case.test = Test::Centered;
        }

        let at_centre = centered.value_at_centre(&task.tape);
        case.raise(cut(at_centre.lo(), &centered.slopes, case.cutoff, &mut centered.steps))?;
        for (i, side) in case.sides.iter_mut().enumerate() {
            let mut allowed = centered.centre[i] + centered.steps[i];
            if work.purpose.leaves_room() {
                // Sharper slopes can round the other way.
                allowed = allowed + E::symmetric(MARGIN * case.values[i].width());
            }
            *side = side.meet(allowed);
            possible(!side.is_empty())?;
        }
        Ok(())
    }
}

fn keep_low_faces<E: Enclosure>(
    task: &Task<E>,
    slopes: &[E],
    free: &[bool],
    known: Regularity,
    sides: &mut [E],
) -> Outcome {
    // The infimum over a box that is unbounded, or has holes, need not be a minimum.
    let can_leave = known == Regularity::Smooth && sides.iter().all(|side| side.is_bounded());
    for i in (0..sides.len()).filter(|&i| free[i]) {
        let (lo, hi) = (sides[i].lo(), sides[i].hi());
        // The exact bound lies between the outer and the inner one.
        let (least, greatest) = task.bounds[i].inner;
        let (face, is_inside) = if slopes[i].lo() > 0.0 {
            (E::new(lo, least.clamp(lo, hi)), lo > least)
        } else if slopes[i].hi() < 0.0 {
            (E::new(greatest.clamp(lo, hi), hi), hi < greatest)
        } else {
            continue;
        };
        possible(!(is_inside && can_leave))?;
        if face.is_bounded() {
            sides[i] = face;
        }
    }
    Ok(())
}
