//! The cutoff of a function on Taylor models. Polynomials choose the points, and a model of order
//! zero at each proves its value.

use super::objective::Objective;
use crate::numeric::{Enclosure, Iv, Real};
use crate::proof::Witness;
use crate::search::driver::Round;
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::bounders::{MAX_QUADRATIC_VARIABLES, ldb};
use crate::taylor::{TaylorModel, frame};

const DESCENT_STEPS: usize = 60;
/// A descent's first trust region, as a share of the domain's radius.
const FIRST_TRUST: f64 = 0.125;

pub struct ModelPoints<'a> {
    objective: &'a Objective<'a>,
    form: Quadratic<Iv>,
    qfb: Qfb<Iv>,
}

impl<'a> ModelPoints<'a> {
    pub fn new(objective: &'a Objective<'a>) -> Self {
        Self { objective, form: Quadratic::default(), qfb: Qfb::default() }
    }

    /// Tries the point of the model's box that looks best, and descends from it if it is a gain.
    pub fn search(&mut self, model: &TaylorModel, round: &mut Round<'_>) {
        let (point, estimate) = self.choose(model);
        let cutoff = round.cutoff();
        // A gain that is lost in the remainder is seldom real, and a value costs as much as a model.
        let doubt = self.objective.noise() + model.remainder().wid();
        if estimate + doubt < cutoff || cutoff == f64::INFINITY {
            let value = self.prove(&point, round);
            if value < cutoff - round.tolerance() {
                self.descend(point, value, round);
            }
        }
    }

    /// Of the centre, LDB's corner and QMLoc's point, the one where the polynomial is least.
    fn choose(&mut self, model: &TaylorModel) -> (Vec<f64>, f64) {
        let (single, sides) = (model.single(), &model.space().sides);
        self.form.load(&single, sides.len());
        let mut candidates = vec![ldb::corner(&self.form.linear).collect::<Vec<_>>()];
        if sides.len() <= MAX_QUADRATIC_VARIABLES {
            self.qfb.bound(&self.form, f64::INFINITY, &mut Vec::new());
            candidates.push(self.qfb.locator.x.clone());
        }
        let (mut best, mut least) = (vec![0.0; sides.len()], single.coefficients[0]);
        for t in candidates {
            let terms = single.shape.monomials().iter().zip(&single.coefficients);
            let value = terms.map(|(m, &c)| m.iter().fold(c, |c, &i| c * t[i as usize])).sum();
            if value < least {
                (best, least) = (t, value);
            }
        }
        let unscaled = |(t, &side): (f64, &Iv)| {
            let (centre, radius) = frame(side);
            (centre + t * radius).max(side.lo()).min(side.hi())
        };
        (best.into_iter().zip(sides.iter()).map(unscaled).collect(), least)
    }

    /// Offers a point of the domain as a witness, and returns a proved upper bound of its value.
    fn prove(&mut self, point: &[f64], round: &mut Round<'_>) -> f64 {
        let sides: Vec<Iv> = point.iter().map(|&x| Iv::point(x)).collect();
        let model = self.objective.model(&self.objective.values, &sides);
        let value = model.filter(TaylorModel::is_defined_everywhere).map(|model| model.range());
        let Some(value) = value.filter(|value| value.is_common_interval()) else {
            return f64::INFINITY;
        };
        self.objective.set_noise(value.wid());
        round.offer(Witness::at(sides, value.sup()));
        value.sup()
    }

    /// A trust-region descent on models of order two.
    fn descend(&mut self, mut point: Vec<f64>, mut value: f64, round: &mut Round<'_>) {
        let (objective, mut trust) = (self.objective, FIRST_TRUST);
        for _ in 0..DESCENT_STEPS {
            let around = |(&x, &side): (&f64, &Iv)| {
                (Iv::point(x) + Iv::symmetric(trust * frame(side).1)).meet(side)
            };
            let region: Vec<Iv> =
                point.iter().zip(objective.boxes.sides.iter()).map(around).collect();
            let Some(model) = objective.model(&objective.slopes, &region) else { return };
            let next = self.choose(&model).0;
            let reached = self.prove(&next, round);
            if reached < value - self.objective.noise() {
                (point, value, trust) = (next, reached, (2.0 * trust).min(1.0));
            } else if model.remainder().wid()
                < (0.01 * round.tolerance()).max(4.0 * self.objective.noise())
            {
                return;
            } else {
                trust /= 8.0;
            }
        }
    }
}
