//! The certification of a table of any family. `proof::method` concludes.

mod advice;
mod inquiry;
mod least;
mod links;
mod prover;
mod repair;
mod run;
mod setup;
mod surds;

pub use run::table;
