//! Where each elementary function is defined, continuous and smooth.

use super::{Binary, Enclosure, Function};

/// What is proved about a function on a box. Each level implies those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Regularity {
    /// It may be undefined somewhere.
    Unknown,
    /// It is defined on the whole box, but may jump.
    Defined,
    /// Its restriction to the box is continuous.
    Continuous,
    /// It is analytic on an open set that holds the box.
    Smooth,
}

use Regularity::{Continuous, Defined, Smooth, Unknown};

/// The regularity of a continuous function that is analytic inside its closed domain.
fn closed_domain(inside: bool, within: bool) -> Regularity {
    match (inside, within) {
        (true, _) => Smooth,
        (false, true) => Continuous,
        (false, false) => Unknown,
    }
}

impl Function {
    /// What holds on `x`, where the function's enclosure is `value`.
    #[inline]
    pub fn regularity<E: Enclosure>(self, x: E, value: E) -> Regularity {
        use Function::*;
        let (lo, hi) = (x.lo(), x.hi());
        let smooth_if = |condition, otherwise| if condition { Smooth } else { otherwise };
        match self {
            Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Expm1 | Erf | Erfc => Smooth,
            Sqrt => closed_domain(lo > 0.0, lo >= 0.0),
            Acosh => closed_domain(lo > 1.0, lo >= 1.0),
            Asin | Acos => closed_domain(lo > -1.0 && hi < 1.0, lo >= -1.0 && hi <= 1.0),
            Ln | Log2 | Log10 => smooth_if(lo > 0.0, Unknown),
            Log1p => smooth_if(lo > -1.0, Unknown),
            Atanh => smooth_if(lo > -1.0 && hi < 1.0, Unknown),
            // The tangent is unbounded next to each point where it is undefined.
            Tan => smooth_if(value.is_bounded(), Unknown),
            Abs | Cbrt => smooth_if(!x.contains(0.0), Continuous),
            Sign => smooth_if(!x.contains(0.0), Defined),
            Floor | Ceil => smooth_if(lo.ceil() > hi, Defined),
        }
    }
}

impl Binary {
    /// What holds on the box `a` by `b`.
    pub fn regularity<E: Enclosure>(self, a: E, b: E) -> Regularity {
        match self {
            Self::Pow => closed_domain(a.lo() > 0.0, a.lo() >= 0.0 && b.lo() > 0.0),
            Self::Min | Self::Max => closed_domain(a.hi() < b.lo() || b.hi() < a.lo(), true),
            Self::Atan2 if !a.contains(0.0) || b.lo() > 0.0 => Smooth,
            Self::Atan2 if b.hi() < 0.0 => Defined,
            Self::Atan2 => Unknown,
        }
    }
}
