//! Composition methods: their order conditions, and the search for those of small norm.

pub(crate) mod conditions;
mod high_grades;
mod method;
pub(crate) mod ring;
mod starts;
mod sums;
mod system;
pub(crate) mod words;

pub use method::{Method, discover};
