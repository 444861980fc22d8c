//! A tape as the few operations that Taylor models have.

use crate::numeric::series::Analytic;
use crate::numeric::{Binary, Enclosure, Function, Precise, Real};
use crate::problem::{Op, Slot, Tape};
use crate::runtime::deadline;
use crate::taylor::{PreciseModel, ReferenceModel};
use inari::Interval;

#[derive(Debug, Clone)]
pub enum Instruction<E> {
    Variable(u32),
    /// A function of which only the plain enclosure is used, and its value if it is a constant.
    Opaque(Option<E>),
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

impl<E: Real> Recipe<E> {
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
                Op::Constant(ref value) => Instruction::Opaque(Some(value.clone())),
                Op::Binary(Binary::Atan2, ..) => Instruction::Opaque(None),
                Op::Sum(ref offset, ref terms) => Instruction::Sum(
                    offset.clone(),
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
                    Op::Constant(ref exponent) => {
                        Instruction::Function(Analytic::RealPower(exponent.clone()), at(a))
                    }
                    // If the base can be zero, these helpers are unbounded and the result is plain.
                    _ => {
                        let logarithm = helper(named(Function::Ln, at(a)));
                        named(Function::Exp, helper(Instruction::Product(logarithm, at(b))))
                    }
                },
                Op::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                    let weighted = |terms: &[(f64, usize)]| {
                        let terms = terms.iter().map(|&(weight, step)| (E::point(weight), step));
                        Instruction::Sum(E::point(0.0), terms.collect())
                    };
                    let gap = helper(weighted(&[(1.0, at(a)), (-1.0, at(b))]));
                    let distance = helper(named(Function::Abs, gap));
                    let weight = if function == Binary::Max { 0.5 } else { -0.5 };
                    weighted(&[(0.5, at(a)), (0.5, at(b)), (weight, distance)])
                }
            };
            step_of.push(steps.len());
            steps.push((step, Some(slot)));
        }
        Self { steps, roots: tape.roots.iter().map(|&root| step_of[root as usize]).collect() }
    }
}

impl<E: Enclosure> Recipe<E> {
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
            (Instruction::Variable(_) | Instruction::Opaque(_), _) => E::entire(),
        }
    }
}

impl Recipe<Precise> {
    /// The model of each root, computed in multi-precision. `None` if the deadline passes first.
    pub fn precise_models(
        &self,
        values: &[Interval],
        order: usize,
        bits: u32,
    ) -> Option<Vec<ReferenceModel>> {
        let known =
            |step: usize| self.steps[step].1.map_or(Interval::ENTIRE, |slot| values[slot as usize]);
        let mut models: Vec<PreciseModel> = Vec::with_capacity(self.steps.len());
        for (index, (step, _)) in self.steps.iter().enumerate() {
            deadline::allow(bits as usize * order * order)?;
            let model = match step {
                Instruction::Variable(variable) => {
                    Some(PreciseModel::variable(*variable, known(index), bits))
                }
                Instruction::Opaque(value) => value.clone().map(PreciseModel::constant),
                Instruction::Sum(offset, terms) => {
                    let mut sum = PreciseModel::constant(offset.clone());
                    terms.iter().for_each(|(weight, a)| sum.add_multiple(weight, &models[*a]));
                    Some(sum)
                }
                Instruction::Product(a, b) => Some(models[*a].product(&models[*b], order)),
                Instruction::Function(function, a) => {
                    models[*a].function(function, order, known(*a))
                }
            };
            models.push(
                model.map_or(PreciseModel::within(known(index)), |model| {
                    model.settled(known(index))
                }),
            );
        }
        Some(self.roots.iter().map(|&root| models[root].rounded()).collect())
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
                Instruction::Opaque(_) => ReferenceModel::constant(known),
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
