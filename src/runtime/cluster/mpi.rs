//! The MPI transport.
//!
//! MPI must be finalized by the thread that started it, and a [`Cluster`] can be dropped by any. So
//! one thread of its own starts MPI, makes every call, and finalizes it.

use super::{Cluster, Transport};
use crate::{Error, Result};
use mpi::collective::SystemOperation;
use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

/// The most bytes that a rank sends or receives in one call. MPI counts in 32 bits.
const ROUND_BYTES: usize = 1 << 28;

/// One message for each rank, or from each.
type Messages = Vec<Vec<u8>>;

#[derive(Debug)]
struct Mpi {
    /// The lock keeps each reply with its request. Both fields are `None` only while dropping.
    line: Mutex<Option<(Sender<Messages>, Receiver<Messages>)>>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Mpi {
    fn drop(&mut self) {
        // Closing the line ends the thread, which finalizes MPI.
        self.line.lock().unwrap_or_else(PoisonError::into_inner).take();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn ended() -> Error {
    Error::invalid("MPI has failed")
}

impl Transport for Mpi {
    fn exchange(&self, messages: Messages) -> Result<Messages> {
        let line = self.line.lock().unwrap_or_else(PoisonError::into_inner);
        let (requests, replies) = line.as_ref().ok_or_else(ended)?;
        requests.send(messages).map_err(|_| ended())?;
        replies.recv().map_err(|_| ended())
    }
}

fn offsets(counts: &[Count]) -> Vec<Count> {
    counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect()
}

fn exchange(universe: &Universe, messages: &[Vec<u8>]) -> Messages {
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
    received
}

fn initialize() -> Result<Universe> {
    let (universe, threading) = mpi::initialize_with_threading(Threading::Funneled)
        .ok_or_else(|| Error::invalid("MPI has been started already"))?;
    if threading < Threading::Funneled {
        return Err(Error::invalid("this MPI library does not allow threads"));
    }
    Ok(universe)
}

impl Cluster {
    /// Starts MPI, and joins the processes that `mpirun` or `srun` started. A process can do this
    /// once. MPI is finalized when the last clone is dropped, which waits for every rank.
    pub fn mpi() -> Result<Self> {
        let (requests, incoming) = channel::<Messages>();
        let (outgoing, replies) = channel();
        let (report, started) = channel();
        let serve = move || match initialize() {
            Ok(universe) => {
                let world = universe.world();
                let _ = report.send(Ok((world.rank() as usize, world.size() as usize)));
                for messages in incoming {
                    let _ = outgoing.send(exchange(&universe, &messages));
                }
            }
            Err(error) => drop(report.send(Err(error))),
        };
        let thread = std::thread::Builder::new().name("mpi".to_owned()).spawn(serve);
        let thread =
            thread.map_err(|error| Error::invalid(format!("cannot start MPI: {error}")))?;
        let (rank, size) = started.recv().map_err(|_| ended())??;
        let transport = Mpi { line: Mutex::new(Some((requests, replies))), thread: Some(thread) };
        Ok(Self { rank, size, transport: Some(Arc::new(transport)) })
    }
}
