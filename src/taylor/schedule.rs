//! The order in which a large polynomial's chains are shifted.
//!
//! Shifting one variable at a time would pass over all the coefficients for each. But a shift changes no other
//! variable's exponents. So a few variables are shifted together, in one block of coefficients after another, and
//! each block stays in the cache.

use super::shape::Shape;
use super::single::Chains;

const VARIABLES_TOGETHER: usize = 3;

/// Chains of one variable and one length, in one block.
#[derive(Debug)]
pub struct Run {
    pub variable: usize,
    pub length: usize,
    pub places: std::ops::Range<usize>,
}

#[derive(Debug, Default)]
pub struct Schedule {
    pub runs: Vec<Run>,
    /// Those of each chain in turn.
    pub places: Vec<u32>,
}

impl Schedule {
    pub fn new(shape: &Shape, variables: usize) -> Self {
        let chains: Vec<Chains> =
            (0..variables as u32).map(|variable| Chains::new(shape, variable)).collect();
        let mut all = Vec::new();
        for (variable, chains) in chains.iter().enumerate() {
            let group = variable / VARIABLES_TOGETHER;
            for chain in chains.iter() {
                let others = shape.monomials()[chain[0] as usize]
                    .iter()
                    .filter(|&&other| other as usize / VARIABLES_TOGETHER != group);
                all.push((
                    (group, others.copied().collect::<Vec<u32>>(), variable, chain.len()),
                    chain,
                ));
            }
        }
        all.sort_unstable();
        let mut schedule = Self::default();
        for alike in all.chunk_by(|a, b| a.0 == b.0) {
            let (start, (_, _, variable, length)) = (schedule.places.len(), &alike[0].0);
            schedule.places.extend(alike.iter().flat_map(|own| own.1));
            schedule.runs.push(Run {
                variable: *variable,
                length: *length,
                places: start..schedule.places.len(),
            });
        }
        schedule
    }
}
