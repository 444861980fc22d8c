//! Repeats the records of version 2, in the arithmetic that the search used.
//!
//! The rules are deterministic, so this gives the search's boxes to the last bit. Nothing depends on
//! that but whether a true certificate passes.

use super::case::{Case, Emptied};
use super::models::FastModels;
use super::reference::Reference;
use super::rules::Rule;
use super::step::Step;
use super::task::Task;
use super::workspace::{Purpose, Workspace};
use crate::numeric::Iv;
use crate::numeric::width::Width;
use crate::problem::Plans;
use crate::proof::cell::Cell;
use crate::proof::cover::{Job, Replay};
use crate::proof::failure::{Fault, ensure};
use crate::runtime::deadline;

/// No search makes a record of nearly so many steps.
const MOST_STEPS: usize = 10_000;
/// About the operations in a step, so that the clock is read every hundred steps.
const STEP_WORK: usize = 1000;

/// One part of a problem, as the checker has it.
pub struct CheckedPart {
    pub task: Task<Iv>,
    pub plans: Plans,
    /// Proved to be at least the part's minimum.
    pub upper: f64,
    /// If every move must hold in the reference arithmetic too.
    pub reference: Option<Reference>,
}

pub struct Replayer<'a> {
    parts: &'a [CheckedPart],
    workspaces: Vec<Option<Box<Workspace<'a, Iv>>>>,
    /// One for each job of a batch.
    states: Vec<Playback>,
}

/// How far one record has got.
#[derive(Default)]
struct Playback {
    case: Case<Iv>,
    /// The rule that is next, while it waits for its Taylor models.
    waiting: Option<Rule>,
    /// The rules of this move so far, for the reference arithmetic.
    applied: Vec<Rule>,
    is_in_move: bool,
    steps: usize,
}

impl<'a> Replayer<'a> {
    pub fn new(parts: &'a [CheckedPart]) -> Self {
        Self { parts, workspaces: Vec::new(), states: Vec::new() }
    }
}

impl Replay for Replayer<'_> {
    /// Each record runs until it needs Taylor models. Those are then made for several boxes at once.
    fn replay(&mut self, jobs: &mut [Job<'_>]) {
        let index = jobs[0].cell.part as usize;
        let part = &self.parts[index];
        self.workspaces.resize_with(self.parts.len(), || None);
        let work = self.workspaces[index].get_or_insert_with(|| {
            let purpose =
                if part.reference.is_some() { Purpose::Guide } else { Purpose::Certificate };
            Box::new(Workspace::new(
                &part.task,
                purpose,
                FastModels::new(&part.task.tape, &part.plans, true),
            ))
        });
        self.states.resize_with(jobs.len().max(self.states.len()), Playback::default);

        let states = &mut self.states[..jobs.len()];
        for (state, job) in states.iter_mut().zip(jobs.iter_mut()) {
            state.case.forget();
            state.case.start(&job.cell, f64::INFINITY);
            state.waiting = None;
            state.applied.clear();
            state.is_in_move = false;
            state.steps = 0;
            state.resume(job, part, work);
        }
        while let Some(order) = states.iter().find_map(Playback::awaited_order) {
            let awaits = |&place: &usize| states[place].awaited_order() == Some(order);
            let lanes: Vec<usize> =
                (0..states.len()).filter(awaits).take(Width::widest().lanes).collect();
            let values: Vec<&[Iv]> =
                lanes.iter().map(|&place| &states[place].case.values[..]).collect();
            work.models.prefetch(order, &values);
            for place in lanes {
                states[place].resume(&mut jobs[place], part, work);
            }
        }
    }
}

impl Playback {
    fn awaited_order(&self) -> Option<usize> {
        self.waiting.as_ref()?.model_order()
    }

    fn resume(&mut self, job: &mut Job<'_>, part: &CheckedPart, work: &mut Workspace<'_, Iv>) {
        if let Some(outcome) = self.run(job, part, work).transpose() {
            job.outcome = outcome;
        }
    }

