//! The tactic for a sum of terms in one argument each. It chooses the slopes of the rule [`Tilt`].

use super::hull::Hull;
use super::intervals::refresh;
use super::lane::{Lane, Take};
use super::payoff::PayoffByDepth;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::format::Short;
use crate::proof::minimum::Task;
use crate::proof::minimum::rules::{Propagate, Tilt};
use crate::proof::minimum::terms::{Secants, Terms, centre};
use crate::search::driver::Round;
use crate::search::linear::Polylines;

/// Making the parabolas takes about as long as this many boxes, which many searches do not need.
const FIRST_BOXES: u32 = 400;
/// The program is dense.
const MOST_VARIABLES: usize = 40;
const MOST_CONSTRAINTS: usize = 200;
/// The share of its boxes that the rule must remove to pay. What it cuts off a box counts half.
const PAYOFF: f32 = 0.05;
/// More digits make a certificate larger, and a bound no better.
const SLOPE_BITS: u32 = 12;

#[derive(Default)]
pub struct Tilts {
    boxes: u32,
    payoff: PayoffByDepth,
    /// Each slot is a row times the scaled variables, plus a rest.
    rows: Vec<f64>,
    rests: Vec<Iv>,
    centres: Vec<f64>,
    hull: Hull,
    program: Polylines,
    /// The program's number for each term and each constraint, if it has one.
    numbers: Vec<Option<usize>>,
}

impl Tilts {
    /// Finds the rows and the rests.
    fn linearize(&mut self, task: &Task<Iv>, ranges: &[Iv]) {
        let n = task.tape.variables;
        self.centres.clear();
        self.centres.extend(ranges.iter().map(|&range| centre(range)));
        self.rows.clear();
        self.rows.resize(n * ranges.len(), 0.0);
        self.rests.clear();
        for (i, side) in ranges[..n].iter().enumerate() {
            self.rows[i * n + i] = 0.5 * side.width();
            self.rests.push(Iv::new(side.mid(), side.mid()));
        }
        let secants = Secants { tape: &task.tape, ranges, centres: &self.centres };
        for slot in n..ranges.len() {
            let ((before, row), mut rest) = (self.rows.split_at_mut(slot * n), Iv::zero());
            let own = secants.expand(slot, |operand, factor| {
                rest = rest + factor * self.rests[operand];
                let pairs = row[..n].iter_mut().zip(&before[operand * n..]);
                pairs.for_each(|(sum, entry)| *sum += factor.lo() * entry);
            });
            self.rests.push(rest + own);
        }
    }

    /// The slopes that give the best bound are the multipliers of a convex program: the least sum of the terms' hulls,
    /// where each argument is its row plus any number in its rest. `None` if no slopes beat plain intervals.
    fn choose(
        &mut self,
        task: &Task<Iv>,
        terms: &Terms<Iv>,
        ranges: &[Iv],
        cutoff: f64,
    ) -> Option<Vec<Short>> {
        let n = task.tape.variables;
        self.linearize(task, ranges);
        let Self { program, rows, rests, hull, numbers, .. } = self;
        program.begin(n);
        numbers.clear();
        let linear = |slot: usize| {
            let (row, rest) = (&rows[slot * n..][..n], rests[slot]);
            let size: f64 = row.iter().map(|entry| entry.abs()).sum();
            (size.is_normal() && rest.is_bounded()).then_some((row, [rest.lo(), rest.hi()]))
        };
        let mut floor = terms.offset.lo();
        for term in &terms.terms {
            let mut least = term.weight.times(ranges[term.slot]).lo();
            numbers.push(linear(term.argument).and_then(|(row, rest)| {
                least = hull.make(terms.minorant(term), ranges[term.argument])?;
                Some(program.add(row, rest, &hull.corners, &hull.slopes))
            }));
            floor += least;
        }
        for (slot, limit) in task.constraints() {
            let ends = [ranges[slot].lo(), ranges[slot].hi()];
            let may_bind = ends[0] <= limit.outer.lo() || ends[1] >= limit.outer.hi();
            let own = linear(slot).filter(|_| may_bind && ranges[slot].is_bounded());
            numbers.push(own.map(|(row, rest)| program.add(row, rest, &ends, &[0.0])));
        }
        // The proved bound is a little lower than the program's, so the program goes well past the cutoff.
        let enough = Some(2.0 * (cutoff - floor)).filter(|gap| gap.is_finite() && *gap > 0.0)?;
        (program.solve(enough) > 0.0).then_some(())?;
        let slope = |number: &Option<usize>| number.map_or(0.0, |own| program.slope(own));
        Some(numbers.iter().map(|number| Short::rounded(slope(number), SLOPE_BITS)).collect())
    }
}

/// With fewer than two terms that bend, models and the constraints' rows do as well.
fn has_curves(terms: &&Terms<Iv>) -> bool {
    terms.terms.iter().filter(|term| term.slot != term.argument).count() >= 2
}

impl Tactic for Tilts {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let (task, sides) = (&tools.subject.task, &lane.cell.sides);
        self.boxes = self.boxes.saturating_add(1);
        let is_wanted = self.boxes > FIRST_BOXES
            && (2..=MOST_VARIABLES).contains(&sides.len())
            && task.limits.len() <= MOST_CONSTRAINTS
            && lane.is_open(round)
            && round.cutoff().is_finite()
            && sides.iter().all(|side| side.is_bounded())
            && self.payoff.wants(lane.cell.depth, PAYOFF);
        let Some(terms) = is_wanted.then(|| task.terms()).flatten().filter(has_curves) else {
            return;
        };
        lane.make_move(&mut tools.work, round, |play, _| {
            // Only for the slots' ranges. The rule finds the same ones by itself.
            play.try_rule(Propagate, |_, _| false)?;
            if let Some(slopes) = self.choose(task, terms, &play.work.slots, play.case.cutoff) {
                play.apply(Tilt { slopes, ranges: None })?;
            }
            Ok(Take::All)
        });
        let gain = if lane.is_open(round) { 0.5 * (1.0 - lane.volume_kept()) } else { 1.0 };
        self.payoff.record(lane.cell.depth, gain as f32);
        if !lane.is_rejected() {
            refresh(lane, tools, round);
        }
    }
}
