//! Code that concludes. If a line here were wrong, `check` could accept a false claim.
//!
//! Nothing here imports the code that searches. `docs/trust.md` gives an order to read it in.

mod cell;
pub mod existence;
pub mod format;
pub mod least_norm;
pub mod minimum;
pub mod order;
pub mod range;

use crate::Result;
use crate::runtime::Budget;
pub use cell::{Cell, Witness, split_point};
pub use format::Verdict;
pub use format::words::Fault;
pub use range::{Bound, bound};

/// Verifies a certificate, with no search and in the plain reference arithmetic.
///
/// A file that cannot be read, or is no certificate, is an error. One that is cut off, changed or
/// wrong is [`Verdict::Invalid`].
pub fn check(certificate: impl AsRef<std::path::Path>, budget: &Budget) -> Result<Verdict> {
    use order::certificate as certify;
    format::check_with(certificate.as_ref(), budget, &[(certify::KIND, certify::check)])
}
