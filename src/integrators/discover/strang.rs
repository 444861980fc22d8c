//! The leading error of a composition of Strang steps `exp(A/2) exp(B) exp(A/2)`, in the words of `A` and `B`.
//!
//! The terms `Y3`, `Y5`, ... of a step's logarithm differ in size by orders of magnitude. A norm that counts all
//! their words alike says little about the error on a real problem, and this one says far more.

use crate::numeric::Number;
use crate::numeric::circuit::Circuit;
use crate::proof::method::flows;
use crate::proof::method::table::Operator::{A, B};
use crate::proof::order::OrderConditions;
use crate::proof::order::conditions::Conditions;
use crate::proof::order::words::grade;
use nalgebra::{DMatrix, DVector};

/// For each degree, the coefficient of each word in lexicographic order.
type Series = Vec<DVector<f64>>;

/// The logarithm of one step.
fn logarithm(top: usize) -> Series {
    let of_degree = |degree: usize| {
        let exact = (1..=degree).fold(1.0, |quotient, k| quotient / k as f64);
        let residuals =
            flows::residuals(&[A, B, A], &[0.5, 1.0, 0.5], &flows::words(degree, degree));
        DVector::from(residuals).add_scalar(if degree == 0 { 0.0 } else { exact })
    };
    // This is the step less 1.
    let step: Series = (0..=top).map(of_degree).collect();
    let (mut sum, mut power) = (step.clone(), step.clone());
    for k in 2..=top {
        let product = |degree: usize| {
            (0..degree).fold(&step[degree] * 0.0, |sum, own| {
                sum - power[own].kronecker(&step[degree - own])
            })
        };
        power = (0..=top).map(product).collect();
        sum.iter_mut().zip(&power).for_each(|(sum, term)| *sum += term / k as f64);
    }
    sum
}

/// Terms with that 2-norm. `error` has every word in the `Y` of the first grade that the method gets wrong.
pub fn leading_error(error: &Conditions, unknowns: usize) -> Circuit {
    let logarithm = logarithm(grade(&error.words()[0]));
    let expansion = |word: &Vec<u8>| {
        word.iter().fold(DVector::from(vec![1.0]), |product, &letter| {
            product.kronecker(&logarithm[usize::from(letter)])
        })
    };
    let expansions =
        DMatrix::from_columns(&error.words().iter().map(expansion).collect::<Vec<_>>());
    // It has far fewer rows, and gives the same lengths.
    let triangle = expansions.qr().r();
    Circuit::of(unknowns, |x| {
        let terms = error.values(x);
        let row = |i: usize| {
            (i..terms.len())
                .fold(x[0].constant(0.0), |sum, j| sum + terms[j] * x[0].constant(triangle[(i, j)]))
        };
        (0..terms.len()).map(row).collect()
    })
}
