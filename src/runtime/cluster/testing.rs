//! A cluster of threads, so that the default build tests the distributed searches too.

use super::{Cluster, Transport};
use crate::Result;
use std::sync::{Arc, Barrier, Mutex};

#[derive(Debug)]
struct Mailboxes {
    /// What each rank has sent to each.
    sent: Mutex<Vec<Vec<Vec<u8>>>>,
    barrier: Barrier,
}

#[derive(Debug)]
struct Member(usize, Arc<Mailboxes>);

impl Transport for Member {
    fn exchange(&self, messages: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        let Self(rank, boxes) = self;
        boxes.sent.lock().unwrap()[*rank] = messages;
        boxes.barrier.wait();
        let received = boxes.sent.lock().unwrap().iter().map(|from| from[*rank].clone()).collect();
        boxes.barrier.wait();
        Ok(received)
    }
}

/// Runs `work` on each of `size` ranks, and returns their results.
pub fn on_ranks<T: Send>(size: usize, work: impl Fn(Cluster) -> T + Sync) -> Vec<T> {
    let boxes =
        Arc::new(Mailboxes { sent: Mutex::new(vec![vec![]; size]), barrier: Barrier::new(size) });
    std::thread::scope(|scope| {
        let start = |rank| {
            let transport: Arc<dyn Transport> = Arc::new(Member(rank, boxes.clone()));
            let work = &work;
            scope.spawn(move || work(Cluster { rank, size, transport: Some(transport) }))
        };
        let threads: Vec<_> = (0..size).map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
