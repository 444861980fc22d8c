//! The operators and functions that single models and batches have in common.

use super::dense::Dense;
use super::{ModelBatch, TaylorModel};
use crate::Interval;
use crate::numeric::series::Analytic;
use crate::numeric::{Binary, Enclosure, Function, Iv, Real};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// A constant operand. A NaN or an infinity is no real number, and becomes the empty interval.
trait Scalar: Copy {
    fn enclosure(self) -> Iv;
}

impl Scalar for f64 {
    fn enclosure(self) -> Iv {
        Iv::point(self)
    }
}

impl Scalar for Interval {
    fn enclosure(self) -> Iv {
        self.cast()
    }
}

fn one() -> Iv {
    Iv::point(1.0)
}

/// The reciprocal of a constant, or nothing if that may be undefined.
fn reciprocal(x: Iv) -> Iv {
    if x.contains(0.0) { Iv::empty() } else { one() / x }
}

macro_rules! named_functions {
    ($($method:ident $function:ident $doc:literal;)*) => {$(
        #[doc = $doc]
        #[must_use]
        pub fn $method(&self) -> Self {
            self.map(|dense| dense.apply(Analytic::Named(Function::$function)))
        }
    )*};
}

/// One operator, for every mix of owned models, borrowed models and constants.
macro_rules! operator {
    ($model:ty, $trait:ident, $method:ident, $with_right:expr, $with_left:expr) => {
        operator!(@models $model, $trait, $method, $model, $model);
        operator!(@models $model, $trait, $method, $model, &$model);
        operator!(@models $model, $trait, $method, &$model, $model);
        operator!(@models $model, $trait, $method, &$model, &$model);
        operator!(@scalar $model, $trait, $method, $model, f64, $with_right, $with_left);
        operator!(@scalar $model, $trait, $method, &$model, f64, $with_right, $with_left);
        operator!(@scalar $model, $trait, $method, $model, Interval, $with_right, $with_left);
        operator!(@scalar $model, $trait, $method, &$model, Interval, $with_right, $with_left);
    };
    (@models $model:ty, $trait:ident, $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = $model;
            fn $method(self, other: $right) -> $model {
                self.zip(std::borrow::Borrow::borrow(&other), Dense::$method)
            }
        }
    };
    (@scalar $model:ty, $trait:ident, $method:ident, $operand:ty, $scalar:ty, $right:expr, $left:expr) => {
        impl $trait<$scalar> for $operand {
            type Output = $model;
            fn $method(self, constant: $scalar) -> $model {
                self.map(|dense| ($right as fn(&Dense, Iv) -> Dense)(dense, constant.enclosure()))
            }
        }

        impl $trait<$operand> for $scalar {
            type Output = $model;
            fn $method(self, model: $operand) -> $model {
                model.map(|dense| ($left as fn(&Dense, Iv) -> Dense)(dense, self.enclosure()))
            }
        }
    };
}

/// `+=` and its kin, for each kind of right operand.
macro_rules! assignments {
    (@one $model:ty, $right:ty, $trait:ident, $method:ident, $operator:tt) => {
        impl $trait<$right> for $model {
            fn $method(&mut self, other: $right) {
                *self = &*self $operator other;
            }
        }
    };
    ($model:ty, $($right:ty),*) => {$(
        assignments!(@one $model, $right, AddAssign, add_assign, +);
        assignments!(@one $model, $right, SubAssign, sub_assign, -);
        assignments!(@one $model, $right, MulAssign, mul_assign, *);
        assignments!(@one $model, $right, DivAssign, div_assign, /);
    )*};
}

macro_rules! arithmetic {
    ($model:ty) => {
        operator!($model, Add, add, |x, c| x.affine(one(), c), |x, c| x.affine(one(), c));
        operator!($model, Sub, sub, |x, c| x.affine(one(), -c), |x, c| x.affine(-one(), c));
        operator!($model, Mul, mul, |x, c| x.affine(c, Iv::zero()), |x, c| x.affine(c, Iv::zero()));
        operator!($model, Div, div, |x, c| x.affine(reciprocal(c), Iv::zero()), |x, c| {
            x.apply(Analytic::WholePower(-1)).affine(c, Iv::zero())
        });

        assignments!($model, $model, &$model, f64, Interval);

        impl Neg for &$model {
            type Output = $model;
            fn neg(self) -> $model {
                self * -1.0
            }
        }

        impl Neg for $model {
            type Output = Self;
            fn neg(self) -> Self {
                -&self
            }
        }

        impl $model {
            named_functions! {
                sqrt Sqrt "The square root, on `[0, inf)`.";
                exp Exp "The exponential.";
                ln Ln "The natural logarithm, on `(0, inf)`.";
                sin Sin "The sine.";
                cos Cos "The cosine.";
                tan Tan "The tangent, away from the odd multiples of `pi/2`.";
                atan Atan "The arctangent.";
                sinh Sinh "The hyperbolic sine.";
                cosh Cosh "The hyperbolic cosine.";
                tanh Tanh "The hyperbolic tangent.";
                asinh Asinh "The inverse hyperbolic sine.";
                acosh Acosh "The inverse hyperbolic cosine, on `[1, inf)`.";
                atanh Atanh "The inverse hyperbolic tangent, on `(-1, 1)`.";
                abs Abs "The absolute value. Across the kink, the remainder takes in the bend.";
                cbrt Cbrt "The cube root, of either sign.";
                exp_m1 Expm1 "`exp(x) - 1`, without the cancellation near zero.";
                expm1 Expm1 "[`Self::exp_m1`], by its name in C.";
                ln_1p Log1p "`ln(1 + x)`, on `(-1, inf)`, without the rounding near zero.";
                log1p Log1p "[`Self::ln_1p`], by its name in C.";
                log2 Log2 "The logarithm to base 2, on `(0, inf)`.";
                log10 Log10 "The logarithm to base 10, on `(0, inf)`.";
                erf Erf "The error function.";
                erfc Erfc "`1 - erf(x)`, without the cancellation far out.";
            }

            /// The distance from the origin of the point `(self, other)`.
            #[must_use]
            pub fn hypot(&self, other: &Self) -> Self {
                (self.powi(2) + other.powi(2)).sqrt()
            }

            /// The arcsine, on `[-1, 1]`.
            #[must_use]
            pub fn asin(&self) -> Self {
                self.map(Dense::asin)
            }

            /// The arccosine, on `[-1, 1]`.
            #[must_use]
            pub fn acos(&self) -> Self {
                self.map(Dense::acos)
            }

            /// The reciprocal, away from zero.
            #[must_use]
            pub fn recip(&self) -> Self {
                self.powi(-1)
            }

            /// A whole power. Negative ones are undefined at zero.
            #[must_use]
            pub fn powi(&self, exponent: i32) -> Self {
                self.powf(exponent.into())
            }

            /// A real power. Unless the exponent is whole, the base must be positive, or zero
            /// with a positive exponent.
            #[must_use]
            pub fn powf(&self, exponent: f64) -> Self {
                self.map(|dense| dense.pow(exponent.enclosure()))
            }

            /// The lesser of the two at each point.
            #[must_use]
            pub fn min(&self, other: &Self) -> Self {
                self.zip(other, |a, b| a.extreme(Binary::Min, b))
            }

            /// The greater of the two at each point.
            #[must_use]
            pub fn max(&self, other: &Self) -> Self {
                self.zip(other, |a, b| a.extreme(Binary::Max, b))
            }
        }
    };
}

arithmetic!(TaylorModel);
arithmetic!(ModelBatch);
