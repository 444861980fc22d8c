//! The public Taylor model, and its calculus.

use super::batch::{Batch, frame};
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
/// result is a constant with the plain enclosure.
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
#[derive(Debug, Clone)]
pub struct TaylorModel {
    space: Space,
    pub(super) dense: Dense,
    /// Whether it was made from models of different spaces.
    pub(super) mixed: bool,
}

/// The polynomial in the scaled variables `t0`, `t1` and so on, plus the remainder.
///
/// ```
/// use taylorbound::{Space, interval};
/// let x = &Space::new(&[interval(0.0, 4.0)?], 2)?.variables()[0];
/// assert!((x * x).to_string().starts_with("4.0 + 8.0*t0 + 4.0*t0^2 + ["));
/// # Ok::<(), taylorbound::Error>(())
/// ```
impl std::fmt::Display for TaylorModel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (exponents, coefficient) in self.polynomial().terms().filter(|term| term.1 != 0.0) {
            write!(f, "{coefficient:?}")?;
            for (variable, &exponent) in exponents.iter().enumerate() {
                match exponent {
                    0 => {}
                    1 => write!(f, "*t{variable}")?,
                    _ => write!(f, "*t{variable}^{exponent}")?,
                }
            }
            f.write_str(" + ")?;
        }
        f.write_str(&crate::format_interval(self.remainder()))
    }
}

impl TaylorModel {
    pub(crate) fn from_batch(space: Space, batch: Batch, defined: bool) -> Self {
        let layout = space.layout.clone();
        let dense = Dense { layout, batch, active: 1, defined: [defined; MAX_LANES] };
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
        self.dense.batch.ranges()[0].cast()
    }

    /// Encloses the function at `point`, if it is defined there. Fails outside the box.
    pub fn evaluate(&self, point: &[f64]) -> Result<Interval> {
        self.check()?;
        let point: Vec<Iv> = point.iter().map(|&x| Iv::point(x)).collect();
        self.space.check_inside(&point)?;
        let scaled: Vec<Iv> = point.iter().enumerate().map(|(i, &x)| self.scaled(i, x)).collect();
        let single = self.single();
        Ok((single.polynomial_at(&scaled) + single.remainder).cast())
    }

    /// The scaled coordinate of `x` along `variable`.
    fn scaled(&self, variable: usize, x: Iv) -> Iv {
        match frame(self.space.sides[variable]) {
            (_, 0.0) => Iv::zero(),
            (centre, radius) => (x - Iv::point(centre)) / Iv::point(radius),
        }
    }

    /// The same function on a box inside this one, expanded about that box's centre.
    pub fn reexpand(&self, sub_box: &[Interval]) -> Result<Self> {
        self.check()?;
        let space = self.space.with_domain(sub_box)?;
        self.space.check_inside(&space.sides)?;
        let mut single = self.single();
        for (variable, (&old, &new)) in self.space.sides.iter().zip(space.sides.iter()).enumerate()
        {
            if old != new {
                let (centre, radius) = frame(new);
                let scale = Iv::point(radius) / Iv::point(frame(old).1);
                let offset = self.scaled(variable, Iv::point(centre));
                single.substitute(space.layout.chains(variable), offset, scale);
            }
        }
        Ok(Self::from_single(space, &single, self.range().cast(), self.is_defined_everywhere()))
    }

    /// The integral over `variable`, from the centre of its side.
    ///
    /// There is no derivative to match, since a remainder says nothing about slopes. Use
    /// [`Polynomial::derivative`], or model [`Expr::derivative`](crate::Expr::derivative).
    pub fn antiderivative(&self, variable: usize) -> Result<Self> {
        self.check()?;
        if self.space.is_searched {
            return Err(Error::invalid(
                "an antiderivative is another function on each box of a search",
            ));
        }
        let Some(&side) = self.space.sides.get(variable) else {
            let count = self.space.sides.len();
            return Err(Error::invalid(format!("there is no variable {variable} among {count}")));
        };
        let (mut single, radius) = (self.single(), frame(side).1);
        single.integrate(variable as u32, radius);
        let known = self.range().cast::<Iv>() * Iv::symmetric(radius);
        Ok(Self::from_single(self.space.clone(), &single, known, self.is_defined_everywhere()))
    }

    /// Moves the terms whose coefficients are smaller in size than `threshold` into the remainder.
    #[must_use]
    pub fn sweep(&self, threshold: f64) -> Self {
        let Single { shape, mut coefficients, mut remainder } = self.single();
        for (monomial, coefficient) in shape.monomials().iter().zip(&mut coefficients).skip(1) {
            if coefficient.abs() < threshold {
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
        let model = |(variable, &side)| {
            let mut batch = self.empty_batch();
            batch.set_variable(0, variable, side);
            TaylorModel::from_batch(self.clone(), batch, true)
        };
        (0..).zip(self.sides.iter()).map(model).collect()
    }

    /// The model of any function with values in `value`.
    pub fn constant(&self, value: Interval) -> TaylorModel {
        let mut batch = self.empty_batch();
        batch.set_constant(0, value.cast());
        TaylorModel::from_batch(self.clone(), batch, !value.is_empty())
    }
}
