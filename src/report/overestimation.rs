//! How far the bounders overestimate a range, as the box shrinks.

use super::Figure;
use super::plot::{Axis, Plot};
use super::style::Pen;
use crate::numeric::{Enclosure, Iv};
use crate::problem::Span;
use crate::{Bounder, Budget, Interval, Minimizer, Problem, bound};
use std::time::Duration;

/// How often the box about a problem's best point is halved.
const HALVINGS: i32 = 12;

pub fn plot(title: &str, width: &str) -> Plot {
    Plot::new(title, Axis::log(width), Axis::log("overestimation of the range"))
}

/// The power of the width with which the overestimation falls, between the narrowest boxes on
/// which it is still far above `noise`. The points are widths and overestimations, widest first.
pub fn observed_order(points: &[(f64, f64)], noise: f64) -> Option<f64> {
    let clear: Vec<_> = points.iter().take_while(|point| point.1 > 20.0 * noise).collect();
    let (wide, narrow) = (clear.get(clear.len().saturating_sub(3))?, clear.last()?);
    Some((wide.1 / narrow.1).ln() / (wide.0 / narrow.0).ln()).filter(|order| order.is_finite())
}

/// The objective alone, on another box.
pub fn on_box(problem: &Problem, sides: impl Iterator<Item = Iv>) -> Problem {
    let mut problem = problem.clone();
    problem.constraints.clear();
    for (variable, outer) in problem.variables.iter_mut().zip(sides) {
        variable.integer = false;
        variable.bounds = Span { lower: None, upper: None, outer, inner: (outer.lo(), outer.hi()) };
    }
    problem
}

/// The least and the most that the width of the objective's range can be, from two short searches.
fn true_width(problem: &Problem, tolerance: f64) -> Option<(f64, f64)> {
    let budget = Budget::new().threads(1).time_limit(Duration::from_millis(250));
    let search = Minimizer::new().abs_tol(tolerance).rel_tol(1e-14).optimizer_width(f64::INFINITY);
    let search = search.max_boxes(2000).budget(budget);
    let (least, most) = (search.minimize(problem).ok()?, search.maximize(problem).ok()?);
    let width = most.optimum - least.optimum;
    width.is_common_interval().then(|| (width.inf().max(0.0), width.sup()))
}

/// Each bounder's overestimation on boxes that shrink toward `point`.
pub fn near(problem: &Problem, point: &[Interval], order: Option<usize>) -> Option<Figure> {
    let bounders = || Bounder::ALL.iter().copied().filter(|&bounder| bounder != Bounder::Auto);
    let mut curves = vec![Vec::new(); bounders().count()];
    for share in (1..=HALVINGS).map(|j| 0.5f64.powi(j)) {
        let side = |(x, whole): (&Interval, Iv)| {
            let unit = if whole.width().is_finite() { whole.width() } else { x.mag().max(1.0) };
            (x.cast::<Iv>() + Iv::symmetric(0.5 * share * unit)).meet(whole)
        };
        let small = on_box(problem, point.iter().zip(problem.outer_box()).map(side));
        let width = |bounder| bound(&small, bounder, order).map_or(f64::NAN, |b| b.range.wid());
        let widths: Vec<f64> = bounders().map(width).collect();
        let sharpest = widths.iter().copied().fold(f64::INFINITY, f64::min);
        let Some((least, most)) = true_width(&small, 1e-12 * sharpest) else { continue };
        for (curve, width) in curves.iter_mut().zip(widths) {
            if width - most > 10.0 * (most - least) {
                curve.push((share, width - least));
            }
        }
    }
    let mut plot = plot("Overestimation near the best point", "box width / domain width");
    bounders()
        .zip(curves)
        .for_each(|(bounder, own)| plot.curve(bounder.name(), Pen::of(bounder), own));
    plot.finish(
        "overestimation",
        "The width of each bounder's enclosure of the objective, minus that of its true range, on \
         boxes around the best point. A point is left out where the true range is not known well \
         enough to give it within 10%.",
    )
}
