//! Branch and bound, for any [`Explorer`], on any number of threads and ranks.
//!
//! The search runs in epochs. Between two, no worker holds a cell, so that is when the ranks meet,
//! the limits are checked, progress is shown and a checkpoint is written.

use super::frontier::{Counts, Frontier};
use super::goal::{Goal, threshold};
use super::journal::Journal;
use super::ranks::{self, Summary, Wishes};
use super::saved::Saved;
use super::worker::{Epoch, Explorer, Fate, Terms};
use super::{Progress, Stop};
use crate::numeric::rounding::{add_down, add_up};
use crate::proof::format::words::Line;
use crate::proof::{Cell, Witness};
use crate::runtime::checkpoint::{self, Schedule};
use crate::runtime::{ByteWriter, Clock};
use crate::{Error, Result};
use rayon::prelude::*;
use std::path::Path;
use std::time::{Duration, Instant};

/// One thread does this many boxes before others start, so that small searches repeat exactly and
/// pay for no threads.
const SOLO_BOXES: u64 = 400;
const LONGEST_EPOCH: Duration = Duration::from_millis(100);
const SHORTEST_EPOCH: Duration = Duration::from_millis(1);
/// The search gives up after this many futile boxes, if they are also most of its boxes.
const FUTILE_BOXES: u64 = 50_000;
/// What ending takes for each byte of the queue, in seconds: a pass to drop cells, one to cluster
/// them, and freeing them. A search stops that long before its time limit.
const ENDING_PER_BYTE: f64 = 2.5e-9;
/// The same for writing the queue to a checkpoint or a certificate, on an ordinary disk.
const WRITING_PER_BYTE: f64 = 5e-9;
/// The most boxes whose fate is kept for plots.
pub const MOST_FATES: usize = 20_000;

/// A search to run.
pub struct Setup<'a> {
    pub goal: Goal,
    /// Says which problem this is, so that no other's checkpoint is resumed.
    pub identity: &'a str,
    /// The checkpoint from [`Saved::load`], or a fresh start with the root cells. It must have a
    /// witness or `None` for each part.
    pub start: Saved,
    /// Where to write a certificate, and its header.
    pub certificate: Option<(&'a Path, serde_json::Value)>,
    pub progress: Option<&'a (dyn Fn(&Progress) + Send + Sync)>,
    /// Whether to keep a history and the fates of the first boxes.
    pub trace: bool,
}

pub struct PartResult {
    /// At most the minimum. It is infinite if the part is infeasible.
    pub lower: f64,
    pub witness: Option<Witness>,
    /// This rank's cells. Those of all ranks hold every minimizer.
    pub cells: Vec<Cell>,
    /// The cell of any rank with the least bound.
    pub worst: Option<Cell>,
}

pub struct Finished {
    /// Why it ended before the tolerance was reached, if it did.
    pub stop: Option<Stop>,
    pub parts: Vec<PartResult>,
    pub counts: Counts,
    pub max_queue: u64,
    /// It has a record for every cell, and waits for [`Journal::finish`].
    pub journal: Option<Journal>,
    pub history: Vec<Progress>,
    pub fates: Vec<Fate>,
}

impl Finished {
    /// How many of the cells that are left to keep for plots.
    pub fn cells_to_trace(&self) -> usize {
        if self.history.is_empty() { 0 } else { MOST_FATES }
    }
}

struct Driver<'a> {
    setup: Setup<'a>,
    clock: &'a Clock,
    frontier: Frontier,
    journal: Option<Journal>,
    counts: Counts,
    max_queue: u64,
    /// The count of boxes, and the size of the queue, at which refinement ends.
    refine_until: u64,
    refine_below: u64,
    /// The size of the queue, and the sum of the upper bounds, when it was last sorted.
    sorted_at: (usize, f64),
    history: Vec<Progress>,
    fates: Vec<Fate>,
}

