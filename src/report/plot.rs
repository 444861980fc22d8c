//! A plot of curves or of boxes, with its axes and its legend.

use super::Figure;
pub use super::axis::Axis;
use super::canvas::{Canvas, HPos, Position, picture};
use super::style::{BLACK, Colour, Pen, WHITE, edge};
use rustc_hash::FxHashSet;

const SIZE: Position = (660.0, 420.0);
const TOP: f64 = 36.0;
const BOTTOM: f64 = 366.0;
const RIGHT: f64 = 516.0;
const FONT: f64 = 14.0;
const GRID: Colour = 0xe6e6e6;
/// A longer curve has a marker on only about half this many of its points.
const MOST_MARKERS: usize = 16;
/// The most points of a curve that are drawn.
const MOST_POINTS: usize = 500;

struct Curve {
    label: String,
    pen: Pen,
    points: Vec<Position>,
}

pub struct Plot {
    title: String,
    axes: [Axis; 2],
    curves: Vec<Curve>,
    /// Boxes in the order that they are painted, each by its least and its greatest corner.
    boxes: Vec<([Position; 2], Colour)>,
    /// Boxes with no outline, which fill the plane together.
    tiles: Vec<([Position; 2], Colour)>,
    fills: Vec<(String, Colour)>,
    /// Points to draw a ring around, and what they are.
    rings: (String, Vec<Position>),
}

impl Plot {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        let (curves, boxes, tiles, fills, rings) = Default::default();
        Self { title: title.into(), axes: [x, y], curves, boxes, tiles, fills, rings }
    }

    /// Points that the axes cannot show are left out, and so is a curve that has no others.
    pub fn curve(&mut self, label: &str, pen: Pen, points: impl IntoIterator<Item = Position>) {
        let [x, y] = &self.axes;
        let mut points: Vec<Position> =
            points.into_iter().filter(|p| x.can_show(p.0) && y.can_show(p.1)).collect();
        let Some(&last) = points.last() else { return };
        if points.len() > MOST_POINTS {
            // Short searches' steps come first and are far apart on a logarithmic axis.
            let rest = points.split_off(MOST_POINTS / 2);
            let stride = rest.len().div_ceil(MOST_POINTS / 2);
            points.extend(rest.into_iter().step_by(stride).chain([last]));
        }
        self.curves.push(Curve { label: label.to_owned(), pen, points });
    }

    pub fn paint_box(&mut self, corners: [Position; 2], colour: Colour) {
        self.boxes.push((corners, colour));
    }

    pub fn tile(&mut self, corners: [Position; 2], colour: Colour) {
        self.tiles.push((corners, colour));
    }

    /// Says in the legend what boxes of this colour are.
    pub fn name_fill(&mut self, label: &str, colour: Colour) {
        self.fills.push((label.to_owned(), colour));
    }

    pub fn ring(&mut self, label: &str, points: Vec<Position>) {
        self.rings = (label.to_owned(), points);
    }

    /// The figure, unless there is nothing in it.
    pub fn finish(mut self, name: impl Into<String>, caption: impl Into<String>) -> Option<Figure> {
        let corners = self.boxes.iter().chain(&self.tiles).flat_map(|own| &own.0);
        let all = self.curves.iter().flat_map(|curve| &curve.points).chain(corners);
        all.clone().next()?;
        self.axes[0].fit(all.clone().map(|point| point.0));
        self.axes[1].fit(all.map(|point| point.1));
        let widest = self.axes[1].ticks().iter().map(|tick| tick.1.chars().count()).max();
        let left = 44.0 + 0.6 * FONT * widest.unwrap_or(0).max(4) as f64;
        let svg = picture(SIZE, |canvas| Painter { plot: &self, canvas, left }.paint());
        Some(Figure { name: name.into(), caption: caption.into(), svg })
    }
}

struct Painter<'a, 'c> {
    plot: &'a Plot,
    canvas: &'a mut Canvas<'c>,
    left: f64,
}

