//! What the threads share about one part of a problem.

use crate::numeric::{Enclosure, Iv};
use crate::problem::{Aim, Form, Plans};
use crate::proof::Cell;
use crate::proof::minimum::curves::{Table, choose_tables};
use crate::proof::minimum::rules::{Propagate, Rule};
use crate::proof::minimum::{Case, FastModels, Purpose, Ray, Task, Workspace};
use crate::taylor::bounders::Bounder;
use std::sync::OnceLock;

/// Passes of propagation before the widths are taken. By then they have nearly stopped shrinking.
const SURVEY_PASSES: usize = 10;

pub struct Subject<'a> {
    pub task: Task<Iv>,
    pub form: &'a Form,
    pub part: usize,
    /// The typical width of each variable.
    pub units: Vec<f64>,
    pub plans: Plans,
    pub bounder: Bounder,
    /// The order of the Taylor models, unless the search adapts it.
    pub order: Option<usize>,
    pub purpose: Purpose,
    pub aim: Aim,
    /// The user's guess at each variable, or nothing at all.
    pub start: Vec<Option<f64>>,
    /// Proves that the objective has no lower bound, once a thread has found it.
    pub ray: OnceLock<Ray>,
}

impl Subject<'_> {
    pub fn workspace(&self) -> Workspace<'_, Iv> {
        let models = FastModels::new(&self.task.tape, &self.plans, self.purpose.leaves_room());
        Workspace::new(&self.task, self.purpose, models)
    }

    pub fn is_constrained(&self) -> bool {
        !self.task.limits.is_empty()
    }
}

/// A first look at a task, whose curves are not yet known.
pub struct Survey {
    /// The width of each variable, once the constraints have narrowed it.
    pub units: Vec<f64>,
    pub tables: Vec<Table>,
}

impl Survey {
    pub fn new(task: &Task<Iv>, bounder: Bounder) -> Self {
        let plans = Plans::default();
        let mut work =
            Workspace::new(task, Purpose::Plain, FastModels::new(&task.tape, &plans, false));
        let mut case = Case::default();
        case.start(&Cell::new(0, task.domain()), f64::INFINITY);
        let passes =
            if bounder == Bounder::Auto && !task.limits.is_empty() { SURVEY_PASSES } else { 0 };
        let mut narrow =
            || (0..passes).try_for_each(|_| Rule::from(Propagate).apply(&mut case, &mut work));
        if narrow().and_then(|()| case.enclose(task, &mut Vec::new())).is_err() {
            return Self { units: vec![1.0; task.bounds.len()], tables: Vec::new() };
        }
        let unit = |side: &Iv| if side.width() > 0.0 { side.width().min(1e300) } else { 1.0 };
        // With one variable, the search itself is the study of the curve.
        let uses_curves = task.bounds.len() > 1
            && matches!(bounder, Bounder::Auto | Bounder::Ldb | Bounder::Qfb | Bounder::Qdb);
        Self {
            units: case.sides.iter().map(unit).collect(),
            tables: if uses_curves { choose_tables(&task.tape, &case.values) } else { Vec::new() },
        }
    }
}
