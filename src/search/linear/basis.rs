//! The rows that hold with equality, the columns that they are solved for, and that solution's slopes.
//!
//! A *member* is a column or a row, and the rows are numbered after the columns. Each is *independent* or
//! depends on those that are. At first the columns are independent. Only the square block between independent
//! rows and dependent columns is stored, so a row that is not in it costs nothing here.

const NOWHERE: u32 = u32::MAX;
/// A slope this small is rounding. Leaving it out keeps the block sparse.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Debug, Clone, Default)]
pub struct Basis {
    pub columns: usize,
    /// Where each row's entries start, and where the last one's end.
    starts: Vec<usize>,
    entries: Vec<(u32, f64)>,
    /// For each column, its entries with their rows as members.
    by_column: Vec<Vec<(u32, f64)>>,
    /// For each member, its place among those of the block.
    places: Vec<u32>,
    pub solved: Vec<usize>,
    pub active: Vec<usize>,
    /// For each solved column, its slope by each active row.
    block: Vec<f64>,
    stride: usize,
    /// The slopes of one dependent member by the active rows, and by the independent columns.
    pub by_rows: Vec<f64>,
    pub by_columns: Vec<f64>,
    /// The slopes of the solved columns by one independent member.
    pub effects: Vec<f64>,
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

impl Basis {
    pub fn clear(&mut self, columns: usize) {
        self.columns = columns;
        self.starts.clear();
        self.starts.push(0);
        self.entries.clear();
        self.by_column.resize_with(columns, Vec::new);
        self.by_column.iter_mut().for_each(Vec::clear);
        self.places.clear();
        self.places.resize(columns, NOWHERE);
        self.solved.clear();
        self.active.clear();
    }

    pub fn add_row(&mut self, entries: &[(u32, f64)]) {
        for &(column, entry) in entries {
            self.by_column[column as usize].push((self.places.len() as u32, entry));
        }
        self.entries.extend_from_slice(entries);
        self.starts.push(self.entries.len());
        self.places.push(NOWHERE);
    }

    pub fn row(&self, member: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[member - self.columns]..self.starts[member - self.columns + 1]]
    }

    /// A column's entries, with their rows as members.
    pub fn column(&self, column: usize) -> &[(u32, f64)] {
        &self.by_column[column]
    }

    pub fn is_independent(&self, member: usize) -> bool {
        (self.places[member] == NOWHERE) == (member < self.columns)
    }

    pub fn slopes_of_solved(&self, place: usize) -> &[f64] {
        &self.block[place * self.stride..][..self.active.len()]
    }

    /// Sets `by_rows` for a dependent member.
    pub fn find_by_rows(&mut self, member: usize) {
        let mut slopes = std::mem::take(&mut self.by_rows);
        slopes.clear();
        slopes.resize(self.active.len(), 0.0);
        let own = [(member as u32, 1.0)];
        for &(column, entry) in if member < self.columns { &own } else { self.row(member) } {
            if self.places[column as usize] != NOWHERE {
                add_multiple(
                    &mut slopes,
                    entry,
                    self.slopes_of_solved(self.places[column as usize] as usize),
                );
            }
        }
        self.by_rows = slopes;
    }

    /// Sets `by_columns` from `by_rows`. Only its entries for independent columns mean anything.
    pub fn find_by_columns(&mut self, member: usize) {
        let mut slopes = std::mem::take(&mut self.by_columns);
        slopes.clear();
        slopes.resize(self.columns, 0.0);
        let own = (member >= self.columns).then_some((&member, &-1.0));
        for (&row, &slope) in
            self.active.iter().zip(&self.by_rows).chain(own).filter(|own| own.1.abs() > NEGLIGIBLE)
        {
            self.row(row)
                .iter()
                .for_each(|&(column, entry)| slopes[column as usize] -= slope * entry);
        }
        self.by_columns = slopes;
    }

    /// Sets `effects` for an independent member.
    pub fn find_effects(&mut self, member: usize) {
        self.effects.clear();
        self.effects.resize(self.solved.len(), 0.0);
        let own = [(member as u32, -1.0)];
        for &(row, entry) in if member < self.columns { &self.by_column[member][..] } else { &own }
        {
            let place = self.places[row as usize];
            if place != NOWHERE {
                let slopes = self.block[place as usize..].iter().step_by(self.stride);
                self.effects
                    .iter_mut()
                    .zip(slopes)
                    .for_each(|(effect, slope)| *effect -= entry * slope);
            }
        }
    }

    /// Makes `freed` independent in place of `bound`, by which it has the slope `pivot`. `by_rows` must be
    /// that of the first, and `effects` that of the second.
    pub fn exchange(&mut self, freed: usize, bound: usize, pivot: f64) {
        let size = self.active.len();
        self.make_room(size + 1);
        if bound < self.columns {
            self.places[bound] = size as u32;
            self.solved.push(bound);
            self.effects.push(1.0);
            self.block[size * self.stride..][..size].fill(0.0);
        }
        for (slopes, effect) in self.block.chunks_exact_mut(self.stride).zip(&self.effects) {
            slopes[size] = effect / pivot;
            if effect.abs() > NEGLIGIBLE {
                add_multiple(&mut slopes[..size], -effect / pivot, &self.by_rows);
            }
        }
        if freed >= self.columns {
            self.places[freed] = size as u32;
            self.active.push(freed);
        }
        if bound >= self.columns {
            let (place, last) = (self.places[bound] as usize, self.active.len() - 1);
            self.block
                .chunks_exact_mut(self.stride)
                .take(self.solved.len())
                .for_each(|slopes| slopes[place] = slopes[last]);
            remove(&mut self.active, &mut self.places, place);
        }
        if freed < self.columns {
            let (place, last) = (self.places[freed] as usize, self.solved.len() - 1);
            self.block.copy_within(
                last * self.stride..last * self.stride + self.active.len(),
                place * self.stride,
            );
            remove(&mut self.solved, &mut self.places, place);
        }
    }

    fn make_room(&mut self, size: usize) {
        if size > self.stride {
            // An odd number of cache lines keeps a column of the block from falling on few sets of the cache.
            let stride = 8 * (((size + size / 4) / 8 + 1) | 1);
            let mut block = vec![0.0; stride * stride];
            for (place, slopes) in
                block.chunks_exact_mut(stride).enumerate().take(self.solved.len())
            {
                slopes[..self.active.len()].copy_from_slice(self.slopes_of_solved(place));
            }
            (self.block, self.stride) = (block, stride);
        }
    }

    /// Takes the block of `other`, which has the same rows.
    pub fn copy_block(&mut self, other: &Self) {
        self.solved.clear();
        self.make_room(other.active.len() + 1);
        self.places.clone_from(&other.places);
        self.solved.clone_from(&other.solved);
        self.active.clone_from(&other.active);
        for place in 0..other.solved.len() {
            self.block[place * self.stride..][..other.active.len()]
                .copy_from_slice(other.slopes_of_solved(place));
        }
    }
}

fn remove(members: &mut Vec<usize>, places: &mut [u32], place: usize) {
    places[members[members.len() - 1]] = place as u32;
    places[members.swap_remove(place)] = NOWHERE;
}
