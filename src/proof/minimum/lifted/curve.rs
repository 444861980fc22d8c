//! The functions of one operand, and which way they bend.

use crate::numeric::{Binary, Enclosure, Function, Real, Regularity};
use crate::problem::{curvature, slope};

#[derive(Debug, Clone, Copy)]
pub enum Curve<E> {
    Power(i32),
    /// With a constant exponent that is not whole.
    RealPower(E),
    Function(Function),
}

impl<E: Enclosure> Curve<E> {
    pub fn value<T: Real>(self, x: T) -> T {
        match self {
            Self::Power(exponent) => x.powi(exponent),
            Self::RealPower(exponent) => {
                x.combine(Binary::Pow, T::somewhere_in(exponent.lo(), exponent.hi(), 53))
            }
            Self::Function(function) => x.apply(function),
        }
    }

    /// The derivative at a point where the curve has this value. At the kink of `abs` it is one side's.
    pub fn slope(self, x: E, value: E) -> E {
        match self {
            Self::Power(exponent) => x.powi(exponent - 1).scale(exponent.into()),
            Self::RealPower(exponent) => exponent * value / x,
            Self::Function(function) => slope(function, x, value),
        }
    }

    /// Holds the points of `x` at which it is defined.
    pub fn domain_in(self, x: E) -> E {
        match self {
            Self::RealPower(_)
            | Self::Function(Function::Sqrt | Function::Ln | Function::Log2 | Function::Log10) => {
                x.meet(E::at_least(0.0))
            }
            _ => x,
        }
    }

    /// Encloses the second derivative inside `x`, which is within [`Self::domain_in`]. The curve is
    /// continuous up to each end at which it is defined. `abs` counts as bending up without bound, and a
    /// curve with a jump or a pole inside as bending both ways.
    pub fn bend(self, x: E, value: E) -> E {
        let by_sign = |sign: E| sign * E::at_least(0.0);
        match self {
            Self::Power(exponent) if exponent < 0 && x.lo() < 0.0 && x.hi() > 0.0 => E::entire(),
            Self::Power(exponent) => {
                x.powi(exponent - 2).scale(exponent.into()).scale((exponent - 1).into())
            }
            Self::RealPower(exponent) if exponent.contains(0.0) => E::entire(),
            Self::RealPower(exponent) => by_sign(exponent * (exponent - E::point(1.0))),
            Self::Function(Function::Abs | Function::Exp) => E::at_least(0.0),
            Self::Function(Function::Sqrt | Function::Ln | Function::Log2 | Function::Log10) => {
                E::at_most(0.0)
            }
            Self::Function(function) if function.regularity(x, value) == Regularity::Smooth => {
                curvature(function, x, value, slope(function, x, value))
            }
            Self::Function(_) => E::entire(),
        }
    }
}
