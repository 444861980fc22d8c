//! LDB, the linear dominated bounder of Berz and Makino.

use super::quadratic::Quadratic;
use crate::numeric::{Enclosure, Iv, Real};
use crate::taylor::{Chains, Single};

/// The most re-expansions in one bound.
pub const MAX_PASSES: usize = 40;
/// Re-expanding is worth its cost while some side shrinks below this share.
pub const WORTHWHILE: f64 = 0.9;

/// Narrows `t` to where `floor + linear . t <= limit`, and returns the least value of the left
/// side on `t` as it was. A side becomes empty if there is no such point.
pub fn cut<E: Enclosure>(floor: f64, linear: &[E], limit: f64, t: &mut [E]) -> f64 {
    let term = |c: E, t: E| E::at_least((c * t).lo());
    let terms = linear.iter().zip(&*t).fold(E::zero(), |sum, (&c, &t)| sum + term(c, t));
    let least = E::at_least(floor) + terms;
    let slack = E::at_most(limit) - least;
    if slack.hi() < f64::INFINITY {
        for (&c, t) in linear.iter().zip(t) {
            // Each term can rise above its own least value by the slack, and no more.
            let range = c * *t;
            if range.width() > slack.hi() {
                *t = (slack + E::at_most(range.lo())).unmultiply(c, *t);
            }
        }
    }
    // An overflow may have left no number to report.
    least.lo().max(f64::NEG_INFINITY)
}

impl<E: Enclosure> Quadratic<E> {
    /// One pass of LDB: a lower bound, with `t` set to a box that holds every point where the
    /// function is at most `limit`.
    pub fn ldb(&self, limit: f64, t: &mut Vec<E>) -> f64 {
        t.clear();
        t.resize(self.linear.len(), E::symmetric(1.0));
        cut(self.rest().lo(), &self.linear, limit, t)
    }
}

/// The corner at which the linear part is least.
pub fn corner<E: Enclosure>(linear: &[E]) -> impl Iterator<Item = f64> {
    linear.iter().map(|c| if c.lo() > 0.0 { -1.0 } else { f64::from(c.hi() < 0.0) })
}

/// Shrinks `model` to a sub-box that holds the minimum of its polynomial, re-expanding as it goes.
/// Returns a lower bound of the model.
pub fn reduce<'a>(
    model: &mut Single,
    variables: usize,
    chains: impl Fn(usize) -> &'a Chains,
) -> f64 {
    // The function's own remainder has no part in finding where the polynomial is least.
    let remainder = std::mem::replace(&mut model.remainder, Iv::zero());
    let (mut quadratic, mut t, mut lower) = (Quadratic::default(), Vec::new(), f64::NEG_INFINITY);
    let mut upper = f64::INFINITY;
    for _ in 0..MAX_PASSES {
        quadratic.load(model, variables);
        let corner: Vec<Iv> = corner(&quadratic.linear).map(Iv::point).collect();
        for value in [Iv::point(model.coefficients[0]), model.polynomial_at(&corner)] {
            upper = upper.min((value + model.remainder).hi());
        }
        lower = lower.max(quadratic.ldb(upper, &mut t));
        if upper - lower <= 4.0 * model.remainder.width()
            || t.iter().all(|t| t.width() > 2.0 * WORTHWHILE)
        {
            break;
        }
        for (variable, side) in t.iter().enumerate().filter(|(_, side)| side.width() < 2.0) {
            // Exact halves of the ends, so that the new box is this one and no larger.
            let (lo, hi) = (Iv::point(side.lo()).scale(0.5), Iv::point(side.hi()).scale(0.5));
            model.substitute(chains(variable), hi + lo, hi - lo);
        }
    }
    model.remainder = model.remainder + remainder;
    (Iv::at_least(lower) + remainder).lo().max(f64::NEG_INFINITY)
}
