//! A bound of a sum of terms in one argument each, from a line below each term.

use super::propagate::Propagate;
use crate::numeric::{Enclosure, Iv};
use crate::proof::format::Short;
use crate::proof::minimum::case::{Case, Outcome};
use crate::proof::minimum::task::Task;
use crate::proof::minimum::terms::{Secants, Terms, centre};
use crate::proof::minimum::workspace::{Purpose, Workspace, meet_all};
use crate::taylor::bounders::ldb::cut;
use serde::{Deserialize, Serialize};

/// The room for the reference arithmetic, as a share of the size of the sum's terms.
const MARGIN: f64 = 1e-12;

/// Let the objective be the sum of `g[k](u[k])`, and count each constraint's function as one more `u[k]`, with
/// `g[k] = 0`. For any slopes `l[k]`, it equals
///
/// `sum(g[k](u[k]) - l[k] u[k]) + sum(l[k] u[k])`.
///
/// Propagation gives each `u[k]` a range at the points that count, and each term of the first sum is at least its least
/// value there. The second sum is enclosed by a linear function of the variables, and LDB bounds that and shrinks the box.
///
/// Only the arguments are linearized. So the bound stays sharp on boxes where a steep `g[k]` ruins a Taylor model.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Tilt {
    /// For each term, and then each constraint.
    pub slopes: Vec<Short>,
    /// The slots' ranges are widened to hold these. Sharper ones would have other midpoints.
    #[serde(skip)]
    pub ranges: Option<Vec<Iv>>,
}

impl Tilt {
    pub fn apply<E: Enclosure>(
        &mut self,
        case: &mut Case<E>,
        work: &mut Workspace<'_, E>,
    ) -> Outcome {
        let task = work.task;
        let fits = |count: usize| self.slopes.len() == count + task.limits.len();
        let Some(terms) = task.terms().filter(|terms| fits(terms.terms.len())) else {
            return Ok(());
        };
        Propagate.apply(case, work)?;
        let Workspace { slots: ranges, scratch: weights, centres, .. } = work;
        centres.clear();
        match &self.ranges {
            Some(guide) => {
                centres.extend(guide.iter().map(|&range| centre(range)));
                ranges
                    .iter_mut()
                    .zip(guide)
                    .for_each(|(range, wider)| *range = range.hull(wider.cast()));
            }
            None => centres.extend(ranges.iter().map(|&range| centre(range))),
        }
        if work.purpose == Purpose::Guide {
            self.ranges = Some(ranges.iter().map(|range| range.cast()).collect());
        }

        let (mut floor, mut size) = self.tilted_terms(task, terms, ranges, weights);
        floor = floor + Secants { tape: &task.tape, ranges, centres }.reduce(weights);
        if work.purpose.leaves_room() {
            let used = weights.iter().zip(&*ranges).filter(|(weight, _)| !weight.is_zero());
            size += used.map(|(weight, range)| weight.mag() * range.mag()).sum::<f64>();
            floor = floor + E::symmetric(MARGIN * size);
        }
        let linear = &weights[..case.sides.len()];
        // An overflow proves nothing.
        if !floor.lo().is_finite() || !linear.iter().all(|weight| weight.is_bounded()) {
            return Ok(());
        }
        case.raise(cut(floor.lo(), linear, case.cutoff, &mut ranges[..linear.len()]))?;
        meet_all(&mut case.sides, ranges)
    }

    /// The first sum's lower bound and the size of its terms. It leaves the second sum's multiple of each slot in `weights`.
    fn tilted_terms<E: Enclosure>(
        &self,
        task: &Task<E>,
        terms: &Terms<E>,
        ranges: &[E],
        weights: &mut Vec<E>,
    ) -> (E, f64) {
        weights.clear();
        weights.resize(ranges.len(), E::zero());
        let (mut floor, mut size) = (terms.offset, terms.offset.mag());
        let mut add = |argument: usize, slope: f64, least: f64| {
            weights[argument] = weights[argument] + E::point(slope);
            floor = floor + E::at_least(least);
            size += least.abs();
        };
        let mut slopes = self.slopes.iter().map(|slope| slope.get());
        for (term, slope) in terms.terms.iter().zip(&mut slopes) {
            let least = match slope == 0.0 {
                true => term.weight.times(ranges[term.slot]).lo(),
                false => terms.minorant(term).least(ranges[term.argument], slope),
            };
            add(term.argument, slope, least);
        }
        for ((slot, _), slope) in task.constraints().zip(slopes).filter(|each| each.1 != 0.0) {
            add(slot, slope, ranges[slot].scale(-slope).lo());
        }
        (floor, size)
    }
}
