//! The exact numbers that a claim is about.

use super::table::{Family, Method};
use crate::numeric::{Binary, Function, Precise, Real};
use rug::{Float, Rational};

/// Lost to the condition number.
const GUARD_DIGITS: usize = 40;
/// A fraction with a smaller denominator was probably chosen, and should stay as it is.
const SHORT_DENOMINATOR: u32 = 100_000;
const SHORT_MOBILITY: f64 = 1e-3;

#[derive(Debug, Clone)]
pub struct Subject {
    pub method: Method,
    /// How far an exact method may be from each number.
    pub radius: Rational,
    /// The digits that the arithmetic must resolve.
    pub digits: usize,
}

/// Encloses one method that is proved to have an order.
#[derive(Debug, Clone)]
pub struct Exact {
    pub values: Vec<Precise>,
    /// Its greatest distance from a given number.
    pub distance: Precise,
    /// Whether it is the given numbers themselves.
    pub is_given: bool,
    pub least_stage_order: usize,
}

impl Subject {
    pub fn bits(&self) -> u32 {
        ((self.digits + GUARD_DIGITS) as f64 * std::f64::consts::LOG2_10).ceil() as u32
    }

    pub fn given(&self) -> Vec<Precise> {
        self.method.values.iter().map(|value| Precise::rational(value, self.bits())).collect()
    }

    /// How readily a proof may move each value.
    pub fn mobility(&self) -> Vec<f64> {
        let of = |value: &Rational| {
            if *value.denom() < SHORT_DENOMINATOR { SHORT_MOBILITY } else { 1.0 }
        };
        self.method.values.iter().map(of).collect()
    }

    /// The absolute value of each coefficient, from its parts.
    pub fn moduli(&self, values: &[Precise]) -> Vec<Precise> {
        if !self.method.is_complex() {
            return values.iter().map(|x| x.clone().apply(Function::Abs)).collect();
        }
        values.chunks(2).map(|parts| length(parts.iter().cloned())).collect()
    }

    /// `None` unless the method is within the radius.
    pub fn near(&self, values: Vec<Precise>, least_stage_order: usize) -> Option<Exact> {
        let gaps: Vec<Precise> = values.iter().zip(&self.given()).map(|(a, b)| a - b).collect();
        let distance = greatest(self.moduli(&gaps));
        (*distance.hi() <= self.radius).then_some(Exact {
            values,
            distance,
            is_given: false,
            least_stage_order,
        })
    }

    /// Such as `7-stage Runge-Kutta tableau`.
    pub fn noun(&self) -> String {
        let (stages, field) =
            (self.method.stages(), if self.method.is_complex() { "complex " } else { "" });
        match self.method.family {
            Family::Composition => format!("{field}{stages}-stage composition"),
            Family::Splitting => {
                format!("{field}splitting with these {} flows", self.method.places.len())
            }
            Family::RungeKutta => format!("{stages}-stage Runge-Kutta tableau"),
            Family::Nystrom => format!("{stages}-stage Nystrom tableau"),
        }
    }
}

/// Of numbers that are not negative.
pub fn greatest(sizes: impl IntoIterator<Item = Precise>) -> Precise {
    sizes.into_iter().fold(Precise::point(0.0), |most, size| most.combine(Binary::Max, size))
}

/// The 2-norm.
pub fn length(entries: impl Iterator<Item = Precise>) -> Precise {
    let zero = Precise::new(Float::new(53), Float::new(53));
    entries.fold(zero, |sum, entry| sum + entry.powi(2)).apply(Function::Sqrt)
}
