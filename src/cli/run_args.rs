//! The flags that every long command takes.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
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
        let flag = Arc::new(AtomicBool::new(false));
        // If a handler cannot be set, the signal keeps its usual meaning, which is safe.
        let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, 130, flag.clone());
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        let mut budget = Budget::new().interrupt(flag);
        if let Some(threads) = self.threads {
            budget = budget.threads(threads);
        }
        if let Some(limit) = self.time_limit {
            budget = budget.time_limit(limit);
        }
        budget
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds, zero or more".to_owned())
}
