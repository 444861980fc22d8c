//! The proofs, for functions on a tape.

use super::krawczyk::{System, enclose_zero, holds_zero};
use super::kuhn_tucker::{Curved, isolate_minimizer};
use crate::numeric::linear::Preconditioned;
use crate::numeric::{Enclosure, Iv, Matrix, Regularity, Rigorous};
use crate::problem::{Derivatives, Slot, Tape};

/// Newton's method stops once it has settled. This many steps double the digits up to a million.
const NEWTON_STEPS: usize = 24;
/// The mean value form of a Jacobian takes a Hessian for each row.
const MOST_CENTRED_VARIABLES: usize = 4;
/// From a point that is nearly a solution already, in doubles.
const POLISHING_STEPS: usize = 8;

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
    let zero = enclose_zero(&mut OnTape::new(tape, equations), x, |i| movable[i], POLISHING_STEPS)?;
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

/// Chooses one of the `equations` for each of the `unknowns`. For any values in the other sides, it proves
/// that those have exactly one zero in the hull of `region` and a tiny box. Returns that box, which holds
/// the zero, and the chosen equations.
///
/// If every matrix within the Jacobian on a box is invertible, then by the mean value theorem no two
/// points of the box have the same values.
pub fn only_zero<T: Rigorous>(
    tape: &Tape<T>,
    equations: &[Slot],
    unknowns: &[usize],
    region: &[T],
) -> Option<(Vec<T>, Vec<Slot>)> {
    let jacobian = OnTape::new(tape, equations).linearize(region)?.1;
    let rows = jacobian.with_columns(unknowns).mid().transposed().basis(|_| true)?;
    let chosen: Vec<Slot> = rows.into_iter().map(|row| equations[row]).collect();
    let mut system = OnTape::new(tape, &chosen);
    system.prove_regular(unknowns, region)?;
    let mut start = region.to_vec();
    unknowns.iter().for_each(|&i| start[i] = T::exactly(&region[i].mid()));
    let tight = enclose_zero(&mut system, &start, |i| unknowns.contains(&i), NEWTON_STEPS)?.tight;
    if !unknowns.iter().all(|&i| tight[i].strictly_within(&region[i])) {
        let both: Vec<T> =
            tight.iter().zip(region).map(|(a, b)| a.clone().hull(b.clone())).collect();
        system.prove_regular(unknowns, &both)?;
    }
    Some((tight, chosen))
}

/// The constraint `sign * (variable - bound) <= 0`, or `= 0` if the variable is fixed.
pub struct Wall<T> {
    pub variable: usize,
    pub bound: T,
    pub sign: f64,
    pub is_fixed: bool,
}

/// Proves that `region` holds at most one local minimizer, and returns a tiny box that holds a strict
/// local minimizer, which is that one if there is any.
///
/// The first root is the objective. Each other root `g` is a constraint: `g = 0` where
/// `is_equality`, and `g <= 0` elsewhere.
pub fn only_minimizer<T: Rigorous>(
    tape: &Tape<T>,
    is_equality: &[bool],
    walls: Vec<Wall<T>>,
    region: &[T],
    steps: usize,
) -> Option<Vec<T>> {
    if (is_equality.len() + 1, region.len()) != (tape.roots.len(), tape.variables) {
        return None;
    }
    let is_equality: Vec<bool> =
        is_equality.iter().copied().chain(walls.iter().map(|wall| wall.is_fixed)).collect();
    let mut system = OnTape { walls, ..OnTape::new(tape, &tape.roots) };
    let (mut point, active) = isolate_minimizer(&mut system, &is_equality, region, steps)?;
    for wall in active.iter().filter_map(|j| system.walls.get(j.checked_sub(tape.roots.len())?)) {
        point[wall.variable] = wall.bound.clone();
    }
    Some(point)
}

/// Some slots of a tape, and then some walls.
pub(super) struct OnTape<'a, T> {
    tape: &'a Tape<T>,
    roots: &'a [Slot],
    walls: Vec<Wall<T>>,
    slots: Vec<T>,
    derivatives: Derivatives<T>,
}

impl<'a, T: Rigorous> OnTape<'a, T> {
    pub(super) fn new(tape: &'a Tape<T>, roots: &'a [Slot]) -> Self {
        let slots = Vec::with_capacity(tape.ops.len());
        Self { tape, roots, walls: Vec::new(), slots, derivatives: Derivatives::default() }
    }

