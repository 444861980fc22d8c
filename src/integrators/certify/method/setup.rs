//! From typed entries to the exact subject of the proofs.

use super::prover::Prover;
use crate::integrators::accuracy::{Accuracy, wrong_nodes};
use crate::integrators::certify::Certification;
use crate::integrators::table::Entries;
use crate::proof::method::subject::Subject;
use crate::proof::method::table::Family;
use crate::{Error, Result};

pub struct Setup {
    pub typed: Entries,
    /// The same as the subject has them.
    pub entries: Entries,
    pub accuracy: Accuracy,
    pub subject: Subject,
    is_radius_given: bool,
}

impl Setup {
    pub fn new(settings: &Certification, typed: Entries) -> Result<Self> {
        let entries =
            if typed.method.family == Family::Splitting { typed.merged() } else { typed.clone() };
        entries.method.check().map_err(Error::invalid)?;
        let accuracy = Accuracy::of(&typed);
        let radius = settings.radius()?.unwrap_or_else(|| accuracy.default_radius());
        let digits = settings.checked_digits()?.max(accuracy.digits);
        let mut subject = Subject { method: entries.method.clone(), radius, digits };
        subject.method.has_own_nodes = !wrong_nodes(&subject, &subject.radius).is_empty();
        Ok(Self { typed, entries, accuracy, subject, is_radius_given: settings.within.is_some() })
    }

    pub fn prover(&self) -> Prover<'_> {
        let (subject, is_radius_given) = (&self.subject, self.is_radius_given);
        Prover { subject, unit: self.accuracy.exponent(subject), is_radius_given }
    }
}
