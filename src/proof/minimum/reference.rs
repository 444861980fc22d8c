//! Proves the outcome of a move in inari's intervals and plain Taylor models.

use super::case::Case;
use super::models::Models;
use super::rules::Rule;
use super::step::Split;
use super::task::Task;
use super::workspace::{Purpose, Workspace};
use crate::format_interval;
use crate::numeric::{Enclosure, Iv};
use crate::problem::{Plans, Recipe, Tape};
use crate::proof::cell::Cell;
use crate::proof::failure::Fault;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::taylor::{Allowance, ReferenceModel};
use inari::Interval;

/// A true step needs a few pieces at most, and a false one must not take long to fail.
const MOST_PIECES: usize = 200;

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
        out.load_reference(&self.roots, weights, self.reference.task.bounds.len());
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
        let sides: Vec<Iv> = proved.sides.iter().map(|side| side.cast()).collect();
        let (outside, fault) =
            match claimed.map(|claimed| (claimed, confirm_sides(&proved.sides, claimed))) {
                Some((_, Ok(()))) => return Ok(proved.lower),
                Some((claimed, Err(fault))) => {
                    (slabs_outside(&sides, claimed, &self.task.integer), fault)
                }
                None => (vec![sides], "the step does not reject the box".to_owned()),
            };
        if self.rejects_in_pieces(rules, outside, cell, cutoff) {
            Ok(proved.lower)
        } else {
            Err(fault)
        }
    }

    /// Near a tie, such as whether a model says more than plain intervals, the two arithmetics can
    /// choose differently. Then what is left over falls to the same rules on smaller boxes.
    fn rejects_in_pieces(
        &self,
        rules: &[Rule],
        mut pieces: Vec<Vec<Iv>>,
        whole: &Cell,
        cutoff: f64,
    ) -> bool {
        for _ in 0..MOST_PIECES {
            let Some(sides) = pieces.pop() else { return true };
            let mut rules: Vec<Rule> = rules.iter().filter_map(Rule::unguided).collect();
            let Some(left) = self.apply(&mut rules, &Cell::new(whole.part, sides), cutoff) else {
                continue;
            };
            let left = Cell::new(whole.part, left.sides.iter().map(|side| side.cast()).collect());
            let share = |i: usize| (left.sides[i].width() / whole.sides[i].width()).min(1.0);
            let halves = |variable| {
                Some((share(variable), Split { variable, at: None }.children(&self.task, &left)?))
            };
            match (0..left.sides.len()).filter_map(halves).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, halves)) => pieces.extend(halves.map(|half| half.sides)),
                None => return false,
            }
        }
        pieces.is_empty()
    }
}

/// Boxes that together hold each point of `sides` that is not in `inner`.
fn slabs_outside(sides: &[Iv], inner: &[Iv], integer: &[bool]) -> Vec<Vec<Iv>> {
    let mut slabs = Vec::new();
    for (i, (side, inner)) in sides.iter().zip(inner).enumerate() {
        // An end of `inner` is a whole layer of points, if the variable is whole.
        let before = |end: f64| if integer[i] && end.abs() < 1e15 { end.ceil() - 1.0 } else { end };
        let below = (side.lo() < inner.lo()).then(|| side.meet(Iv::at_most(before(inner.lo()))));
        let above = (side.hi() > inner.hi()).then(|| side.meet(Iv::at_least(-before(-inner.hi()))));
        for part in below.into_iter().chain(above).filter(|part| !part.is_empty()) {
            let mut slab = sides.to_vec();
            slab[i] = part;
            slabs.push(slab);
        }
    }
    slabs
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
