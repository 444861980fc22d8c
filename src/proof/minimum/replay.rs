//! Repeats the steps of one record of `minimize` in the reference arithmetic.

use super::{Models, Newton, Propagator, Relaxation, Task};
use crate::format_interval;
use crate::numeric::rounding::sub_up;
use crate::numeric::{Enclosure, Iv, Real, Regularity};
use crate::problem::centered::Centered;
use crate::problem::{Plan, Recipe, Tape};
use crate::proof::format::words::Words;
use crate::proof::{Cell, Fault};
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::{Quadratic, narrow_to};
use crate::taylor::bounders::{MAX_QUADRATIC_VARIABLES, qdb};
use crate::taylor::{Allowance, MAX_ORDER, ReferenceModel};
use inari::Interval;
use std::sync::OnceLock;

/// More passes of propagation than any search makes.
const MOST_PASSES: usize = 1000;

/// Checks the records of one part of a problem.
pub struct Replayer {
    pub task: Task<Interval>,
    recipe: Recipe<Interval>,
    /// Only for counting whether the models of each order fit in memory.
    fast_tape: Tape<Iv>,
    fits: Vec<OnceLock<bool>>,
}

/// What a step proves: a lower bound, with the box narrowed, or with `None` that nothing is left.
type Outcome = Option<f64>;

/// Pairs of a row and a variable.
type Pivots = Vec<(usize, usize)>;

/// One step, with the choices that the search made for it.
enum Step {
    Propagate(usize),
    Slopes,
    Centered,
    Unique,
    Newton(Pivots),
    /// The multipliers, the point of contact, and QFB's point and correction.
    Tangent([Vec<f64>; 4]),
    Model(usize, ModelChoices),
}

#[derive(Default)]
struct ModelChoices {
    /// Whether the objective is in the sum, the multipliers, and the pivots.
    constraints: Option<(bool, Vec<f64>, Pivots)>,
    /// The penalties and their middles, QFB's point, and its correction.
    convex: Option<[Vec<f64>; 4]>,
    faces: bool,
}

struct ReferenceModels(Vec<ReferenceModel>, usize);

