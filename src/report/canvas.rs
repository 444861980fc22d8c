//! Shapes and text on an SVG, in the points of the finished picture.

use super::printable;
use super::style::{BLACK, Colour, Marker, Pen, WHITE};
use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, RGBColor, SVGBackend};
use plotters::style::ShapeStyle;
pub use plotters::style::text_anchor::HPos;
use plotters::style::text_anchor::{Pos, VPos};

/// The backend takes whole coordinates, so it draws this many times larger than is shown.
const FINENESS: f64 = 10.0;

pub type Position = (f64, f64);

/// Writing to a string cannot fail, so the methods drop the backend's results.
pub struct Canvas<'a>(SVGBackend<'a>);

fn fine((x, y): Position) -> (i32, i32) {
    ((FINENESS * x).round() as i32, (FINENESS * y).round() as i32)
}

fn rgb(colour: Colour) -> RGBColor {
    let [_, red, green, blue] = colour.to_be_bytes();
    RGBColor(red, green, blue)
}

fn stroke(colour: Colour, width: f64) -> ShapeStyle {
    rgb(colour).stroke_width((FINENESS * width) as u32)
}

/// The SVG of what `paint` draws on a white picture of this size.
pub fn picture(size: Position, paint: impl FnOnce(&mut Canvas<'_>)) -> String {
    let ((width, height), mut svg) = (fine(size), String::new());
    let mut canvas = Canvas(SVGBackend::with_string(&mut svg, (width as u32, height as u32)));
    canvas.fill([(0.0, 0.0), size], WHITE);
    paint(&mut canvas);
    drop(canvas);
    let shown = format!("width=\"{}\" height=\"{}\"", size.0, size.1);
    svg.replacen(&format!("width=\"{width}\" height=\"{height}\""), &shown, 1)
        .replace(" opacity=\"1\"", "")
}

impl Canvas<'_> {
    pub fn line(&mut self, points: &[Position], colour: Colour, width: f64) {
        let points: Vec<_> = points.iter().copied().map(fine).collect();
        let _ = self.0.draw_path(points, &stroke(colour, width));
    }

    /// The corners are the top left and the bottom right.
    pub fn fill(&mut self, [from, to]: [Position; 2], colour: Colour) {
        let _ = self.0.draw_rect(fine(from), fine(to), &rgb(colour).filled(), true);
    }

    pub fn outline(&mut self, [from, to]: [Position; 2], colour: Colour, width: f64) {
        self.line(&[from, (to.0, from.1), to, (from.0, to.1), from], colour, width);
    }

    pub fn disc(&mut self, centre: Position, radius: f64, colour: Colour) {
        let radius = (FINENESS * radius) as u32;
        let _ = self.0.draw_circle(fine(centre), radius, &rgb(colour).filled(), true);
    }

    /// Markers are hollow, so that series that coincide all show.
    pub fn marker(&mut self, (x, y): Position, pen: Pen) {
        let shape: &[Position] = match pen.marker {
            Marker::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9), (-0.9, -0.9)],
            Marker::Up => &[(0.0, -1.2), (1.1, 0.8), (-1.1, 0.8), (0.0, -1.2)],
            Marker::Down => &[(0.0, 1.2), (1.1, -0.8), (-1.1, -0.8), (0.0, 1.2)],
            Marker::Diamond => &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0), (0.0, -1.3)],
            Marker::Cross => &[(-1.0, -1.0), (1.0, 1.0), (0.0, 0.0), (1.0, -1.0), (-1.0, 1.0)],
            Marker::Plus => &[(-1.2, 0.0), (1.2, 0.0), (0.0, 0.0), (0.0, -1.2), (0.0, 1.2)],
            Marker::Circle => {
                let (radius, style) = (4 * FINENESS as u32, stroke(pen.colour, 1.5));
                return drop(self.0.draw_circle(fine((x, y)), radius, &style, false));
            }
        };
        let points: Vec<Position> = shape.iter().map(|p| (x + 4.0 * p.0, y + 4.0 * p.1)).collect();
        self.line(&points, pen.colour, 1.5);
    }

    pub fn text(&mut self, text: &str, at: Position, size: f64, anchor: HPos) {
        self.write(text, at, size, anchor, FontTransform::None);
    }

    /// Centred text that reads upward.
    pub fn upright_text(&mut self, text: &str, at: Position, size: f64) {
        self.write(text, at, size, HPos::Center, FontTransform::Rotate270);
    }

    fn write(&mut self, text: &str, at: Position, size: f64, anchor: HPos, turn: FontTransform) {
        // The backend takes the height of a line, which is 1.24 times the size of the font.
        let font = ("sans-serif", 1.24 * FINENESS * size).into_font().transform(turn);
        let style = font.color(&rgb(BLACK)).pos(Pos::new(anchor, VPos::Center));
        let _ = self.0.draw_text(&printable(text), &style, fine(at));
    }
}
