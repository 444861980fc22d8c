//! What every family of methods has: conditions for its order, from their definition.

use crate::numeric::Number;

/// Polynomials in a method's coefficients: each is a term of the method's series in the step size, less that
/// of the exact flow.
pub trait OrderConditions {
    fn count(&self) -> usize;

    /// `x` must not be empty.
    fn values<R: Number>(&self, x: &[R]) -> Vec<R>;

    /// The subject of a sentence, such as `the sum of the cubes`.
    fn name(&self, index: usize) -> String;
}
