//! The exact question that was asked, and the proofs that need no search.

use super::conditions::{Layout, MAX_ORDER};
use super::equations::{AnyPrecision, OrderEquations, all_stages};
use super::minimizer::{self, IsolatedMinimizer};
use super::nearby::{NearbySolution, Neighbourhood, distance};
use super::{reasons, words};
use crate::numeric::{Norm, Precise};
use crate::proof::existence::System;
use crate::runtime::Clock;
use crate::{Error, Problem, Result};
use rug::{Float, Rational};

pub const MAX_DIGITS: usize = 10_000;
const MAX_STAGES: usize = 5_000;
const MAX_VARIABLES: usize = 500;
/// Lost to the condition number, which is squared in the Kuhn-Tucker system.
const GUARD_DIGITS: usize = 40;

#[derive(Debug, Clone)]
pub struct Statement {
    pub values: Vec<Rational>,
    pub radius: Rational,
    pub norm: Norm,
    /// The digits that the arithmetic must resolve.
    pub digits: usize,
}

/// Whether an exact solution is within the radius.
#[derive(Debug, Clone)]
pub enum Existence {
    Proved(Layout, NearbySolution),
    /// With the condition that fails.
    Refuted(String),
    Undecided(String),
}

impl Existence {
    /// Blames the budget for what is undecided once it has run out.
    pub fn unless_late(self, clock: &Clock) -> Self {
        match self {
            Self::Undecided(_) if clock.expired() => {
                Self::Undecided("the budget ran out".to_owned())
            }
            other => other,
        }
    }
}

/// A strict local minimizer, and how far it is from the typed numbers.
#[derive(Debug, Clone)]
pub struct Local {
    pub minimizer: IsolatedMinimizer,
    pub distance: Precise,
}

/// The variables of a system that is small enough for dense linear algebra in multiple precision.
pub fn variable_names(system: &Problem) -> Result<Vec<&str>> {
    if system.variables.len() > MAX_VARIABLES {
        return Err(Error::TooLarge(format!(
            "a system may have at most {MAX_VARIABLES} variables"
        )));
    }
    Ok(system.variable_names().collect())
}

impl Statement {
    pub fn bits(&self) -> u32 {
        // The radius must be resolved too, beside numbers of ordinary size.
        let fine = -Float::with_val(53, &self.radius).log10().to_f64();
        let digits = self.digits.max(fine as usize).min(MAX_DIGITS) + GUARD_DIGITS;
        (digits as f64 * std::f64::consts::LOG2_10).ceil() as u32
    }

    pub fn neighbourhood(&self) -> Neighbourhood {
        Neighbourhood::new(&self.values, &self.radius, self.bits())
    }

    /// Proves or refutes that a method of this order lies within the radius. A refutation covers all
    /// lists of stages there, palindromic or not.
    pub fn has_order(&self, order: usize, clock: &Clock) -> Result<Existence> {
        let (near, stages) = (self.neighbourhood(), self.values.len());
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(Error::invalid(format!("the order must be from 1 to {MAX_ORDER}")));
        }
        if stages > MAX_STAGES {
            return Err(Error::TooLarge(format!("a method may have at most {MAX_STAGES} stages")));
        }
        let (layout, unknowns) = match near.meets_palindromes() {
            true => (Layout::Palindrome(stages), stages.div_ceil(2)),
            false => (Layout::General, stages),
        };
        let mut equations = OrderEquations::new(order, layout, clock)?;
        // The power sums cost little, and often spare a hopeless run of Newton's method.
        let letters = (1..=order as u8).step_by(2).map(|letter| vec![letter]).collect();
        let is_hopeless = near.refute(&mut OrderEquations::of_words(letters, clock)).is_some();
        let found = match (!is_hopeless).then(|| near.solve(&mut equations, layout)).flatten() {
            Some(solution) if near.holds(&solution) => {
                return Ok(Existence::Proved(layout, solution));
            }
            found => found,
        };
        for grade in 1..=order {
            // Short words have the simplest conditions, and the narrowest enclosures.
            let mut words = words::of_grade(grade);
            words.retain(|word| words::is_lyndon(word));
            words.sort_by_key(Vec::len);
            let mut conditions = OrderEquations::of_words(words.clone(), clock);
            if let Some((index, range)) = near.refute(&mut conditions) {
                return Ok(Existence::Refuted(reasons::failed_word(&words[index], &range)));
            }
        }
        Ok(Existence::Undecided(reasons::doubt(found, equations.count(), unknowns)))
    }

    /// The same for the order after `order`. A power sum mostly refutes it at little cost.
    pub fn has_next_order(&self, order: usize, clock: &Clock) -> Result<Existence> {
        let word = vec![order as u8 + 1];
        let mut power_sum = OrderEquations::of_words(vec![word.clone()], clock);
        if order.is_multiple_of(2)
            && let Some((_, range)) = self.neighbourhood().refute(&mut power_sum)
        {
            return Ok(Existence::Refuted(reasons::failed_word(&word, &range)));
        }
        if order >= MAX_ORDER {
            return Ok(Existence::Undecided(format!("orders above {MAX_ORDER} are not tried")));
        }
        Ok(self.has_order(order + 1, clock)?.unless_late(clock))
    }

    /// Proves or refutes that a solution of `count` equations lies within the radius.
    pub fn solves(&self, system: &mut impl System<Precise>, count: usize) -> Existence {
        let near = self.neighbourhood();
        match near.solve(system, Layout::General) {
            Some(solution) if near.holds(&solution) => Existence::Proved(Layout::General, solution),
            found => match near.refute(system) {
                Some((index, range)) => Existence::Refuted(reasons::failed_equation(index, &range)),
                None => Existence::Undecided(reasons::doubt(found, count, self.values.len())),
            },
        }
    }

    /// Proves a strict local minimizer next to `start`.
    pub fn local(
        &self,
        equations: &mut impl AnyPrecision,
        layout: Layout,
        start: &[f64],
    ) -> Option<Local> {
        let minimizer = minimizer::prove(equations, self.norm, layout, start, self.bits())?;
        Some(Local { distance: self.distance_to(layout, &minimizer.point), minimizer })
    }

    /// The greatest difference between a typed number and its stage.
    pub fn distance_to(&self, layout: Layout, unknowns: &[Precise]) -> Precise {
        distance(&all_stages(layout, unknowns), &self.neighbourhood().centre)
    }
}
