//! The settings of `minimize`, and the search that they set up.

use super::driver::{self, Setup};
use super::explorer::{Cascade, Plans, Subject};
use super::goal::{Goal, Refinement};
use super::saved::Saved;
use super::{Minimum, Progress, conclusion};
use crate::numeric::{Enclosure, Iv};
use crate::problem::{Form, Rewriting};
use crate::proof::Cell;
use crate::proof::minimum::curves::{Table, choose_tables};
use crate::proof::minimum::{Header, Propagator, Replayer, Task};
use crate::runtime::{Clock, deadline};
use crate::taylor::bounders::{Bounder, DEFAULT_ORDER};
use crate::{Budget, Error, Problem, Result};
use std::path::PathBuf;
use std::sync::Arc;

/// By default, optimizers are located to this share of their size or of their side.
const LOCATION_SHARE: f64 = 1e-3;
/// The boxes that may go to locating the optimizers by default, however short the proof was.
const LOCATION_BOXES: u64 = 2000;
const LOCATION_GROWTH: u64 = 200;

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Global optimization with proof, by branch and bound.
///
/// ```
/// use taylorbound::{Builder, Minimizer};
/// let builder = Builder::new();
/// let (x, y) = (builder.variable("x", -2.0, 2.0), builder.variable("y", -2.0, 2.0));
/// (x * x + y * y).constrain_equal(1.0);
/// let problem = builder.objective(x * y)?;
/// let minimum = Minimizer::new().abs_tol(1e-10).rel_tol(0.0).minimize(&problem)?;
/// assert!(minimum.optimum.contains(-0.5) && minimum.optimum.wid() <= 1e-10);
/// assert_eq!(minimum.optimizers.len(), 2);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct Minimizer {
    pub(super) bounder: Bounder,
    pub(crate) taylor_order: Option<usize>,
    abs_tol: f64,
    rel_tol: f64,
    max_boxes: u64,
    optimizer_width: Option<f64>,
    pub(super) slack: f64,
    pub(super) budget: Budget,
    pub(super) certificate: Option<PathBuf>,
    pub(super) progress: Option<Observer>,
    pub(super) trace: bool,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self {
            bounder: Bounder::Auto,
            taylor_order: None,
            abs_tol: 1e-8,
            rel_tol: 1e-8,
            max_boxes: u64::MAX,
            optimizer_width: None,
            slack: 0.0,
            budget: Budget::new(),
            certificate: None,
            progress: None,
            trace: false,
        }
    }
}

impl std::fmt::Debug for Minimizer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Minimizer")
            .field("bounder", &self.bounder)
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}

impl Minimizer {
    /// The `auto` bounder, both tolerances 1e-8, and the default [`Budget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// What rejects and shrinks boxes. Any but `Auto` uses only that method and a point search.
    #[must_use]
    pub fn bounder(self, bounder: Bounder) -> Self {
        Self { bounder, ..self }
    }

    /// Fixes the order of the Taylor models. Otherwise `Auto` adapts it, and the rest use 5.
    #[must_use]
    pub fn taylor_order(self, order: usize) -> Self {
        Self { taylor_order: Some(order), ..self }
    }

    /// The search is done when `upper - lower <= max(abs_tol, rel_tol * abs(upper))`.
    #[must_use]
    pub fn abs_tol(self, abs_tol: f64) -> Self {
        Self { abs_tol, ..self }
    }

    /// See [`Minimizer::abs_tol`].
    #[must_use]
    pub fn rel_tol(self, rel_tol: f64) -> Self {
        Self { rel_tol, ..self }
    }

    /// Stops after this many boxes.
    #[must_use]
    pub fn max_boxes(self, max_boxes: u64) -> Self {
        Self { max_boxes, ..self }
    }

    /// Once the optimum is proved, goes on splitting until no box that is left is wider than this.
    /// Infinity stops at once. By default it aims at a thousandth of each side, and gives up after
    /// a quarter more boxes, or 2,000.
    #[must_use]
    pub fn optimizer_width(self, width: f64) -> Self {
        Self { optimizer_width: Some(width), ..self }
    }

    /// Solves the problem in which each equality may be off by `slack`.
    #[must_use]
    pub fn relax_equalities(self, slack: f64) -> Self {
        Self { slack, ..self }
    }

