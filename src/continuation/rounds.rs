//! Runs the rounds of a search on every thread and rank, with checkpoints.
//!
//! Every rank keeps the whole state and makes the same tasks. Each runs its share, and all absorb
//! all the outcomes in the tasks' order, so the result does not depend on the number of ranks.

use super::state::State;
use super::system::LeveledSystem;
use super::task::{Chore, Harvest};
use crate::numeric::Norm;
use crate::runtime::Clock;
use crate::runtime::checkpoint::{self, Schedule};
use crate::{Error, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// One rank's part of a round.
#[derive(Serialize, Deserialize)]
struct Share {
    /// None if it was stopped before it had them all.
    outcomes: Option<Vec<Harvest>>,
    wants_checkpoint: bool,
}

pub(super) struct Rounds<'a> {
    clock: &'a Clock,
    pool: &'a rayon::ThreadPool,
    /// Says which search this is, so that no other's checkpoint is resumed.
    identity: String,
    schedule: Schedule,
    pub state: State,
}

fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_allocvec(value)
        .map_err(|error| Error::invalid(format!("cannot encode the search: {error}")))
}

impl<'a> Rounds<'a> {
    /// Starts from `fresh`, or from the checkpoint that the budget resumes.
    pub fn new(
        clock: &'a Clock,
        pool: &'a rayon::ThreadPool,
        identity: String,
        fresh: State,
    ) -> Result<Self> {
        clock.cluster.require_same(&identity)?;
        let load = |path| {
            let bytes = checkpoint::load(path, &identity)?.state;
            postcard::from_bytes(&bytes).map_err(|_| checkpoint::damaged(path))
        };
        let state = clock.cluster.agree(clock.resume.as_deref().map_or(Ok(fresh), load))?;
        let mut rounds = Self { clock, pool, identity, schedule: Schedule::new(clock), state };
        rounds.save().map(|()| rounds)
    }

    /// Runs one round. False if any rank was told to `stop`; the state is then as it was.
    pub fn advance(
        &mut self,
        system: &impl LeveledSystem,
        norm: Norm,
        stop: &(impl Fn() -> bool + Sync),
    ) -> Result<bool> {
        let (cluster, tasks) = (&self.clock.cluster, self.state.tasks(system));
        let own: Vec<&Chore> = tasks.iter().skip(cluster.rank()).step_by(cluster.size()).collect();
        let run =
            || own.par_iter().with_max_len(1).map(|task| task.run(system, norm, stop)).collect();
        let outcomes = Some(self.pool.install(run)).filter(|_| !stop());
        let mut shares =
            vec![Share { outcomes, wants_checkpoint: self.schedule.is_due(self.clock) }];
        if cluster.size() > 1 {
            let decode = |bytes: &Vec<u8>| {
                postcard::from_bytes(bytes).map_err(|_| Error::invalid("the ranks do not agree"))
            };
            shares =
                cluster.share(encode(&shares[0])?)?.iter().map(decode).collect::<Result<_>>()?;
        }
        let wants_checkpoint = shares.iter().any(|share| share.wants_checkpoint);
        let by_rank: Option<Vec<_>> =
            shares.into_iter().map(|share| Some(share.outcomes?.into_iter())).collect();
        let Some(mut by_rank) = by_rank else { return Ok(false) };
        let in_order = (0..tasks.len()).filter_map(|task| by_rank[task % cluster.size()].next());
        self.state.absorb(system, norm, in_order.collect());
        if wants_checkpoint {
            self.save()?;
        }
        Ok(true)
    }

    /// Writes a checkpoint, if the budget asks for any. Every rank calls it.
    pub fn save(&mut self) -> Result<()> {
        let (clock, Some(path)) = (self.clock, &self.clock.checkpoint) else { return Ok(()) };
        let write = || match clock.cluster.rank() {
            0 => checkpoint::save(path, &self.identity, &[encode(&self.state)?]),
            _ => Ok(()),
        };
        self.schedule.run(clock, || clock.cluster.agree(write()))
    }
}
