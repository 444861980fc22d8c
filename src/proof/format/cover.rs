//! Checks that the records account for every point of the domain.
//!
//! Each record uses up one cell and may make new ones inside it. The root cells are made at the
//! start. If every cell is used up exactly as often as it is made, then following any point from
//! its root leads to a record that rejects it or lets it rest, in whatever order the records come.

use super::Failure;
use super::file::Certificate;
use super::words::Words;
use crate::numeric::Enclosure;
use crate::proof::{Cell, Fault};
use crate::runtime::Clock;
use rayon::prelude::*;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// Records are checked in parallel, this many at a time.
const CHUNK: usize = 2048;

/// What one kind of search makes of its records.
pub trait Rules: Sync {
    /// The proved upper bound of the part that `cell` is of. Fails if the cell is malformed.
    fn cutoff(&self, cell: &Cell) -> Result<f64, Fault>;

    /// Checks that the claim allows for a cell that the search left.
    fn rest(&self, cell: &Cell) -> Result<(), Fault>;

    /// Checks the rest of a record, and returns the cells that it makes. They must lie in `cell`,
    /// and hold all of it that may be a minimizer.
    fn replay(&self, cell: Cell, words: &mut Words<'_>) -> Result<Vec<Cell>, Fault>;
}

/// Equal cells have equal keys, and no others do.
fn key(cell: &Cell) -> Vec<u64> {
    let ends = cell.sides.iter().flat_map(|side| [side.lo(), side.hi()]);
    let numbers = ends.chain([cell.lower]).map(|x| (x + 0.0).to_bits());
    let notes = cell.notes.iter().map(|&note| note.into());
    [cell.part.into(), cell.sides.len() as u64].into_iter().chain(numbers).chain(notes).collect()
}

/// The key of the cell that a record uses up, and those of the cells that it makes.
fn check_record(line: &str, rules: &impl Rules) -> Result<(Vec<u64>, Vec<Vec<u64>>), Fault> {
    let mut words = Words::new(line);
    let cell = words.cell()?;
    let (used, cutoff) = (key(&cell), rules.cutoff(&cell)?);
    let made = if words.accept("drop") {
        (cell.lower > cutoff)
            .then(Vec::new)
            .ok_or("a box is dropped, but its bound is not above the cutoff")?
    } else if words.accept("rest") {
        rules.rest(&cell).map(|()| Vec::new())?
    } else {
        rules.replay(cell, &mut words)?
    };
    words.end().map(|()| (used, made.iter().map(key).collect()))
}

/// Checks every record by `rules`, and that together they cover the `roots`.
pub fn check(
    certificate: &Certificate,
    roots: &[Cell],
    rules: &impl Rules,
    clock: &Clock,
) -> Result<(), Failure> {
    let mut balance: HashMap<Vec<u64>, i64> = HashMap::new();
    let mut book = |key: Vec<u64>, change: i64| match balance.entry(key) {
        Entry::Occupied(entry) if *entry.get() + change == 0 => drop(entry.remove()),
        entry => *entry.or_default() += change,
    };
    roots.iter().for_each(|root| book(key(root), 1));
    let (mut records, pool) = (certificate.records()?, clock.pool()?);
    loop {
        let chunk: Vec<(u64, String)> = records.by_ref().take(CHUNK).collect::<Result<_, _>>()?;
        if chunk.is_empty() {
            break;
        }
        let check = |(number, line): &(u64, String)| match clock.expired() {
            true => Err(Failure::Unfinished),
            false => Ok(clock
                .deadline()
                .apply(|| check_record(line, rules))
                .map_err(|fault| format!("line {number}: {fault}"))?),
        };
        for checked in pool.install(|| chunk.par_iter().map(check).collect::<Vec<_>>()) {
            let (used, made) = checked?;
            book(used, -1);
            made.into_iter().for_each(|key| book(key, 1));
        }
    }
    let missing = balance.values().filter(|&&count| count > 0).count();
    match balance.len() {
        0 => Ok(()),
        all => Err(format!(
            "the boxes do not cover the domain: {missing} have no record, and {} come from nowhere",
            all - missing
        )
        .into()),
    }
}
