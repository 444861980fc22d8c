//! The threads of one process, between two meetings of the ranks.
//!
//! A worker takes a few of the best cells, explores them and their descendants for a slice of
//! work, and puts back what is left. Slices grow with the search, so the lock stays cold.

use super::frontier::{Frontier, Queued, Standing};
use super::goal::{Goal, threshold};
use super::journal::Journal;
use super::round::{Explorer, Fate, Harvest, Round};
use crate::proof::Cell;
use crate::proof::format::records::Block;
use crate::proof::minimum::Test;
use crate::runtime::Clock;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// A slice is this share of the boxes so far, so that the order stays nearly best first.
const BOXES_PER_SLICE_BOX: u64 = 64;
/// The longest slice while the search goes best first: long enough to make the lock's cost vanish.
const LONGEST_SLICE: u64 = 2048;
/// A slice that goes depth first must be long enough to finish subtrees, or the queue still grows.
const DIVING_SLICE: u64 = 64 * LONGEST_SLICE;
/// A slice starts with one cell for this many of its boxes. The rest are their descendants.
const BOXES_PER_STARTING_CELL: usize = 8;

/// What the lock guards.
pub struct Shared<'a> {
    pub frontier: &'a mut Frontier,
    pub journal: Option<&'a mut Journal>,
    pub fates: Option<&'a mut Vec<Fate>>,
    /// The boxes that may still be handed out.
    pub allowance: u64,
    /// The workers that have a slice.
    pub busy: usize,
}

/// What is fixed during an epoch.
pub struct EpochRules<'a> {
    pub goal: &'a Goal,
    pub clock: &'a Clock,
    pub end: Instant,
    pub workers: usize,
    /// The boxes that all ranks have explored before it.
    pub boxes: u64,
    /// With several parts, each one's share of the tolerance.
    pub shared_tolerance: Option<f64>,
}

/// What the workers share for one epoch.
pub struct Epoch<'a> {
    shared: Mutex<Shared<'a>>,
    work_returned: Condvar,
    /// Each part's upper bound, as the bits of an `f64`.
    cutoffs: Vec<AtomicU64>,
    waiting: AtomicUsize,
    is_over: AtomicBool,
    rules: EpochRules<'a>,
}

/// A worker's own cells during a slice: best first, or the newest first when memory is short.
enum OwnCells {
    Best(BinaryHeap<Queued<Cell>>),
    Newest(Vec<Queued<Cell>>),
}

impl OwnCells {
    fn pop(&mut self) -> Option<Cell> {
        match self {
            Self::Best(heap) => heap.pop().map(|entry| entry.item),
            Self::Newest(stack) => stack.pop().map(|entry| entry.item),
        }
    }

    fn extend(&mut self, entries: impl Iterator<Item = Queued<Cell>>) {
        match self {
            Self::Best(heap) => heap.extend(entries),
            Self::Newest(stack) => stack.extend(entries),
        }
    }

    fn into_vec(self) -> Vec<Queued<Cell>> {
        match self {
            Self::Best(heap) => heap.into_vec(),
            Self::Newest(stack) => stack,
        }
    }
}

struct Slice {
    part: usize,
    cells: OwnCells,
    /// The boxes that it may still explore.
    quota: u64,
    refining: bool,
}

/// If an explorer panics, the others must not wait for its cells for ever.
struct WakeOthers<'e, 'a>(&'e Epoch<'a>);

impl Drop for WakeOthers<'_, '_> {
    fn drop(&mut self) {
        let _guard = self.0.lock();
        self.0.is_over.fetch_or(std::thread::panicking(), Relaxed);
        self.0.work_returned.notify_all();
    }
}

