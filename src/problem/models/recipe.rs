//! A tape as the few operations that Taylor models have.

use crate::numeric::series::Analytic;
use crate::numeric::{Binary, Enclosure, Function};
use crate::problem::{Op, Slot, Tape};
use crate::taylor::ReferenceModel;
use inari::Interval;

#[derive(Debug, Clone)]
pub enum Instruction<E> {
    Variable(u32),
    /// A function of which only the plain enclosure is used.
    Opaque,
    Sum(E, Vec<(E, usize)>),
    Product(usize, usize),
    Function(Analytic<E>, usize),
}

#[derive(Debug, Clone)]
pub struct Recipe<E> {
    /// Each step, with the tape's slot that has the same value, if there is one.
    pub steps: Vec<(Instruction<E>, Option<Slot>)>,
    pub roots: Vec<usize>,
}

impl<E: Enclosure> Recipe<E> {
    pub fn new(tape: &Tape<E>) -> Self {
        let (mut steps, mut step_of) = (Vec::new(), Vec::<usize>::new());
        for (slot, op) in (0..).zip(&tape.ops) {
            let mut helper = |step| {
                steps.push((step, None));
                steps.len() - 1
            };
            let at = |slot: Slot| step_of[slot as usize];
            let named = |function, step| Instruction::Function(Analytic::Named(function), step);
            let step = match *op {
                Op::Variable => Instruction::Variable(slot),
                Op::Constant(_) | Op::Binary(Binary::Atan2, ..) => Instruction::Opaque,
                Op::Sum(offset, ref terms) => Instruction::Sum(
                    offset,
                    terms.iter().map(|(w, a)| (w.value(), at(*a))).collect(),
                ),
                Op::Mul(a, b) if a == b => Instruction::Function(Analytic::WholePower(2), at(a)),
                Op::Mul(a, b) => Instruction::Product(at(a), at(b)),
                Op::Div(a, b) => Instruction::Product(
                    at(a),
                    helper(Instruction::Function(Analytic::WholePower(-1), at(b))),
                ),
                Op::Power(a, exponent) => {
                    Instruction::Function(Analytic::WholePower(exponent), at(a))
                }
                Op::Unary(function, a) => named(function, at(a)),
                Op::Binary(Binary::Pow, a, b) => match tape.ops[b as usize] {
                    Op::Constant(exponent) => {
                        Instruction::Function(Analytic::RealPower(exponent), at(a))
                    }
                    // If the base can be zero, these helpers are unbounded and the result is plain.
                    _ => {
                        let logarithm = helper(named(Function::Ln, at(a)));
                        named(Function::Exp, helper(Instruction::Product(logarithm, at(b))))
                    }
                },
                Op::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                    let (one, half) = (E::point(1.0), E::point(0.5));
                    let gap =
                        helper(Instruction::Sum(E::zero(), vec![(one, at(a)), (-one, at(b))]));
                    let distance = helper(named(Function::Abs, gap));
                    let weight = if function == Binary::Max { half } else { -half };
                    Instruction::Sum(
                        E::zero(),
                        vec![(half, at(a)), (half, at(b)), (weight, distance)],
                    )
                }
            };
            step_of.push(steps.len());
            steps.push((step, Some(slot)));
        }
        Self { steps, roots: tape.roots.iter().map(|&root| step_of[root as usize]).collect() }
    }

    /// The plain enclosure of a step, from the tape's `values` or those of the `earlier` steps.
    #[inline]
    pub fn known(&self, step: usize, values: &[E], earlier: impl Fn(usize) -> E) -> E {
        match self.steps[step] {
            (_, Some(slot)) => values[slot as usize],
            (Instruction::Sum(offset, ref terms), _) => {
                terms.iter().fold(offset, |sum, &(weight, a)| sum + weight * earlier(a))
            }
            (Instruction::Product(a, b), _) => earlier(a) * earlier(b),
            (Instruction::Function(function, a), _) => function.value(earlier(a)),
            (Instruction::Variable(_) | Instruction::Opaque, _) => E::entire(),
        }
    }
}

impl Recipe<Interval> {
    /// The reference model of each root, on the box over which `values` enclose the tape's slots.
    pub fn reference_models(&self, values: &[Interval], order: usize) -> Vec<ReferenceModel> {
        let mut models: Vec<ReferenceModel> = Vec::with_capacity(self.steps.len());
        for (index, (step, _)) in self.steps.iter().enumerate() {
            let known = self.known(index, values, |earlier| models[earlier].known);
            models.push(match *step {
                Instruction::Variable(variable) => ReferenceModel::variable(variable, known, order),
                Instruction::Opaque => ReferenceModel::constant(known),
                Instruction::Sum(offset, ref terms) => {
                    ReferenceModel::sum(offset, terms.iter().map(|&(w, a)| (w, &models[a])), known)
                }
                Instruction::Product(a, b) => models[a].product(&models[b], order, known),
                Instruction::Function(function, a) => models[a].function(function, order, known),
            });
        }
        self.roots.iter().map(|&root| models[root].clone()).collect()
    }
}
