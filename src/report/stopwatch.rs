//! Wall-clock and processor time.

use super::table::{Datum, Field, field};
use cpu_time::ProcessTime;
use std::time::Instant;

#[derive(Debug, Clone, Copy)]
pub struct Spent {
    pub seconds: f64,
    /// Of all the threads of the process, where the system tells.
    pub cpu_seconds: Option<f64>,
}

impl Spent {
    pub fn fields(self) -> [Field; 2] {
        let seconds = |x: f64| Datum::Fixed(x, 3);
        [
            field("seconds", "Seconds", seconds(self.seconds)),
            field("cpu_seconds", "CPU s", self.cpu_seconds.map(seconds)),
        ]
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Spent) {
    let (wall, cpu) = (Instant::now(), ProcessTime::try_now());
    let result = work();
    let cpu_seconds = cpu.and_then(|start| start.try_elapsed()).ok().map(|time| time.as_secs_f64());
    (result, Spent { seconds: wall.elapsed().as_secs_f64(), cpu_seconds })
}
