//! Tests by the objective's slopes: monotonicity, and the mean-value form.

use super::Task;
use crate::numeric::{Enclosure, Regularity};
use crate::problem::centered::Centered;
use crate::taylor::bounders::ldb::cut;

impl<E: Enclosure> Task<E> {
    /// Marks the variables that can move a little either way at every point of the box without
    /// breaking a constraint, given `values` on it.
    pub fn mark_free(&self, values: &[E], free: &mut Vec<bool>) {
        free.clear();
        free.extend(self.integer.iter().map(|integer| !integer));
        for ((slot, limit), variables) in self.constraints().zip(&self.involved) {
            let slack = values[slot].hi() < limit.inner.hi()
                && (values[slot].lo() > limit.inner.lo() || limit.inner.lo() == f64::NEG_INFINITY);
            if !slack {
                variables.iter().for_each(|&variable| free[variable] = false);
            }
        }
    }

    /// Where the objective strictly rises along a free variable, cuts the box down to its lowest
    /// face. False if that face is not on the domain's boundary and so holds no minimizer.
    pub fn narrow_by_monotony(
        &self,
        slopes: &[E],
        free: &[bool],
        known: Regularity,
        sides: &mut [E],
    ) -> bool {
        // The infimum over a box that is unbounded, or has holes, need not be a minimum.
        let can_leave = known == Regularity::Smooth && sides.iter().all(|side| side.is_bounded());
        for i in (0..sides.len()).filter(|&i| free[i]) {
            let (lo, hi, (least, greatest)) = (sides[i].lo(), sides[i].hi(), self.bounds[i].inner);
            // The exact bound lies between the outer and the inner one.
            let (face, is_inside) = match slopes[i] {
                slope if slope.lo() > 0.0 => (E::new(lo, least.clamp(lo, hi)), lo > least),
                slope if slope.hi() < 0.0 => (E::new(greatest.clamp(lo, hi), hi), hi < greatest),
                _ => continue,
            };
            if is_inside && can_leave {
                return false;
            }
            if face.is_bounded() {
                sides[i] = face;
            }
        }
        true
    }

    /// The mean-value bound of the objective on the box that `centered` has taken. Narrows
    /// `sides`, which lie in that box, to where it can be at most `cutoff`; one may become empty.
    pub fn narrow_by_mean_value(
        &self,
        centered: &mut Centered<E>,
        cutoff: f64,
        sides: &mut [E],
    ) -> f64 {
        let value = centered.value_at_centre(&self.tape);
        let lower = cut(value.lo(), &centered.slopes, cutoff, &mut centered.steps);
        for ((side, &step), &centre) in sides.iter_mut().zip(&centered.steps).zip(&centered.centre)
        {
            *side = side.meet(centre + step);
        }
        lower
    }
}
