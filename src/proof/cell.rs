//! The unit of work of a search, and the proof of its upper bound.

use super::algebra::Spot;
use crate::numeric::{Enclosure, Iv};
use std::any::Any;
use std::sync::Arc;

/// What a certificate calls a cell. `format::records` says how the names are given.
pub type CellId = u64;

/// A box that is still to be decided.
#[derive(Debug, Clone, PartialEq)]
pub struct Cell {
    pub id: CellId,
    /// Which of the independent parts of the problem it belongs to.
    pub part: u32,
    /// The objective is at least this at every point of the box that still counts.
    pub lower: f64,
    pub sides: Vec<Iv>,
    /// What says which set this is, beside the box: for a least norm, the orders of the stages.
    pub discrete: Vec<u32>,
    /// How often its ancestors were split. This and `tie_break` only steer the search.
    pub depth: u32,
    /// Among cells of equal lower bound, the one where this is least goes first.
    pub tie_break: f64,
    pub hint: Hint,
}

/// What a search has learnt on a cell's parent. It only steers, and is never stored.
#[derive(Debug, Clone, Default)]
pub struct Hint(Option<Arc<(usize, Box<dyn Any + Send + Sync>)>>);

impl Hint {
    /// `bytes` is the memory that it takes.
    pub fn new(content: impl Any + Send + Sync, bytes: usize) -> Self {
        Self(Some(Arc::new((bytes, Box::new(content)))))
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.1.downcast_ref()
    }

    pub fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |own| own.0)
    }
}

/// A hint is no part of what a cell is.
impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Cell {
    pub fn new(part: u32, sides: Vec<Iv>) -> Self {
        Self {
            id: 0,
            part,
            lower: f64::NEG_INFINITY,
            sides,
            discrete: Vec::new(),
            depth: 0,
            tie_break: 0.0,
            hint: Hint::default(),
        }
    }
}

/// The box and its bound, exactly.
impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for side in &self.sides {
            write!(f, "[{:?}, {:?}] ", side.lo(), side.hi())?;
        }
        write!(f, "with the bound {:?}", self.lower)
    }
}

/// A box that is proved to hold a feasible point where the objective is at most `upper`.
#[derive(Debug, Clone, PartialEq)]
pub struct Witness {
    pub upper: f64,
    pub sides: Vec<Iv>,
    /// The variables that the equalities were solved for.
    pub unknowns: Vec<u32>,
    /// The exact value of each variable but those, if the proof needs them.
    pub spots: Vec<Spot>,
}

impl Witness {
    pub fn at(sides: Vec<Iv>, upper: f64) -> Self {
        Self { upper, sides, unknowns: Vec::new(), spots: Vec::new() }
    }
}

/// Where to split a side: `share` of the way along, or by orders of magnitude if it spans many.
/// The result is at an end only if no number lies between the ends.
pub fn split_point(side: impl Enclosure, share: f64) -> f64 {
    let (lo, hi) = (side.lo(), side.hi());
    let outward = |near: f64, far: f64| {
        let near = near.max(1.0);
        if far.is_finite() { near.sqrt() * far.sqrt() } else { (16.0 * near * near).min(f64::MAX) }
    };
    let is_vast = side.mag() > 1e4 * side.mig().max(1.0) || !side.is_bounded();
    let point = if !is_vast {
        (1.0 - share) * lo + share * hi
    } else if lo < -1.0 && hi > 1.0 {
        -1.0
    } else if hi > -lo {
        outward(lo, hi)
    } else {
        -outward(-hi, -lo)
    };
    if lo < point && point < hi { point } else { side.mid() }
}
