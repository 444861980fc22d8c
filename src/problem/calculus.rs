//! Gradients and Hessians of a tape by automatic differentiation, in any arithmetic.

use super::tape::{Op, Slot, Tape};
use crate::numeric::{Binary, Function, Real};
use crate::runtime::deadline;

/// Work space for the derivatives of one tape at one point or box.
///
/// In an interval arithmetic the results enclose the derivatives on the box if the tape is smooth
/// there.
#[derive(Debug, Clone)]
pub struct Derivatives<T> {
    /// Each slot's derivatives by its one or two operands. Sums have their weights instead.
    pub(super) first: Vec<[T; 2]>,
    /// Likewise the second derivatives: by the first operand, mixed, and by the second.
    second: Vec<[T; 3]>,
    adjoints: Vec<T>,
    tangents: Vec<T>,
    adjoint_tangents: Vec<T>,
}

impl<T> Default for Derivatives<T> {
    fn default() -> Self {
        Self {
            first: Vec::new(),
            second: Vec::new(),
            adjoints: Vec::new(),
            tangents: Vec::new(),
            adjoint_tangents: Vec::new(),
        }
    }
}

fn zeros<T: Real>(vector: &mut Vec<T>, length: usize) {
    vector.clear();
    vector.resize(length, T::point(0.0));
}

#[inline(always)]
fn add_to<T: Real>(vector: &mut [T], slot: Slot, amount: T) {
    vector[slot as usize] = vector[slot as usize].clone() + amount;
}

/// Adds `seed` times the operation's derivatives to the entries of its operands.
#[inline(always)]
fn pass_back<T: Real>(op: &Op<T>, first: &[T; 2], seed: T, vector: &mut [T]) {
    match *op {
        Op::Variable | Op::Constant(_) => {}
        Op::Sum(_, ref terms) => {
            for (weight, slot) in terms {
                add_to(vector, *slot, weight.times(seed.clone()));
            }
        }
        Op::Power(a, _) | Op::Unary(_, a) => add_to(vector, a, seed * first[0].clone()),
        Op::Mul(a, b) | Op::Div(a, b) | Op::Binary(_, a, b) => {
            add_to(vector, a, seed.clone() * first[0].clone());
            add_to(vector, b, seed * first[1].clone());
        }
    }
}

impl<T: Real> Derivatives<T> {
    /// Takes the point or box at which the tape's slots have `values`.
    pub fn prepare(&mut self, tape: &Tape<T>, values: &[T]) {
        self.first.clear();
        let each = tape.ops.iter().zip(values);
        self.first.extend(each.map(|(op, value)| first_partials(tape, op, value.clone(), values)));
    }

    /// The gradient of the sum of `weight * slot` over `seeds`, where it was prepared.
    pub fn gradient(&mut self, tape: &Tape<T>, seeds: &[(Slot, T)]) -> &[T] {
        let top = seeds.iter().map(|seed| seed.0 as usize + 1).fold(tape.variables, usize::max);
        zeros(&mut self.adjoints, top);
        for (slot, weight) in seeds {
            add_to(&mut self.adjoints, *slot, weight.clone());
        }
        for slot in (tape.variables..top).rev() {
            if !self.adjoints[slot].is_zero() {
                let adjoint = self.adjoints[slot].clone();
                pass_back(&tape.ops[slot], &self.first[slot], adjoint, &mut self.adjoints);
            }
        }
        &self.adjoints[..tape.variables]
    }

    /// The derivatives of the latest gradient's function by the first slots.
    pub fn adjoints(&self) -> &[T] {
        &self.adjoints
    }

    /// The Hessian of the same sum, row by row. `values` are those it was prepared with.
    /// `None` if the deadline passes first.
    #[must_use]
    pub fn hessian(
        &mut self,
        tape: &Tape<T>,
        values: &[T],
        seeds: &[(Slot, T)],
        out: &mut Vec<T>,
    ) -> Option<()> {
        self.gradient(tape, seeds);
        let top = self.adjoints.len();
        self.second.clear();
        for (slot, op) in tape.ops[..top].iter().enumerate() {
            let adjoint = &self.adjoints[slot];
            self.second.push(match adjoint.is_zero() {
                true => std::array::from_fn(|_| T::point(0.0)),
                false => second_partials(tape, op, values[slot].clone(), &self.first[slot], values)
                    .map(|partial| partial * adjoint.clone()),
            });
        }
        out.clear();
        for variable in 0..tape.variables {
            deadline::allow(4 * top)?;
            self.push_tangents(tape, variable, top);
            self.pull_adjoint_tangents(tape, top);
            out.extend_from_slice(&self.adjoint_tangents[..tape.variables]);
        }
        Some(())
    }

