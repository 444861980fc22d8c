//! The settings of a search, and the loop that runs its rounds.

use super::findings::{Findings, Progress, Solution};
use super::refine::refine;
use super::rounds::Rounds;
use super::state::{MAX_MINIMIZERS, State, Strategy, TIE};
use super::system::LeveledSystem;
use crate::numeric::Norm;
use crate::{Budget, Error, Result};
use rayon::prelude::*;
use std::sync::Arc;
use std::time::Duration;

const MAX_DIGITS: usize = 10_000;

/// The most solutions in a trade-off.
const TRADE_OFF_SIZE: usize = 12;
/// One is listed if its error is at most this share of the one before it, or the least.
const NOTABLE: f64 = 0.98;

/// What a search makes least.
///
/// ```
/// use taylorbound::{composition, continuation::{Discovery, Objective}};
/// let findings = composition::discover(6, 9, &Discovery::new().objective(Objective::Error))?;
/// let (least_norm, least_error) = (&findings.trade_off[0], &findings.solutions[0]);
/// assert!(least_norm.norm1 < least_error.norm1);
/// assert!(least_error.leading_error < least_norm.leading_error);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The norm of the solution.
    #[default]
    Norm,
    /// The 2-norm of an integrator's leading error. The norm still guides the search.
    Error,
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The settings of a search for solutions of least norm.
///
/// The seed and the number of sweeps fix the result, whatever the threads, ranks and resumptions.
///
/// ```
/// use taylorbound::{Problem, continuation::{Discovery, Norm}};
/// let hyperbola = Problem::parse("variables x in [0,9]; y in [0,9]; constraints x*y = 2; end")?;
/// let findings = Discovery::new().norm(Norm::Two).digits(20).solve(&hyperbola)?;
/// assert_eq!(findings.solutions[0].values[0], "1.4142135623730950488");
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct Discovery {
    pub(crate) norm: Norm,
    pub(crate) objective: Objective,
    pub(crate) solutions: usize,
    seed: u64,
    digits: usize,
    sweeps: Option<usize>,
    strategy: Strategy,
    budget: Budget,
    observer: Option<Observer>,
}

impl std::fmt::Debug for Discovery {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (f.debug_struct("Discovery").field("norm", &self.norm).field("seed", &self.seed))
            .field("sweeps", &self.sweeps)
            .finish_non_exhaustive()
    }
}

impl Default for Discovery {
    fn default() -> Self {
        Self {
            norm: Norm::One,
            objective: Objective::Norm,
            solutions: 5,
            seed: 1,
            digits: 40,
            sweeps: None,
            strategy: Strategy::Continuation,
            budget: Budget::new(),
            observer: None,
        }
    }
}

impl Discovery {
    /// The 1-norm, seed 1, and the best 5 solutions to 40 digits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Minimizes this norm.
    #[must_use]
    pub fn norm(mut self, norm: Norm) -> Self {
        self.norm = norm;
        self
    }

