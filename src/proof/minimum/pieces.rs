//! A function of one variable, cut into pieces on which it is proved monotone, so that its range
//! over any interval comes from a few values and has no overestimation.

use crate::numeric::{Enclosure, Iv, Regularity, Rigorous};
use crate::problem::{Derivatives, Tape};
use crate::proof::split_point;
use std::collections::VecDeque;
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Trend {
    Rising,
    Falling,
    Unknown,
}

/// Neighbouring pieces of one trend, or a single piece of none.
#[derive(Debug, Clone)]
struct Stretch<E> {
    /// Piece `k` lies between breaks `k` and `k + 1`.
    pieces: Range<usize>,
    span: E,
    trend: Trend,
    range: E,
}

#[derive(Debug, Clone)]
pub struct MonotonePieces<E> {
    tape: Tape<E>,
    breaks: Vec<f64>,
    /// The function at each break.
    values: Vec<E>,
    runs: Vec<Stretch<E>>,
}

/// The function's enclosure on `x`, and what holds there.
pub(super) fn enclose<E: Enclosure>(tape: &Tape<E>, x: E, values: &mut Vec<E>) -> (E, Regularity) {
    match tape.enclose_with(&[x], values, |slot, value, values| {
        tape.narrow_unbounded(slot, value, values)
    }) {
        Some(known) => (values[tape.roots[0] as usize], known),
        None => (E::empty(), Regularity::Unknown),
    }
}

/// The trend on a piece, and if there is none, an enclosure of the function there.
fn study<E: Enclosure>(
    tape: &Tape<E>,
    x: E,
    values: &mut Vec<E>,
    work: &mut Derivatives<E>,
) -> (Trend, E) {
    let (plain, known) = enclose(tape, x, values);
    if known < Regularity::Continuous || !x.is_bounded() {
        return (Trend::Unknown, plain);
    }
    let slope = work.slopes(tape, values, tape.roots[0], known)[0];
    if slope.lo() >= 0.0 || slope.hi() <= 0.0 {
        return (if slope.lo() >= 0.0 { Trend::Rising } else { Trend::Falling }, plain);
    }
    let centre = E::point(x.mid());
    (Trend::Unknown, plain.meet(enclose(tape, centre, values).0 + slope * (x - centre)))
}

/// Narrowing an argument stops at breaks, so monotone pieces are cut too: to this share of their
/// size, and to no more than this many over the domain.
const MONOTONE_SHARE: f64 = 1.0 / 40.0;
const MONOTONE_PIECES: f64 = 4096.0;
/// Arguments beyond this size are seldom near a minimizer, and their monotone pieces stay whole.
const FAR: f64 = 1e4;
/// A piece with no trend is cut until its range or its width is a few dozen roundings of its size.
const SETTLED_RANGE: f64 = 1e-14;
const SETTLED_WIDTH: f64 = 1e-13;
/// Near zero, sizes count as this much, or an extremum there would take every piece.
const LEAST_SIZE: f64 = 1e-3;

fn is_worth_splitting(piece: Iv, trend: Trend, range: Iv, domain: Iv) -> bool {
    if trend != Trend::Unknown {
        let finest = domain.width().min(FAR) / MONOTONE_PIECES;
        return piece.mig() < FAR && piece.width() > (MONOTONE_SHARE * piece.mag()).max(finest);
    }
    let is_settled =
        range.is_bounded() && range.width() <= SETTLED_RANGE * range.mag().max(LEAST_SIZE);
    !range.is_empty() && !is_settled && piece.width() > SETTLED_WIDTH * piece.mig().max(LEAST_SIZE)
}

/// Chooses breaks on `domain` with at most `budget` pieces. Any breaks would be sound.
pub fn choose_breaks(tape: &Tape<Iv>, domain: Iv, budget: usize) -> Vec<f64> {
    let mut breaks = vec![domain.lo(), domain.hi()];
    let mut pending = VecDeque::from([domain]);
    let mut values = Vec::new();
    let mut work = Derivatives::default();
    while let Some(piece) = pending.pop_front().filter(|_| breaks.len() <= budget) {
        let (trend, range) = study(tape, piece, &mut values, &mut work);
        let at = split_point(piece, 0.5);
        if is_worth_splitting(piece, trend, range, domain) && piece.lo() < at && at < piece.hi() {
            breaks.push(at);
            pending.extend([Iv::new(piece.lo(), at), Iv::new(at, piece.hi())]);
        }
    }
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    breaks
}

