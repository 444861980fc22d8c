//! What the ranks do when they meet between epochs: pool their news, and even out the work.
//!
//! Every rank gets the same summary, and so takes the same decisions with no leader.

use super::frontier::{Counts, Frontier};
use crate::proof::Cell;
use crate::runtime::cluster::Cluster;
use crate::runtime::{ByteReader, ByteWriter};
use crate::{Error, Result};

/// The most cells that one rank sends to another at one meeting.
const LARGEST_GIFT: u64 = 4096;
/// The best cells that each rank passes on anyway, so that none works only on poor ones.
const MIXED_CELLS: u64 = 16;

/// What one rank asks of all.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wishes {
    pub interrupted: bool,
    pub out_of_time: bool,
    /// Whether even the grace after the time limit is over.
    pub overdue: bool,
    pub out_of_memory: bool,
    pub checkpoint: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct PartSummary {
    /// The least bound of any cell, and of any stuck cell.
    pub lower: f64,
    pub stuck_lower: f64,
    pub cells: u64,
}

/// The whole cluster's state.
#[derive(Debug, Default)]
pub struct Summary {
    pub wishes: Wishes,
    /// The work since the last meeting.
    pub counts: Counts,
    pub parts: Vec<PartSummary>,
    /// The sum of each rank's longest queue since the last meeting.
    pub max_queue: u64,
}

impl Summary {
    /// The cells of all parts on all ranks.
    pub fn queue(&self) -> u64 {
        self.parts.iter().map(|part| part.cells).sum()
    }
}

fn garbled() -> Error {
    Error::invalid("the ranks do not agree: start each with the same problem and the same release")
}

/// Pools every rank's counts, bounds and wishes, and gives each the best witnesses.
pub fn pool(frontier: &mut Frontier, wishes: Wishes, cluster: &Cluster) -> Result<Summary> {
    let mut news = ByteWriter::default();
    for wish in [
        wishes.interrupted,
        wishes.out_of_time,
        wishes.overdue,
        wishes.out_of_memory,
        wishes.checkpoint,
    ] {
        news.whole(wish.into());
    }
    news.counts(&std::mem::take(&mut frontier.counts));
    news.whole(std::mem::replace(&mut frontier.max_len, frontier.len) as u64);
    for part in &frontier.parts {
        news.number(part.lower(frontier.refining))
            .number(part.stuck.lower)
            .whole(part.len() as u64);
        news.witness(part.witness.as_ref());
    }
    let none = PartSummary { lower: f64::INFINITY, stuck_lower: f64::INFINITY, cells: 0 };
    let mut summary = Summary { parts: vec![none; frontier.parts.len()], ..Summary::default() };
    // In the order of the ranks, so that all settle ties alike.
    frontier.parts.iter_mut().for_each(|part| part.witness = None);
    for message in cluster.share(news.0)? {
        add(&mut summary, frontier, &mut ByteReader(&message)).ok_or_else(garbled)?;
    }
    Ok(summary)
}

fn add(summary: &mut Summary, frontier: &mut Frontier, news: &mut ByteReader<'_>) -> Option<()> {
    let Wishes { interrupted, out_of_time, overdue, out_of_memory, checkpoint } =
        &mut summary.wishes;
    for wish in [interrupted, out_of_time, overdue, out_of_memory, checkpoint] {
        *wish |= news.whole()? != 0;
    }
    summary.counts.add(&news.counts()?);
    summary.max_queue += news.whole()?;
    for (all, part) in summary.parts.iter_mut().zip(&mut frontier.parts) {
        all.lower = all.lower.min(news.number()?);
        all.stuck_lower = all.stuck_lower.min(news.number()?);
        all.cells += news.whole()?;
        news.witness()?.into_iter().for_each(|witness| part.offer(witness));
    }
    news.0.is_empty().then_some(())
}

/// Of all the ranks' `cells`, the one with the least bound. Among equals it is the one that was split
/// most often, which is where a search got stuck.
pub fn worst_cell(cells: &[Cell], cluster: &Cluster) -> Result<Option<Cell>> {
    let by_bound = |a: &Cell, b: &Cell| a.lower.total_cmp(&b.lower).then(b.depth.cmp(&a.depth));
    let mut message = ByteWriter::default();
    if let Some(cell) = cells.iter().min_by(|a, b| by_bound(a, b)) {
        message.cell(cell);
    }
    let mut all = Vec::new();
    for message in cluster.share(message.0)? {
        all.extend(ByteReader(&message).cells().ok_or_else(garbled)?);
    }
    Ok(all.into_iter().min_by(by_bound))
}

/// How many cells each rank sends to each, given how many open cells each has.
fn transfers(open: &[u64]) -> Vec<(usize, usize, u64)> {
    let (size, mean) = (open.len(), open.iter().sum::<u64>().div_ceil(open.len() as u64));
    let mut spare: Vec<u64> = open.iter().map(|&count| count.saturating_sub(mean)).collect();
    let (mut plan, mut donor) = (Vec::new(), 0);
    for (rank, &count) in open.iter().enumerate().filter(|(_, count)| 2 * **count < mean) {
        let mut wanted = (mean - count).min(LARGEST_GIFT);
        while wanted > 0 && donor < size {
            let gift = wanted.min(spare[donor]);
            plan.push((donor, rank, gift));
            (wanted, spare[donor]) = (wanted - gift, spare[donor] - gift);
            donor += usize::from(spare[donor] == 0);
        }
    }
    let rich = (0..size).filter(|&rank| size > 1 && open[rank] >= 8 * MIXED_CELLS);
    plan.extend(rich.map(|rank| (rank, (rank + 1) % size, MIXED_CELLS)));
    plan
}

/// Moves open cells from ranks that have many to those that have few. `working` lists this rank's
/// parts that have work. Returns how many open cells each rank had.
pub fn rebalance(
    frontier: &mut Frontier,
    working: &[usize],
    cluster: &Cluster,
) -> Result<Vec<u64>> {
    let own: u64 = working.iter().map(|&part| frontier.parts[part].open.len() as u64).sum();
    let counts = cluster.share(own.to_le_bytes().to_vec())?;
    let open: Option<Vec<u64>> = counts.iter().map(|count| ByteReader(count).whole()).collect();
    let open = open.ok_or_else(garbled)?;
    let mut gifts: Vec<ByteWriter> = (0..cluster.size()).map(|_| ByteWriter::default()).collect();
    for (_, to, count) in transfers(&open).into_iter().filter(|plan| plan.0 == cluster.rank()) {
        // Every second one of the best, so that both ranks have good cells.
        let mut best = Vec::new();
        for &part in working {
            let wanted = 2 * count as usize - best.len();
            best.extend(std::iter::from_fn(|| frontier.remove(part)).take(wanted));
        }
        for (index, cell) in best.into_iter().enumerate() {
            if index % 2 == 0 { frontier.insert(cell) } else { _ = gifts[to].cell(&cell) }
        }
    }
    for gift in cluster.exchange(gifts.into_iter().map(|gift| gift.0).collect())? {
        ByteReader(&gift)
            .cells()
            .ok_or_else(garbled)?
            .into_iter()
            .for_each(|cell| frontier.insert(cell));
    }
    Ok(open)
}
