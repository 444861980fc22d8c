//! The independent pieces of work that make up a round.

use super::Work;
use super::findings::Meter;
use super::least_error;
use super::polish::polish;
use super::population::Point;
use super::settle::{Target, settle};
use super::system::{LeveledSystem, Random, Reach};
use super::track::track;
use crate::numeric::Norm;
use pulp::{Simd, WithSimd};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

/// A guess that needs more steps than this has wandered off, and a new one is cheaper.
const PROJECTION_STEPS: usize = 25;
/// Random points start far from all the equations at once, and gain from more.
const MULTISTART_STEPS: usize = 100;

/// Everything that a piece of work depends on, apart from the system and the norm.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) enum Chore {
    /// Find points of `level` from the system's own starts.
    Start { level: usize, count: usize, seed: u64 },
    /// Find points of `level` near mutations of the parents.
    Refill { level: usize, parents: Vec<Vec<f64>>, seed: u64 },
    /// Follow the curves from points of `level` to points of the next.
    Track { level: usize, points: Vec<Vec<f64>>, reach: Reach },
    /// Solve all the equations at once from random points.
    Multistart { count: usize, seed: u64 },
    /// Move a point to a local minimizer of the chosen norm.
    Polish { point: Vec<f64> },
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Harvest {
    pub points: Vec<Point>,
    pub work: Work,
}

impl Chore {
    /// The outcome is incomplete if `stop` ever returned true.
    pub fn run(&self, system: &impl LeveledSystem, norm: Norm, stop: &dyn Fn() -> bool) -> Harvest {
        pulp::Arch::new().dispatch(Errand { task: self, system, norm, stop })
    }

    /// Whether the points that it finds meet all the equations.
    fn ends_complete(&self, system: &impl LeveledSystem) -> bool {
        match *self {
            Self::Start { level, .. } | Self::Refill { level, .. } => level == system.equations(),
            Self::Track { level, .. } => level + 1 == system.equations(),
            Self::Multistart { .. } | Self::Polish { .. } => true,
        }
    }

    pub fn run_with<S: Simd>(
        &self,
        simd: S,
        system: &impl LeveledSystem,
        norm: Norm,
        stop: &dyn Fn() -> bool,
    ) -> Harvest {
        let meter = &mut Meter { work: Work::default(), stop };
        let mut minimize = |level, steps, guesses: &[Vec<f64>]| {
            let feasible = settle(simd, system, level, Target::Feasible(steps), guesses, meter);
            settle(simd, system, level, Target::Minimum, &feasible, meter)
        };
        let found = match self {
            Self::Start { level, count, seed } => {
                let starts = system.starts(*count, &mut Random::seed_from_u64(*seed));
                minimize(*level, PROJECTION_STEPS, &starts)
            }
            Self::Refill { level, parents, seed } => {
                let random = &mut Random::seed_from_u64(*seed);
                let mut children = parents.clone();
                children.iter_mut().for_each(|child| system.mutate(child, random));
                minimize(*level, PROJECTION_STEPS, &children)
            }
            Self::Multistart { count, seed } => {
                let random = &mut Random::seed_from_u64(*seed);
                let starts: Vec<_> = (0..*count).map(|_| system.random_point(random)).collect();
                minimize(system.equations(), MULTISTART_STEPS, &starts)
            }
            Self::Track { level, points, reach } => {
                let zeros = track(simd, system, *level, points, *reach, meter);
                settle(simd, system, level + 1, Target::Stationary, &zeros, meter)
            }
            Self::Polish { point } => {
                let least = polish(system, norm, point, stop);
                let further = least
                    .as_ref()
                    .zip(system.error_to_minimize())
                    .map(|(x, terms)| least_error::descents(system, (terms, norm), x, stop));
                least.into_iter().chain(further.into_iter().flatten()).collect()
            }
        };
        let error = system.error_to_minimize().filter(|_| self.ends_complete(system));
        let rank = |x: &[f64]| {
            error.map_or_else(|| system.space().penalized_norm(norm, x), |terms| terms.length(x))
        };
        let ranked = found.into_iter().map(|x| Point { rank: rank(&x), x });
        Harvest { points: ranked.filter(|p| p.rank.is_finite()).collect(), work: meter.work }
    }
}

struct Errand<'a, Y> {
    task: &'a Chore,
    system: &'a Y,
    norm: Norm,
    stop: &'a dyn Fn() -> bool,
}

impl<Y: LeveledSystem> WithSimd for Errand<'_, Y> {
    type Output = Harvest;

    fn with_simd<S: Simd>(self, simd: S) -> Harvest {
        self.task.run_with(simd, self.system, self.norm, self.stop)
    }
}
