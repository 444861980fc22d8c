//! The elementary functions by name, and their values in floating point.

/// A function of one real argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Abs,
    Sign,
    Floor,
    Ceil,
    Cbrt,
    Expm1,
    Log1p,
    Log2,
    Log10,
    Erf,
    Erfc,
}

/// A function of two real arguments, other than the four operations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `a^b`, defined for `a > 0`, and for `a = 0` when `b > 0`, as in IEEE 1788.
    Pow,
    Min,
    Max,
    /// The angle of the point `(b, a)`, in `(-pi, pi]`. It is undefined at the origin.
    Atan2,
}

impl Function {
    pub const NAMES: [(Self, &'static str); 26] = [
        (Self::Sqrt, "sqrt"),
        (Self::Exp, "exp"),
        (Self::Ln, "ln"),
        (Self::Sin, "sin"),
        (Self::Cos, "cos"),
        (Self::Tan, "tan"),
        (Self::Asin, "asin"),
        (Self::Acos, "acos"),
        (Self::Atan, "atan"),
        (Self::Sinh, "sinh"),
        (Self::Cosh, "cosh"),
        (Self::Tanh, "tanh"),
        (Self::Asinh, "asinh"),
        (Self::Acosh, "acosh"),
        (Self::Atanh, "atanh"),
        (Self::Abs, "abs"),
        (Self::Sign, "sign"),
        (Self::Floor, "floor"),
        (Self::Ceil, "ceil"),
        (Self::Cbrt, "cbrt"),
        (Self::Expm1, "expm1"),
        (Self::Log1p, "log1p"),
        (Self::Log2, "log2"),
        (Self::Log10, "log10"),
        (Self::Erf, "erf"),
        (Self::Erfc, "erfc"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// Whether every real number is in the domain.
    pub fn is_total(self) -> bool {
        use Function::*;
        !matches!(self, Sqrt | Ln | Log1p | Log2 | Log10 | Tan | Asin | Acos | Acosh | Atanh)
    }
}

impl Binary {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pow => "pow",
            Self::Min => "min",
            Self::Max => "max",
            Self::Atan2 => "atan2",
        }
    }
}

/// The nearest number to `function(x)`, or NaN outside the domain.
#[inline]
pub fn nearest(function: Function, x: f64) -> f64 {
    match function {
        Function::Sqrt => x.sqrt(),
        Function::Exp => core_math::exp(x),
        Function::Ln => core_math::log(x),
        Function::Sin => core_math::sin(x),
        Function::Cos => core_math::cos(x),
        Function::Tan => core_math::tan(x),
        Function::Asin => core_math::asin(x),
        Function::Acos => core_math::acos(x),
        Function::Atan => core_math::atan(x),
        Function::Sinh => core_math::sinh(x),
        Function::Cosh => core_math::cosh(x),
        Function::Tanh => core_math::tanh(x),
        Function::Asinh => core_math::asinh(x),
        Function::Acosh => core_math::acosh(x),
        Function::Atanh => core_math::atanh(x),
        Function::Abs => x.abs(),
        Function::Sign if x == 0.0 => 0.0,
        Function::Sign => x.signum(),
        Function::Floor => x.floor(),
        Function::Ceil => x.ceil(),
        Function::Cbrt => core_math::cbrt(x),
        Function::Expm1 => core_math::expm1(x),
        Function::Log1p => core_math::log1p(x),
        Function::Log2 => core_math::log2(x),
        Function::Log10 => core_math::log10(x),
        Function::Erf => core_math::erf(x),
        Function::Erfc => core_math::erfc(x),
    }
}