impl Models<Interval> for ReferenceModels {
    fn combine(&mut self, weights: &[(usize, f64)], out: &mut Quadratic<Interval>) {
        let parts = weights.iter().map(|&(root, weight)| (Interval::point(weight), &self.0[root]));
        out.load_reference(
            &ReferenceModel::combination(Interval::zero(), parts, Interval::ENTIRE),
            self.1,
        );
    }
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

pub fn in_reference(sides: &[Iv]) -> Vec<Interval> {
    sides.iter().map(|side| side.cast()).collect()
}

impl Replayer {
    pub fn new(task: Task<Interval>, fast_tape: Tape<Iv>) -> Self {
        Self {
            recipe: Recipe::new(&task.tape),
            task,
            fast_tape,
            fits: (0..=MAX_ORDER).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Checks a record's steps and its ending, and returns the cells that it makes.
    pub fn replay(
        &self,
        mut cell: Cell,
        cutoff: f64,
        words: &mut Words<'_>,
    ) -> Result<Vec<Cell>, Fault> {
        // Once the bound is infinite nothing is left, and whatever the record goes on to say is true.
        let mut lower = cell.lower;
        while let Some(step) = self.read_step(words)? {
            let mut sides = in_reference(&cell.sides);
            if lower < f64::INFINITY {
                let is_left = |bound: &f64| *bound <= cutoff;
                lower = self
                    .apply(&step, cutoff, &mut sides)
                    .filter(is_left)
                    .map_or(f64::INFINITY, |bound| bound.max(lower));
                lower =
                    if sides.iter().any(|side| side.is_empty()) { f64::INFINITY } else { lower };
            }
            if words.accept("reject") {
                return (lower > cutoff || lower == f64::INFINITY)
                    .then(Vec::new)
                    .ok_or_else(|| "the step does not reject the box".to_owned());
            }
            words.accept("to").then_some(()).ok_or("a step ends with `reject` or `to`")?;
            for (i, side) in words.list(|words| Ok((words.index(sides.len())?, words.side()?)))? {
                if !side.within(cell.sides[i])
                    || (lower < f64::INFINITY && !sides[i].within(side.cast()))
                {
                    let (proved, stated) =
                        (format_interval(sides[i]), format_interval(side.cast()));
                    return Err(format!("the step narrows side {i} to {proved}, not to {stated}"));
                }
                cell.sides[i] = side;
            }
        }
        let ending = words.word()?;
        cell.lower = Some(words.number()?)
            .filter(|&stated| stated <= lower)
            .ok_or("the steps do not prove the stated bound")?;
        match ending {
            "keep" => Ok(vec![cell]),
            "split" => {
                let (i, at) = (words.index(cell.sides.len())?, words.number()?);
                let halves = self.task.halves(i, cell.sides[i], at);
                if !halves.iter().all(|half| half.within(cell.sides[i])) {
                    return Err("the split is outside the box".to_owned());
                }
                Ok(halves
                    .map(|half| {
                        let mut child = cell.clone();
                        child.sides[i] = half;
                        child
                    })
                    .into())
            }
            _ => Err("the record has an unknown step".to_owned()),
        }
    }

    fn read_step(&self, words: &mut Words<'_>) -> Result<Option<Step>, Fault> {
        let (n, m) = (self.task.bounds.len(), self.task.limits.len());
        let pivots = |words: &mut Words<'_>, rows: usize| {
            let pivots = words.list(|words| Ok((words.index(rows)?, words.index(n)?)))?;
            if pivots.len() <= n.min(rows) {
                Ok(pivots)
            } else {
                Err("there are too many pivots".to_owned())
            }
        };
        let small = |step: &str| {
            (n <= MAX_QUADRATIC_VARIABLES)
                .then_some(())
                .ok_or(format!("`{step}` is for smaller problems"))
        };
        Ok(Some(if words.accept("propagate") {
            Step::Propagate(words.index(MOST_PASSES)?)
        } else if words.accept("slopes") {
            Step::Slopes
        } else if words.accept("centered") {
            Step::Centered
        } else if words.accept("unique") {
            Step::Unique
        } else if words.accept("newton") {
            Step::Newton(small("newton").and(pivots(words, n))?)
        } else if words.accept("tangent") {
            Step::Tangent([
                small("tangent").and(words.finite_numbers(m))?,
                words.finite_numbers(n)?,
                words.finite_numbers(n)?,
                words.finite_numbers(n)?,
            ])
        } else if words.accept("model") {
            let (order, mut choices) = (words.index(MAX_ORDER + 1)?, ModelChoices::default());
            let fits = || Plan::new(&self.fast_tape, order, Allowance::FULL).is_ok();
            self.fits[order]
                .get_or_init(fits)
                .then_some(())
                .ok_or("the Taylor order is too large for memory")?;
            let with_objective = words.accept("lagrangian");
            if with_objective || words.accept("farkas") {
                choices.constraints =
                    Some((with_objective, words.finite_numbers(m)?, pivots(words, m)?));
            }
            if words.accept("convex") {
                let rows = if choices.constraints.is_some() { m } else { 0 };
                choices.convex = Some([
                    small("convex").and(words.finite_numbers(rows))?,
                    words.finite_numbers(rows)?,
                    words.finite_numbers(n)?,
                    words.finite_numbers(n)?,
                ]);
            }
            choices.faces = words.accept("faces") && small("faces").map(|()| true)?;
            Step::Model(order, choices)
        } else {
            return Ok(None);
        }))
    }

    /// Encloses the slots on a box. `None` if no point of it is feasible and at most the cutoff.
    fn enclose(&self, sides: &[Interval], cutoff: f64) -> Option<(Vec<Interval>, Regularity)> {
        let mut values = Vec::new();
        let known = self.task.enclose(sides, &mut values, &mut Vec::new())?;
        require(!self.task.is_violated(&values) && self.task.objective(&values).lo() <= cutoff)
            .map(|()| (values, known))
    }

    fn apply(&self, step: &Step, cutoff: f64, sides: &mut [Interval]) -> Outcome {
        let (task, (mut values, mut known)) = (&self.task, self.enclose(sides, cutoff)?);
        let (mut lower, mut t) = (f64::NEG_INFINITY, vec![Interval::symmetric(1.0); sides.len()]);
        match step {
            Step::Propagate(passes) => {
                for _ in 0..*passes {
                    require(Propagator::thorough().narrow(task, &values, known, cutoff, sides))?;
                    (values, known) = self.enclose(sides, cutoff)?;
                }
            }
            Step::Slopes => {
                let (mut centered, mut free) = (Centered::default(), Vec::new());
                centered.take_box(&task.tape, &values, known);
                task.mark_free(&values, &mut free);
                require(task.narrow_by_monotony(&centered.slopes, &free, known, sides))?;
                lower = task.narrow_by_mean_value(&mut centered, cutoff, sides);
            }
            Step::Centered => lower = Centered::default().range(&task.tape, &values, known).lo(),
            Step::Unique => {
                let only = task.only_minimizer(sides).unwrap_or_else(|| sides.to_vec());
                sides.iter_mut().zip(only).for_each(|(side, only)| *side = side.meet(only));
            }
            Step::Newton(pivots) => {
                let mut rows = Relaxation::default();
                require(Newton::default().linearize(task, &values, known, &mut rows))?;
                require(
                    rows.confine_by_rows(&mut t)
                        && rows.eliminate(&mut pivots.clone(), false, &mut t),
                )?;
                require(narrow_to(sides, &t))?;
            }
            Step::Tangent([multipliers, point, anchor, correction]) => {
                if let Some(form) = task.tangent_form(&values, known, point, multipliers) {
                    lower = Qfb::default().bound_about(&form, [anchor, correction], cutoff, &mut t);
                    require(narrow_to(sides, &t))?;
                }
            }
            Step::Model(order, choices) => {
                let mut models =
                    ReferenceModels(self.recipe.reference_models(&values, *order), sides.len());
                lower = self.apply_models(&mut models, choices, cutoff, &mut t)?;
                require(narrow_to(sides, &t))?;
            }
        }
        require(task.round_integers(sides)).map(|()| task.objective(&values).lo().max(lower))
    }

    fn apply_models(
        &self,
        models: &mut ReferenceModels,
        choices: &ModelChoices,
        cutoff: f64,
        t: &mut [Interval],
    ) -> Outcome {
        let (task, mut relaxation, mut kept) = (&self.task, Relaxation::default(), Vec::new());
        let keep = |t: &mut [Interval], kept: &[Interval]| {
            t.iter_mut().zip(kept).for_each(|(t, &kept)| *t = t.meet(kept));
            require(!t.iter().any(|side| side.is_empty()))
        };
        relaxation.load(task, models);
        let mut lower = relaxation.form.ldb(cutoff, &mut kept);
        keep(t, &kept).and(require(relaxation.confine_by_rows(t)))?;
        if let Some((with_objective, multipliers, pivots)) = &choices.constraints {
            relaxation.lagrangian(task, models, *with_objective, multipliers);
            if !with_objective {
                return require(relaxation.form.ldb(0.0, &mut kept) <= 0.0).map(|()| lower);
            }
            let bound = relaxation.form.ldb(cutoff, &mut kept);
            keep(t, &kept)?;
            relaxation.tighten(task, multipliers, sub_up(cutoff, bound));
            require(relaxation.eliminate(&mut pivots.clone(), false, t))?;
            lower = lower.max(bound);
        }
        if let Some([penalties, middles, point, correction]) = &choices.convex {
            relaxation.penalize(penalties, middles);
            lower = lower.max(Qfb::default().bound_about(
                &relaxation.form,
                [point, correction],
                cutoff,
                &mut kept,
            ));
            keep(t, &kept)?;
        }
        Some(if choices.faces { lower.max(qdb::bound(&relaxation.form, cutoff)) } else { lower })
    }
}
