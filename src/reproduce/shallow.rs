//! Moore's and Beale's functions, whose shallow minima leave clusters of boxes.

use super::{Attempt, WIDTH};
use crate::report::Report;
use crate::report::searches::{self, outcome_fields};
use crate::report::style::Pen;
use crate::report::table::{Datum, Table, field};
use crate::{Bounder, Interval, Minimum, Problem, Result, interval};

/// Loose enough that the width is what ends each search.
const TOLERANCE: f64 = 1e-5;
const BOUNDERS: [Bounder; 3] = [Bounder::Interval, Bounder::Centered, Bounder::Qfb];

pub fn moore(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say("1 + x^5 - x^4 on [0, 1] has its minimum, 0.91808, at 0.8.");
    explain(report);
    study(run, report, ("moore", "Moore"), include_str!("../../data/problems/moore.bch"))
}

pub fn beale(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say(
        "Beale's function has its minimum, 0, at (3, 0.5) in [-4.5, 4.5]^2, and its extension at \
         (3, 0.5, 1, 2) in [0, 4]^4.",
    );
    explain(report);
    study(run, report, ("beale2", "Beale 2D"), include_str!("../../data/problems/beale2.bch"))?;
    study(run, report, ("beale4", "Beale 4D"), include_str!("../../data/problems/beale4.bch"))
}

fn explain(report: &mut Report) {
    report.say(format!(
        "As in the talk, each search splits until no box that is left is wider than {WIDTH:e}. The \
         bounder qfb is LDB/QFB at Taylor order 5, after the interval bound. The talk gives the \
         minimum and plots of the boxes, and no counts."
    ));
}

fn hull(minimum: &Minimum) -> Vec<Interval> {
    let sides = minimum.optimizers.iter().map(|optimizer| optimizer.sides.clone());
    let join = |a: Vec<Interval>, b| a.into_iter().zip(b).map(|(a, b)| a.convex_hull(b)).collect();
    sides.reduce(join).unwrap_or_default()
}

fn span(sides: &[Interval]) -> f64 {
    sides.iter().map(|side| side.wid()).fold(0.0, f64::max)
}

fn study(
    run: &mut Attempt,
    report: &mut Report,
    (name, title): (&str, &str),
    text: &str,
) -> Result<()> {
    let problem = Problem::parse(text)?;
    let (mut table, mut results) = (Table::new(name, title), Vec::new());
    for bounder in BOUNDERS {
        let minimizer = run.minimizer(TOLERANCE).bounder(bounder).optimizer_width(WIDTH);
        let (minimum, spent) = run.search(|| minimizer.minimize(&problem))?;
        let label = field("bounder", "Bounder", bounder.name());
        let left = [
            field("remaining", "Boxes left", minimum.left),
            field("span", "They span", Datum::Rough(span(&hull(&minimum)))),
        ];
        let row = [label.clone()].into_iter().chain(outcome_fields(&minimum)).chain(left);
        table.push(row.chain(spent.fields()));
        results.push((bounder, label, minimum));
    }
    report.add_table(table);
    let rows: Vec<_> = results.iter().map(|(_, label, m)| (vec![label.clone()], m)).collect();
    report.add_table(searches::rejections(&format!("{name}-rejections"), &rows));
    let labelled: Vec<_> =
        results.iter().map(|(b, _, m)| (b.to_string(), Pen::of(*b), m)).collect();
    report.add_figures(searches::course(&format!("{name}-"), title, &labelled));

    // One close view for all three: a little more than the widest cluster.
    let hulls = results.iter().map(|result| hull(&result.2));
    let widest = hulls.max_by(|a, b| span(a).total_cmp(&span(b))).unwrap_or_default();
    let radius = 0.7 * span(&widest);
    let close = widest.iter().map(|side| interval(side.mid() - radius, side.mid() + radius));
    let close = close.collect::<Result<Vec<_>>>()?;
    let variables: Vec<&str> = problem.variable_names().collect();
    for (bounder, _, minimum) in &results {
        for (file, place, view) in
            [("boxes", "", &problem.domain()), ("near", ", near the minimizer", &close)]
        {
            let (file, title) =
                (format!("{name}-{file}-{bounder}"), format!("{title}: {bounder}{place}"));
            report.add_figures(searches::boxes(&file, &title, (&variables, view), minimum));
        }
    }
    Ok(())
}
