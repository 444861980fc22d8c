//! Linear equations among the entries of a tableau, which are met exactly by solving for some of them.

use crate::numeric::Number;
use crate::numeric::circuit::{Recorder, Traced};
use rug::{Float, Rational};
use std::collections::BTreeMap;

/// A sum of multiples of the variables and of [`ONE`].
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Form(BTreeMap<usize, Rational>);

const ONE: usize = usize::MAX;

impl Form {
    pub fn variable(index: usize) -> Self {
        Self(BTreeMap::from([(index, Rational::from(1))]))
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        Self::default().plus(&Self::variable(ONE), &value.into())
    }

    pub fn plus(mut self, other: &Self, factor: &Rational) -> Self {
        for (&index, weight) in &other.0 {
            *self.0.entry(index).or_default() += Rational::from(weight * factor);
        }
        self.0.retain(|_, weight| *weight != 0);
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(other, &Rational::from(-1))
    }

    pub fn sum<'a>(forms: impl IntoIterator<Item = &'a Self>) -> Self {
        forms.into_iter().fold(Self::default(), |sum, form| sum.plus(form, &Rational::from(1)))
    }
}

/// The points that meet the equations so far.
pub struct Subspace {
    pub typed: Vec<Rational>,
    /// Of the variables in an equation, it is solved for the one where this is greatest.
    pub mobility: Vec<f64>,
    /// Each variable in terms of those that are still free.
    forms: Vec<Form>,
    /// A typed value may be off by about 2 to this power.
    noise: i32,
}

impl Subspace {
    pub fn new(typed: Vec<Rational>, mobility: Vec<f64>, noise: i32) -> Self {
        Self { forms: (0..typed.len()).map(Form::variable).collect(), typed, mobility, noise }
    }

    fn reduced(&self, form: &Form) -> Form {
        let constant = Form::variable(ONE);
        form.0.iter().fold(Form::default(), |sum, (&index, weight)| {
            sum.plus(self.forms.get(index).unwrap_or(&constant), weight)
        })
    }

    /// Makes the form zero. Fails if it is another constant.
    pub fn impose(&mut self, form: &Form) -> Option<()> {
        let form = self.reduced(form);
        let variables = form.0.iter().filter(|term| *term.0 != ONE);
        let freest = variables.max_by(|a, b| self.mobility[*a.0].total_cmp(&self.mobility[*b.0]));
        let Some((pivot, size)) = freest else { return form.0.is_empty().then_some(()) };
        for own in &mut self.forms {
            if let Some(factor) = own.0.get(pivot).map(|weight| -Rational::from(weight / size)) {
                *own = std::mem::take(own).plus(&form, &factor);
            }
        }
        Some(())
    }

    /// Whether the typed values make it zero, but for their rounding.
    pub fn seems_zero(&self, form: &Form) -> bool {
        let (mut value, mut reach) = (Rational::new(), 0.0);
        for (&index, weight) in &form.0 {
            let typed = self.typed.get(index);
            value += typed.map_or_else(|| weight.clone(), |typed| Rational::from(weight * typed));
            reach +=
                typed.map_or(0.0, |typed| weight.to_f64().abs() * (1.0 + typed.to_f64().abs()));
        }
        value.abs() <= Float::with_val(53, reach) << self.noise
    }

    pub fn impose_if_it_seems_so(&mut self, form: &Form) -> Option<()> {
        if self.seems_zero(form) { self.impose(form) } else { Some(()) }
    }

    /// The form on the subspace. Equal ones get the same wire.
    pub fn trace<'a>(&self, form: &Form, recorder: &'a Recorder) -> Option<Traced<'a>> {
        let mut sum = recorder.constant(0.0);
        for (index, weight) in self.reduced(form).0 {
            let factor =
                recorder.constant(weight.numer().to_i32()?.into()).over(weight.denom().to_u32()?);
            sum = sum + if index == ONE { factor } else { factor * recorder.input(index) };
        }
        Some(sum)
    }
}
