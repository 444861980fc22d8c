//! Many cells of one part, end to end in memory.
//!
//! A search can end with tens of millions. Kept one by one on the heap, reading and freeing them would
//! overrun a time limit.

use crate::numeric::Iv;
use crate::proof::{Cell, CellId, Hint};

/// A cell's place in its store.
pub type Place = u32;

#[derive(Debug, Default)]
pub struct Store {
    /// The sides of each cell, which all have as many.
    sides: Vec<Iv>,
    dimension: usize,
    /// `None` at a place that is free.
    rest: Vec<Option<Rest>>,
    free: Vec<Place>,
}

#[derive(Debug)]
struct Rest {
    id: CellId,
    lower: f64,
    tie_break: f64,
    depth: u32,
    part: u32,
    discrete: Box<[u32]>,
    hint: Hint,
}

/// A cell in a store.
#[derive(Debug, Clone, Copy)]
pub struct StoredCell<'a> {
    pub id: CellId,
    pub part: u32,
    pub lower: f64,
    pub sides: &'a [Iv],
    pub discrete: &'a [u32],
    pub depth: u32,
    pub tie_break: f64,
    hint: &'a Hint,
}

impl<'a> From<&'a Cell> for StoredCell<'a> {
    fn from(cell: &'a Cell) -> Self {
        let Cell { id, part, lower, ref sides, ref discrete, depth, tie_break, ref hint } = *cell;
        Self { id, part, lower, sides, discrete, depth, tie_break, hint }
    }
}

impl StoredCell<'_> {
    pub fn to_cell(self) -> Cell {
        let Self { id, part, lower, sides, discrete, depth, tie_break, hint } = self;
        Cell {
            id,
            part,
            lower,
            sides: sides.to_vec(),
            discrete: discrete.to_vec(),
            depth,
            tie_break,
            hint: hint.clone(),
        }
    }

    /// The memory that it takes, with its entry in a queue and some room for growth.
    pub fn bytes(self) -> usize {
        size_of_val(self.sides)
            + size_of_val(self.discrete)
            + self.hint.bytes()
            + 2 * size_of::<Rest>()
    }
}

impl Store {
    pub fn len(&self) -> usize {
        self.rest.len() - self.free.len()
    }

    pub fn insert(&mut self, cell: Cell) -> Place {
        let Cell { id, part, lower, sides, discrete, depth, tie_break, hint } = cell;
        let rest =
            Some(Rest { id, lower, tie_break, depth, part, discrete: discrete.into(), hint });
        self.dimension = sides.len();
        if let Some(place) = self.free.pop() {
            self.sides[place as usize * sides.len()..][..sides.len()].copy_from_slice(&sides);
            self.rest[place as usize] = rest;
            return place;
        }
        self.sides.extend_from_slice(&sides);
        self.rest.push(rest);
        self.rest.len() as Place - 1
    }

    /// `None` if the place is free.
    pub fn get(&self, place: Place) -> Option<StoredCell<'_>> {
        let Rest { id, lower, tie_break, depth, part, ref discrete, ref hint } =
            *self.rest[place as usize].as_ref()?;
        let sides = &self.sides[place as usize * self.dimension..][..self.dimension];
        Some(StoredCell { id, part, lower, sides, discrete, depth, tie_break, hint })
    }

    pub fn remove(&mut self, place: Place) {
        if self.rest[place as usize].take().is_some() {
            self.free.push(place);
        }
    }

    pub fn places(&self) -> std::ops::Range<Place> {
        0..self.rest.len() as Place
    }

    pub fn iter(&self) -> impl Iterator<Item = StoredCell<'_>> + Clone {
        self.places().filter_map(|place| self.get(place))
    }
}
