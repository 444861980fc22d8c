//! Interval Newton on the gradient.

use super::{Relaxation, Task};
use crate::numeric::{Enclosure, Regularity};
use crate::problem::Derivatives;
use crate::taylor::frame;

/// Work space for the linearized gradient.
#[derive(Debug, Clone)]
pub struct Newton<E> {
    derivatives: Derivatives<E>,
    hessian: Vec<E>,
    at_centre: Vec<E>,
    free: Vec<bool>,
}

impl<E> Default for Newton<E> {
    fn default() -> Self {
        Self {
            derivatives: Derivatives::default(),
            hessian: Vec::new(),
            at_centre: Vec::new(),
            free: Vec::new(),
        }
    }
}

impl<E: Enclosure> Newton<E> {
    /// Makes row `i` say what holds at any minimizer in the box: if variable `i` is free and inside
    /// its bounds, the objective's derivative by it is zero, and that derivative lies in its value
    /// at the centre plus the Hessian times the step. The other rows say nothing.
    ///
    /// False if the objective is concave along such a variable, so that there is no minimizer.
    pub fn linearize(
        &mut self,
        task: &Task<E>,
        values: &[E],
        known: Regularity,
        relaxation: &mut Relaxation<E>,
    ) -> bool {
        let (tape, n) = (&task.tape, task.tape.variables);
        let sides = &values[..n];
        relaxation.blank(n, n);
        let centre: Vec<E> = sides.iter().map(|side| E::point(side.mid())).collect();
        let applies =
            known == Regularity::Smooth && sides.iter().all(|side| side.width() < f64::MAX);
        if !applies || tape.enclose(&centre, &mut self.at_centre).is_none() {
            return true;
        }
        task.mark_free(values, &mut self.free);
        let seeds = [(tape.roots[0], E::point(1.0))];
        self.derivatives.prepare(tape, values);
        if self.derivatives.hessian(tape, values, &seeds, &mut self.hessian).is_none() {
            return true;
        }
        self.derivatives.prepare(tape, &self.at_centre);
        let gradient = self.derivatives.gradient(tape, &seeds);
        for (i, (row, second)) in
            relaxation.rows.iter_mut().zip(self.hessian.chunks(n.max(1))).enumerate()
        {
            let (least, greatest) = task.bounds[i].inner;
            let inside = self.free[i] && least < sides[i].lo() && sides[i].hi() < greatest;
            if !inside
                || !gradient[i].is_bounded()
                || !second.iter().all(|entry| entry.is_bounded())
            {
                continue;
            }
            if second[i].hi() < 0.0 {
                return false;
            }
            for ((c, entry), &side) in row.linear.iter_mut().zip(second).zip(sides) {
                *c = entry.scale(frame(side).1);
            }
            row.range = -gradient[i];
        }
        true
    }
}
