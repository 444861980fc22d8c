//! Bounds from interval arithmetic alone.

use crate::numeric::Enclosure;
use crate::proof::minimum::case::{Case, Outcome};
use crate::proof::minimum::workspace::{Purpose, Workspace};
use crate::proof::range::clamp_to_codomain;
use serde::{Deserialize, Serialize};

/// The objective's interval enclosure bounds it at every point where it is defined.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Evaluate;

impl Evaluate {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        case.enclose(work.task, &mut work.slots)?;
        case.raise(work.task.objective(&case.values).lo())
    }
}

/// By the mean value theorem, `f(x)` lies in `f(c) + f'(X) (x - c)`. Where `f` is smooth it also
/// lies in `f(c) + f'(c) h + h' f''(X) h / 2`, by Taylor's.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CenteredForm;

impl CenteredForm {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        let known = case.enclose(work.task, &mut work.slots)?;
        case.raise(work.centered.range(&work.task.tape, &case.values, known).lo())
    }
}

/// The objective is within the values of its outermost function. Where the move has overflowed and
/// has no bound, the interval bound stands in. This lets a named bounder end without other tests.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Codomain;

impl Codomain {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        // An expansion has its slots on a box that holds this one.
        if !case.is_expanded {
            case.enclose(work.task, &mut work.slots)?;
        }
        let plain = work.task.objective(&case.values);
        // The reference arithmetic may have a bound where the search had none.
        let own = if work.purpose == Purpose::Reference { f64::NEG_INFINITY } else { case.lower };
        case.raise(clamp_to_codomain(&work.task.tape, own, plain))
    }
}
