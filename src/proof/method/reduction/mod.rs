//! An exact tableau next to a given one. `docs/tableau-proofs.md` has the argument.
//!
//! A good tableau meets far more conditions than it has entries, so they depend on each other, and Krawczyk's
//! test fails on them. They are replaced by *facts* that imply them and are independent.

mod facts;
mod frame;
mod linear;
mod relations;
mod words;

use super::goal::Goal;
use super::table::Method;
use crate::numeric::circuit::{Recorder, Wire};
use crate::numeric::{Precise, Real};
use crate::proof::existence::enclose_polynomial_zero;
use facts::Facts;
use frame::Frame;
use relations::Relations;
use serde::{Deserialize, Serialize};
use words::Words;

/// Ten thousand digits.
const LEAST_NOISE: i32 = -34_000;
/// The multipliers of the relations need no more.
const RELATION_BITS: u32 = 192;

/// The choices from which all others follow.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    /// A typed value is taken to be off by at most 2 to this power.
    pub noise: i32,
    /// Stages and their parents, counted from 0.
    pub links: Vec<(usize, usize)>,
}

/// A proved tableau.
pub struct Reduced {
    pub values: Vec<Precise>,
    /// Its stage order is at least this, if its order is.
    pub stage_order: usize,
}

impl Plan {
    fn parents(&self, used: &[bool]) -> Option<Vec<Option<usize>>> {
        let mut parents = vec![None; used.len()];
        for &(child, parent) in &self.links {
            (parent < child && *used.get(child)? && used[parent]).then_some(())?;
            parents[child] = Some(parent);
        }
        Some(parents)
    }

    /// Encloses a tableau that has the goal, with so many bits.
    pub fn prove(
        &self,
        method: &Method,
        goal: &Goal,
        mobility: &[f64],
        bits: u32,
    ) -> Option<Reduced> {
        (method.family.is_tableau() && (LEAST_NOISE..0).contains(&self.noise)).then_some(())?;
        let recorder = Recorder::default();
        let frame = Frame::new((method, goal), self, mobility, &recorder)?;
        let typed = &frame.subspace.typed;
        let mut words = Words::new(&frame, Facts::new(&recorder, typed, self.noise));
        words.require_order()?;
        let identities: Vec<Wire> =
            words.relations().iter().map(|relation| relation.wire).collect();
        words.facts.catch_up();

        let (vanishes, facts) = words.facts.vanishing();
        let relations = Relations { recorder: &recorder, vanishes, facts };
        let dropped = relations.choose(&identities, &words.facts.values, 2f64.powi(self.noise));
        let is_kept = |own: &(usize, &Wire)| dropped.iter().all(|dropped| dropped.1 != own.0);
        let kept: Vec<Wire> =
            relations.facts.iter().enumerate().filter(is_kept).map(|own| *own.1).collect();
        (kept.len() <= typed.len()).then_some(())?;

        let start: Vec<Precise> =
            typed.iter().map(|value| Precise::rational(value, bits)).collect();
        let zero =
            enclose_polynomial_zero(&recorder.circuit(&kept), &start, &frame.subspace.mobility)?;
        let rounded: Vec<Precise> = zero.iter().map(|side| side.with_bits(RELATION_BITS)).collect();
        relations.determine(&dropped, &rounded).then_some(())?;
        let entries: Vec<Wire> = frame.values.iter().map(|value| value.wire).collect();
        Some(Reduced {
            values: recorder.circuit(&entries).values(&zero),
            stage_order: words.stage_order(),
        })
    }
}
