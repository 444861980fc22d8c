//! The orders in which the sorted outer stages can stand, each known by its lexicographic rank.

/// The most outer stages whose orders are listed: those of a 21-stage method, which has 3,628,800.
pub const MAX_LISTED: usize = 10;

/// From the middle outward, which sorted stage (from 1) stands in each place.
pub type Order = [u8; MAX_LISTED];

/// The first `count` orders of `outer` stages, by rank.
pub fn list(outer: usize, count: usize) -> Vec<Order> {
    let first: Order = std::array::from_fn(|place| place as u8 + 1);
    let next = |order: &Order| {
        let mut next = *order;
        let stages = next.get_mut(..outer)?;
        let pivot = stages.windows(2).rposition(|pair| pair[0] < pair[1])?;
        let larger = stages.iter().rposition(|&stage| stage > stages[pivot])?;
        stages.swap(pivot, larger);
        stages[pivot + 1..].reverse();
        Some(next)
    };
    std::iter::successors(Some(first), next).take(count).collect()
}
