//! A function of one variable, with a parabola below it on each of many pieces.

use crate::numeric::{Enclosure, Regularity};
use crate::problem::{Derivatives, Tape};
use crate::proof::minimum::pieces::enclose;
use std::ops::Range;

/// On its span, the function is at least `value + slope h + bend h^2 / 2` at `centre + h`, for some value and slope in
/// these intervals.
#[derive(Debug, Clone)]
pub struct Piece<E> {
    pub span: E,
    pub centre: f64,
    pub value: E,
    pub slope: E,
    pub bend: f64,
    /// Holds the derivative on all of the span. It is the whole line unless the function is smooth there.
    slopes: E,
}

impl<E: Enclosure> Piece<E> {
    /// By Taylor's theorem.
    fn smooth(
        tape: &Tape<E>,
        span: E,
        values: &mut Vec<E>,
        work: &mut Derivatives<E>,
    ) -> Option<Self> {
        (span.is_bounded() && enclose(tape, span, values).1 == Regularity::Smooth).then_some(())?;
        let (seeds, mut bends) = ([(tape.roots[0], E::point(1.0))], Vec::new());
        work.prepare(tape, values);
        work.hessian(tape, values, &seeds, &mut bends)?;
        let centre = span.mid();
        let value = enclose(tape, E::point(centre), values).0;
        work.prepare(tape, values);
        let slope = work.gradient(tape, &seeds)[0];
        let slopes = slope + bends[0] * (span - E::point(centre));
        (value.is_bounded() && slopes.is_bounded() && bends[0].is_bounded()).then_some(Self {
            span,
            centre,
            value,
            slope,
            bend: bends[0].lo(),
            slopes,
        })
    }

    /// The function's range in place of a parabola. It is empty where the function is undefined.
    fn flat(span: E, range: E) -> Self {
        Self { span, centre: 0.0, value: range, slope: E::zero(), bend: 0.0, slopes: E::entire() }
    }

    /// At most the function less `tilt` times its argument, on the part of `x` in the span.
    fn least(&self, x: E, tilt: f64) -> f64 {
        if self.value.is_empty() {
            return f64::INFINITY;
        }
        let steps = x.meet(self.span) - E::point(self.centre);
        let (slope, bend) = (self.slope - E::point(tilt), E::point(self.bend));
        let at = |h: f64| (slope + bend.scale(h).scale(0.5)).scale(h);
        let change = if self.bend == 0.0 {
            slope * steps
        } else if self.bend < 0.0 {
            at(steps.lo()).hull(at(steps.hi()))
        } else {
            // A convex parabola is above its tangent at any point.
            let h = (-slope.mid() / self.bend).max(steps.lo()).min(steps.hi());
            at(h) + (slope + bend.scale(h)) * (steps - E::point(h))
        };
        let least = self.value - E::point(self.centre).scale(tilt) + change;
        if least.is_empty() { f64::NEG_INFINITY } else { least.lo() }
    }
}

#[derive(Debug, Clone)]
pub struct Minorant<E> {
    /// Each begins where the one before it ends.
    pub pieces: Vec<Piece<E>>,
}

impl<E: Enclosure> Minorant<E> {
    /// Any rising `breaks` are sound.
    pub fn new(tape: &Tape<E>, breaks: &[f64]) -> Self {
        let (mut values, mut work) = (Vec::new(), Derivatives::default());
        let piece = |ends: &[f64]| {
            let span = E::new(ends[0], ends[1]);
            Piece::smooth(tape, span, &mut values, &mut work)
                .unwrap_or_else(|| Piece::flat(span, enclose(tape, span, &mut values).0))
        };
        Self { pieces: breaks.windows(2).map(piece).collect() }
    }

    /// The places of the pieces that meet `x`, if they cover it.
    pub fn over(&self, x: E) -> Option<Range<usize>> {
        let whole = self.pieces.first()?.span.hull(self.pieces.last()?.span);
        let first = self.pieces.partition_point(|piece| piece.span.hi() < x.lo());
        let end = self.pieces.partition_point(|piece| piece.span.lo() <= x.hi());
        (x.within(whole) && first < end).then_some(first..end)
    }

    /// At most the function less `tilt` times its argument, wherever it is defined on `x`.
    ///
    /// Where that difference falls through two pieces in a row, the first is nowhere lower than the start of the second,
    /// and is passed over. So is the second of two through which it rises.
    pub fn least(&self, x: E, tilt: f64) -> f64 {
        let Some(places) = self.over(x) else { return f64::NEG_INFINITY };
        let pieces = &self.pieces[places];
        let falls = |piece: &Piece<E>| piece.slopes.hi() < tilt;
        let rises = |piece: &Piece<E>| piece.slopes.lo() > tilt;
        let mut least = f64::INFINITY;
        for (place, piece) in pieces.iter().enumerate() {
            let is_above_next = falls(piece) && pieces.get(place + 1).is_some_and(falls);
            let is_above_last = rises(piece) && place > 0 && rises(&pieces[place - 1]);
            if !(is_above_next || is_above_last) {
                least = least.min(piece.least(x, tilt));
            }
        }
        least
    }
}
