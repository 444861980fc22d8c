//! What a long computation may spend: cores, time, and the user's patience.

use super::cluster::Cluster;
use super::deadline::Deadline;
use crate::{Error, Result};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long past the time limit a proof that is under way may go on.
const GRACE: Duration = Duration::from_millis(100);
const MAX_THREADS: usize = 4096;
const DEFAULT_MEMORY_LIMIT: usize = 1 << 31;
const DEFAULT_CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);

/// What a search may use, and how it stops and goes on later.
///
/// The default is all cores, no time limit, 2 GiB for the queue, and no checkpoints.
///
/// ```
/// use std::time::Duration;
/// let budget = taylorbound::Budget::new().threads(1).time_limit(Duration::from_secs(60));
/// # let _ = budget;
/// ```
#[derive(Debug, Clone, Default)]
pub struct Budget {
    threads: Option<usize>,
    time_limit: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
    memory_limit: Option<usize>,
    checkpoint: Option<PathBuf>,
    checkpoint_interval: Option<Duration>,
    resume: Option<PathBuf>,
    cluster: Option<Cluster>,
}

impl Budget {
    /// All cores and no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many threads.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Stops after this much wall-clock time, with what is known by then.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops soon after `flag` becomes true, with what is known by then.
    #[must_use]
    pub fn interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupt = Some(flag);
        self
    }

    /// Stops when the queue of boxes takes this many bytes in one process, with what is known by
    /// then. From half of it on, the search goes depth first, which keeps the queue short.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Saves the search to `path` at its start, at intervals, and when it stops.
    #[must_use]
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoint = Some(path.into());
        self
    }

    /// The time between checkpoints, a minute by default. It is stretched if writing them would
    /// take more than 2% of the run.
    #[must_use]
    pub fn checkpoint_interval(mut self, interval: Duration) -> Self {
        self.checkpoint_interval = Some(interval);
        self
    }

    /// Goes on from the checkpoint at `path`, which must be of the same problem.
    #[must_use]
    pub fn resume(mut self, path: impl Into<PathBuf>) -> Self {
        self.resume = Some(path.into());
        self
    }

    /// Shares the search among the processes of a cluster. Each must make the same call, and each
    /// gets the result.
    #[must_use]
    pub fn cluster(mut self, cluster: Cluster) -> Self {
        self.cluster = Some(cluster);
        self
    }

    /// Checks the settings and starts the time.
    pub(crate) fn start(&self) -> Result<Clock> {
        let threads = match self.threads {
            Some(threads @ 1..=MAX_THREADS) => threads,
            Some(threads) => {
                return Err(Error::invalid(format!(
                    "the number of threads must be from 1 to {MAX_THREADS}, not {threads}"
                )));
            }
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        Ok(Clock {
            threads,
            started: Instant::now(),
            time_limit: self.time_limit,
            interrupt: self.interrupt.clone(),
            memory_limit: self.memory_limit.unwrap_or(DEFAULT_MEMORY_LIMIT),
            checkpoint: self.checkpoint.clone(),
            checkpoint_interval: self.checkpoint_interval.unwrap_or(DEFAULT_CHECKPOINT_INTERVAL),
            resume: self.resume.clone(),
            cluster: self.cluster.clone().unwrap_or_else(Cluster::alone),
        })
    }
}

/// A budget that is being spent.
#[derive(Debug, Clone)]
pub(crate) struct Clock {
    pub threads: usize,
    pub time_limit: Option<Duration>,
    pub memory_limit: usize,
    pub checkpoint: Option<PathBuf>,
    pub checkpoint_interval: Duration,
    pub resume: Option<PathBuf>,
    pub cluster: Cluster,
    started: Instant,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Clock {
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether the time is up or the user has asked to stop.
    pub fn expired(&self) -> bool {
        self.interrupted() || self.time_limit.is_some_and(|limit| self.elapsed() >= limit)
    }

    /// When a computation that is under way is given up.
    pub fn deadline(&self) -> Deadline {
        let at =
            self.time_limit.and_then(|limit| self.started.checked_add(limit.saturating_add(GRACE)));
        Deadline { at, interrupt: self.interrupt.clone() }
    }

    /// The same budget with the time that is left, for a later stage. It has no checkpoints.
    pub fn remainder(&self) -> Budget {
        Budget {
            threads: Some(self.threads),
            time_limit: self.time_limit.map(|limit| limit.saturating_sub(self.elapsed())),
            interrupt: self.interrupt.clone(),
            memory_limit: Some(self.memory_limit),
            checkpoint_interval: Some(self.checkpoint_interval),
            cluster: Some(self.cluster.clone()),
            ..Budget::default()
        }
    }

    /// The same for the one stage that has the checkpoints of the `whole` budget.
    pub fn remainder_of(&self, whole: &Budget) -> Budget {
        Budget { time_limit: self.remainder().time_limit, ..whole.clone() }
    }

    /// A pool of the allowed size. The library leaves rayon's global pool to its users.
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        builder.exit_handler(|_| crate::runtime::free_thread_caches()).build().map_err(|error| {
            Error::invalid(format!("cannot start {} threads: {error}", self.threads))
        })
    }
}

/// Frees the constants that MPFR keeps for each thread, which would outlive a thread that ends.
pub(crate) fn free_thread_caches() {
    rug::float::free_cache(rug::float::FreeCache::Local);
}
