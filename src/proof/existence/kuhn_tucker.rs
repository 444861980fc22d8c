//! Strict local minimizers under constraints, and regions that hold no second one.
//!
//! Function 0 of a system is the objective `f`. Function `j > 0` is the constraint `g_j = 0` if
//! `is_equality[j - 1]`, and `g_j <= 0` if not.

use super::krawczyk::{System, enclose_zero};
use crate::numeric::linear::{Preconditioned, is_positive_definite};
use crate::numeric::matrix::sum;
use crate::numeric::{Matrix, Number, Rigorous};

/// A system with second derivatives.
pub trait Curved<T>: System<T> {
    /// Encloses the Hessian of the functions summed with `weights`, on the terms of [`System`].
    fn hessian(&mut self, x: &[T], weights: &[T]) -> Option<Matrix<T>>;
}

/// Proves that each local minimizer in `region` is a Kuhn-Tucker point, that there is at most one
/// such point, and that it is a strict local minimizer. Returns the constraints that bind there.
///
/// The gradients of all constraints that may be active are independent on the region, so a local
/// minimizer has multipliers, and one linear solve encloses them. Call a constraint binding if it is
/// an equality or its multiplier is positive throughout. Two Kuhn-Tucker points `x` and `y` both
/// make those zero, so by the mean value theorem `d = y - x` is in the kernel of a matrix within
/// their Jacobian. The Lagrangian with the multipliers of `x` gives `f(y) >= f(x) + d'Hd / 2`. If
/// `H` is positive on all such kernels, then `f(y) > f(x)`, and by symmetry `f(x) > f(y)`.
pub fn at_most_one_minimizer<T: Rigorous>(
    system: &mut impl Curved<T>,
    is_equality: &[bool],
    region: &[T],
) -> Option<Vec<usize>> {
    let (values, jacobian) = system.linearize(region)?;
    let may_be_active = |&j: &usize| is_equality[j - 1] || !values[j].is_negative();
    let active: Vec<usize> = (1..values.len()).filter(may_be_active).collect();
    let mut weights = vec![T::point(0.0); values.len()];
    weights[0] = T::point(1.0);
    for (&j, multiplier) in active.iter().zip(multipliers(&jacobian, &active)?) {
        weights[j] = multiplier;
    }
    let binds = |&j: &usize| is_equality[j - 1] || weights[j].is_positive();
    let binding: Vec<usize> = active.into_iter().filter(binds).collect();
    if binding.len() == region.len() {
        // The Jacobian is square and invertible, so there is no kernel.
        return Some(binding);
    }
    let mut hessian = system.hessian(region, &weights)?;
    if !binding.is_empty() {
        let tangents = kernel(&jacobian.with_rows(&binding))?;
        hessian = tangents.times(&hessian).times(&tangents.transposed());
    }
    is_positive_definite(&hessian).then_some(binding)
}

/// Proves that the gradients of the `active` constraints are independent, and encloses any
/// multipliers with which they cancel the objective's gradient.
pub(super) fn multipliers<T: Rigorous>(jacobian: &Matrix<T>, active: &[usize]) -> Option<Vec<T>> {
    let gradients = jacobian.with_rows(active);
    let basis = gradients.mid().basis(|_| true)?;
    let descent: Vec<T> = basis.iter().map(|&i| -jacobian[(0, i)].clone()).collect();
    Preconditioned::new(&gradients.with_columns(&basis).transposed())?.solve(&descent)
}

/// Rows that enclose a basis of the kernel of each matrix within `matrix`.
pub(super) fn kernel<T: Rigorous>(matrix: &Matrix<T>) -> Option<Matrix<T>> {
    let basis = matrix.mid().basis(|_| true)?;
    let square = Preconditioned::new(&matrix.with_columns(&basis))?;
    if basis.len() == matrix.columns {
        // A solve is what proves the basis invertible, and there would be none below.
        square.solve(&vec![T::point(1.0); basis.len()])?;
    }
    let (columns, mut entries) = (matrix.transposed(), Vec::new());
    for free in (0..matrix.columns).filter(|i| !basis.contains(i)) {
        let mut tangent = vec![T::point(0.0); matrix.columns];
        tangent[free] = T::point(1.0);
        basis.iter().zip(square.solve(columns.row(free))?).for_each(|(&i, x)| tangent[i] = -x);
        entries.extend(tangent);
    }
    Some(Matrix::new(matrix.columns - basis.len(), matrix.columns, entries))
}

