//! QFB, the quadratic fast bounder of Berz and Makino.
//!
//! With `G = H + C` proved positive definite, and any point `s`, let `Q = (t - s)' G (t - s) / 2`.
//! Then `Q >= 0`, and the model minus `Q` is linear but for `-t' C t / 2`. When `s` minimizes the
//! convex part on the box, bounding that difference term by term loses nothing.

use super::ldb::cut;
use super::qmloc::QmLoc;
use super::quadratic::Quadratic;
use crate::numeric::ldl::Ldl;
use crate::numeric::{Enclosure, Function};
use crate::runtime::deadline;

/// The point `s` and the diagonal of `C`. Any finite values give a true bound.
#[derive(Debug, Clone)]
pub struct Anchor {
    pub point: Vec<f64>,
    pub correction: Vec<f64>,
}

/// Work space for QFB.
#[derive(Debug, Clone)]
pub struct Qfb<E> {
    /// `G`, row by row.
    matrix: Vec<E>,
    pub ldl: Ldl<E>,
    /// The diagonal of `C`.
    pub correction: Vec<f64>,
    pub locator: QmLoc,
    linear: Vec<E>,
    /// The steps that QMLoc took in the latest bound.
    pub steps: usize,
}

impl<E> Default for Qfb<E> {
    fn default() -> Self {
        Self {
            matrix: Vec::new(),
            ldl: Ldl::default(),
            correction: Vec::new(),
            locator: QmLoc::default(),
            linear: Vec::new(),
            steps: 0,
        }
    }
}

impl<E: Enclosure> Qfb<E> {
    /// A lower bound of `model`, with `t` set to a box that holds every point where it is at most
    /// `limit`. The point and the correction that it chose stay in `locator.x` and `correction`.
    pub fn bound(&mut self, model: &Quadratic<E>, limit: f64, t: &mut Vec<E>) -> f64 {
        let n = model.linear.len();
        self.correction.clear();
        self.correction.resize(n, 0.0);
        self.steps = 0;
        if !self.convexify(model) {
            self.locator.x.clear();
            self.locator.x.resize(n, 0.0);
            return model.ldb(limit, t);
        }
        self.locator.matrix.clear();
        self.locator.matrix.extend(self.matrix.iter().map(|entry| entry.mid()));
        self.bound_again(model, limit, t)
    }

    /// The same without factoring. The model's terms of degree two must be those of the latest
    /// [`Qfb::bound`], and must have been made convex there.
    pub fn bound_again(&mut self, model: &Quadratic<E>, limit: f64, t: &mut Vec<E>) -> f64 {
        let (n, locator) = (model.linear.len(), &mut self.locator);
        locator.linear.clear();
        locator.linear.extend(model.linear.iter().map(|entry| entry.mid()));
        locator.bounds.clear();
        locator.bounds.resize(n, (-1.0, 1.0));
        let floor = model.constant.lo() - 0.5 * self.correction.iter().sum::<f64>();
        self.steps = locator.locate(limit - floor + 1e-9 * (limit - floor).abs());
        self.conclude(model, limit, t)
    }

    /// What the latest bound chose.
    pub fn anchor(&self) -> Anchor {
        Anchor { point: self.locator.x.clone(), correction: self.correction.clone() }
    }

    /// The same as [`Qfb::bound`], about the anchor's point and with at least its correction.
    pub fn bound_about(
        &mut self,
        model: &Quadratic<E>,
        anchor: &Anchor,
        limit: f64,
        t: &mut Vec<E>,
    ) -> f64 {
        self.locator.x.clone_from(&anchor.point);
        self.correction = anchor.correction.iter().map(|c| c.max(0.0)).collect();
        if self.convexify(model) { self.conclude(model, limit, t) } else { model.ldb(limit, t) }
    }

    /// Raises the correction until `G` is proved positive definite.
    fn convexify(&mut self, model: &Quadratic<E>) -> bool {
        let n = model.linear.len();
        // If nothing is factored, the last matrix must not speak for this one.
        self.ldl.indefinite = false;
        model.hessian(&mut self.matrix);
        for (i, &correction) in self.correction.iter().enumerate() {
            self.matrix[i * n + i] = self.matrix[i * n + i] + E::point(correction);
        }
        if !self.matrix.iter().all(|entry| entry.is_bounded())
            || !self.ldl.factor_definite(&self.matrix, n)
        {
            return false;
        }
        for (i, &more) in self.ldl.correction.iter().enumerate() {
            self.matrix[i * n + i] = self.matrix[i * n + i] + E::point(more);
            // An upper bound of each entry of `C` is all that the conclusion needs.
            self.correction[i] = (E::point(self.correction[i]) + E::point(more)).hi();
        }
        true
    }

    fn conclude(&mut self, model: &Quadratic<E>, limit: f64, t: &mut Vec<E>) -> f64 {
        let (n, point) = (model.linear.len(), &self.locator.x);
        // model - Q = constant - s' G s / 2 + (g + G s) . t - t' C t / 2.
        let mut twice_loss = self.correction.iter().fold(E::zero(), |sum, &c| sum + E::at_most(c));
        self.linear.clear();
        for ((row, &g), &s) in self.matrix.chunks(n.max(1)).zip(&model.linear).zip(point) {
            let pull =
                row.iter().zip(point).fold(E::zero(), |sum, (entry, &s)| sum + entry.scale(s));
            twice_loss = twice_loss + pull.scale(s);
            self.linear.push(g + pull);
        }
        t.clear();
        t.resize(n, E::symmetric(1.0));
        let lower = cut((model.constant - twice_loss.scale(0.5)).lo(), &self.linear, limit, t);
        // Q itself is at most the slack, which confines t to an ellipsoid about s.
        let twice_slack = (E::at_most(limit) - E::at_least(lower)).scale(2.0).hi();
        for step in (0..n).filter(|_| (0.0..f64::INFINITY).contains(&twice_slack)) {
            if deadline::has_passed_after(n * n) {
                break;
            }
            let i = self.ldl.order[step];
            // The inverse's diagonal is at least the reciprocal of the matrix's.
            if twice_slack < 4.0 * self.matrix[i * n + i].hi() {
                let square = self.ldl.inverse_diagonal(step).scale(twice_slack);
                let reach = E::symmetric(square.apply(Function::Sqrt).hi());
                t[i] = t[i].meet(E::point(point[i]) + reach);
            }
        }
        lower
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{Iv, Real};

    #[test]
    fn an_overflow_does_not_inherit_the_last_verdict() {
        let square = |c: f64| Quadratic {
            constant: Iv::zero(),
            linear: vec![Iv::zero()],
            second: vec![(0, 0, Iv::point(c))],
        };
        let mut qfb = Qfb::default();
        qfb.bound(&square(-1.0), f64::INFINITY, &mut Vec::new());
        assert!(qfb.ldl.indefinite);
        qfb.bound(&square(f64::MAX), f64::INFINITY, &mut Vec::new());
        assert!(!qfb.ldl.indefinite);
    }
}
