//! The order of a tableau, a splitting or a complex composition, and its measures.
//!
//! `docs/methods.md` states the theorems. Read `table`, `goal` and `definition` first, and then `finding`.

pub mod certificate;
pub mod definition;
pub mod finding;
pub mod flows;
pub mod goal;
mod kicks;
pub mod least;
pub mod measures;
mod reduction;
pub mod shape;
pub mod stability;
pub mod subject;
pub mod surds;
pub mod table;
mod trees;

pub use reduction::Plan;
