use super::overestimation::observed_order;
use super::plot::{Axis, Plot};
use super::style::Pen;
use super::table::{Datum, Table, field};
use super::{Comparison, Report};
use crate::{Minimizer, Problem, interval};

const HOSTILE: &str = "=1+1</text><script>\"a|b\"\u{1b}\n";

#[test]
fn text_stays_text_in_every_format() {
    let (mut report, mut table) = (Report::new(HOSTILE), Table::new("table", HOSTILE));
    table.push([field("text", "Text", HOSTILE)]);
    let mut plot = Plot::new(HOSTILE, Axis::log(HOSTILE), Axis::log(HOSTILE));
    plot.curve(HOSTILE, Pen::nth(0), [(1.0, 1.0)]);
    report.add_table(table);
    report.add_figures(plot.finish("plot", HOSTILE));
    let page = report.to_html();
    assert!(
        page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains('\u{1b}')
    );
    let files = report.files();
    assert_eq!(files[0].1, "text\n\"'=1+1</text><script>\"\"a|b\"\"  \"\n");
    assert!(files[1].1.contains(r#"\<script>"a\|b""#));
}

#[test]
fn enclosures_are_rounded_outward_in_every_format() {
    let mut table = Table::new("table", "");
    table.push([field("x", "x", Datum::Enclosure(interval(1.0 / 3.0, 1.0 / 3.0).unwrap()))]);
    table.push([field("y", "y", 1_234_567u64)]);
    let (lower, upper) = ("0.33333333333333331", "0.33333333333333332");
    assert_eq!(table.to_csv(), format!("x_lower,x_upper,y\n{lower},{upper},\n,,1234567\n"));
    assert!(table.to_markdown().contains(&format!("[{lower}, {upper}]")));
    assert_eq!(table.to_json()[0]["x"], serde_json::json!([lower, upper]));
}

#[test]
fn ticks_are_round_and_distinct() {
    let labels = |axis: Axis| axis.ticks().into_iter().map(|tick| tick.1).collect::<Vec<_>>();
    assert_eq!(labels(Axis::linear("", -4.5, 4.5)), ["−4", "−2", "0", "2", "4"]);
    let mut axis = Axis::log("");
    axis.fit([0.02, 30.0, 0.0, f64::INFINITY].into_iter());
    assert_eq!(labels(axis), ["10⁻²", "10⁻¹", "1", "10", "10²"]);
    for (from, to) in [(3.0, 3.0), (0.0, 0.0), (0.8, 0.800001), (f64::MIN, f64::MAX), (0.0, 5e-324)]
    {
        let labels = labels(Axis::linear("", from, to));
        assert!(labels.len() > 1 && labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");
    }
}

#[test]
fn the_observed_order_ignores_the_rounding_floor() {
    let points: Vec<_> = (1..20).map(|j| 0.5f64.powi(j)).map(|w| (w, w.powi(4) + 1e-12)).collect();
    assert!((observed_order(&points, 1e-12).unwrap() - 4.0).abs() < 0.05);
    assert_eq!(observed_order(&points, 1.0), None);
}

#[test]
fn awkward_problems_get_a_report() {
    for text in [
        "variables x; y; minimize x^2 + (y - x)^2;",
        "variables x in [1,1]; minimize x;",
        "variables x in [-1,1]; minimize 1/x;",
        "variables x in [0,1]; minimize sqrt(x - 2);",
        "variables x in [-1e308,1e308]; y in [0,0]; minimize x*x + y;",
        "variables x in [0,1]; y in [0,1]; minimize x; constraints x + y = 3; end",
    ] {
        let problem = Problem::parse(text).unwrap();
        let search = Minimizer::new().max_boxes(40).trace(true);
        let comparison = Comparison::minimize(&search, &problem).unwrap();
        let alone = Report::of_minimum("", &problem, &comparison.trials[6].minimum);
        for page in [comparison.report("").to_html(), alone.to_html()] {
            assert!(page.contains("<table>") && !page.contains("NaN"), "{text}");
        }
    }
}
