//! Checks that the records account for every point of the domain.
//!
//! The root cells hold the whole domain. A record replaces one cell by children that hold all of it
//! that may be a minimizer. So the cells that are left at the end hold every minimizer, and the claim
//! must allow for each of them.

mod balance;
mod kind;
mod tree;

pub use balance::in_canonical_order;
pub use kind::{Job, Kind, Replay};

use super::cell::Cell;
use super::failure::Failure;
use super::session::Session;

/// Checks every record, and that the claim allows for whatever they leave of the `roots`.
pub fn check(session: &Session<'_>, roots: Vec<Cell>, kind: &impl Kind) -> Result<(), Failure> {
    let mut cells = roots;
    if let Some(count) = session.certificate.text_records {
        cells = balance::check(session, count, &cells, kind)?;
    }
    if session.certificate.has_tree {
        return tree::check(session, cells, kind);
    }
    match cells.len() {
        0 => Ok(()),
        missing => {
            Err(format!("the boxes do not cover the domain: {missing} have no record").into())
        }
    }
}