/// Runs a search. Every rank calls it, and `explorer` is called once for each thread that it uses.
pub fn run<X: Explorer>(
    mut setup: Setup<'_>,
    clock: &Clock,
    explorer: impl Fn() -> X,
) -> Result<Finished> {
    let (cluster, start) = (&clock.cluster, &mut setup.start);
    cluster.require_same(setup.identity)?;
    let open = |(path, header): &(&Path, _)| match (&clock.resume, start.mark) {
        (Some(_), None) => Err(Error::invalid(
            "the checkpoint was written without a certificate, so none can be made from it",
        )),
        (_, mark) => Journal::open(path, header, mark, cluster),
    };
    let journal = cluster.agree(setup.certificate.as_ref().map(open).transpose())?;
    let mut frontier = Frontier::new(start.witnesses.len());
    frontier
        .parts
        .iter_mut()
        .zip(start.witnesses.drain(..))
        .for_each(|(part, witness)| part.witness = witness);
    let cells = std::mem::take(&mut start.cells).into_iter().skip(cluster.rank());
    cells.step_by(cluster.size()).for_each(|cell| frontier.insert(cell));
    let (counts, max_queue) = (start.counts.clone(), start.max_queue);
    let (refine_until, sorted_at, history, fates) =
        (u64::MAX, (0, f64::INFINITY), Vec::new(), Vec::new());
    let mut driver = Driver {
        setup,
        clock,
        frontier,
        journal,
        counts,
        max_queue,
        refine_until,
        refine_below: u64::MAX,
        sorted_at,
        history,
        fates,
    };
    let stop = driver.search(explorer)?;
    driver.finish(stop)
}

