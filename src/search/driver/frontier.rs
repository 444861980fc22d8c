//! The state of a search: the boxes that are left, and the best point of each part.

use super::store::{Place, Store, StoredCell};
use crate::proof::minimum::Test;
use crate::proof::{Cell, Witness};
use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

/// An item with its place in a queue. The least key comes first.
#[derive(Debug)]
pub struct Queued<T> {
    key: [f64; 2],
    pub item: T,
}

impl<T> Queued<T> {
    pub fn key(cell: StoredCell<'_>, refining: bool) -> [f64; 2] {
        if refining {
            [cell.depth.into(), cell.lower]
        } else if cell.lower == f64::NEG_INFINITY {
            // With no bound at all, going deep soon shows whether there ever will be one.
            [cell.lower, -f64::from(cell.depth)]
        } else {
            [cell.lower, cell.tie_break]
        }
    }
}

impl Queued<Cell> {
    pub fn new(cell: Cell, refining: bool) -> Self {
        Self { key: Self::key((&cell).into(), refining), item: cell }
    }
}

impl<T> Ord for Queued<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key[0].total_cmp(&self.key[0]).then_with(|| other.key[1].total_cmp(&self.key[1]))
    }
}

impl<T> PartialOrd for Queued<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Queued<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Queued<T> {}

/// What is to become of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Open,
    /// Its bound is within the tolerance, or it is small enough.
    Settled,
    /// It cannot be split.
    Stuck,
}

/// The cells of one independent part of the problem.
#[derive(Debug)]
pub struct PartQueue {
    pub store: Store,
    open: BinaryHeap<Queued<Place>>,
    stuck: Vec<Place>,
    /// The least bound of a cell of each of those standings.
    pub settled_lower: f64,
    pub stuck_lower: f64,
    pub witness: Option<Witness>,
    is_in_rota: bool,
}

impl PartQueue {
    fn new(witness: Option<Witness>) -> Self {
        Self {
            store: Store::default(),
            open: BinaryHeap::new(),
            stuck: Vec::new(),
            settled_lower: f64::INFINITY,
            stuck_lower: f64::INFINITY,
            witness,
            is_in_rota: false,
        }
    }

    pub fn upper(&self) -> f64 {
        self.witness.as_ref().map_or(f64::INFINITY, |witness| witness.upper)
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    /// The least bound of any cell.
    pub fn lower(&self, refining: bool) -> f64 {
        let open = if refining {
            self.open.iter().map(|entry| entry.key[1]).fold(f64::INFINITY, f64::min)
        } else {
            self.open.peek().map_or(f64::INFINITY, |entry| entry.key[0])
        };
        open.min(self.settled_lower).min(self.stuck_lower)
    }

    /// Whether an open cell is below `threshold`, or any is open while refining.
    pub fn has_work(&self, threshold: f64, refining: bool) -> bool {
        self.open.peek().is_some_and(|entry| refining || entry.key[0] < threshold)
    }

    pub fn offer(&mut self, witness: Witness) {
        if witness.upper < self.upper() {
            self.witness = Some(witness);
        }
    }
}

/// What a search has done.
#[derive(Debug, Clone, Default)]
pub struct Counts {
    pub boxes: u64,
    /// The boxes that could not have brought the proof nearer, for want of precision.
    pub futile: u64,
    /// The boxes that each test rejected.
    pub rejected: [u64; Test::COUNT],
}

impl Counts {
    pub fn add(&mut self, other: &Self) {
        self.boxes += other.boxes;
        self.futile += other.futile;
        self.rejected.iter_mut().zip(other.rejected).for_each(|(sum, more)| *sum += more);
    }

    /// The tests that rejected any box.
    pub fn rejections(&self) -> Vec<(Test, u64)> {
        Test::ALL.iter().copied().zip(self.rejected).filter(|count| count.1 > 0).collect()
    }
}

#[derive(Debug, Default)]
pub struct Frontier {
    pub parts: Vec<PartQueue>,
    /// The parts that may have open cells, which take turns.
    rota: VecDeque<u32>,
    /// Whether the optimum is proved, and boxes are split only to locate the optimizers.
    pub refining: bool,
    /// This process's work since the ranks last met.
    pub counts: Counts,
    /// The cells that are here, and their memory.
    pub len: usize,
    pub bytes: usize,
    pub max_len: usize,
}

impl Frontier {
    pub fn new(witnesses: Vec<Option<Witness>>) -> Self {
        Self { parts: witnesses.into_iter().map(PartQueue::new).collect(), ..Self::default() }
    }

    pub fn insert(&mut self, cell: Cell, standing: Standing) {
        let (part, lower) = (cell.part as usize, cell.lower);
        let key = Queued::<Place>::key((&cell).into(), self.refining);
        self.len += 1;
        self.bytes += StoredCell::from(&cell).bytes();
        self.max_len = self.max_len.max(self.len);
        let queue = &mut self.parts[part];
        let place = queue.store.insert(cell);
        match standing {
            Standing::Open => {
                queue.open.push(Queued { key, item: place });
                self.enlist(part);
            }
            Standing::Settled => queue.settled_lower = queue.settled_lower.min(lower),
            Standing::Stuck => {
                queue.stuck.push(place);
                queue.stuck_lower = queue.stuck_lower.min(lower);
            }
        }
    }

    /// Takes out the first open cell of a part.
    pub fn take(&mut self, part: usize) -> Option<Cell> {
        let queue = &mut self.parts[part];
        let place = queue.open.pop()?.item;
        let stored = queue.store.get(place)?;
        self.len -= 1;
        self.bytes -= stored.bytes();
        let cell = stored.to_cell();
        queue.store.remove(place);
        Some(cell)
    }

    pub fn enlist(&mut self, part: usize) {
        if !std::mem::replace(&mut self.parts[part].is_in_rota, true) {
            self.rota.push_back(part as u32);
        }
    }

    /// The next part that has work, given each part's threshold.
    pub fn next_part(&mut self, threshold: impl Fn(usize) -> f64) -> Option<usize> {
        while let Some(part) = self.rota.pop_front() {
            let queue = &mut self.parts[part as usize];
            if queue.has_work(threshold(part as usize), self.refining) {
                self.rota.push_back(part);
                return Some(part as usize);
            }
            queue.is_in_rota = false;
        }
        None
    }

    /// Drops a part's cells that are above its upper bound, and sorts the rest afresh.
    pub fn sort(&mut self, part: usize, is_settled: impl Fn(StoredCell<'_>) -> bool) {
        let queue = &mut self.parts[part];
        let upper = queue.upper();
        let mut was_stuck = std::mem::take(&mut queue.stuck);
        was_stuck.sort_unstable();
        let mut open = std::mem::take(&mut queue.open).into_vec();
        open.clear();
        queue.settled_lower = f64::INFINITY;
        queue.stuck_lower = f64::INFINITY;
        for place in queue.store.places() {
            let Some(cell) = queue.store.get(place) else { continue };
            if cell.lower > upper {
                self.len -= 1;
                self.bytes -= cell.bytes();
                self.counts.rejected[Test::Cutoff as usize] += 1;
                queue.store.remove(place);
            } else if was_stuck.binary_search(&place).is_ok() {
                queue.stuck.push(place);
                queue.stuck_lower = queue.stuck_lower.min(cell.lower);
            } else if is_settled(cell) {
                queue.settled_lower = queue.settled_lower.min(cell.lower);
            } else {
                open.push(Queued { key: Queued::<Place>::key(cell, self.refining), item: place });
            }
        }
        queue.open = open.into();
        self.enlist(part);
    }
}