    /// Makes this least.
    #[must_use]
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = objective;
        self
    }

    /// Seeds the random choices.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Refines the solutions to this many significant digits, up to 10,000.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = digits;
        self
    }

    /// Returns at most this many solutions, up to 1,000.
    #[must_use]
    pub fn solutions(mut self, solutions: usize) -> Self {
        self.solutions = solutions;
        self
    }

    /// Climbs through the levels this many times. Without it, the search uses all of its time
    /// limit, or if it has none, a number of sweeps that suits the size of the system.
    #[must_use]
    pub fn sweeps(mut self, sweeps: usize) -> Self {
        self.sweeps = Some(sweeps);
        self
    }

    /// Searches in this way.
    #[must_use]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = strategy;
        self
    }

    /// Sets the threads, the time limit, the interrupt flag, checkpoints and the cluster.
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Calls `observer` after each round.
    #[must_use]
    pub fn on_progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// `subject` must tell this system from every other.
    pub(crate) fn run(&self, system: &impl LeveledSystem, subject: &str) -> Result<Findings> {
        in_range("digits", self.digits, MAX_DIGITS)?;
        in_range("solutions", self.solutions, MAX_MINIMIZERS)?;
        if self.sweeps == Some(0) {
            return Err(Error::invalid("the number of sweeps must be at least 1"));
        }
        let clock = self.budget.start()?;
        let pool = clock.pool()?;
        let sweeps = self.sweeps.or(clock.time_limit.is_none().then(|| system.effort().sweeps));
        // The end of the time is kept for the refinement.
        let deadline = clock.time_limit.map(|t| t - (t / 5).min(Duration::from_millis(500)));
        let stop = || clock.interrupted() || deadline.is_some_and(|end| clock.elapsed() >= end);
        let Self { norm, seed, strategy, .. } = self;
        let mut identity = serde_json::json!({"kind": "discover", "system": subject, "norm": norm, "seed": seed, "strategy": strategy});
        if self.objective == Objective::Error {
            identity["objective"] = "error".into();
        }
        let fresh = State::new(system, *seed, *strategy);
        let mut rounds = Rounds::new(&clock, &pool, identity.to_string(), fresh)?;
        while sweeps.is_none_or(|sweeps| rounds.state.sweeps < sweeps)
            && rounds.advance(system, *norm, &stop)?
        {
            if let Some(observer) = &self.observer {
                observer(&rounds.state.progress(system));
            }
        }
        rounds.save()?;
        let state = rounds.state;
        let solutions = pool.install(|| self.refine_best(system, &state));
        Ok(Findings {
            sweeps: state.sweeps,
            best_sweep: if solutions.is_empty() { 0 } else { state.best_sweep },
            solutions,
            trade_off: pool.install(|| self.trade_off(system, &state)),
            cut_short: sweeps.map_or(clock.interrupted(), |sweeps| state.sweeps < sweeps),
            work: state.work,
        })
    }

    fn refined(&self, system: &impl LeveledSystem, start: &[f64]) -> Option<Solution> {
        let x = refine(system, self.norm, start, super::bits_for(self.digits) + 48)?;
        Some(Solution::new(system, &x, self.digits))
    }

    /// Both ends of the front, and even steps between.
    fn trade_off(&self, system: &impl LeveledSystem, state: &State) -> Vec<Solution> {
        if self.objective != Objective::Error {
            return Vec::new();
        }
        let mut front = super::least_error::front(system, self.norm, &state.minimizers);
        let last = front.pop();
        front.dedup_by(|later, earlier| {
            state.minimizers[*later].rank > NOTABLE * state.minimizers[*earlier].rank
        });
        front.extend(last);
        let count = front.len().min(TRADE_OFF_SIZE);
        let start =
            |k: usize| &state.minimizers[front[k * (front.len() - 1) / (count - 1).max(1)]].x;
        (0..count).into_par_iter().filter_map(|k| self.refined(system, start(k))).collect()
    }

    fn refine_best(&self, system: &impl LeveledSystem, state: &State) -> Vec<Solution> {
        let mut solutions: Vec<Solution> = Vec::new();
        let mut candidates: Vec<&[f64]> = Vec::new();
        // The system may have a way to break ties.
        let ties = state.minimizers.chunk_by(|a, b| b.rank - a.rank <= TIE * b.rank);
        for tie in ties.take(4 * self.solutions) {
            let mut scored: Vec<_> =
                tie.iter().map(|p| (system.tie_break(&p.x), &p.x[..])).collect();
            scored.sort_by(|a, b| a.0.total_cmp(&b.0));
            candidates.extend(scored.iter().map(|&(_, x)| x));
        }
        let mut rest = &candidates[..candidates.len().min(4 * self.solutions)];
        while solutions.len() < self.solutions && !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(rest.len().min(self.solutions - solutions.len()));
            let refined = batch.par_iter().filter_map(|start| self.refined(system, start));
            for solution in refined.collect::<Vec<_>>() {
                if !solutions.contains(&solution) {
                    solutions.push(solution);
                }
            }
        }
        solutions
    }
}

fn in_range(name: &str, value: usize, most: usize) -> Result<()> {
    if (1..=most).contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(format!("the number of {name} must be from 1 to {most}, not {value}")))
}
