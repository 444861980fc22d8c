//! Following the curves from one level to the next, by pseudo-arclength continuation.
//!
//! Each vector lane follows its own curve. In one pass every lane takes one Newton step; then
//! each decides for itself whether to correct again, go on, go back, or take up a new curve.

use super::corrector::Corrector;
use super::findings::Meter;
use super::system::{LeveledSystem, Reach};
use crate::numeric::Number;
use crate::numeric::lanes::{Lanes, dot, kernel, read_lane, write_lane};
use pulp::Simd;

// Step control is loose on purpose. Every zero is refined afterwards, so a jump to another curve
// costs little, and short steps cost a lot.

// Steps, relative to the size of the point.
const FIRST_STEP: f64 = 0.06;
const LONGEST_STEP: f64 = 0.2;
const SHORTEST_STEP: f64 = 1e-5;
// Newton corrections, relative to the step.
const MAX_CORRECTION: f64 = 0.5;
const AIMED_CORRECTION: f64 = 0.2;
const ACCEPTED_CORRECTION: f64 = 0.1;
// The turn of the tangent in one step.
const AIMED_TURN: f64 = 0.5;
const LEAST_COSINE: f64 = 0.6;

/// Guesses at the zeros of equation `level + 1` on the curves through `points`, curve by curve.
pub(super) fn track<S: Simd>(
    simd: S,
    system: &impl LeveledSystem,
    level: usize,
    points: &[Vec<f64>],
    reach: Reach,
    meter: &mut Meter,
) -> Vec<Vec<f64>> {
    let mut tracker = Tracker::new(simd, system, level, reach);
    let mut waiting = points.iter().enumerate();
    let mut walks: Vec<Option<Walk>> = vec![None; S::F64_LANES];
    meter.work.curves += points.len() as u64;
    loop {
        for (lane, walk) in walks.iter_mut().enumerate().filter(|(_, walk)| walk.is_none()) {
            *walk = waiting.next().map(|(index, point)| tracker.begin(lane, index, point, false));
        }
        if walks.iter().all(Option::is_none) || (meter.stop)() {
            // The lanes finish in an order that depends on how many there are.
            tracker.zeros.sort_by_key(|&(index, _)| index);
            return tracker.zeros.into_iter().map(|(_, zero)| zero).collect();
        }
        let measures = tracker.correct();
        let mut moves = Moves::new(simd);
        let mut turning = 0u32;
        for (lane, slot) in walks.iter_mut().enumerate() {
            let Some(walk) = slot else { continue };
            meter.work.newton_steps += 1;
            match tracker.decide(lane, walk, &measures, &mut moves) {
                Course::Continue => {}
                Course::End if !walk.backward => turning |= 1 << lane,
                Course::End => *slot = None,
                Course::Closed => {
                    meter.work.closed_curves += 1;
                    *slot = None;
                }
            }
        }
        tracker.advance(&moves);
        for lane in (0..S::F64_LANES).filter(|lane| turning >> lane & 1 == 1) {
            walks[lane] =
                walks[lane].map(|walk| tracker.begin(lane, walk.index, &points[walk.index], true));
        }
    }
}

/// One direction of one curve. The *anchor* is the last point accepted on it.
#[derive(Clone, Copy, Default)]
struct Walk {
    index: usize,
    /// Whether this is the second direction, in which the released equation first grows.
    backward: bool,
    newton_steps: usize,
    anchors: usize,
    corrections: usize,
    /// The length of the step being tried, and of the last correction to it.
    step: f64,
    correction: f64,
    /// The tangent's angle of turn and the first correction, against what step control aims at.
    strain: f64,
    start_size: f64,
    anchor_size: f64,
    /// The released equation and its derivative at the anchor.
    value: f64,
    slope: f64,
    /// How far the anchor is ahead of the start, along the start's tangent.
    ahead: f64,
}

enum Course {
    Continue,
    End,
    Closed,
}

/// What step control needs to know about the corrected point.
struct Measures<S: Simd> {
    size: Lanes<S>,
    correction: Lanes<S>,
    /// The product of the tangent with the anchor's.
    cosine: Lanes<S>,
    from_start: Lanes<S>,
    ahead: Lanes<S>,
}

/// What each lane does next.
struct Moves<S: Simd> {
    /// 1 or -1 to make the corrected point the anchor, with this sign of the tangent; else 0.
    accept: Lanes<S>,
    /// The inverse length of the accepted step, or 0 at the start.
    inverse_step: Lanes<S>,
    /// The step to predict from the anchor, or 0 to go on correcting.
    step: Lanes<S>,
}

