//! The normal form defect function.

use super::map::VARIABLES;
use super::normalize;
use crate::{
    Builder, Error, Expr, Minimizer, Minimum, Polynomial, Problem, Result, TaylorModel, interval,
};
use std::collections::HashMap;

/// The degree of the three maps.
const ORDER: usize = 10;

/// The normal form defect function of Berz and Makino, rebuilt: their polynomials are not public,
/// so this is one of the same kind, for a ring of our own.
///
/// It is `sum((r[i](y) - r[i](x))^2)` over three planes, where `r[i]` is the radius in plane `i`
/// and `y` is `x` after three polynomial maps of degree 10 in six variables. Nearly everything
/// cancels: each difference of radii vanishes through order 10.
///
/// ```
/// use taylorbound::{Space, interval, reproduce::NormalFormDefect};
/// let x = Space::new(&[interval(0.099, 0.101)?; 6], 5)?.variables();
/// let model = NormalFormDefect::new()?.model(&x)?;
/// assert!(model.remainder().wid() < 1e-12);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct NormalFormDefect {
    maps: [Vec<Polynomial>; 3],
}

impl NormalFormDefect {
    /// Computes the ring's map and its normal form, which takes about a second.
    pub fn new() -> Result<Self> {
        let [inverse, ring, forward] = normalize::maps(ORDER)?;
        Ok(Self { maps: [inverse.polynomials()?, ring.polynomials()?, forward.polynomials()?] })
    }

    /// The three maps in the order that they are applied, each with six components: from normal
    /// form coordinates, once around the ring, and back.
    pub fn maps(&self) -> impl Iterator<Item = &[Polynomial]> {
        self.maps.iter().map(|map| &map[..])
    }

    /// The model of the function of six arguments, which must share one space.
    pub fn model(&self, x: &[TaylorModel]) -> Result<TaylorModel> {
        let y = self.maps().try_fold(x.to_vec(), |y, map| Polynomial::evaluate_all_on(map, &y))?;
        let radius = |v: &[TaylorModel], i: usize| (v[2 * i].powi(2) + v[2 * i + 1].powi(2)).sqrt();
        let [first, second, third] = [0, 1, 2].map(|i| (radius(&y, i) - radius(x, i)).powi(2));
        Ok(first + second + third)
    }

    /// Encloses the maximum when the first `dimension` variables range over `[0.05, 0.15]` and the
    /// others are 0.1. Those decimals are not doubles, so the search and its result are in the
    /// variables `20 x`, which range over `[1, 3]`.
    pub fn maximize(&self, dimension: usize, minimizer: &Minimizer) -> Result<Minimum> {
        if !(1..=VARIABLES).contains(&dimension) {
            return Err(Error::invalid(format!("the dimension must be 1 to 6, not {dimension}")));
        }
        let two = interval(2.0, 2.0)?;
        minimizer.maximize_models(&vec![interval(1.0, 3.0)?; dimension], |scaled| {
            let mut x: Vec<TaylorModel> = scaled.iter().map(|scaled| scaled / 20.0).collect();
            x.resize(VARIABLES, scaled[0].space().constant(two) / 20.0);
            self.model(&x)
        })
    }

    /// The function as an expression, for plain intervals and the centered form.
    pub(super) fn problem(&self) -> Result<Problem> {
        let builder = Builder::new();
        let variable = |i| builder.variable(&format!("x{i}"), -1.0, 1.0);
        let x: Vec<Expr<'_>> = (1..=VARIABLES).map(variable).collect();
        let mut y = x.clone();
        for map in self.maps() {
            let (arguments, mut monomials) = (std::mem::take(&mut y), HashMap::new());
            for polynomial in map {
                let terms = polynomial.terms().map(|(exponents, c)| {
                    let monomial = monomials.entry(exponents).or_insert_with_key(|exponents| {
                        let used = arguments.iter().zip(exponents).filter(|power| *power.1 > 0);
                        let powers = used.map(|(x, &exponent)| x.powi(exponent as i32));
                        powers.reduce(|a, b| a * b).unwrap_or_else(|| builder.constant(1.0))
                    });
                    *monomial * c
                });
                y.push(builder.sum(terms.collect::<Vec<_>>()));
            }
        }
        fn radius<'a>(v: &[Expr<'a>], i: usize) -> Expr<'a> {
            (v[2 * i].powi(2) + v[2 * i + 1].powi(2)).sqrt()
        }
        builder.objective(builder.sum([0, 1, 2].map(|i| (radius(&y, i) - radius(&x, i)).powi(2))))
    }
}
