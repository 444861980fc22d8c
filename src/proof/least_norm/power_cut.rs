//! The formula of one combination of the power sums on a box.

use super::arithmetic::{MinAbs, half};
use super::bound::{Multipliers, POWERS, Side, StageBounds, Totals, expand};
use crate::numeric::Norm;

/// One Lagrangian without nested sums, on a box.
pub struct PowerCut<T> {
    /// Its lower bound.
    pub bound: T,
    /// For each side, `slope` and `room` such that `slope * (g - centre) <= room` where `L <= 0`.
    pub limits: Vec<[T; 2]>,
}

pub struct PowerExpansion<T> {
    pub stages: Vec<StageBounds<T, POWERS>>,
    totals: Totals<T, POWERS>,
    zero: T,
}

impl<T: MinAbs> PowerExpansion<T> {
    pub fn new(zero: T, sides: &[Side<f64>], norm: Norm, cutoff: f64) -> Self {
        let stages = expand(zero, sides, norm);
        Self { totals: Totals::new(&stages, cutoff), stages, zero }
    }

    pub fn cut(&self, multipliers: Multipliers<f64, POWERS>) -> PowerCut<T> {
        let multipliers = multipliers.map(|x| self.zero.constant(x));
        let (mut bound, mut limits) =
            (self.totals.at_centre(&multipliers), Vec::with_capacity(self.stages.len()));
        for (k, stage) in self.stages.iter().enumerate() {
            let parabola = stage.parabola(multipliers.size.absolute(), &multipliers.powers);
            let [slope, curvature] = if k == 0 { parabola.map(half) } else { parabola };
            let dip = stage.dip([slope, curvature]);
            let sag = curvature.lesser(self.zero) * stage.radius * stage.radius;
            bound = bound + dip;
            limits.push([slope, dip - sag]);
        }
        limits.iter_mut().for_each(|[_, room]| *room = *room - bound);
        PowerCut { bound, limits }
    }
}