impl<'a> Epoch<'a> {
    pub fn new(shared: Shared<'a>, rules: EpochRules<'a>) -> Self {
        Self {
            cutoffs: shared
                .frontier
                .parts
                .iter()
                .map(|part| part.upper().to_bits().into())
                .collect(),
            shared: Mutex::new(shared),
            work_returned: Condvar::new(),
            waiting: 0.into(),
            is_over: false.into(),
            rules,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn threshold(&self, part: usize) -> f64 {
        let upper = f64::from_bits(self.cutoffs[part].load(Relaxed));
        threshold(
            upper,
            self.rules.shared_tolerance.unwrap_or_else(|| self.rules.goal.tolerance(upper)),
        )
    }

    fn is_over(&self) -> bool {
        self.is_over.load(Relaxed)
            || Instant::now() >= self.rules.end
            || self.rules.clock.interrupted()
    }

    /// Explores until the epoch is over or no work is left.
    pub fn work(&self, explorer: &mut impl Explorer) {
        let _wake_others = WakeOthers(self);
        let mut shared = self.lock();
        let mut harvest = Harvest {
            block: shared.journal.is_some().then(Block::default),
            fates: shared.fates.is_some().then(Vec::new),
            ..Harvest::default()
        };
        while !self.is_over() {
            if let Some(mut slice) = self.take(&mut shared, explorer.batch()) {
                if let (Some(journal), Some(block)) = (&mut shared.journal, &mut harvest.block) {
                    journal.start(block);
                }
                drop(shared);
                self.rules
                    .clock
                    .deadline()
                    .apply(|| self.explore(explorer, &mut slice, &mut harvest));
                shared = self.lock();
                self.put_back(&mut shared, slice, &mut harvest);
            } else if shared.busy == 0 {
                break;
            } else {
                self.waiting.fetch_add(1, Relaxed);
                shared = self.work_returned.wait(shared).unwrap_or_else(PoisonError::into_inner);
                self.waiting.fetch_sub(1, Relaxed);
            }
        }
        drop(shared);
    }

    fn take(&self, shared: &mut Shared<'_>, batch: usize) -> Option<Slice> {
        if shared.allowance == 0 {
            return None;
        }
        let frontier = &mut *shared.frontier;
        let part = frontier.next_part(|part| self.threshold(part))?;
        let refining = frontier.refining;
        let is_diving = frontier.bytes > self.rules.clock.memory_limit / 2;
        let boxes_so_far = self.rules.boxes + frontier.counts.boxes;
        let wanted = if is_diving {
            DIVING_SLICE
        } else {
            (boxes_so_far / BOXES_PER_SLICE_BOX).min(LONGEST_SLICE)
        };
        let quota = wanted.min(shared.allowance / self.rules.workers as u64);

        // Half of the queue stays for the other workers.
        let fair_share = frontier.parts[part].open_count() / (2 * self.rules.workers);
        let count = if is_diving {
            batch
        } else {
            (quota as usize / BOXES_PER_STARTING_CELL).min(fair_share).max(batch)
        };
        let count = count.min(shared.allowance.try_into().unwrap_or(usize::MAX));
        let threshold = self.threshold(part);
        let mut taken = Vec::with_capacity(count);
        while taken.len() < count && frontier.parts[part].has_work(threshold, refining) {
            taken.extend(frontier.take(part).map(|cell| Queued::new(cell, refining)));
        }

        let quota = quota.max(taken.len() as u64);
        shared.allowance -= quota;
        shared.busy += 1;
        let cells = if is_diving { OwnCells::Newest(taken) } else { OwnCells::Best(taken.into()) };
        Some(Slice { part, cells, quota, refining })
    }

    fn explore(&self, explorer: &mut impl Explorer, slice: &mut Slice, harvest: &mut Harvest) {
        let mut round = Round {
            cutoff: &self.cutoffs[slice.part],
            goal: self.rules.goal,
            shared_tolerance: self.rules.shared_tolerance,
            refining: slice.refining,
            harvest,
        };
        let mut batch = Vec::with_capacity(explorer.batch());
        loop {
            while batch.len() < explorer.batch().min(slice.quota as usize) {
                let Some(cell) = slice.cells.pop() else { break };
                if cell.lower > round.cutoff() {
                    round.trace(cell.part, &cell.sides, Test::Cutoff);
                    round.reject(Test::Cutoff);
                } else if round.is_settled(&cell) {
                    round.harvest.closed.push((cell, Standing::Settled));
                } else {
                    batch.push(cell);
                }
            }
            if batch.is_empty() {
                return;
            }
            slice.quota -= batch.len() as u64;
            round.harvest.counts.boxes += batch.len() as u64;
            explorer.explore(&mut batch, &mut round);
            slice
                .cells
                .extend(round.harvest.open.drain(..).map(|cell| Queued::new(cell, slice.refining)));
            let is_full = round.harvest.block.as_ref().is_some_and(Block::is_full);
            if is_full || self.waiting.load(Relaxed) > 0 || self.is_over() {
                return;
            }
        }
    }

    /// A cell's record is in the journal before another worker can take the cell.
    fn put_back(&self, shared: &mut Shared<'_>, slice: Slice, harvest: &mut Harvest) {
        let frontier = &mut *shared.frontier;
        for entry in slice.cells.into_vec() {
            frontier.insert(entry.item, Standing::Open);
        }
        for (cell, standing) in harvest.closed.drain(..) {
            frontier.insert(cell, standing);
        }
        if let Some(witness) = harvest.witness.take() {
            frontier.parts[slice.part].offer(witness);
        }
        frontier.counts.add(&std::mem::take(&mut harvest.counts));
        if let (Some(journal), Some(block)) = (&mut shared.journal, &harvest.block) {
            journal.add(block);
        }
        if let (Some(all), Some(new)) = (&mut shared.fates, &mut harvest.fates) {
            all.append(new);
        }

        self.is_over.fetch_or(frontier.bytes > self.rules.clock.memory_limit, Relaxed);
        shared.allowance += slice.quota;
        shared.busy -= 1;
        if self.waiting.load(Relaxed) > 0 {
            self.work_returned.notify_all();
        }
    }
}
