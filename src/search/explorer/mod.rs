//! The explorer of `minimize`: the cascade of tests on each box, the point search, and the split.

mod by_intervals;
mod by_models;
mod descent;
mod dive;
mod lane;
mod models;
mod multipliers;
mod payoff;
mod points;
mod split;

use super::worker::{Explorer, Round};
use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::Form;
use crate::proof::Cell;
use crate::proof::format::words::Words;
use crate::proof::minimum::{Replayer, Task, in_reference};
use crate::taylor::bounders::Bounder;
use by_intervals::IntervalTests;
pub use by_intervals::widened;
use by_models::ModelTests;
use lane::Lane;
pub use models::Plans;
use points::Points;
use split::Splitter;
use std::sync::OnceLock;

const MOST_SPARES: usize = 64;

/// What the threads share about one part of the problem.
pub struct Subject<'a> {
    pub task: Task<Iv>,
    pub form: &'a Form,
    pub part: usize,
    /// The typical width of each variable.
    pub units: Vec<f64>,
    pub plans: Plans,
    pub bounder: Bounder,
    /// Whether a certificate is written, so that the models must leave the checker a margin.
    pub certified: bool,
    /// Makes the checker for this part, which is kept once it is made.
    pub make_checker: Box<dyn Fn() -> Option<Replayer> + Sync + 'a>,
    pub checker: OnceLock<Option<Replayer>>,
}

impl Subject<'_> {
    fn checker(&self) -> Option<&Replayer> {
        self.checker.get_or_init(&self.make_checker).as_ref()
    }

    /// The tiny box with which the checker proves that `region` has at most one local minimizer.
    pub fn checker_isolates(&self, region: &[Iv]) -> Option<Vec<Iv>> {
        let only = self.checker()?.task.only_minimizer(&in_reference(region))?;
        Some(only.into_iter().map(Enclosure::cast).collect())
    }

    fn checker_accepts(&self, record: &str, cutoff: f64) -> bool {
        let mut words = Words::new(record);
        let mut replay = |checker: &Replayer| checker.replay(words.cell()?, cutoff, &mut words);
        self.checker().is_some_and(|checker| replay(checker).is_ok())
    }
}

/// One thread's explorer.
pub struct Cascade<'a> {
    subjects: &'a [Subject<'a>],
    stages: Vec<Option<Box<Stage<'a>>>>,
    lanes: Vec<Lane>,
    /// The sides of rejected boxes, whose storage the next halves reuse.
    spare: Vec<Vec<Iv>>,
}

/// One thread's work space for one part.
struct Stage<'a> {
    intervals: IntervalTests<'a>,
    models: ModelTests<'a>,
    points: Points<'a>,
    splitter: Splitter,
}

impl<'a> Cascade<'a> {
    pub fn new(subjects: &'a [Subject<'a>]) -> Self {
        let lanes = (0..Width::widest().lanes).map(|_| Lane::default()).collect();
        Self { subjects, stages: subjects.iter().map(|_| None).collect(), lanes, spare: Vec::new() }
    }
}

impl Explorer for Cascade<'_> {
    fn batch(&self) -> usize {
        self.lanes.len()
    }

    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>) {
        let subject = &self.subjects[cells[0].part as usize];
        let Stage { intervals, models, points, splitter } = &mut **self.stages[subject.part]
            .get_or_insert_with(|| {
                let (intervals, models) = (IntervalTests::new(subject), ModelTests::new(subject));
                Box::new(Stage {
                    intervals,
                    models,
                    points: Points::new(subject),
                    splitter: Splitter::new(subject),
                })
            });
        let lanes = &mut self.lanes[..cells.len()];
        for (lane, cell) in lanes.iter_mut().zip(cells.drain(..)) {
            lane.begin(cell, subject.certified);
            intervals.run(lane, points, splitter, round);
        }
        models.run(lanes, points, round);
        for lane in lanes {
            intervals.finish(lane, points, round);
            let mut ending = decide(lane, subject, splitter, round);
            if lane.is_delicate() && !subject.checker_accepts(lane.record(), round.cutoff()) {
                lane.start_over();
                ending = decide(lane, subject, splitter, round);
            }
            let mut cell = lane.end(round);
            match ending {
                Ending::Rejected if self.spare.len() < MOST_SPARES => self.spare.push(cell.sides),
                Ending::Rejected => {}
                Ending::Kept => round.push(cell),
                Ending::Stuck => round.set_aside(cell),
                Ending::Split(variable, at) => {
                    cell.depth = cell.depth.saturating_add(1);
                    let mut sides = self.spare.pop().unwrap_or_default();
                    sides.clone_from(&cell.sides);
                    [cell.sides[variable], sides[variable]] =
                        subject.task.halves(variable, sides[variable], at);
                    round.push(Cell { sides, notes: Vec::new(), ..cell });
                    round.push(cell);
                }
            }
        }
    }
}

enum Ending {
    Rejected,
    Kept,
    Stuck,
    Split(usize, f64),
}

/// Decides what becomes of a box after its tests, and ends its record with that.
fn decide(
    lane: &mut Lane,
    subject: &Subject<'_>,
    splitter: &Splitter,
    round: &Round<'_>,
) -> Ending {
    if lane.rejected_by.is_some() {
        return Ending::Rejected;
    }
    let (lower, is_kept) =
        (lane.cell.lower, round.is_settled(&lane.cell) || lane.has_shrunk_much());
    match (!is_kept).then(|| splitter.choose(&subject.task, lane, round)).flatten() {
        Some((variable, at)) => {
            lane.note(|line| line.word("split").number(lower).word(variable).number(at));
            Ending::Split(variable, at)
        }
        None => {
            lane.note(|line| line.word("keep").number(lower));
            if is_kept { Ending::Kept } else { Ending::Stuck }
        }
    }
}

/// The share of its width that the most narrowed side has kept.
fn least_share(before: &[Iv], after: &[Iv]) -> f64 {
    let share = |(before, after): (&Iv, &Iv)| match before.is_bounded() {
        true => after.width() / before.width(),
        false => f64::from(!after.is_bounded()),
    };
    before.iter().zip(after).map(share).fold(1.0, f64::min)
}