    /// Proves that every Jacobian by the `unknowns` on the box is invertible. Where much cancels in it, the
    /// mean value form is far narrower.
    fn prove_regular(&mut self, unknowns: &[usize], x: &[T]) -> Option<()> {
        let is_regular = |jacobian: Matrix<T>| {
            Preconditioned::new(&jacobian.with_columns(unknowns))?
                .solve(&vec![T::point(0.0); unknowns.len()])
                .map(drop)
        };
        if is_regular(self.linearize(x)?.1).is_some() {
            return Some(());
        }
        (x.len() <= MOST_CENTRED_VARIABLES).then_some(())?;
        let centre: Vec<T> = x.iter().map(|side| T::exactly(&side.mid())).collect();
        let steps: Vec<T> =
            x.iter().zip(&centre).map(|(side, c)| side.clone() - c.clone()).collect();
        let mut jacobian = self.linearize(&centre)?.1;
        for row in 0..jacobian.rows {
            let weights: Vec<T> =
                (0..=row).map(|j| T::point(f64::from(u8::from(j == row)))).collect();
            for (column, change) in
                self.hessian(x, &weights)?.times_vector(&steps).into_iter().enumerate()
            {
                jacobian[(row, column)] = jacobian[(row, column)].plus(&change);
            }
        }
        is_regular(jacobian)
    }

    /// Encloses the slots, and fails unless all that the roots use are smooth on `x`.
    fn move_to(&mut self, x: &[T]) -> Option<()> {
        self.tape.evaluate(x, &mut self.slots);
        let ops = &self.tape.ops;
        let outlines: Vec<Iv> =
            self.slots.iter().map(T::ends).map(|(lo, hi)| Iv::new(lo, hi)).collect();
        let is_smooth = |slot: usize| {
            self.slots[slot].is_bounded()
                && ops[slot].regularity(&outlines, outlines[slot]) == Regularity::Smooth
        };
        let smooth_below =
            |&root: &Slot| self.tape.below(root, None).into_iter().all(|at| is_smooth(at as usize));
        ((0..ops.len()).all(is_smooth) || self.roots.iter().all(smooth_below)).then_some(())
    }
}

impl<T: Rigorous> System<T> for OnTape<'_, T> {
    fn values(&mut self, x: &[T]) -> Option<Vec<T>> {
        self.move_to(x)?;
        let walls = self
            .walls
            .iter()
            .map(|wall| (x[wall.variable].clone() - wall.bound.clone()).scale(wall.sign));
        let roots = self.roots.iter().map(|&root| self.slots[root as usize].clone());
        Some(roots.chain(walls).collect())
    }

    fn linearize(&mut self, x: &[T]) -> Option<(Vec<T>, Matrix<T>)> {
        let values = self.values(x)?;
        // Even a Jacobian of plain numbers needs the precision of `x`, which its inverse inherits.
        let number = |value: f64| x.first().map_or(T::point(value), |first| first.constant(value));
        self.derivatives.prepare(self.tape, &self.slots);
        let mut entries = Vec::with_capacity(values.len() * x.len());
        for &root in self.roots {
            entries.extend_from_slice(self.derivatives.gradient(self.tape, &[(root, number(1.0))]));
        }
        for wall in &self.walls {
            entries.extend(
                (0..x.len()).map(|i| number(if i == wall.variable { wall.sign } else { 0.0 })),
            );
        }
        let jacobian = Matrix::new(values.len(), x.len(), entries);
        jacobian.is_bounded().then_some((values, jacobian))
    }
}

impl<T: Rigorous> Curved<T> for OnTape<'_, T> {
    fn hessian(&mut self, x: &[T], weights: &[T]) -> Option<Matrix<T>> {
        self.move_to(x)?;
        self.derivatives.prepare(self.tape, &self.slots);
        let seeds: Vec<_> = self.roots.iter().copied().zip(weights.iter().cloned()).collect();
        let mut entries = Vec::new();
        self.derivatives.hessian(self.tape, &self.slots, &seeds, &mut entries)?;
        Some(Matrix::new(x.len(), x.len(), entries)).filter(Matrix::is_bounded)
    }
}
