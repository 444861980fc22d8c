//! Shrinks a box to its only local minimizer, or to the only zero of its equations.

use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Outcome};
use crate::proof::minimum::workspace::{Purpose, Workspace, meet_all};
use serde::{Deserialize, Serialize};

/// On a bounded box where all is smooth, a point that counts is a local minimizer. So if
/// [`Task::only_minimizer`](crate::proof::minimum::Task::only_minimizer) proves that there is at most
/// one, the tiny box around that one is all that is left.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Isolate;

impl Isolate {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        match work.task.only_minimizer(&case.sides) {
            Some(only) if work.purpose == Purpose::Reference => meet_all(&mut case.sides, &only),
            Some(only) => meet_all(&mut case.sides, &widened(&only)),
            None => Ok(()),
        }
    }
}

/// Every point that counts solves the equations. If as many of them as there are unknowns have just one
/// zero around the box, for any values of the other variables, then the tiny box around it is all that is
/// left.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct IsolateZero {
    /// A place among the precisions, if doubles will not do.
    pub precision: Option<usize>,
}

impl IsolateZero {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let (unknowns, equations) = work.task.square_system();
        match work.task.only_zero(&equations, &unknowns, &case.sides, self.precision) {
            Some((only, _)) if work.purpose == Purpose::Reference => {
                meet_all(&mut case.sides, &only)
            }
            Some((only, _)) => meet_all(&mut case.sides, &widened(&only)),
            None => Ok(()),
        }
    }
}

/// A tiny box with room around it, since each arithmetic's proof gives a slightly different one.
pub fn widened<E: Enclosure>(sides: &[E]) -> Vec<E> {
    let widest = sides.iter().map(|side| side.width()).fold(0.0, f64::max);
    let room = |side: &E| if side.width() == 0.0 { 0.0 } else { 4.0 * widest + 4e-16 * side.mag() };
    sides.iter().map(|side| *side + E::symmetric(room(side))).collect()
}
