//! The main loop.
//!
//! The search runs in epochs. Between two, no worker holds a cell, so that is when the ranks meet,
//! the limits are checked, progress is shown and a checkpoint is written.

use super::frontier::{Counts, Frontier, Standing};
use super::goal::{Goal, threshold};
use super::journal::Journal;
use super::ranks::{self, Alarms, News};
use super::round::{Explorer, Fate};
use super::saved::Saved;
use super::store::Store;
use super::worker::{Epoch, EpochRules, Shared};
use crate::numeric::rounding::{add_down, add_up};
use crate::proof::{Cell, Witness};
use crate::runtime::checkpoint::{self, Schedule};
use crate::runtime::{ByteWriter, Clock};
use crate::search::status::{Progress, Stop};
use crate::{Error, Result};
use rayon::prelude::*;
use std::path::Path;
use std::time::{Duration, Instant};

/// One thread does this many boxes before others start, so that small searches repeat exactly and
/// pay for no threads.
const SOLO_BOXES: u64 = 400;
/// Limits, signals and progress are seen this often.
const LONGEST_EPOCH: Duration = Duration::from_millis(100);
/// Much shorter, and meeting would take more time than working.
const SHORTEST_EPOCH: Duration = Duration::from_millis(1);
/// A traced search meets after each such share of its boxes, which spaces its history evenly on a
/// logarithmic axis.
const TRACED_EPOCHS: u64 = 32;
/// The search gives up after this many futile boxes, if they are also most of its boxes.
const FUTILE_BOXES: u64 = 50_000;
/// The queue is sorted again once it has doubled and gained this many cells.
const SORTING_GROWTH: usize = 10_000;
/// What ending takes for each byte of the queue, in seconds: a few passes over it, and freeing it. A
/// search stops that long before its time limit.
const ENDING_PER_BYTE: f64 = 3e-10;
/// The same for writing the queue to a checkpoint, on an ordinary disk.
const SAVING_PER_BYTE: f64 = 3e-9;
/// The most boxes whose fate is kept for plots.
pub const MOST_FATES: usize = 20_000;

/// A search to run.
pub struct Setup<'a> {
    pub goal: Goal,
    /// Says which problem this is, so that no other's checkpoint is resumed.
    pub identity: &'a str,
    /// From [`Saved::load`] or [`Saved::new`].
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
    pub cells: Store,
}

impl PartResult {
    /// The cell of any rank with the least bound. Every rank calls it.
    pub fn worst_cell(&self, clock: &Clock) -> Result<Option<Cell>> {
        ranks::worst_cell(self.cells.iter(), &clock.cluster)
    }
}

pub struct Finished {
    /// Why it ended before the tolerance was reached, if it did.
    pub stop: Option<Stop>,
    pub parts: Vec<PartResult>,
    pub counts: Counts,
    pub max_queue: u64,
    /// It has every record, and waits for [`Journal::finish`].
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

/// The count of boxes, and the size of the queue, at which locating the optimizers ends.
struct RefiningLimits {
    boxes: u64,
    queue: u64,
}

/// The queue when it was last sorted.
struct LastSort {
    len: usize,
    upper: f64,
}

struct Driver<'a> {
    setup: Setup<'a>,
    clock: &'a Clock,
    frontier: Frontier,
    journal: Option<Journal>,
    schedule: Schedule,
    counts: Counts,
    max_queue: u64,
    refining_limits: RefiningLimits,
    last_sort: LastSort,
    /// How long the ranks of a cluster work between two meetings.
    epoch_length: Duration,
    history: Vec<Progress>,
    fates: Vec<Fate>,
}

/// This process's explorers, one for each thread that has started.
struct Crew<X> {
    explorers: Vec<X>,
    pool: Option<rayon::ThreadPool>,
}

/// Runs a search. Every rank calls it, and `explorer` is called once for each thread that it uses.
pub fn run<X: Explorer>(
    setup: Setup<'_>,
    clock: &Clock,
    explorer: impl Fn() -> X,
) -> Result<Finished> {
    let mut driver = Driver::new(setup, clock)?;
    let mut crew = Crew { explorers: vec![explorer()], pool: None };
    loop {
        let news = driver.meet()?;
        driver.refine_if_proved(&news);
        let open = driver.share_work(&news)?;
        let has_work = open.iter().any(|&count| count > 0);
        let stop = driver.reason_to_stop(&news).filter(|_| has_work);
        let is_done = stop.is_some() || !has_work;
        if news.alarms.checkpoint_due || is_done {
            driver.save()?;
        }
        if is_done {
            return driver.finish(stop);
        }
        if crew.pool.is_none() && clock.threads > 1 && driver.boxes_this_run() >= SOLO_BOXES {
            crew.pool = Some(clock.pool()?);
            crew.explorers.resize_with(clock.threads, &explorer);
        }
        driver.run_epoch(&mut crew, &open);
    }
}

