//! One box on its way through the cascade, with its record.
//!
//! Tactics change a box only through [`Lane::make_move`], which records what the checker must repeat.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::proof::Cell;
use crate::proof::format::records::encode;
use crate::proof::minimum::rules::Rule;
use crate::proof::minimum::{Case, Emptied, Outcome, Split, Step, Workspace};
use crate::runtime::deadline;
use crate::search::driver::Round;

/// A box is looked at again, not split, once only this share of its volume is left,
const REVISIT_VOLUME: f64 = 0.2;
/// and only this share of some side. In many variables, a little off each side is no progress.
const REVISIT_SIDE: f64 = 0.5;

pub struct Lane {
    pub cell: Cell,
    pub case: Case<Iv>,
    /// How much splitting each variable promises.
    pub scores: Vec<f64>,
    /// A split that a tactic has chosen in place of that.
    pub split: Option<Split>,
    is_rejected: bool,
    /// Whether the remaining tactics are to pass it over.
    is_spared: bool,
    /// Whether the box is to be kept as it is.
    is_closed: bool,
    /// The steps so far, if a certificate is being written.
    record: Option<Vec<u8>>,
    /// The cutoff that those steps leave in force.
    recorded_cutoff: f64,
    /// Storage for a box, which the next split reuses.
    spare: Vec<Iv>,
}

/// What the cell takes from a move that leaves something.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Take {
    All,
    /// The box has shrunk too little to be worth enclosing the slots again.
    Bound,
}

/// A move that is under way.
pub struct Move<'l, 'w> {
    pub case: &'l mut Case<Iv>,
    pub work: &'l mut Workspace<'w, Iv>,
    /// The cell's sides before the move.
    pub before: &'l [Iv],
    record: &'l mut Option<Vec<u8>>,
    spare: &'l mut Vec<Iv>,
}

impl Move<'_, '_> {
    pub fn apply(&mut self, rule: impl Into<Rule>) -> Outcome {
        let mut step = Step::Rule(rule.into());
        if let Some(record) = self.record {
            encode(&step, record);
        }
        let Step::Rule(rule) = &mut step else { return Ok(()) };
        rule.apply(self.case, self.work)
    }

    /// Applies a rule that changes nothing but the sides, and takes it back unless `is_worthwhile`
    /// says so of the sides before and after. Returns whether it stands.
    pub fn try_rule(
        &mut self,
        rule: impl Into<Rule>,
        is_worthwhile: impl FnOnce(&[Iv], &[Iv]) -> bool,
    ) -> Result<bool, Emptied> {
        let length = self.record.as_ref().map_or(0, Vec::len);
        self.spare.clone_from(&self.case.sides);
        self.apply(rule)?;
        if is_worthwhile(self.spare, &self.case.sides) {
            return Ok(true);
        }
        self.case.sides.copy_from_slice(self.spare);
        if let Some(record) = self.record {
            record.truncate(length);
        }
        Ok(false)
    }
}

impl Default for Lane {
    fn default() -> Self {
        Self {
            cell: Cell::new(0, Vec::new()),
            case: Case::default(),
            scores: Vec::new(),
            is_rejected: false,
            is_spared: false,
            split: None,
            is_closed: false,
            record: None,
            recorded_cutoff: f64::INFINITY,
            spare: Vec::new(),
        }
    }
}

impl Lane {
    pub fn begin(&mut self, cell: Cell, is_recorded: bool) {
        self.cell = cell;
        self.case.forget();
        self.case.start(&self.cell, f64::INFINITY);
        self.scores.clear();
        self.is_rejected = false;
        self.is_spared = false;
        self.split = None;
        self.is_closed = false;
        self.recorded_cutoff = f64::INFINITY;
        if is_recorded {
            self.record.get_or_insert_default().clear();
        }
    }

    pub fn is_rejected(&self) -> bool {
        self.is_rejected
    }

    pub fn spare(&mut self) {
        self.is_spared = true;
    }

    /// Whether the next tactic gets it.
    pub fn goes_on(&self) -> bool {
        !self.is_rejected && !self.is_spared
    }

