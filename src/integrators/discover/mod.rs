//! The order conditions as a system for continuation, and the methods that it finds.

mod flow_system;
mod high_grades;
mod method;
mod plain_lanes;
mod splittings;
mod starts;
mod strang;
mod sums;
mod system;
#[cfg(test)]
mod tests;

pub use method::{Method, discover};
pub use splittings::{Splitting, SplittingSearch};
