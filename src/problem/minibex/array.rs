//! Scalars, vectors and matrices of graph nodes, and Minibex's operations on them.

use crate::problem::{Graph, Id};
use std::ops::Range;

/// A stack of matrices, stored row by row. Only declared arrays have more than one page.
#[derive(Debug, Clone)]
pub struct Array {
    pub pages: usize,
    pub rows: usize,
    pub columns: usize,
    pub cells: Vec<Id>,
    /// For each cell, whether the text has an interval or its name there, and no operation on it.
    /// Only such a cell can be a range: the nodes cannot tell, since `c^1` has the node of `c`.
    pub as_written: Vec<bool>,
}

type ArrayResult = Result<Array, String>;

impl Array {
    pub fn matrix(rows: usize, columns: usize, cells: Vec<Id>) -> Self {
        Self::new([1, rows, columns], cells)
    }

    pub fn new([pages, rows, columns]: [usize; 3], cells: Vec<Id>) -> Self {
        Self { pages, rows, columns, as_written: vec![false; cells.len()], cells }
    }

    /// The same value, as the result of an operation.
    pub fn computed(mut self) -> Self {
        self.as_written.fill(false);
        self
    }

    /// The array whose cell `k` is this one's cell `places[k]`.
    pub fn gathered(&self, [pages, rows, columns]: [usize; 3], places: &[usize]) -> Self {
        let cells = places.iter().map(|&place| self.cells[place]).collect();
        let as_written = places.iter().map(|&place| self.as_written[place]).collect();
        Self { pages, rows, columns, cells, as_written }
    }

    /// A scalar in every cell of an array of `size`.
    pub fn repeated(&self, size: [usize; 3]) -> Self {
        self.gathered(size, &vec![0; size.iter().product()])
    }

    pub fn scalar(id: Id) -> Self {
        Self::matrix(1, 1, vec![id])
    }

    pub fn as_scalar(&self) -> Option<Id> {
        (self.cells.len() == 1).then(|| self.cells[0])
    }

    pub fn size(&self) -> [usize; 3] {
        [self.pages, self.rows, self.columns]
    }

    pub fn describe(&self) -> String {
        describe(self.size())
    }

    pub fn map(mut self, mut operation: impl FnMut(Id) -> Id) -> Self {
        self.cells.iter_mut().for_each(|cell| *cell = operation(*cell));
        self.computed()
    }

    /// Combines equal positions of two arrays of one size.
    pub fn zip(mut self, other: &Self, mut operation: impl FnMut(Id, Id) -> Id) -> ArrayResult {
        if self.size() != other.size() {
            return Err(format!("{} does not match {}", self.describe(), other.describe()));
        }
        self.cells.iter_mut().zip(&other.cells).for_each(|(a, &b)| *a = operation(*a, b));
        Ok(self.computed())
    }

    fn flat(&self) -> Result<(), String> {
        match self.pages {
            1 => Ok(()),
            _ => Err("an array of matrices must be indexed first".to_owned()),
        }
    }

    pub fn transposed(&self) -> ArrayResult {
        self.flat()?;
        let place = |k: usize| k % self.rows * self.columns + k / self.rows;
        let places: Vec<usize> = (0..self.cells.len()).map(place).collect();
        Ok(self.gathered([1, self.columns, self.rows], &places))
    }

    /// The number of scalar products in [`Array::times`].
    pub fn product_cost(&self, other: &Self) -> usize {
        match self.columns == other.rows {
            true => self.cells.len().saturating_mul(other.columns),
            false => self.cells.len().max(other.cells.len()),
        }
    }

    pub fn times(self, other: Self, graph: &mut Graph) -> ArrayResult {
        if let Some(factor) = other.as_scalar() {
            return Ok(self.map(|cell| graph.mul(cell, factor)));
        }
        if let Some(factor) = self.as_scalar() {
            return Ok(other.map(|cell| graph.mul(factor, cell)));
        }
        self.flat().and(other.flat())?;
        if self.columns != other.rows {
            let sizes = format!("cannot multiply {} by {}", self.describe(), other.describe());
            return Err(format!("{sizes}; a dot product is written `x'*y`"));
        }
        let mut cells = Vec::new();
        for row in self.cells.chunks(self.columns) {
            for column in 0..other.columns {
                let mut sum = graph.mul(row[0], other.cells[column]);
                for (k, &cell) in row.iter().enumerate().skip(1) {
                    let term = graph.mul(cell, other.cells[k * other.columns + column]);
                    sum = graph.add(sum, term);
                }
                cells.push(sum);
            }
        }
        Ok(Self::matrix(self.rows, other.columns, cells))
    }

    /// The parts one above the other.
    pub fn stacked(parts: &[Self]) -> ArrayResult {
        let columns = parts[0].columns;
        if let Some(odd) = parts.iter().find(|part| part.columns != columns) {
            return Err(format!("cannot join {} and {}", parts[0].describe(), odd.describe()));
        }
        let cells: Vec<Id> = parts.iter().flat_map(|part| &part.cells).copied().collect();
        let as_written = parts.iter().flat_map(|part| &part.as_written).copied().collect();
        Ok(Self { pages: 1, rows: cells.len() / columns, columns, cells, as_written })
    }

    /// The parts side by side.
    pub fn joined(parts: &[Self]) -> ArrayResult {
        let turned: Result<Vec<Self>, String> = parts.iter().map(Self::transposed).collect();
        Self::stacked(&turned?)?.transposed()
    }

    /// The part that `indices` select, each from 1 and inclusive. `None` is a whole dimension.
    pub fn select(&self, indices: &[Option<(i64, i64)>]) -> ArrayResult {
        // One index counts along a row vector, and down anything else.
        let skipped = match indices.len() {
            _ if self.pages > 1 => 0,
            1 if self.rows == 1 => 2,
            3 => 0,
            _ => 1,
        };
        if skipped + indices.len() > 3 {
            return Err(format!("too many indices for {}", self.describe()));
        }
        let mut ranges: [Range<usize>; 3] = self.size().map(|length| 0..length);
        for (range, index) in ranges[skipped..].iter_mut().zip(indices) {
            let Some((first, last)) = *index else { continue };
            if first < 1 || last < first || last as u64 > range.end as u64 {
                let given =
                    if first == last { first.to_string() } else { format!("{first}:{last}") };
                return Err(format!("index {given} is outside 1:{}", range.end));
            }
            *range = first as usize - 1..last as usize;
        }
        let [pages, rows, columns] = ranges;
        let mut places = Vec::new();
        for page in pages.clone() {
            for row in rows.clone() {
                let start = (page * self.rows + row) * self.columns;
                places.extend(columns.clone().map(|column| start + column));
            }
        }
        Ok(self.gathered([pages.len(), rows.len(), columns.len()], &places))
    }
}

pub fn describe(size: [usize; 3]) -> String {
    match size {
        [1, 1, 1] => "a scalar".to_owned(),
        [1, rows, 1] => format!("a column of {rows}"),
        [1, 1, columns] => format!("a row of {columns}"),
        [1, rows, columns] => format!("a {rows}x{columns} matrix"),
        [pages, rows, columns] => format!("a {pages}x{rows}x{columns} array"),
    }
}
