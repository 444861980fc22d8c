//! Global optimization of a function that is written on Taylor models.

mod explorer;
mod objective;
mod points;
mod splits;

use super::clusters;
use super::diagnosis::{Diagnosis, place};
use super::driver::{self, Finished, Goal, Saved, Setup};
use super::minimizer::Minimizer;
use super::minimum::{Minimum, Optimizer, Status, TracedBox};
use super::status::Progress;
use crate::numeric::Iv;
use crate::proof::Cell;
use crate::taylor::TaylorModel;
use crate::taylor::bounders::{Bounder, DEFAULT_ORDER};
use crate::{Error, Interval, Result, Space};
use explorer::ModelExplorer;
use objective::{ModelFunction, Objective, intervals};
use std::sync::{Mutex, PoisonError};

impl Minimizer {
    /// Encloses the least value on `domain` of a function that is written on Taylor models, and the
    /// points that have it. This suits functions too large for a [`Problem`](crate::Problem), such
    /// as compositions of big [`Polynomial`](crate::Polynomial)s.
    ///
    /// **Requires** that `function`, given the models of the variables on any box at any order,
    /// returns a model of one and the same real function. Any formula in arithmetic, the
    /// elementary functions and polynomials does; one that reads a model's coefficients or box may
    /// not. Antiderivatives, [`TaylorModel::new`] and [`TaylorModel::with_remainder`] fail here.
    ///
    /// It should be defined on all of `domain`: no box can be rejected where
    /// it is not, and the search then ends undecided.
    ///
    /// The bounder must be one of Taylor models; `Auto` means `Qfb`. A closure cannot be stored or
    /// compared, so certificates, checkpoints and clusters are errors. So is any error of `function`.
    ///
    /// ```
    /// use taylorbound::{Minimizer, interval};
    /// let domain = [interval(0.0, 3.0)?, interval(-1.0, 1.0)?];
    /// let minimum = Minimizer::new()
    ///     .minimize_models(&domain, |x| Ok(x[0].exp() - 2.0 * &x[0] + x[1].powi(2)))?;
    /// assert!((minimum.optimum.mid() - (2.0 - 4f64.ln())).abs() < 1e-8);
    /// assert!(minimum.optimizers[0].sides[0].contains(2f64.ln()));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn minimize_models(
        &self,
        domain: &[Interval],
        function: impl Fn(&[TaylorModel]) -> Result<TaylorModel> + Sync,
    ) -> Result<Minimum> {
        self.solve_models(domain, &function, false)
    }

    /// The same as [`Minimizer::minimize_models`], for the greatest value.
    pub fn maximize_models(
        &self,
        domain: &[Interval],
        function: impl Fn(&[TaylorModel]) -> Result<TaylorModel> + Sync,
    ) -> Result<Minimum> {
        self.solve_models(domain, &function, true)
    }

    fn solve_models(
        &self,
        domain: &[Interval],
        function: ModelFunction<'_>,
        maximize: bool,
    ) -> Result<Minimum> {
        let clock = self.budget.start()?;
        let is_stored =
            self.certificate.is_some() || clock.checkpoint.is_some() || clock.resume.is_some();
        let refusal = match self.bounder {
            _ if domain.is_empty() => Some("at least one variable"),
            _ if is_stored || clock.cluster.size() > 1 => {
                Some("a budget with no certificate, checkpoint or cluster")
            }
            _ if self.digits.is_some() => Some("a search with no more digits than a double has"),
            Bounder::Interval | Bounder::Centered => Some("a bounder of Taylor models"),
            _ => None,
        };
        if let Some(need) = refusal {
            return Err(Error::invalid(format!("a function on Taylor models needs {need}")));
        }
        let order = self.taylor_order.unwrap_or(DEFAULT_ORDER);
        let searched =
            |order| Space::new(domain, order).map(|space| Space { is_searched: true, ..space });
        let objective = Objective {
            function,
            maximize,
            bounder: self.bounder,
            boxes: searched(order)?,
            slopes: searched(order.min(2))?,
            values: searched(0)?,
            fault: Mutex::new(None),
            noise: Default::default(),
        };
        let unit = |side: &Interval| if side.wid() > 0.0 { side.wid().min(1e300) } else { 1.0 };
        let units: Vec<f64> = domain.iter().map(unit).collect();
        self.check_settings()?;
        let goal = self.goal([&units[..]].into_iter());
        let observer = |now: &Progress| self.show(now, maximize);
        let cells = vec![Cell::new(0, objective.boxes.sides.to_vec())];
        let setup = Setup {
            goal: goal.clone(),
            identity: "",
            start: Saved::new(String::new(), vec![None], cells),
            certificate: None,
            progress: Some(&observer),
            trace: self.trace,
        };
        let finished = driver::run(setup, &clock, || ModelExplorer::new(&objective))?;
        let minimum = conclude(
            &objective,
            &goal,
            &finished,
            &self.nearness(&units),
            finished.parts[0].worst_cell(&clock)?,
        );
        objective
            .fault
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .map_or(Ok(minimum), Err)
    }
}

fn conclude(
    objective: &Objective,
    goal: &Goal,
    finished: &Finished,
    nearness: &[f64],
    worst: Option<Cell>,
) -> Minimum {
    let (part, maximize) = (&finished.parts[0], objective.maximize);
    let upper = part.witness.as_ref().map_or(f64::INFINITY, |witness| witness.upper);
    let (lower, upper) = (part.lower.min(upper), upper);
    let (lower, upper) = if maximize { (-upper, -lower) } else { (lower, upper) };
    let (status, stop) = Status::of(goal.is_met(lower, upper), finished.stop);
    let left = || part.cells.iter().map(|cell| cell.sides);
    let optimizer =
        |sides: Vec<Iv>| Optimizer { sides: intervals(&sides), unique: false, digits: None };

    let traced = finished.fates.iter();
    let diagnose = || match &worst {
        Some(cell)
            if !objective
                .model(&objective.boxes, &cell.sides)
                .is_some_and(|model| model.is_defined_everywhere()) =>
        {
            let names: Vec<String> = (0..cell.sides.len()).map(|i| format!("x[{i}]")).collect();
            Diagnosis::pole(&place(
                names.iter().map(String::as_str).zip(cell.sides.iter().copied()),
            ))
        }
        _ => Diagnosis::rounding(),
    };
    Minimum {
        status,
        stop,
        diagnosis: (status == Status::Undecided).then(diagnose),
        optimum: Interval::try_from((lower, upper)).unwrap_or(Interval::ENTIRE),
        digits: None,
        warnings: Vec::new(),
        optimizers: clusters::of_boxes(left(), nearness, finished.stop.is_some())
            .into_iter()
            .map(optimizer)
            .collect(),
        best_point: part.witness.as_ref().map(|witness| intervals(&witness.sides)),
        defined_everywhere: objective.is_defined_everywhere(),
        boxes: finished.counts.boxes,
        max_queue: finished.max_queue,
        rejections: finished.counts.rejections(),
        history: finished.history.iter().map(|now| now.oriented(maximize)).collect(),
        traced: traced.map(|f| TracedBox { sides: intervals(&f.sides), test: f.test }).collect(),
        left: part.cells.len(),
        left_boxes: left().take(finished.cells_to_trace()).map(intervals).collect(),
    }
}
