//! The order conditions as a system for continuation, and the methods that it finds.

mod high_grades;
mod method;
mod starts;
mod sums;
mod system;
#[cfg(test)]
mod tests;

pub use method::{Method, discover};
