//! Propagation on slices of a box.

use super::propagate::Propagate;
use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Emptied, Outcome};
use crate::proof::minimum::workspace::{Purpose, Workspace, meet_all};
use serde::{Deserialize, Serialize};

const MOST_PASSES: usize = 6;
/// A slice gets another pass while some side keeps less than this share of its width.
const REPEAT_BELOW: f64 = 0.8;

/// The slices across one variable cover the box, so the hull of what propagation leaves of them holds
/// every point that counts. Slices are taken from each end until one is not rejected, and what lies between
/// is one more. This is Trombettoni and Chabert's constructive interval disjunction.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Shave {
    pub variable: usize,
    pub slices: u8,
}

impl Shave {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let Some(&side) = case.sides.get(self.variable).filter(|side| side.width() < f64::MAX)
        else {
            return Ok(());
        };
        let count = usize::from(self.slices.max(1));
        let cut = |k: usize| match k == count {
            true => side.hi(),
            false => {
                (side.lo() + (side.hi() - side.lo()) * (k as f64 / count as f64)).min(side.hi())
            }
        };
        let mut hull = vec![E::empty(); case.sides.len()];
        let mut slice = Case::default();
        slice.cutoff = case.cutoff;
        let mut survives = |from: usize, to: usize| {
            slice.sides.clone_from(&case.sides);
            slice.sides[self.variable] = E::new(cut(from), cut(to));
            let survives = narrow(&mut slice, work).is_ok();
            for (all, &own) in hull.iter_mut().zip(&slice.sides).filter(|_| survives) {
                *all = all.hull(own);
            }
            survives
        };
        let first = (0..count).find(|&k| survives(k, k + 1)).ok_or(Emptied)?;
        if let Some(last) = (first + 1..count).rev().find(|&k| survives(k, k + 1))
            && last > first + 1
        {
            survives(first + 1, last);
        }
        meet_all(&mut case.sides, &hull)
    }
}

fn narrow<E: Enclosure>(slice: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
    for _ in 0..MOST_PASSES {
        Propagate.apply(slice, work)?;
        let has_gained = |(after, before): (&E, &E)| after.width() < REPEAT_BELOW * before.width();
        // The reference must narrow at least as far.
        if work.purpose != Purpose::Reference
            && !slice.sides.iter().zip(&slice.values).any(has_gained)
        {
            break;
        }
    }
    Ok(())
}
