//! What the rules on Taylor models hand on to each other within one move.

use super::relaxation::Relaxation;
use crate::numeric::Enclosure;
use crate::taylor::bounders::quadratic::Quadratic;

/// The models of one box, in the scaled variables `t`, which range over `[-1, 1]` on it.
pub struct Expansion<E> {
    /// That box.
    pub model_box: Vec<E>,
    /// Holds every point of it that counts.
    pub t: Vec<E>,
    /// At each point that counts, a lower bound of this form is one of the objective.
    pub form: Quadratic<E>,
    /// A row for each constraint, or none if they would be too large.
    pub rows: Relaxation<E>,
}

impl<E: Enclosure> Default for Expansion<E> {
    fn default() -> Self {
        Self {
            model_box: Vec::new(),
            t: Vec::new(),
            form: Quadratic::default(),
            rows: Relaxation::default(),
        }
    }
}
