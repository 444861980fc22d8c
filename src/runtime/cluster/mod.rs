//! Several processes that share one search. They meet now and then, and all exchange messages at
//! once; that one operation is all that a transport has to provide.

#[cfg(feature = "mpi")]
mod mpi;
#[cfg(test)]
pub(crate) mod testing;

use crate::{Error, Result};
use std::sync::Arc;

pub(crate) trait Transport: Send + Sync + std::fmt::Debug {
    /// Sends message `k` to rank `k`, and returns the message from each rank. Every rank calls it.
    fn exchange(&self, messages: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>>;
}

/// The processes that share a search. With the `mpi` feature, `Cluster::mpi` joins those that
/// `mpirun` started.
///
/// ```
/// let cluster = taylorbound::Cluster::alone();
/// assert_eq!((cluster.rank(), cluster.size()), (0, 1));
/// let budget = taylorbound::Budget::new().cluster(cluster);
/// # let _ = budget;
/// ```
#[derive(Debug, Clone)]
pub struct Cluster {
    rank: usize,
    size: usize,
    transport: Option<Arc<dyn Transport>>,
}

impl Cluster {
    /// This process by itself.
    pub fn alone() -> Self {
        Self { rank: 0, size: 1, transport: None }
    }

    /// This process's number, from 0. Rank 0 writes the checkpoints and the certificate.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Sends message `k` to rank `k`, and returns the message from each rank. Like the methods
    /// below, every rank must call it.
    pub(crate) fn exchange(&self, messages: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        match &self.transport {
            Some(transport) if self.size > 1 => transport.exchange(messages),
            _ => Ok(messages),
        }
    }

    /// Every rank's message, on every rank.
    pub(crate) fn share(&self, message: Vec<u8>) -> Result<Vec<Vec<u8>>> {
        self.exchange(vec![message; self.size])
    }

    /// Every rank's message on rank 0, and empty ones elsewhere.
    pub(crate) fn gather(&self, message: Vec<u8>) -> Result<Vec<Vec<u8>>> {
        let mut messages = vec![Vec::new(); self.size];
        messages[0] = message;
        self.exchange(messages)
    }

    /// The greatest of the ranks' numbers.
    pub(crate) fn greatest(&self, own: f64) -> Result<f64> {
        let read = |bytes: Vec<u8>| bytes.try_into().map_or(f64::INFINITY, f64::from_le_bytes);
        Ok(self.share(own.to_le_bytes().to_vec())?.into_iter().map(read).fold(own, f64::max))
    }

    /// Fails unless every rank has the same `identity`.
    pub(crate) fn require_same(&self, identity: &str) -> Result<()> {
        let own = crc32fast::hash(identity.as_bytes()).to_le_bytes();
        match self.share(own.to_vec())?.iter().all(|other| *other == own) {
            true => Ok(()),
            false => Err(Error::invalid("the ranks were not all given the same problem")),
        }
    }

    /// Makes one rank's failure every rank's, so that none waits for ever.
    pub(crate) fn agree<T>(&self, outcome: Result<T>) -> Result<T> {
        let own = outcome.as_ref().err().map(|error| format!("rank {}: {error}", self.rank));
        let failures = self.share(own.unwrap_or_default().into_bytes())?;
        match failures.iter().find(|failure| !failure.is_empty()) {
            Some(failure) if outcome.is_ok() => {
                Err(Error::invalid(String::from_utf8_lossy(failure)))
            }
            _ => outcome,
        }
    }
}