impl<'a> Driver<'a> {
    fn new(mut setup: Setup<'a>, clock: &'a Clock) -> Result<Self> {
        let cluster = &clock.cluster;
        cluster.require_same(setup.identity)?;
        let start = &mut setup.start;
        let open = |(path, header): &(&Path, _)| {
            if clock.resume.is_some() && start.mark.is_none() {
                return Err(Error::invalid(
                    "the checkpoint was written without a certificate, so none can be made from it",
                ));
            }
            Journal::open(path, header, start.mark, start.next_serial, cluster)
        };
        let journal = cluster.agree(setup.certificate.as_ref().map(open).transpose())?;

        let mut frontier = Frontier::new(std::mem::take(&mut start.witnesses));
        for cell in std::mem::take(&mut start.cells)
            .into_iter()
            .skip(cluster.rank())
            .step_by(cluster.size())
        {
            frontier.insert(cell, Standing::Open);
        }
        Ok(Self {
            counts: start.counts.clone(),
            max_queue: start.max_queue,
            setup,
            clock,
            frontier,
            journal,
            schedule: Schedule::new(clock),
            refining_limits: RefiningLimits { boxes: u64::MAX, queue: u64::MAX },
            last_sort: LastSort { len: 0, upper: f64::INFINITY },
            epoch_length: SHORTEST_EPOCH,
            history: Vec::new(),
            fates: Vec::new(),
        })
    }

    fn boxes_this_run(&self) -> u64 {
        self.counts.boxes - self.setup.start.counts.boxes
    }

    fn box_limit(&self) -> u64 {
        self.setup.goal.max_boxes.min(self.refining_limits.boxes)
    }

    fn upper(&self) -> f64 {
        self.frontier.parts.iter().map(|part| part.upper()).fold(0.0, add_up)
    }

    /// The time for searching, which leaves enough of the limit to end in.
    fn time_left(&self) -> Duration {
        let Some(limit) = self.clock.time_limit else { return Duration::MAX };
        let saving = if self.clock.checkpoint.is_some() { SAVING_PER_BYTE } else { 0.0 };
        let ending =
            Duration::from_secs_f64((ENDING_PER_BYTE + saving) * self.frontier.bytes as f64);
        limit.saturating_sub(self.clock.elapsed() + ending)
    }

    fn shared_tolerance(&self) -> Option<f64> {
        let parts = self.frontier.parts.len();
        (parts > 1).then(|| self.setup.goal.tolerance(self.upper()) / parts as f64)
    }

    /// For each part, the bound from which a cell needs no more work.
    fn thresholds(&self) -> Vec<f64> {
        let shared = self.shared_tolerance();
        let of_part =
            |upper| threshold(upper, shared.unwrap_or_else(|| self.setup.goal.tolerance(upper)));
        self.frontier.parts.iter().map(|part| of_part(part.upper())).collect()
    }

