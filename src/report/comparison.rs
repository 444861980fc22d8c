//! Every bounder on one problem.

use super::searches::{self, outcome_fields};
use super::stopwatch::timed;
use super::style::Pen;
use super::table::{Datum, Table, field};
use super::{Report, overestimation};
use crate::{Bounder, Error, Minimizer, Minimum, Problem, Result};

/// One bounder's search in a [`Comparison`].
///
/// ```
/// use taylorbound::{Bounder, Minimizer, Problem, report::Comparison};
/// let problem = Problem::from_expression("x^2 - x", &["x=[0,1]"])?;
/// let first = &Comparison::minimize(&Minimizer::new().max_boxes(50), &problem)?.trials[0];
/// assert!(first.bounder == Bounder::Interval && first.minimum.optimum.contains(-0.25));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trial {
    /// What rejected and shrank its boxes.
    pub bounder: Bounder,
    /// What it proved.
    pub minimum: Minimum,
    /// The wall-clock time that it took.
    pub seconds: f64,
}

/// The same search with each bounder in turn.
///
/// ```
/// use taylorbound::{Minimizer, Problem, report::Comparison};
/// let problem = Problem::from_expression("1 + x^5 - x^4", &["x=[0,1]"])?;
/// let comparison = Comparison::minimize(&Minimizer::new().max_boxes(1000), &problem)?;
/// let boxes: Vec<u64> = comparison.trials.iter().map(|trial| trial.minimum.boxes).collect();
/// assert!(boxes[0] == 1000 && boxes[4] < 100);
/// assert!(comparison.report("Moore's function").to_text().contains("| qfb "));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// The searches, in the order of [`Bounder::ALL`].
    pub trials: Vec<Trial>,
    /// The bounders for which the problem is too large, each with the reason.
    pub skipped: Vec<(Bounder, String)>,
    problem: Problem,
    taylor_order: Option<usize>,
}

impl Comparison {
    /// Each bounder gets all the other settings of `minimizer`, with its whole budget. They should
    /// name no certificate or checkpoint, which every search would overwrite.
    pub fn minimize(minimizer: &Minimizer, problem: &Problem) -> Result<Self> {
        Self::run(minimizer, problem, Minimizer::minimize)
    }

    /// The same as [`Comparison::minimize`], for the greatest value.
    pub fn maximize(minimizer: &Minimizer, problem: &Problem) -> Result<Self> {
        Self::run(minimizer, problem, Minimizer::maximize)
    }

    fn run(
        minimizer: &Minimizer,
        problem: &Problem,
        search: fn(&Minimizer, &Problem) -> Result<Minimum>,
    ) -> Result<Self> {
        let (mut trials, mut skipped) = (Vec::new(), Vec::new());
        for &bounder in Bounder::ALL {
            match timed(|| search(&minimizer.clone().bounder(bounder), problem)) {
                (Ok(minimum), spent) => {
                    trials.push(Trial { bounder, minimum, seconds: spent.seconds })
                }
                (Err(Error::TooLarge(why)), _) if !trials.is_empty() => {
                    skipped.push((bounder, why))
                }
                (Err(error), _) => return Err(error),
            }
        }
        Ok(Self { trials, skipped, problem: problem.clone(), taylor_order: minimizer.taylor_order })
    }

    /// The tables. If the searches kept a [`trace`](Minimizer::trace) it has plots too, for which
    /// it makes up to 24 short searches of its own.
    pub fn report(&self, title: &str) -> Report {
        let mut report = Report::new(title);
        let label = |trial: &Trial| field("bounder", "Bounder", trial.bounder.name());
        let mut table = Table::new("comparison", "Each bounder under the same budget");
        for trial in &self.trials {
            let seconds = field("seconds", "Seconds", Datum::Fixed(trial.seconds, 3));
            table.push(
                [label(trial)].into_iter().chain(outcome_fields(&trial.minimum)).chain([seconds]),
            );
        }
        report.add_table(table);
        let rows: Vec<_> =
            self.trials.iter().map(|trial| (vec![label(trial)], &trial.minimum)).collect();
        report.add_table(searches::rejections("rejections", &rows));
        let mut caveats: Vec<(String, Vec<&str>)> = Vec::new();
        for trial in &self.trials {
            for caveat in searches::caveats(&trial.minimum) {
                match caveats.iter_mut().find(|known| known.0 == caveat) {
                    Some(known) => known.1.push(trial.bounder.name()),
                    None => caveats.push((caveat, vec![trial.bounder.name()])),
                }
            }
        }
        caveats
            .iter()
            .for_each(|(caveat, names)| report.say(format!("{caveat} ({})", names.join(", "))));
        self.skipped
            .iter()
            .for_each(|(bounder, why)| report.say(format!("Left out {bounder}: {why}.")));
        if self.trials.iter().any(|trial| !trial.minimum.history.is_empty()) {
            self.add_plots(&mut report);
        }
        report
    }

    fn add_plots(&self, report: &mut Report) {
        let each = self.trials.iter();
        let labelled =
            each.map(|own| (own.bounder.to_string(), Pen::of(own.bounder), &own.minimum));
        report.add_figures(searches::course("", "each bounder", &labelled.collect::<Vec<_>>()));
        let found =
            self.trials.iter().map(|trial| &trial.minimum).filter(|m| m.best_point.is_some());
        let best = found.min_by(|a, b| a.optimum.wid().total_cmp(&b.optimum.wid()));
        let point = best.and_then(|minimum| minimum.best_point.as_deref());
        report.add_figures(
            point.and_then(|x| overestimation::near(&self.problem, x, self.taylor_order)),
        );
        let (names, domain) =
            (Vec::from_iter(self.problem.variable_names()), self.problem.domain());
        for Trial { bounder, minimum, .. } in &self.trials {
            let (name, title) = (format!("boxes-{bounder}"), format!("Boxes: {bounder}"));
            report.add_figures(searches::boxes(&name, &title, (&names, &domain), minimum));
        }
    }
}
