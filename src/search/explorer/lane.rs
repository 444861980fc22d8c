//! One box on its way through the tests, with its certificate record.

use crate::numeric::{Enclosure, Iv, Regularity};
use crate::proof::Cell;
use crate::proof::format::words::Line;
use crate::search::Test;
use crate::search::worker::Round;

/// A box is looked at again, not split, once this share of its volume is left.
const REVISIT_VOLUME: f64 = 0.2;

/// Below this relative width, one rounding can move a bound by more than the room left for it.
const THIN: f64 = 1e-7;

pub struct Lane {
    pub cell: Cell,
    pub rejected_by: Option<Test>,
    /// The tape's slots on a box that holds the cell, and what is proved there.
    pub values: Vec<Iv>,
    pub known: Regularity,
    /// How much splitting each variable promises.
    pub scores: Vec<f64>,
    /// The sides that the next test narrows, until they are accepted.
    pub trial: Vec<Iv>,
    record: Option<String>,
    /// With a record, the cell as it came.
    original: Cell,
    is_doubted: bool,
}

impl Default for Lane {
    fn default() -> Self {
        Self {
            cell: Cell::new(0, Vec::new()),
            rejected_by: None,
            values: Vec::new(),
            known: Regularity::Unknown,
            scores: Vec::new(),
            trial: Vec::new(),
            record: None,
            is_doubted: false,
            original: Cell::new(0, Vec::new()),
        }
    }
}

impl Lane {
    pub fn begin(&mut self, cell: Cell, certified: bool) {
        (self.rejected_by, self.cell) = (None, cell);
        self.scores.clear();
        self.is_doubted = false;
        self.trial.clone_from(&self.cell.sides);
        if certified {
            Line(self.record.get_or_insert_default()).cell(&self.cell);
            self.original.clone_from(&self.cell);
        }
    }

    /// Whether a record is being written for a box at the level of rounding or of overflow. No
    /// margin makes sure that the checker can repeat its steps there, so the search asks it.
    pub fn is_delicate(&self) -> bool {
        let is_thin = |x: &Iv, least: f64, scale: f64| {
            least < x.width() && x.width() < THIN * x.mag().max(scale)
        };
        // Constants are a few roundings wide on every box.
        let value = |x: &Iv| {
            is_thin(x, 4.0 * f64::EPSILON * x.mag(), 1e-100)
                || (1e150..f64::INFINITY).contains(&x.mag())
        };
        let mut sides = self.original.sides.iter().chain(&self.cell.sides);
        self.record.is_some()
            && (self.is_doubted
                || sides.any(|x| is_thin(x, 0.0, 1.0))
                || self.values.iter().any(value))
    }

    /// Makes the box count as delicate.
    pub fn ask_checker(&mut self) {
        self.is_doubted = true;
    }

    pub fn record(&self) -> &str {
        self.record.as_deref().unwrap_or_default()
    }

    /// Forgets what the tests found.
    pub fn start_over(&mut self) {
        self.record.iter_mut().for_each(String::clear);
        self.values.clone_from(&self.original.sides);
        self.begin(self.original.clone(), true);
    }

    /// Adds words to the record, if one is being written.
    pub fn note(&mut self, words: impl for<'l, 'w> FnOnce(&'l mut Line<'w>) -> &'l mut Line<'w>) {
        if let Some(record) = &mut self.record {
            words(&mut Line(record));
        }
    }

    /// Hands in the record, and gives up the cell.
    pub fn end(&mut self, round: &mut Round<'_>) -> Cell {
        if let (Some(record), Some(records)) = (&mut self.record, round.records()) {
            Line(record).end();
            records.push_str(record);
            record.clear();
        }
        std::mem::replace(&mut self.cell, Cell::new(0, Vec::new()))
    }

    /// Whether more tests could still matter.
    pub fn is_open(&self, round: &Round<'_>) -> bool {
        self.rejected_by.is_none()
            && (round.refinement().is_some() || self.cell.lower < round.threshold())
    }

    /// Takes the outcome of a test: the bound `lower` and the sides in `trial`, or with `None`, that
    /// nothing is left. `step` writes what the checker needs to repeat it.
    pub fn accept(
        &mut self,
        test: Test,
        lower: Option<f64>,
        round: &mut Round<'_>,
        step: impl for<'l, 'w> FnOnce(&'l mut Line<'w>) -> &'l mut Line<'w>,
    ) {
        let is_left = |&lower: &f64| {
            lower <= round.cutoff() && !self.trial.iter().any(|side| side.is_empty())
        };
        let Some(lower) = lower.filter(is_left) else {
            self.rejected_by = Some(test);
            round.reject(test);
            round.trace(self.cell.part, &self.cell.sides, test);
            return self.note(|line| step(line).word("reject"));
        };
        let changes = || {
            self.trial.iter().zip(&self.cell.sides).enumerate().filter(|(_, (new, old))| new != old)
        };
        let count = changes().count();
        if let Some(record) = self.record.as_mut().filter(|_| count > 0 || lower > self.cell.lower)
        {
            let mut line = Line(record);
            step(&mut line).word("to").word(count);
            changes().fold(&mut line, |line, (i, (side, _))| {
                line.word(i).number(side.lo()).number(side.hi())
            });
        }
        if count > 0 {
            round.trace(self.cell.part, &self.cell.sides, test);
            self.cell.sides.copy_from_slice(&self.trial);
        }
        self.cell.lower = self.cell.lower.max(lower);
    }

    /// The share of its volume that the cell has kept since its slots were last enclosed.
    pub fn volume_kept(&self) -> f64 {
        let share = |(new, old): (&Iv, &Iv)| new.width() / old.width();
        // Sides that were already points, or are unbounded, give NaN and do not count.
        self.cell.sides.iter().zip(&self.values).map(share).filter(|share| *share < 1.0).product()
    }

    pub fn has_shrunk_much(&self) -> bool {
        self.volume_kept() < REVISIT_VOLUME
            && super::least_share(&self.values, &self.cell.sides) < 0.5
    }
}
