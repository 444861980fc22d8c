//! The fewest entries whose change would give a table a higher order. This is a search in floating point,
//! and proves nothing.

mod directions;
mod fit;
mod ladder;
mod mend;
mod subsets;

pub use mend::Mend;

use super::accuracy::Accuracy;
use super::table::Entries;
use crate::proof::method::goal::Goal;
use crate::proof::method::subject::Subject;
use crate::proof::method::table::Place;
use crate::runtime::deadline;
use fit::Fitter;
use ladder::Ladders;

const MOST_CHANGES: usize = 4;
const MOST_MENDS: usize = 3;
/// The gradients of larger tables take too long.
const MOST_VALUES: usize = 3_000;

/// The orders that the table is meant to have, where they are known.
pub struct Targets {
    pub main: Option<usize>,
    pub embedded: Option<usize>,
}

/// The likeliest first. `subject` gives the precision, and `goal_to` the kind of order.
pub fn mends(
    typed: &Entries,
    accuracy: &Accuracy,
    subject: &Subject,
    goal_to: &dyn Fn(usize) -> Goal,
    targets: &Targets,
) -> Vec<Mend> {
    // An entry may have been dropped, but none is put where it would make the tableau more implicit.
    let reach = typed
        .method
        .places
        .iter()
        .map(|place| if let Place::Matrix(i, j) = *place { j as isize - i as isize } else { -1 })
        .max();
    let is_allowed = |place| !matches!(place, Place::Matrix(i, j) if Some(j as isize - i as isize) > reach.max(Some(-1)));
    let filled = Subject { method: typed.method.filled(is_allowed), ..subject.clone() };
    if filled.method.values.len() > MOST_VALUES {
        return Vec::new();
    }
    let accuracy = &Accuracy { unit: accuracy.coarse_unit.clone(), ..accuracy.clone() };
    let own = Subject { method: typed.method.clone(), ..subject.clone() };
    let ladders = Ladders::new((&own, &filled), accuracy.exponent(subject), goal_to, targets);
    let directions = directions::all(&filled, accuracy);
    for trouble in ladders.troubles() {
        let fitter = Fitter::new(&ladders, trouble, &directions);
        for size in (1..=MOST_CHANGES).take_while(|_| !deadline::has_passed()) {
            let fits = fitter.best(size);
            let fits = fitter.better(&fits).unwrap_or(fits);
            let mends =
                fits.iter().map(|fit| Mend::new(typed, &filled, accuracy, &fitter.polished(fit)));
            let mut mends: Vec<Mend> = mends
                .filter(|mend| !mend.changes.is_empty() && !mend.has_equal_weights())
                .collect();
            mends.sort_by_key(Mend::unlikelihood);
            mends.dedup_by(|a, b| a.changes == b.changes);
            if !mends.is_empty() {
                mends.truncate(MOST_MENDS);
                return mends;
            }
        }
    }
    Vec::new()
}
