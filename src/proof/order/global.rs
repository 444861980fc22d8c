//! What the boxes that a search for the least norm leaves say about that norm.

use super::conditions::Layout;
use super::equations::{OrderEquations, size};
use super::minimizer;
use super::nearby::{NEWTON_STEPS, exactly};
use super::statement::Statement;
use crate::numeric::{Enclosure, Iv, Precise, Real, Rigorous};
use crate::proof::cell::{Cell, Witness};
use crate::proof::existence::enclose_zero;
use crate::proof::least_norm::{Question, TOLERANCE};
use crate::{Cluster, Result};
use rug::Float;

/// Ample for an upper bound that is right to the last place of a double.
const WITNESS_BITS: u32 = 160;

/// Proving the best method has no time limit, so it must stay quick.
const MOST_STAGES: usize = 255;

/// The methods that one search covers.
pub struct Family {
    pub question: Question,

    /// With no time limit, so that a search that is stopped can still prove its best method.
    pub equations: OrderEquations,
    /// Version 1 proved uniqueness only within the radius of local minimality, and its sentences must still match.
    pub is_of_version1: bool,
}

/// The best method that a search found, and what the cells that are left say about the others.
pub struct Least {
    /// Holds a method.
    pub best: Vec<Precise>,
    /// Holds the least size, and that of the best method.
    pub size: Precise,
    /// Every method of least size is within this of the best, if the search finished.
    pub spread: Option<f64>,
    pub is_finished: bool,
    pub is_unique: bool,
}

impl Family {
    /// The palindromes with as many stages as the statement. One of odd order has the next order too.
    pub fn new(statement: &Statement, order: usize) -> Result<Self> {
        let (stages, norm) = (statement.values.len(), statement.norm);
        if stages > MOST_STAGES {
            return Err(crate::Error::TooLarge(format!(
                "a global proof may have at most {MOST_STAGES} stages"
            )));
        }
        let question = Question { order: order.next_multiple_of(2), stages, norm };
        let (layout, clock) = (Layout::Palindrome(stages), crate::Budget::new().start()?);
        let equations = OrderEquations::new(question.order, layout, &clock)?;
        Ok(Self { question, equations, is_of_version1: false })
    }

    pub fn layout(&self) -> Layout {
        Layout::Palindrome(self.question.stages)
    }

    /// Proves a method next to `start`, with the same zeros.
    fn method(&self, start: &[f64], bits: u32) -> Option<Vec<Precise>> {
        let (mut equations, point) = (self.equations.clone(), exactly(start, bits));
        Some(enclose_zero(&mut equations, &point, |i| start[i] != 0.0, NEWTON_STEPS)?.tight)
    }

    fn size(&self, unknowns: &[Precise]) -> Iv {
        size(self.question.norm, self.layout(), unknowns).to_interval()
    }

    /// An upper bound of the least size, from the definition of the order. The witness holds `start`.
    pub fn witness(&self, start: &[f64]) -> Option<Witness> {
        let upper = self.size(&self.method(start, WITNESS_BITS)?).hi();
        let sides = start.iter().map(|&x| Iv::point(x)).collect();
        upper.is_finite().then_some(Witness::at(sides, upper))
    }

    fn is_least_within(&self, minimizer: &[Precise], reach: f64) -> bool {
        let point: Vec<crate::Interval> =
            minimizer.iter().map(|x| x.to_interval().cast()).collect();
        super::neighbours::are_larger(&self.question, self.equations.count(), &point, reach)
    }

    /// What follows if each method that is no larger than the one next to `start` is in one of the
    /// `cells` of some rank. `None` if that method is not proved. Every rank calls it.
    pub fn conclude(
        &self,
        start: &[f64],
        cells: &[Cell],
        bits: u32,
        cluster: &Cluster,
    ) -> Result<Option<Least>> {
        let Some(upper) = self.witness(start).map(|witness| witness.upper) else { return Ok(None) };
        let (norm, layout) = (self.question.norm, self.layout());
        let cells = || cells.iter().filter(|cell| cell.lower <= upper);
        let lower = -cluster.greatest(-cells().map(|cell| cell.lower).fold(upper, f64::min))?;
        let is_finished = upper - lower <= 2.0 * TOLERANCE;
        let isolate = || minimizer::prove(&mut self.equations.clone(), norm, layout, start, bits);
        let minimizer = is_finished.then(isolate).flatten();
        let minimizer = minimizer.filter(|minimizer| self.size(&minimizer.point).lo() <= upper);
        let radius = minimizer.as_ref().map(|minimizer| minimizer.radius);
        let best = minimizer.map(|minimizer| minimizer.point).or_else(|| self.method(start, bits));
        let Some(best) = best else { return Ok(None) };
        let mut spread = None;
        if is_finished {
            let outer: Vec<Iv> = best.iter().map(Precise::to_interval).collect();
            let each = cells().map(|cell| self.question.distance(cell, &outer));
            spread = Some(cluster.greatest(each.fold(0.0, f64::max))?).filter(|d| d.is_finite());
        }
        let is_unique = spread.zip(radius).is_some_and(|(spread, radius)| {
            // A method of least size is a local minimizer, and only one of those is within the radius.
            spread <= radius || (!self.is_of_version1 && self.is_least_within(&best, spread))
        });
        let size = Precise::exactly(&Float::with_val(bits, lower.max(0.0)))
            .hull(size(norm, layout, &best));
        Ok(Some(Least { best, size, spread, is_finished, is_unique }))
    }
}