    /// The threads, time and memory to use, and checkpoints.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Writes a certificate, which [`check`](crate::check) verifies.
    #[must_use]
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Calls `observer` about ten times a second, and more often at the start.
    #[must_use]
    pub fn progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(observer)), ..self }
    }

    /// Keeps the history and the first boxes in the result, for plots.
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Encloses the least value of the objective, and the points that have it.
    pub fn minimize(&self, problem: &Problem) -> Result<Minimum> {
        self.solve_in_time(problem, false)
    }

    /// Encloses the greatest value of the objective, and the points that have it.
    pub fn maximize(&self, problem: &Problem) -> Result<Minimum> {
        self.solve_in_time(problem, true)
    }

    fn solve_in_time(&self, problem: &Problem, maximize: bool) -> Result<Minimum> {
        let clock = self.budget.start()?;
        clock.deadline().apply(|| self.solve(problem, maximize, clock))
    }

    /// Checks the settings. `units` has the typical width of each variable of each part.
    pub(super) fn goal(&self, units: &[Vec<f64>]) -> Result<Goal> {
        let named = [
            ("absolute tolerance", self.abs_tol),
            ("relative tolerance", self.rel_tol),
            ("relaxation of equalities", self.slack),
        ];
        if let Some((name, value)) =
            named.into_iter().find(|(_, value)| !(0.0..f64::INFINITY).contains(value))
        {
            return Err(Error::invalid(format!(
                "the {name} must be a finite number, zero or more, not {value}"
            )));
        }
        self.taylor_order.map(crate::taylor::check_order).transpose()?;
        let widths = |width: &dyn Fn(f64) -> f64| {
            units.iter().map(|part| part.iter().map(|&unit| width(unit)).collect()).collect()
        };
        let refinement = match self.optimizer_width {
            None => Some(Refinement {
                widths: widths(&|unit| LOCATION_SHARE * unit),
                relative: LOCATION_SHARE,
                boxes: LOCATION_BOXES,
                growth: LOCATION_GROWTH,
            }),
            Some(f64::INFINITY) => None,
            Some(width) if width > 0.0 => Some(Refinement {
                widths: widths(&|_| width),
                relative: f64::INFINITY,
                boxes: u64::MAX,
                growth: u64::MAX,
            }),
            Some(width) => {
                return Err(Error::invalid(format!(
                    "the width of optimizers must be positive, not {width}"
                )));
            }
        };
        Ok(Goal {
            abs_tol: self.abs_tol,
            rel_tol: self.rel_tol,
            max_boxes: self.max_boxes,
            refinement,
        })
    }

    fn solve(&self, given: &Problem, maximize: bool, clock: Clock) -> Result<Minimum> {
        self.goal(&[])?;
        let paths = [&self.certificate, &clock.checkpoint, &clock.resume];
        let is_stored = paths.iter().any(|path| path.is_some()) || clock.cluster.size() > 1;
        let text = if is_stored { given.to_minibex() } else { String::new() };
        // The checker reads the text, so the search must work on the graph that the text gives.
        let reread =
            (is_stored && !given.is_from_text()).then(|| Problem::parse(&text)).transpose()?;
        let problem = reread.as_ref().unwrap_or(given);
        let rewriting = match self.bounder {
            Bounder::Interval | Bounder::Centered => Rewriting::AsTyped,
            Bounder::Auto => Rewriting::Separated,
            _ => Rewriting::Normal,
        };
        let form = Form::new(problem, maximize, rewriting)?;
        let (kind, lines) = (Header::KIND.to_owned(), text.lines().map(str::to_owned).collect());
        let mut header = Header {
            kind,
            problem: lines,
            maximize,
            slack: self.slack,
            rewriting,
            tables: Vec::new(),
        };
        let identity = to_json(&header).to_string();
        let saved = Saved::load(&clock, &identity)?;
        let damaged = || Error::invalid("the checkpoint does not fit this problem");
        let stored: Option<Vec<Vec<Table>>> = saved
            .as_ref()
            .map(|saved| serde_json::from_str(&saved.context))
            .transpose()
            .map_err(|_| damaged())?;

        let (mut subjects, mut cells) = (Vec::new(), Vec::new());
        for part in 0..form.parts.len() {
            let task = Task::new(problem, &form, part, self.slack);
            let (units, tables) = self.survey(&task, stored.is_none());
            header.tables.push(
                stored
                    .as_ref()
                    .map_or(Some(tables), |all| all.get(part).cloned())
                    .ok_or_else(damaged)?,
            );
            let task = task.with_tables(&header.tables[part]).ok_or_else(damaged)?;
            cells.extend(task.root(part));
            let plans = match (self.bounder, self.taylor_order) {
                (Bounder::Interval | Bounder::Centered, _) => Plans::none(),
                (Bounder::Auto, None) => Plans::adaptive(),
                (_, order) => match Plans::fixed(&task.tape, order.unwrap_or(DEFAULT_ORDER)) {
                    Err(_) if deadline::has_passed() => Plans::none(),
                    plans => plans?,
                },
            };
            let (form, tables) = (&form, header.tables[part].clone());
            let make_checker = Box::new(move || {
                let task = Task::new(problem, form, part, self.slack).with_tables(&tables)?;
                Some(Replayer::new(task, form.tape(part, 53)))
            });
            subjects.push(Subject {
                make_checker,
                checker: Default::default(),
                task,
                form,
                part,
                units,
                plans,
                bounder: self.bounder,
                certified: self.certificate.is_some(),
            });
        }
        let context = if is_stored { to_json(&header.tables).to_string() } else { String::new() };
        let start = saved.unwrap_or_else(|| Saved {
            context,
            witnesses: vec![None; subjects.len()],
            cells,
            ..Saved::default()
        });
        let fits = |cell: &Cell| {
            subjects.get(cell.part as usize).is_some_and(|s| s.units.len() == cell.sides.len())
        };
        if start.witnesses.len() != subjects.len() || !start.cells.iter().all(fits) {
            return Err(damaged());
        }

        let units: Vec<Vec<f64>> = subjects.iter().map(|subject| subject.units.clone()).collect();
        let goal = self.goal(&units)?;
        let observer = |now: &Progress| {
            self.progress.iter().for_each(|show| show(&conclusion::oriented(*now, maximize)))
        };
        let certificate = self.certificate.as_deref().map(|path| (path, to_json(&header)));
        let setup = Setup {
            goal: goal.clone(),
            identity: &identity,
            start,
            certificate,
            progress: Some(&observer),
            trace: self.trace,
        };
        let mut finished = driver::run(setup, &clock, || Cascade::new(&subjects))?;

        let claim_part = |(result, subject): (_, &Subject<'_>)| {
            let nearness = self.nearness(&subject.units);
            conclusion::claim_part(
                result,
                &subject.task,
                &nearness,
                self.bounder == Bounder::Auto,
                &clock.cluster,
            )
        };
        let parts = finished.parts.iter().zip(&subjects).map(claim_part).collect::<Result<_>>()?;
        let claim = conclusion::claim(parts, maximize);
        if let Some(journal) = finished.journal.take() {
            journal.finish(
                &to_json(&conclusion::for_checker(claim.clone(), &subjects)),
                &clock.cluster,
            )?;
        }
        Ok(conclusion::minimum(problem, &form, &subjects, maximize, &goal, finished, &claim))
    }

    /// The gaps that do not part two clusters. Shrinking leaves small ones between neighbours.
    pub(super) fn nearness(&self, units: &[f64]) -> Vec<f64> {
        let width = self.optimizer_width.unwrap_or(f64::INFINITY);
        units.iter().map(|unit| width.min(LOCATION_SHARE * unit.min(1.0))).collect()
    }

    /// The typical width of each variable, once the constraints have narrowed it, and if `choose`,
    /// the tables of the task's curves.
    fn survey(&self, task: &Task<Iv>, choose: bool) -> (Vec<f64>, Vec<Table>) {
        let (mut sides, mut values) = (task.domain(), Vec::new());
        let is_auto = self.bounder == Bounder::Auto;
        for _ in 0..(if is_auto && !task.limits.is_empty() { 10 } else { 1 }) {
            let Some(known) = task.enclose(&sides, &mut values, &mut Vec::new()) else {
                return (vec![1.0; sides.len()], Vec::new());
            };
            if !is_auto
                || !Propagator::hasty().narrow(task, &values, known, f64::INFINITY, &mut sides)
            {
                break;
            }
        }
        let unit =
            |side: &Iv| Some(side.width().min(1e300)).filter(|&width| width > 0.0).unwrap_or(1.0);
        let units = values[..sides.len()].iter().map(unit).collect();
        // With one variable, the search itself is the study of the curve.
        let has_curves = choose
            && sides.len() > 1
            && matches!(self.bounder, Bounder::Auto | Bounder::Ldb | Bounder::Qfb | Bounder::Qdb);
        (units, if has_curves { choose_tables(&task.tape, &values) } else { Vec::new() })
    }
}

fn to_json(value: &impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(value).expect("these types have only string keys and cannot fail")
}
