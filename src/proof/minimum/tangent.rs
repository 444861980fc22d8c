//! A quadratic that lies below the Lagrangian on a whole box, from its interval Hessian.
//!
//! Unlike a Taylor model, this is sharp at a point of one's choice however wide the box is, so it
//! settles a convex problem at once.

use super::Task;
use crate::numeric::{Enclosure, Regularity};
use crate::problem::Derivatives;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::frame;

impl<E: Enclosure> Task<E> {
    /// A form whose lower bounds hold for the objective at every feasible point of the box on which
    /// `values` enclose the slots. It touches the Lagrangian with these `multipliers` at `point`.
    /// `None` unless the box is bounded, smooth, and holds the point.
    pub fn tangent_form(
        &self,
        values: &[E],
        known: Regularity,
        point: &[f64],
        multipliers: &[f64],
    ) -> Option<Quadratic<E>> {
        let (tape, n) = (&self.tape, self.tape.variables);
        let holds = |(side, &x): (&E, &f64)| side.width() < f64::MAX && side.contains(x);
        if known < Regularity::Smooth || !values[..n].iter().zip(point).all(holds) {
            return None;
        }
        let weights = [1.0].iter().chain(multipliers).map(|&weight| E::point(weight));
        let seeds: Vec<_> = tape.roots.iter().copied().zip(weights).collect();
        let (mut derivatives, mut hessian, mut at_point) =
            (Derivatives::default(), Vec::new(), Vec::new());
        derivatives.prepare(tape, values);
        derivatives.hessian(tape, values, &seeds, &mut hessian)?;
        tape.enclose(&point.iter().map(|&x| E::point(x)).collect::<Vec<_>>(), &mut at_point)?;
        derivatives.prepare(tape, &at_point);
        let gradient = derivatives.gradient(tape, &seeds);

        let constant = self.constraints().zip(multipliers).fold(
            self.objective(&at_point),
            |sum, ((slot, limit), &multiplier)| {
                sum + (at_point[slot] - limit.outer).scale(multiplier)
            },
        );
        let mut form = Quadratic { constant, linear: vec![E::zero(); n], second: Vec::new() };
        let radii: Vec<f64> = values[..n].iter().map(|&side| frame(side).1).collect();
        // The step from the point is `radius * (t - place)`.
        let place = |i: usize| match radii[i] {
            0.0 => E::zero(),
            radius => (E::point(point[i]) - E::point(values[i].mid())) / E::point(radius),
        };
        let places: Vec<E> = (0..n).map(place).collect();
        // Both rows of a mixed entry must get the very same interval, and so the same midpoint.
        let scaled = |i: usize, j: usize| {
            let (row, column) = (i.max(j), i.min(j));
            hessian[row * n + column].scale(radii[row]).scale(radii[column])
        };
        for i in 0..n {
            let slope = gradient[i].scale(radii[i]);
            (form.linear[i], form.constant) =
                (form.linear[i] + slope, form.constant - slope * places[i]);
            // The doubt in a mixed entry goes to the diagonal, since 2 |a b| <= a^2 + b^2.
            let others = (0..n).filter(|&j| j != i).map(|j| scaled(i, j));
            let least = others.fold(scaled(i, i), |least, entry| {
                least - E::at_most(entry.radius_about(entry.mid()))
            });
            for j in 0..=i {
                let c = if i == j {
                    E::point(least.lo()).scale(0.5)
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
        (form.constant.lo().is_finite() && form.linear.iter().all(|c| c.is_bounded()))
            .then_some(form)
    }
}
