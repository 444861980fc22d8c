//! The time at which this thread's long computations give up.
//!
//! One factorization of a large matrix can outlast a whole time limit. Such loops ask
//! [`has_passed_after`] as they go, and then fail as they would on a singular matrix. Failing proves
//! nothing, so no result depends on this module being right.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The operations between two readings of the clock: about a tenth of a millisecond.
const WORK_PER_READING: usize = 100_000;

#[derive(Debug, Clone, Default)]
pub struct Deadline {
    pub at: Option<Instant>,
    /// Brings it forward to now.
    pub interrupt: Option<Arc<AtomicBool>>,
}

thread_local! {
    static DEADLINE: RefCell<Deadline> = RefCell::default();
    static UNCOUNTED_WORK: Cell<usize> = const { Cell::new(0) };
    static TIMES_GIVEN_UP: Cell<u64> = const { Cell::new(0) };
}

impl Deadline {
    /// Runs `work` on this thread, under this deadline.
    pub fn apply<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Deadline);
        impl Drop for Restore {
            fn drop(&mut self) {
                DEADLINE.set(std::mem::take(&mut self.0));
            }
        }
        let _restore = Restore(DEADLINE.replace(self));
        work()
    }
}

/// The time until the deadline, if there is one.
pub fn time_left() -> Option<Duration> {
    DEADLINE.with_borrow(|deadline| {
        if deadline.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Duration::ZERO);
        }
        deadline.at.map(|at| at.saturating_duration_since(Instant::now()))
    })
}

pub fn has_passed() -> bool {
    let is_late = time_left() == Some(Duration::ZERO);
    TIMES_GIVEN_UP.set(TIMES_GIVEN_UP.get() + u64::from(is_late));
    is_late
}

/// How often this thread has been told to give up. If it changes during a computation, then another
/// run of that computation may get further.
pub fn times_given_up() -> u64 {
    TIMES_GIVEN_UP.get()
}

/// Counts about `work` arithmetic operations, and now and then says whether the deadline has passed.
#[inline]
pub fn has_passed_after(work: usize) -> bool {
    let uncounted = UNCOUNTED_WORK.get().saturating_add(work);
    if uncounted < WORK_PER_READING {
        UNCOUNTED_WORK.set(uncounted);
        return false;
    }
    let is_late = has_passed();
    // Once it is late, every caller hears so at once.
    UNCOUNTED_WORK.set(if is_late { WORK_PER_READING } else { 0 });
    is_late
}

/// The same for a function that fails with `None`.
#[inline]
pub fn allow(work: usize) -> Option<()> {
    (!has_passed_after(work)).then_some(())
}
