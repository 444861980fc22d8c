//! The state of a search: the boxes that are left, and the best point of each part.

use super::Test;
use crate::proof::format::words::Line;
use crate::proof::{Cell, Witness};
use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

/// A cell with its place in the queue. The least key comes first.
#[derive(Debug)]
pub struct Entry {
    key: [f64; 2],
    pub cell: Cell,
}

impl Entry {
    pub fn new(cell: Cell, refining: bool) -> Self {
        let key = match () {
            () if refining => [cell.depth.into(), cell.lower],
            // With no bound at all, going deep soon shows whether there ever will be one.
            () if cell.lower == f64::NEG_INFINITY => [cell.lower, -f64::from(cell.depth)],
            () => [cell.lower, cell.rank],
        };
        Self { key, cell }
    }
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key[0].total_cmp(&self.key[0]).then_with(|| other.key[1].total_cmp(&self.key[1]))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Entry {}

/// Cells with their least lower bound.
#[derive(Debug)]
pub struct Pile {
    pub cells: Vec<Cell>,
    pub lower: f64,
}

impl Default for Pile {
    fn default() -> Self {
        Self { cells: Vec::new(), lower: f64::INFINITY }
    }
}

impl Pile {
    pub fn push(&mut self, cell: Cell) {
        self.lower = self.lower.min(cell.lower);
        self.cells.push(cell);
    }
}

/// The cells of one independent part of the problem.
#[derive(Debug, Default)]
pub struct Part {
    pub open: BinaryHeap<Entry>,
    /// Cells that need no more work: their bound is within the tolerance, or they are small enough.
    pub settled: Pile,
    /// Cells that cannot be split.
    pub stuck: Pile,
    pub witness: Option<Witness>,
    /// Whether it is in the frontier's rota.
    listed: bool,
}

impl Part {
    pub fn upper(&self) -> f64 {
        self.witness.as_ref().map_or(f64::INFINITY, |witness| witness.upper)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        let open = self.open.iter().map(|entry| &entry.cell);
        open.chain(&self.settled.cells).chain(&self.stuck.cells)
    }

    pub fn len(&self) -> usize {
        self.open.len() + self.settled.cells.len() + self.stuck.cells.len()
    }

    /// The least bound of any cell.
    pub fn lower(&self, refining: bool) -> f64 {
        let open = self.open.iter().take(if refining { usize::MAX } else { 1 });
        open.fold(self.settled.lower.min(self.stuck.lower), |least, entry| {
            least.min(entry.cell.lower)
        })
    }

    /// Whether an open cell is below `threshold`, or any is open while refining.
    pub fn has_work(&self, threshold: f64, refining: bool) -> bool {
        self.open.peek().is_some_and(|entry| refining || entry.cell.lower < threshold)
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
}

#[derive(Debug, Default)]
pub struct Frontier {
    pub parts: Vec<Part>,
    /// The parts that may have open cells, which take turns.
    rota: VecDeque<u32>,
    /// Whether the optimum is proved, and boxes are split only to locate the optimizers.
    pub refining: bool,
    /// This process's work since the ranks last met.
    pub counts: Counts,
    /// The cells here and with the workers, and their memory.
    pub len: usize,
    pub bytes: usize,
    pub max_len: usize,
}

impl Frontier {
    pub fn new(parts: usize) -> Self {
        Self { parts: (0..parts).map(|_| Part::default()).collect(), ..Self::default() }
    }

    /// Adds a cell that is not yet counted.
    pub fn insert(&mut self, cell: Cell) {
        (self.len, self.bytes) = (self.len + 1, self.bytes + cell.bytes());
        self.max_len = self.max_len.max(self.len);
        let part = cell.part as usize;
        self.parts[part].open.push(Entry::new(cell, self.refining));
        self.enlist(part);
    }

    /// Takes the first open cell of a part off the books.
    pub fn remove(&mut self, part: usize) -> Option<Cell> {
        let cell = self.parts[part].open.pop()?.cell;
        (self.len, self.bytes) = (self.len - 1, self.bytes - cell.bytes());
        Some(cell)
    }

    pub fn enlist(&mut self, part: usize) {
        if !std::mem::replace(&mut self.parts[part].listed, true) {
            self.rota.push_back(part as u32);
        }
    }

    /// The next part that has work, given each part's threshold.
    pub fn next_part(&mut self, threshold: impl Fn(usize) -> f64) -> Option<usize> {
        while let Some(part) = self.rota.pop_front().map(|part| part as usize) {
            if self.parts[part].has_work(threshold(part), self.refining) {
                self.rota.push_back(part as u32);
                return Some(part);
            }
            self.parts[part].listed = false;
        }
        None
    }

    /// Sorts a part's cells afresh, and drops those above its upper bound.
    pub fn sort(
        &mut self,
        part: usize,
        is_settled: impl Fn(&Cell) -> bool,
        mut records: Option<&mut String>,
    ) {
        let (refining, queue) = (self.refining, &mut self.parts[part]);
        let upper = queue.upper();
        let mut is_kept = |cell: &Cell| {
            if cell.lower > upper {
                (self.len, self.bytes) = (self.len - 1, self.bytes - cell.bytes());
                self.counts.rejected[Test::Cutoff as usize] += 1;
                records.iter_mut().for_each(|text| Line(text).cell(cell).word("drop").end());
            }
            cell.lower <= upper
        };
        for cell in std::mem::take(&mut queue.stuck).cells.into_iter().filter(&mut is_kept) {
            queue.stuck.push(cell);
        }
        let (mut open, settled) =
            (std::mem::take(&mut queue.open).into_vec(), std::mem::take(&mut queue.settled));
        open.extend(settled.cells.into_iter().map(|cell| Entry::new(cell, refining)));
        open.retain(|entry| is_kept(&entry.cell));
        open.extract_if(.., |entry| is_settled(&entry.cell))
            .for_each(|entry| queue.settled.push(entry.cell));
        queue.open = open.into_iter().map(|entry| Entry::new(entry.cell, refining)).collect();
        self.enlist(part);
    }
}
