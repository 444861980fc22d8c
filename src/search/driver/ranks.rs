//! What the ranks do when they meet between epochs: pool their news, and even out the work.
//!
//! Every rank gets the same news, and so takes the same decisions with no leader.

use super::frontier::{Counts, Frontier, Standing};
use super::store::StoredCell;
use crate::proof::Cell;
use crate::runtime::{ByteReader, ByteWriter, Cluster};
use crate::{Error, Result};

/// The most cells that one rank sends to another at one meeting.
const LARGEST_GIFT: u64 = 4096;
/// The best cells that each rank passes on anyway, so that none works only on poor ones.
const MIXED_CELLS: u64 = 16;

/// What one rank's clock and memory say. Each holds for all once it holds for one.
#[derive(Debug, Clone, Copy, Default)]
pub struct Alarms {
    pub interrupted: bool,
    pub out_of_time: bool,
    /// Whether even the grace after the time limit is over.
    pub overdue: bool,
    pub out_of_memory: bool,
    pub checkpoint_due: bool,
}

impl Alarms {
    fn each(&mut self) -> [&mut bool; 5] {
        let Self { interrupted, out_of_time, overdue, out_of_memory, checkpoint_due } = self;
        [interrupted, out_of_time, overdue, out_of_memory, checkpoint_due]
    }
}

#[derive(Debug, Clone, Copy)]
pub struct PartNews {
    /// The least bound of any cell, and of any stuck cell.
    pub lower: f64,
    pub stuck_lower: f64,
    pub cells: u64,
}

/// The whole cluster's state.
#[derive(Debug, Default)]
pub struct News {
    pub alarms: Alarms,
    /// The work since the last meeting.
    pub counts: Counts,
    pub parts: Vec<PartNews>,
    /// The sum of each rank's longest queue since the last meeting.
    pub max_queue: u64,
}

impl News {
    /// The cells of all parts on all ranks.
    pub fn queue(&self) -> u64 {
        self.parts.iter().map(|part| part.cells).sum()
    }

    fn add(&mut self, frontier: &mut Frontier, message: &mut ByteReader<'_>) -> Option<()> {
        for alarm in self.alarms.each() {
            *alarm |= message.whole()? != 0;
        }
        self.counts.add(&message.counts()?);
        self.max_queue += message.whole()?;
        for (all, part) in self.parts.iter_mut().zip(&mut frontier.parts) {
            all.lower = all.lower.min(message.number()?);
            all.stuck_lower = all.stuck_lower.min(message.number()?);
            all.cells += message.whole()?;
            if let Some(witness) = message.witness()? {
                part.offer(witness);
            }
        }
        message.0.is_empty().then_some(())
    }
}

fn garbled() -> Error {
    Error::invalid("the ranks do not agree: start each with the same problem and the same release")
}

/// Pools every rank's counts, bounds and alarms, and gives each the best witnesses.
pub fn pool(frontier: &mut Frontier, mut alarms: Alarms, cluster: &Cluster) -> Result<News> {
    let mut message = ByteWriter::default();
    for alarm in alarms.each() {
        message.whole((*alarm).into());
    }
    message.counts(&std::mem::take(&mut frontier.counts));
    message.whole(std::mem::replace(&mut frontier.max_len, frontier.len) as u64);
    for part in &mut frontier.parts {
        message
            .number(part.lower(frontier.refining))
            .number(part.stuck_lower)
            .whole(part.store.len() as u64);
        // Each comes back in the order of the ranks, so that all settle ties alike.
        message.witness(part.witness.take().as_ref());
    }
    let none = PartNews { lower: f64::INFINITY, stuck_lower: f64::INFINITY, cells: 0 };
    let mut news = News { parts: vec![none; frontier.parts.len()], ..News::default() };
    for message in cluster.share(message.0)? {
        news.add(frontier, &mut ByteReader(&message)).ok_or_else(garbled)?;
    }
    Ok(news)
}

/// Of all the ranks' `cells`, the one with the least bound. Among equals it is the one that was split
/// most often, which is where a search got stuck.
pub fn worst_cell<'a>(
    cells: impl Iterator<Item = StoredCell<'a>>,
    cluster: &Cluster,
) -> Result<Option<Cell>> {
    let by_bound = |a: &StoredCell<'_>, b: &StoredCell<'_>| {
        a.lower.total_cmp(&b.lower).then(b.depth.cmp(&a.depth))
    };
    let mut message = ByteWriter::default();
    if let Some(cell) = cells.min_by(by_bound) {
        message.cell(cell);
    }
    let mut all = Vec::new();
    for message in cluster.share(message.0)? {
        all.extend(ByteReader(&message).cells().ok_or_else(garbled)?);
    }
    Ok(all.iter().map(StoredCell::from).min_by(by_bound).map(StoredCell::to_cell))
}

struct Transfer {
    from: usize,
    to: usize,
    cells: u64,
}

/// Tops up each rank that has under half the mean of the `open` cells.
fn transfers(open: &[u64]) -> Vec<Transfer> {
    let size = open.len();
    let mean = open.iter().sum::<u64>().div_ceil(size as u64);
    let mut spare: Vec<u64> = open.iter().map(|&count| count.saturating_sub(mean)).collect();
    let mut plan = Vec::new();
    let mut from = 0;
    for to in (0..size).filter(|&rank| 2 * open[rank] < mean) {
        let mut wanted = (mean - open[to]).min(LARGEST_GIFT);
        while wanted > 0 && from < size {
            let cells = wanted.min(spare[from]);
            plan.push(Transfer { from, to, cells });
            wanted -= cells;
            spare[from] -= cells;
            if spare[from] == 0 {
                from += 1;
            }
        }
    }
    let rich = (0..size).filter(|&rank| size > 1 && open[rank] >= 8 * MIXED_CELLS);
    plan.extend(rich.map(|from| Transfer { from, to: (from + 1) % size, cells: MIXED_CELLS }));
    plan
}

/// Moves open cells from ranks that have many to those that have few. `working` lists this rank's
/// parts that have work. Returns how many open cells each rank had.
pub fn rebalance(
    frontier: &mut Frontier,
    working: &[usize],
    cluster: &Cluster,
) -> Result<Vec<u64>> {
    let own: u64 = working.iter().map(|&part| frontier.parts[part].open_count() as u64).sum();
    let counts = cluster.share(own.to_le_bytes().to_vec())?;
    let open: Option<Vec<u64>> = counts.iter().map(|count| ByteReader(count).whole()).collect();
    let open = open.ok_or_else(garbled)?;

    let mut gifts: Vec<ByteWriter> = (0..cluster.size()).map(|_| ByteWriter::default()).collect();
    for transfer in transfers(&open).into_iter().filter(|transfer| transfer.from == cluster.rank())
    {
        // Every second one of the best, so that both ranks have good cells.
        let mut best = Vec::new();
        for &part in working {
            let wanted = 2 * transfer.cells as usize - best.len();
            best.extend(std::iter::from_fn(|| frontier.take(part)).take(wanted));
        }
        for (index, cell) in best.into_iter().enumerate() {
            if index % 2 == 0 {
                frontier.insert(cell, Standing::Open);
            } else {
                gifts[transfer.to].cell((&cell).into());
            }
        }
    }
    for gift in cluster.exchange(gifts.into_iter().map(|gift| gift.0).collect())? {
        for cell in ByteReader(&gift).cells().ok_or_else(garbled)? {
            frontier.insert(cell, Standing::Open);
        }
    }
    Ok(open)
}
