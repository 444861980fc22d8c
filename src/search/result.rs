//! From the claims about the parts to the result for the whole problem.

use super::clusters;
use super::diagnosis::Diagnosis;
use super::driver::{Finished, Goal, PartResult};
use super::evidence::{self, Evidence};
use super::minimum::{Minimum, Optimizer, Status, TracedBox};
use super::subject::Subject;
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::{Form, Span};
use crate::proof::minimum::{Claim, total_optimum};
use crate::proof::range::is_defined_everywhere;
use crate::runtime::Clock;
use crate::{Interval, Problem, Result};

/// The most optimizers that combining the clusters of separate parts may make,
const MOST_COMBINATIONS: usize = 4096;
/// and the most sides that they may have together.
const MOST_SIDES: usize = 10_000_000;

pub struct Reporter<'a> {
    pub problem: &'a Problem,
    pub form: &'a Form,
    pub subjects: &'a [Subject<'a>],
    pub maximize: bool,
    pub claim: &'a Claim,
}

impl Reporter<'_> {
    /// Every rank calls it.
    pub fn minimum(&self, goal: &Goal, finished: Finished, clock: &Clock) -> Result<Minimum> {
        let ends = total_optimum(&self.claim.parts, self.maximize);
        let (status, stop) = match ends {
            Some((lower, upper)) => Status::of(goal.is_met(lower, upper), finished.stop),
            None => (Status::Infeasible, None),
        };
        let diagnosis = (status == Status::Undecided)
            .then(|| self.diagnose(&finished.parts, clock))
            .transpose()?;
        let traced = finished.fates.iter().map(|fate| TracedBox {
            sides: self.in_domain(fate.part, &fate.sides),
            test: fate.test,
        });
        let cells = finished.parts.iter().flat_map(|part| part.cells.iter());
        let left_boxes = cells
            .take(finished.cells_to_trace())
            .map(|cell| self.in_domain(cell.part as usize, cell.sides));
        let is_defined = |objective| {
            is_defined_everywhere(&self.problem.tape(&[objective], 53), self.problem.outer_box())
        };
        Ok(Minimum {
            status,
            stop,
            diagnosis,
            // Ends that make no interval would be a fault here; the whole line is still true.
            optimum: ends.map_or(Interval::EMPTY, |ends| {
                Interval::try_from(ends).unwrap_or(Interval::ENTIRE)
            }),
            optimizers: self.optimizers(),
            best_point: self.best_point(),
            defined_everywhere: self.problem.objective.is_some_and(is_defined),
            boxes: finished.counts.boxes,
            max_queue: finished.max_queue,
            rejections: finished.counts.rejections(),
            history: finished
                .history
                .iter()
                .map(|progress| progress.oriented(self.maximize))
                .collect(),
            traced: traced.collect(),
            left: finished.parts.iter().map(|part| part.cells.len()).sum(),
            left_boxes: left_boxes.collect(),
        })
    }

    /// Writes a part's sides to their places among the problem's.
    fn place(&self, whole: &mut [Interval], part: usize, sides: &[Iv]) {
        for (&variable, side) in self.form.parts[part].variables.iter().zip(sides) {
            whole[variable as usize] = side.cast();
        }
    }

    fn in_domain(&self, part: usize, sides: &[Iv]) -> Vec<Interval> {
        let mut whole = self.problem.domain();
        self.place(&mut whole, part, sides);
        whole
    }

    /// One optimizer for each choice of a cluster from every part.
    fn optimizers(&self) -> Vec<Optimizer> {
        let domain = self.problem.domain();
        let used: usize = self.form.parts.iter().map(|part| part.variables.len()).sum();
        let most = MOST_COMBINATIONS.min(MOST_SIDES / used.max(1));
        // A variable that is in no part can be anything.
        let mut all = vec![Optimizer { sides: domain.clone(), unique: used == domain.len() }];
        for (part, claim) in self.claim.parts.iter().enumerate() {
            let mut choices: Vec<(&[Iv], bool)> = claim
                .regions
                .iter()
                .map(|region| (region.reported(), region.only.is_some()))
                .collect();
            let merged;
            if choices.len() > 1 && all.len() * choices.len() > most {
                merged = clusters::hull(&choices.iter().map(|choice| choice.0).collect::<Vec<_>>());
                choices = vec![(&merged, false)];
            }
            if choices.len() != 1 {
                all = all
                    .into_iter()
                    .flat_map(|optimizer| std::iter::repeat_n(optimizer, choices.len()))
                    .collect();
            }
            for (optimizer, &(sides, unique)) in all.iter_mut().zip(choices.iter().cycle()) {
                self.place(&mut optimizer.sides, part, sides);
                optimizer.unique &= unique;
            }
        }
        for optimizer in &mut all {
            for (side, bounds) in optimizer.sides.iter_mut().zip(&domain) {
                *side = side.intersection(*bounds);
            }
        }
        all
    }

    fn best_point(&self) -> Option<Vec<Interval>> {
        let any = |bounds: Span| {
            let inner = Iv::new(bounds.inner.0, bounds.inner.1);
            if inner.is_empty() {
                bounds.outer.cast()
            } else {
                Interval::new(inner.mid(), inner.mid())
            }
        };
        let mut point: Vec<Interval> =
            self.problem.variables.iter().map(|variable| any(variable.bounds)).collect();
        for (part, claim) in self.claim.parts.iter().enumerate() {
            self.place(&mut point, part, &claim.witness.as_ref()?.sides);
        }
        Some(point)
    }

    /// Why the part with the widest gap has it.
    fn diagnose(&self, parts: &[PartResult], clock: &Clock) -> Result<Diagnosis> {
        let gap = |&part: &usize| self.claim.parts[part].upper() - parts[part].lower;
        let part = (0..parts.len()).max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        let Some(worst) = parts[part].worst_cell(clock)? else { return Ok(Diagnosis::rounding()) };
        let name = |&index: &u32| &self.problem.variables[index as usize].name[..];
        let evidence = Evidence {
            task: &self.subjects[part].task,
            names: self.form.parts[part].variables.iter().map(name).collect(),
            precise: self.form.tape(part, evidence::BITS),
            has_interval_constant: self.form.has_interval_constant(part),
            maximize: self.maximize,
            worst: &worst,
            witness: parts[part].witness.as_ref(),
        };
        Ok(evidence.diagnose())
    }
}
