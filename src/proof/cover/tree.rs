//! The cover of version 2, whose records name a cell that an earlier record has made.
//!
//! The checker keeps the cells that are open. It computes every box itself, so a record can only
//! direct it. A cell leaves the set when a record replaces it by its children, or when its bound is
//! above the proved upper bound. A record about any other name is passed over: the search explored
//! that cell before it knew that upper bound.

use super::kind::{Job, Kind, Replay};
use crate::proof::cell::{Cell, CellId};
use crate::proof::failure::{Failure, Fault, ensure};
use crate::proof::format::records::{Record, Records};
use crate::proof::session::Session;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

/// The most jobs that a thread takes at once: enough to fill the vector lanes a few times.
const BATCH: usize = 32;
/// The most records that are held at once. A chunk of a few kilobytes can expand to many millions.
const MOST_SORTED: usize = 1 << 16;
/// Fewer jobs than this are not worth waking other threads.
const LEAST_SHARED: usize = 16;

struct Cover<'a, K, R> {
    kind: &'a K,
    open: FxHashMap<CellId, Cell>,
    /// One for each thread.
    replayers: Vec<R>,
    pool: Option<rayon::ThreadPool>,
}

pub fn check(session: &Session<'_>, cells: Vec<Cell>, kind: &impl Kind) -> Result<(), Failure> {
    let replayers = (0..session.clock.threads).map(|_| kind.replayer()).collect();
    let mut tree = Cover { kind, open: FxHashMap::default(), replayers, pool: None };
    for (id, cell) in (0..).zip(cells) {
        tree.admit(id, cell)?;
    }
    for chunk in &session.certificate.chunks {
        let blocks = session.certificate.blocks(chunk)?;
        let mut records = Records::new(&blocks);
        while records.bytes_left() > 0 {
            let before = records.bytes_left();
            let waves = waves(records.take(MOST_SORTED)?);
            for (done, wave) in (1..).zip(&waves) {
                tree.replay_wave(session, wave)?;
                let left = before - (before - records.bytes_left()) * done / waves.len();
                session.advance_to(
                    chunk.end - (chunk.end - chunk.start) * left as u64 / blocks.len() as u64,
                )?;
            }
        }
    }
    for (id, cell) in &tree.open {
        session.explain(|| format!("cell {id:x} is left: {cell}\n"))?;
        kind.rest(cell).map_err(|fault| format!("the records do not cover the domain: {fault}"))?;
    }
    Ok(())
}

/// Sorts records into waves, such that none uses a cell that its own wave or a later one makes.
fn waves(records: Vec<Record<'_>>) -> Vec<Vec<Record<'_>>> {
    let mut waves: Vec<Vec<Record<'_>>> = Vec::new();
    let mut ready_for: FxHashMap<CellId, usize> = FxHashMap::default();
    for record in records {
        let wave = ready_for.remove(&record.used).unwrap_or(0);
        // A forged count must not take memory. Real records have far fewer children.
        let children = u64::from(record.children).min(256);
        ready_for.extend((0..children).map(|child| (record.first_child + child, wave + 1)));
        if wave == waves.len() {
            waves.push(Vec::new());
        }
        waves[wave].push(record);
    }
    waves
}

impl<K: Kind, R: Replay> Cover<'_, K, R> {
    fn admit(&mut self, id: CellId, cell: Cell) -> Result<(), Fault> {
        if cell.lower > self.kind.upper(&cell)? {
            return Ok(());
        }
        ensure(self.open.insert(id, Cell { id, ..cell }).is_none(), "two cells have the same name")
    }

    fn replay_wave<'w>(
        &mut self,
        session: &Session<'_>,
        wave: &'w [Record<'w>],
    ) -> Result<(), Failure> {
        let mut found: Vec<(&Record<'_>, Cell)> = wave
            .iter()
            .filter_map(|record| Some((record, self.open.remove(&record.used)?)))
            .collect();
        found.sort_by_key(|(_, cell)| cell.part);
        let start = |(record, cell): (&'w Record<'w>, Cell)| {
            let explanation = session
                .explanation
                .is_some()
                .then(|| format!("cell {:x} of part {}: {cell}\n", cell.id, cell.part));
            let Record { body, .. } = *record;
            (record, Job { cell, body, outcome: Err(String::new()), explanation })
        };
        let (records, mut jobs): (Vec<&Record<'_>>, Vec<Job<'_>>) =
            found.into_iter().map(start).unzip();
        self.run(session, &mut jobs)?;

        for (record, job) in records.into_iter().zip(jobs) {
            session.explain(|| job.explanation.unwrap_or_default())?;
            let blame = |fault: Fault| format!("cell {:x}: {fault}", record.used);
            let children = job.outcome.map_err(blame)?;
            if children.len() > record.children as usize {
                return Err(blame(
                    "the steps leave more of the box than the record says".to_owned(),
                )
                .into());
            }
            for (child, id) in children.into_iter().zip(record.first_child..=CellId::MAX) {
                session.explain(|| format!("  gives cell {id:x}\n"))?;
                self.admit(id, child)?;
            }
        }
        Ok(())
    }

    fn run(&mut self, session: &Session<'_>, jobs: &mut [Job<'_>]) -> Result<(), Failure> {
        let clock = session.clock;
        let is_shared = clock.threads > 1 && jobs.len() >= LEAST_SHARED;
        let size = if is_shared { jobs.len().div_ceil(clock.threads).min(BATCH) } else { BATCH };
        let parts = jobs.chunk_by_mut(|a, b| a.cell.part == b.cell.part);
        let batches = Mutex::new(parts.flat_map(|part| part.chunks_mut(size)));
        let next = || batches.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |replayer: &mut R| {
            while let Some(batch) = next().filter(|_| !clock.expired()) {
                clock.deadline().apply(|| replayer.replay(batch));
            }
        };
        if is_shared && self.pool.is_none() {
            self.pool = Some(clock.pool()?);
        }
        match self.pool.as_ref().filter(|_| is_shared) {
            Some(pool) => {
                pool.install(|| self.replayers.par_iter_mut().with_max_len(1).for_each(work))
            }
            None => work(&mut self.replayers[0]),
        }
        if clock.expired() { Err(Failure::Unfinished) } else { Ok(()) }
    }
}