    /// Pools the ranks' news and records, and shows the progress.
    fn meet(&mut self) -> Result<News> {
        let clock = self.clock;
        // Cells above a new upper bound take memory until the queue is sorted.
        let is_crowded = self.frontier.len > 2 * self.last_sort.len + SORTING_GROWTH
            || self.frontier.bytes > clock.memory_limit;
        if is_crowded && self.upper() < self.last_sort.upper && !self.time_left().is_zero() {
            self.sort_all();
        }
        let alarms = Alarms {
            interrupted: clock.interrupted(),
            out_of_time: self.time_left().is_zero(),
            overdue: clock.deadline().at.is_some_and(|at| at <= Instant::now()),
            out_of_memory: self.frontier.bytes > clock.memory_limit,
            checkpoint_due: self.schedule.is_due(clock),
        };
        let news = ranks::pool(&mut self.frontier, alarms, &clock.cluster)?;
        if let Some(journal) = &mut self.journal {
            journal.collect(&clock.cluster)?;
        }
        self.counts.add(&news.counts);
        self.max_queue = self.max_queue.max(news.max_queue);
        let is_stuck = news
            .parts
            .iter()
            .zip(self.thresholds())
            .any(|(part, threshold)| part.stuck_lower < threshold);
        if is_stuck && !self.setup.goal.is_exhaustive {
            // The proof cannot finish, unless a better upper bound turns up.
            self.counts.futile += news.counts.boxes.saturating_sub(news.counts.futile);
        }

        let upper = self.upper();
        let lower = news.parts.iter().map(|part| part.lower).fold(0.0, add_down);
        let progress = Progress {
            boxes: self.counts.boxes,
            queue: news.queue(),
            lower: lower.min(upper),
            upper,
        };
        if let Some(show) = self.setup.progress {
            show(&progress);
        }
        if self.setup.trace {
            self.history.push(progress);
        }
        Ok(news)
    }

    fn sort(&mut self, part: usize, threshold: f64) {
        match self.setup.goal.refinement.as_ref().filter(|_| self.frontier.refining) {
            Some(refinement) => self.frontier.sort(part, |cell| refinement.is_small(cell)),
            None => self.frontier.sort(part, |cell| cell.lower >= threshold),
        }
    }

    fn sort_all(&mut self) {
        for (part, threshold) in self.thresholds().into_iter().enumerate() {
            self.sort(part, threshold);
        }
        self.last_sort = LastSort { len: self.frontier.len, upper: self.upper() };
    }

    /// Once the optimum is proved, the search goes on to locate the optimizers.
    fn refine_if_proved(&mut self, news: &News) {
        let Some(refinement) =
            self.setup.goal.refinement.as_ref().filter(|_| !self.frontier.refining)
        else {
            return;
        };
        if news.parts.iter().zip(self.thresholds()).any(|(part, threshold)| part.lower < threshold)
        {
            return;
        }
        let growth = refinement.growth.saturating_mul(news.parts.len() as u64);
        self.refining_limits = RefiningLimits {
            boxes: self.counts.boxes.saturating_add(refinement.boxes.max(self.counts.boxes / 4)),
            queue: (2 * news.queue()).saturating_add(growth),
        };
        self.frontier.refining = true;
        self.sort_all();
    }

    /// Evens out the cells that need work, and returns how many each rank had.
    fn share_work(&mut self, news: &News) -> Result<Vec<u64>> {
        // One infeasible part makes the whole problem infeasible.
        let mut each = news.parts.iter().zip(&self.frontier.parts);
        if each.any(|(all, own)| all.cells == 0 && own.witness.is_none()) {
            return Ok(vec![0; self.clock.cluster.size()]);
        }
        let mut working = Vec::new();
        for (part, threshold) in self.thresholds().into_iter().enumerate() {
            // A part's share of the tolerance can fall when another part improves.
            if !self.frontier.refining && self.frontier.parts[part].settled_lower < threshold {
                self.sort(part, threshold);
            }
            if self.frontier.parts[part].has_work(threshold, self.frontier.refining) {
                self.frontier.enlist(part);
                working.push(part);
            }
        }
        ranks::rebalance(&mut self.frontier, &working, &self.clock.cluster)
    }

    fn reason_to_stop(&self, news: &News) -> Option<Stop> {
        let Counts { boxes, futile, .. } = self.counts;
        let alarms = news.alarms;
        // Each part gets one box, so that even a limit of zero gives bounds, unless that is slow.
        let has_started = self.boxes_this_run() >= self.frontier.parts.len() as u64;
        if alarms.interrupted {
            Some(Stop::Interrupt)
        } else if alarms.overdue || (alarms.out_of_time && has_started) {
            Some(Stop::Time)
        } else if alarms.out_of_memory && has_started {
            Some(Stop::Memory)
        } else if boxes >= self.box_limit() || news.queue() > self.refining_limits.queue {
            Some(Stop::Boxes)
        } else if futile > FUTILE_BOXES + boxes / 2 {
            Some(Stop::Precision)
        } else {
            None
        }
    }

