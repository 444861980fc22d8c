//! One entry of the cascade: it decides when a rule is worth trying, and makes the rule's choices.

use super::lane::Lane;
use super::split::Splitter;
use crate::numeric::Iv;
use crate::proof::minimum::Workspace;
use crate::search::driver::Round;
use crate::search::linear::Simplex;
use crate::search::points::Points;
use crate::search::subject::Subject;

/// What one thread's tactics share for one part.
pub struct Tools<'a> {
    pub subject: &'a Subject<'a>,
    pub work: Workspace<'a, Iv>,
    pub points: Points<'a>,
    pub splitter: Splitter,
    pub simplex: Simplex,
}

/// Each has either method: the first to see a whole batch, or the second for one box at a time.
pub trait Tactic: Send {
    fn run(&mut self, lanes: &mut [Lane], tools: &mut Tools<'_>, round: &mut Round<'_>) {
        for lane in lanes.iter_mut().filter(|lane| lane.goes_on()) {
            self.run_on(lane, tools, round);
        }
    }

    /// The box is not rejected yet.
    fn run_on(&mut self, _lane: &mut Lane, _tools: &mut Tools<'_>, _round: &mut Round<'_>) {}
}
