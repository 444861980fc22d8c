//! Polynomials as straight-line programs. A formula that is written over [`Number`] is recorded once,
//! and then gives its values and all its derivatives in any arithmetic.

use super::number::{Number, by_reference};
use rustc_hash::FxHashMap;
use std::cell::{Ref, RefCell};

/// A gate's place. Its operands come before it.
pub type Wire = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gate {
    Input(usize),
    /// The bits of a double.
    Constant(u64),
    Add(Wire, Wire),
    Multiply(Wire, Wire),
    Negate(Wire),
    Over(Wire, u32),
}

impl Gate {
    pub fn operands(self) -> impl Iterator<Item = Wire> {
        let operands = match self {
            Self::Input(_) | Self::Constant(_) => [None, None],
            Self::Add(a, b) | Self::Multiply(a, b) => [Some(a), Some(b)],
            Self::Negate(a) | Self::Over(a, _) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }

    /// `x` must not be empty, and `earlier` has the values of the gates before this one.
    pub fn value<R: Number>(self, x: &[R], earlier: &[R]) -> R {
        match self {
            Self::Input(place) => x[place].clone(),
            Self::Constant(bits) => x[0].constant(f64::from_bits(bits)),
            Self::Add(a, b) => earlier[a].plus(&earlier[b]),
            Self::Multiply(a, b) => earlier[a].times(&earlier[b]),
            Self::Negate(a) => -earlier[a].clone(),
            Self::Over(a, divisor) => earlier[a].over(divisor),
        }
    }
}

/// Records gates, each only once.
#[derive(Debug, Default)]
pub struct Recorder {
    gates: RefCell<Vec<Gate>>,
    wires: RefCell<FxHashMap<Gate, Wire>>,
}

/// A polynomial in the inputs of a [`Recorder`].
#[derive(Debug, Clone, Copy)]
pub struct Traced<'a> {
    recorder: &'a Recorder,
    pub wire: Wire,
}

impl Recorder {
    fn record(&self, gate: Gate) -> Traced<'_> {
        let wire = *self.wires.borrow_mut().entry(gate).or_insert_with(|| {
            self.gates.borrow_mut().push(gate);
            self.gates.borrow().len() - 1
        });
        Traced { recorder: self, wire }
    }

    pub fn input(&self, place: usize) -> Traced<'_> {
        self.record(Gate::Input(place))
    }

    pub fn constant(&self, value: f64) -> Traced<'_> {
        // The sum has no negative zero.
        self.record(Gate::Constant((value + 0.0).to_bits()))
    }

    pub fn gates(&self) -> Ref<'_, Vec<Gate>> {
        self.gates.borrow()
    }

    /// The gates that `outputs` need.
    pub fn circuit(&self, outputs: &[Wire]) -> Circuit {
        let all = self.gates();
        let mut is_needed = vec![false; all.len()];
        outputs.iter().for_each(|&wire| is_needed[wire] = true);
        for wire in (0..all.len()).rev() {
            if is_needed[wire] {
                all[wire].operands().for_each(|operand| is_needed[operand] = true);
            }
        }
        let (mut gates, mut moved) = (Vec::new(), vec![0; all.len()]);
        for wire in (0..all.len()).filter(|&wire| is_needed[wire]) {
            moved[wire] = gates.len();
            gates.push(match all[wire] {
                Gate::Add(a, b) => Gate::Add(moved[a], moved[b]),
                Gate::Multiply(a, b) => Gate::Multiply(moved[a], moved[b]),
                Gate::Negate(a) => Gate::Negate(moved[a]),
                Gate::Over(a, divisor) => Gate::Over(moved[a], divisor),
                leaf => leaf,
            });
        }
        Circuit { gates, outputs: outputs.iter().map(|&wire| moved[wire]).collect() }
    }
}

impl Traced<'_> {
    /// Whether it was recorded as this constant.
    pub fn is(&self, value: f64) -> bool {
        self.recorder.gates()[self.wire] == Gate::Constant(value.to_bits())
    }
}

