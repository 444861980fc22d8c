//! The public Taylor model, and its parts.

use super::batch::Batch;
use super::dense::Dense;
use super::polynomial::Polynomial;
use super::shape::monomial_range;
use super::single::Single;
use super::space::Space;
use crate::numeric::width::MAX_LANES;
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::{Error, Interval, Result};

/// A polynomial with `f64` coefficients and an interval remainder, which together enclose a
/// function on a box.
///
/// **Guarantee.** At every point of the box where the function is defined, its value lies in the
/// polynomial's value plus the remainder. The remainder takes in truncation and every rounding
/// error. Where no expansion exists, or one overflows or says less than plain intervals, the
/// result is a constant with the plain enclosure. [`Space::keep_polynomials`] turns off the last.
///
/// Operators cannot return errors. Combining models of different [`Space`]s gives a model with an
/// infinite remainder, whose methods that can fail all do.
///
/// ```
/// use taylorbound::{Space, interval};
/// let space = Space::new(&[interval(0.0, 0.5)?], 10)?;
/// let x = &space.variables()[0];
/// let one = x.sin().powi(2) + x.cos().powi(2);
/// assert!(one.range().contains(1.0) && one.range().wid() < 1e-9);
/// assert!(one.evaluate(&[0.75]).is_err());
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct TaylorModel {
    space: Space,
    pub(super) dense: Dense,
    /// Whether it was made from models of different spaces.
    pub(super) mixed: bool,
}

impl TaylorModel {
    pub(crate) fn from_batch(space: Space, batch: Batch, defined: bool) -> Self {
        let layout = space.layout.clone();
        let dense = Dense {
            layout,
            batch,
            active: 1,
            defined: [defined; MAX_LANES],
            is_alone: true,
            keeps_polynomials: space.keeps_polynomials,
        };
        Self { space, dense, mixed: false }
    }

    /// `single` must have the space's shape, and `known` must enclose the function.
    pub(crate) fn from_single(space: Space, single: &Single, known: Iv, defined: bool) -> Self {
        let mut batch = space.empty_batch();
        batch.set_constant(0, known);
        if single.remainder.is_bounded() {
            batch.set_lane(0, single.coefficients.iter().copied());
            batch.remainder[0] = single.remainder;
        }
        Self::from_batch(space, batch, defined)
    }

    /// The model in one lane of a batch whose monomials the space all has.
    pub(crate) fn from_sparse(space: Space, batch: &Batch, lane: usize, defined: bool) -> Self {
        let shape = space.layout.shape.clone();
        let mut coefficients = vec![0.0; shape.len()];
        for (place, coefficient) in batch.shape.places_in(&shape).into_iter().zip(batch.lane(lane))
        {
            coefficients[place as usize] = coefficient;
        }
        let single = Single { shape, coefficients, remainder: batch.remainder[lane] };
        Self::from_single(space, &single, batch.known[lane], defined)
    }

    pub(crate) fn single(&self) -> Single {
        Single::of(&self.dense.batch, 0)
    }

    pub(super) fn map(&self, operation: impl FnOnce(&Dense) -> Dense) -> Self {
        Self { space: self.space.clone(), dense: operation(&self.dense), mixed: self.mixed }
    }

    pub(super) fn zip(
        &self,
        other: &Self,
        operation: impl FnOnce(&Dense, &Dense) -> Dense,
    ) -> Self {
        match self.space == other.space && !other.mixed {
            true => self.map(|dense| operation(dense, &other.dense)),
            false => Self { mixed: true, ..self.map(Dense::unknown) },
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.mixed {
            true => Err(Error::invalid("this model was made from models of different spaces")),
            false => Ok(()),
        }
    }

    /// The box and the order.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// What the function can differ from the polynomial by.
    pub fn remainder(&self) -> Interval {
        self.dense.batch.remainder[0].cast()
    }

    /// Whether the function is proved to be defined on the whole box.
    pub fn is_defined_everywhere(&self) -> bool {
        self.dense.defined[0]
    }

    /// The coefficient of the monomial with these exponents of the scaled variables.
    pub fn coefficient(&self, exponents: &[u32]) -> f64 {
        let degree: u64 = exponents.iter().copied().map(u64::from).sum();
        let monomial =
            (degree <= self.space.order() as u64).then(|| super::shape::monomial(exponents));
        let place = monomial.and_then(|monomial| self.space.layout.shape.place(&monomial));
        place.and_then(|place| self.dense.batch.lane(0).nth(place)).unwrap_or(0.0)
    }

    /// The polynomial in the scaled variables, without the remainder.
    pub fn polynomial(&self) -> Polynomial {
        Polynomial::from_layout(&self.space.layout, self.dense.batch.lane(0).collect())
    }

    /// Encloses the function's range, term by term and by plain intervals. The
    /// [`bounders`](crate::taylor::bounders) are sharper.
    pub fn range(&self) -> Interval {
        self.dense.ranges()[0].cast()
    }

    /// The model of every function within `remainder` of `polynomial`, which is in the space's scaled variables.
    /// The remainder must be bounded. Terms above the space's order go into it, and the model then holds more functions.
    ///
    /// ```
    /// use taylorbound::{Polynomial, Space, TaylorModel, interval};
    /// let space = Space::new(&[interval(0.0, 4.0)?], 3)?;
    /// let model = TaylorModel::new(&space, &Polynomial::new(1, [([2], 1.0)])?, interval(0.0, 0.5)?)?;
    /// assert_eq!(model.evaluate(&[4.0])?, interval(1.0, 1.5)?);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn new(space: &Space, polynomial: &Polynomial, remainder: Interval) -> Result<Self> {
        space.check_dimension(polynomial.variables())?;
        let (given, shape) = (polynomial.single(), space.layout.shape.clone());
        // Dense shapes of one dimension list the monomials that they share in the same places.
        let mut coefficients = given.coefficients.clone();
        coefficients.resize(shape.len(), 0.0);
        let remainder = remainder.cast::<Iv>() + given.terms_from(space.order() + 1);
        Self::of_all_within(space.clone(), Single { shape, coefficients, remainder }, true)
    }

