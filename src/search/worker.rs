//! The threads of one process, between two meetings of the ranks.
//!
//! A worker takes a few of the best cells, explores them and their descendants for a slice of
//! work, and puts back what is left. Slices grow with the search, so the lock stays cold.

use super::Test;
use super::frontier::{Counts, Entry, Frontier};
use super::goal::{Goal, Refinement, threshold};
use super::journal::Journal;
use crate::numeric::Iv;
use crate::proof::format::words::Line;
use crate::proof::{Cell, Witness};
use crate::runtime::Clock;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The longest slice, in boxes, while the search goes best first.
const LONGEST_SLICE: u64 = 2048;

/// One kind of branch and bound. Each thread has its own.
pub trait Explorer: Send {
    /// How many cells it likes to get at once.
    fn batch(&self) -> usize;

    /// Takes every cell out of `cells`, which are of one part, and gives `round` whatever of them
    /// may still hold a minimizer. If a certificate is being written, it adds one record for each.
    fn explore(&mut self, cells: &mut Vec<Cell>, round: &mut Round<'_>);
}

/// What became of a box, for plots.
#[derive(Debug, Clone)]
pub struct Fate {
    pub part: usize,
    pub sides: Vec<Iv>,
    pub test: Test,
}

/// What the lock guards.
pub struct Guarded<'a> {
    pub frontier: &'a mut Frontier,
    pub journal: Option<&'a mut Journal>,
    pub fates: Option<&'a mut Vec<Fate>>,
    /// The boxes that may still be handed out.
    pub allowance: u64,
    busy: usize,
}

/// What the workers share for one epoch.
pub struct Epoch<'a> {
    guarded: Mutex<Guarded<'a>>,
    work_returned: Condvar,
    /// Each part's upper bound, as the bits of an `f64`.
    cutoffs: Vec<AtomicU64>,
    waiting: AtomicUsize,
    over: AtomicBool,
    terms: Terms<'a>,
}

/// What is fixed during an epoch.
pub struct Terms<'a> {
    pub goal: &'a Goal,
    pub clock: &'a Clock,
    pub deadline: Instant,
    pub workers: usize,
    /// The boxes that all ranks have explored before it.
    pub boxes: u64,
    /// With several parts, each one's share of the tolerance.
    pub shared_tolerance: Option<f64>,
}

impl Terms<'_> {
    pub fn tolerance(&self, upper: f64) -> f64 {
        self.shared_tolerance.unwrap_or_else(|| self.goal.tolerance(upper))
    }
}

/// An explorer's view of the search, and the place for its results.
pub struct Round<'a> {
    cutoff: &'a AtomicU64,
    terms: &'a Terms<'a>,
    refining: bool,
    store: &'a mut Store,
}

/// A worker's results, until it next takes the lock.
#[derive(Default)]
struct Store {
    open: Vec<Cell>,
    settled: Vec<Cell>,
    stuck: Vec<Cell>,
    witness: Option<Witness>,
    counts: Counts,
    records: Option<String>,
    fates: Option<Vec<Fate>>,
}

impl Round<'_> {
    /// A proved upper bound of this part's minimum. A point above it is no minimizer.
    pub fn cutoff(&self) -> f64 {
        f64::from_bits(self.cutoff.load(Relaxed))
    }

    pub fn tolerance(&self) -> f64 {
        self.terms.tolerance(self.cutoff())
    }

    /// The bound from which a cell is within the tolerance.
    pub fn threshold(&self) -> f64 {
        threshold(self.cutoff(), self.tolerance())
    }

    /// What boxes are being split toward, once the optimum is proved.
    pub fn refinement(&self) -> Option<&Refinement> {
        self.terms.goal.refinement.as_ref().filter(|_| self.refining)
    }

    /// Whether a cell needs no more work, so that it should be kept whole.
    pub fn is_settled(&self, cell: &Cell) -> bool {
        match self.refinement() {
            Some(refinement) => refinement.is_small(cell),
            None => cell.lower >= self.threshold(),
        }
    }

    pub fn offer(&mut self, witness: Witness) {
        let lower =
            |bits| (witness.upper < f64::from_bits(bits)).then_some(witness.upper.to_bits());
        if self.cutoff.fetch_update(Relaxed, Relaxed, lower).is_ok() {
            self.store.witness = Some(witness);
        }
    }

    /// Puts a cell in the queue.
    pub fn push(&mut self, cell: Cell) {
        if self.is_settled(&cell) {
            self.store.settled.push(cell)
        } else {
            self.store.open.push(cell)
        }
    }

    /// Keeps a cell that cannot be split.
    pub fn set_aside(&mut self, cell: Cell) {
        self.store.stuck.push(cell);
    }

    /// Counts a box on which rounding alone is wider than the tolerance. After many, the search
    /// gives up.
    pub fn count_futile(&mut self) {
        self.store.counts.futile += 1;
    }

    /// Counts a rejection.
    pub fn reject(&mut self, test: Test) {
        self.store.counts.rejected[test as usize] += 1;
    }

    /// Notes for the plots that `test` rejected or shrank this box.
    pub fn trace(&mut self, part: u32, sides: &[Iv], test: Test) {
        if let Some(fates) = &mut self.store.fates {
            fates.push(Fate { part: part as usize, sides: sides.to_vec(), test });
        }
    }

    /// Where to append records, if a certificate is being written.
    pub fn records(&mut self) -> Option<&mut String> {
        self.store.records.as_mut()
    }
}