    fn push_tangents(&mut self, tape: &Tape<T>, variable: usize, top: usize) {
        zeros(&mut self.tangents, top);
        self.tangents[variable] = T::point(1.0);
        for slot in tape.variables..top {
            let (tangents, first) = (&self.tangents, &self.first[slot]);
            let along = |a: Slot, partial: &T| times_unless_zero(&tangents[a as usize], partial);
            self.tangents[slot] = match tape.ops[slot] {
                Op::Variable | Op::Constant(_) => continue,
                Op::Sum(_, ref terms) => terms.iter().fold(T::point(0.0), |sum, (weight, a)| {
                    let tangent = &tangents[*a as usize];
                    if tangent.is_zero() { sum } else { sum + weight.times(tangent.clone()) }
                }),
                Op::Power(a, _) | Op::Unary(_, a) => along(a, &first[0]),
                Op::Mul(a, b) | Op::Div(a, b) | Op::Binary(_, a, b) => {
                    along(a, &first[0]) + along(b, &first[1])
                }
            };
        }
    }

    fn pull_adjoint_tangents(&mut self, tape: &Tape<T>, top: usize) {
        let (tangents, out) = (&self.tangents, &mut self.adjoint_tangents);
        zeros(out, top);
        for slot in (tape.variables..top).rev() {
            let (op, second) = (&tape.ops[slot], &self.second[slot]);
            if !out[slot].is_zero() {
                pass_back(op, &self.first[slot], out[slot].clone(), out);
            }
            let along = |a: Slot, k: usize| times_unless_zero(&tangents[a as usize], &second[k]);
            match *op {
                Op::Variable | Op::Constant(_) | Op::Sum(..) => {}
                Op::Power(a, _) | Op::Unary(_, a) => add_to(out, a, along(a, 0)),
                Op::Mul(a, b) | Op::Div(a, b) | Op::Binary(_, a, b) => {
                    add_to(out, a, along(a, 0) + along(b, 1));
                    add_to(out, b, along(a, 1) + along(b, 2));
                }
            }
        }
    }
}

#[inline(always)]
fn times_unless_zero<T: Real>(a: &T, b: &T) -> T {
    if a.is_zero() { a.clone() } else { a.clone() * b.clone() }
}

#[inline(always)]
fn first_partials<T: Real>(tape: &Tape<T>, op: &Op<T>, value: T, values: &[T]) -> [T; 2] {
    let (zero, one) = (|| T::point(0.0), || T::point(1.0));
    let at = |slot: Slot| values[slot as usize].clone();
    match *op {
        Op::Variable | Op::Constant(_) | Op::Sum(..) | Op::Power(_, 0) => [zero(), zero()],
        Op::Mul(a, b) => [at(b), at(a)],
        Op::Div(_, b) => [one() / at(b), -(value / at(b))],
        Op::Power(a, exponent) => [at(a).powi(exponent - 1).scale(exponent.into()), zero()],
        Op::Unary(function, a) => [slope(function, at(a), value), zero()],
        Op::Binary(Binary::Pow, a, b) => [
            at(b) * at(a).combine(Binary::Pow, at(b) - one()),
            if tape.is_constant(b) { zero() } else { value * at(a).apply(Function::Ln) },
        ],
        Op::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
            let lead = if function == Binary::Max { at(a) - at(b) } else { at(b) - at(a) };
            let side = lead.abs_slope();
            [(one() + side.clone()).scale(0.5), (one() - side).scale(0.5)]
        }
        Op::Binary(Binary::Atan2, a, b) => {
            let square = at(a).powi(2) + at(b).powi(2);
            [at(b) / square.clone(), -at(a) / square]
        }
    }
}

