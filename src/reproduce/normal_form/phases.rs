//! The defect in amplitudes and phases, where it oscillates, so that its maximum is in no corner.

use super::NormalFormDefect;
use super::map::VARIABLES;
use crate::report::plot::{Axis, Plot};
use crate::report::searches::{self, outcome_fields};
use crate::report::style::{Pen, shade};
use crate::report::table::{Table, field};
use crate::report::{Figure, Report};
use crate::reproduce::Attempt;
use crate::{Bounder, Interval, Minimum, Result, Space, TaylorModel, interval};

/// A little over pi. The range of a phase holds a whole period, so the rounding of this changes no maximum.
#[allow(clippy::approx_constant)]
const HALF_TURN: f64 = 3.1416;
const AMPLITUDES: [f64; 2] = [0.125, 0.1875];
/// The values of `(p1, p2, p3, r1, r2, r3)` while they do not vary.
const RESTING: [f64; VARIABLES] = [0.5, 0.5, 0.5, 0.1875, 0.1875, 0.1875];
const TOLERANCE: f64 = 1e-6;
/// The fastest: the terms of the three maps cancel only in models of a high order.
const ORDER: usize = 7;
/// The plot has so many squares along each phase, and so many shades.
const SQUARES: u32 = 64;
const SHADES: u32 = 8;

/// The model of the defect, from those of the first few of `(p1, p2, p3, r1, r2, r3)`.
fn model(defect: &NormalFormDefect, varying: &[TaylorModel]) -> Result<TaylorModel> {
    let mut all = varying.to_vec();
    for &value in &RESTING[varying.len()..] {
        all.push(varying[0].space().constant(interval(value, value)?));
    }
    let (phases, amplitudes) = all.split_at(3);
    let planes = phases.iter().zip(amplitudes).flat_map(|(p, r)| [r * p.cos(), r * p.sin()]);
    defect.model(&planes.collect::<Vec<_>>())
}

fn domain(dimension: usize) -> Result<Vec<Interval>> {
    let sides = [interval(-HALF_TURN, HALF_TURN)?, interval(AMPLITUDES[0], AMPLITUDES[1])?];
    Ok((0..dimension).map(|variable| sides[variable / 3]).collect())
}

pub fn run(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say(format!(
        "The rebuilt normal form defect at (r cos p, r sin p) in each of three planes. The first d of \
         (p1, p2, p3, r1, r2, r3) vary, with p in [-{HALF_TURN}, {HALF_TURN}] and r in {AMPLITUDES:?}. \
         The others are p = {} and r = {}.",
        RESTING[0], RESTING[3]
    ));
    let defect = NormalFormDefect::new()?;
    let title = format!("The maximum to a relative {TOLERANCE:e}, by QFB at order {ORDER}");
    let (mut table, mut results) = (Table::new("normal-form-phases", title), Vec::new());
    for dimension in 2..=if run.full { VARIABLES } else { 3 } {
        if !run.goes_on() {
            break;
        }
        let minimizer = run.minimizer(0.0).rel_tol(TOLERANCE).optimizer_width(f64::INFINITY);
        let (minimizer, sides) =
            (minimizer.bounder(Bounder::Qfb).taylor_order(ORDER), domain(dimension)?);
        let (maximum, spent) =
            run.search(|| minimizer.maximize_models(&sides, |x| model(&defect, x)))?;
        let row = [field("d", "d", dimension)].into_iter().chain(outcome_fields(&maximum));
        table.push(row.chain(spent.fields()));
        results.push((format!("d = {dimension}"), Pen::nth(dimension - 2), maximum));
    }
    report.add_table(table);
    if let Some((_, _, maximum)) = results.first().filter(|_| run.goes_on()) {
        report.add_figures(landscape(&defect, maximum)?);
    }
    let labelled: Vec<_> = results.iter().map(|row| (row.0.clone(), row.1, &row.2)).collect();
    report.add_figures(searches::course("normal-form-phases-", "defect in phases", &labelled));
    Ok(())
}

/// The function over the first two phases, and the point where the search found its `maximum`.
fn landscape(defect: &NormalFormDefect, maximum: &Minimum) -> Result<Option<Figure>> {
    let Some(best) = &maximum.best_point else { return Ok(None) };
    let axis = |name| Axis::linear(name, -HALF_TURN, HALF_TURN);
    let mut plot = Plot::new("Rebuilt normal form defect over two phases", axis("p1"), axis("p2"));
    let band = maximum.optimum.inf() / f64::from(SHADES);
    let colour = |level: f64| shade(level / f64::from(SHADES - 1));
    let edge = |k: u32| HALF_TURN * (2.0 * f64::from(k) / f64::from(SQUARES) - 1.0);
    let points = Space::new(&domain(2)?, 0)?;
    for i in 0..SQUARES {
        let level = |j: u32| {
            let [p1, p2] = [i, j].map(|k| edge(k).midpoint(edge(k + 1)));
            let centre = points.with_domain(&[interval(p1, p1)?, interval(p2, p2)?])?;
            Ok((j, (model(defect, &centre.variables())?.range().mid() / band).floor()))
        };
        let column = (0..SQUARES).map(level).collect::<Result<Vec<_>>>()?;
        for alike in column.chunk_by(|below, above| below.1 == above.1) {
            let ((first, level), count) = (alike[0], alike.len() as u32);
            plot.tile([(edge(i), edge(first)), (edge(i + 1), edge(first + count))], colour(level));
        }
    }
    for level in (0..SHADES).rev().map(f64::from) {
        plot.name_fill(&format!("to {:.1e}", (level + 1.0) * band), colour(level));
    }
    plot.ring("maximum", vec![(best[0].mid(), best[1].mid())]);
    let caption = "The value at the centre of each square, with the other four variables at rest.";
    Ok(plot.finish("normal-form-phases", caption))
}
