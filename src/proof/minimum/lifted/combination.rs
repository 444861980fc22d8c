//! Sums of constraints and cuts, and what such an inequality says of a box.

use super::affine::Affine;
use super::column::{Column, Lifting, Ranges};
use super::cuts::CutName;
use crate::numeric::Enclosure;
use crate::numeric::rounding::{add_down, add_up, sub_down, sub_up};
use crate::proof::format::Short;
use rug::Rational;
use serde::{Deserialize, Serialize};

/// Multipliers of the rows and of some cuts. Any are sound.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Combination {
    /// Whether the sum starts with the objective.
    pub has_objective: bool,
    /// Row 0 says that the objective is within the cutoff.
    pub rows: Vec<(u32, Short)>,
    pub cuts: Vec<(CutName, Short)>,
}

/// At every point that counts, `constant + linear . columns` is at most the objective, or if the
/// combination has none, at most zero.
#[derive(Debug, Clone)]
pub struct Inequality<E> {
    pub constant: E,
    pub linear: Vec<E>,
    /// Of all the terms of the constant, which says what rounding can do to it.
    pub size: f64,
    is_in_cut: Vec<bool>,
}

impl<E: Enclosure> Default for Inequality<E> {
    fn default() -> Self {
        Self { constant: E::zero(), linear: Vec::new(), size: 0.0, is_in_cut: Vec::new() }
    }
}

impl Combination {
    /// `limit` encloses the value of a row. `None` if there is no such row, or it has no limit on that side.
    pub fn sum<E: Enclosure>(
        &self,
        (lifting, ranges): (&Lifting<E>, &Ranges<E>),
        limit: impl Fn(usize) -> E,
        sum: &mut Inequality<E>,
    ) -> Option<()> {
        sum.clear(lifting.columns.len());
        if self.has_objective {
            sum.add(1.0, &lifting.rows[0]);
        }
        for &(row, multiplier) in &self.rows {
            sum.add(multiplier.get(), lifting.rows.get(row as usize)?);
            sum.add_constant(-limit(row as usize).scale(multiplier.get()));
        }
        for &(name, multiplier) in self.cuts.iter().filter(|own| own.1.get() > 0.0) {
            let Some(cut) = lifting.cut(name, ranges) else { continue };
            let (column, multiplier) = (name.column as usize, E::point(multiplier.get()));
            sum.add_constant(multiplier.scale(cut.offset));
            let Column { value, operands, .. } = &lifting.columns[column];
            for (operand, slope) in
                operands.iter().map(|own| &own.0).zip(cut.slopes).chain([(value, -cut.sign)])
            {
                let factor = multiplier.scale(slope);
                sum.add_constant(factor * operand.constant);
                operand
                    .terms
                    .iter()
                    .for_each(|&(own, weight)| sum.add_to_cut(own, factor * weight));
            }
        }
        // On a column with no end, a coefficient that should cancel must do so exactly.
        for (column, coefficient) in sum.linear.iter_mut().enumerate() {
            if !ranges.columns[column].is_bounded()
                && coefficient.contains(0.0)
                && !coefficient.is_zero()
                && !sum.is_in_cut[column]
            {
                *coefficient = self
                    .exactly(lifting, column)
                    .map_or(*coefficient, |exact| E::rational(&exact, 53));
            }
        }
        sum.constant.lo().is_finite().then_some(())
    }

    fn exactly<E: Enclosure>(&self, lifting: &Lifting<E>, column: usize) -> Option<Rational> {
        let objective = self.has_objective.then_some((0, Short::new(1.0)));
        let term = |(row, multiplier): (u32, Short)| match lifting.sums[row as usize]
            .terms
            .get(&column)
        {
            Some(weight) => Some(Rational::from_f64(multiplier.get())? * weight.exact.as_ref()?),
            None => Some(Rational::new()),
        };
        self.rows.iter().copied().chain(objective).map(term).sum()
    }
}

impl<E: Enclosure> Inequality<E> {
    fn clear(&mut self, columns: usize) {
        (self.constant, self.size) = (E::zero(), 0.0);
        self.linear.clear();
        self.linear.resize(columns, E::zero());
        self.is_in_cut.clear();
        self.is_in_cut.resize(columns, false);
    }

    fn add_constant(&mut self, term: E) {
        self.constant = self.constant + term;
        self.size += term.lo().abs();
    }

    fn add(&mut self, factor: f64, row: &Affine<E>) {
        self.add_constant(row.constant.scale(factor));
        for &(column, weight) in &row.terms {
            self.linear[column] = self.linear[column] + weight.scale(factor);
        }
    }

    fn add_to_cut(&mut self, column: usize, term: E) {
        self.linear[column] = self.linear[column] + term;
        self.is_in_cut[column] = true;
    }

    /// A lower bound of the left side on the `columns`. It narrows them to where that side can be within `limit`.
    pub fn confine(&self, limit: f64, columns: &mut [E]) -> f64 {
        let least = |(&weight, range): (&E, &E)| {
            if weight.is_zero() { 0.0 } else { (weight * *range).lo() }
        };
        let mut finite = self.constant.lo();
        let mut endless = 0;
        for term in self.linear.iter().zip(&*columns).map(least) {
            if term > f64::NEG_INFINITY { finite = add_down(finite, term) } else { endless += 1 }
        }
        let gap = sub_up(limit, finite);
        for (weight, range) in
            self.linear.iter().zip(columns).filter(|own| endless < 2 && !own.0.contains(0.0))
        {
            // The most that this term can be, if all others are least.
            let most = match least((weight, range)) {
                own if own > f64::NEG_INFINITY
                    && endless == 0
                    && sub_down(weight.mag() * range.width(), gap) > 0.0 =>
                {
                    add_up(gap, own)
                }
                f64::NEG_INFINITY => gap,
                _ => continue,
            };
            if most.is_finite() {
                *range = range.meet(E::at_most(most) / *weight);
            }
        }
        if endless == 0 { finite } else { f64::NEG_INFINITY }
    }
}