/// Returns a tiny box that holds a strict local minimizer, and the constraints that are zero there,
/// after proving that `region` holds no other local minimizer. `steps` limits Newton's method.
pub fn isolate_minimizer<T: Rigorous>(
    system: &mut impl Curved<T>,
    is_equality: &[bool],
    region: &[T],
    steps: usize,
) -> Option<(Vec<T>, Vec<usize>)> {
    let mut active = at_most_one_minimizer(system, is_equality, region)?;
    let start: Vec<T> = region.iter().map(|side| T::exactly(&side.mid())).collect();
    loop {
        let (point, multipliers) = stationary_point(system, &active, &start, steps)?;
        let values = system.values(&point)?;
        let may_fail = |j: &usize| !active.contains(j) && !(-values[*j].clone()).is_nonnegative();
        if let Some(j) = (1..values.len()).find(may_fail) {
            active.push(j);
            continue;
        }
        let has_its_sign =
            |(&j, weight): (&usize, &T)| is_equality[j - 1] || weight.is_nonnegative();
        if !active.iter().zip(&multipliers).all(has_its_sign) {
            return None;
        }
        if !point.iter().zip(region).all(|(x, side)| x.strictly_within(side)) {
            let both: Vec<T> =
                point.iter().zip(region).map(|(x, side)| x.clone().hull(side.clone())).collect();
            at_most_one_minimizer(system, is_equality, &both)?;
        }
        return Some((point, active));
    }
}

/// Encloses a point near `start` where the `active` constraints and the gradient of their Lagrangian
/// are zero, and its multipliers.
pub fn stationary_point<T: Rigorous>(
    system: &mut impl Curved<T>,
    active: &[usize],
    start: &[T],
    steps: usize,
) -> Option<(Vec<T>, Vec<T>)> {
    let guess = multipliers(&system.linearize(start)?.1, active)?;
    let both: Vec<T> = start.iter().chain(&guess).map(|x| T::exactly(&x.mid())).collect();
    let mut conditions = Stationarity { system, active };
    let mut point = enclose_zero(&mut conditions, &both, |_| true, steps)?.tight;
    // A constraint that is active with no force, as in `x^2` on `[0, 1]`, needs an exact point.
    let nearest = |x: &T| match x.is_positive() || x.is_negative() {
        true => T::exactly(&x.mid()),
        false => T::exactly(&x.mid().constant(0.0)),
    };
    let exact: Vec<T> = point.iter().map(nearest).collect();
    if conditions.values(&exact).is_some_and(|values| values.iter().all(T::is_zero)) {
        point = exact;
    }
    let multipliers = point.split_off(start.len());
    Some((point, multipliers))
}

/// The gradient of the Lagrangian and the active constraints, in the variables and the multipliers.
struct Stationarity<'a, S> {
    system: &'a mut S,
    active: &'a [usize],
}

impl<S> Stationarity<'_, S> {
    fn residuals<T: Rigorous>(&self, values: &[T], jacobian: &Matrix<T>, weights: &[T]) -> Vec<T> {
        let slope = |i| {
            let each = self.active.iter().zip(weights);
            jacobian[(0, i)].clone() + sum(each.map(|(&j, w)| w.clone() * jacobian[(j, i)].clone()))
        };
        let constraints = self.active.iter().map(|&j| values[j].clone());
        (0..jacobian.columns).map(slope).chain(constraints).collect()
    }
}

impl<T: Rigorous, S: Curved<T>> System<T> for Stationarity<'_, S> {
    fn values(&mut self, both: &[T]) -> Option<Vec<T>> {
        let (x, multipliers) = both.split_at(both.len() - self.active.len());
        let (values, jacobian) = self.system.linearize(x)?;
        Some(self.residuals(&values, &jacobian, multipliers))
            .filter(|residuals| residuals.iter().all(T::is_bounded))
    }

    fn linearize(&mut self, both: &[T]) -> Option<(Vec<T>, Matrix<T>)> {
        let n = both.len() - self.active.len();
        let (x, multipliers) = both.split_at(n);
        let (values, jacobian) = self.system.linearize(x)?;
        // This zero has the precision of the unknowns, which the inverse then inherits.
        let zero = T::exactly(&both.first()?.mid().constant(0.0));
        let mut weights = vec![zero.clone(); values.len()];
        weights[0] = T::point(1.0);
        self.active.iter().zip(multipliers).for_each(|(&j, weight)| weights[j] = weight.clone());
        let hessian = self.system.hessian(x, &weights)?;
        let matrix = Matrix::from_fn(both.len(), both.len(), |i, j| match (i < n, j < n) {
            (true, true) => hessian[(i, j)].clone(),
            (true, false) => jacobian[(self.active[j - n], i)].clone(),
            (false, true) => jacobian[(self.active[i - n], j)].clone(),
            (false, false) => zero.clone(),
        });
        let residuals = self.residuals(&values, &jacobian, multipliers);
        residuals.iter().all(T::is_bounded).then_some((residuals, matrix))
    }
}