    pub fn close(&mut self) {
        self.is_closed = true;
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Whether more tests could still matter.
    pub fn is_open(&self, round: &Round<'_>) -> bool {
        self.goes_on() && (round.refinement().is_some() || self.cell.lower < round.threshold())
    }

    /// Lets `play` apply rules, and takes their outcome. A move that gains nothing leaves no record.
    pub fn make_move(
        &mut self,
        work: &mut Workspace<'_, Iv>,
        round: &mut Round<'_>,
        play: impl FnOnce(&mut Move<'_, '_>, &mut Round<'_>) -> Result<Take, Emptied>,
    ) {
        let cutoff = round.cutoff();
        let length = self.record.as_ref().map_or(0, Vec::len);
        if cutoff != self.recorded_cutoff {
            self.note(&Step::Cutoff(cutoff));
        }
        let times_given_up = deadline::times_given_up();
        self.case.start(&self.cell, cutoff);
        let Self { case, cell, record, spare, .. } = self;
        let taken = play(&mut Move { case, work, before: &cell.sides, record, spare }, round);
        let outcome = taken.and_then(|take| work.finish(&mut self.case).map(|()| take));

        let has_shrunk = outcome == Ok(Take::All) && self.case.sides != self.cell.sides;
        let has_gained = outcome.is_err() || has_shrunk || self.case.lower > self.cell.lower;
        // The checker has the time to finish a rule that gave up here, and would get another box.
        let is_repeatable = self.record.is_none() || deadline::times_given_up() == times_given_up;
        if has_gained && is_repeatable {
            self.recorded_cutoff = cutoff;
            self.take(outcome.is_err(), has_shrunk, round);
        } else if let Some(record) = &mut self.record {
            record.truncate(length);
        }
        self.case.start(&self.cell, cutoff);
    }

    fn take(&mut self, is_emptied: bool, has_shrunk: bool, round: &mut Round<'_>) {
        if is_emptied || has_shrunk {
            round.trace(self.cell.part, &self.cell.sides, self.case.test);
        }
        self.note(if has_shrunk { &Step::Accept } else { &Step::AcceptBound });
        if is_emptied {
            self.is_rejected = true;
            return round.reject(self.case.test);
        }
        if has_shrunk {
            self.cell.sides.copy_from_slice(&self.case.sides);
        }
        self.cell.lower = self.cell.lower.max(self.case.lower);
    }

    fn note(&mut self, step: &Step) {
        if let Some(record) = &mut self.record {
            encode(step, record);
        }
    }

    fn take_cell(&mut self) -> Cell {
        std::mem::replace(&mut self.cell, Cell::new(0, Vec::new()))
    }

    fn steps(&self) -> &[u8] {
        self.record.as_deref().unwrap_or_default()
    }

    pub fn end_rejected(&mut self, round: &mut Round<'_>) {
        round.record(self.cell.id, self.steps(), &mut []);
    }

    pub fn end_whole(&mut self, round: &mut Round<'_>) -> Cell {
        let mut cell = self.take_cell();
        if !self.steps().is_empty() {
            round.record(cell.id, self.steps(), std::slice::from_mut(&mut cell));
        }
        cell
    }

    pub fn end_split(&mut self, split: Split, halves: [Iv; 2], round: &mut Round<'_>) {
        self.note(&Step::Split(split));
        let mut cell = self.take_cell();
        cell.depth = cell.depth.saturating_add(1);
        let mut children = [cell.clone(), cell];
        for (child, half) in children.iter_mut().zip(halves) {
            child.sides[split.variable] = half;
        }
        round.record(children[0].id, self.steps(), &mut children);
        children.into_iter().rev().for_each(|child| round.push(child));
    }

    /// The share of its volume that the cell has kept since its slots were last enclosed.
    pub fn volume_kept(&self) -> f64 {
        let share = |(new, old): (&Iv, &Iv)| new.width() / old.width();
        // Sides that were already points, or are unbounded, give NaN and do not count.
        self.cell
            .sides
            .iter()
            .zip(&self.case.values)
            .map(share)
            .filter(|share| *share < 1.0)
            .product()
    }

    pub fn has_shrunk_much(&self) -> bool {
        self.volume_kept() < REVISIT_VOLUME
            && least_share(&self.case.values, &self.cell.sides) < REVISIT_SIDE
    }
}

/// The share of its width that the most narrowed side has kept.
pub fn least_share(before: &[Iv], after: &[Iv]) -> f64 {
    let share = |(before, after): (&Iv, &Iv)| {
        if before.is_bounded() {
            after.width() / before.width()
        } else if after.is_bounded() {
            0.0
        } else {
            1.0
        }
    };
    before.iter().zip(after).map(share).fold(1.0, f64::min)
}
