//! One box while rules work on it.

use super::task::Task;
use super::test::Test;
use crate::numeric::{Enclosure, Regularity};
use crate::proof::cell::Cell;

/// No point of the box counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Emptied;

pub type Outcome = Result<(), Emptied>;

/// Goes on only if something may be left.
#[inline]
pub fn possible(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Emptied) }
}

/// A *move* is a run of rules under one cutoff, from [`Case::start`] to [`Workspace::finish`].
///
/// [`Workspace::finish`]: super::Workspace::finish
#[derive(Debug, Clone)]
pub struct Case<E> {
    /// Holds every point of the cell that counts.
    pub sides: Vec<E>,
    /// What this move has proved of the objective at those points.
    pub lower: f64,
    /// A proved upper bound of the minimum.
    pub cutoff: f64,
    /// The tape's slots on a box that holds `sides`. The first of them are that box.
    pub values: Vec<E>,
    /// What is proved on that box, if the slots are enclosed.
    known: Option<Regularity>,
    /// Whether the work space has this case's Taylor models, from this move.
    pub is_expanded: bool,
    /// The same for the ranges of its columns.
    pub is_lifted: bool,
    /// Who gets the credit if the box is rejected now.
    pub test: Test,
}

impl<E> Default for Case<E> {
    fn default() -> Self {
        Self {
            sides: Vec::new(),
            lower: f64::NEG_INFINITY,
            cutoff: f64::INFINITY,
            values: Vec::new(),
            known: None,
            is_expanded: false,
            is_lifted: false,
            test: Test::Interval,
        }
    }
}

impl<E: Enclosure> Case<E> {
    /// Prepares for a cell that may be of another part.
    pub fn forget(&mut self) {
        self.known = None;
        self.values.clear();
    }

    pub fn start(&mut self, cell: &Cell, cutoff: f64) {
        self.sides.clear();
        self.sides.extend(cell.sides.iter().map(|side| side.cast::<E>()));
        self.lower = f64::NEG_INFINITY;
        self.cutoff = cutoff;
        self.is_expanded = false;
        self.is_lifted = false;
    }

    /// What was proved on the box of the latest enclosure.
    pub fn known(&self) -> Regularity {
        self.known.unwrap_or(Regularity::Unknown)
    }

    pub fn is_enclosed(&self) -> bool {
        self.known.is_some() && self.values[..self.sides.len()] == self.sides
    }

    /// Encloses the slots on the sides, unless that is done. Nothing is left if the tape is nowhere
    /// defined, or a constraint fails throughout.
    pub fn enclose(&mut self, task: &Task<E>, scratch: &mut Vec<E>) -> Result<Regularity, Emptied> {
        if !self.is_enclosed() {
            self.known = None;
            possible(!self.sides.iter().any(|side| side.is_empty()))?;
            let known = task.enclose(&self.sides, &mut self.values, scratch).ok_or(Emptied)?;
            possible(!task.is_violated(&self.values))?;
            self.known = Some(known);
        }
        Ok(self.known())
    }

    /// Takes a proved lower bound. NaN, from an overflow, proves nothing.
    pub fn raise(&mut self, lower: f64) -> Outcome {
        self.lower = self.lower.max(lower);
        possible(self.lower <= self.cutoff)
    }
}
