//! `erf` and `erfc` in any precision.
//!
//! MPFR 4.2 sums an alternating series, and aborts the process if a partial sum cancels, as the
//! second does at `sqrt(3)`. The series here has positive terms:
//! `erf x = 2 / sqrt(pi) * exp(-x^2) * sum of x (2 x^2)^k / (1 * 3 * ... * (2 k + 1))`.

use super::rounded;
use crate::runtime::deadline;
use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound};

/// Beyond this the series is long, and MPFR's partial sums vanish only at roots of degree above 600.
const REACH: u32 = 16;
const GUARD_BITS: u32 = 64;
/// With more bits the series can outlast a time limit, and is given up for the bounds 0 and 1.
const UNHURRIED_BITS: u32 = 10_000;

pub fn erf(x: &Float, bits: u32, direction: Round) -> Float {
    if !is_in_reach(x) {
        return rounded(bits, x.erf_ref(), direction);
    }
    rounded(bits, &by_series(x, bits + GUARD_BITS, direction), direction)
}

pub fn erfc(x: &Float, bits: u32, direction: Round) -> Float {
    if !is_in_reach(x) {
        return rounded(bits, x.erfc_ref(), direction);
    }
    // The subtraction cancels x^2 / ln(2) bits.
    let cancelled = (1.5 * x.to_f64().max(0.0).powi(2)) as u32;
    let erf = by_series(x, bits + cancelled + GUARD_BITS, direction.reverse());
    rounded(bits, 1 - &erf, direction)
}

fn is_in_reach(x: &Float) -> bool {
    *x.as_abs() <= REACH && !x.is_zero()
}

/// `direction` is up or down.
fn by_series(x: &Float, bits: u32, direction: Round) -> Float {
    if *x < 0 {
        return -by_series(&x.as_neg(), bits, direction.reverse());
    }
    let double_square = rounded(bits, x.square_ref(), direction) * 2u32;
    let mut term = rounded(bits, x, direction);
    let mut sum = term.clone();
    for odd in (3u32..).step_by(2) {
        if bits > UNHURRIED_BITS && deadline::has_passed_after(bits as usize) {
            return Float::with_val(bits, u8::from(direction == Round::Up));
        }
        term.mul_assign_round(&double_square, direction);
        term.div_assign_round(odd, direction);
        sum.add_assign_round(&term, direction);
        // From here on each term is at most half the one before, so the rest is at most this one.
        // A term that underflows upward stops shrinking, hence the count.
        if double_square <= odd / 2 && (term <= sum.clone() >> bits || odd > 4 * bits + 4096) {
            break;
        }
    }
    if direction == Round::Up {
        sum.add_assign_round(&term, direction);
    }
    let against = direction.reverse();
    let bell = rounded(bits, rounded(bits, x.square_ref(), against).as_neg().exp_ref(), direction);
    let root_of_pi = rounded(bits, rounded(bits, Constant::Pi, against).sqrt_ref(), against);
    sum.mul_assign_round(bell * 2u32, direction);
    sum.div_assign_round(root_of_pi, direction);
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_are_within_a_unit_of_mpfr() {
        for x in [1e-300, 0.001, 0.5, 1.7320508075688772, 3.0, 9.25, 16.0] {
            for (x, bits) in [(x, 53), (-x, 53), (x, 700), (-x, 700)] {
                let x = Float::with_val(53, x);
                for direction in [Round::Down, Round::Up] {
                    let theirs = [
                        rounded(bits, x.erf_ref(), direction),
                        rounded(bits, x.erfc_ref(), direction),
                    ];
                    for (own, theirs) in
                        [erf, erfc].map(|f| f(&x, bits, direction)).iter().zip(theirs)
                    {
                        let mut wider = theirs.clone();
                        if direction == Round::Up {
                            wider.next_up()
                        } else {
                            wider.next_down()
                        }
                        assert!(*own == theirs || *own == wider, "{x} {bits} {direction:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn the_root_of_three_has_a_value() {
        let x = Float::with_val(3000, 3).sqrt();
        assert_eq!(erf(&x, 3000, Round::Down).to_f64(), 0.985_694_121_564_570_4);
    }
}
