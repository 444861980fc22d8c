//! The plot of error against cost.

use plotters::prelude::*;
use std::error::Error;

/// Colours that readers with any common colour blindness can tell apart.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
];

pub fn error_against_cost(
    path: &str,
    curves: &[(&str, Vec<(f64, f64)>)],
) -> Result<(), Box<dyn Error>> {
    let range = |coordinate: fn(&(f64, f64)) -> f64, margin: f64| {
        let values = curves.iter().flat_map(|(_, points)| points).map(coordinate);
        values.clone().fold(f64::INFINITY, f64::min) / margin..values.fold(0.0, f64::max) * margin
    };
    let (costs, errors) = (range(|point| point.0, 1.3), range(|point| point.1, 10.0));
    let area = SVGBackend::new(path, (720, 480)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Kepler problem, eccentricity 0.5, one period", ("sans-serif", 20))
        .margin(15)
        .x_label_area_size(45)
        .y_label_area_size(70)
        .build_cartesian_2d(costs.log_scale(), errors.start.log10()..errors.end.log10())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 15))
        .x_desc("force evaluations")
        .y_desc("error")
        .x_label_formatter(&|cost| format!("{cost:.0}"))
        .y_label_formatter(&|exponent| format!("1e{exponent:.0}"))
        .draw()?;
    for ((name, points), colour) in curves.iter().zip(COLOURS) {
        let line = points.iter().map(|&(cost, error)| (cost, error.log10()));
        chart
            .draw_series(LineSeries::new(line, colour.filled().stroke_width(2)).point_size(3))?
            .label(*name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    Ok(area.present()?)
}
