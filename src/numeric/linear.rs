//! Linear algebra that holds for every matrix within an interval matrix.

use super::ldl::has_positive_pivots;
use super::matrix::sum;
use super::{Approximate, Matrix, Rigorous};
use crate::runtime::deadline;

const INFLATIONS: usize = 12;

/// A square interval matrix `A`, with an approximate inverse `C` of its middle.
pub struct Preconditioned<T: Rigorous> {
    pub inverse: Matrix<T::Point>,
    /// Encloses `I - C A`.
    pub defect: Matrix<T>,
}

impl<T: Rigorous> Preconditioned<T> {
    pub fn new(matrix: &Matrix<T>) -> Option<Self> {
        let (n, inverse) = (matrix.rows, matrix.mid().inverse()?);
        let defect = Matrix::try_from_fn(n, n, |i, j| {
            deadline::allow(n)?;
            let product = sum((0..n).map(|k| matrix[(k, j)].scale_by(&inverse[(i, k)])));
            Some(if i == j { T::point(1.0) - product } else { -product })
        })?;
        Some(Self { inverse, defect })
    }

    /// Proves that every matrix in `A` is invertible, and encloses all solutions of `A x = right`.
    ///
    /// If `x -> C b + (I - C A) x` maps a bounded box into its interior, then the spectral radius of
    /// `I - C A` is below 1, and the image holds the fixed point (Rump's theorem).
    pub fn solve(&self, right: &[T]) -> Option<Vec<T>> {
        deadline::allow(right.len() * right.len())?;
        let offset = self.inverse.applied_to(right);
        let step = |x: &[T]| -> Vec<T> {
            let moves = self.defect.times_vector(x).into_iter();
            offset.iter().cloned().zip(moves).map(|(offset, shift)| offset + shift).collect()
        };
        let mut image = offset.clone();
        for _ in 0..INFLATIONS {
            let inflate = |x: &T| x.clone() + x.mirrored().scale(0.25) + x.grain();
            let trial: Vec<T> = image.iter().map(inflate).collect();
            image = step(&trial);
            if image
                .iter()
                .zip(&trial)
                .all(|(x, trial)| trial.is_bounded() && x.strictly_within(trial))
            {
                return Some(step(&step(&image)));
            }
        }
        None
    }
}

/// Whether every symmetric matrix within `matrix` is proved positive definite.
pub fn is_positive_definite<T: Rigorous>(matrix: &Matrix<T>) -> bool {
    if !matrix.is_bounded() {
        return false;
    }
    // If `P M P'` is positive definite for any square `P`, then so is `M`. With the `P` that makes
    // the middle diagonal, elimination hardly widens the intervals.
    has_positive_pivots(matrix.clone())
        || !deadline::has_passed() && {
            let congruence = diagonalizer(matrix.mid()).map(T::exactly);
            has_positive_pivots(congruence.times(matrix).times(&congruence.transposed()))
        }
}

/// The inverse of `L` in the factorization `L D L'`.
fn diagonalizer<P: Approximate>(mut matrix: Matrix<P>) -> Matrix<P> {
    let n = matrix.rows;
    let mut steps =
        Matrix::from_fn(n, n, |i, j| matrix[(i, j)].constant(f64::from(u8::from(i == j))));
    for k in 0..n {
        for i in k + 1..n {
            let factor = matrix[(i, k)].clone() / matrix[(k, k)].clone();
            matrix.subtract_row(i, k, &factor);
            steps.subtract_row(i, k, &factor);
        }
    }
    steps
}
