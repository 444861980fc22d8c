//! The flags that every long command takes.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use taylorbound::Budget;

#[derive(clap::Args)]
pub struct RunArgs {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// Stop after this much wall-clock time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
}

impl RunArgs {
    /// The budget that the flags describe. From here on, SIGINT and SIGTERM stop the work in an
    /// orderly way, and a second Ctrl-C ends the process at once.
    pub fn budget(&self) -> Budget {
        let mut budget = Budget::new().interrupt(stop_on_signals());
        if let Some(threads) = self.threads {
            budget = budget.threads(threads);
        }
        if let Some(limit) = self.time_limit {
            // Reading the input has used some of the time.
            budget = budget.time_limit(limit.saturating_sub(super::STARTED.elapsed()));
        }
        budget
    }
}

/// The flag that SIGINT and SIGTERM set. The handlers are set once, however many budgets there are.
fn stop_on_signals() -> Arc<AtomicBool> {
    static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let stop = Arc::new(AtomicBool::new(false));
        // Only an earlier SIGINT makes a SIGINT the second: a scheduler may send one of each.
        let had_sigint = Arc::new(AtomicBool::new(false));
        // If a handler cannot be set, the signal keeps its usual meaning, which is safe.
        let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, 130, had_sigint.clone());
        let _ = signal_hook::flag::register(SIGINT, had_sigint);
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, stop.clone());
        }
        stop
    });
    STOP.clone()
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds, zero or more".to_owned())
}

/// The flags of the searches that can run for days.
#[derive(clap::Args)]
pub struct SurvivalArgs {
    /// Save the search to this file at intervals, and when it stops
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between checkpoints
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    checkpoint_every: Duration,
    /// Go on from this checkpoint. Add --checkpoint to keep saving
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// Stop with what is proved when the queue takes this much memory, in MB or as 500M or 16G
    #[arg(long, value_name = "SIZE", value_parser = bytes, default_value = "2G")]
    memory_limit: usize,
}

impl SurvivalArgs {
    /// The same for a proof that follows a search. Its checkpoints are in `FILE.proof`.
    pub fn for_proof(&self) -> Self {
        let beside = |path: &PathBuf| {
            PathBuf::from(
                [path.as_os_str(), ".proof".as_ref()].into_iter().collect::<std::ffi::OsString>(),
            )
        };
        let resume = self.resume.as_ref().map(beside).filter(|path| path.exists());
        Self { checkpoint: self.checkpoint.as_ref().map(beside), resume, ..*self }
    }

    /// Adds the flags to a budget, and joins the other ranks if there are any.
    pub fn add_to(&self, budget: Budget) -> taylorbound::Result<Budget> {
        let mut budget =
            budget.memory_limit(self.memory_limit).checkpoint_interval(self.checkpoint_every);
        if let Some(path) = &self.checkpoint {
            budget = budget.checkpoint(path);
        }
        if let Some(path) = &self.resume {
            budget = budget.resume(path);
        }
        Ok(budget.cluster(super::ranks::join()?))
    }
}

fn bytes(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let shift = match unit.to_ascii_uppercase().trim_end_matches('B').trim_end_matches('I') {
        "" if !unit.is_empty() => Some(0),
        "K" => Some(10),
        "" | "M" => Some(20),
        "G" => Some(30),
        "T" => Some(40),
        _ => None,
    };
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(shift)
        .map(|(number, shift)| number * 2f64.powi(shift));
    size.filter(|&size| size >= 1.0)
        .map(|size| size as usize)
        .ok_or_else(|| "expected a size such as 500, 500M or 16G".to_owned())
}