/// A worker's own cells during a slice: best first, or the newest first when memory is short.
enum Local {
    Best(BinaryHeap<Entry>),
    Newest(Vec<Entry>),
}

impl Local {
    fn pop(&mut self) -> Option<Cell> {
        match self {
            Self::Best(heap) => heap.pop().map(|entry| entry.cell),
            Self::Newest(stack) => stack.pop().map(|entry| entry.cell),
        }
    }

    fn extend(&mut self, entries: impl Iterator<Item = Entry>) {
        match self {
            Self::Best(heap) => heap.extend(entries),
            Self::Newest(stack) => stack.extend(entries),
        }
    }

    fn into_vec(self) -> Vec<Entry> {
        match self {
            Self::Best(heap) => heap.into_vec(),
            Self::Newest(stack) => stack,
        }
    }
}

struct Slice {
    part: usize,
    cells: Local,
    quota: u64,
    refining: bool,
    /// The number and the memory of the cells that were taken.
    taken: (usize, usize),
}

impl<'a> Epoch<'a> {
    pub fn new(
        frontier: &'a mut Frontier,
        (journal, fates): (Option<&'a mut Journal>, Option<&'a mut Vec<Fate>>),
        allowance: u64,
        terms: Terms<'a>,
    ) -> Self {
        let cutoffs = frontier.parts.iter().map(|part| part.upper().to_bits().into()).collect();
        let guarded = Mutex::new(Guarded { frontier, journal, fates, allowance, busy: 0 });
        Self {
            guarded,
            work_returned: Condvar::new(),
            cutoffs,
            waiting: 0.into(),
            over: false.into(),
            terms,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Guarded<'a>> {
        self.guarded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn threshold(&self, part: usize) -> f64 {
        let upper = f64::from_bits(self.cutoffs[part].load(Relaxed));
        threshold(upper, self.terms.tolerance(upper))
    }

    fn is_over(&self) -> bool {
        self.over.load(Relaxed)
            || Instant::now() >= self.terms.deadline
            || self.terms.clock.interrupted()
    }

    /// Explores until the epoch is over or no work is left.
    pub fn work(&self, explorer: &mut impl Explorer) {
        // If an explorer panics, the others must not wait for its cells for ever.
        struct Release<'e, 'a>(&'e Epoch<'a>);
        impl Drop for Release<'_, '_> {
            fn drop(&mut self) {
                let _guard = self.0.lock();
                self.0.over.fetch_or(std::thread::panicking(), Relaxed);
                self.0.work_returned.notify_all();
            }
        }
        let _release = Release(self);
        let mut guarded = self.lock();
        let (records, fates) = (
            guarded.journal.as_ref().map(|_| String::new()),
            guarded.fates.as_ref().map(|_| Vec::new()),
        );
        let mut store = Store { records, fates, ..Store::default() };
        while !self.is_over() {
            if let Some(mut slice) = self.take(&mut guarded, explorer.batch()) {
                drop(guarded);
                self.terms
                    .clock
                    .deadline()
                    .apply(|| self.explore(explorer, &mut slice, &mut store));
                guarded = self.lock();
                self.put_back(&mut guarded, slice, &mut store);
            } else if guarded.busy == 0 {
                break;
            } else {
                self.waiting.fetch_add(1, Relaxed);
                guarded = self.work_returned.wait(guarded).unwrap_or_else(PoisonError::into_inner);
                self.waiting.fetch_sub(1, Relaxed);
            }
        }
        drop(guarded);
    }

    fn take(&self, guarded: &mut Guarded<'_>, batch: usize) -> Option<Slice> {
        let frontier = &mut *guarded.frontier;
        let part =
            (guarded.allowance > 0).then(|| frontier.next_part(|part| self.threshold(part)))??;
        let (refining, limit) = (frontier.refining, self.threshold(part));
        let diving = frontier.bytes > self.terms.clock.memory_limit / 2;
        let usual = ((self.terms.boxes + frontier.counts.boxes) / 64).min(LONGEST_SLICE);
        let quota = (if diving { 64 * LONGEST_SLICE } else { usual })
            .min(guarded.allowance / self.terms.workers as u64);
        let queue = &mut frontier.parts[part];
        let share = (quota as usize / 8).min(queue.open.len() / (2 * self.terms.workers));
        let count = (if diving { batch } else { share.max(batch) })
            .min(guarded.allowance.try_into().unwrap_or(usize::MAX));
        let mut taken = Vec::with_capacity(count);
        while taken.len() < count && queue.has_work(limit, refining) {
            taken.extend(queue.open.pop());
        }
        let quota = quota.max(taken.len() as u64);
        (guarded.allowance, guarded.busy) = (guarded.allowance - quota, guarded.busy + 1);
        let totals = (taken.len(), taken.iter().map(|entry| entry.cell.bytes()).sum());
        let cells = if diving { Local::Newest(taken) } else { Local::Best(taken.into()) };
        Some(Slice { part, cells, quota, refining, taken: totals })
    }

    fn explore(&self, explorer: &mut impl Explorer, slice: &mut Slice, store: &mut Store) {
        let mut round = Round {
            cutoff: &self.cutoffs[slice.part],
            terms: &self.terms,
            refining: slice.refining,
            store,
        };
        let mut batch = Vec::with_capacity(explorer.batch());
        loop {
            while batch.len() < explorer.batch().min(slice.quota as usize) {
                let Some(cell) = slice.cells.pop() else { break };
                if cell.lower > round.cutoff() {
                    round
                        .records()
                        .into_iter()
                        .for_each(|text| Line(text).cell(&cell).word("drop").end());
                    round.trace(cell.part, &cell.sides, Test::Cutoff);
                    round.reject(Test::Cutoff);
                } else if round.is_settled(&cell) {
                    round.store.settled.push(cell);
                } else {
                    batch.push(cell);
                }
            }
            if batch.is_empty() {
                return;
            }
            slice.quota -= batch.len() as u64;
            round.store.counts.boxes += batch.len() as u64;
            explorer.explore(&mut batch, &mut round);
            slice
                .cells
                .extend(round.store.open.drain(..).map(|cell| Entry::new(cell, slice.refining)));
            if self.waiting.load(Relaxed) > 0 || self.is_over() {
                return;
            }
        }
    }

    fn put_back(&self, guarded: &mut Guarded<'_>, slice: Slice, store: &mut Store) {
        let (frontier, open) = (&mut *guarded.frontier, slice.cells.into_vec());
        let all = || open.iter().map(|entry| &entry.cell).chain(&store.settled).chain(&store.stuck);
        frontier.len = frontier.len + all().count() - slice.taken.0;
        frontier.bytes = frontier.bytes + all().map(Cell::bytes).sum::<usize>() - slice.taken.1;
        frontier.max_len = frontier.max_len.max(frontier.len);
        frontier.counts.add(&std::mem::take(&mut store.counts));
        frontier.enlist(slice.part);
        let queue = &mut frontier.parts[slice.part];
        open.into_iter().for_each(|entry| queue.open.push(entry));
        store.settled.drain(..).for_each(|cell| queue.settled.push(cell));
        store.stuck.drain(..).for_each(|cell| queue.stuck.push(cell));
        store.witness.take().into_iter().for_each(|witness| queue.offer(witness));
        if let (Some(journal), Some(records)) = (&mut guarded.journal, &mut store.records) {
            journal.append(records.as_bytes());
            records.clear();
        }
        if let (Some(all), Some(new)) = (&mut guarded.fates, &mut store.fates) {
            all.append(new);
        }
        self.over.fetch_or(frontier.bytes > self.terms.clock.memory_limit, Relaxed);
        (guarded.allowance, guarded.busy) = (guarded.allowance + slice.quota, guarded.busy - 1);
        if self.waiting.load(Relaxed) > 0 {
            self.work_returned.notify_all();
        }
    }
}
