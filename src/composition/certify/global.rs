//! The search for the least norm: its upper bounds, its run, and what it leaves.

use super::descent::Descent;
use super::equations::{OrderEquations, multiplicities, size};
use super::minimizer;
use super::nearby::{NEWTON_STEPS, exactly};
use super::statement::Statement;
use crate::budget::Clock;
use crate::composition::conditions::Layout;
use crate::composition::least::{Order, Question, Sorted, TOLERANCE};
use crate::deduction::{Cell, Witness};
use crate::interval::{Enclosure, Iv, Precise, Real};
use crate::search::driver::{self, Finished, Setup};
use crate::search::goal::Goal;
use crate::search::{Progress, saved::Saved};
use crate::verify::enclose_zero;
use crate::{Cluster, Result};
use rug::Float;
use std::path::Path;

/// Ample for an upper bound that is right to the last place of a double.
const WITNESS_BITS: u32 = 160;
/// With no orders to sift, a search can only raise its lower bound. It stops here unless it has a
/// time limit.
const BOXES_WITHOUT_ORDERS: u64 = 100_000;
/// Proving the best method has no time limit, so it must stay quick.
const MOST_STAGES: usize = 255;

/// The methods that one search covers.
pub struct Family {
    pub question: Question,
    pub orders: Vec<Order>,
    /// With no time limit, so that a search that is stopped can still prove its best method.
    equations: OrderEquations,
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
        Ok(Self { question, orders: question.orders(), equations })
    }

    pub fn layout(&self) -> Layout {
        Layout::Palindrome(self.question.stages)
    }

    /// Whether the order of the stages matters, and there are too many orders to list.
    pub fn cannot_finish(&self) -> bool {
        self.orders.is_empty() && self.question.nested_sums() > 0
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
        upper.is_finite().then_some(Witness { upper, sides, notes: Vec::new() })
    }

    /// The local minimizer below a method next to `start`, if that method's size is below `limit`.
    pub fn improve(&self, start: &[f64], limit: f64) -> Option<Witness> {
        let counts = multiplicities(self.layout(), start.len());
        let mut equations = self.equations.clone();
        let mut descent = Descent { equations: &mut equations, norm: self.question.norm, counts };
        let method = descent.project(start).filter(|method| descent.size(method) < limit)?;
        self.witness(&descent.run(&method)).or_else(|| self.witness(&method))
    }

    /// Searches below `first`, or goes on from the budget's checkpoint.
    pub fn search(
        &self,
        first: Witness,
        certificate: Option<(&Path, serde_json::Value)>,
        progress: Option<&(dyn Fn(&Progress) + Send + Sync)>,
        clock: &Clock,
    ) -> Result<Finished> {
        let question = &self.question;
        // A certificate's header has the typed numbers, so it can go on only with the same ones.
        let header = certificate.as_ref().map(|(_, header)| header.to_string());
        let identity = format!("certify {question:?}");
        let start = match Saved::load(clock, &identity)? {
            Some(saved)
                if header.as_ref().is_some_and(|h| saved.mark.is_some() && *h != saved.context) =>
            {
                let fault = "the checkpoint's certificate is about other coefficients or settings";
                return Err(crate::Error::invalid(fault));
            }
            Some(saved) => saved,
            None => Saved {
                context: header.unwrap_or_default(),
                cells: vec![question.root()],
                witnesses: vec![Some(first)],
                ..Saved::default()
            },
        };
        let is_endless = self.cannot_finish() && clock.time_limit.is_none();
        let max_boxes = if is_endless { BOXES_WITHOUT_ORDERS } else { u64::MAX };
        let goal = Goal { abs_tol: TOLERANCE, rel_tol: 0.0, max_boxes, refinement: None };
        let setup = Setup { goal, identity: &identity, start, certificate, progress, trace: false };
        let improve = |start: &[f64], limit| self.improve(start, limit);
        driver::run(setup, clock, || Sorted::new(question, &self.orders, improve))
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
        let lower = -greatest(cluster, -cells().map(|cell| cell.lower).fold(upper, f64::min))?;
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
            let each = cells().map(|cell| self.question.distance(cell, &self.orders, &outer));
            spread = Some(greatest(cluster, each.fold(0.0, f64::max))?).filter(|d| d.is_finite());
        }
        // A method of least size is a local minimizer, and only one of those is this near.
        let is_unique = spread.zip(radius).is_some_and(|(spread, radius)| spread <= radius);
        let size = Precise::exactly(Float::with_val(bits, lower.max(0.0)))
            .hull(&size(norm, layout, &best));
        Ok(Some(Least { best, size, spread, is_finished, is_unique }))
    }
}

/// The greatest of the ranks' numbers.
pub fn greatest(cluster: &Cluster, own: f64) -> Result<f64> {
    let read = |bytes: Vec<u8>| bytes.try_into().map_or(f64::INFINITY, f64::from_le_bytes);
    Ok(cluster.share(own.to_le_bytes().to_vec())?.into_iter().map(read).fold(own, f64::max))
}

#[cfg(test)]
mod tests {
    use crate::cluster::testing::on_ranks;
    use crate::composition::{Certification, Coefficients, Shipped};
    use crate::{Budget, Verdict, check};

    #[test]
    fn ranks_reach_the_same_theorem_and_write_one_certificate() {
        let typed = Coefficients::parse(Shipped::find(6, 13).unwrap().file).unwrap();
        let (settings, file) =
            (Certification::new().global(true), tempfile::NamedTempFile::new().unwrap());
        let claims = on_ranks(3, |cluster| {
            let settings = settings.clone().budget(Budget::new().threads(1).cluster(cluster));
            settings.certificate(file.path()).method(&typed).unwrap().claim
        });
        let claim = settings.method(&typed).unwrap().claim;
        assert!(claim.contains("exactly one") && claims.iter().all(|other| *other == claim));
        let verdict = check(file.path(), &Budget::new()).unwrap();
        assert!(
            matches!(verdict, Verdict::Valid { claim: checked, .. } if checked.ends_with(&claim))
        );
    }
}
