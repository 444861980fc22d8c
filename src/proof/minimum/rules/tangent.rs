//! A quadratic that lies below the Lagrangian on a whole box, from its interval Hessian.

use super::quadratic::bound_by_qfb;
use crate::numeric::{Enclosure, Iv, Regularity};
use crate::proof::format::Short;
use crate::proof::minimum::case::{Case, Outcome};
use crate::proof::minimum::workspace::{Purpose, Workspace, narrow_scaled};
use crate::taylor::bounders::MAX_QUADRATIC_VARIABLES;
use crate::taylor::bounders::qfb::Anchor;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::frame;
use serde::{Deserialize, Serialize};

/// By Taylor's theorem the Lagrangian lies in `L(s) + L'(s) h + h' L''(X) h / 2`, for any point `s`
/// of a smooth box and `h = x - s`. QFB bounds a quadratic below that, and by weak duality the
/// objective at every feasible point.
///
/// Unlike a Taylor model, this is sharp at `s` however wide the box is, so it settles a convex
/// problem at once.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Tangent {
    pub multipliers: Vec<Short>,
    /// `s` is the point of the box that is nearest to this one.
    pub point: Vec<Short>,
    #[serde(skip)]
    pub anchor: Option<Anchor>,
    /// The Hessian is widened to hold this one. A sharper Hessian would have other midpoints.
    #[serde(skip)]
    pub hessian: Option<Vec<Iv>>,
}

impl Tangent {
    pub fn apply<E: Enclosure>(
        &mut self,
        case: &mut Case<E>,
        work: &mut Workspace<'_, E>,
    ) -> Outcome {
        let known = case.enclose(work.task, &mut work.slots)?;
        let n = case.sides.len();
        let fits = self.point.len() == n && self.multipliers.len() == work.task.limits.len();
        let is_bounded = case.sides.iter().all(|side| side.width() < f64::MAX);
        if !fits || !is_bounded || known < Regularity::Smooth || n > MAX_QUADRATIC_VARIABLES {
            return Ok(());
        }
        let Some(mut form) = self.form(&case.values, work) else { return Ok(()) };
        let mut t = Vec::new();
        case.raise(bound_by_qfb(
            &mut form,
            &mut self.anchor,
            case.cutoff,
            &mut work.qfb,
            work.purpose,
            &mut t,
        ))?;
        narrow_scaled(case, &mut case.sides.clone(), &mut t, work.purpose)
    }

    /// The quadratic, on a bounded and smooth box over which `values` enclose the slots.
    pub fn form<E: Enclosure>(
        &mut self,
        values: &[E],
        work: &mut Workspace<'_, E>,
    ) -> Option<Quadratic<E>> {
        let Workspace { task, derivatives, slots: at_point, scratch: hessian, .. } = work;
        let tape = &task.tape;
        let sides = &values[..tape.variables];
        let nearest = |(x, side): (&Short, &E)| E::point(x.get().clamp(side.lo(), side.hi()));
        let point: Vec<E> = self.point.iter().zip(sides).map(nearest).collect();
        let weights = [1.0].into_iter().chain(self.multipliers.iter().map(|l| l.get()));
        let seeds: Vec<_> = tape.roots.iter().copied().zip(weights.map(E::point)).collect();

        derivatives.prepare(tape, values);
        derivatives.hessian(tape, values, &seeds, hessian)?;
        match &self.hessian {
            Some(guide) => hessian
                .iter_mut()
                .zip(guide)
                .for_each(|(entry, wider)| *entry = entry.hull(wider.cast())),
            None if work.purpose == Purpose::Guide => {
                self.hessian = Some(hessian.iter().map(|entry| entry.cast()).collect())
            }
            None => {}
        }
        tape.enclose(&point, at_point)?;
        derivatives.prepare(tape, at_point);
        let gradient = derivatives.gradient(tape, &seeds);
        let mut value = task.objective(at_point);
        for ((slot, limit), multiplier) in task.constraints().zip(&self.multipliers) {
            value = value + (at_point[slot] - limit.outer).scale(multiplier.get());
        }
        minorant(sides, &point, value, gradient, hessian)
    }
}

/// A quadratic in the scaled variables that is at most `value + gradient . h + h' hessian h / 2`.
fn minorant<E: Enclosure>(
    sides: &[E],
    point: &[E],
    value: E,
    gradient: &[E],
    hessian: &[E],
) -> Option<Quadratic<E>> {
    let n = sides.len();
    let mut form = Quadratic { constant: value, linear: vec![E::zero(); n], second: Vec::new() };
    let radii: Vec<f64> = sides.iter().map(|&side| frame(side).1).collect();
    // The step from the point is `radius * (t - place)`.
    let place = |i: usize| match radii[i] {
        0.0 => E::zero(),
        radius => (point[i] - E::point(sides[i].mid())) / E::point(radius),
    };
    let places: Vec<E> = (0..n).map(place).collect();
    // Both rows of a mixed entry must get the very same interval, and so the same midpoint.
    let scaled = |i: usize, j: usize| {
        let (row, column) = (i.max(j), i.min(j));
        hessian[row * n + column].scale(radii[row]).scale(radii[column])
    };
    for i in 0..n {
        let slope = gradient[i].scale(radii[i]);
        form.linear[i] = form.linear[i] + slope;
        form.constant = form.constant - slope * places[i];
        // The doubt in a mixed entry goes to the diagonal, since 2 |a b| <= a^2 + b^2.
        let mut diagonal = scaled(i, i);
        for entry in (0..n).filter(|&j| j != i).map(|j| scaled(i, j)) {
            diagonal = diagonal - E::at_most(entry.radius_about(entry.mid()));
        }
        for j in 0..=i {
            let c = if i == j {
                E::point(diagonal.lo()).scale(0.5)
            } else {
                E::point(scaled(i, j).mid())
            };
            if !c.is_zero() {
                form.second.push((j, i, c));
                form.linear[i] = form.linear[i] - c * places[j];
                form.linear[j] = form.linear[j] - c * places[i];
                form.constant = form.constant + c * places[i] * places[j];
            }
        }
    }
    // An entry without a finite lower bound has become empty, and so has the constant.
    (form.constant.lo().is_finite() && form.linear.iter().all(|c| c.is_bounded())).then_some(form)
}
