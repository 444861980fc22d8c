//! The tactic that ends the work on a box of a system: around a simple solution, or where splitting
//! would go on for ever.

use super::lane::{Lane, Take};
use super::precise::sharpen;
use super::tactic::{Tactic, Tools};
use crate::numeric::{Enclosure, Iv, Real, Regularity, Rigorous};
use crate::problem::Slot;
use crate::proof::minimum::Task;
use crate::proof::minimum::rules::IsolateZero;
use crate::search::backoff::Backoff;
use crate::search::driver::Round;

/// A side is not split below this share of its size, or of `LEAST_SIZE` near zero.
const FINEST: f64 = 1e-12;
const LEAST_SIZE: f64 = 1e-12;
/// A box is as good as isolated when no side is wider than this share of its size, or of 1.
const SMALL: f64 = 1e-6;
/// Boxes that are left open make the next ones this many times wider, after every so many. Along a curve
/// the search then ends after a few thousand boxes.
const COARSENING: f64 = 8.0;
const OPEN_PER_COARSENING: u32 = 24;

/// The rounding in a Taylor model can be this many times that at a point.
const MODEL_NOISE: f64 = 32.0;

pub struct RootTests {
    unknowns: Vec<usize>,
    equations: Vec<Slot>,
    /// The boxes that this thread has left open.
    open: u32,
    isolations: Backoff,

    values: Vec<Iv>,
}

/// The greatest width of a side, beside its size or else `least_size`.
fn relative_width(sides: &[Iv], least_size: f64) -> f64 {
    sides.iter().map(|side| side.width() / side.mig().max(least_size)).fold(0.0, f64::max)
}

impl RootTests {
    pub fn new(task: &Task<Iv>) -> Self {
        let (unknowns, equations) = task.square_system();
        Self {
            unknowns,
            equations,
            open: 0,
            // It fails for ever on a multiple root or a curve.
            isolations: Backoff::new(1.3, 16.0),

            values: Vec::new(),
        }
    }

    /// Whether the box is now the tiny one around its only zero, or is rejected.
    fn isolate(
        &self,
        precision: Option<usize>,
        lane: &mut Lane,
        tools: &mut Tools<'_>,
        round: &mut Round<'_>,
    ) -> bool {
        let is_isolated = tools
            .subject
            .task
            .only_zero(&self.equations, &self.unknowns, &lane.cell.sides, precision)
            .is_some();
        if is_isolated {
            lane.make_move(&mut tools.work, round, |play, _| {
                play.apply(IsolateZero { precision }).map(|()| Take::All)
            });
        }
        is_isolated
    }

    /// Whether doubles cannot tell the middle of the box from a solution.
    fn is_in_noise(&mut self, task: &Task<Iv>, sides: &[Iv]) -> bool {
        let centre: Vec<Iv> = sides.iter().map(|side| Iv::point(side.mid())).collect();
        task.tape.evaluate(&centre, &mut self.values);
        let is_blurred = |&slot: &Slot| {
            self.values[slot as usize].mig() <= MODEL_NOISE * self.values[slot as usize].width()
        };
        !self.equations.is_empty() && self.equations.iter().all(is_blurred)
    }

    /// Whether the box has a pole, or a solution that cannot be isolated.
    fn is_hopeless(&self, lane: &Lane, tools: &mut Tools<'_>) -> bool {
        if lane.case.known() < Regularity::Continuous {
            return true;
        }
        tools.points.feasible_point_in(&lane.cell.sides).is_some_and(|point| {
            let around: Vec<Iv> = point
                .iter()
                .map(|&x| Iv::point(x) + Iv::symmetric(FINEST * x.abs().max(1.0)))
                .collect();
            let fails = |precision| {
                tools
                    .subject
                    .task
                    .only_zero(&self.equations, &self.unknowns, &around, precision)
                    .is_none()
            };
            fails(None) && fails(Some(0))
        })
    }
}

impl Tactic for RootTests {
    fn run_on(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) {
        let task = &tools.subject.task;
        // The newest box goes first, which keeps the queue short.
        lane.cell.tie_break = -f64::from(lane.cell.depth);
        let is_free_integer = |(side, &is_integer): (&Iv, &bool)| {
            is_integer && side.width() > 0.0 && side.mig() < 1.0 / FINEST
        };
        if lane.cell.sides.iter().zip(&task.integer).any(is_free_integer) {
            return;
        }
        let width = relative_width(&lane.cell.sides, 1.0);

        let is_finest = relative_width(&lane.cell.sides, LEAST_SIZE) < FINEST;
        if self.equations.len() >= self.unknowns.len() {
            if width < SMALL && (is_finest || self.isolations.is_due()) {
                let is_isolated = self.isolate(None, lane, tools, round);
                self.isolations.record(is_isolated);
                if is_isolated {
                    return lane.close();
                }
            }
            if self.is_in_noise(task, &lane.cell.sides) {
                sharpen(0, lane, tools, round);
                if lane.is_rejected() || self.isolate(Some(0), lane, tools, round) {
                    return lane.close();
                }
            }
        }
        let coarse = FINEST * COARSENING.powi((self.open / OPEN_PER_COARSENING) as i32);
        if is_finest
            || (self.open >= OPEN_PER_COARSENING && width < coarse && self.is_hopeless(lane, tools))
        {
            self.open = self.open.saturating_add(1);
            lane.close();
        }
    }
}
