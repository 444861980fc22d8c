//! The convex hull from below of a function of one variable, as a polyline in floating point.

use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::terms::Minorant;

/// The corners follow the function's pieces, which are short near its extremes, but stay between these shares of the range.
const FINEST: f64 = 1.0 / 64.0;
const COARSEST: f64 = 1.0 / 6.0;

#[derive(Default)]
pub struct Hull {
    pub corners: Vec<f64>,
    values: Vec<f64>,
    /// Between the corners.
    pub slopes: Vec<f64>,
}

impl Hull {
    /// Makes the hull on `range`, and returns its least value, unless something is not finite.
    pub fn make(&mut self, minorant: &Minorant<Iv>, range: Iv) -> Option<f64> {
        self.corners.clear();
        self.values.clear();
        self.slopes.clear();
        let (finest, coarsest) = (FINEST * range.width(), COARSEST * range.width());
        (finest.is_normal() && finest > f64::EPSILON * range.mag()).then_some(())?;
        let (mut x, mut pieces) = (range.lo(), &minorant.pieces[minorant.over(range)?]);
        loop {
            while pieces.len() > 1 && pieces[0].span.hi() <= x {
                pieces = &pieces[1..];
            }
            let (piece, h) = (&pieces[0], x - pieces[0].centre);
            let value = piece.value.lo() + h * (piece.slope.lo() + 0.5 * h * piece.bend);
            value.is_finite().then(|| self.push(x, value))?;
            if x >= range.hi() {
                break;
            }
            x = (x + piece.span.width().clamp(finest, coarsest)).min(range.hi());
        }
        let least = self.values.iter().copied().fold(f64::INFINITY, f64::min);
        self.slopes.iter().all(|slope| slope.is_finite()).then_some(least)
    }

    /// The points come from left to right.
    fn push(&mut self, x: f64, value: f64) {
        while let (Some(&last), Some(&height)) = (self.corners.last(), self.values.last()) {
            if self.slopes.last().is_none_or(|&before| before * (x - last) < value - height) {
                self.slopes.push((value - height) / (x - last));
                break;
            }
            self.corners.pop();
            self.values.pop();
            self.slopes.pop();
        }
        self.corners.push(x);
        self.values.push(value);
    }
}
