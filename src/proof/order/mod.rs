//! The order of a composition method, and what can be proved about its norm without a search.
//!
//! Typed digits never solve the order conditions exactly, so each claim is about an exact solution
//! near them. `docs/certify.md` states the theorems.

pub mod certificate;
pub mod claims;
pub mod conditions;
mod definition;
pub mod equations;
pub mod global;
pub mod minimizer;
pub mod nearby;
mod neighbours;
pub mod reasons;
pub mod statement;
pub mod wording;
pub mod words;

pub use definition::OrderConditions;
