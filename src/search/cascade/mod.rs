//! The explorer of `minimize`: a list of tactics that each box goes through, and then its split.

mod contest;
mod hull;
mod intervals;
mod lane;
mod limits;
mod local;
mod models;
mod multipliers;
mod orders;
mod payoff;
mod precise;
mod relaxed;
mod roots;
mod shaving;
mod split;
mod tactic;
mod tilts;
mod unbounded;

use super::driver::{Explorer, Round};
use super::points::Points;
use super::subject::Subject;
use crate::numeric::width::Width;
use crate::problem::Aim;
use crate::proof::Cell;
use crate::taylor::bounders::Bounder;
use intervals::{CenteredBound, IntervalBound, PointSearch, Propagation, SlopeTests, SplitScores};
use lane::Lane;
use local::{Isolation, NewtonStep, TangentBound};
use models::ModelTests;
use split::Splitter;
use tactic::{Tactic, Tools};

/// What each bounder does with a box, cheapest first.
fn tactics<'a>(subject: &'a Subject<'a>) -> Vec<Box<dyn Tactic + 'a>> {
    let models = || Box::new(ModelTests::new(subject));
    match subject.bounder {
        _ if subject.aim == Aim::Solve => vec![
            Box::new(Propagation),
            Box::new(SplitScores),
            Box::new(shaving::Shaving::default()),
            Box::new(limits::LimitTests::new()),
            models(),
            Box::new(roots::RootTests::new(&subject.task)),
        ],
        Bounder::Auto => vec![
            // A first cutoff gives propagation something to work with.
            Box::new(PointSearch::OnRoots),
            Box::new(Propagation),
            Box::new(tilts::Tilts::default()),
            Box::new(contest::Contest::new(
                subject,
                vec![
                    Box::new(SlopeTests),
                    Box::new(PointSearch::Everywhere),
                    Box::new(limits::LimitTests::new()),
                    models(),
                    Box::new(precise::PreciseModels::default()),
                    Box::new(Isolation::new()),
                    Box::new(TangentBound::new()),
                    Box::new(NewtonStep::default()),
                    Box::new(unbounded::RayTest::new()),
                ],
            )),
        ],
        Bounder::Interval => vec![
            Box::new(PointSearch::WhereDefined),
            Box::new(IntervalBound),
            Box::new(SplitScores),
        ],
        Bounder::Centered => vec![
            Box::new(PointSearch::WhereDefined),
            Box::new(CenteredBound),
            Box::new(SplitScores),
        ],
        Bounder::Taylor => {
            vec![Box::new(PointSearch::WhereDefined), Box::new(SplitScores), models()]
        }
        Bounder::Ldb | Bounder::Qfb | Bounder::Qdb => {
            vec![
                Box::new(PointSearch::WhereDefined),
                Box::new(IntervalBound),
                Box::new(SplitScores),
                models(),
            ]
        }
    }
}

/// One thread's explorer.
pub struct Cascade<'a> {
    subjects: &'a [Subject<'a>],
    /// Each is made when the thread first meets its part.
    parts: Vec<Option<Box<PartCascade<'a>>>>,
    lanes: Vec<Lane>,
}

struct PartCascade<'a> {
    tactics: Vec<Box<dyn Tactic + 'a>>,
    tools: Tools<'a>,
}

impl<'a> Cascade<'a> {
    pub fn new(subjects: &'a [Subject<'a>]) -> Self {
        let lanes = (0..Width::widest().lanes).map(|_| Lane::default()).collect();
        Self { subjects, parts: subjects.iter().map(|_| None).collect(), lanes }
    }
}

impl Explorer for Cascade<'_> {
    fn batch(&self) -> usize {
        self.lanes.len()
    }

    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>) {
        let subject = &self.subjects[cells[0].part as usize];
        let part = self.parts[subject.part].get_or_insert_with(|| {
            let tools = Tools {
                subject,
                work: subject.workspace(),
                points: Points::new(subject),
                splitter: Splitter::new(subject),
                simplex: Default::default(),
            };
            Box::new(PartCascade { tactics: tactics(subject), tools })
        });
        let lanes = &mut self.lanes[..cells.len()];
        for (lane, cell) in lanes.iter_mut().zip(cells.drain(..)) {
            lane.begin(cell, subject.purpose.leaves_room());
        }
        for tactic in &mut part.tactics {
            tactic.run(lanes, &mut part.tools, round);
        }
        for lane in lanes {
            if lane.is_rejected() {
                lane.end_rejected(round);
            } else if lane.is_closed() {
                let cell = lane.end_whole(round);
                round.set_aside(cell);
            } else if round.is_settled(&lane.cell) || lane.has_shrunk_much() {
                let cell = lane.end_whole(round);
                round.push(cell);
            } else if let Some((split, halves)) =
                part.tools.splitter.choose(&subject.task, lane, round)
            {
                lane.end_split(split, halves, round);
            } else {
                let cell = lane.end_whole(round);
                round.set_aside(cell);
            }
        }
    }
}
