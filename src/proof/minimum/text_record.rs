//! The records of version 1: steps as words, each followed by the box that it leaves.
//!
//! They are read into today's rules, and proved in the reference arithmetic.

use super::reference::{Reference, confirm_sides};
use super::rules::{self, Rule};
use crate::numeric::Enclosure;
use crate::proof::cell::Cell;
use crate::proof::failure::{Fault, ensure};
use crate::proof::format::Short;
use crate::proof::format::words::Words;
use crate::taylor::MAX_ORDER;
use crate::taylor::bounders::qfb::Anchor;

/// More passes of propagation than any search made.
const MOST_PASSES: usize = 1000;

/// Checks a record's steps and its ending, and returns the cells that it makes.
pub fn replay(
    reference: &Reference,
    mut cell: Cell,
    cutoff: f64,
    words: &mut Words<'_>,
) -> Result<Vec<Cell>, Fault> {
    let task = &reference.task;
    let mut reader =
        StepReader { words, variables: task.bounds.len(), constraints: task.limits.len() };
    // Once nothing is left, whatever the record goes on to say is true.
    let mut is_left = true;
    while let Some(mut rules) = reader.step()? {
        let proved = is_left.then(|| reference.apply(&mut rules, &cell, cutoff)).flatten();
        is_left = proved.is_some();
        let words = &mut *reader.words;
        if words.accept("reject") {
            ensure(!is_left, "the step does not reject the box")?;
            return Ok(Vec::new());
        }
        ensure(words.accept("to"), "a step ends with `reject` or `to`")?;
        for (i, side) in words.list(|words| Ok((words.index(cell.sides.len())?, words.side()?)))? {
            ensure(side.within(cell.sides[i]), "a step widens a side")?;
            cell.sides[i] = side;
        }
        if let Some(proved) = proved {
            confirm_sides(&proved.sides, &cell.sides)?;
            cell.lower = proved.lower;
        }
    }

    let ending = words.word()?;
    let stated = words.number()?;
    ensure(!is_left || stated <= cell.lower, "the steps do not prove the stated bound")?;
    cell.lower = stated;
    match ending {
        "keep" => Ok(vec![cell]),
        "split" => {
            let variable = words.index(cell.sides.len())?;
            let side = cell.sides[variable];
            let halves = task.halves(variable, side, words.number()?);
            ensure(halves.iter().all(|half| half.within(side)), "the split is outside the box")?;
            let child = |half| {
                let mut child = cell.clone();
                child.sides[variable] = half;
                child
            };
            Ok(halves.map(child).into())
        }
        _ => Err("the record has an unknown step".to_owned()),
    }
}

struct StepReader<'a, 'w> {
    words: &'a mut Words<'w>,
    variables: usize,
    constraints: usize,
}

impl StepReader<'_, '_> {
    /// The rules of the next step. Every step began with an interval evaluation.
    fn step(&mut self) -> Result<Option<Vec<Rule>>, Fault> {
        let mut all = vec![rules::Evaluate.into()];
        if self.words.accept("propagate") {
            for _ in 0..self.words.index(MOST_PASSES)? {
                all.extend([rules::Propagate.into(), rules::Evaluate.into()]);
            }
        } else if self.words.accept("slopes") {
            all.push(rules::Slopes.into());
        } else if self.words.accept("centered") {
            all.push(rules::CenteredForm.into());
        } else if self.words.accept("unique") {
            all.push(rules::Isolate.into());
        } else if self.words.accept("newton") {
            all.push(rules::Newton { pivots: Some(self.pivots(self.variables)?) }.into());
        } else if self.words.accept("tangent") {
            let multipliers = self.shorts(self.constraints)?;
            let point = self.shorts(self.variables)?;
            all.push(
                rules::Tangent { multipliers, point, anchor: Some(self.anchor()?), hessian: None }
                    .into(),
            );
        } else if self.words.accept("model") {
            self.model(&mut all)?;
        } else {
            return Ok(None);
        }
        Ok(Some(all))
    }

    fn model(&mut self, all: &mut Vec<Rule>) -> Result<(), Fault> {
        let order = self.words.index(MAX_ORDER + 1)?;
        all.extend([rules::Expand::new(order).into(), rules::Ldb.into(), rules::Rows.into()]);
        let mut rows = self.constraints;
        if self.words.accept("lagrangian") {
            all.push(rules::Lagrangian { multipliers: self.shorts(rows)? }.into());
            all.push(rules::Eliminate { pivots: Some(self.pivots(rows)?) }.into());
        } else if self.words.accept("farkas") {
            all.push(rules::Farkas { multipliers: self.shorts(rows)? }.into());
            self.pivots(rows)?;
        } else {
            rows = 0;
        }
        if self.words.accept("convex") {
            let weights = self.words.finite_numbers(rows)?;
            let penalties = weights.into_iter().zip(self.words.finite_numbers(rows)?).collect();
            all.push(
                rules::Convex { penalties: Some(penalties), anchor: Some(self.anchor()?) }.into(),
            );
        }
        if self.words.accept("faces") {
            all.push(rules::Faces.into());
        }
        Ok(())
    }

    fn shorts(&mut self, count: usize) -> Result<Vec<Short>, Fault> {
        Ok(self.words.finite_numbers(count)?.into_iter().map(Short::new).collect())
    }

    fn anchor(&mut self) -> Result<Anchor, Fault> {
        let point = self.words.finite_numbers(self.variables)?;
        Ok(Anchor { point, correction: self.words.finite_numbers(self.variables)? })
    }

    fn pivots(&mut self, rows: usize) -> Result<Vec<(usize, usize)>, Fault> {
        let variables = self.variables;
        let pivots = self.words.list(|words| Ok((words.index(rows)?, words.index(variables)?)))?;
        ensure(pivots.len() <= variables.min(rows), "there are too many pivots")?;
        Ok(pivots)
    }
}
