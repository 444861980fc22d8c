//! Error weights, which libraries store as `b - bhat` or as `bhat - b`.

use super::entries::Entries;
use crate::integrators::accuracy::Accuracy;
use crate::integrators::source::Scalar;
use crate::proof::method::definition::Definition;
use crate::proof::method::goal::Goal;
use crate::proof::method::table::{Family, Place};
use crate::proof::order::OrderConditions;

/// Pairs that advance with the lower order end here, and the trees are still few.
const HIGHEST_TESTED: usize = 10;
/// A residual above this, and above so many units of the typed digits, is no rounding.
const FAILED: f64 = 1e-8;
const FAILED_UNITS: f64 = 30.0;
/// One reading meets an order that the other fails if its residuals are this much smaller.
const SMALLER: f64 = 1e-3;

/// Whether the embedded weights of `other` have a higher order than those of `usual`.
pub fn has_higher_order(
    family: Family,
    other: &[(Place, Scalar)],
    usual: &[(Place, Scalar)],
) -> bool {
    let tables = [other, usual].map(|entries| Entries::new(family, entries.to_vec()));
    let failed = FAILED.max(FAILED_UNITS * Accuracy::of(&tables[1]).unit.to_f64());
    let is_worse =
        |own: f64, other: f64| own > failed && other < (SMALLER * own).max(failed.min(own / 10.0));
    let methods = tables.map(|table| table.method);
    for order in 1..=HIGHEST_TESTED {
        let [other, usual] = methods.each_ref().map(|method| {
            let x: Vec<f64> = method.values.iter().map(|value| value.to_f64()).collect();
            let goal = Goal::Embedded(order);
            let definition =
                goal.fits(method).then(|| Definition::new(method, &goal, order)).flatten();
            definition.map_or(f64::INFINITY, |own| {
                own.values(&x).iter().fold(0.0, |most, x| x.abs().max(most))
            })
        });
        if is_worse(other, usual) || usual == f64::INFINITY {
            return false;
        }
        if is_worse(usual, other) {
            return true;
        }
    }
    false
}
