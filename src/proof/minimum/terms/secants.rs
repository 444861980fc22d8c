//! A sum of multiples of slots, enclosed by a linear function of the variables.

use crate::numeric::Enclosure;
use crate::problem::{Op, Tape};

/// Where a slot with this range is best expanded.
pub fn centre<E: Enclosure>(range: E) -> f64 {
    if range.is_bounded() { range.mid() } else { 0.0 }
}

/// Each slot, from the last to the first, hands its multiple on to its operands. What is not linear goes to the constant.
pub struct Secants<'a, E> {
    pub tape: &'a Tape<E>,
    /// Holds each slot at the points in question.
    pub ranges: &'a [E],
    /// Where each slot is expanded. Any numbers are sound.
    pub centres: &'a [f64],
}

impl<E: Enclosure> Secants<'_, E> {
    /// Returns a constant, and leaves the variables' multiples first in `weights`. At each point in question, the sum
    /// of `weights[i] * slot[i]` that was given lies in that constant plus those multiples of the variables.
    pub fn reduce(&self, weights: &mut [E]) -> E {
        let mut constant = E::zero();
        for slot in (self.tape.variables..self.tape.ops.len()).rev() {
            let weight = weights[slot];
            if !weight.is_zero() {
                let rest = self.expand(slot, |operand, factor| {
                    weights[operand] = weights[operand] + weight * factor;
                });
                constant = constant + weight * rest;
            }
        }
        constant
    }

    /// The slot lies in the interval that is returned, plus each `factor * operand` that `add` gets.
    #[inline(always)]
    pub fn expand(&self, slot: usize, mut add: impl FnMut(usize, E)) -> E {
        let centre = |operand: u32| E::point(self.centres[operand as usize]);
        let step = |operand: u32| self.ranges[operand as usize] - centre(operand);
        match self.tape.ops[slot] {
            Op::Sum(offset, ref terms) => {
                terms.iter().for_each(|(weight, operand)| add(*operand as usize, weight.value()));
                offset
            }
            // a^2 = 2 c a - c^2 + (a - c)^2
            Op::Power(a, 2) => {
                add(a as usize, centre(a).scale(2.0));
                step(a).sqr() - centre(a).sqr()
            }
            // a b = d a + c b - c d + (a - c) (b - d)
            Op::Mul(a, b) => {
                add(a as usize, centre(b));
                add(b as usize, centre(a));
                step(a) * step(b) - centre(a) * centre(b)
            }
            _ => self.ranges[slot],
        }
    }
}
