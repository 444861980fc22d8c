//! One box of a function on Taylor models: one model, the bounders in turn, and a bisection.

use super::objective::{Objective, halves, intervals};
use super::points::ModelPoints;
use super::splits::Splitter;
use crate::numeric::{Enclosure, Iv};
use crate::proof::Cell;
use crate::proof::minimum::Test;
use crate::search::driver::{Explorer, Round};
use crate::taylor::TaylorModel;
use crate::taylor::bounders::ldb::{MAX_PASSES, WORTHWHILE};
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::{Quadratic, narrow_to};
use crate::taylor::bounders::{Bounder, MAX_QUADRATIC_VARIABLES, qdb};

/// A box that has kept less than this share of its volume gets a new model before it is split.
const MUCH_SMALLER: f64 = 0.25;

pub struct ModelExplorer<'a> {
    objective: &'a Objective<'a>,
    points: ModelPoints<'a>,
    splitter: Splitter,
    form: Quadratic<Iv>,
    qfb: Qfb<Iv>,
}

impl<'a> ModelExplorer<'a> {
    pub fn new(objective: &'a Objective<'a>) -> Self {
        let points = ModelPoints::new(objective);
        Self {
            objective,
            points,
            splitter: Splitter::default(),
            form: Quadratic::default(),
            qfb: Qfb::default(),
        }
    }

    /// Raises the cell's bound, and shrinks it to a box that holds every point of it where the
    /// model is at most the cutoff. Returns the test that shows there is none, if one does.
    fn reduce(
        &mut self,
        mut model: TaylorModel,
        cell: &mut Cell,
        round: &mut Round,
    ) -> Option<Test> {
        let (n, bounder, mut t) = (cell.sides.len(), self.objective.bounder, Vec::new());
        let quadratic = match bounder {
            _ if n > MAX_QUADRATIC_VARIABLES => None,
            Bounder::Qfb | Bounder::Auto => Some(Test::Qfb),
            Bounder::Qdb => Some(Test::Qdb),
            _ => None,
        };
        cell.lower = cell.lower.max(model.range().inf());
        if cell.lower <= round.cutoff() {
            self.points.search(&model, round);
        }
        let cutoff = round.cutoff();
        if cell.lower > cutoff {
            return Some(Test::Taylor);
        }
        for _ in 0..(if bounder == Bounder::Taylor { 0 } else { MAX_PASSES }) {
            let before = cell.sides.clone();
            self.form.load(&model.single(), n);
            let mut test = Test::Ldb;
            cell.lower = cell.lower.max(self.form.ldb(cutoff, &mut t));
            if let Some(second) = quadratic.filter(|_| cell.lower <= cutoff) {
                let linear = t.clone();
                cell.lower = cell.lower.max(match second {
                    Test::Qfb => self.qfb.bound(&self.form, cutoff, &mut t),
                    _ => qdb::bound(&self.form, cutoff),
                });
                t.iter_mut().zip(&linear).for_each(|(t, &linear)| *t = t.meet(linear));
                if cell.lower > cutoff || t != linear {
                    test = second;
                }
            }
            if cell.lower > cutoff || !narrow_to(&mut cell.sides, &t) {
                cell.sides = before;
                return Some(test);
            }
            if cell.sides != before {
                round.trace(0, &before, test);
            }
            let mut pairs = cell.sides.iter().zip(&before);
            if pairs.all(|(new, old)| new.width() >= WORTHWHILE * old.width()) {
                break;
            }
            let Ok(smaller) = model.reexpand(&intervals(&cell.sides)) else { break };
            model = smaller;
        }
        None
    }

    fn explore_one(&mut self, mut cell: Cell, round: &mut Round<'_>) {
        let objective = self.objective;
        let Some(model) = objective.model(&objective.boxes, &cell.sides) else {
            return round.set_aside(cell);
        };
        let (before, range) = (cell.sides.clone(), model.range());
        if let Some(test) = self.reduce(model.clone(), &mut cell, round) {
            round.trace(0, &cell.sides, test);
            return round.reject(test);
        }
        let noise = objective.noise();
        if !range.is_common_interval() || (noise > round.tolerance() && range.wid() < 16.0 * noise)
        {
            round.count_futile();
        }
        let share = |(new, old): (&Iv, &Iv)| (new.width() / old.width()).min(1.0);
        let volume: f64 = cell.sides.iter().zip(&before).map(share).product();
        if round.is_settled(&cell) || volume < MUCH_SMALLER {
            return round.push(cell);
        }
        let parts = match objective.bounder {
            // These two bisect as COSY-GO does, so that their counts compare with its own.
            Bounder::Taylor | Bounder::Ldb => objective
                .widest(&cell.sides)
                .into_iter()
                .flat_map(|variable| halves(cell.sides.clone(), variable))
                .collect(),
            _ => self.splitter.parts(objective, &model, &cell.sides, round.cutoff()),
        };
        let Some(bisections) = parts.len().checked_ilog2() else { return round.set_aside(cell) };
        cell.depth = cell.depth.saturating_add(bisections);
        // Among boxes that have no bound yet, the largest go first.
        cell.tie_break = cell.depth.into();
        for sides in parts {
            round.push(Cell { sides, ..cell.clone() });
        }
    }
}

impl Explorer for ModelExplorer<'_> {
    fn batch(&self) -> usize {
        1
    }

    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>) {
        cells.drain(..).for_each(|cell| self.explore_one(cell, round));
    }
}
