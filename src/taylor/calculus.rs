//! A model's values, its restrictions to parts of its box, and its integrals.

use super::batch::frame;
use super::model::TaylorModel;
use super::single::Single;
use super::space::Space;
use crate::numeric::{Enclosure, Iv, Real};
use crate::{Error, Interval, Result};

impl TaylorModel {
    /// Encloses the function at `point`, if it is defined there. Fails outside the box.
    pub fn evaluate(&self, point: &[f64]) -> Result<Interval> {
        self.check()?;
        let point: Vec<Iv> = point.iter().map(|&x| Iv::point(x)).collect();
        self.space().check_inside(&point)?;
        let scaled: Vec<Iv> = point.iter().enumerate().map(|(i, &x)| self.scaled(i, x)).collect();
        let single = self.single();
        let value = single.polynomial_at(&scaled) + single.remainder;
        // The two can only be disjoint where the function is undefined.
        let sharper = Some(value.meet(self.range().cast())).filter(|both| !both.is_empty());
        Ok(sharper.unwrap_or(value).cast())
    }

    /// Encloses the function on a box inside this one. The [`bounders`](crate::bounders) of
    /// [`Self::reexpand`] are sharper.
    ///
    /// ```
    /// use taylorbound::{Space, interval};
    /// let x = Space::new(&[interval(0.0, 1.0)?], 12)?.variable(0)?;
    /// let values = x.exp().evaluate_box(&[interval(0.0, 0.01)?])?;
    /// assert!(values.contains(1.0) && values.wid() < 0.0102);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn evaluate_box(&self, sub_box: &[Interval]) -> Result<Interval> {
        Ok(self.reexpand(sub_box)?.range())
    }

    /// The scaled coordinate of `x` along `variable`.
    fn scaled(&self, variable: usize, x: Iv) -> Iv {
        match frame(self.space().sides[variable]) {
            (_, 0.0) => Iv::zero(),
            (centre, radius) => (x - Iv::point(centre)) / Iv::point(radius),
        }
    }

    /// The scaled coordinate of `x`, which must be in the side of `variable`.
    fn scaled_inside(&self, variable: usize, x: f64) -> Result<Iv> {
        self.check()?;
        let side = self.space().side(variable)?;
        if !(x.is_finite() && side.contains(x)) {
            let side = crate::format_interval(side.cast());
            return Err(Error::invalid(format!(
                "{x} is not inside the side {side} of variable {variable}"
            )));
        }
        Ok(self.scaled(variable, Iv::point(x)))
    }

    /// For values that this function takes.
    fn restricted(&self, space: Space, single: &Single) -> Self {
        Self::from_single(space, single, self.range().cast(), self.is_defined_everywhere())
    }

    /// The same function on a box inside this one, expanded about that box's centre.
    pub fn reexpand(&self, sub_box: &[Interval]) -> Result<Self> {
        self.check()?;
        let space = self.space().with_domain(sub_box)?;
        self.space().check_inside(&space.sides)?;
        let mut single = self.single();
        for (variable, (&old, &new)) in
            self.space().sides.iter().zip(space.sides.iter()).enumerate()
        {
            if old != new {
                let (centre, radius) = frame(new);
                let scale = Iv::point(radius) / Iv::point(frame(old).1);
                let offset = self.scaled(variable, Iv::point(centre));
                single.substitute(space.layout.chains(variable), offset, scale);
            }
        }
        Ok(self.restricted(space, &single))
    }

    /// The function with `variable` held at `value`, which must be in its side. The model stays in its space, and no
    /// longer depends on that variable.
    ///
    /// ```
    /// use taylorbound::{Space, interval};
    /// let v = Space::new(&[interval(0.0, 2.0)?; 2], 4)?.variables();
    /// let twice = (&v[0] * &v[1]).fix(0, 2.0)?;
    /// assert!((twice - 2.0 * &v[1]).range().mag() < 1e-14);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn fix(&self, variable: usize, value: f64) -> Result<Self> {
        let (at, mut single) = (self.scaled_inside(variable, value)?, self.single());
        single.substitute(self.space().layout.chains(variable), at, Iv::zero());
        Ok(self.restricted(self.space().clone(), &single))
    }

    /// The integral over `variable`, **from the centre** of its side. An initial-value problem needs
    /// [`Self::antiderivative_from`].
    ///
    /// There is no derivative to match, since a remainder says nothing about slopes. Use
    /// [`Polynomial::derivative`](crate::Polynomial::derivative), or model [`Expr::derivative`](crate::Expr::derivative).
    pub fn antiderivative(&self, variable: usize) -> Result<Self> {
        self.antiderivative_from(variable, frame(self.space().side(variable)?).0)
    }

    /// The integral over `variable` from `start`, which must be in its side.
    ///
    /// ```
    /// use taylorbound::{Space, interval};
    /// let x = Space::new(&[interval(0.0, 1.0)?], 16)?.variable(0)?;
    /// let sine = x.cos().antiderivative_from(0, 0.0)?;
    /// assert!((sine - x.sin()).range().mag() < 1e-14);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn antiderivative_from(&self, variable: usize, start: f64) -> Result<Self> {
        self.space().check_unsearched("an antiderivative")?;
        let (from, mut single) = (self.scaled_inside(variable, start)?, self.single());
        let side = self.space().sides[variable];
        let path = side - Iv::point(start);
        single.integrate(variable as u32, from, frame(side).1, path);
        let known = self.range().cast::<Iv>() * path;
        Ok(Self::from_single(self.space().clone(), &single, known, self.is_defined_everywhere()))
    }
}
