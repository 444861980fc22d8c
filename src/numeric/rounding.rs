//! Directed rounding without changing the processor's rounding mode.
//!
//! Each function computes the nearest result, finds the sign of its error exactly, and steps to
//! the neighbouring number if the error has the wrong sign. The result is the correctly rounded
//! one, except near underflow, where it may be one step wider.

/// Above this size the error of a product or quotient is itself a floating-point number.
const EXACT_ERROR_FLOOR: f64 = 1e-290;

/// The number after `x` if `step`, else `x`. With `step`, `x` must not be zero, NaN or +inf.
#[inline(always)]
fn step_up_if(x: f64, step: bool) -> f64 {
    let bits = x.to_bits() as i64;
    let direction = (bits >> 63) | 1;
    f64::from_bits(bits.wrapping_add(direction & -i64::from(step)) as u64)
}

/// The least number that is at least `a + b`.
#[inline(always)]
pub fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    // Taking the larger operand from the sum is exact, so that test fires when the sum is too
    // small. Rounding is monotone, so neither test fires when it is not.
    step_up_if(sum, (sum - a < b) | (sum - b < a))
}

#[inline(always)]
pub fn add_down(a: f64, b: f64) -> f64 {
    -add_up(-a, -b)
}

#[inline(always)]
pub fn sub_up(a: f64, b: f64) -> f64 {
    add_up(a, -b)
}

#[inline(always)]
pub fn sub_down(a: f64, b: f64) -> f64 {
    -add_up(-a, b)
}

/// A number that is at least `a * b`. Zero times infinity is zero, as interval ends need.
#[inline(always)]
pub fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= EXACT_ERROR_FLOOR {
        step_up_if(product, a.mul_add(b, -product) > 0.0)
    } else if a == 0.0 || b == 0.0 {
        0.0
    } else {
        tiny_up(product)
    }
}

#[inline(always)]
pub fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

/// A number that is at least `a / b`, for `b > 0` and operands that are not both infinite.
#[inline(always)]
pub fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.abs() >= EXACT_ERROR_FLOOR && a.abs() >= EXACT_ERROR_FLOOR {
        step_up_if(quotient, (-quotient).mul_add(b, a) > 0.0)
    } else if a == 0.0 || b == f64::INFINITY {
        0.0
    } else {
        tiny_up(quotient)
    }
}

#[inline(always)]
pub fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

/// One step up from a rounded result of unknown error, but never across zero.
#[cold]
fn tiny_up(x: f64) -> f64 {
    if x == 0.0 && x.is_sign_negative() { 0.0 } else { x.next_up() }
}

/// A number that is at least the square root of `a >= 0`.
#[inline]
pub fn sqrt_up(a: f64) -> f64 {
    let root = a.sqrt();
    let too_small = if a >= EXACT_ERROR_FLOOR { (-root).mul_add(root, a) > 0.0 } else { a > 0.0 };
    step_up_if(root, too_small)
}

/// A number that is at most the square root of `a >= 0`.
#[inline]
pub fn sqrt_down(a: f64) -> f64 {
    let root = a.sqrt();
    let too_large = if a >= EXACT_ERROR_FLOOR { (-root).mul_add(root, a) < 0.0 } else { a > 0.0 };
    -step_up_if(-root, too_large)
}

/// `base^exponent` for `base >= 0` by squaring, with every product rounded by `mul`.
#[inline(always)]
pub fn power(base: f64, exponent: u32, mul: impl Fn(f64, f64) -> f64) -> f64 {
    if exponent == 0 {
        return 1.0;
    }
    let mut result = base;
    for bit in (0..exponent.ilog2()).rev() {
        result = mul(result, result);
        if exponent >> bit & 1 == 1 {
            result = mul(result, base);
        }
    }
    result
}
