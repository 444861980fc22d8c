//! What each kind of search makes of its records.

use crate::proof::cell::Cell;
use crate::proof::failure::Fault;
use crate::proof::format::words::Words;

pub trait Kind: Sync {
    /// The proved upper bound of the part that `cell` is of. Fails if the cell is malformed.
    fn upper(&self, cell: &Cell) -> Result<f64, Fault>;

    /// Checks that the claim allows for a cell that the search left.
    fn rest(&self, cell: &Cell) -> Result<(), Fault>;

    /// Checks the rest of a record of version 1, and returns the children of `cell`. They must lie in
    /// it, and hold all of it that may be a minimizer.
    fn replay_text(&self, cell: Cell, words: &mut Words<'_>) -> Result<Vec<Cell>, Fault>;

    /// Work space for one thread to replay records of version 2.
    fn replayer(&self) -> impl Replay;
}

pub trait Replay: Send {
    /// Sets the outcome of each job. Their cells are all of one part.
    fn replay(&mut self, jobs: &mut [Job<'_>]);
}

/// One record of version 2, with its cell.
pub struct Job<'a> {
    pub cell: Cell,
    pub body: &'a [u8],
    /// Children that hold all of the cell that may be a minimizer.
    pub outcome: Result<Vec<Cell>, Fault>,
    /// If it is `Some`, the steps are added to it as lines of text.
    pub explanation: Option<String>,
}

impl Job<'_> {
    pub fn explain(&mut self, line: impl FnOnce(&Cell) -> String) {
        if let Some(text) = &mut self.explanation {
            *text += &format!("  {}\n", line(&self.cell));
        }
    }
}
