//! What a long computation may spend: cores, time, and the user's patience.

use crate::{Error, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const MAX_THREADS: usize = 4096;

/// The threads and the time that a search may use, and a flag that stops it early.
///
/// The default is all cores and no limit.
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
        })
    }
}

/// A budget that is being spent.
#[derive(Debug, Clone)]
pub(crate) struct Clock {
    pub threads: usize,
    pub time_limit: Option<Duration>,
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

    /// A budget of the same threads and flag with the time that is left, for a later stage.
    pub fn remainder(&self) -> Budget {
        Budget {
            threads: Some(self.threads),
            time_limit: self.time_limit.map(|limit| limit.saturating_sub(self.elapsed())),
            interrupt: self.interrupt.clone(),
        }
    }

    /// A pool of the allowed size. The library leaves rayon's global pool to its users.
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().map_err(|error| {
            Error::invalid(format!("cannot start {} threads: {error}", self.threads))
        })
    }
}