    /// This rank's boxes for the next epoch. Epochs are short at first, while bounds move fast.
    fn allowance(&self, open: &[u64]) -> u64 {
        let done = self.boxes_this_run();
        let pace = match self.frontier.parts.len() as u64 {
            _ if self.setup.trace => done / TRACED_EPOCHS + 1,
            1 => done.max(SOLO_BOXES),
            parts => done.max(parts),
        };
        let left = self.box_limit().saturating_sub(self.counts.boxes);
        if left / open.len() as u64 >= pace {
            return pace;
        }
        // Near the limit, the ranks that have cells share what is left of it exactly.
        let rank = self.clock.cluster.rank();
        if open[rank] == 0 {
            return 0;
        }
        let working = |ranks: &[u64]| ranks.iter().filter(|&&count| count > 0).count() as u64;
        let gets_one_more = working(&open[..rank]) < left % working(open);
        pace.min(left / working(open) + u64::from(gets_one_more))
    }

    fn run_epoch<X: Explorer>(&mut self, crew: &mut Crew<X>, open: &[u64]) {
        // A rank with no work waits out the epoch, so epochs are short while one has none.
        let length = if open.contains(&0) { self.epoch_length / 4 } else { 2 * self.epoch_length };
        self.epoch_length = length.clamp(SHORTEST_EPOCH, LONGEST_EPOCH);
        let length = if self.clock.cluster.size() == 1 { LONGEST_EPOCH } else { self.epoch_length };
        let rules = EpochRules {
            goal: &self.setup.goal,
            clock: self.clock,
            end: Instant::now() + length.min(self.time_left()).max(SHORTEST_EPOCH),
            workers: crew.explorers.len(),
            boxes: self.counts.boxes,
            shared_tolerance: self.shared_tolerance(),
        };
        let is_traced = self.setup.trace && self.fates.len() < MOST_FATES;
        let shared = Shared {
            allowance: self.allowance(open),
            frontier: &mut self.frontier,
            journal: self.journal.as_mut(),
            fates: is_traced.then_some(&mut self.fates),
            busy: 0,
        };
        let epoch = Epoch::new(shared, rules);
        match &crew.pool {
            Some(pool) => pool.install(|| {
                crew.explorers.par_iter_mut().with_max_len(1).for_each(|x| epoch.work(x))
            }),
            None => epoch.work(&mut crew.explorers[0]),
        }
    }

    /// Writes a checkpoint, if the budget has any. The ranks must just have met.
    fn save(&mut self) -> Result<()> {
        let clock = self.clock;
        let Some(path) = &clock.checkpoint else { return Ok(()) };
        let started = Instant::now();
        let mut cells = ByteWriter(Vec::with_capacity(self.frontier.bytes));
        for cell in self.frontier.parts.iter().flat_map(|part| part.store.iter()) {
            cells.cell(cell);
        }
        let mut pieces = clock.cluster.gather(cells.0)?;
        let serial = self.journal.as_ref().map_or(0, |journal| journal.serial);
        let next_serial = clock.cluster.greatest(serial as f64)? as u64;
        let mut write = || {
            let head = Saved {
                context: self.setup.start.context.clone(),
                counts: self.counts.clone(),
                max_queue: self.max_queue,
                mark: self.journal.as_mut().map(Journal::mark).transpose()?,
                witnesses: self.frontier.parts.iter().map(|part| part.witness.clone()).collect(),
                next_serial,
                ..Saved::default()
            };
            pieces.insert(0, head.head());
            checkpoint::save(path, self.setup.identity, &pieces)
        };
        clock.cluster.agree(if clock.cluster.rank() == 0 { write() } else { Ok(()) })?;
        self.schedule.plan_next(clock, started.elapsed());
        Ok(())
    }

    fn finish(mut self, stop: Option<Stop>) -> Result<Finished> {
        for part in 0..self.frontier.parts.len() {
            self.frontier.sort(part, |_| true);
        }
        let news = ranks::pool(&mut self.frontier, Alarms::default(), &self.clock.cluster)?;
        self.counts.add(&news.counts);
        let each = self.frontier.parts.into_iter().zip(news.parts);
        Ok(Finished {
            stop: stop.filter(|_| !self.frontier.refining),
            parts: each
                .map(|(own, all)| PartResult {
                    lower: all.lower,
                    witness: own.witness,
                    cells: own.store,
                })
                .collect(),
            counts: self.counts,
            max_queue: self.max_queue,
            journal: self.journal,
            history: self.history,
            fates: self.fates,
        })
    }
}
