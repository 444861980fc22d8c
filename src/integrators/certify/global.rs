//! The search for the least norm: its upper bounds, its run, and what it leaves.

use super::descent::NormDescent;
use super::explorer::Sorted;
use crate::Result;
use crate::proof::Witness;
use crate::proof::least_norm::TOLERANCE;
use crate::proof::order::equations::multiplicities;
use crate::proof::order::global::Family;
use crate::runtime::Clock;
use crate::search::driver::{self, Finished, Goal, Saved, Setup};
use crate::search::{Progress, Stop};
use std::path::Path;

/// With no orders to sift, a search can only raise its lower bound. It stops here unless it has a
/// time limit.
const BOXES_WITHOUT_ORDERS: u64 = 20_000;

/// Why a search for the least norm left a gap.
pub fn unfinished(family: &Family, stop: Option<Stop>) -> String {
    match stop {
        _ if family.question.cannot_finish() => {
            "with more than 21 stages, only the power sums bound the least \
                                        norm from below, so the search cannot finish"
                .to_owned()
        }
        Some(stop) => format!("the search for the least norm did not finish: {stop}"),
        None => "some boxes could be neither ruled out nor proved to hold a method".to_owned(),
    }
}

impl Family {
    /// The local minimizer below a method next to `start`, if that method's size is below `limit`.
    pub fn improve(&self, start: &[f64], limit: f64) -> Option<Witness> {
        let counts = multiplicities(self.layout(), start.len());
        let mut equations = self.equations.clone();
        let mut descent =
            NormDescent { equations: &mut equations, norm: self.question.norm, counts };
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
            None => {
                Saved::new(header.unwrap_or_default(), vec![Some(first)], vec![question.root()])
            }
        };
        let is_endless = question.cannot_finish() && clock.time_limit.is_none();
        let max_boxes = if is_endless { BOXES_WITHOUT_ORDERS } else { u64::MAX };
        let goal = Goal {
            abs_tol: TOLERANCE,
            rel_tol: 0.0,
            max_boxes,
            refinement: None,
            is_exhaustive: false,
        };
        let setup = Setup { goal, identity: &identity, start, certificate, progress, trace: false };
        let improve = |start: &[f64], limit| self.improve(start, limit);
        driver::run(setup, clock, || Sorted::new(question, improve))
    }
}

#[cfg(test)]
mod tests {
    use crate::composition::{Certification, Coefficients, Shipped};
    use crate::runtime::cluster::testing::on_ranks;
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
