//! The MPI transport.

use super::{Cluster, Transport};
use crate::{Error, Result};
use mpi::collective::SystemOperation;
use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};
use std::sync::{Arc, Mutex, PoisonError};

/// The most bytes that a rank sends or receives in one call. MPI counts in 32 bits.
const ROUND_BYTES: usize = 1 << 28;

/// The lock lets any thread call MPI, but only one at a time.
struct Mpi(Mutex<Universe>);

impl std::fmt::Debug for Mpi {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Mpi")
    }
}

fn offsets(counts: &[Count]) -> Vec<Count> {
    counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect()
}

impl Transport for Mpi {
    fn exchange(&self, messages: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        let universe = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (world, share) = (universe.world(), (ROUND_BYTES / messages.len()).max(1));
        let (own, mut longest) = (messages.iter().map(Vec::len).max().unwrap_or(0) as u64, 0u64);
        world.all_reduce_into(&own, &mut longest, SystemOperation::max());
        let mut received = vec![Vec::new(); messages.len()];
        for start in (0..longest as usize).step_by(share) {
            let rest = messages.iter().map(|message| &message[start.min(message.len())..]);
            let pieces: Vec<&[u8]> = rest.map(|rest| &rest[..share.min(rest.len())]).collect();
            let sent: Vec<Count> = pieces.iter().map(|piece| piece.len() as Count).collect();
            let mut coming: Vec<Count> = vec![0; sent.len()];
            world.all_to_all_into(&sent[..], &mut coming[..]);
            // Some libraries mistake the address of an empty buffer for a special value.
            let outgoing = [pieces.concat(), vec![0]].concat();
            let mut incoming = vec![0u8; coming.iter().sum::<Count>() as usize + 1];
            let places = offsets(&coming);
            world.all_to_all_varcount_into(
                &Partition::new(&outgoing[..], &sent[..], offsets(&sent)),
                &mut PartitionMut::new(&mut incoming[..], &coming[..], &places[..]),
            );
            for ((message, &place), &count) in received.iter_mut().zip(&places).zip(&coming) {
                message.extend_from_slice(&incoming[place as usize..][..count as usize]);
            }
        }
        Ok(received)
    }
}

impl Cluster {
    /// Starts MPI, and joins the processes that `mpirun` or `srun` started. A process can do this
    /// once. MPI is finalized when the last clone is dropped, which waits for every rank.
    pub fn mpi() -> Result<Self> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)
            .ok_or_else(|| Error::invalid("MPI has been started already"))?;
        if threading < Threading::Serialized {
            return Err(Error::invalid("this MPI library does not allow threads"));
        }
        let (rank, size) = (universe.world().rank() as usize, universe.world().size() as usize);
        Ok(Self { rank, size, transport: Some(Arc::new(Mpi(Mutex::new(universe)))) })
    }
}
