//! Inputs and exact answers for the property tests of every module.

use super::{Binary, Enclosure, Function, Iv};
use proptest::prelude::*;
use rug::Float;
use rug::ops::Pow;

/// Wide enough that sums and products of two doubles are exact.
pub const EXACT_BITS: u32 = 2200;

pub fn exact(x: f64) -> Float {
    Float::with_val(EXACT_BITS, x)
}

/// Ordinary, whole, tiny, subnormal and huge numbers.
pub fn number() -> impl Strategy<Value = f64> {
    let special = [0.0, 1.0, 0.5, f64::MAX, f64::MIN_POSITIVE, 5e-324, std::f64::consts::FRAC_PI_2];
    let size = prop_oneof![
        4 => 0.0..4.0f64,
        2 => (0..9).prop_map(f64::from),
        2 => (1.0..2.0f64, -60..60).prop_map(|(m, e)| m * 2f64.powi(e)),
        2 => (0..f64::MAX.to_bits()).prop_map(f64::from_bits),
        1 => (0..1u64 << 54).prop_map(f64::from_bits),
        1 => proptest::sample::select(special.to_vec()),
    ];
    (size, any::<bool>()).prop_map(|(size, negative)| if negative { -size } else { size })
}

/// Wide, thin, degenerate and unbounded intervals.
pub fn any_interval() -> impl Strategy<Value = Iv> {
    prop_oneof![
        5 => (number(), number()).prop_map(|(a, b)| Iv::new(a.min(b), a.max(b))),
        3 => (number(), 0..55i32).prop_map(|(a, e)| Iv::new(a, a + a.abs() * 2f64.powi(-e))),
        1 => number().prop_map(Iv::at_least),
        1 => number().prop_map(Iv::at_most),
    ]
}

/// Where to sample an interval: at an end, or this fraction of the way along.
pub fn fraction() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), Just(0.5), 0.0..1.0f64, 0.0..1.0f64]
}

/// A finite point of `x`.
pub fn point_of(x: Iv, fraction: f64) -> f64 {
    let (lo, hi) = (x.lo().max(f64::MIN), x.hi().min(f64::MAX));
    (lo * (1.0 - fraction) + hi * fraction).clamp(lo, hi)
}

pub fn function() -> impl Strategy<Value = Function> {
    (0..Function::NAMES.len()).prop_map(|index| Function::NAMES[index].0)
}

/// `function(x)` by MPFR at the precision of `x`, or `None` outside the domain.
pub fn apply(function: Function, x: &Float) -> Option<Float> {
    let pole = match function {
        Function::Ln | Function::Log2 | Function::Log10 => x.is_zero(),
        Function::Log1p => *x == -1,
        Function::Atanh => *x.as_abs() == 1,
        _ => false,
    };
    let x = x.clone();
    let value = match function {
        Function::Sqrt => x.sqrt(),
        Function::Exp => x.exp(),
        Function::Ln => x.ln(),
        Function::Sin => x.sin(),
        Function::Cos => x.cos(),
        Function::Tan => x.tan(),
        Function::Asin => x.asin(),
        Function::Acos => x.acos(),
        Function::Atan => x.atan(),
        Function::Sinh => x.sinh(),
        Function::Cosh => x.cosh(),
        Function::Tanh => x.tanh(),
        Function::Asinh => x.asinh(),
        Function::Acosh => x.acosh(),
        Function::Atanh => x.atanh(),
        Function::Abs => x.abs(),
        Function::Sign if x.is_zero() => x,
        Function::Sign => x.signum(),
        Function::Floor => x.floor(),
        Function::Ceil => x.ceil(),
        Function::Cbrt => x.cbrt(),
        Function::Expm1 => x.exp_m1(),
        Function::Log1p => x.ln_1p(),
        Function::Log2 => x.log2(),
        Function::Log10 => x.log10(),
        // MPFR aborts within a thousand bits of sqrt(3).
        Function::Erf => Float::with_val(x.prec(), Float::with_val(900, &x).erf_ref()),
        Function::Erfc => Float::with_val(x.prec(), Float::with_val(900, &x).erfc_ref()),
    };
    (!pole && !value.is_nan()).then_some(value)
}

pub fn combine(function: Binary, a: &Float, b: &Float) -> Option<Float> {
    // The reals have one zero.
    let (a, b) = (a.clone() + 0.0f64, b.clone() + 0.0f64);
    let unsigned = |x: Float| if x.is_zero() { x.abs() } else { x };
    match function {
        Binary::Pow => (a > 0 || (a == 0 && b > 0)).then(|| a.abs().pow(b)),
        Binary::Min => Some(a.min(&b)),
        Binary::Max => Some(a.max(&b)),
        Binary::Atan2 => (a != 0 || b != 0).then(|| unsigned(a).atan2(&unsigned(b))),
    }
}

pub fn holds(enclosure: impl Enclosure, value: &Float) -> bool {
    *value >= enclosure.lo() && *value <= enclosure.hi()
}

/// The same cases on every run, so that a failure can be repeated. `PROPTEST_RNG_SEED` picks others.
pub fn cases(count: u32) -> ProptestConfig {
    use proptest::test_runner::RngSeed;
    let config = ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(count) };
    match config.rng_seed {
        RngSeed::Random => ProptestConfig { rng_seed: RngSeed::Fixed(1), ..config },
        RngSeed::Fixed(_) => config,
    }
}