impl<S: Simd> Moves<S> {
    fn new(simd: S) -> Self {
        let zero = Lanes::splat(simd, 0.0);
        Self { accept: zero, inverse_step: zero, step: zero }
    }
}

struct Tracker<'a, S: Simd> {
    simd: S,
    corrector: Corrector<'a, S>,
    reach: Reach,
    x: Vec<Lanes<S>>,
    anchor: Vec<Lanes<S>>,
    tangent: Vec<Lanes<S>>,
    /// The tangent's rate of change, which makes the predictor second-order.
    bend: Vec<Lanes<S>>,
    start: Vec<Lanes<S>>,
    start_tangent: Vec<Lanes<S>>,
    zeros: Vec<(usize, Vec<f64>)>,
}

impl<'a, S: Simd> Tracker<'a, S> {
    fn new(simd: S, system: &'a impl LeveledSystem, level: usize, reach: Reach) -> Self {
        let zeros = || Lanes::zeros(simd, system.space().dimension());
        Self {
            simd,
            corrector: Corrector::new(simd, system, level),
            reach,
            x: zeros(),
            anchor: zeros(),
            tangent: zeros(),
            bend: zeros(),
            start: zeros(),
            start_tangent: zeros(),
            zeros: Vec::new(),
        }
    }

    fn begin(&mut self, lane: usize, index: usize, point: &[f64], backward: bool) -> Walk {
        write_lane(&mut self.x, lane, point);
        write_lane(&mut self.start, lane, point);
        self.corrector.released_scale.set(lane, 0.0);
        Walk { index, backward, ..Walk::default() }
    }

    /// Takes one Newton step in every lane.
    fn correct(&mut self) -> Measures<S> {
        self.corrector.solve(&self.x);
        let simd = self.simd;
        kernel(
            simd,
            #[inline(always)]
            || {
                let zero = Lanes::splat(simd, 0.0);
                let (mut from_start, mut ahead) = (zero, zero);
                for i in 0..self.x.len() {
                    self.x[i] = self.x[i] + self.corrector.step[i];
                    let offset = self.x[i] - self.start[i];
                    from_start = from_start.add_product(offset, offset);
                    ahead = ahead.add_product(offset, self.start_tangent[i]);
                }
                Measures {
                    size: dot(simd, &self.x, &self.x).sqrt(),
                    correction: dot(simd, &self.corrector.step, &self.corrector.step).sqrt(),
                    cosine: dot(simd, &self.corrector.tangent, &self.tangent),
                    from_start: from_start.sqrt(),
                    ahead,
                }
            },
        )
    }

    fn decide(
        &mut self,
        lane: usize,
        walk: &mut Walk,
        measures: &Measures<S>,
        moves: &mut Moves<S>,
    ) -> Course {
        walk.newton_steps += 1;
        if walk.anchors == 0 {
            return self.leave_start(lane, walk, measures.size.get(lane), moves);
        }
        if walk.newton_steps > self.reach.newton_steps {
            return Course::End;
        }
        let correction = measures.correction.get(lane);
        let cosine = measures.cosine.get(lane).abs();
        let allowed =
            if walk.corrections == 0 { MAX_CORRECTION * walk.step } else { 0.6 * walk.correction };
        let converging = correction <= allowed && walk.corrections < 4;
        if walk.corrections == 0 {
            walk.strain = (correction / (AIMED_CORRECTION * walk.step)).sqrt();
        }
        if converging && correction > ACCEPTED_CORRECTION * walk.step {
            walk.corrections += 1;
            walk.correction = correction;
            return Course::Continue;
        }
        walk.corrections = 0;
        if converging && cosine >= LEAST_COSINE {
            let turn = (2.0 - 2.0 * cosine).max(0.0).sqrt();
            walk.strain = walk.strain.max(turn / AIMED_TURN);
            return self.accept(lane, walk, measures, moves);
        }
        walk.step *= 0.4;
        moves.step.set(lane, walk.step);
        if walk.step > SHORTEST_STEP * walk.anchor_size { Course::Continue } else { Course::End }
    }

    fn leave_start(
        &mut self,
        lane: usize,
        walk: &mut Walk,
        size: f64,
        moves: &mut Moves<S>,
    ) -> Course {
        let (value, slope) = (self.corrector.value.get(lane), self.corrector.slope.get(lane));
        let to_zero = (value / slope).abs();
        if !walk.backward && (value == 0.0 || to_zero <= 1e-9 * size) {
            self.zeros.push((walk.index, read_lane(&self.start, lane)));
        }
        // A curve from the origin takes its scale from the distance to the nearest zero.
        let size = if size > 1e-9 * to_zero || !to_zero.is_finite() { size } else { to_zero };
        if !(size > 0.0 && (size + value + slope).is_finite()) {
            return Course::End;
        }
        let sign = if (value * slope > 0.0) == walk.backward { 1.0 } else { -1.0 };
        for (entry, tangent) in self.start_tangent.iter_mut().zip(&self.corrector.tangent) {
            entry.set(lane, sign * tangent.get(lane));
        }
        (walk.anchors, walk.start_size, walk.anchor_size) = (1, size, size);
        (walk.value, walk.slope, walk.step) = (value, sign * slope, FIRST_STEP * size);
        moves.accept.set(lane, sign);
        moves.step.set(lane, walk.step);
        Course::Continue
    }

