//! A convex or concave quadratic as a sum of a few squares, each of which tangents bound on its own.

use super::affine::{Affine, Coefficient, Sum};
use super::column::{Column, Term};
use super::curve::Curve;
use crate::numeric::{Enclosure, Matrix};
use std::collections::BTreeSet;

const MOST_VARIABLES: usize = 200;
/// What elimination leaves of a diagonal entry is rounding below this share.
const NEGLIGIBLE: f64 = 1e-11;

/// The two factors of a column that is a product of linear functions of the variables.
fn factors<E: Enclosure>(columns: &[Column<E>], column: usize) -> Option<[&Affine<E>; 2]> {
    let factors = match (&columns[column].term, &columns[column].operands[..]) {
        (Term::Product, [a, b]) => [&a.0, &b.0],
        (Term::Curve(Curve::Power(2), _), [a]) => [&a.0, &a.0],
        _ => return None,
    };
    let is_variable = |term: &(usize, E)| matches!(columns[term.0].term, Term::Variable);
    factors.iter().all(|factor| factor.terms.iter().all(is_variable)).then_some(factors)
}

fn variables_of<'a, E>(factors: [&'a Affine<E>; 2]) -> impl Iterator<Item = usize> + 'a {
    factors.into_iter().flat_map(|factor| factor.terms.iter().map(|term| term.0))
}

/// The same function, with its quadratic part as squares if that is definite and they are fewer.
pub fn completed<E: Enclosure>(row: &Sum<E>, columns: &mut Vec<Column<E>>) -> Sum<E> {
    let quadratic = || {
        row.terms
            .iter()
            .filter_map(|(&column, weight)| Some((column, weight.value, factors(columns, column)?)))
    };
    let is_mixed =
        |own: &(usize, E, [&Affine<E>; 2])| variables_of(own.2).min() != variables_of(own.2).max();
    let coupled: BTreeSet<usize> =
        quadratic().filter(is_mixed).flat_map(|own| variables_of(own.2)).collect();
    let terms: Vec<_> = quadratic()
        .filter(|own| variables_of(own.2).all(|variable| coupled.contains(&variable)))
        .collect();
    let variables: Vec<usize> = coupled.into_iter().collect();
    let size = variables.len();
    if terms.len() <= size || size > MOST_VARIABLES {
        return row.clone();
    }

    let (mut rest, mut matrix) = (row.clone(), Matrix::from_fn(size, size, |_, _| E::zero()));
    let place = |variable: usize| variables.partition_point(|&other| other < variable);
    for (column, weight, [a, b]) in terms {
        rest.terms.remove(&column);
        rest.constant = Coefficient::within(rest.constant.value + weight * a.constant * b.constant);
        for (own, other) in [(a, b), (b, a)] {
            for &(first, x) in &own.terms {
                rest.add_term(first, Coefficient::within(weight * x * other.constant));
                for &(second, y) in &other.terms {
                    let entry = &mut matrix[(place(first), place(second))];
                    *entry = *entry + (weight * x * y).scale(0.5);
                }
            }
        }
    }
    let Some(squares) = take_squares(&mut matrix) else { return row.clone() };

    let mut add = |weight: f64, term: Term<E>, operands| {
        rest.add_term(columns.len(), Coefficient::within(E::point(weight)));
        columns.push(Column::new(columns.len(), term, operands));
    };
    for (weight, factors) in squares {
        let terms = variables
            .iter()
            .zip(factors)
            .filter(|own| own.1 != 0.0)
            .map(|(&variable, factor)| (variable, E::point(factor)));
        add(
            weight,
            Term::Curve(Curve::Power(2), false),
            vec![(Affine { constant: E::zero(), terms: terms.collect() }, None)],
        );
    }
    // The matrix holds a symmetric one, and `2 |x y| <= x^2 + y^2`.
    let size_of_row = |i: usize| {
        (0..size).fold(E::zero(), |sum, j| sum + E::symmetric(matrix[(i, j)].mag())).hi()
    };
    let sizes = (0..size).map(|i| (variables[i], size_of_row(i))).filter(|own| own.1 != 0.0);
    add(1.0, Term::Rounding(sizes.collect()), Vec::new());
    rest
}

/// Takes terms `weight * factors * factors'` with weights of one sign from the matrix, if next to nothing is
/// then left. The choice is Cholesky's in floating point, and the subtraction is rigorous.
fn take_squares<E: Enclosure>(matrix: &mut Matrix<E>) -> Option<Vec<(f64, Vec<f64>)>> {
    let size = matrix.rows;
    let scales: Vec<f64> = (0..size).map(|i| matrix[(i, i)].mag().sqrt()).collect();
    let mut squares: Vec<(f64, Vec<f64>)> = Vec::new();
    for k in 0..size {
        let weight = matrix[(k, k)].mid();
        if weight.abs() <= NEGLIGIBLE * scales[k] * scales[k] {
            continue;
        }
        let factors: Vec<f64> =
            (0..size).map(|j| if j < k { 0.0 } else { matrix[(k, j)].mid() / weight }).collect();
        let has_its_sign = squares.first().is_none_or(|first| first.0 * weight > 0.0);
        (has_its_sign && factors.iter().all(|factor| factor.is_finite())).then_some(())?;
        for i in (k..size).filter(|&i| factors[i] != 0.0) {
            let scaled = E::point(weight).scale(factors[i]);
            (k..size).for_each(|j| matrix[(i, j)] = matrix[(i, j)] - scaled.scale(factors[j]));
        }
        squares.push((weight, factors));
    }
    let is_negligible =
        |i: usize, j: usize| matrix[(i, j)].mag() <= 2.0 * NEGLIGIBLE * scales[i] * scales[j];
    (0..size).all(|i| (0..size).all(|j| is_negligible(i, j))).then_some(squares)
}
