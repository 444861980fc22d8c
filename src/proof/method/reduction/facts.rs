//! The polynomials that are to be made zero, and the guesses at which those are.

use crate::numeric::circuit::{Gate, Recorder, Traced, Wire};
use rug::{Float, Rational};
use rustc_hash::FxHashSet;

pub struct Facts<'a> {
    recorder: &'a Recorder,
    typed: Vec<Float>,
    /// A typed value may be off by about 2 to this power.
    noise: i32,
    /// For each wire, its value at the typed point, and by what factor it may magnify their errors.
    pub values: Vec<Float>,
    gains: Vec<f64>,
    /// In the order that they were required.
    pub wires: Vec<Wire>,
    known: FxHashSet<Wire>,
}

impl<'a> Facts<'a> {
    pub fn new(recorder: &'a Recorder, typed: &[Rational], noise: i32) -> Self {
        let bits = noise.unsigned_abs() + 64;
        let typed = typed.iter().map(|value| Float::with_val(bits, value)).collect();
        let (values, gains, wires, known) = Default::default();
        Self { recorder, typed, noise, values, gains, wires, known }
    }

    /// Evaluates the gates that are new.
    pub fn catch_up(&mut self) {
        for gate in &self.recorder.gates()[self.values.len()..] {
            let size = |wire: Wire| self.values[wire].to_f64().abs();
            let gain = match *gate {
                Gate::Input(place) => 1.0 + self.typed[place].to_f64().abs(),
                Gate::Constant(_) => 0.0,
                Gate::Add(a, b) => self.gains[a] + self.gains[b],
                Gate::Multiply(a, b) => self.gains[a] * size(b) + self.gains[b] * size(a),
                Gate::Negate(a) => self.gains[a],
                Gate::Over(a, divisor) => self.gains[a] / f64::from(divisor),
            };
            self.gains.push(gain);
            self.values.push(gate.value(&self.typed, &self.values));
        }
    }

    /// A wrong guess can only make the proof fail.
    pub fn seems_zero(&mut self, polynomial: Traced<'_>) -> bool {
        self.catch_up();
        let reach = Float::with_val(53, self.gains[polynomial.wire]) << self.noise;
        *self.values[polynomial.wire].as_abs() <= reach
    }

    pub fn require(&mut self, polynomial: Traced<'a>) -> Traced<'a> {
        if !polynomial.is(0.0) && self.known.insert(polynomial.wire) {
            self.wires.push(polynomial.wire);
        }
        polynomial
    }

    pub fn is_required(&self, polynomial: Traced<'_>) -> bool {
        self.known.contains(&polynomial.wire)
    }

    /// For each wire, whether it is a sum of multiples of facts. And the facts that are not such sums of
    /// earlier ones, which are all that must be proved.
    pub fn vanishing(&self) -> (Vec<bool>, Vec<Wire>) {
        let (mut vanishes, mut own): (Vec<bool>, _) = (Vec::new(), Vec::new());
        for (wire, gate) in self.recorder.gates().iter().enumerate() {
            let follows = match *gate {
                Gate::Input(_) => false,
                Gate::Constant(bits) => bits == 0,
                Gate::Add(a, b) => vanishes[a] && vanishes[b],
                Gate::Multiply(a, b) => vanishes[a] || vanishes[b],
                Gate::Negate(a) | Gate::Over(a, _) => vanishes[a],
            };
            own.extend((!follows && self.known.contains(&wire)).then_some(wire));
            vanishes.push(follows || self.known.contains(&wire));
        }
        (vanishes, own)
    }
}