    /// The cell's children, or `None` if the record waits for its models.
    fn run(
        &mut self,
        job: &mut Job<'_>,
        part: &CheckedPart,
        work: &mut Workspace<'_, Iv>,
    ) -> Result<Option<Vec<Cell>>, Fault> {
        let mut outcome = match self.waiting.take() {
            Some(rule) => self.apply(rule, work),
            None => Ok(()),
        };
        while outcome.is_ok() && !job.body.is_empty() {
            self.steps += 1;
            ensure(
                self.steps <= MOST_STEPS && !deadline::has_passed_after(STEP_WORK),
                "the record takes too long",
            )?;
            let step;
            (step, job.body) =
                postcard::take_from_bytes(job.body).map_err(|_| "a step is malformed")?;
            job.explain(|_| describe(&step));
            match step {
                // Other cases use the work space while this one waits, so it must hold nothing there.
                Step::Rule(rule) if rule.model_order().is_some() && !self.case.is_expanded => {
                    self.case.is_lifted = false;
                    outcome = self.case.enclose(work.task, &mut work.slots).map(drop);
                    if outcome.is_ok() {
                        self.waiting = Some(rule);
                        return Ok(None);
                    }
                    self.applied.push(rule);
                }
                Step::Rule(rule) => outcome = self.apply(rule, work),
                Step::Accept | Step::AcceptBound => {
                    outcome = work.finish(&mut self.case);
                    if outcome.is_ok() {
                        self.accept(job, part, matches!(step, Step::Accept))?;
                    }
                }
                Step::Cutoff(cutoff) => {
                    ensure(cutoff >= part.upper, "a cutoff is below the proved upper bound")?;
                    ensure(!self.is_in_move, "the cutoff changes within a move")?;
                    self.case.cutoff = cutoff;
                }
                Step::Split(split) => {
                    ensure(job.body.is_empty(), "the record goes on past its end")?;
                    let children = split
                        .children(&part.task, &job.cell)
                        .ok_or("the split is outside the box")?;
                    return Ok(Some(children.into()));
                }
            }
        }
        if outcome == Err(Emptied) {
            job.explain(|_| "nothing is left".to_owned());
            self.confirm(part, &job.cell, None)?;
            return Ok(Some(Vec::new()));
        }
        Ok(Some(vec![job.cell.clone()]))
    }

    fn apply(&mut self, mut rule: Rule, work: &mut Workspace<'_, Iv>) -> Result<(), Emptied> {
        self.is_in_move = true;
        let outcome = rule.apply(&mut self.case, work);
        if work.purpose == Purpose::Guide {
            self.applied.push(rule);
        }
        outcome
    }

    fn accept(
        &mut self,
        job: &mut Job<'_>,
        part: &CheckedPart,
        takes_box: bool,
    ) -> Result<(), Fault> {
        let before = part.reference.is_some().then(|| job.cell.clone());
        job.cell.lower = job.cell.lower.max(self.case.lower);
        if takes_box {
            job.cell.sides.copy_from_slice(&self.case.sides);
        }
        job.explain(|cell| format!("leaves {cell}"));
        if let Some(before) = before {
            // Rounding can leave either arithmetic's bound the higher. No later step depends on it.
            job.cell.lower =
                job.cell.lower.min(self.confirm(part, &before, Some(&job.cell.sides))?);
        }
        self.case.start(&job.cell, self.case.cutoff);
        self.applied.clear();
        self.is_in_move = false;
        Ok(())
    }

    /// The bound that the reference arithmetic proves, if it leaves no more than `after`.
    fn confirm(
        &mut self,
        part: &CheckedPart,
        before: &Cell,
        after: Option<&[Iv]>,
    ) -> Result<f64, Fault> {
        let Some(reference) = &part.reference else { return Ok(f64::INFINITY) };
        let confirmed = reference.confirm(&mut self.applied, before, self.case.cutoff, after);
        confirmed.map_err(|fault| format!("in the reference arithmetic, {fault}"))
    }
}

fn describe(step: &Step) -> String {
    match step {
        Step::Rule(rule) => rule.to_string(),
        Step::Accept => "accept the box and the bound".to_owned(),
        Step::AcceptBound => "accept the bound".to_owned(),
        Step::Cutoff(cutoff) => format!("cutoff {cutoff:?}"),
        Step::Split(split) => format!("split side {}", split.variable),
    }
}
