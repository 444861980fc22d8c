//! Centered forms: the value at the centre of a box, plus enclosures of derivatives.

use super::{Derivatives, Tape};
use crate::numeric::{Enclosure, Regularity};

/// The second-order form takes a Hessian, which is too slow past this many variables.
const MAX_HESSIAN_VARIABLES: usize = 500;

/// Work space for the centered forms of a tape's first root.
#[derive(Debug, Clone)]
pub struct Centered<E> {
    derivatives: Derivatives<E>,
    /// The slots at the centre, after [`Centered::value_at_centre`].
    pub at_centre: Vec<E>,
    pub centre: Vec<E>,
    /// The box minus its centre.
    pub steps: Vec<E>,
    /// The root's slopes on the box.
    pub slopes: Vec<E>,
    hessian: Vec<E>,
}

impl<E> Default for Centered<E> {
    fn default() -> Self {
        Self {
            derivatives: Derivatives::default(),
            at_centre: Vec::new(),
            centre: Vec::new(),
            steps: Vec::new(),
            slopes: Vec::new(),
            hessian: Vec::new(),
        }
    }
}

impl<E: Enclosure> Centered<E> {
    /// Takes the box over which `values` enclose the tape's slots, and encloses the slopes on it.
    pub fn take_box(&mut self, tape: &Tape<E>, values: &[E], known: Regularity) {
        let sides = &values[..tape.variables];
        self.centre.clear();
        self.centre.extend(sides.iter().map(|side| E::point(side.mid())));
        self.steps.clear();
        self.steps.extend(sides.iter().zip(&self.centre).map(|(&side, &centre)| side - centre));
        self.slopes.clear();
        self.slopes.extend(self.derivatives.slopes(tape, values, tape.roots[0], known));
    }

    /// The slopes of another root on the same box, where the tape is smooth.
    pub fn gradient_of(&mut self, tape: &Tape<E>, root: usize) -> &[E] {
        self.derivatives.gradient(tape, &[(tape.roots[root], E::point(1.0))])
    }

    /// Encloses the root at the centre: everything, unless the tape is proved defined there.
    pub fn value_at_centre(&mut self, tape: &Tape<E>) -> E {
        match tape.enclose(&self.centre, &mut self.at_centre) {
            None | Some(Regularity::Unknown) => E::entire(),
            Some(_) => self.at_centre[tape.roots[0] as usize],
        }
    }

    /// Encloses the root on the box by `f(c) + f'(X) h`, and where it is smooth also by
    /// `f(c) + f'(c) h + h' f''(X) h / 2`, with each square of `h` non-negative.
    pub fn range(&mut self, tape: &Tape<E>, values: &[E], known: Regularity) -> E {
        self.take_box(tape, values, known);
        let (value, n, steps) = (self.value_at_centre(tape), tape.variables, &self.steps);
        let along =
            |slopes: &[E]| slopes.iter().zip(steps).fold(E::zero(), |sum, (&g, &h)| sum + g * h);
        let mean_value = value + along(&self.slopes);
        if known < Regularity::Smooth || n > MAX_HESSIAN_VARIABLES || !value.is_bounded() {
            return mean_value;
        }
        let seeds = [(tape.roots[0], E::point(1.0))];
        if self.derivatives.hessian(tape, values, &seeds, &mut self.hessian).is_none() {
            return mean_value;
        }
        self.derivatives.prepare(tape, &self.at_centre);
        let mut change = along(self.derivatives.gradient(tape, &seeds));
        for (i, row) in self.hessian.chunks(n.max(1)).enumerate() {
            change = change + (row[i] * steps[i].sqr()).scale(0.5) + along(&row[..i]) * steps[i];
        }
        if change.is_empty() { mean_value } else { mean_value.meet(value + change) }
    }
}
