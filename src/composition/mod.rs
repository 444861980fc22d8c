//! Composition methods: their order conditions, and the search for those of small norm.

pub(crate) mod certify;
mod coefficients;
pub(crate) mod conditions;
mod high_grades;
mod least;
mod method;
pub(crate) mod ring;
mod shipped;
mod starts;
mod sums;
mod system;
#[cfg(test)]
mod tests;
pub(crate) mod words;

pub use certify::{
    Assessment, Certification, DecimalInterval, GlobalMinimum, LocalMinimum, NextOrder, Outcome,
};
pub use coefficients::Coefficients;
pub use method::{Method, discover};
pub use shipped::Shipped;
