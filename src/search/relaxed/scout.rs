//! The program of a box that is only tried out, so that nothing is proved or recorded.

use super::program::Start;
use super::rounds::{Relaxer, Targets};
use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::rules::{Lift, Propagate};
use crate::proof::minimum::{Case, Workspace};

/// It keeps the latest box and its ranges.
pub struct Scout<'a> {
    pub work: Workspace<'a, Iv>,
    pub case: Case<Iv>,
}

impl Scout<'_> {
    /// What [`Relaxer::outcome`] says of the `sides`, of which one may be `narrowed`.
    pub fn bound(
        &mut self,
        relaxer: &mut Relaxer<'_>,
        sides: &[Iv],
        narrowed: Option<(usize, Iv)>,
        start: Option<&Start>,
        targets: Targets,
    ) -> f64 {
        let Self { work, case } = self;
        sides.clone_into(&mut case.sides);
        case.cutoff = targets.goal;
        if let Some((variable, side)) = narrowed {
            case.sides[variable] = sides[variable].meet(side);
        }
        if Propagate.apply(case, work).and_then(|()| Lift.apply(case, work)).is_err() {
            return f64::INFINITY;
        }
        let ending = relaxer.bound(&work.ranges, start, Targets { limit: targets.goal, ..targets });
        relaxer.outcome(ending)
    }
}
