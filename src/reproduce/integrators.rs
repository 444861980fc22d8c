//! Composition methods of least 1-norm, searched for afresh.

use super::Attempt;
use crate::Result;
use crate::continuation::Discovery;
use crate::integrators::discover::discover;
use crate::report::Report;
use crate::report::plot::{Axis, Plot};
use crate::report::stopwatch::timed;
use crate::report::style::Pen;
use crate::report::table::{Datum, Table, field};

/// The order, the stages, the least 1-norm among the published coefficients that we have, and their
/// authors. No search reads these.
const PUBLISHED: [(usize, usize, f64, &str); 13] = [
    (4, 3, 4.40482876784, "Creutz and Gocksch 1989"),
    (4, 5, 2.31592617436, "Suzuki 1990"),
    (6, 7, 5.71071993672, "Yoshida 1990"),
    (6, 9, 3.82490912475, "Kahan and Li 1997"),
    (6, 11, 2.77316330725, "attributed to Sofroniou and Spaletta 2005"),
    (6, 13, 2.40001299576, "Sofroniou and Spaletta 2005"),
    (8, 15, 6.52562906637, "Suzuki and Umeno 1993"),
    (8, 17, 5.34955334357, "Kahan and Li 1997"),
    (8, 19, 4.4256990644, "Malezic and Ostmeyer 2026"),
    (8, 21, 3.67673915284, "Sofroniou and Spaletta 2005"),
    (10, 31, 7.54471205181, "Sofroniou and Spaletta 2005"),
    (10, 33, 6.79002234431, "Sofroniou and Spaletta 2005"),
    (10, 35, 6.1813263667, "Sofroniou and Spaletta 2005"),
];

/// The effort of a row, if it is to be run.
fn sweeps(order: usize, full: bool) -> Option<usize> {
    match (order, full) {
        (..=6, _) | (8, false) => Some(5),
        (8, true) => Some(16),
        _ => full.then_some(60),
    }
}

pub fn run(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say(
        "The palindromic composition of least 1-norm that `discover` finds from seed 1, by the \
         continuation of Alberdi, Antoñana, Makazaga and Murua. These are floating-point results; \
         `certify` proves them. The published norms are computed from each author's coefficients. \
         Alberdi et al. report smaller norms at order 10 than those before them, and we do not have \
         their table, so no row claims a record.",
    );
    let (mut table, mut points) = (Table::new("integrators", "1-norms"), Vec::new());
    for (order, stages, published, authors) in PUBLISHED {
        let Some(sweeps) = sweeps(order, run.full).filter(|_| run.goes_on()) else { continue };
        let settings = Discovery::new().sweeps(sweeps).solutions(1).budget(run.clock.remainder());
        let (findings, spent) = timed(|| discover(order, stages, &settings));
        let findings = findings?;
        let norm = findings.solutions.first().map(|method| method.norm1);
        run.is_complete &= norm.is_some() && !findings.cut_short;
        let row = [
            field("order", "Order", order),
            field("stages", "Stages", stages),
            field("norm1", "Ours", norm.map(|norm| Datum::Fixed(norm, 9))),
            field("published_norm1", "Published", Datum::Fixed(published, 9)),
            field("authors", "By", authors),
            field("sweeps", "Sweeps", findings.sweeps),
        ];
        table.push(row.into_iter().chain(spent.fields()));
        points.push((order, stages as f64, norm.unwrap_or(f64::NAN)));
    }
    report.add_table(table);
    let most = points.iter().map(|point| point.1).fold(5.0, f64::max);
    let (x, y) = (Axis::linear("stages", 0.0, most + 2.0), Axis::linear("1-norm", 0.0, 9.0));
    let mut plot = Plot::new("The least 1-norm that was found", x, y);
    for (index, order) in [4, 6, 8, 10].into_iter().enumerate() {
        let own = points.iter().filter(|point| point.0 == order).map(|point| (point.1, point.2));
        plot.curve(&format!("order {order}"), Pen::nth(index), own);
    }
    report.add_figures(
        plot.finish("integrators", "Each further pair of stages buys a smaller norm."),
    );
    Ok(())
}
