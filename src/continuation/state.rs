//! The whole state of a search between two rounds, and the rule for what comes next.
//!
//! A *sweep* climbs from the first level to the last. At each level one round refills the
//! population and one follows its curves; a last round polishes the best complete solutions.
//! A round's tasks depend on the state alone, and their outcomes are absorbed in order, so the
//! result does not depend on who runs them.

use super::population::{self, Level, Point};
use super::system::{LeveledSystem, Random};
use super::task::{Chore, Harvest};
use super::{Norm, Progress, Work, least_error};
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

/// The population grows by this with each sweep, up to the system's limit. So a short search gets
/// to the last level, and a long one looks ever wider.
const POPULATION_STEP: usize = 32;
/// A mutation costs about a fifth of what a curve does, and most lead nowhere.
const MUTATIONS_PER_POINT: usize = 6;
/// How many levels above its own a mutation's parent may come from.
const PARENT_LEVELS: usize = 4;
/// Enough points to keep a task's vector lanes full, and few enough to share out evenly.
const TASK_SIZE: usize = 128;
const POLISHED_PER_SWEEP: usize = 12;
/// Norms that differ by less than this share differ only by rounding.
pub(super) const TIE: f64 = 1e-10;
pub(super) const MAX_MINIMIZERS: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    Refill,
    Track,
    Polish,
}

/// Checkpoints hold this as it is laid out here, so a change to it, or to a type in it, needs a new
/// checkpoint version and a migration.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct State {
    seed: u64,
    strategy: Strategy,
    /// The sweeps that are complete.
    pub sweeps: usize,
    /// The sweep that found the first of `minimizers`.
    pub best_sweep: usize,
    level: usize,
    phase: Phase,
    /// By the number of equations that hold.
    levels: Vec<Level>,
    /// Distinct local minimizers of the chosen norm or of the error, best first. Only a sweep's last round
    /// changes them, so a search that is cut short has the result of its complete sweeps.
    pub minimizers: Vec<Point>,
    pub work: Work,
}

impl State {
    pub fn new(system: &impl LeveledSystem, seed: u64, strategy: Strategy) -> Self {
        Self {
            seed,
            strategy,
            sweeps: 0,
            best_sweep: 0,
            level: strategy.first_level(system),
            phase: Phase::Refill,
            levels: vec![Level::default(); system.equations() + 1],
            minimizers: Vec::new(),
            work: Work::default(),
        }
    }

    fn population(&self, system: &impl LeveledSystem) -> usize {
        (POPULATION_STEP * (self.sweeps + 1)).min(system.effort().population)
    }

    /// The tasks of the next round.
    pub fn tasks(&self, system: &impl LeveledSystem) -> Vec<Chore> {
        let (level, population) = (self.level, self.population(system));
        let round = (self.sweeps as u64) << 20 | (level as u64) << 2 | self.phase as u64;
        let stream: u64 = Random::seed_from_u64(self.seed).random();
        let random = &mut Random::seed_from_u64(stream ^ round);
        let coordinates = |points: &[Point]| points.iter().map(|p| p.x.clone()).collect();
        match self.phase {
            Phase::Refill if self.strategy == Strategy::Multistart => (shares(16 * population))
                .map(|count| Chore::Multistart { count, seed: random.random() })
                .collect(),
            Phase::Refill => self.refill(system, random),
            Phase::Track => {
                let (points, reach) = (self.levels[level].next(population), system.effort().reach);
                let track = |chunk| Chore::Track { level, points: coordinates(chunk), reach };
                points.chunks(share(points.len())).map(track).collect()
            }
            Phase::Polish => {
                let mut points: Vec<_> = coordinates(self.levels[level].next(POLISHED_PER_SWEEP));
                if system.error_to_minimize().is_some() {
                    // The trade-off needs its other end too.
                    let mut rest = self.levels[level].waiting[points.len()..].to_vec();
                    rest.iter_mut()
                        .for_each(|point| point.rank = system.space().norm(Norm::One, &point.x));
                    population::sort(&mut rest);
                    points.extend(rest.into_iter().take(POLISHED_PER_SWEEP).map(|point| point.x));
                }
                points.extend(system.direct_guesses(POLISHED_PER_SWEEP, random));
                points.into_iter().map(|point| Chore::Polish { point }).collect()
            }
        }
    }