    /// Nothing is known of the functions but the polynomial and the remainder.
    fn of_all_within(space: Space, single: Single, defined: bool) -> Result<Self> {
        space.check_unsearched("a model that is made from its parts")?;
        if !single.remainder.is_bounded() {
            return Err(Error::invalid("a remainder must be bounded, and not empty"));
        }
        let mut model = Self::from_single(space, &single, Iv::entire(), defined);
        model.dense.batch.known[0] = model.dense.ranges()[0];
        Ok(model)
    }

    /// The same polynomial with another bounded remainder. That is a model of other functions, and need not hold this one.
    pub fn with_remainder(&self, remainder: Interval) -> Result<Self> {
        self.check()?;
        let single = Single { remainder: remainder.cast(), ..self.single() };
        Self::of_all_within(self.space.clone(), single, self.is_defined_everywhere())
    }

    /// Whether every function that `other` holds is proved to be in this model too. Fails if their spaces differ.
    ///
    /// It is about this model as it is stored. If arithmetic made it, it holds more than the function that was meant.
    ///
    /// ```
    /// use taylorbound::{Space, interval};
    /// let x = Space::new(&[interval(-0.1, 0.1)?], 5)?.variable(0)?;
    /// assert!(x.with_remainder(interval(-2e-4, 2e-4)?)?.encloses(&x.sin())?);
    /// assert!(!x.with_remainder(interval(-1e-4, 1e-4)?)?.encloses(&x.sin())?);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn encloses(&self, other: &Self) -> Result<bool> {
        self.zip(other, |own, _| own.clone()).check()?;
        let (own, theirs) = (self.single(), other.single());
        let mut difference = theirs.remainder;
        for (place, (&a, &b)) in theirs.coefficients.iter().zip(&own.coefficients).enumerate() {
            let size = if place == 0 {
                Iv::point(1.0)
            } else {
                monomial_range(&own.shape.monomials()[place])
            };
            difference = difference + (Iv::point(a) - Iv::point(b)) * size;
        }
        // A model's plain enclosure is part of what it says, unless the rest implies it.
        let mut implied = self.dense.clone();
        implied.batch.known[0] = Iv::entire();
        let known = self.dense.batch.known[0];
        let is_in_range =
            implied.ranges()[0].within(known) || other.dense.ranges()[0].within(known);
        Ok(difference.within(own.remainder)
            && is_in_range
            && (other.is_defined_everywhere() || !self.is_defined_everywhere()))
    }

    /// Moves the terms whose coefficients are smaller in size than `threshold` into the remainder.
    #[must_use]
    pub fn sweep(&self, threshold: f64) -> Self {
        self.without(|_, coefficient| coefficient.abs() < threshold)
    }

    /// Moves the terms above `order` into the remainder. The model stays in its space.
    #[must_use]
    pub fn truncate(&self, order: usize) -> Self {
        self.without(|degree, _| degree > order)
    }

    fn without(&self, is_moved: impl Fn(usize, f64) -> bool) -> Self {
        let Single { shape, mut coefficients, mut remainder } = self.single();
        for (monomial, coefficient) in shape.monomials().iter().zip(&mut coefficients).skip(1) {
            if is_moved(monomial.len(), *coefficient) {
                remainder = remainder + monomial_range::<Iv>(monomial).scale(*coefficient);
                *coefficient = 0.0;
            }
        }
        let mut swept = self.clone();
        swept.dense.batch.set_lane(0, coefficients);
        swept.dense.batch.remainder[0] = remainder;
        swept
    }
}

impl Space {
    /// The model of each variable.
    pub fn variables(&self) -> Vec<TaylorModel> {
        self.sides.iter().enumerate().map(|(index, &side)| self.model_of(index, side)).collect()
    }

    /// The model of one variable, counted from 0.
    pub fn variable(&self, index: usize) -> Result<TaylorModel> {
        Ok(self.model_of(index, self.side(index)?))
    }

    fn model_of(&self, variable: usize, side: Iv) -> TaylorModel {
        let mut batch = self.empty_batch();
        batch.set_variable(0, variable as u32, side);
        TaylorModel::from_batch(self.clone(), batch, true)
    }

    /// The model of any function with values in `value`.
    pub fn constant(&self, value: Interval) -> TaylorModel {
        let mut batch = self.empty_batch();
        batch.set_constant(0, value.cast());
        TaylorModel::from_batch(self.clone(), batch, !value.is_empty())
    }
}
