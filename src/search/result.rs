//! From the claims about the parts to the result for the whole problem.

use super::diagnosis::{Cause, Diagnosis};
use super::driver::{Finished, Goal, PartResult};
use super::evidence::{self, Evidence};
use super::minimum::{Minimum, Optimizer, Status, TracedBox};
use super::subject::Subject;
use super::{clusters, ray, solutions};
use crate::numeric::{DecimalInterval, Enclosure, Iv, Precise, Rigorous};
use crate::problem::{Aim, Form, Span};
use crate::proof::minimum::digits::{self, Digits};
use crate::proof::minimum::{Claim, Region, total_optimum};
use crate::proof::range::is_defined_everywhere;
use crate::runtime::{Clock, deadline};
use crate::{Interval, Problem, Result};

/// The most optimizers that combining the clusters of separate parts may make,
const MOST_COMBINATIONS: usize = 4096;
/// the most solutions,
const MOST_SOLUTIONS: usize = 1_000_000;
/// and the most sides that they may have together.
const MOST_SIDES: usize = 10_000_000;

pub struct Reporter<'a> {
    pub problem: &'a Problem,
    pub form: &'a Form,
    pub subjects: &'a [Subject<'a>],
    pub aim: Aim,
    pub claim: &'a Claim,
}

impl Reporter<'_> {
    /// Every rank calls it.
    pub fn minimum(&self, goal: &Goal, finished: Finished, clock: &Clock) -> Result<Minimum> {
        let maximize = self.aim == Aim::Maximize;
        let ends = total_optimum(&self.claim.parts, maximize);
        let each = self.subjects.iter().map(|subject| &subject.task).zip(&self.claim.parts);
        let refined = self
            .claim
            .digits
            .filter(|_| ends.is_some())
            .map(|count| digits::refine(each, self.aim, count));
        let optimizers = self.optimizers(refined.as_ref());
        let (status, stop) = match ends {
            None => (Status::Infeasible, None),
            Some(_) if self.claim.is_unbounded() => (Status::Unbounded, None),
            Some(_) if self.aim == Aim::Solve => {
                Status::of(optimizers.iter().all(|root| root.unique), finished.stop)
            }
            Some((lower, upper)) => {
                // What doubles could not narrow, more digits may have.
                let asked = goal.abs_tol.max(goal.rel_tol * upper.abs().min(lower.abs()));
                let is_refined =
                    refined.as_ref().is_some_and(|refined| refined.minimum.width() <= asked);
                Status::of(
                    goal.is_met(lower, upper) || (is_refined && asked.is_finite()),
                    finished.stop,
                )
            }
        };
        let diagnosis = match status {
            Status::Undecided if self.aim == Aim::Solve => Some(self.diagnose_system(&optimizers)),
            Status::Undecided => Some(self.diagnose(&finished.parts, clock)?),
            Status::Unbounded => self.describe_ray(),
            _ => None,
        };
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
            digits: refined
                .as_ref()
                .zip(self.claim.digits)
                .and_then(|(refined, count)| refined.optimum(maximize, count)),
            warnings: self
                .problem
                .warnings()
                .iter()
                .cloned()
                .chain(refined.and_then(|refined| self.shortfall(&refined)))
                .collect(),
            optimizers,
            best_point: self.best_point(),
            defined_everywhere: self.problem.objective.is_some_and(is_defined),
            boxes: finished.counts.boxes,
            max_queue: finished.max_queue,
            rejections: finished.counts.rejections(),
            history: finished.history.iter().map(|progress| progress.oriented(maximize)).collect(),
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
    fn optimizers(&self, refined: Option<&Digits>) -> Vec<Optimizer> {
        let domain = self.problem.domain();
        let used: usize = self.form.parts.iter().map(|part| part.variables.len()).sum();
        let most = if self.aim == Aim::Solve { MOST_SOLUTIONS } else { MOST_COMBINATIONS };
        let most = most.min(MOST_SIDES / used.max(1));
        let digits = self.claim.digits.map(|count| self.bounds_in_decimal(count));
        let mut all = vec![Optimizer {
            sides: domain.clone(),
            unique: self.form.leaves_nothing_free(self.problem),
            digits,
        }];
        for (part, claim) in self.claim.parts.iter().enumerate() {
            let choice = |(index, region): (usize, &Region)| {
                let point = refined.and_then(|refined| refined.points[part][index].as_deref());
                Optimizer {
                    sides: region.reported().iter().map(|side| side.cast()).collect(),
                    unique: region.only.is_some(),
                    digits: point.zip(self.claim.digits).map(|(point, count)| {
                        point.iter().map(|side| digits::in_decimal(side, count)).collect()
                    }),
                }
            };
            let mut choices: Vec<Optimizer> =
                claim.regions.iter().enumerate().map(choice).collect();
            if choices.len() > 1 && all.len() > 1 && all.len() * choices.len() > most {
                let hull =
                    clusters::hull(&claim.regions.iter().map(Region::reported).collect::<Vec<_>>());
                choices = vec![Optimizer {
                    sides: hull.iter().map(|side| side.cast()).collect(),
                    unique: false,
                    digits: None,
                }];
            }
            if choices.len() != 1 {
                all = all
                    .into_iter()
                    .flat_map(|optimizer| std::iter::repeat_n(optimizer, choices.len()))
                    .collect();
            }
            for (whole, choice) in all.iter_mut().zip(choices.iter().cycle()) {
                whole.unique &= choice.unique;
                if !whole.unique || choice.digits.is_none() {
                    whole.digits = None;
                }
                for (own, &variable) in self.form.parts[part].variables.iter().enumerate() {
                    let variable = variable as usize;
                    whole.sides[variable] = choice.sides[own].intersection(domain[variable]);
                    if let (Some(all), Some(digits)) = (&mut whole.digits, &choice.digits) {
                        all[variable] = digits[own].clone();
                    }
                }
            }
        }
        all
    }

    /// Each variable's lower bound, which is the value of one that is fixed.
    fn bounds_in_decimal(&self, count: usize) -> Vec<DecimalInterval> {
        let value = |bounds: Span| match bounds.lower.filter(|_| bounds.is_point()) {
            Some(node) => self.subjects[0].task.constant(node, digits::bits_for(count)),
            None => Precise::unknown(),
        };
        self.problem
            .variables
            .iter()
            .map(|variable| digits::in_decimal(&value(variable.bounds), count))
            .collect()
    }

    /// A warning, if the digits that were asked for are not reached.
    fn shortfall(&self, refined: &Digits) -> Option<String> {
        let count = self.claim.digits?;
        let has_all = |point: &Option<Vec<Precise>>| {
            point
                .as_ref()
                .is_some_and(|point| point.iter().all(|side| digits::has_digits(side, count)))
        };
        let what = if self.aim != Aim::Solve && !digits::has_digits(&refined.minimum, count) {
            "the optimum has"
        } else if !refined.points.iter().flatten().all(has_all) {
            "some boxes have"
        } else {
            return None;
        };
        let cause = match deadline::has_passed() {
            true => "the budget ran out",
            false => {
                "only a point that is proved unique, where all is smooth and exact, can be refined"
            }
        };
        Some(format!("{what} fewer than {count} digits: {cause}"))
    }

    fn names(&self, part: usize) -> Vec<&str> {
        self.form.parts[part]
            .variables
            .iter()
            .map(|&index| &self.problem.variables[index as usize].name[..])
            .collect()
    }

    fn describe_ray(&self) -> Option<Diagnosis> {
        let (part, ray) = self
            .claim
            .parts
            .iter()
            .enumerate()
            .find_map(|(part, claim)| Some((part, claim.ray.as_ref()?)))?;
        let side = if self.aim == Aim::Maximize { "above" } else { "below" };
        let text = format!(
            "the objective is unbounded {side} along {}, as t falls to 0",
            ray::in_words(ray, &self.names(part))
        );
        Some(Diagnosis::new(Cause::UnboundedObjective, text))
    }

    /// Why the first box that is not unique is so.
    fn diagnose_system(&self, roots: &[Optimizer]) -> Diagnosis {
        for (part, claim) in self.claim.parts.iter().enumerate() {
            if let Some(open) = claim.regions.iter().find(|region| region.only.is_none()) {
                return solutions::diagnose(
                    &self.subjects[part].task,
                    &self.names(part),
                    &open.sides,
                    self.form.has_interval_constant(part),
                );
            }
        }
        let text = match self.form.leaves_nothing_free(self.problem) {
            true => format!("the system falls into parts whose solutions combine in too many ways to list, so {} boxes hold several each", roots.len()),
            false => "some variable is in no equation, so the solutions form a curve or a surface: fix it, or remove it".to_owned(),
        };
        Diagnosis::new(Cause::Continuum, text)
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
        let evidence = Evidence {
            task: &self.subjects[part].task,
            names: self.names(part),
            precise: self.form.tape(part, evidence::BITS),
            has_interval_constant: self.form.has_interval_constant(part),
            maximize: self.aim == Aim::Maximize,
            worst: &worst,
            witness: parts[part].witness.as_ref(),
        };
        Ok(evidence.diagnose())
    }
}