impl<E: Enclosure> MonotonePieces<E> {
    /// Studies the tape's one function between `breaks`. `None` unless they rise strictly.
    pub fn new(tape: Tape<E>, breaks: Vec<f64>) -> Option<Self> {
        if breaks.len() < 2 || !breaks.windows(2).all(|pair| pair[0] < pair[1]) {
            return None;
        }
        let (mut slots, mut work) = (Vec::new(), Derivatives::default());
        let at_break = |&x: &f64| {
            if x.is_finite() { enclose(&tape, E::point(x), &mut slots).0 } else { E::entire() }
        };
        let values: Vec<E> = breaks.iter().map(at_break).collect();
        let mut runs: Vec<Stretch<E>> = Vec::new();
        for (k, pair) in breaks.windows(2).enumerate() {
            let span = E::new(pair[0], pair[1]);
            let (trend, range) = study(&tape, span, &mut slots, &mut work);
            match runs.last_mut() {
                Some(run) if run.trend == trend && trend != Trend::Unknown => {
                    (run.pieces.end, run.span) = (k + 1, run.span.hull(span));
                }
                _ => runs.push(Stretch { pieces: k..k + 1, span, trend, range }),
            }
        }
        for run in runs.iter_mut().filter(|run| run.trend != Trend::Unknown) {
            run.range = values[run.pieces.start].hull(values[run.pieces.end]);
        }
        Some(Self { tape, breaks, values, runs })
    }

    /// The runs that meet `x`, if the pieces cover it.
    fn runs_over(&self, x: E) -> Option<&[Stretch<E>]> {
        let covered = self.breaks[0] <= x.lo() && x.hi() <= self.breaks[self.breaks.len() - 1];
        let first = self.runs.partition_point(|run| run.span.hi() < x.lo());
        let count = self.runs[first..].partition_point(|run| run.span.lo() <= x.hi());
        covered.then(|| &self.runs[first..first + count])
    }

    /// Encloses the function's range on `x`.
    pub fn range(&self, x: E, slots: &mut Vec<E>) -> E {
        let Some(runs) = self.runs_over(x) else { return E::entire() };
        let mut range = E::empty();
        for run in runs {
            let part = run.span.meet(x);
            let mut at_end = |end: f64, place: usize| match end == self.breaks[place] {
                true => self.values[place],
                false => enclose(&self.tape, E::point(end), slots).0,
            };
            range = range.hull(match run.trend {
                _ if run.span.within(x) => run.range,
                Trend::Unknown => run.range.meet(enclose(&self.tape, part, slots).0),
                _ => at_end(part.lo(), run.pieces.start).hull(at_end(part.hi(), run.pieces.end)),
            });
        }
        range
    }

    /// Encloses the points of `x` at which the function is defined and lies in `target`.
    pub fn preimage(&self, x: E, target: E) -> E {
        let Some(runs) = self.runs_over(x) else { return x };
        let mut kept = E::empty();
        for run in runs.iter().filter(|run| !run.range.meet(target).is_empty()) {
            if run.trend == Trend::Unknown {
                kept = kept.hull(run.span.meet(x));
                continue;
            }
            let breaks = &self.breaks[run.pieces.start..];
            let values = &self.values[run.pieces.start..=run.pieces.end];
            let is_below = |value: &E| value.hi() < target.lo();
            let is_above = |value: &E| value.lo() > target.hi();
            let rises = run.trend == Trend::Rising;
            // Whether the function has yet to reach the target at a break, or has passed it.
            let is_early = |value: &E| if rises { is_below(value) } else { is_above(value) };
            let is_late = |value: &E| if rises { is_above(value) } else { is_below(value) };
            // Rounding may leave the values unsorted, so each search's answer is checked.
            let first = values.partition_point(is_early).saturating_sub(1);
            let last = values.partition_point(|value| !is_late(value));
            let lo = if is_early(&values[first]) { breaks[first] } else { run.span.lo() };
            let hi =
                if values.get(last).is_some_and(is_late) { breaks[last] } else { run.span.hi() };
            kept = kept.hull(E::new(lo, hi).meet(x));
        }
        kept
    }
}
