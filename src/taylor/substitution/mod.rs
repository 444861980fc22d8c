//! Polynomials of Taylor models. `docs/polynomials.md` derives the bounds.
//!
//! The vector lanes hold different polynomials, which all go through the same steps: a shift to
//! the arguments' constants, and then Horner's scheme on what is left of the arguments.

mod argument;
mod horner;
mod shift;
#[cfg(test)]
mod tests;

use super::TaylorModel;
use super::batch::frame;
use super::dense::Dense;
use super::polynomial::{Group, MonomialIndex, Polynomial};
use super::single::Single;
use crate::numeric::width::{MAX_LANES, Width};
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::{Error, Result};
use argument::Argument;
use horner::Horner;
use pulp::{Simd, WithSimd};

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
        1 => {
            Width::widest().run(LaneGroup::<1> { polynomials, arguments: &arguments, like: first })
        }
        _ => Width::widest().run(LaneGroup::<MAX_LANES> {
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
struct LaneGroup<'a, const L: usize> {
    polynomials: &'a [Polynomial],
    arguments: &'a [Argument],
    /// A model of the arguments' space.
    like: &'a TaylorModel,
}

impl<const L: usize> WithSimd for LaneGroup<'_, L> {
    /// Each polynomial's model, and a plain enclosure of it.
    type Output = Vec<(Single, Iv)>;

    // The loops are on plain arrays. Inlining them here compiles them for each instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        // Dense shapes of one dimension list the monomials that they share in the same places.
        let largest = self.polynomials.iter().max_by_key(|p| p.coefficients.len());
        let addressing: &MonomialIndex = &largest.unwrap_or(&self.polynomials[0]).addressing;
        let mut storage = Group::interleaved(self.polynomials, L, addressing.shape.len());
        let coefficients = storage.as_chunks_mut::<L>().0;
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

impl Polynomial {
    /// The model of this polynomial of the `arguments`, which must share one space.
    pub fn evaluate_on(&self, arguments: &[TaylorModel]) -> Result<TaylorModel> {
        Ok(Self::evaluate_all_on(std::slice::from_ref(self), arguments)?.remove(0))
    }

    /// The same for several polynomials, eight of which take hardly longer than two.
    ///
    /// Each polynomial is first shifted to the arguments' constants. Its terms above the models'
    /// order then go straight into the remainder, so the number of products of models depends on
    /// that order, and not on the degree.
    ///
    /// **Guarantee.** Each result encloses its polynomial of any functions that the arguments
    /// enclose. `docs/polynomials.md` derives the bound.
    pub fn evaluate_all_on(all: &[Self], arguments: &[TaylorModel]) -> Result<Vec<TaylorModel>> {
        evaluate(all, arguments)
    }
}

impl TaylorModel {
    /// This function of the `inner` functions, one for each of its variables, as a model on their
    /// space. Fails unless their ranges are proved to lie in this model's box.
    pub fn compose(&self, inner: &[Self]) -> Result<Self> {
        self.check()?;
        let ranges: Vec<Iv> = inner.iter().map(|model| model.range().cast()).collect();
        self.space().check_inside(&ranges)?;
        let scale = |(model, &side): (&Self, &Iv)| match frame(side) {
            (_, 0.0) => model * 0.0,
            (centre, radius) => (model - centre) / radius,
        };
        let scaled: Vec<Self> = inner.iter().zip(self.space().sides.iter()).map(scale).collect();
        let value = self.polynomial().evaluate_on(&scaled)? + self.remainder();
        let defined = self.is_defined_everywhere() && value.is_defined_everywhere();
        let known = self.range().cast::<Iv>().meet(value.range().cast());
        Ok(Self::from_single(value.space().clone(), &value.single(), known, defined))
    }
}
