//! The order of each bounder on the series of the cosine, whose dependency grows with `x`.

use crate::report::Report;
use crate::report::overestimation::{self, observed_order};
use crate::report::style::Pen;
use crate::report::table::{Datum, Table, field};
use crate::{Bounder, Problem, Result, bound};
use rug::Integer;

const DEGREE: u32 = 60;
/// The centres, in quarters of pi. The cosine is stationary at the multiples of four.
const CENTRES: [u32; 8] = [1, 5, 9, 13, 0, 4, 8, 12];
const HALVINGS: i32 = 8;
const ORDERS: [usize; 5] = [1, 2, 3, 5, 7];

/// A bounder at a Taylor order, as the tables and legends call it.
struct Approach {
    key: String,
    label: String,
    bounder: Bounder,
    order: usize,
    pen: Pen,
}

/// The series on `n pi / 4 + [-2^-j, 2^-j]`.
fn series(n: u32, j: i32) -> Result<Problem> {
    let term = |k: u32| {
        let sign = if k.is_multiple_of(4) { '+' } else { '-' };
        format!(" {sign} x^{k}/{}", Integer::from(Integer::factorial(k)))
    };
    let terms: String = (2..=DEGREE).step_by(2).map(term).collect();
    let side = format!("x=[{n}*pi/4 - 1/2^{j}, {n}*pi/4 + 1/2^{j}]");
    Problem::from_expression(&format!("1{terms}"), &[side])
}

/// The width of each box, with the overestimation on it.
type Samples = Vec<(f64, f64)>;

/// A method's curve about one centre, and its observed order.
fn study(n: u32, method: &Approach) -> Result<(Samples, Option<f64>)> {
    let excess = |j: i32| {
        let problem = series(n, j)?;
        // On these boxes the series is within 1e-21 of the cosine, far below the rounding.
        let (side, range) =
            (problem.domain()[0], bound(&problem, method.bounder, Some(method.order))?);
        Ok((side.wid(), range.range.wid() - side.cos().wid()))
    };
    let points = (1..=HALVINGS).map(excess).collect::<Result<Vec<_>>>()?;
    // On a box of next to no width, rounding is all that is left.
    let noise = excess(45)?.1.max(f64::EPSILON);
    let order = observed_order(&points, noise);
    Ok((points, order))
}

fn compare(
    report: &mut Report,
    mut table: Table,
    subject: &str,
    methods: &[Approach],
) -> Result<()> {
    let mut figures = Vec::new();
    for n in CENTRES {
        let kind = if n % 4 == 0 { "stationary" } else { "not stationary" };
        let centre = match n {
            0 => "0".to_owned(),
            1 => "π/4".to_owned(),
            4 => "π".to_owned(),
            _ if n % 4 == 0 => format!("{}π", n / 4),
            _ => format!("{n}π/4"),
        };
        let mut plot =
            overestimation::plot(&format!("{subject} at {centre} ({kind})"), "box width");
        let mut row = vec![field("n", "n", u64::from(n)), field("point", "n pi/4 is", kind)];
        for method in methods {
            let (points, order) = study(n, method)?;
            row.push(field(&method.key, &method.label, order.map(|order| Datum::Fixed(order, 1))));
            plot.curve(&method.label, method.pen, points);
        }
        table.push(row);
        let caption = format!(
            "The width of the enclosure minus that of the range, on {centre} ± 2^-j for j = 1 to \
             {HALVINGS}. A curve goes flat where only rounding is left."
        );
        figures.extend(plot.finish(format!("{}-{n}", table.name), caption));
    }
    report.add_table(table);
    report.add_figures(figures);
    Ok(())
}

pub fn run(report: &mut Report) -> Result<()> {
    report.say(format!(
        "The series of the cosine to degree {DEGREE}, on n pi/4 + [-2^-j, 2^-j] for j = 1 to \
         {HALVINGS}. The observed order is the power of the width with which the overestimation \
         falls, over the three narrowest boxes on which it is above 20 times the rounding error. A \
         dash means that fewer than two are."
    ));
    report.say(
        "The talk shows plots and gives no figures. It states that QDB and QFB are of third order. In theory, intervals are of first order, \
         the centered form is of second, and the remainder of a Taylor model of order k is of order \
         k + 1.",
    );
    let named = Bounder::ALL.iter().filter(|&&bounder| bounder != Bounder::Auto).map(|&bounder| {
        let name = bounder.to_string();
        Approach { key: name.clone(), label: name, bounder, order: 5, pen: Pen::of(bounder) }
    });
    let table =
        Table::new("cosine-bounders", "The observed order of each bounder, at Taylor order 5");
    compare(report, table, "Bounders", &named.collect::<Vec<_>>())?;
    let orders = ORDERS.iter().enumerate().map(|(index, &order)| {
        let (key, label) = (format!("order_{order}"), format!("order {order}"));
        Approach { key, label, bounder: Bounder::Ldb, order, pen: Pen::nth(index) }
    });
    let table = Table::new("cosine-orders", "The observed order of LDB at each Taylor order");
    compare(report, table, "LDB", &orders.collect::<Vec<_>>())
}
