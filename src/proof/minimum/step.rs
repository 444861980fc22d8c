//! The steps of a record. The search writes this type, and the checker reads it.

use super::rules::Rule;
use super::task::Task;
use crate::numeric::{Enclosure, Iv};
use crate::proof::cell::{Cell, split_point};
use crate::proof::format::Short;
use serde::{Deserialize, Serialize};

/// A record is a run of moves, and then perhaps a split. A move is a run of rules, and then an
/// `Accept` or an `AcceptBound`. The record ends early where a move leaves nothing.
///
/// Certificates have the number of each variant, so new ones go at the end.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Step {
    Rule(Rule),
    /// The cell takes the box and the bound that the move has proved.
    Accept,
    /// It takes only the bound.
    AcceptBound,
    /// The cutoff of the moves that follow. It must be at least the proved upper bound.
    Cutoff(f64),
    Split(Split),
}

/// Cuts are off the middle, since minimizers and poles like round numbers, and one on a cut is in
/// both halves.
const OFF_MIDDLE: f64 = 0.47;

/// Cuts a cell in two across one variable.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Split {
    pub variable: usize,
    /// Where, if not at the usual place.
    pub at: Option<Short>,
}

impl Split {
    /// The two halves of the side, if they are both smaller than it.
    pub fn halves<E: Enclosure>(self, task: &Task<E>, sides: &[Iv]) -> Option<[Iv; 2]> {
        let side = *sides.get(self.variable)?;
        let mut at = self.at.map_or_else(|| split_point(side, OFF_MIDDLE), Short::get);
        if task.integer[self.variable] {
            at = at.floor();
        }
        let halves = task.halves(self.variable, side, at);
        halves.iter().all(|&half| half.within(side) && half != side).then_some(halves)
    }

    pub fn children<E: Enclosure>(self, task: &Task<E>, cell: &Cell) -> Option<[Cell; 2]> {
        Some(self.halves(task, &cell.sides)?.map(|half| {
            let mut child = cell.clone();
            child.sides[self.variable] = half;
            child
        }))
    }
}
