//! The published experiments, computed afresh and set beside the published figures.
//!
//! All but one are from the talk by Martin Berz and Kyoko Makino, "High-Order Dependency Free Range
//! Bounding for Validated Global Optimization". `papers/berz-makino.md` discusses the results.

mod cosine;
mod integrators;
mod lennard_jones;
mod normal_form;
mod rejection;
mod shallow;

pub use normal_form::NormalFormDefect;

use crate::report::Report;
use crate::report::stopwatch::{Spent, timed};
use crate::runtime::Clock;
use crate::{Budget, Error, Minimizer, Minimum, Result, Status};

/// A published experiment.
///
/// ```
/// use taylorbound::{Budget, reproduce::Experiment};
/// let outcome = "moore".parse::<Experiment>()?.run(&Budget::new())?;
/// assert!(outcome.report.to_text().contains("0.91808"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Experiment {
    /// The order of each bounder on the series of the cosine.
    Cosine,
    /// The boxes around the minimizer of a quadratic that each bounder leaves.
    Rejection,
    /// Moore's function of one variable.
    Moore,
    /// Beale's function in two and four variables.
    Beale,
    /// Clusters of atoms of least energy.
    LennardJones,
    /// The maximum of a [`NormalFormDefect`].
    NormalForm,
    /// Composition methods of least 1-norm.
    Integrators,
    /// All the others, in one report.
    All,
    /// The maximum of a [`NormalFormDefect`] in amplitudes and phases, where it oscillates.
    NormalFormPhases,
}

/// What came of an [`Experiment`].
///
/// ```
/// use std::time::Duration;
/// use taylorbound::{Budget, reproduce::Experiment};
/// let outcome = Experiment::Rejection.run(&Budget::new().time_limit(Duration::ZERO))?;
/// assert!(!outcome.is_complete);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The tables and plots.
    pub report: Report,
    /// False if a row is missing or unfinished. The enclosures are true either way.
    pub is_complete: bool,
}

impl Experiment {
    /// Every experiment, in the order of the talk.
    pub const ALL: &[Self] = {
        use Experiment::*;
        &[
            Cosine,
            Rejection,
            Moore,
            Beale,
            LennardJones,
            NormalForm,
            NormalFormPhases,
            Integrators,
            All,
        ]
    };

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cosine => "cosine",
            Self::Rejection => "rejection",
            Self::Moore => "moore",
            Self::Beale => "beale",
            Self::LennardJones => "lennard-jones",
            Self::NormalForm => "normal-form",
            Self::NormalFormPhases => "normal-form-phases",
            Self::Integrators => "integrators",
            Self::All => "all",
        }
    }

    /// What it is, in one line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Cosine => "The order of each bounder on the cosine series",
            Self::Rejection => "Box rejection around the minimizer of a quadratic",
            Self::Moore => "Moore's function under intervals, the centered form and LDB/QFB",
            Self::Beale => "Beale's function in two and four variables",
            Self::LennardJones => "Lennard-Jones clusters of least energy",
            Self::NormalForm => "The maximum of a rebuilt normal form defect function",
            Self::NormalFormPhases => {
                "The maximum of that defect function in amplitudes and phases"
            }
            Self::Integrators => "Composition methods of least 1-norm",
            Self::All => "The published experiments",
        }
    }

    /// Computes the rows that take under a minute. A time limit is for the whole experiment.
    pub fn run(self, budget: &Budget) -> Result<Outcome> {
        self.run_with(budget, false)
    }

    /// Computes the long rows too, which take minutes.
    pub fn run_in_full(self, budget: &Budget) -> Result<Outcome> {
        self.run_with(budget, true)
    }

    fn run_with(self, budget: &Budget, full: bool) -> Result<Outcome> {
        let mut run = Attempt { clock: budget.start()?, full, is_complete: true };
        let mut report = self.report(&mut run)?;
        if !run.is_complete {
            report.say(
                "Stopped early: rows are missing or unfinished. Every enclosure is still true.",
            );
        }
        Ok(Outcome { report, is_complete: run.is_complete })
    }

    fn report(self, run: &mut Attempt) -> Result<Report> {
        let mut report = Report::new(self.summary());
        if !run.goes_on() {
            return Ok(report);
        }
        match self {
            Self::Cosine => cosine::run(&mut report)?,
            Self::Rejection => rejection::run(run, &mut report)?,
            Self::Moore => shallow::moore(run, &mut report)?,
            Self::Beale => shallow::beale(run, &mut report)?,
            Self::LennardJones => lennard_jones::run(run, &mut report)?,
            Self::NormalForm => normal_form::run(run, &mut report)?,
            Self::NormalFormPhases => normal_form::phases::run(run, &mut report)?,
            Self::Integrators => integrators::run(run, &mut report)?,
            Self::All => {
                for experiment in Self::ALL.iter().filter(|&&other| other != self) {
                    report.append(experiment.report(run)?);
                }
            }
        }
        Ok(report)
    }
}

impl std::str::FromStr for Experiment {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|experiment| experiment.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|experiment| experiment.name()).collect();
            Error::invalid(format!("unknown experiment {name:?}: choose from {}", names.join(", ")))
        })
    }
}

/// What the rows of an experiment share.
struct Attempt {
    clock: Clock,
    full: bool,
    is_complete: bool,
}

impl Attempt {
    /// Whether there is time for another row. If not, the experiment is incomplete.
    fn goes_on(&mut self) -> bool {
        let expired = self.clock.expired();
        self.is_complete &= !expired;
        !expired
    }

    /// A traced search to an absolute tolerance, with the time that is left.
    fn minimizer(&self, tolerance: f64) -> Minimizer {
        Minimizer::new().abs_tol(tolerance).rel_tol(0.0).budget(self.clock.remainder()).trace(true)
    }

    /// Times a search that ought to finish.
    fn search(&mut self, search: impl FnOnce() -> Result<Minimum>) -> Result<(Minimum, Spent)> {
        let (minimum, spent) = timed(search);
        let minimum = minimum?;
        self.is_complete &= minimum.status == Status::Proved && !self.clock.expired();
        Ok((minimum, spent))
    }
}

/// The talk splits until the boxes are below this width.
const WIDTH: f64 = 1e-6;

/// Said under each table that has the talk's times.
const OTHER_HARDWARE: &str =
    "The published times are from the hardware of 2004, so compare the counts of boxes first.";
