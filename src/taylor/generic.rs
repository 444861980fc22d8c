//! One function for doubles, intervals and Taylor models.
//!
//! ```
//! use taylorbound::generic::Numeric;
//! use taylorbound::{Space, interval};
//!
//! fn damped<T: Numeric>(x: &T) -> T {
//!     x.scale(-0.5).exp() * x.sin() + x.constant(1.0)
//! }
//!
//! let side = interval(0.9, 1.1)?;
//! let model = damped(&Space::new(&[side], 6)?.variable(0)?);
//! assert!(model.range().contains(damped(&1.0)));
//! assert!(model.range().wid() < damped(&side).wid() / 4.0);
//! # Ok::<(), taylorbound::Error>(())
//! ```

use super::{ModelBatch, TaylorModel};
use crate::Interval;
use crate::numeric::{Binary, Enclosure, Function, Iv, Real};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

mod sealed {
    pub trait Sealed {}
}

/// Gives each function to `$each`, as its method, its variant of [`Function`] and what it is.
macro_rules! functions {
    ($each:ident) => {
        $each! {
            abs Abs "The absolute value.";
            sqrt Sqrt "The square root.";
            cbrt Cbrt "The cube root.";
            exp Exp "The exponential.";
            exp_m1 Expm1 "`exp(x) - 1`.";
            ln Ln "The natural logarithm.";
            ln_1p Log1p "`ln(1 + x)`.";
            log2 Log2 "The logarithm to base 2.";
            log10 Log10 "The logarithm to base 10.";
            sin Sin "The sine.";
            cos Cos "The cosine.";
            tan Tan "The tangent.";
            asin Asin "The arcsine.";
            acos Acos "The arccosine.";
            atan Atan "The arctangent.";
            sinh Sinh "The hyperbolic sine.";
            cosh Cosh "The hyperbolic cosine.";
            tanh Tanh "The hyperbolic tangent.";
            asinh Asinh "The inverse hyperbolic sine.";
            acosh Acosh "The inverse hyperbolic cosine.";
            atanh Atanh "The inverse hyperbolic tangent.";
            erf Erf "The error function.";
            erfc Erfc "`1 - erf(x)`.";
        }
    };
}

macro_rules! declared {
    ($($method:ident $function:ident $doc:literal;)*) => {$(
        #[doc = $doc]
        #[must_use]
        fn $method(&self) -> Self;
    )*};
}

macro_rules! by_name {
    ($($method:ident $function:ident $doc:literal;)*) => {$(
        fn $method(&self) -> Self {
            Self::$method(self)
        }
    )*};
}

macro_rules! by_variant {
    ($($method:ident $function:ident $doc:literal;)*) => {$(
        fn $method(&self) -> Self {
            Real::apply(*self, Function::$function)
        }
    )*};
}

/// The arithmetic that `f64`, [`Interval`], [`TaylorModel`] and [`ModelBatch`] share. With all but the first, a
/// formula encloses its exact value wherever it is defined.
///
/// Operators take their operands by value, so clone a model to use it again. Only this crate implements the trait, so
/// that it can grow.
pub trait Numeric:
    sealed::Sealed
    + Clone
    + std::fmt::Debug
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + DivAssign
{
    /// A constant that lies in `value`, in the space of `self`. For `f64` it is the middle.
    ///
    /// A decimal such as 0.1 is no double. To mean it exactly, give an interval, or divide 1 by 10.
    #[must_use]
    fn constant_in(&self, value: Interval) -> Self;

    /// Exactly the double `value`, in the space of `self`.
    #[must_use]
    fn constant(&self, value: f64) -> Self {
        self.constant_in(Iv::point(value).cast())
    }

    /// The product with a double.
    #[must_use]
    fn scale(&self, factor: f64) -> Self;

    /// A whole power.
    #[must_use]
    fn powi(&self, exponent: i32) -> Self;

    /// A real power. Unless the exponent is whole, the base must not be negative.
    #[must_use]
    fn powf(&self, exponent: f64) -> Self;

    /// The lesser of the two at each point.
    #[must_use]
    fn min(&self, other: &Self) -> Self;

    /// The greater of the two at each point.
    #[must_use]
    fn max(&self, other: &Self) -> Self;

    /// The reciprocal.
    #[must_use]
    fn recip(&self) -> Self {
        self.powi(-1)
    }

    functions!(declared);
}

macro_rules! scalar {
    ($type:ty, $constant:expr, $real_power:expr) => {
        impl sealed::Sealed for $type {}

        impl Numeric for $type {
            fn constant_in(&self, value: Interval) -> Self {
                $constant(value)
            }

            fn scale(&self, factor: f64) -> Self {
                *self * Numeric::constant(self, factor)
            }

            fn powi(&self, exponent: i32) -> Self {
                Real::powi(*self, exponent)
            }

            fn powf(&self, exponent: f64) -> Self {
                match exponent as i32 {
                    whole if f64::from(whole) == exponent => Real::powi(*self, whole),
                    _ => $real_power(*self, exponent),
                }
            }

            fn min(&self, other: &Self) -> Self {
                self.combine(Binary::Min, *other)
            }

            fn max(&self, other: &Self) -> Self {
                self.combine(Binary::Max, *other)
            }

            functions!(by_variant);
        }
    };
}

/// So large an exponent is whole, which the real power does not allow for.
fn real_power(base: Interval, exponent: f64) -> Interval {
    match exponent.fract() == 0.0 && base.inf() < 0.0 {
        true => Interval::ENTIRE,
        false => base.combine(Binary::Pow, Iv::point(exponent).cast()),
    }
}

scalar!(f64, Interval::mid, f64::powf);
scalar!(Interval, std::convert::identity, real_power);

macro_rules! model {
    ($type:ty) => {
        impl sealed::Sealed for $type {}

        impl Numeric for $type {
            fn constant_in(&self, value: Interval) -> Self {
                self.map(|dense| dense.constant(value.cast()))
            }

            fn scale(&self, factor: f64) -> Self {
                self * factor
            }

            fn powi(&self, exponent: i32) -> Self {
                Self::powi(self, exponent)
            }

            fn powf(&self, exponent: f64) -> Self {
                Self::powf(self, exponent)
            }

            fn min(&self, other: &Self) -> Self {
                Self::min(self, other)
            }

            fn max(&self, other: &Self) -> Self {
                Self::max(self, other)
            }

            functions!(by_name);
        }
    };
}

model!(TaylorModel);
model!(ModelBatch);
