//! Householder QR in vector lanes.
//!
//! It needs no pivoting, so every lane runs the same instructions, and it is blind to the scale
//! of each column, so the equations need no scaling.

use crate::numeric::lanes::{Lanes, add_multiple, dot};
use pulp::Simd;

/// A matrix by columns, whose first columns become `Q R` while the rest are multiplied by `Q^T`.
pub(super) struct Qr<S: Simd> {
    simd: S,
    rows: usize,
    /// How many columns are factored.
    rank: usize,
    /// After `factor`: `R` above the diagonal, and the reflections from the diagonal down.
    pub entries: Vec<Lanes<S>>,
    inverse_diagonal: Vec<Lanes<S>>,
    /// `-2 / |v|^2` for each reflection's vector `v`.
    scales: Vec<Lanes<S>>,
}

impl<S: Simd> Qr<S> {
    pub fn new(simd: S, rows: usize, rank: usize, carried: usize) -> Self {
        Self {
            simd,
            rows,
            rank,
            entries: Lanes::zeros(simd, rows * (rank + carried)),
            inverse_diagonal: Lanes::zeros(simd, rank),
            scales: Lanes::zeros(simd, rank),
        }
    }

    #[inline(always)]
    pub fn column(&self, index: usize) -> &[Lanes<S>] {
        &self.entries[index * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, index: usize) -> &mut [Lanes<S>] {
        &mut self.entries[index * self.rows..][..self.rows]
    }

    /// A lane whose columns are dependent gets infinities or NaN, which its caller rejects.
    #[inline(always)]
    pub fn factor(&mut self) {
        let zero = Lanes::splat(self.simd, 0.0);
        for j in 0..self.rank {
            let (done, rest) = self.entries.split_at_mut((j + 1) * self.rows);
            let vector = &mut done[j * self.rows + j..];
            let length = dot(self.simd, vector, vector).sqrt();
            let diagonal = vector[0].if_below(zero, length, -length);
            vector[0] = vector[0] - diagonal;
            self.scales[j] = (diagonal * vector[0]).recip();
            self.inverse_diagonal[j] = self.scales[j] * vector[0];
            reflect(self.simd, vector, self.scales[j], rest, self.rows);
        }
    }

    /// Multiplies each of some columns, stored end to end, by `Q`.
    #[inline(always)]
    pub fn apply(&self, columns: &mut [Lanes<S>]) {
        for j in (0..self.rank).rev() {
            reflect(self.simd, &self.column(j)[j..], self.scales[j], columns, self.rows);
        }
    }

    /// Solves `R y = vector` in place.
    #[inline(always)]
    pub fn solve(&self, vector: &mut [Lanes<S>]) {
        for j in (0..self.rank).rev() {
            let entry = vector[j] * self.inverse_diagonal[j];
            vector[j] = entry;
            add_multiple(&mut vector[..j], -entry, self.column(j));
        }
    }

    /// Solves `R^T y = vector` in place.
    #[inline(always)]
    pub fn solve_transposed(&self, vector: &mut [Lanes<S>]) {
        for j in 0..self.rank {
            let known = dot(self.simd, &vector[..j], self.column(j));
            vector[j] = (vector[j] - known) * self.inverse_diagonal[j];
        }
    }
}

/// Reflects the last `vector.len()` rows of each column.
#[inline(always)]
fn reflect<S: Simd>(
    simd: S,
    vector: &[Lanes<S>],
    scale: Lanes<S>,
    mut columns: &mut [Lanes<S>],
    rows: usize,
) {
    // Several columns at once share the loads of `vector` and hide the latency of the sums.
    while columns.len() >= 4 * rows {
        columns = reflect_block::<S, 4>(simd, vector, scale, columns, rows);
    }
    if columns.len() >= 2 * rows {
        columns = reflect_block::<S, 2>(simd, vector, scale, columns, rows);
    }
    if columns.len() >= rows {
        reflect_block::<S, 1>(simd, vector, scale, columns, rows);
    }
}

/// Reflects the first `WIDTH` columns and returns the rest.
#[inline(always)]
#[allow(clippy::needless_range_loop)] // Indices walk several columns in step.
fn reflect_block<'a, S: Simd, const WIDTH: usize>(
    simd: S,
    vector: &[Lanes<S>],
    scale: Lanes<S>,
    mut columns: &'a mut [Lanes<S>],
    rows: usize,
) -> &'a mut [Lanes<S>] {
    let length = vector.len();
    let mut block: [&mut [Lanes<S>]; WIDTH] = std::array::from_fn(|_| Default::default());
    for slot in &mut block {
        let (column, rest) = columns.split_at_mut(rows);
        (*slot, columns) = (&mut column[rows - length..][..length], rest);
    }
    let mut factors = [Lanes::splat(simd, 0.0); WIDTH];
    for i in 0..length {
        for c in 0..WIDTH {
            factors[c] = factors[c].add_product(vector[i], block[c][i]);
        }
    }
    for factor in &mut factors {
        *factor = *factor * scale;
    }
    for i in 0..length {
        let entry = vector[i];
        for c in 0..WIDTH {
            block[c][i] = block[c][i].add_product(factors[c], entry);
        }
    }
    columns
}
