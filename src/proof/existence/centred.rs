//! A second try at [`at_most_one_minimizer`], for equalities that are nearly dependent.
//!
//! Plain intervals lose the cancellation between such equalities. So they are replaced by
//! combinations `C g` with a well-conditioned Jacobian, and the objective by `f + l g` with a small
//! gradient. A proof shows that the gradients of `C g` are independent, so `C` is invertible, and the
//! feasible set and the objective on it are unchanged. The new gradients come from the mean value
//! form, at the cost of one Hessian for each function.

use super::krawczyk::System;
use super::kuhn_tucker::{Curved, at_most_one_minimizer, kernel, multipliers};
use crate::numeric::linear::is_positive_definite;
use crate::numeric::matrix::sum;
use crate::numeric::{Matrix, Rigorous};

/// The most entries in all the Hessians.
const MAX_ENTRIES: usize = 1 << 18;

/// Proves what [`at_most_one_minimizer`] proves, often on a much wider region.
pub fn at_most_one_minimizer_centred<T: Rigorous>(
    system: &mut impl Curved<T>,
    is_equality: &[bool],
    region: &[T],
) -> Option<Vec<usize>> {
    at_most_one_minimizer(&mut recombined(system, is_equality, region)?, is_equality, region)
}

/// Proves that a local minimizer `x` in `point` has a smaller objective than every other solution `y` in `region`,
/// which must hold `point`. All the constraints are equalities.
///
/// Their gradients are proved independent, so `x` has multipliers. Its Lagrangian gives `f(y) = f(x) + d'Hd / 2` for
/// `d = y - x`, and `d` is in the kernel of the mean Jacobian between them. No other point's multipliers are needed,
/// so this reaches further than [`at_most_one_minimizer`].
pub fn is_least_solution<T: Rigorous>(
    system: &mut impl Curved<T>,
    point: &[T],
    region: &[T],
) -> bool {
    let mut enclose = || {
        // The functions must be smooth on all of the region.
        system.linearize(region)?;
        let jacobian = system.linearize(point)?.1;
        let rows: Vec<usize> = (1..jacobian.rows).collect();
        let weights = [vec![T::point(1.0)], multipliers(&jacobian, &rows)?].concat();
        let tangents = kernel(
            &recombined(system, &vec![true; rows.len()], region)?.jacobian.with_rows(&rows),
        )?;
        Some((tangents, system.hessian(region, &weights)?))
    };
    let Some((tangents, hessian)) = enclose() else { return false };
    // The Hessian is far larger across the tangents than along them, so their middles are multiplied first.
    let entry = |i, j| -> &T { &tangents[(i, j)] };
    let middles =
        Matrix::from_fn(tangents.rows, tangents.columns, |i, j| T::exactly(&entry(i, j).mid()));
    let errors = Matrix::from_fn(tangents.rows, tangents.columns, |i, j| {
        entry(i, j).clone() - middles[(i, j)].clone()
    });
    let along = middles.times(&hessian);
    let (main, mixed) = (along.times(&middles.transposed()), along.times(&errors.transposed()));
    let rest = errors.times(&hessian).times(&errors.transposed());
    let entry = |i, j| {
        sum([&main[(i, j)], &mixed[(i, j)], &mixed[(j, i)], &rest[(i, j)]].into_iter().cloned())
    };
    is_positive_definite(&Matrix::from_fn(tangents.rows, tangents.rows, entry))
}

fn recombined<T: Rigorous>(
    system: &mut impl Curved<T>,
    is_equality: &[bool],
    region: &[T],
) -> Option<OnRegion<T>> {
    let count = is_equality.len() + 1;
    if count * region.len() * region.len() > MAX_ENTRIES {
        return None;
    }
    let centre: Vec<T> = region.iter().map(|side| T::exactly(&side.mid())).collect();
    let at_centre = system.linearize(&centre)?.1;
    let equalities: Vec<usize> = (1..count).filter(|j| is_equality[j - 1]).collect();
    let basis = at_centre.with_rows(&equalities).mid().basis(|_| true)?;
    let on_basis = at_centre.with_columns(&basis);
    let inverse = on_basis.with_rows(&equalities).mid().inverse()?;
    let multipliers = inverse.transposed().applied_to(on_basis.row(0));
    let mut mix = Matrix::from_fn(count, count, |i, j| T::point(f64::from(u8::from(i == j))));
    for (column, &j) in equalities.iter().enumerate() {
        mix[(0, j)] = -T::exactly(&multipliers[column].mid());
        for (row, &i) in equalities.iter().enumerate() {
            mix[(i, j)] = T::exactly(&inverse[(row, column)]);
        }
    }
    let hessians = (0..count).map(|i| system.hessian(region, mix.row(i)));
    let hessians: Vec<Matrix<T>> = hessians.collect::<Option<_>>()?;
    let offsets: Vec<T> = region.iter().zip(centre).map(|(side, c)| side.clone() - c).collect();
    let changes: Vec<Vec<T>> = hessians.iter().map(|h| h.times_vector(&offsets)).collect();
    let slopes = mix.times(&at_centre);
    let slope = |i: usize, j: usize| slopes[(i, j)].clone() + changes[i][j].clone();
    let jacobian = Some(Matrix::from_fn(count, region.len(), slope)).filter(Matrix::is_bounded)?;
    let values = mix.times_vector(&system.values(region)?);
    Some(OnRegion { values, jacobian, hessians })
}

/// Enclosures that hold on one region, which is the only box that they may be asked about.
struct OnRegion<T> {
    values: Vec<T>,
    jacobian: Matrix<T>,
    hessians: Vec<Matrix<T>>,
}

impl<T: Rigorous> System<T> for OnRegion<T> {
    fn values(&mut self, _: &[T]) -> Option<Vec<T>> {
        Some(self.values.clone())
    }

    fn linearize(&mut self, _: &[T]) -> Option<(Vec<T>, Matrix<T>)> {
        Some((self.values.clone(), self.jacobian.clone()))
    }
}

impl<T: Rigorous> Curved<T> for OnRegion<T> {
    fn hessian(&mut self, x: &[T], weights: &[T]) -> Option<Matrix<T>> {
        Some(Matrix::from_fn(x.len(), x.len(), |i, j| {
            sum(self.hessians.iter().zip(weights).map(|(h, w)| h[(i, j)].clone() * w.clone()))
        }))
    }
}
