//! Which variables are to blame for the terms that the program's solution gets wrong.

use super::rounds::Relaxer;
use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::lifted::{Affine, Ranges};

/// The weight of a breach's mere size, beside what it costs. Often the solution is one of many, and no one
/// breach costs anything.
const SIZE_WEIGHT: f64 = 0.2;
/// Of two operands, the one that has kept more of its width gets more blame, by this power.
const WIDTH_POWER: f64 = 0.25;
/// A range that is this many times its size says nothing of what is typical.
const VAST: f64 = 1e3;

/// Each variable's share of what the breaches cost.
pub fn blame(relaxer: &Relaxer<'_>, ranges: &Ranges<Iv>) -> Vec<f64> {
    let Relaxer { program, breaches, whole, .. } = relaxer;
    let breach =
        |column: usize| if breaches[column].is_curable { 0.0 } else { breaches[column].size };
    let typical = |column: usize| {
        whole.columns[column].width().min(VAST * (1.0 + program.point[column].abs()))
    };
    let size = |column: usize| {
        if breach(column) > 0.0 { (breach(column) / typical(column)).min(1.0) } else { 0.0 }
    };
    let mut shares = program.weights();
    shares.iter_mut().enumerate().for_each(|(column, share)| *share *= breach(column));
    let (costs, sizes) = (
        shares.iter().sum::<f64>().max(1e-300),
        (0..shares.len()).map(size).sum::<f64>().max(1e-300),
    );
    shares
        .iter_mut()
        .enumerate()
        .for_each(|(column, share)| *share = *share / costs + SIZE_WEIGHT * size(column) / sizes);
    let variables = program.task.bounds.len();
    for (column, own) in program.lifting.columns.iter().enumerate().skip(variables).rev() {
        let share = shares[column];
        if share > 0.0 {
            let kept = [0, 1].map(|k| {
                share_kept(ranges.operands[column][k], whole.operands[column][k]).powf(WIDTH_POWER)
            });
            for (operand, own_kept) in own.operands.iter().zip(kept).filter(|own| own.1 > 0.0) {
                spread(&operand.0, share * own_kept / (kept[0] + kept[1]), ranges, &mut shares);
            }
        }
    }
    shares.truncate(variables);
    shares
}

/// How much of its first width a range has. Where that was vast, its own size stands in.
fn share_kept(range: Iv, whole: Iv) -> f64 {
    let is_vast = whole.width() >= VAST * VAST * range.mig().max(1.0);
    let first = if is_vast { 10.0 * range.mag().max(1.0) } else { whole.width() };
    if range.width() > 0.0 { (range.width() / first).min(1.0) } else { 0.0 }
}

fn spread(function: &Affine<Iv>, share: f64, ranges: &Ranges<Iv>, shares: &mut [f64]) {
    let smear = |&(column, weight): &(usize, Iv)| {
        (weight.mag() * ranges.columns[column].width()).min(1e100)
    };
    let total: f64 = function.terms.iter().map(smear).sum();
    for term in function.terms.iter().filter(|_| total > 0.0) {
        shares[term.0] += share * smear(term) / total;
    }
}
