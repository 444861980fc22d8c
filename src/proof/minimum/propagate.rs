//! Forward-backward constraint propagation.

use super::{Task, inverse};
use crate::numeric::{Binary, Enclosure, Regularity};
use crate::problem::{Op, Slot, Weight};

/// Work space for propagation.
#[derive(Debug, Clone)]
pub struct Propagator<E> {
    /// What each slot can be at the points that still count.
    narrowed: Vec<E>,
    /// The sums of the last terms of a sum.
    tails: Vec<E>,
    /// Whether to pass over the slots that nothing has narrowed, which seldom narrow anything.
    is_hasty: bool,
}

impl<E: Enclosure> Propagator<E> {
    /// For the search.
    pub fn hasty() -> Self {
        Self { narrowed: Vec::new(), tails: Vec::new(), is_hasty: true }
    }

    /// For the checker, which must narrow at least as far.
    pub fn thorough() -> Self {
        Self { is_hasty: false, ..Self::hasty() }
    }

    /// Narrows `sides` toward the feasible points where the objective is defined and at most
    /// `cutoff`. `values` and `known` must come from [`Task::enclose`] on it. False if there is no
    /// such point.
    pub fn narrow(
        &mut self,
        task: &Task<E>,
        values: &[E],
        known: Regularity,
        cutoff: f64,
        sides: &mut [E],
    ) -> bool {
        let (tape, z) = (&task.tape, &mut self.narrowed);
        z.clear();
        z.extend_from_slice(values);
        let limits = task.constraints().map(|(slot, limit)| (slot, limit.outer));
        for (slot, allowed) in limits.chain([(tape.roots[0] as usize, E::at_most(cutoff))]) {
            z[slot] = z[slot].meet(allowed);
        }
        for slot in (tape.variables..tape.ops.len()).rev() {
            let (op, target) = (&tape.ops[slot], z[slot]);
            if target.is_empty() {
                return false;
            }
            // Even a slot that nothing has narrowed can narrow its operands to its domain.
            let total = || {
                known > Regularity::Unknown || op.regularity(values, target) > Regularity::Unknown
            };
            if self.is_hasty && target == values[slot] && total() {
                continue;
            }
            if let Some((argument, profile)) = task.curves.at(slot) {
                z[argument] = profile.preimage(z[argument], target);
                // On a wide argument the table has done what inverting each operation could.
                if self.is_hasty && z[argument].width() > 0.05 * z[argument].mag() {
                    continue;
                }
            }
            project(op, target, z, &mut self.tails);
        }
        sides.copy_from_slice(&z[..tape.variables]);
        !sides.iter().any(|side| side.is_empty()) && task.round_integers(sides)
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
