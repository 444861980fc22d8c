//! The proofs, for functions on a tape.

use super::krawczyk::{System, enclose_zero, holds_zero};
use super::kuhn_tucker::{Curved, isolate_minimizer};
use crate::numeric::{Enclosure, Matrix, Regularity};
use crate::problem::{Derivatives, Slot, Tape};

const NEWTON_STEPS: usize = 8;

/// Finds a zero of the `equations` near the thin box `x`, by moving a well-conditioned choice of the
/// `movable` variables, one for each equation.
///
/// Returns a tiny box and those unknowns, on which [`holds_solution`] succeeds with room to spare.
/// The other sides are those of `x`. The box is not kept within any bounds.
pub fn enclose_solution<E: Enclosure>(
    tape: &Tape<E>,
    equations: &[Slot],
    x: &[E],
    movable: &[bool],
) -> Option<(Vec<E>, Vec<usize>)> {
    let zero = enclose_zero(&mut OnTape::new(tape, equations), x, |i| movable[i], NEWTON_STEPS)?;
    Some((zero.sides, zero.unknowns))
}

/// Proves that for any values in the other sides, exactly one choice of the `unknowns` within their
/// sides makes all the `equations` zero. Other slots of the tape need not be defined there.
pub fn holds_solution<E: Enclosure>(
    tape: &Tape<E>,
    equations: &[Slot],
    sides: &[E],
    unknowns: &[usize],
) -> bool {
    sides.len() == tape.variables && holds_zero(&mut OnTape::new(tape, equations), sides, unknowns)
}

/// Proves that `region` holds at most one local minimizer, and returns a tiny box that holds a strict
/// local minimizer, which is that one if there is any.
///
/// The first root is the objective. Each other root `g` is a constraint: `g = 0` where
/// `is_equality`, and `g <= 0` elsewhere. `bounds` encloses each variable's exact lower and upper
/// bound, with the empty interval for an infinite one.
pub fn only_minimizer<E: Enclosure>(
    tape: &Tape<E>,
    is_equality: &[bool],
    bounds: &[(E, E)],
    region: &[E],
) -> Option<Vec<E>> {
    let lengths = (is_equality.len() + 1, bounds.len(), region.len());
    if lengths != (tape.roots.len(), tape.variables, tape.variables) {
        return None;
    }
    let (mut system, mut is_equality) = (OnTape::new(tape, &tape.roots), is_equality.to_vec());
    for (variable, &(lower, upper)) in bounds.iter().enumerate() {
        let fixed = lower.lo() == upper.hi() && lower.hi() == upper.lo();
        for (bound, sign) in [(lower, -1.0), (upper, 1.0)].into_iter().skip(fixed.into()) {
            if !bound.is_empty() {
                system.faces.push(FaceSystem { variable, bound, sign });
                is_equality.push(fixed);
            }
        }
    }
    let (mut point, active) = isolate_minimizer(&mut system, &is_equality, region, NEWTON_STEPS)?;
    for face in active.iter().filter_map(|j| system.faces.get(j.checked_sub(tape.roots.len())?)) {
        point[face.variable] = point[face.variable].meet(face.bound);
    }
    Some(point)
}

/// The function `sign * (variable - bound)`.
struct FaceSystem<E> {
    variable: usize,
    bound: E,
    sign: f64,
}

/// Some slots of a tape, and then some faces.
pub(super) struct OnTape<'a, E> {
    tape: &'a Tape<E>,
    roots: &'a [Slot],
    faces: Vec<FaceSystem<E>>,
    slots: Vec<E>,
    derivatives: Derivatives<E>,
}

impl<'a, E: Enclosure> OnTape<'a, E> {
    pub(super) fn new(tape: &'a Tape<E>, roots: &'a [Slot]) -> Self {
        let slots = Vec::with_capacity(tape.ops.len());
        Self { tape, roots, faces: Vec::new(), slots, derivatives: Derivatives::default() }
    }

    /// Encloses the slots, and fails unless all that the roots use are smooth on `x`.
    fn move_to(&mut self, x: &[E]) -> Option<()> {
        self.tape.evaluate(x, &mut self.slots);
        let (ops, slots) = (&self.tape.ops, &self.slots);
        let is_smooth = |slot: usize| {
            slots[slot].is_bounded()
                && ops[slot].regularity(slots, slots[slot]) == Regularity::Smooth
        };
        let smooth_below =
            |&root: &Slot| self.tape.below(root, None).into_iter().all(|at| is_smooth(at as usize));
        ((0..ops.len()).all(is_smooth) || self.roots.iter().all(smooth_below)).then_some(())
    }
}

impl<E: Enclosure> System<E> for OnTape<'_, E> {
    fn values(&mut self, x: &[E]) -> Option<Vec<E>> {
        self.move_to(x)?;
        let faces = self.faces.iter().map(|face| (x[face.variable] - face.bound).scale(face.sign));
        let roots = self.roots.iter().map(|&root| self.slots[root as usize]);
        Some(roots.chain(faces).collect())
    }

    fn linearize(&mut self, x: &[E]) -> Option<(Vec<E>, Matrix<E>)> {
        let values = self.values(x)?;
        self.derivatives.prepare(self.tape, &self.slots);
        let mut entries = Vec::with_capacity(values.len() * x.len());
        for &root in self.roots {
            entries.extend(self.derivatives.gradient(self.tape, &[(root, E::point(1.0))]));
        }
        for face in &self.faces {
            let slope = |i| E::point(if i == face.variable { face.sign } else { 0.0 });
            entries.extend((0..x.len()).map(slope));
        }
        let jacobian = Matrix::new(values.len(), x.len(), entries);
        jacobian.is_bounded().then_some((values, jacobian))
    }
}

impl<E: Enclosure> Curved<E> for OnTape<'_, E> {
    fn hessian(&mut self, x: &[E], weights: &[E]) -> Option<Matrix<E>> {
        self.move_to(x)?;
        self.derivatives.prepare(self.tape, &self.slots);
        let seeds: Vec<_> = self.roots.iter().copied().zip(weights.iter().copied()).collect();
        let mut entries = Vec::new();
        self.derivatives.hessian(self.tape, &self.slots, &seeds, &mut entries)?;
        Some(Matrix::new(x.len(), x.len(), entries)).filter(Matrix::is_bounded)
    }
}
