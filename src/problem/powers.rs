//! Real powers whose base may be negative.
//!
//! A negative base has whole powers and no others. So where it cannot be told whether a constant
//! exponent is whole, the problem has two readings, unless the base is never negative.

use super::Problem;
use super::graph::{Id, Node};
use crate::numeric::{Binary, Enclosure, Iv};
use crate::{Error, Result};

/// What is wrong with a power.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// Its exponent is a constant that is proved neither whole nor not whole. It must be refused.
    MayBeWhole,
    /// Its exponent varies, so it is undefined for a negative base, even at whole exponents.
    Varies,
}

impl Doubt {
    pub fn explanation(self) -> &'static str {
        match self {
            Self::MayBeWhole => {
                "cannot tell whether this exponent is whole, and the base may be zero or negative: \
                 write the exponent as a number, or keep the base positive by its bounds"
            }
            Self::Varies => {
                "a power whose exponent has a variable is undefined where its base is negative, \
                 even at whole exponents, so such points are left out"
            }
        }
    }
}

/// Each power in the objective or a constraint that has a doubt.
pub fn doubts(problem: &Problem) -> Vec<(Id, Doubt)> {
    let graph = &problem.graph;
    let mut powers = Vec::new();
    let mut operands = Vec::new();
    for id in graph.below(&problem.roots()) {
        if let Node::Binary(Binary::Pow, base, exponent) = *graph.node(id)
            && graph.as_number(exponent).is_none()
        {
            powers.push((id, graph.varies(exponent)));
            operands.extend([base, exponent]);
        }
    }
    if powers.is_empty() {
        return Vec::new();
    }

    let tape = problem.tape::<Iv>(&operands, 53);
    let mut values = Vec::new();
    tape.evaluate(&problem.outer_box(), &mut values);
    let mut found = Vec::new();
    for ((id, varies), slots) in powers.into_iter().zip(tape.roots.chunks(2)) {
        let base = values[slots[0] as usize];
        let exponent = values[slots[1] as usize];
        // Every comparison with an empty interval is false, and then the power is nowhere defined.
        let may_be_whole = exponent.lo().ceil() <= exponent.hi();
        let may_be_zero_to_zero = base.contains(0.0) && exponent.contains(0.0);
        if varies && may_be_whole && base.lo() < 0.0 {
            found.push((id, Doubt::Varies));
        } else if !varies && may_be_whole && (base.lo() < 0.0 || may_be_zero_to_zero) {
            found.push((id, Doubt::MayBeWhole));
        }
    }
    found
}

/// The problem with a warning if an exponent varies, unless a power has two readings.
pub fn checked(mut problem: Problem) -> Result<Problem> {
    let doubts = doubts(&problem);
    if doubts.iter().any(|own| own.1 == Doubt::MayBeWhole) {
        return Err(Error::invalid(Doubt::MayBeWhole.explanation()));
    }
    problem.warnings.extend(doubts.first().map(|own| own.1.explanation().to_owned()));
    Ok(problem)
}
