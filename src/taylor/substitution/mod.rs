//! Polynomials of Taylor models. `docs/polynomials.md` derives the bounds.
//!
//! The vector lanes hold different polynomials, which all go through the same steps: a shift to
//! the arguments' constants, and then Horner's scheme on what is left of the arguments.

mod horner;
mod shift;
#[cfg(test)]
mod tests;

pub(super) use horner::Multiples;

use super::TaylorModel;
use super::dense::Dense;
use super::lanes::{MAX_LANES, Width};
use super::polynomial::{Addressing, Polynomial};
use super::single::Single;
use crate::interval::{Enclosure, Iv, Real};
use crate::{Error, Result};
use horner::Horner;
use pulp::{Simd, WithSimd};

/// One coefficient of each of `L` polynomials.
type Lanes<const L: usize> = [f64; L];

/// `sum += factor * x`, with one rounding.
#[inline(always)]
fn add_multiple<const L: usize>(sum: &mut Lanes<L>, factor: f64, x: Lanes<L>) {
    *sum = std::array::from_fn(|lane| factor.mul_add(x[lane], sum[lane]));
}

/// An argument as `centre + h`, where `h` is within `doubt` of a polynomial with no constant.
struct Argument {
    centre: f64,
    /// At least `abs(h)`.
    reach: f64,
    doubt: f64,
    /// The place and the coefficient of each term of that polynomial that is not zero.
    terms: Vec<(u32, f64)>,
    /// For each degree, how many terms have at most that degree, and their 1-norm.
    heads: Vec<(usize, f64)>,
    /// For each degree, the 1-norm of the terms above it.
    tails: Vec<f64>,
}

impl Argument {
    fn of(model: &TaylorModel) -> Self {
        let Single { shape, coefficients, remainder } = model.single();
        let constant = Iv::point(coefficients[0]) + remainder;
        let centre = constant.mid();
        let (mut terms, mut heads, mut norms) = (Vec::new(), vec![(0, 0.0)], Vec::new());
        for degree in &shape.degrees()[1..] {
            let own = degree.all().map(|place| (place as u32, coefficients[place]));
            terms.extend(own.filter(|term| term.1 != 0.0));
            let norm: f64 = coefficients[degree.all()].iter().map(|c| c.abs()).sum();
            heads.push((terms.len(), heads[heads.len() - 1].1 + norm));
            norms.push(norm);
        }
        let tails = (0..heads.len()).map(|degree| norms[degree..].iter().sum()).collect();
        let reach = model.range().cast::<Iv>().radius_about(centre);
        Self { centre, reach, doubt: constant.radius_about(centre), terms, heads, tails }
    }
}

pub fn evaluate(polynomials: &[Polynomial], arguments: &[TaylorModel]) -> Result<Vec<TaylorModel>> {
    let first = arguments.first().ok_or_else(|| Error::invalid("there are no arguments"))?;
    for argument in arguments {
        argument.check()?;
        if argument.space() != first.space() {
            return Err(Error::invalid("the arguments are models of different spaces"));
        }
    }
    polynomials.iter().try_for_each(|polynomial| polynomial.check_arguments(arguments.len()))?;
    let is_bounded =
        |x: &TaylorModel| x.range().is_common_interval() && x.remainder().is_common_interval();
    if !arguments.iter().all(is_bounded) {
        return Ok(vec![first.map(Dense::unknown); polynomials.len()]);
    }
    let defined = arguments.iter().all(TaylorModel::is_defined_everywhere);
    let arguments: Vec<Argument> = arguments.iter().map(Argument::of).collect();
    let group = |polynomials: &[Polynomial]| match polynomials.len() {
        1 => Width::widest().run(Group::<1> { polynomials, arguments: &arguments, like: first }),
        _ => Width::widest().run(Group::<MAX_LANES> {
            polynomials,
            arguments: &arguments,
            like: first,
        }),
    };
    let model = |(single, known): (Single, Iv)| {
        TaylorModel::from_single(first.space().clone(), &single, known, defined)
    };
    Ok(polynomials.chunks(MAX_LANES).flat_map(group).map(model).collect())
}

/// From 1 to `L` polynomials to evaluate together.
struct Group<'a, const L: usize> {
    polynomials: &'a [Polynomial],
    arguments: &'a [Argument],
    /// A model of the arguments' space.
    like: &'a TaylorModel,
}

impl<const L: usize> WithSimd for Group<'_, L> {
    /// Each polynomial's model, and a plain enclosure of it.
    type Output = Vec<(Single, Iv)>;

    // The loops are on plain arrays. Inlining them here compiles them for each instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        // Dense shapes of one dimension list the monomials that they share in the same places.
        let largest = self.polynomials.iter().max_by_key(|p| p.coefficients.len());
        let addressing: &Addressing = &largest.unwrap_or(&self.polynomials[0]).addressing;
        let mut storage = super::lanes::Aligned::zeros(L * addressing.shape.len());
        let coefficients = storage.as_chunks_mut::<L>().0;
        for (lane, polynomial) in self.polynomials.iter().enumerate() {
            for (place, &coefficient) in coefficients.iter_mut().zip(&polynomial.coefficients) {
                place[lane] = coefficient;
            }
        }
        let layout = &self.like.space().layout;
        let rounding = shift::to_centres(addressing, self.arguments, coefficients);
        let [low, high] =
            shift::bound_terms(addressing, self.arguments, coefficients, layout.order);
        let mut horner = Horner::<L>::new(layout, addressing, self.arguments);
        let error = horner.run(coefficients);

        let result = |lane: usize| {
            let spread = |radius: f64| match radius.is_finite() {
                true => Iv::symmetric(radius),
                false => Iv::entire(),
            };
            let rest = high[lane] + spread(rounding[lane]);
            let known = match rest.is_bounded() && coefficients[0][lane].is_finite() {
                true => Iv::point(coefficients[0][lane]) + (low[lane] + rest),
                false => Iv::entire(),
            };
            let coefficients: Vec<f64> = horner.result().iter().map(|c| c[lane]).collect();
            let remainder = match coefficients.iter().all(|c| c.is_finite()) {
                true => rest + spread(error[lane]),
                false => Iv::entire(),
            };
            (Single { shape: layout.shape.clone(), coefficients, remainder }, known)
        };
        (0..self.polynomials.len()).map(result).collect()
    }
}
