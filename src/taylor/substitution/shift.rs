//! Re-expands polynomials about their arguments' constants, and bounds their terms there.

use super::argument::{Argument, LaneCoefficients, add_multiple};
use crate::numeric::{Enclosure, Iv};
use crate::taylor::kernel::{ROUNDOFF, SAFETY, UNDERFLOW};
use crate::taylor::polynomial::MonomialIndex;

/// The size of each monomial when each variable has its `size`, but for the rounding of the
/// products. It is never below `UNDERFLOW`, so that no underflow makes it too small.
#[inline(always)]
fn weights(addressing: &MonomialIndex, size: &[f64]) -> Vec<f64> {
    let parents = &addressing.tree().parents;
    let mut weights = vec![1.0; parents.len()];
    for (place, &(parent, variable)) in parents.iter().enumerate().skip(1) {
        // An infinite weight times a size of zero gives `UNDERFLOW`, which bounds the true zero.
        let weight = weights[parent as usize] * size[variable as usize];
        weights[place] = if weight > UNDERFLOW { weight } else { UNDERFLOW };
    }
    weights
}

#[inline(always)]
fn weighted_norm<const L: usize>(
    coefficients: &[LaneCoefficients<L>],
    weights: &[f64],
) -> LaneCoefficients<L> {
    // Two sums, to hide the latency of the additions.
    let (mut sum, mut other) = ([0.0; L], [0.0; L]);
    for (coefficient, &weight) in coefficients.iter().zip(weights) {
        add_multiple(&mut other, weight, std::array::from_fn(|lane| coefficient[lane].abs()));
        (sum, other) = (other, sum);
    }
    std::array::from_fn(|lane| sum[lane] + other[lane])
}

/// Repeated synthetic division. `chain` is room for the coefficients of one.
#[inline(always)]
fn shift_chains<const L: usize>(
    chain: &mut [LaneCoefficients<L>],
    places: &[u32],
    centre: f64,
    coefficients: &mut [LaneCoefficients<L>],
) {
    let last = chain.len() - 1;
    for places in places.chunks_exact(chain.len()) {
        for k in 0..last + 1 {
            chain[k] = coefficients[places[k] as usize];
        }
        for low in 0..last {
            for k in (low..last).rev() {
                let above = chain[k + 1];
                add_multiple(&mut chain[k], centre, above);
            }
            coefficients[places[low] as usize] = chain[low];
        }
    }
}

/// Turns each `p(x)` into `p(centre + h)`, as a polynomial in `h`. Returns a bound of what rounding
/// has changed wherever each `abs(h[i])` is within its reach. It is not finite after an overflow.
#[inline(always)]
pub fn to_centres<const L: usize>(
    addressing: &MonomialIndex,
    arguments: &[Argument],
    coefficients: &mut [LaneCoefficients<L>],
) -> LaneCoefficients<L> {
    let moved = || arguments.iter().enumerate().filter(|(_, argument)| argument.centre != 0.0);
    if moved().next().is_none() {
        return [0.0; L];
    }
    let sizes: Vec<f64> = arguments.iter().map(|x| x.centre.abs() + x.reach).collect();
    let size = weighted_norm(coefficients, &weights(addressing, &sizes));
    let schedule = addressing.schedule();
    for run in &schedule.runs {
        let (places, centre) =
            (&schedule.places[run.places.clone()], arguments[run.variable].centre);
        // A chain of a known length stays in registers.
        macro_rules! by_length {
            ($($length:literal)*) => {
                match run.length {
                    _ if centre == 0.0 => {}
                    $($length => shift_chains(&mut [[0.0; L]; $length], places, centre, coefficients),)*
                    length => shift_chains(&mut vec![[0.0; L]; length], places, centre, coefficients),
                }
            };
        }
        by_length!(2 3 4 5 6 7 8 9 10 11 12);
    }
    // In one variable, a term is rounded once in each pass and once for each step down its chain.
    let degree = addressing.shape.degrees().len() - 1;
    let relative = ((moved().count() + 1) * degree) as f64 * ROUNDOFF;
    let growth = sizes.iter().fold(1.0, |most, &size| size.max(most));
    let underflow = UNDERFLOW * growth.powi(degree as i32);
    std::array::from_fn(|lane| (relative * size[lane] + underflow) * SAFETY)
}

/// Encloses the terms of degrees 1 to `order`, and those above, where each variable is within its
/// argument's reach of zero.
#[inline(always)]
pub fn bound_terms<const L: usize>(
    addressing: &MonomialIndex,
    arguments: &[Argument],
    coefficients: &[LaneCoefficients<L>],
    order: usize,
) -> [[Iv; L]; 2] {
    let reaches: Vec<f64> = arguments.iter().map(|argument| argument.reach).collect();
    let weights = weights(addressing, &reaches);
    let mut sums = [[[0.0; L]; 3]; 2];
    for (degree, places) in addressing.shape.degrees().iter().enumerate().skip(1) {
        let [all, below, above] = &mut sums[usize::from(degree > order)];
        let odd = weighted_norm(&coefficients[places.odd.clone()], &weights[places.odd.clone()]);
        for sum in [&mut *all, &mut *below, &mut *above] {
            add_multiple(sum, 1.0, odd);
        }
        // Even monomials go only one way. `max` would hide a NaN, which `all` keeps.
        for place in places.even.clone() {
            let (c, weight) = (coefficients[place], weights[place]);
            add_multiple(all, weight, std::array::from_fn(|lane| c[lane].abs()));
            add_multiple(below, weight, std::array::from_fn(|lane| (-c[lane]).max(0.0)));
            add_multiple(above, weight, std::array::from_fn(|lane| c[lane].max(0.0)));
        }
    }
    let upward = |sum: f64| sum * SAFETY + UNDERFLOW;
    sums.map(|[all, below, above]| {
        std::array::from_fn(|lane| match all[lane].is_finite() {
            true => Iv::new(-upward(below[lane]), upward(above[lane])),
            false => Iv::entire(),
        })
    })
}
