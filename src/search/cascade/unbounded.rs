//! The tactic that ends a search whose objective has no lower bound.

use super::lane::Lane;
use super::tactic::{Tactic, Tools};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::search::ray;

/// A box this deep that still has no bound is a reason to look.
const SUSPICIOUS_DEPTH: u32 = 8;

pub struct RayTest(Backoff);

impl RayTest {
    pub fn new() -> Self {
        // The best point needs time to run further off between two tries.
        Self(Backoff::new(4.0, f64::MAX))
    }
}

impl Tactic for RayTest {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let best = tools.points.best();
        let is_suspicious =
            lane.cell.lower == f64::NEG_INFINITY && lane.cell.depth >= SUSPICIOUS_DEPTH;
        if is_suspicious && !best.is_empty() && tools.subject.ray.get().is_none() && self.0.is_due()
        {
            self.0.record(false);
            if let Some(ray) = ray::find(&tools.subject.task, best) {
                tools.subject.ray.get_or_init(|| ray);
                round.give_up();
            }
        }
    }
}
