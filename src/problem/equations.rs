//! A problem's constraints as a system of equations.

use super::{Derivatives, Problem, Relation, Slot, Tape};
use crate::numeric::Real;
use crate::runtime::deadline::Deadline;
use crate::{Error, Result};

/// The left sides of `g(x) = 0`, with their derivatives, in the arithmetic `T`.
///
/// For multi-precision floats, take `T = Precise` and use the midpoints.
#[derive(Debug, Clone)]
pub struct Equations<T> {
    tape: Tape<T>,
    values: Vec<T>,
    derivatives: Derivatives<T>,
}

impl<T: Real> Equations<T> {
    /// The equations of `problem`, which may have no other constraints. `bits` is the precision
    /// of multi-precision constants.
    pub fn new(problem: &Problem, bits: u32) -> Result<Self> {
        let constraints = &problem.constraints;
        if constraints.is_empty() {
            return Err(Error::invalid("the system has no equations: add a `constraints` block"));
        }
        if let Some(at) = constraints.iter().position(|c| c.relation != Relation::Equal) {
            let message = format!("a system has only equations, but constraint {} is not", at + 1);
            return Err(Error::invalid(message));
        }
        if let Some(variable) = problem.variables.iter().find(|variable| variable.integer) {
            let name = &variable.name;
            return Err(Error::invalid(format!("a system cannot have an integer, as `{name}` is")));
        }
        let roots: Vec<_> = constraints.iter().map(|constraint| constraint.node).collect();
        let tape = problem.tape(&roots, bits);
        Ok(Self { tape, values: Vec::new(), derivatives: Derivatives::default() })
    }

    pub fn tape(&self) -> &Tape<T> {
        &self.tape
    }

    /// Moves to the point or box `x`. The other methods answer for it.
    pub fn move_to(&mut self, x: &[T]) {
        self.tape.evaluate(x, &mut self.values);
        self.derivatives.prepare(&self.tape, &self.values);
    }

    pub fn value(&self, equation: usize) -> T {
        self.values[self.tape.roots[equation] as usize].clone()
    }

    pub fn gradient(&mut self, equation: usize) -> &[T] {
        self.derivatives.gradient(&self.tape, &[(self.tape.roots[equation], T::point(1.0))])
    }

    /// The Hessian, row by row, of the first equations summed with `weights`.
    pub fn hessian(&mut self, weights: &[T], out: &mut Vec<T>) {
        let roots = self.tape.roots.iter().copied();
        let seeds: Vec<(Slot, T)> = roots.zip(weights.iter().cloned()).collect();
        // These systems are small, and their callers keep their own time.
        let _ = Deadline::default()
            .apply(|| self.derivatives.hessian(&self.tape, &self.values, &seeds, out));
    }
}
