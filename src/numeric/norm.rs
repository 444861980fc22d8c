//! The norms whose least values are sought.

use serde::Deserialize;
use serde::Serialize;

/// The norm to minimize.
///
/// ```
/// use taylorbound::{composition, continuation::{Discovery, Norm}};
/// let best = |norm| composition::discover(6, 9, &Discovery::new().norm(norm));
/// assert!(best(Norm::Two)?.solutions[0].norm2 < best(Norm::One)?.solutions[0].norm2);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Norm {
    /// The sum of the absolute values.
    #[default]
    One,
    /// The Euclidean length.
    Two,
}
