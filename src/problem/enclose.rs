//! Interval evaluation of a tape, with what it proves about definedness and slopes.

use super::calculus::Derivatives;
use super::tape::{Op, Slot, Tape, Weight};
use crate::numeric::{Enclosure, Function, Regularity};

impl<T> Op<T> {
    /// What holds for this one operation, on operands within `values` and with the result `value`.
    #[inline(always)]
    pub fn regularity<E: Enclosure>(&self, values: &[E], value: E) -> Regularity {
        let at = |slot: Slot| values[slot as usize];
        match *self {
            Self::Div(_, b) | Self::Power(b, ..0) if at(b).contains(0.0) => Regularity::Unknown,
            Self::Unary(function, a) => function.regularity(at(a), value),
            Self::Binary(function, a, b) => function.regularity(at(a), at(b)),
            _ => Regularity::Smooth,
        }
    }
}

impl<E: Enclosure> Tape<E> {
    /// Encloses every slot, over the points of `sides` where all are defined. Returns what is
    /// proved about all of them, or `None` if there is no such point.
    pub fn enclose(&self, sides: &[E], values: &mut Vec<E>) -> Option<Regularity> {
        self.enclose_with(sides, values, |_, value, _| value)
    }

    /// The same, where `tighten(slot, value, earlier values)` may give a narrower enclosure.
    #[inline(always)]
    pub fn enclose_with(
        &self,
        sides: &[E],
        values: &mut Vec<E>,
        mut tighten: impl FnMut(usize, E, &[E]) -> E,
    ) -> Option<Regularity> {
        values.clear();
        values.extend_from_slice(sides);
        let mut regularity = Regularity::Smooth;
        for (slot, op) in self.ops.iter().enumerate().skip(self.variables) {
            let plain = op.value(values);
            regularity = regularity.min(op.regularity(values, plain));
            let value = tighten(slot, plain, values);
            if value.is_empty() {
                return None;
            }
            values.push(value);
        }
        Some(regularity)
    }

    /// Narrows an unbounded enclosure where plain intervals meet infinity minus infinity, or zero
    /// times infinity, and the function does not.
    #[inline]
    pub fn narrow_unbounded(&self, slot: usize, value: E, values: &[E]) -> E {
        match self.ops[slot] {
            _ if value.is_bounded() => value,
            Op::Sum(ref offset, ref terms) => self.sum_of_powers(offset, terms, value, values),
            Op::Mul(a, b) => value
                .meet(self.power_times_logarithm(a, b, values))
                .meet(self.power_times_logarithm(b, a, values)),
            _ => value,
        }
    }

    /// Encloses `x^p * ln(x)` for `p > 0`, which is `u ln(u) / p` with `u = x^p`. That falls from
    /// zero until `u = 1/e`, and rises after.
    fn power_times_logarithm(&self, factor: Slot, logarithm: Slot, values: &[E]) -> E {
        let Op::Unary(Function::Ln, x) = self.ops[logarithm as usize] else { return E::entire() };
        let exponent = match self.ops[factor as usize] {
            _ if factor == x => E::point(1.0),
            Op::Power(base, exponent @ 1..) if base == x => E::point(exponent.into()),
            Op::Unary(Function::Sqrt, base) if base == x => E::point(0.5),
            _ => return E::entire(),
        };
        let turn = E::point(-1.0).apply(Function::Exp);
        let greatest = E::point(values[factor as usize].hi());
        let least =
            if greatest.hi() < turn.lo() { greatest * greatest.apply(Function::Ln) } else { -turn };
        E::at_least((least / exponent).lo())
    }

    /// Encloses a sum of powers of one base, by taking out the power that dominates.
    fn sum_of_powers(&self, offset: &E, terms: &[(Weight<E>, Slot)], value: E, values: &[E]) -> E {
        let as_power = |slot: Slot| match self.ops[slot as usize] {
            Op::Power(base, exponent) => (base, exponent),
            _ => (slot, 1),
        };
        let powers = || terms.iter().map(|(weight, slot)| (weight, as_power(*slot)));
        let Some((_, (base, _))) = powers().next() else { return value };
        if terms.len() < 2 || powers().any(|(_, (other, _))| other != base) {
            return value;
        }
        let exponents = || powers().map(|(_, (_, exponent))| exponent);
        let (least, greatest) = (exponents().min().unwrap_or(0), exponents().max().unwrap_or(0));
        let factored = |x: E, lead: i32| {
            let rest = powers().map(|(weight, (_, power))| weight.times(x.powi(power - lead)));
            *offset + x.powi(lead) * rest.fold(E::zero(), |sum, term| sum + term)
        };
        // The sum is defined at zero only if `least >= 0`, and then so is that factored form.
        let x = values[base as usize];
        let inner = [E::new(-1.0, 0.0), E::new(0.0, 1.0)].map(|part| factored(x.meet(part), least));
        let outer = [E::at_most(-1.0), E::at_least(1.0)].map(|p| factored(x.meet(p), greatest));
        value.meet(inner.into_iter().chain(outer).fold(E::empty(), E::hull))
    }
}

impl<E: Enclosure> Derivatives<E> {
    /// Encloses the slopes of `root` on a box over which `values` enclose the slots.
    ///
    /// For two points of the box that differ only in variables of bounded slope, the tape is
    /// defined at both or at neither, and the change in `root` lies in the sum of slope times
    /// change. A variable gets every slope if it reaches an operation that may jump or be
    /// undefined.
    pub fn slopes(&mut self, tape: &Tape<E>, values: &[E], root: Slot, known: Regularity) -> &[E] {
        self.prepare(tape, values);
        if known == Regularity::Smooth {
            return self.gradient(tape, &[(root, E::point(1.0))]);
        }
        let mut seeds = vec![(root, E::point(1.0))];
        for (slot, op) in tape.ops.iter().enumerate() {
            let partials = &mut self.first[slot];
            // The tangent's regularity is read from its plain value, which `values` may narrow.
            let may_jump = op.regularity(values, op.value(values)) < Regularity::Continuous;
            if may_jump || partials.iter().any(|partial| partial.is_empty()) {
                *partials = [E::entire(); 2];
                seeds.extend(op.operands().map(|operand| (operand, E::entire())));
            }
        }
        self.gradient(tape, &seeds)
    }
}
