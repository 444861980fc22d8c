//! Points and rays that are proved feasible by exact algebra.

use super::task::Task;
use crate::numeric::{Enclosure, Iv, Real};
use crate::problem::Slot;
use crate::proof::algebra::{Algebra, Bindings, Exponent, Formula, Halt, Spot};
use crate::proof::existence;
use serde::{Deserialize, Serialize};

/// Enough orders of magnitude for the cancellation in a formula that someone has typed.
const RAY_ORDER: usize = 8;

/// The points `start + direction * t^power`, for `t` from zero to `2^-closeness`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ray {
    pub start: Vec<Spot>,
    pub direction: Vec<Spot>,
    /// A negative one goes off to infinity.
    pub power: Vec<i8>,
    pub closeness: u8,
}

/// What holds at some points, which are proved to be within the bounds and to meet the inequalities.
pub struct Feasible {
    pub objective: Formula,
    /// The equalities that are not proved.
    pub open: Vec<Slot>,
}

impl<E: Enclosure> Task<E> {
    /// How far a variable's value is above its lower bound, and below its upper one, if it has them.
    pub fn room(
        &self,
        algebra: &mut Algebra<E>,
        variable: usize,
        value: &Formula,
    ) -> Result<Vec<Formula>, Halt> {
        let bounds = self.bounds[variable];
        let mut room = Vec::new();
        for (bound, sign) in [(bounds.lower, 1), (bounds.upper, -1)] {
            let Some(bound) = bound else { continue };
            let mut formulas = Bindings::default();
            algebra.evaluate(&self.graph, &[bound], &mut formulas, |_| E::entire())?;
            room.push(value.clone().minus(&formulas[&bound]).scaled(sign));
        }
        Ok(room)
    }

    /// Proves that everything is defined at the `point`, and all but integers and equalities holds.
    fn judge(&self, algebra: &mut Algebra<E>, point: Vec<Formula>) -> Option<Feasible> {
        for (variable, value) in point.iter().enumerate() {
            for room in self.room(algebra, variable, value).ok()? {
                (algebra.range(&room).ok()?.lo() >= 0.0).then_some(())?;
            }
        }
        let mut formulas: Bindings = self.variable_nodes.iter().copied().zip(point).collect();
        algebra.evaluate(&self.graph, &self.roots, &mut formulas, |_| E::entire()).ok()?;
        let mut open = Vec::new();
        for (root, (slot, limit)) in self.roots[1..].iter().zip(self.constraints()) {
            let range = algebra.range(&formulas[root]).ok()?;
            let is_negative = limit.is_strict()
                && range.hi() <= 0.0
                && algebra.is_nonzero(&formulas[root]).ok()?;
            if !(range.within(limit.inner) || is_negative) {
                limit.is_equality().then(|| open.push(slot as Slot))?;
            }
        }
        let objective = formulas.remove(&self.roots[0])?;
        algebra.is_defined().then_some(Feasible { objective, open })
    }

    /// The same where each variable is at its spot, which must be in its side, but for the `unknowns`,
    /// which are anywhere in theirs. Also returns an upper bound of the objective.
    pub fn judge_spots(
        &self,
        sides: &[E],
        unknowns: &[usize],
        spots: &[Spot],
    ) -> Option<(f64, Vec<Slot>)> {
        if sides.len() != self.bounds.len() || spots.len() != sides.len() {
            return None;
        }
        let mut algebra = Algebra::new(RAY_ORDER);
        let mut point = Vec::new();
        for (i, (&side, spot)) in sides.iter().zip(spots).enumerate() {
            if unknowns.contains(&i) {
                (!self.integer[i]).then_some(())?;
                point.push(algebra.unknown(side).ok()?);
            } else {
                (spot.enclosure::<Iv>().within(side.cast())
                    && (spot.is_whole() || !self.integer[i]))
                    .then_some(())?;
                point.push(spot.formula(&mut algebra).ok()?);
            }
        }
        let Feasible { objective, open } = self.judge(&mut algebra, point)?;
        Some((algebra.range(&objective).ok()?.hi(), open))
    }

    /// [`Task::upper_bound`], for a point whose other coordinates are exactly the `spots`.
    pub fn exact_upper_bound(
        &self,
        sides: &[E],
        unknowns: &[usize],
        spots: &[Spot],
    ) -> Option<f64> {
        let (upper, open) = self.judge_spots(sides, unknowns, spots)?;
        let is_solved =
            open.is_empty() || existence::holds_solution(&self.tape, &open, sides, unknowns);
        (is_solved && upper.is_finite()).then_some(upper)
    }

    /// Proves that the objective has no lower bound: the ray's points are feasible, or all those with a
    /// whole `1 / t` are, and along them the objective is below `-c sqrt(-ln t)` for some `c > 0`.
    pub fn is_unbounded_along(&self, ray: &Ray) -> bool {
        let n = self.bounds.len();
        let stays_whole = |i: usize| {
            ray.start[i].is_whole()
                && ray.direction[i].is_whole()
                && (ray.power[i] <= 0 || ray.direction[i].fraction == 0)
        };
        [ray.start.len(), ray.direction.len(), ray.power.len()] == [n; 3]
            && ray.closeness > 0
            && (0..n).all(|i| !self.integer[i] || stays_whole(i))
            && self.falls_along(ray) == Ok(true)
    }

    fn falls_along(&self, ray: &Ray) -> Result<bool, Halt> {
        let mut algebra = Algebra::new(RAY_ORDER);
        let t = algebra.scale(E::new(0.0, Iv::new(0.5, 0.5).powi(ray.closeness.into()).hi()))?;
        let mut point = Vec::new();
        for ((start, direction), &power) in ray.start.iter().zip(&ray.direction).zip(&ray.power) {
            let step = algebra
                .power(&t, i64::from(power).into())?
                .times(&direction.formula(&mut algebra)?)?;
            point.push(start.formula(&mut algebra)?.plus(&step));
        }
        let Some(Feasible { objective, open }) = self.judge(&mut algebra, point) else {
            return Ok(false);
        };
        let logarithm = algebra.logarithm(&t)?.scaled(-1);
        let slowed = objective.times(&algebra.power(&logarithm, Exponent::new_raw(-1, 2))?)?;
        Ok(open.is_empty() && algebra.range(&slowed)?.hi() < 0.0)
    }
}
