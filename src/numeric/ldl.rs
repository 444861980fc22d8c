//! Symmetric elimination in interval arithmetic: plain, and the ordered LDL of Berz and Makino.

use super::Enclosure;
use super::matrix::Matrix;
use super::rigorous::Rigorous;
use crate::runtime::deadline;

/// A pivot is made at least this large, relative to the matrix.
const LEAST_PIVOT: f64 = 1e-12;

/// `P' (H + C) P = L D L'` for every symmetric `H` in an interval matrix, with a diagonal `C`.
#[derive(Debug, Clone)]
pub struct Ldl<E> {
    /// The variable that each step eliminates.
    pub order: Vec<usize>,
    /// Row by row, in the order of the steps: `L` below the diagonal, and `D` on it.
    pub factors: Vec<E>,
    /// The diagonal of `C`, by variable.
    pub correction: Vec<f64>,
    /// How many of the pivots, from the first, are positive. The rest are negative.
    pub positive: usize,
    /// Whether `H` is proved not to be positive semidefinite. False proves nothing.
    pub indefinite: bool,
    column: Vec<E>,
}

impl<E> Default for Ldl<E> {
    fn default() -> Self {
        Self {
            order: Vec::new(),
            factors: Vec::new(),
            correction: Vec::new(),
            positive: 0,
            indefinite: false,
            column: Vec::new(),
        }
    }
}

impl<E: Enclosure> Ldl<E> {
    /// Factors with a correction that makes every pivot positive, and so proves `H + C` positive
    /// definite. False if that overflows.
    pub fn factor_definite(&mut self, matrix: &[E], n: usize) -> bool {
        let floor = self.start(matrix, n);
        (0..n).all(|step| self.eliminate(step, 1.0, floor).is_some())
    }

    /// Factors with the positive pivots first and the negative ones last.
    pub fn factor_ordered(&mut self, matrix: &[E], n: usize) -> bool {
        let floor = self.start(matrix, n);
        for step in 0..n {
            if (step..n).all(|k| self.factors[k * n + k].lo() <= floor) {
                // The rest gives negative pivots only if it is nearly negative semidefinite.
                let mut trial = self.clone();
                let small = |correction: Option<f64>| correction.is_some_and(|c| c <= 1e3 * floor);
                if (step..n).all(|k| small(trial.eliminate(k, -1.0, floor))) {
                    *self = trial;
                    return true;
                }
            }
            if self.eliminate(step, 1.0, floor).is_none() {
                return false;
            }
        }
        true
    }

    fn start(&mut self, matrix: &[E], n: usize) -> f64 {
        self.factors.clear();
        self.factors.extend_from_slice(matrix);
        self.order.clear();
        self.order.extend(0..n);
        self.correction.clear();
        self.correction.resize(n, 0.0);
        (self.positive, self.indefinite) = (0, false);
        (LEAST_PIVOT * matrix.iter().fold(0.0, |most, entry| entry.mag().max(most))).max(1e-150)
    }

    /// Takes as pivot the diagonal entry that is largest in the direction of `sign`, corrects it
    /// to have that sign, and eliminates. Returns the size of the correction.
    fn eliminate(&mut self, step: usize, sign: f64, floor: f64) -> Option<f64> {
        let (n, a) = (self.order.len(), &mut self.factors);
        deadline::allow(n * n)?;
        let directed = |x: E| if sign > 0.0 { x } else { -x };
        let size = |k: usize| directed(a[k * n + k]).lo();
        let best = (step + 1..n).fold(step, |best, k| if size(k) > size(best) { k } else { best });
        if best != step {
            // Only the lower triangle is kept up to date.
            (0..step).for_each(|k| a.swap(step * n + k, best * n + k));
            (step + 1..best).for_each(|k| a.swap(k * n + step, best * n + k));
            (best + 1..n).for_each(|k| a.swap(k * n + step, k * n + best));
            a.swap(step * n + step, best * n + best);
            self.order.swap(step, best);
        }
        let entry = a[step * n + step];
        self.column.clear();
        self.column.extend((step + 1..n).map(|k| a[k * n + step]));
        // A pivot no smaller than its column keeps the entries of `L` at most 1. The largest
        // diagonal entry of a semidefinite matrix is that large already.
        let target = self.column.iter().fold(floor, |most, entry| entry.mig().max(most));
        let correction = (target - directed(entry).lo()).max(0.0);
        if sign > 0.0 && correction > 0.0 && !self.indefinite {
            // Earlier corrections only add, so a negative minor here shows one in `H`.
            let minor = |(k, off): (usize, &E)| (entry * a[k * n + k] - off.sqr()).hi() < 0.0;
            self.indefinite = entry.hi() < 0.0 || (step + 1..).zip(&self.column).any(minor);
        }
        // A little more, since adding the correction rounds.
        let correction = if correction > 0.0 { correction * (1.0 + 1e-14) } else { 0.0 };
        let pivot = entry + E::point(sign * correction);
        if !(pivot.is_bounded() && directed(pivot).lo() > 0.0) {
            return None;
        }
        a[step * n + step] = pivot;
        self.correction[self.order[step]] = sign * correction;
        self.positive += usize::from(sign > 0.0);
        eliminate_below(a, n, step, &self.column);
        Some(correction)
    }

    /// Encloses the diagonal entry of `(H + C)^-1` for the variable of `step`.
    pub fn inverse_diagonal(&mut self, step: usize) -> E {
        let (n, solution) = (self.order.len(), &mut self.column);
        solution.clear();
        solution.push(E::point(1.0));
        let mut sum = E::point(1.0) / self.factors[step * n + step];
        for row in step + 1..n {
            let entries = self.factors[row * n + step..].iter().zip(&*solution);
            let entry = -entries.fold(E::zero(), |sum, (&l, &x)| sum + l * x);
            sum = sum + entry.sqr() / self.factors[row * n + row];
            solution.push(entry);
        }
        sum
    }
}

/// One step of symmetric elimination on the lower triangle of an `n` by `n` matrix, which encloses
/// that step on each symmetric matrix within it. `column` has the entries below the pivot, and
/// their places get those of `L`.
#[inline]
fn eliminate_below<T: Rigorous>(matrix: &mut [T], n: usize, step: usize, column: &[T]) {
    let pivot = matrix[step * n + step].clone();
    for (offset, entry) in column.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
        let row = &mut matrix[(step + 1 + offset) * n + step..][..offset + 2];
        let multiplier = entry.clone() / pivot.clone();
        for (place, other) in row[1..=offset].iter_mut().zip(column) {
            *place = place.clone() - multiplier.times(other);
        }
        // A square is sharper than the product of an interval with itself.
        row[offset + 1] = row[offset + 1].clone() - entry.clone().powi(2) / pivot.clone();
        row[0] = multiplier;
    }
}

/// Whether elimination in the given order proves every symmetric matrix within `matrix` positive
/// definite.
pub fn has_positive_pivots<T: Rigorous>(mut matrix: Matrix<T>) -> bool {
    let n = matrix.rows;
    for step in 0..n {
        if !matrix[(step, step)].is_positive() || deadline::has_passed_after(n * n) {
            return false;
        }
        let column: Vec<T> = (step + 1..n).map(|row| matrix[(row, step)].clone()).collect();
        eliminate_below(&mut matrix.entries, n, step, &column);
    }
    true
}
