//! Forward-backward constraint propagation.

use super::inverse;
use crate::numeric::{Binary, Enclosure, Regularity};
use crate::problem::{Op, Slot, Weight};
use crate::proof::minimum::case::{Case, Outcome, possible};
use crate::proof::minimum::workspace::{Purpose, Workspace, meet_all};

/// On an argument that is wider than this share of its size, a curve's table has done what inverting
/// each of its operations could.
const WIDE_ARGUMENT: f64 = 0.05;

/// At a point that counts, each constraint is within its limits and the objective within the cutoff.
/// If an operation's result is in a set, its operands are in the inverse image of that set. One pass
/// applies this from the roots down to the variables.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub struct Propagate;

impl Propagate {
    pub fn apply<E: Enclosure>(&self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
        Self::pass(case, work, work.purpose != Purpose::Reference)
    }

    /// If it `trusts_tables`, it does not invert the operations of a curve with a wide argument.
    pub fn pass<E: Enclosure>(
        case: &mut Case<E>,
        work: &mut Workspace<'_, E>,
        trusts_tables: bool,
    ) -> Outcome {
        let task = work.task;
        let known = case.enclose(task, &mut work.slots)?;
        let (values, z) = (&case.values, &mut work.slots);
        z.clone_from(values);
        for (slot, limit) in task.constraints() {
            z[slot] = z[slot].meet(limit.outer);
        }
        let objective = task.tape.roots[0] as usize;
        z[objective] = z[objective].meet(E::at_most(case.cutoff));

        // The fast arithmetic passes over what seldom narrows anything. The reference must narrow as far.
        let is_hasty = work.purpose != Purpose::Reference;
        for (slot, op) in task.tape.ops.iter().enumerate().skip(task.tape.variables).rev() {
            let target = z[slot];
            possible(!target.is_empty())?;
            // Even a slot that nothing has narrowed can narrow its operands to its domain.
            let is_defined = || {
                known > Regularity::Unknown || op.regularity(values, target) > Regularity::Unknown
            };
            if is_hasty && target == values[slot] && is_defined() {
                continue;
            }
            if let Some((argument, pieces)) = task.curves.at(slot) {
                z[argument] = pieces.preimage(z[argument], target);
                if trusts_tables && z[argument].width() > WIDE_ARGUMENT * z[argument].mag() {
                    continue;
                }
            }
            project(op, target, z, &mut work.scratch);
        }
        meet_all(&mut case.sides, z)?;
        possible(task.round_integers(&mut case.sides))
    }
}

/// Narrows the operands of `op` to those that can give a result in `target`.
#[inline]
fn project<E: Enclosure>(op: &Op<E>, target: E, z: &mut [E], tails: &mut Vec<E>) {
    let at = |slot: Slot| slot as usize;
    match *op {
        Op::Variable | Op::Constant(_) | Op::Binary(Binary::Atan2, ..) => {}
        Op::Sum(offset, ref terms) => {
            tails.clear();
            tails.push(E::zero());
            for (weight, slot) in terms.iter().skip(1).rev() {
                tails.push(tails[tails.len() - 1] + weight.times(z[at(*slot)]));
            }
            let mut left = target - offset;
            for ((weight, slot), &tail) in terms.iter().zip(tails.iter().rev()) {
                let (x, share) = (&mut z[at(*slot)], left - tail);
                *x = match weight {
                    Weight::Times(weight) => share.unmultiply(*weight, *x),
                    _ => x.meet(weight.times(share)),
                };
                left = left - weight.times(*x);
            }
        }
        Op::Mul(a, b) => {
            z[at(a)] = target.unmultiply(z[at(b)], z[at(a)]);
            z[at(b)] = target.unmultiply(z[at(a)], z[at(b)]);
        }
        Op::Div(a, b) => {
            z[at(a)] = z[at(a)].meet(target * z[at(b)]);
            z[at(b)] = z[at(a)].unmultiply(target, z[at(b)]);
        }
        Op::Power(a, exponent) => z[at(a)] = inverse::of_power(z[at(a)], exponent, target),
        Op::Unary(function, a) => z[at(a)] = inverse::of_function(z[at(a)], function, target),
        Op::Binary(Binary::Pow, a, b) => {
            z[at(a)] = inverse::of_real_power(z[at(a)], z[at(b)], target)
        }
        Op::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
            let beyond = if function == Binary::Min {
                E::at_least(target.lo())
            } else {
                E::at_most(target.hi())
            };
            for (own, other) in [(a, b), (b, a)] {
                let alone = z[at(other)].meet(target).is_empty();
                z[at(own)] = z[at(own)].meet(if alone { target } else { beyond });
            }
        }
    }
}