pub fn slope<T: Real>(function: Function, x: T, value: T) -> T {
    use Function::*;
    let one = || T::point(1.0);
    match function {
        Sqrt => T::point(0.5) / value,
        Exp => value,
        Ln => one() / x,
        Sin => x.apply(Cos),
        Cos => -x.apply(Sin),
        Tan => one() + value.powi(2),
        Asin => one() / (one() - x.powi(2)).apply(Sqrt),
        Acos => -one() / (one() - x.powi(2)).apply(Sqrt),
        Atan => one() / (one() + x.powi(2)),
        Sinh => x.apply(Cosh),
        Cosh => x.apply(Sinh),
        Tanh => x.apply(Cosh).powi(-2),
        Asinh => one() / (x.powi(2) + one()).apply(Sqrt),
        Acosh => one() / (x.powi(2) - one()).apply(Sqrt),
        Atanh => one() / (one() - x.powi(2)),
        Cbrt => value.powi(-2).over(3),
        Expm1 => x.apply(Exp),
        Log1p => one() / (one() + x),
        Log2 => one() / (x.constant(2.0).apply(Ln) * x),
        Log10 => one() / (x.constant(10.0).apply(Ln) * x),
        Erf | Erfc => {
            let root_of_pi = x.constant(-1.0).apply(Acos).apply(Sqrt);
            (-x.powi(2)).apply(Exp).scale(if function == Erf { 2.0 } else { -2.0 }) / root_of_pi
        }
        Abs => x.abs_slope(),
        Sign | Floor | Ceil => T::point(0.0),
    }
}

fn second_partials<T: Real>(
    tape: &Tape<T>,
    op: &Op<T>,
    value: T,
    first: &[T; 2],
    values: &[T],
) -> [T; 3] {
    let (zero, one) = (|| T::point(0.0), || T::point(1.0));
    let at = |slot: Slot| values[slot as usize].clone();
    match *op {
        Op::Mul(..) => [zero(), one(), zero()],
        Op::Div(_, b) => [zero(), -at(b).powi(-2), (value * at(b).powi(-2)).scale(2.0)],
        Op::Power(a, exponent) if exponent != 0 && exponent != 1 => {
            let power = at(a).powi(exponent - 2);
            [power.scale(exponent.into()).scale((exponent - 1).into()), zero(), zero()]
        }
        Op::Unary(function, a) => {
            [curvature(function, at(a), value, first[0].clone()), zero(), zero()]
        }
        Op::Binary(Binary::Pow, a, b) => {
            let lowered = |by: f64| at(a).combine(Binary::Pow, at(b) - T::point(by));
            let by_base = at(b) * (at(b) - one()) * lowered(2.0);
            if tape.is_constant(b) {
                return [by_base, zero(), zero()];
            }
            let logarithm = at(a).apply(Function::Ln);
            let mixed = lowered(1.0) * (one() + at(b) * logarithm.clone());
            [by_base, mixed, value * logarithm.powi(2)]
        }
        Op::Binary(Binary::Atan2, ..) => {
            let [p, q] = first.clone();
            let twice = (p.clone() * q.clone()).scale(2.0);
            [twice.clone(), q.powi(2) - p.powi(2), -twice]
        }
        _ => [zero(), zero(), zero()],
    }
}

pub fn curvature<T: Real>(function: Function, x: T, value: T, slope: T) -> T {
    use Function::*;
    match function {
        Sqrt => slope.powi(3).scale(-2.0),
        Exp | Sinh | Cosh => value,
        Ln | Log1p => -slope.powi(2),
        Log2 | Log10 => -slope / x,
        Cbrt => value.powi(-5).scale(-2.0).over(9),
        Expm1 => slope,
        Erf | Erfc => (x * slope).scale(-2.0),
        Sin | Cos => -value,
        Tan => (value * slope).scale(2.0),
        Tanh => (value * slope).scale(-2.0),
        Asin | Acos => x * slope.powi(3),
        Asinh | Acosh => -(x * slope.powi(3)),
        Atan => (x * slope.powi(2)).scale(-2.0),
        Atanh => (x * slope.powi(2)).scale(2.0),
        Abs | Sign | Floor | Ceil => T::point(0.0),
    }
}
