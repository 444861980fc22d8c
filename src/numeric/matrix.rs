//! Small dense matrices, and the floating-point choices that are made from them.

use super::{Approximate, Rigorous};
use crate::runtime::deadline;
use std::ops::{Index, IndexMut};

#[derive(Debug, Clone)]
pub struct Matrix<T> {
    pub rows: usize,
    pub columns: usize,
    /// Row by row.
    pub entries: Vec<T>,
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;
    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.entries[row * self.columns + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.entries[row * self.columns + column]
    }
}

impl<T: Clone> Matrix<T> {
    /// From its entries, row by row.
    pub fn new(rows: usize, columns: usize, entries: Vec<T>) -> Self {
        debug_assert_eq!(entries.len(), rows * columns);
        Self { rows, columns, entries }
    }

    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            entries.extend((0..columns).map(|column| entry(row, column)));
        }
        Self { rows, columns, entries }
    }

    pub fn try_from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Option<T>,
    ) -> Option<Self> {
        let mut entries = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            for column in 0..columns {
                entries.push(entry(row, column)?);
            }
        }
        Some(Self { rows, columns, entries })
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub fn map<U>(&self, change: impl FnMut(&T) -> U) -> Matrix<U> {
        let entries = self.entries.iter().map(change).collect();
        Matrix { rows: self.rows, columns: self.columns, entries }
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    pub fn with_rows(&self, rows: &[usize]) -> Self {
        Self::from_fn(rows.len(), self.columns, |i, j| self[(rows[i], j)].clone())
    }

    pub fn with_columns(&self, columns: &[usize]) -> Self {
        Self::from_fn(self.rows, columns.len(), |i, j| self[(i, columns[j])].clone())
    }
}

impl<T: Rigorous> Matrix<T> {
    pub fn is_bounded(&self) -> bool {
        self.entries.iter().all(T::is_bounded)
    }

    pub fn mid(&self) -> Matrix<T::Point> {
        self.map(T::mid)
    }

    pub fn times_vector(&self, vector: &[T]) -> Vec<T> {
        let products = |row| self.row(row).iter().zip(vector).map(|(a, x)| a.clone() * x.clone());
        (0..self.rows).map(|row| sum(products(row))).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::from_fn(self.rows, other.columns, |i, j| {
            sum((0..self.columns).map(|k| self[(i, k)].clone() * other[(k, j)].clone()))
        })
    }
}

#[inline(always)]
pub fn sum<T: Rigorous>(terms: impl Iterator<Item = T>) -> T {
    terms.reduce(|sum, term| sum + term).unwrap_or_else(|| T::point(0.0))
}

impl<P: Approximate> Matrix<P> {
    /// Encloses the exact product with `vector`.
    pub fn applied_to<T: Rigorous<Point = P>>(&self, vector: &[T]) -> Vec<T> {
        let products = |row| self.row(row).iter().zip(vector).map(|(c, x)| x.scale_by(c));
        (0..self.rows).map(|row| sum(products(row))).collect()
    }

    /// An approximate inverse of a square matrix, by Gauss-Jordan elimination.
    pub fn inverse(mut self) -> Option<Self> {
        let n = self.rows;
        let mut swaps = Vec::with_capacity(n);
        for k in 0..n {
            deadline::allow(n * n)?;
            let size = |row: &usize| self[(*row, k)].to_f64().abs();
            let best = (k..n).max_by(|a, b| size(a).total_cmp(&size(b)))?;
            if !size(&best).is_normal() {
                return None;
            }
            swaps.push(best);
            (0..n).for_each(|j| self.entries.swap(k * n + j, best * n + j));
            let (zero, one) = (self[(k, k)].constant(0.0), self[(k, k)].constant(1.0));
            let scale = one.clone() / std::mem::replace(&mut self[(k, k)], one);
            (0..n).for_each(|j| self[(k, j)] = scale.clone() * self[(k, j)].clone());
            for i in (0..n).filter(|&i| i != k) {
                let factor = std::mem::replace(&mut self[(i, k)], zero.clone());
                self.subtract_row(i, k, &factor);
            }
        }
        for (k, &other) in swaps.iter().enumerate().rev() {
            (0..n).for_each(|i| self.entries.swap(i * n + k, i * n + other));
        }
        Some(self)
    }

    /// One allowed column for each row, in increasing order, such that their square matrix is well
    /// conditioned. They are the pivots of elimination with complete pivoting on scaled rows.
    pub fn basis(mut self, allowed: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let mut free: Vec<usize> = (0..self.columns).filter(|&j| allowed(j)).collect();
        let size = |matrix: &Self, i, j| matrix[(i, j)].to_f64().abs();
        let largest = |i| free.iter().map(|&j| size(&self, i, j)).fold(0.0, f64::max);
        let mut rows: Vec<(usize, f64)> = (0..self.rows).map(|i| (i, 1.0 / largest(i))).collect();
        let mut chosen = Vec::with_capacity(self.rows);
        while !rows.is_empty() {
            deadline::allow(rows.len() * self.columns)?;
            let (mut best, mut place) = (0.0, None);
            for (r, &(i, scale)) in rows.iter().enumerate() {
                for (c, &j) in free.iter().enumerate() {
                    if size(&self, i, j) * scale > best {
                        (best, place) = (size(&self, i, j) * scale, Some((r, c)));
                    }
                }
            }
            let (r, c) = place?;
            let (row, column) = (rows.swap_remove(r).0, free.swap_remove(c));
            for &(i, _) in &rows {
                let factor = self[(i, column)].clone() / self[(row, column)].clone();
                self.subtract_row(i, row, &factor);
            }
            chosen.push(column);
        }
        chosen.sort_unstable();
        Some(chosen)
    }

    #[inline(always)]
    pub(super) fn subtract_row(&mut self, target: usize, source: usize, factor: &P) {
        let row = |index: usize| index * self.columns..(index + 1) * self.columns;
        if let Ok([target, source]) = self.entries.get_disjoint_mut([row(target), row(source)]) {
            P::subtract_multiple(target, factor, source);
        }
    }
}
