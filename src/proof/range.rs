//! The range of a problem's objective over its whole box, with no splitting.

use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Iv, Regularity, Rigorous};
use crate::problem::centered::Centered;
use crate::problem::{Evaluator, Id, Op, Plan, Tape, normal_form};
use crate::runtime::deadline;
use crate::taylor::bounders::{Bounder, DEFAULT_ORDER, of_model};
use crate::taylor::{Allowance, Single};
use crate::{Interval, Problem, Result};

/// Boxes to spend on proving that an objective is defined everywhere.
const DEFINEDNESS_BOXES: usize = 200;

/// What [`bound`] proves.
///
/// ```
/// use taylorbound::{Bounder, Problem, bound};
/// let problem = Problem::from_expression("x + sqrt(x - 1)", &["x=[0,2]"])?;
/// let result = bound(&problem, Bounder::Auto, None)?;
/// assert!(result.range.contains(1.0) && result.range.contains(3.0));
/// assert!(!result.defined_everywhere);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// Holds the objective's value at every point of the box where it is defined. It is empty only
    /// if there is no such point.
    pub range: Interval,
    /// Whether the objective is proved to be defined on the whole box.
    pub defined_everywhere: bool,
}

/// Encloses the range of the objective over the variables' bounds. Constraints are not used.
///
/// `taylor_order` is for the bounders of Taylor models, and defaults to 5.
pub fn bound(problem: &Problem, bounder: Bounder, taylor_order: Option<usize>) -> Result<Bound> {
    taylor_order.map(crate::taylor::check_order).transpose()?;
    let objective = problem.required_objective()?;
    let (sides, typed) = (problem.outer_box::<Iv>(), problem.tape::<Iv>(&[objective], 53));
    let mut values = Vec::new();
    let Some(known) = typed.enclose(&sides, &mut values) else {
        return Ok(Bound { range: Interval::EMPTY, defined_everywhere: false });
    };
    let plain = values[typed.roots[0] as usize];
    let centered = || Centered::default().range(&typed, &values, known);
    let by_model = |order, allowance| model_range(problem, objective, bounder, order, allowance);
    let range = match (bounder, taylor_order) {
        (Bounder::Interval, _) => plain,
        (Bounder::Centered, _) => centered(),
        (Bounder::Auto, Some(order)) => {
            plain.meet(centered()).meet(by_model(order, Allowance::FULL)?)
        }
        (Bounder::Auto, None) => {
            let orders = [DEFAULT_ORDER, 2, 1].into_iter();
            let modelled =
                orders.filter_map(|order| by_model(order, Allowance::MODEST).ok()).next();
            plain.meet(centered()).meet(modelled.unwrap_or(plain))
        }
        (_, order) => by_model(order.unwrap_or(DEFAULT_ORDER), Allowance::FULL)?,
    };
    let range = range.meet(if range.is_bounded() { codomain(&typed) } else { plain }).cast();
    Ok(Bound { range, defined_everywhere: is_defined_everywhere(&typed, sides) })
}

/// The values that the outermost function can take.
fn codomain<E: Enclosure>(tape: &Tape<E>) -> E {
    let possible = |slot: u32| match tape.ops[slot as usize] {
        Op::Unary(function, _) => E::entire().apply(function),
        _ => E::entire(),
    };
    match &tape.ops[tape.roots[0] as usize] {
        Op::Sum(offset, terms) if terms.len() == 1 => {
            *offset + terms[0].0.times(possible(terms[0].1))
        }
        _ => possible(tape.roots[0]),
    }
}

/// A named bounder's lower bound of the objective: within what the outermost function can be, and
/// from the `plain` enclosure where the bounder has overflowed.
pub(crate) fn clamp_to_codomain<E: Enclosure>(tape: &Tape<E>, lower: f64, plain: E) -> f64 {
    if lower.is_finite() { lower.max(codomain(tape).lo()) } else { plain.lo() }
}

fn model_range(
    problem: &Problem,
    objective: Id,
    bounder: Bounder,
    order: usize,
    allowance: Allowance,
) -> Result<Iv> {
    let (tape, mut values) = (normal_form(problem, objective), Vec::new());
    let narrow = |slot, value, values: &[Iv]| tape.narrow_unbounded(slot, value, values);
    if tape.enclose_with(&problem.outer_box(), &mut values, narrow).is_none() {
        return Ok(Iv::empty());
    }
    let mut evaluator = Evaluator::new(Plan::new(&tape, order, allowance)?.into(), Width::ONE);
    evaluator.evaluate(1, |_| &values);
    let (model, plan) = (Single::of(evaluator.root(0), 0), &evaluator.plan);
    let range =
        of_model::range_of(&model, tape.variables, |variable| plan.chains(variable), bounder);
    let plain = values[tape.roots[0] as usize];
    Ok(if bounder == Bounder::Auto || !range.is_bounded() { range.meet(plain) } else { range })
}

/// Whether a few bisections prove that the tape is defined on the whole box.
pub(crate) fn is_defined_everywhere(tape: &Tape<Iv>, sides: Vec<Iv>) -> bool {
    let (mut pending, mut values) = (vec![sides], Vec::new());
    for _ in 0..DEFINEDNESS_BOXES.min(1 + 2_000_000 / tape.ops.len().max(1)) {
        let Some(mut sides) = pending.pop() else { return true };

        match tape.enclose(&sides, &mut values) {
            None => return false,
            Some(Regularity::Unknown) => {}
            Some(_) => continue,
        }
        if deadline::has_passed_after(tape.ops.len()) {
            return false;
        }
        let doubtful =
            |&slot: &usize| tape.ops[slot].regularity(&values, values[slot]) == Regularity::Unknown;
        let culprit = (0..tape.ops.len()).find(doubtful).unwrap_or(0);
        let candidates = tape.variables_of(culprit as u32).into_iter();
        let Some(widest) =
            candidates.max_by(|&a, &b| sides[a].width().total_cmp(&sides[b].width()))
        else {
            return false;
        };
        let (side, mut other) = (sides[widest], sides.clone());
        (sides[widest], other[widest]) =
            (Iv::new(side.lo(), side.mid()), Iv::new(side.mid(), side.hi()));
        pending.extend([sides, other]);
    }
    pending.is_empty()
}