impl Number for Traced<'_> {
    fn constant(&self, value: f64) -> Self {
        self.recorder.constant(value)
    }

    fn over(&self, divisor: u32) -> Self {
        match divisor == 1 || self.is(0.0) {
            true => *self,
            false => self.recorder.record(Gate::Over(self.wire, divisor)),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        let [a, b] = [self.wire.min(other.wire), self.wire.max(other.wire)];
        match () {
            () if self.is(0.0) => *other,
            () if other.is(0.0) => *self,
            () if self.recorder.gates()[b] == Gate::Negate(a) => self.constant(0.0),
            () => self.recorder.record(Gate::Add(a, b)),
        }
    }

    fn times(&self, other: &Self) -> Self {
        let [a, b] = [self.wire.min(other.wire), self.wire.max(other.wire)];
        match () {
            () if self.is(0.0) || other.is(1.0) => *self,
            () if other.is(0.0) || self.is(1.0) => *other,
            () => self.recorder.record(Gate::Multiply(a, b)),
        }
    }
}

impl std::ops::Neg for Traced<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        if self.is(0.0) { self } else { self.recorder.record(Gate::Negate(self.wire)) }
    }
}

by_reference!([] Traced<'_>);

/// Some polynomials in the same inputs, of which there is at least one.
#[derive(Debug, Clone)]
pub struct Circuit {
    gates: Vec<Gate>,
    outputs: Vec<Wire>,
}

impl Circuit {
    pub fn of(
        inputs: usize,
        formula: impl for<'a> FnOnce(&[Traced<'a>]) -> Vec<Traced<'a>>,
    ) -> Self {
        let recorder = Recorder::default();
        let x: Vec<Traced<'_>> = (0..inputs).map(|place| recorder.input(place)).collect();
        recorder.circuit(&formula(&x).iter().map(|output| output.wire).collect::<Vec<_>>())
    }

    pub fn count(&self) -> usize {
        self.outputs.len()
    }

    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    pub fn outputs(&self) -> &[Wire] {
        &self.outputs
    }

    fn gate_values<R: Number>(&self, x: &[R]) -> Vec<R> {
        let mut values = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(gate.value(x, &values));
        }
        values
    }

    pub fn values<R: Number>(&self, x: &[R]) -> Vec<R> {
        let values = self.gate_values(x);
        self.outputs.iter().map(|&wire| values[wire].clone()).collect()
    }

    /// The 2-norm of the values.
    pub fn length(&self, x: &[f64]) -> f64 {
        self.values(x).iter().map(|value| value * value).sum::<f64>().sqrt()
    }

    /// The values, and the gradient of each.
    pub fn jacobian<R: Number>(&self, x: &[R]) -> (Vec<R>, Vec<Vec<R>>) {
        let (values, one) = (self.gate_values(x), x[0].constant(1.0));
        let rows = self.outputs.iter().map(|&wire| self.pull_back(x, &values, [(wire, &one)]));
        (self.outputs.iter().map(|&wire| values[wire].clone()).collect(), rows.collect())
    }

    /// The gradient of the sum of the outputs, each times its weight.
    pub fn gradient<R: Number>(&self, x: &[R], weights: &[R]) -> Vec<R> {
        self.pull_back(x, &self.gate_values(x), self.outputs.iter().copied().zip(weights))
    }

    /// The chain rule, from the last gate to the first.
    fn pull_back<'w, R: Number + 'w>(
        &self,
        x: &[R],
        values: &[R],
        seeds: impl IntoIterator<Item = (Wire, &'w R)>,
    ) -> Vec<R> {
        let add = |sum: &mut Option<R>, term: R| {
            *sum = Some(if let Some(sum) = sum { sum.plus(&term) } else { term });
        };
        let mut slopes: Vec<Option<R>> = Vec::new();
        for (wire, weight) in seeds {
            slopes.resize(slopes.len().max(wire + 1), None);
            add(&mut slopes[wire], weight.clone());
        }
        let mut gradient = vec![x[0].constant(0.0); x.len()];
        while let Some(slope) = slopes.pop() {
            let Some(slope) = slope else { continue };
            match self.gates[slopes.len()] {
                Gate::Input(place) => gradient[place] = slope,
                Gate::Constant(_) => {}
                Gate::Add(a, b) => {
                    add(&mut slopes[a], slope.clone());
                    add(&mut slopes[b], slope);
                }
                Gate::Multiply(a, b) => {
                    add(&mut slopes[a], slope.times(&values[b]));
                    add(&mut slopes[b], slope.times(&values[a]));
                }
                Gate::Negate(a) => add(&mut slopes[a], -slope),
                Gate::Over(a, divisor) => add(&mut slopes[a], slope.over(divisor)),
            }
        }
        gradient
    }
}
