//! The enclosures in the phase plane: models on the left, and plain intervals on the right.

use crate::flow::{Result, State};
use plotters::coord::Shift;
use plotters::prelude::*;

/// Every so many steps are drawn.
const STRIDE: usize = 4;
const POINTS_ON_A_SIDE: i32 = 6;
const RIGHT: f64 = 5.0;
const TOP: f64 = 3.5;

type Outline = Vec<(f64, f64)>;

/// The image of the initial box's edge. The remainders are far thinner than the line.
fn image_of_edge([x, y]: &State) -> Result<Outline> {
    let along = (0..POINTS_ON_A_SIDE).map(|k| f64::from(2 * k) / f64::from(POINTS_ON_A_SIDE) - 1.0);
    let side =
        |which| along.clone().map(move |s| [(s, -1.0), (1.0, s), (-s, 1.0), (-1.0, -s)][which]);
    let image = |(u, v)| Ok((x.evaluate(&[0.0, u, v])?.mid(), y.evaluate(&[0.0, u, v])?.mid()));
    (0..4).flat_map(side).map(image).collect()
}

fn corners(state: &State) -> Outline {
    let [x, y] = state.each_ref().map(|model| model.range());
    let all = [(x.inf(), y.inf()), (x.sup(), y.inf()), (x.sup(), y.sup()), (x.inf(), y.sup())];
    all.map(|(x, y)| (x.clamp(0.0, RIGHT), y.clamp(0.0, TOP))).to_vec()
}

fn panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    title: &str,
    outlines: Vec<Outline>,
    colour: RGBColor,
) -> Result<()> {
    let mut chart = ChartBuilder::on(area)
        .caption(title, ("sans-serif", 20))
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(50)
        .build_cartesian_2d(0.0..RIGHT, 0.0..TOP)?;
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh()
        .x_labels(6)
        .label_style(("sans-serif", 15))
        .x_desc("x")
        .y_desc("y")
        .draw()?;
    for mut outline in outlines {
        outline.push(outline[0]);
        chart.draw_series([Polygon::new(outline.clone(), colour.mix(0.15))])?;
        chart.draw_series([PathElement::new(outline, colour)])?;
    }
    Ok(())
}

pub fn draw(path: &str, models: &[State], boxes: &[State]) -> Result<()> {
    let area = SVGBackend::new(path, (960, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let (left, right) = area.split_horizontally(480);
    let images = models.iter().step_by(STRIDE).map(image_of_edge).collect::<Result<_>>()?;
    panel(&left, "Taylor models", images, RGBColor(0, 114, 178))?;
    let hulls = boxes.iter().step_by(STRIDE).map(corners).collect();
    panel(&right, "Plain intervals", hulls, RGBColor(213, 94, 0))?;
    Ok(area.present()?)
}