    fn refill(&self, system: &impl LeveledSystem, random: &mut Random) -> Vec<Chore> {
        let (level, population) = (self.level, self.population(system));
        let mut tasks = Vec::new();
        if system.start_levels().contains(&level) {
            let start = |count| Chore::Start { level, count, seed: random.random() };
            tasks.extend(shares(population).map(start));
        }
        for count in shares(MUTATIONS_PER_POINT * population) {
            let parents = (0..count).filter_map(|_| self.parent(population, random)).collect();
            tasks.push(Chore::Refill { level, parents, seed: random.random() });
        }
        tasks
    }

    /// A good point of this level or of a higher one. The second kind releases equations, which
    /// lets what has proved good near the top guide the levels below.
    fn parent(&self, population: usize, random: &mut Random) -> Option<Vec<f64>> {
        let mut pool = self.levels[self.level].next(population);
        if pool.is_empty() || random.random_bool(0.6) {
            let highest = (self.level + PARENT_LEVELS).min(self.levels.len() - 1);
            let elite = &self.levels[random.random_range(self.level..=highest)].elite;
            pool = if elite.is_empty() { pool } else { elite };
        }
        // The cube favours the best: half of the parents come from the first eighth.
        let draw: f64 = random.random();
        pool.get((draw * draw * draw * pool.len() as f64) as usize).map(|point| point.x.clone())
    }

    /// Takes in the outcomes of `tasks`, in their order, and moves on to the next round.
    pub fn absorb(&mut self, system: &impl LeveledSystem, norm: Norm, outcomes: Vec<Harvest>) {
        let (population, last) = (self.population(system), system.equations());
        let capacity = 2 * population;
        outcomes.iter().for_each(|outcome| self.work.add(&outcome.work));
        let points = outcomes.into_iter().flat_map(|outcome| outcome.points);
        match self.phase {
            Phase::Refill => {
                self.work.duplicates += self.levels[self.level].admit(points, capacity);
                self.phase = if self.level == last { Phase::Polish } else { Phase::Track };
            }
            Phase::Track => {
                self.levels[self.level].retire(population, population);
                self.level += 1;
                self.work.duplicates += self.levels[self.level].admit(points, capacity);
                self.phase = Phase::Refill;
            }
            Phase::Polish => {
                self.levels[last].retire(population, population);
                let least = |points: &[Point]| points.first().map_or(f64::INFINITY, |p| p.rank);
                let before = least(&self.minimizers);
                for point in points {
                    if !self.minimizers.iter().any(|known| known.is_near(&point)) {
                        self.minimizers.push(point);
                    }
                }
                population::sort(&mut self.minimizers);
                let front = system
                    .error_to_minimize()
                    .map(|_| least_error::front(system, norm, &self.minimizers));
                let mut places = 0..;
                self.minimizers.retain(|_| {
                    places.next().is_some_and(|place| {
                        place < MAX_MINIMIZERS || front.iter().flatten().any(|&own| own == place)
                    })
                });
                self.sweeps += 1;
                if least(&self.minimizers) < before * (1.0 - TIE) {
                    self.best_sweep = self.sweeps;
                }
                (self.level, self.phase) = (self.strategy.first_level(system), Phase::Refill);
            }
        }
    }

    pub fn progress(&self, system: &impl LeveledSystem) -> Progress {
        Progress {
            sweeps: self.sweeps,
            level: self.level,
            levels: system.equations(),
            population: self.levels[self.level].next(self.population(system)).len(),
            best_norm: self.minimizers.first().map(|point| point.rank),
        }
    }
}

impl Strategy {
    fn first_level(self, system: &impl LeveledSystem) -> usize {
        match self {
            Self::Continuation => *system.start_levels().start(),
            Self::Multistart => system.equations(),
        }
    }
}

/// The size of a task, such that `total` points make an even number of about equal tasks.
fn share(total: usize) -> usize {
    total.div_ceil(total.div_ceil(TASK_SIZE).next_multiple_of(2).max(2)).max(1)
}

/// The sizes of the tasks that share `total` points.
fn shares(total: usize) -> impl Iterator<Item = usize> {
    (0..total).step_by(share(total)).map(move |done| share(total).min(total - done))
}

/// How a search looks for solutions.
///
/// ```
/// use taylorbound::{composition, continuation::{Discovery, Strategy}};
/// let baseline = Discovery::new().strategy(Strategy::Multistart).sweeps(2);
/// assert_eq!(composition::discover(6, 7, &baseline)?.work.curves, 0);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Strategy {
    /// Add one equation at a time, and follow the curves between the levels.
    #[default]
    Continuation,
    /// Newton's method on all the equations from random points: a baseline to compare with.
    Multistart,
}
