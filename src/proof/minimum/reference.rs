//! Proves the outcome of a move in inari's intervals and plain Taylor models.

use super::case::Case;
use super::models::Models;
use super::rules::Rule;
use super::task::Task;
use super::workspace::{Purpose, Workspace};
use crate::format_interval;
use crate::numeric::{Enclosure, Iv, Real};
use crate::problem::{Plans, Recipe, Tape};
use crate::proof::cell::Cell;
use crate::proof::failure::Fault;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::{Allowance, ReferenceModel};
use inari::Interval;

/// One part of a problem in the reference arithmetic.
pub struct Reference {
    pub task: Task<Interval>,
    recipe: Recipe<Interval>,
    /// These only count whether the models of an order fit in memory.
    fast_tape: Tape<Iv>,
    plans: Plans,
}

struct PlainModels<'a> {
    reference: &'a Reference,
    roots: Vec<ReferenceModel>,
}

impl Models<Interval> for PlainModels<'_> {
    fn load(&mut self, order: usize, values: &[Interval]) -> Option<()> {
        let Reference { recipe, fast_tape, plans, .. } = self.reference;
        plans.get(fast_tape, order, Allowance::FULL.until_deadline()).ok()?;
        self.roots = recipe.reference_models(values, order);
        Some(())
    }

    fn combine(&mut self, weights: &[(usize, f64)], out: &mut Quadratic<Interval>) {
        let parts =
            weights.iter().map(|&(root, weight)| (Interval::point(weight), &self.roots[root]));
        let sum = ReferenceModel::combination(Interval::zero(), parts, Interval::ENTIRE);
        out.load_reference(&sum, self.reference.task.bounds.len());
    }
}

impl Reference {
    pub fn new(task: Task<Interval>, fast_tape: Tape<Iv>) -> Self {
        Self { recipe: Recipe::new(&task.tape), task, fast_tape, plans: Plans::default() }
    }

    /// Applies `rules` to `cell`, and returns what is left of it with its bound, if anything is.
    pub fn apply(&self, rules: &mut [Rule], cell: &Cell, cutoff: f64) -> Option<Case<Interval>> {
        let models = PlainModels { reference: self, roots: Vec::new() };
        let mut work = Workspace::new(&self.task, Purpose::Reference, models);
        let mut case = Case::default();
        case.start(cell, cutoff);
        case.raise(cell.lower).ok()?;
        for rule in rules {
            rule.apply(&mut case, &mut work).ok()?;
        }
        work.finish(&mut case).ok()?;
        Some(case)
    }

    /// Proves that `rules` leave no more of `cell` than `claimed`, and returns a lower bound there.
    pub fn confirm(
        &self,
        rules: &mut [Rule],
        cell: &Cell,
        cutoff: f64,
        claimed: Option<&[Iv]>,
    ) -> Result<f64, Fault> {
        let Some(proved) = self.apply(rules, cell, cutoff) else { return Ok(f64::INFINITY) };
        confirm_sides(&proved.sides, claimed.ok_or("the step does not reject the box")?)?;
        Ok(proved.lower)
    }
}

pub fn confirm_sides(proved: &[Interval], claimed: &[Iv]) -> Result<(), Fault> {
    for (i, (&proved, claimed)) in proved.iter().zip(claimed).enumerate() {
        if !proved.within(claimed.cast()) {
            let [proved, claimed] = [proved, claimed.cast()].map(format_interval);
            return Err(format!("the step narrows side {i} to {proved}, not to {claimed}"));
        }
    }
    Ok(())
}
