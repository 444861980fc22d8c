//! The cover of version 1, whose records state their own boxes and come in any order.
//!
//! Each cell is counted up when it is made, and down when a record uses it. If no count ends below
//! zero, then following any point from its root leads to a record that removes it or lets it rest,
//! or to a cell whose count ends above zero.

use super::kind::Kind;
use crate::numeric::Enclosure;
use crate::proof::cell::Cell;
use crate::proof::failure::{Failure, Fault, ensure};
use crate::proof::format::words::Words;
use crate::proof::session::Session;
use rayon::prelude::*;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// Records are checked in parallel, this many at a time.
const BATCH: u64 = 2048;

/// Equal cells have equal keys, and no others do.
fn key(cell: &Cell) -> Vec<u64> {
    let ends = cell.sides.iter().flat_map(|side| [side.lo(), side.hi()]);
    let numbers = ends.chain([cell.lower]).map(|x| (x + 0.0).to_bits());
    let discrete = cell.discrete.iter().map(|&word| word.into());
    [cell.part.into(), cell.sides.len() as u64].into_iter().chain(numbers).chain(discrete).collect()
}

/// The order in which version 2 names the cells that records of version 1 have left.
pub fn in_canonical_order(mut cells: Vec<Cell>) -> Vec<Cell> {
    cells.sort_by_cached_key(key);
    cells
}

#[derive(Default)]
struct Balance(HashMap<Vec<u64>, (Cell, i64)>);

impl Balance {
    fn count(&mut self, cell: Cell, change: i64) {
        match self.0.entry(key(&cell)) {
            Entry::Occupied(entry) if entry.get().1 + change == 0 => drop(entry.remove()),
            entry => entry.or_insert((cell, 0)).1 += change,
        }
    }
}

/// The cell that a record uses up, and those that it makes.
fn check_record(line: &str, kind: &impl Kind) -> Result<(Cell, Vec<Cell>), Fault> {
    let mut words = Words::new(line);
    let cell = words.cell()?;
    let upper = kind.upper(&cell)?;
    let mut made = Vec::new();
    if words.accept("drop") {
        ensure(cell.lower > upper, "a box is dropped, but its bound is not above the cutoff")?;
    } else if words.accept("rest") {
        kind.rest(&cell)?;
    } else {
        made = kind.replay_text(cell.clone(), &mut words)?;
    }
    words.end()?;
    Ok((cell, made))
}

/// Checks `count` records, and returns the cells that have none.
pub fn check(
    session: &Session<'_>,
    count: u64,
    roots: &[Cell],
    kind: &impl Kind,
) -> Result<Vec<Cell>, Failure> {
    let mut balance = Balance::default();
    roots.iter().for_each(|root| balance.count(root.clone(), 1));
    let mut scanner = session.certificate.text()?;
    let clock = session.clock;
    let pool = clock.pool()?;
    let check_line = |(number, line): &(u64, String)| {
        if clock.expired() {
            return Err(Failure::Unfinished);
        }
        let checked = clock.deadline().apply(|| check_record(line, kind));
        checked.map_err(|fault| format!("line {number}: {fault}").into())
    };
    for first in (0..count).step_by(BATCH as usize) {
        let mut lines = Vec::new();
        for record in first..count.min(first + BATCH) {
            let line = scanner.line()?.unwrap_or_default();
            session.explain(|| format!("{line}\n"))?;
            lines.push((record + 3, line));
        }
        for checked in pool.install(|| lines.par_iter().map(check_line).collect::<Vec<_>>()) {
            let (used, made) = checked?;
            balance.count(used, -1);
            made.into_iter().for_each(|cell| balance.count(cell, 1));
        }
        session.advance_to(scanner.position)?;
    }

    let mut left = Vec::new();
    for (cell, count) in balance.0.into_values() {
        let count = usize::try_from(count)
            .map_err(|_| "the boxes do not cover the domain: one comes from nowhere")?;
        left.extend(std::iter::repeat_n(cell, count));
    }
    Ok(in_canonical_order(left))
}