impl Driver<'_> {
    fn upper(&self) -> f64 {
        self.frontier.parts.iter().map(|part| part.upper()).fold(0.0, add_up)
    }

    /// The time for searching, which leaves enough of the limit to end in.
    fn time_left(&self) -> Duration {
        let Some(limit) = self.clock.time_limit else { return Duration::MAX };
        let files = u8::from(self.clock.checkpoint.is_some()) + u8::from(self.journal.is_some());
        let per_byte = ENDING_PER_BYTE + WRITING_PER_BYTE * f64::from(files);
        let ending = Duration::from_secs_f64(per_byte * self.frontier.bytes as f64);
        limit.saturating_sub(self.clock.elapsed() + ending)
    }

    fn shared_tolerance(&self) -> Option<f64> {
        let parts = self.frontier.parts.len();
        (parts > 1).then(|| self.setup.goal.tolerance(self.upper()) / parts as f64)
    }

    fn thresholds(&self) -> Vec<f64> {
        let (shared, goal) = (self.shared_tolerance(), &self.setup.goal);
        let uppers = self.frontier.parts.iter().map(|part| part.upper());
        uppers
            .map(|upper| threshold(upper, shared.unwrap_or_else(|| goal.tolerance(upper))))
            .collect()
    }

    fn search<X: Explorer>(&mut self, explorer: impl Fn() -> X) -> Result<Option<Stop>> {
        let (mut explorers, mut pool) = (vec![explorer()], None);
        let (mut schedule, mut length) = (Schedule::new(self.clock), SHORTEST_EPOCH);
        let first = self.counts.boxes;
        loop {
            let summary = self.meet(&schedule)?;
            // Each part gets one box, so that even a limit of zero gives bounds, unless that is slow.
            let has_started = self.counts.boxes >= first + self.frontier.parts.len() as u64;
            let (open, stop) = self.decide(&summary, has_started)?;
            let done = stop.is_some() || open.iter().all(|&count| count == 0);
            if summary.wishes.checkpoint || (done && self.clock.checkpoint.is_some()) {
                schedule.run(self.clock, || self.save())?;
            }
            if done {
                return Ok(stop.filter(|_| !self.frontier.refining));
            }
            // A rank with no work waits out the epoch, so epochs are short while one has none.
            length = if open.contains(&0) { length / 4 } else { 2 * length }
                .clamp(SHORTEST_EPOCH, LONGEST_EPOCH);
            let solo = self.counts.boxes - first < SOLO_BOXES;
            if !solo && pool.is_none() && self.clock.threads > 1 {
                pool = Some(self.clock.pool()?);
                explorers.resize_with(self.clock.threads, &explorer);
            }
            let allowance = self.allowance(&open, self.counts.boxes - first);
            let alone = self.clock.cluster.size() == 1;
            let left = self.time_left();
            let deadline = Instant::now()
                + (if alone { LONGEST_EPOCH } else { length }).min(left).max(SHORTEST_EPOCH);
            let (goal, boxes, shared_tolerance) =
                (&self.setup.goal, self.counts.boxes, self.shared_tolerance());
            let terms = Terms {
                goal,
                clock: self.clock,
                deadline,
                workers: explorers.len(),
                boxes,
                shared_tolerance,
            };
            let fates =
                (self.setup.trace && self.fates.len() < MOST_FATES).then_some(&mut self.fates);
            let epoch =
                Epoch::new(&mut self.frontier, (self.journal.as_mut(), fates), allowance, terms);
            match &pool {
                Some(pool) => pool.install(|| {
                    explorers.par_iter_mut().with_max_len(1).for_each(|x| epoch.work(x))
                }),
                None => epoch.work(&mut explorers[0]),
            }
        }
    }

    /// This rank's boxes for the next epoch. Epochs are short at first, while bounds move fast.
    fn allowance(&self, open: &[u64], done: u64) -> u64 {
        let parts = self.frontier.parts.len() as u64;
        let pace = if self.setup.trace {
            done / 32 + 1
        } else {
            parts.max(done).max(if parts > 1 { 0 } else { SOLO_BOXES })
        };
        let left =
            self.setup.goal.max_boxes.min(self.refine_until).saturating_sub(self.counts.boxes);
        let is_working = |count: &&u64| **count > 0;
        let (working, before) = (
            open.iter().filter(is_working).count(),
            open[..self.clock.cluster.rank()].iter().filter(is_working).count(),
        );
        // Shares that add up to no more than is left. A rank that has just been given cells has none
        // unless there is plenty.
        match open[self.clock.cluster.rank()] {
            _ if left / open.len() as u64 >= pace => pace,
            0 => 0,
            _ => {
                pace.min(left / working as u64 + u64::from((before as u64) < left % working as u64))
            }
        }
    }

    fn meet(&mut self, schedule: &Schedule) -> Result<Summary> {
        let clock = self.clock;
        // Cells above a new upper bound take memory until the queue is sorted.
        let (len, upper) = (self.frontier.len, self.upper());
        let crowded =
            len > 2 * self.sorted_at.0 + 10_000 || self.frontier.bytes > clock.memory_limit;
        if crowded && upper < self.sorted_at.1 {
            self.sort_all();
        }
        let wishes = Wishes {
            interrupted: clock.interrupted(),
            out_of_time: self.time_left().is_zero(),
            overdue: clock.deadline().at.is_some_and(|at| at <= Instant::now()),
            out_of_memory: self.frontier.bytes > clock.memory_limit,
            checkpoint: schedule.is_due(clock),
        };
        let summary = ranks::pool(&mut self.frontier, wishes, &clock.cluster)?;
        self.journal.iter_mut().try_for_each(|journal| journal.collect(&clock.cluster))?;
        self.counts.add(&summary.counts);
        self.max_queue = self.max_queue.max(summary.max_queue);
        let (upper, lower) =
            (self.upper(), summary.parts.iter().map(|part| part.lower).fold(0.0, add_down));
        let queue = summary.queue();
        let progress = Progress { boxes: self.counts.boxes, queue, lower: lower.min(upper), upper };
        self.setup.progress.iter().for_each(|show| show(&progress));
        self.history.extend(self.setup.trace.then_some(progress));
        Ok(summary)
    }

    fn sort(&mut self, part: usize, threshold: f64) {
        let refinement = self.setup.goal.refinement.as_ref().filter(|_| self.frontier.refining);
        let is_settled =
            |cell: &Cell| refinement.map_or(cell.lower >= threshold, |r| r.is_small(cell));
        let mut records = self.journal.as_ref().map(|_| String::new());
        self.frontier.sort(part, is_settled, records.as_mut());
        self.journal
            .iter_mut()
            .zip(records)
            .for_each(|(journal, text)| journal.append(text.as_bytes()));
    }

    fn sort_all(&mut self) {
        self.thresholds()
            .into_iter()
            .enumerate()
            .for_each(|(part, threshold)| self.sort(part, threshold));
        self.sorted_at = (self.frontier.len, self.upper());
    }

    /// Shares out the open cells. Returns how many each rank had, and any reason to stop.
    fn decide(&mut self, summary: &Summary, has_started: bool) -> Result<(Vec<u64>, Option<Stop>)> {
        let (thresholds, refining) = (self.thresholds(), self.frontier.refining);
        let each = || summary.parts.iter().zip(&thresholds);
        if each().any(|(part, &threshold)| part.stuck_lower < threshold) {
            // The proof cannot finish, unless a better upper bound turns up.
            self.counts.futile += summary.counts.boxes.saturating_sub(summary.counts.futile);
        }
        let is_proved = each().all(|(part, &threshold)| part.lower >= threshold);
        let queue = summary.queue();
        if let Some(refinement) =
            self.setup.goal.refinement.as_ref().filter(|_| is_proved && !refining)
        {
            self.refine_below = (2 * queue)
                .saturating_add(refinement.growth.saturating_mul(summary.parts.len() as u64));
            self.refine_until =
                self.counts.boxes.saturating_add(refinement.boxes.max(self.counts.boxes / 4));
            self.frontier.refining = true;
            self.sort_all();
        }
        let mut working = Vec::new();
        for (index, &threshold) in thresholds.iter().enumerate() {
            // A part's share of the tolerance can fall when another part improves.
            if !self.frontier.refining && self.frontier.parts[index].settled.lower < threshold {
                self.sort(index, threshold);
            }
            if self.frontier.parts[index].has_work(threshold, self.frontier.refining) {
                self.frontier.enlist(index);
                working.push(index);
            }
        }
        let mut open = ranks::rebalance(&mut self.frontier, &working, &self.clock.cluster)?;
        if summary.parts.iter().any(|part| part.cells == 0) && self.upper() == f64::INFINITY {
            let infeasible = summary
                .parts
                .iter()
                .zip(&self.frontier.parts)
                .any(|(all, own)| all.cells == 0 && own.witness.is_none());
            open.iter_mut().for_each(|count| *count *= u64::from(!infeasible));
        }
        let (Counts { boxes, futile, .. }, wishes) = (self.counts.clone(), summary.wishes);
        let reasons = [
            (wishes.interrupted, Stop::Interrupt),
            (wishes.overdue || (wishes.out_of_time && has_started), Stop::Time),
            (wishes.out_of_memory && has_started, Stop::Memory),
            (boxes >= self.setup.goal.max_boxes.min(self.refine_until), Stop::Boxes),
            (queue > self.refine_below, Stop::Boxes),
            (futile > FUTILE_BOXES + boxes / 2, Stop::Precision),
        ];
        let stop = reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1);
        let has_work = open.iter().any(|&count| count > 0);
        Ok((open, stop.filter(|_| has_work)))
    }

    fn save(&mut self) -> Result<()> {
        let (cluster, mut cells) = (&self.clock.cluster, ByteWriter::default());
        self.journal.iter_mut().try_for_each(|journal| journal.collect(cluster))?;
        self.frontier
            .parts
            .iter()
            .flat_map(|part| part.cells())
            .for_each(|cell| _ = cells.cell(cell));
        let mut pieces = cluster.gather(cells.0)?;
        let mut write = |path: &Path| {
            let head = Saved {
                context: self.setup.start.context.clone(),
                counts: self.counts.clone(),
                max_queue: self.max_queue,
                mark: self.journal.as_mut().map(Journal::mark).transpose()?,
                witnesses: self.frontier.parts.iter().map(|part| part.witness.clone()).collect(),
                cells: Vec::new(),
            };
            pieces.insert(0, head.head());
            checkpoint::save(path, self.setup.identity, &pieces)
        };
        let path = self.clock.checkpoint.as_deref().filter(|_| cluster.rank() == 0);
        cluster.agree(path.map_or(Ok(()), &mut write))
    }

    fn finish(mut self, stop: Option<Stop>) -> Result<Finished> {
        for part in 0..self.frontier.parts.len() {
            // Settling every cell spares building the heap again.
            self.sort(part, f64::NEG_INFINITY);
        }
        let summary = ranks::pool(&mut self.frontier, Wishes::default(), &self.clock.cluster)?;
        self.counts.add(&summary.counts);
        let (mut parts, mut line) = (Vec::new(), String::new());
        for (part, all) in self.frontier.parts.into_iter().zip(summary.parts) {
            let open = part.open.into_iter().map(|entry| entry.cell);
            let cells: Vec<Cell> = open.chain(part.settled.cells).chain(part.stuck.cells).collect();
            if let Some(journal) = &mut self.journal {
                for cell in &cells {
                    line.clear();
                    Line(&mut line).cell(cell).word("rest").end();
                    journal.append(line.as_bytes());
                }
            }
            let worst = ranks::worst_cell(&cells, &self.clock.cluster)?;
            parts.push(PartResult { lower: all.lower, witness: part.witness, cells, worst });
        }
        let Self { counts, max_queue, journal, history, fates, .. } = self;
        Ok(Finished { stop, parts, counts, max_queue, journal, history, fates })
    }
}
