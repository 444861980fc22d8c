//! The stability function of a Runge-Kutta tableau, and how far along each axis it stays within 1.

use super::table::{Row, Tableau};
use crate::numeric::{Number, Precise, Real, Rigorous};
use crate::runtime::deadline;
use rug::Float;

/// A step along the axis is halved at most this often, beside the distance so far.
const FINEST_STEP: i32 = 60;
const MOST_STEPS: usize = 2_000;

/// `R(z) = 1 + z b . (I - z A)^-1 1`, as the coefficients of a numerator and a denominator.
#[derive(Debug, Clone, PartialEq)]
pub struct Stability<R> {
    pub numerator: Vec<R>,
    pub denominator: Vec<R>,
}

fn product<R: Number>(a: &[R], b: &[R]) -> Vec<R> {
    let mut product = vec![a[0].constant(0.0); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        b.iter().enumerate().for_each(|(j, y)| product[i + j].accumulate(x, y));
    }
    product
}

impl<R: Number> Stability<R> {
    /// The denominator is `det(I - z A)`. Both have at most the degree of the number of stages, so the
    /// numerator is the start of its product with the series of `R`.
    pub fn new(tableau: &Tableau<R>) -> Self {
        let (weights, one) = (tableau.row(Row::B), tableau.nodes[0].constant(1.0));
        let total = |vector: &[R]| vector.iter().fold(one.constant(0.0), |sum, x| sum.plus(x));
        let (mut series, mut left) = (vec![one.clone()], weights.to_vec());
        for _ in weights {
            series.push(total(&left));
            left = tableau.apply(&left, true);
        }
        let denominator = determinant(tableau);
        let mut numerator = product(&series, &denominator);
        numerator.truncate(series.len());
        Self { numerator, denominator }
    }

    /// `|denominator|^2 - |numerator|^2` at `z = -t` or at `z = i t`, as a polynomial in `t`.
    pub fn margin(&self, is_imaginary: bool) -> Vec<R> {
        let signed = |terms: &[R], period: usize| -> Vec<R> {
            let term =
                |(k, x): (usize, &R)| if k / period % 2 == 1 { -x.clone() } else { x.clone() };
            terms.iter().enumerate().map(term).collect()
        };
        let square = |terms: &[R]| match is_imaginary {
            // `p(z) p(-z)` is even, and `(i t)^2` is `-t^2`.
            true => signed(&product(terms, &signed(terms, 1)), 2),
            false => signed(&product(terms, terms), 1),
        };
        let (below, above) = (square(&self.denominator), square(&self.numerator));
        let term = |(k, above): (usize, R)| match below.get(k) {
            _ if is_imaginary && k % 2 == 1 => above.constant(0.0),
            Some(below) => below.clone() - above,
            None => -above,
        };
        above.into_iter().enumerate().map(term).collect()
    }
}

/// The coefficients of `det(I - z A)`: from the diagonal of a triangle, or else by Newton's identities.
fn determinant<R: Number>(tableau: &Tableau<R>) -> Vec<R> {
    let (stages, one) = (tableau.nodes.len(), tableau.nodes[0].constant(1.0));
    if tableau.matrix.iter().all(|(i, j, _)| j <= i) {
        let diagonal = tableau.matrix.iter().filter(|(i, j, _)| i == j);
        return diagonal
            .fold(vec![one.clone()], |all, entry| product(&all, &[one.clone(), -entry.2.clone()]));
    }
    let unit = |j: usize| (0..stages).map(|i| one.constant((i == j).into())).collect();
    let mut columns: Vec<Vec<R>> = (0..stages).map(unit).collect();
    let (mut traces, mut terms) = (Vec::new(), vec![one.clone()]);
    for k in 1..=stages {
        columns = columns.iter().map(|column| tableau.apply(column, false)).collect();
        traces.push((0..stages).fold(one.constant(0.0), |sum, i| sum.plus(&columns[i][i])));
        let mut sum = one.constant(0.0);
        traces.iter().zip(terms.iter().rev()).for_each(|(trace, term)| sum.accumulate(trace, term));
        terms.push(-sum.over(k as u32));
    }
    terms
}

/// The polynomial in `t - by`.
fn shifted(mut terms: Vec<Precise>, by: &Precise) -> Vec<Precise> {
    for first in 0..terms.len() {
        for k in (first + 1..terms.len()).rev() {
            let (lower, higher) = terms.split_at_mut(k);
            lower[k - 1].accumulate(&higher[0], by);
        }
    }
    terms
}

/// Encloses the greatest `x` such that the polynomial is nowhere negative from 0 to `x`. It may be infinite.
pub fn reach_of_sign(terms: &[Precise]) -> [Float; 2] {
    let terms: Vec<Precise> = terms.iter().skip_while(|term| term.is_zero()).cloned().collect();
    let infinity = Float::with_val(53, f64::INFINITY);
    let Some(bits) = terms.iter().map(Precise::bits).max() else {
        return [infinity.clone(), infinity];
    };
    let value = |terms: &[Precise], t: &Precise| {
        terms.iter().rev().fold(t.constant(0.0), |sum, term| &(&sum * t) + term)
    };
    let (mut at, mut step) = (Float::new(bits), Float::with_val(bits, 1));
    let mut local = terms.clone();
    for _ in 0..MOST_STEPS {
        if local.iter().all(Precise::is_nonnegative) {
            return [infinity.clone(), infinity];
        }
        // The first term and the negative ones bound it below, and that bound only falls.
        let mut falling: Vec<Precise> =
            local.iter().map(|term| term.clone().hull(term.constant(0.0))).collect();
        falling[0] = local[0].clone();
        let finest = (at.clone() + 1e-3) >> FINEST_STEP;
        step <<= 1;
        while step >= finest && !value(&falling, &Precise::exactly(&step)).is_nonnegative() {
            step >>= 1;
        }
        let (next, rounding) = Float::with_val_round(bits, &at + &step, rug::float::Round::Down);
        if step < finest || rounding.is_ne() || deadline::has_passed() {
            break;
        }
        local = shifted(terms.clone(), &Precise::exactly(&next));
        at = next;
    }
    if at.is_zero() && terms[0].is_negative() {
        return [at.clone(), at];
    }
    let beyond = (-FINEST_STEP..FINEST_STEP).map(|k| ((at.clone() + 1e-3) << k) + &at);
    let upper = beyond.into_iter().find(|t| value(&terms, &Precise::exactly(t)).is_negative());
    [at, upper.unwrap_or(infinity)]
}
