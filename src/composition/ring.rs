//! The little arithmetic that the order conditions need.

use rug::Float;

/// A commutative ring that can divide by small integers.
///
/// If each operation encloses its exact result, as interval arithmetic does, then so does
/// everything that [`Conditions`](super::conditions::Conditions) computes.
pub(crate) trait Ring: Clone {
    /// The integer `value`, in the precision of `self`.
    fn integer(&self, value: i32) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The quotient by a positive integer.
    fn over(&self, divisor: u32) -> Self;
}

impl Ring for f64 {
    fn integer(&self, value: i32) -> Self {
        value.into()
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, divisor: u32) -> Self {
        self / f64::from(divisor)
    }
}

impl Ring for Float {
    fn integer(&self, value: i32) -> Self {
        Float::with_val(self.prec(), value)
    }
    fn plus(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self + other)
    }
    fn times(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self * other)
    }
    fn over(&self, divisor: u32) -> Self {
        Float::with_val(self.prec(), self / divisor)
    }
}

/// A value with its derivative in one direction.
#[derive(Debug, Clone)]
pub(crate) struct Dual<R> {
    pub value: R,
    pub slope: R,
}

impl<R: Ring> Ring for Dual<R> {
    fn integer(&self, value: i32) -> Self {
        Self { value: self.value.integer(value), slope: self.value.integer(0) }
    }
    fn plus(&self, other: &Self) -> Self {
        Self { value: self.value.plus(&other.value), slope: self.slope.plus(&other.slope) }
    }
    fn times(&self, other: &Self) -> Self {
        let slope = self.value.times(&other.slope).plus(&self.slope.times(&other.value));
        Self { value: self.value.times(&other.value), slope }
    }
    fn over(&self, divisor: u32) -> Self {
        Self { value: self.value.over(divisor), slope: self.slope.over(divisor) }
    }
}