    fn accept(
        &mut self,
        lane: usize,
        walk: &mut Walk,
        measures: &Measures<S>,
        moves: &mut Moves<S>,
    ) -> Course {
        let sign = measures.cosine.get(lane).signum();
        let (value, slope) =
            (self.corrector.value.get(lane), sign * self.corrector.slope.get(lane));
        let ends = [walk.value, walk.slope * walk.step, value, slope * walk.step];
        for at in crossings(ends) {
            let between = |i: usize| {
                let (from, to) = (self.anchor[i].get(lane), self.x[i].get(lane));
                let leaving = walk.step * self.tangent[i].get(lane);
                let arriving = walk.step * sign * self.corrector.tangent[i].get(lane);
                hermite([from, leaving, to, arriving], at)
            };
            self.zeros.push((walk.index, (0..self.x.len()).map(between).collect()));
        }
        // The curve is closed if this step has passed the start from behind.
        let ahead = measures.ahead.get(lane);
        if walk.ahead < 0.0
            && ahead >= 0.0
            && measures.from_start.get(lane) <= 1.1 * ahead + 0.1 * walk.step
        {
            return Course::Closed;
        }
        let size = measures.size.get(lane);
        if size > self.reach.growth * walk.start_size {
            return Course::End;
        }
        moves.accept.set(lane, sign);
        moves.inverse_step.set(lane, walk.step.recip());
        walk.anchors += 1;
        (walk.value, walk.slope, walk.ahead, walk.anchor_size) = (value, slope, ahead, size);
        let longest = LONGEST_STEP * size.max(walk.start_size);
        walk.step = (walk.step / walk.strain.clamp(0.5, 2.0)).min(longest);
        moves.step.set(lane, walk.step);
        Course::Continue
    }

    /// Moves the anchors and predicts, in the lanes that ask for it.
    fn advance(&mut self, moves: &Moves<S>) {
        kernel(
            self.simd,
            #[inline(always)]
            || {
                let zero = Lanes::splat(self.simd, 0.0);
                let (accepted, step) = (moves.accept.abs(), moves.step);
                let half_step = step * zero.constant(0.5);
                for i in 0..self.x.len() {
                    let tangent = moves.accept * self.corrector.tangent[i];
                    let bend = (tangent - self.tangent[i]) * moves.inverse_step;
                    // A lane's last curve may have left NaN behind, which times zero stays NaN.
                    let bend = zero.if_below(moves.inverse_step, bend, zero);
                    self.bend[i] = zero.if_below(accepted, bend, self.bend[i]);
                    self.tangent[i] = zero.if_below(accepted, tangent, self.tangent[i]);
                    self.anchor[i] = zero.if_below(accepted, self.x[i], self.anchor[i]);
                    let heading = self.tangent[i].add_product(half_step, self.bend[i]);
                    let predicted = self.anchor[i].add_product(step, heading);
                    self.x[i] = zero.if_below(step, predicted, self.x[i]);
                }
            },
        );
    }
}

/// The cubic with these values and slopes at 0 and at 1.
fn hermite([from, leaving, to, arriving]: [f64; 4], at: f64) -> f64 {
    let rise = to - from;
    from + at * (rise + (1.0 - at) * ((1.0 - at) * (leaving - rise) - at * (arriving - rise)))
}

/// About where that cubic changes sign. It finds a pair of zeros within one step too.
fn crossings(ends: [f64; 4]) -> impl Iterator<Item = f64> {
    const PIECES: usize = 16;
    let [from, leaving, to, arriving] = ends;
    let possible = (from < 0.0) != (to < 0.0) || (from * leaving < 0.0 && to * arriving > 0.0);
    (0..if possible { PIECES } else { 0 }).filter_map(move |piece| {
        let at = |offset: f64| (piece as f64 + offset) / PIECES as f64;
        let left = hermite(ends, at(0.0));
        let right = if piece + 1 == PIECES { to } else { hermite(ends, at(1.0)) };
        ((left < 0.0) != (right < 0.0)).then(|| at(left / (left - right)))
    })
}
