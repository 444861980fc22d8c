//! The unit of work of a search, and the proof of its upper bound.

use crate::numeric::{Enclosure, Iv};

/// A box that is still to be decided.
#[derive(Debug, Clone, PartialEq)]
pub struct Cell {
    /// Which of the independent parts of the problem it belongs to.
    pub part: u32,
    /// The objective is at least this at every point of the box that still counts.
    pub lower: f64,
    pub sides: Vec<Iv>,
    /// Whatever else one kind of search needs to say which set this is.
    pub notes: Vec<u32>,
    /// How often its ancestors were split. This and `rank` only steer the search.
    pub depth: u32,
    /// Among cells of equal lower bound, the least rank goes first.
    pub rank: f64,
}

impl Cell {
    pub fn new(part: u32, sides: Vec<Iv>) -> Self {
        Self { part, lower: f64::NEG_INFINITY, sides, notes: Vec::new(), depth: 0, rank: 0.0 }
    }

    /// The memory that it takes in a queue, with the allocator's share and room for growth.
    pub fn bytes(&self) -> usize {
        16 * self.sides.len() + 4 * self.notes.len() + 2 * size_of::<Self>() + 16
    }
}

/// A box that is proved to hold a feasible point where the objective is at most `upper`.
#[derive(Debug, Clone, PartialEq)]
pub struct Witness {
    pub upper: f64,
    pub sides: Vec<Iv>,
    /// For `minimize`, the variables that the equalities were solved for.
    pub notes: Vec<u32>,
}

/// Where to split a side: `share` of the way along, or by orders of magnitude if it spans many.
/// The result is at an end only if no number lies between the ends.
pub fn split_point(side: impl Enclosure, share: f64) -> f64 {
    let (lo, hi) = (side.lo(), side.hi());
    let outward = |near: f64, far: f64| {
        let near = near.max(1.0);
        if far.is_finite() { near.sqrt() * far.sqrt() } else { (16.0 * near * near).min(f64::MAX) }
    };
    let vast = side.mag() > 1e4 * side.mig().max(1.0) || !side.is_bounded();
    let point = match () {
        () if vast && lo < -1.0 && hi > 1.0 => -1.0,
        () if vast && hi > -lo => outward(lo, hi),
        () if vast => -outward(-hi, -lo),
        () => (1.0 - share) * lo + share * hi,
    };
    if lo < point && point < hi { point } else { side.mid() }
}