/// The start of a text that is longer than `most` characters.
fn abridged(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

impl Painter<'_, '_> {
    fn at_shares(&self, x: f64, y: f64) -> Position {
        (self.left + x * (RIGHT - self.left), BOTTOM + y * (TOP - BOTTOM))
    }

    fn at(&self, (x, y): Position) -> Position {
        self.at_shares(self.plot.axes[0].share(x), self.plot.axes[1].share(y))
    }

    fn paint(&mut self) {
        self.axes();
        for &([least, most], colour) in &self.plot.tiles {
            // They overlap a little, or the background would show between them.
            let (from, to) = (self.at((least.0, most.1)), self.at((most.0, least.1)));
            self.canvas.fill([from, (to.0 + 1.0, to.1 + 1.0)], colour);
        }
        self.boxes();
        self.canvas.outline([(self.left, TOP), (RIGHT, BOTTOM)], BLACK, 1.0);
        self.plot.curves.iter().enumerate().for_each(|(index, curve)| self.curve(index, curve));
        for &point in &self.plot.rings.1 {
            self.ring(self.at(point));
        }
        self.legend();
    }

    fn axes(&mut self) {
        let ([x, y], middle) = (&self.plot.axes, self.at_shares(0.5, 0.5));
        let ticks = x.ticks();
        let widest = ticks.iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0);
        let crowding = 0.6 * FONT * (widest * ticks.len()) as f64 / (RIGHT - self.left);
        for (index, (share, label)) in ticks.iter().enumerate() {
            let at = self.at_shares(*share, 0.0).0;
            self.canvas.line(&[(at, TOP), (at, BOTTOM)], GRID, 1.0);
            self.canvas.line(&[(at, BOTTOM), (at, BOTTOM + 5.0)], BLACK, 1.0);
            if index % (crowding as usize + 1) == 0 {
                self.canvas.text(label, (at, BOTTOM + 17.0), FONT, HPos::Center);
            }
        }
        for (share, label) in y.ticks() {
            let at = self.at_shares(0.0, share).1;
            self.canvas.line(&[(self.left, at), (RIGHT, at)], GRID, 1.0);
            self.canvas.line(&[(self.left - 5.0, at), (self.left, at)], BLACK, 1.0);
            self.canvas.text(&label, (self.left - 8.0, at), FONT, HPos::Right);
        }
        let title = abridged(&self.plot.title, 64);
        self.canvas.text(&title, (middle.0, 17.0), FONT + 1.0, HPos::Center);
        self.canvas.text(&abridged(&x.label, 48), (middle.0, BOTTOM + 40.0), FONT, HPos::Center);
        self.canvas.upright_text(&abridged(&y.label, 40), (16.0, middle.1), FONT);
    }

    fn boxes(&mut self) {
        let (mut seen, mut shown) = (FxHashSet::default(), Vec::new());
        // Of boxes that fall on the same pixels, only the last one can be seen.
        for &([least, most], colour) in self.plot.boxes.iter().rev() {
            let (from, to) = (self.at((least.0, most.1)), self.at((most.0, least.1)));
            let thinnest = if colour == BLACK { 1.5 } else { 0.8 };
            let to = (to.0.max(from.0 + thinnest), to.1.max(from.1 + thinnest));
            if seen.insert([from.0, from.1, to.0, to.1].map(|x| x.round() as i32)) {
                shown.push(([from, to], colour));
            }
        }
        for (corners @ [from, to], colour) in shown.into_iter().rev() {
            self.canvas.fill(corners, colour);
            if (to.0 - from.0).min(to.1 - from.1) > 2.5 {
                self.canvas.outline(corners, edge(colour), 0.4);
            }
        }
    }

    fn curve(&mut self, index: usize, curve: &Curve) {
        let points: Vec<Position> = curve.points.iter().map(|&point| self.at(point)).collect();
        self.canvas.line(&points, curve.pen.colour, 1.6);
        let gap = if points.len() > MOST_MARKERS { 56.0 } else { 0.0 };
        // Each curve's markers start elsewhere, so that they do not pile up.
        let mut next = points[0].0 + gap * (index % 7) as f64 / 7.0;
        for (place, &point) in points.iter().enumerate() {
            if gap == 0.0 || point.0 >= next || place + 1 == points.len() {
                self.canvas.marker(point, curve.pen);
                next = point.0 + gap;
            }
        }
    }

    fn ring(&mut self, (x, y): Position) {
        let around = |k: i32| f64::from(k) * std::f64::consts::TAU / 24.0;
        let points: Vec<Position> =
            (0..=24).map(around).map(|a| (x + 7.0 * a.cos(), y + 7.0 * a.sin())).collect();
        self.canvas.line(&points, WHITE, 3.5);
        self.canvas.line(&points, BLACK, 1.5);
    }

    fn legend(&mut self) {
        let (x, plot) = (RIGHT + 24.0, self.plot);
        let mut rows = (0..).map(|row| TOP + 10.0 + 22.0 * f64::from(row));
        let mut row = |canvas: &mut Canvas<'_>, label: &str| {
            let y = rows.next().unwrap_or(TOP);
            canvas.text(label, (x + 18.0, y), FONT - 1.0, HPos::Left);
            y
        };
        for curve in &plot.curves {
            let y = row(self.canvas, &curve.label);
            self.canvas.line(&[(x - 12.0, y), (x + 12.0, y)], curve.pen.colour, 1.6);
            self.canvas.marker((x, y), curve.pen);
        }
        for (label, colour) in &plot.fills {
            let y = row(self.canvas, label);
            self.canvas.fill([(x - 10.0, y - 7.0), (x + 10.0, y + 7.0)], *colour);
        }
        if !plot.rings.1.is_empty() {
            let y = row(self.canvas, &plot.rings.0);
            self.ring((x, y));
        }
    }
}
