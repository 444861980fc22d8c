//! What the driver asks of one kind of search, and what it gives it to work with.

use super::frontier::{Counts, Standing};
use super::goal::{Goal, Refinement, threshold};
use crate::numeric::Iv;
use crate::proof::format::records::Block;
use crate::proof::minimum::Test;
use crate::proof::{Cell, CellId, Witness};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// One kind of branch and bound. Each thread has its own.
pub trait Explorer: Send {
    /// How many cells it likes to get at once.
    fn batch(&self) -> usize;

    /// Takes every cell out of `cells`, which are of one part, and gives `round` whatever of them
    /// may still hold a minimizer. It records each cell that it changes.
    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>);
}

/// What became of a box, for plots.
#[derive(Debug, Clone)]
pub struct Fate {
    pub part: usize,
    pub sides: Vec<Iv>,
    pub test: Test,
}

/// A worker's results, until it next takes the lock.
#[derive(Default)]
pub struct Harvest {
    pub open: Vec<Cell>,
    pub closed: Vec<(Cell, Standing)>,
    pub witness: Option<Witness>,
    pub counts: Counts,
    /// If a certificate is being written.
    pub block: Option<Block>,
    /// If the search is traced.
    pub fates: Option<Vec<Fate>>,
}

/// An explorer's view of the search, and the place for its results.
pub struct Round<'a> {
    /// The part's upper bound, as the bits of an `f64`.
    pub(super) cutoff: &'a AtomicU64,
    pub(super) goal: &'a Goal,
    /// With several parts, each one's share of the tolerance.
    pub(super) shared_tolerance: Option<f64>,
    pub(super) refining: bool,
    pub(super) harvest: &'a mut Harvest,
}

impl Round<'_> {
    /// A proved upper bound of this part's minimum. A point above it is no minimizer.
    pub fn cutoff(&self) -> f64 {
        f64::from_bits(self.cutoff.load(Relaxed))
    }

    pub fn tolerance(&self) -> f64 {
        self.shared_tolerance.unwrap_or_else(|| self.goal.tolerance(self.cutoff()))
    }

    /// The bound from which a cell is within the tolerance.
    pub fn threshold(&self) -> f64 {
        threshold(self.cutoff(), self.tolerance())
    }

    /// What boxes are being split toward, once the optimum is proved.
    pub fn refinement(&self) -> Option<&Refinement> {
        self.goal.refinement.as_ref().filter(|_| self.refining)
    }

    /// Whether a cell needs no more work, so that it should be kept whole.
    pub fn is_settled(&self, cell: &Cell) -> bool {
        match self.refinement() {
            Some(refinement) => refinement.is_small(cell.into()),
            None => cell.lower >= self.threshold(),
        }
    }

    pub fn offer(&mut self, witness: Witness) {
        let lower =
            |bits| (witness.upper < f64::from_bits(bits)).then_some(witness.upper.to_bits());
        if self.cutoff.fetch_update(Relaxed, Relaxed, lower).is_ok() {
            self.harvest.witness = Some(witness);
        }
    }

    /// Puts a cell in the queue.
    pub fn push(&mut self, cell: Cell) {
        if self.is_settled(&cell) {
            self.harvest.closed.push((cell, Standing::Settled));
        } else {
            self.harvest.open.push(cell);
        }
    }

    /// Keeps a cell that cannot be split.
    pub fn set_aside(&mut self, cell: Cell) {
        self.harvest.closed.push((cell, Standing::Stuck));
    }

    /// Counts a box on which rounding alone is wider than the tolerance. After many, the search
    /// gives up.
    pub fn count_futile(&mut self) {
        self.harvest.counts.futile += 1;
    }

    /// Ends the search, as it would end after countless futile boxes.
    pub fn give_up(&mut self) {
        self.harvest.counts.futile += u64::from(u32::MAX);
    }

    /// Counts a rejection.
    pub fn reject(&mut self, test: Test) {
        self.harvest.counts.rejected[test as usize] += 1;
    }

    /// Notes for the plots that `test` rejected or shrank this box.
    pub fn trace(&mut self, part: u32, sides: &[Iv], test: Test) {
        if let Some(fates) = &mut self.harvest.fates {
            fates.push(Fate { part: part as usize, sides: sides.to_vec(), test });
        }
    }

    /// If a certificate is being written, adds that `body` turns the cell `used` into the `children`,
    /// and names them.
    pub fn record(&mut self, used: CellId, body: &[u8], children: &mut [Cell]) {
        if let Some(block) = &mut self.harvest.block {
            let first = block.add(used, children.len(), body);
            (first..).zip(children).for_each(|(id, child)| child.id = id);
        }
    }
}
