//! The certificate checker. `docs/certificates.md` describes the format and what is trusted.
//!
//! It searches for nothing. It reads each record, repeats the stated steps in inari's arithmetic,
//! and checks that the records' boxes account for the whole domain.

pub mod as_words;
pub(crate) mod cover;
pub(crate) mod file;
mod strict_json;
pub mod words;

use super::minimum::Header;
use crate::runtime::Clock;
use crate::{Budget, Result};
use file::Certificate;
use std::path::Path;

/// The checker's answer.
///
/// ```
/// use taylorbound::{Budget, Minimizer, Problem, Verdict, check};
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("moore.certificate");
/// let problem = Problem::from_expression("1 + x^5 - x^4", &["x=[0,1]"])?;
/// Minimizer::new().certificate(&path).minimize(&problem)?;
/// let Verdict::Valid { claim, .. } = check(&path, &Budget::new())? else { panic!() };
/// assert!(claim.contains("1 + x^5 - x^4"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The certificate proves its claim.
    #[non_exhaustive]
    Valid {
        /// What is proved, in words, with one claim to a line.
        claim: String,
        /// Where the claim may not be the one that was meant.
        warnings: Vec<String>,
    },
    /// The certificate does not prove its claim, which may yet be true.
    #[non_exhaustive]
    Invalid {
        /// The first fault that was found.
        reason: String,
    },
    /// The budget ran out first.
    Unfinished,
}

/// Why checking stopped.
#[derive(Debug)]
pub(crate) enum Failure {
    Invalid(String),
    Unfinished,
    Error(crate::Error),
}

impl From<String> for Failure {
    fn from(reason: String) -> Self {
        Self::Invalid(reason)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::Error(error)
    }
}

/// What a certificate proves.
pub(crate) struct Proved {
    pub claim: String,
    pub warnings: Vec<String>,
}

/// Checks one kind of certificate.
pub(crate) type Checker = fn(&Certificate, &Clock) -> Result<Proved, Failure>;

/// Checks a certificate of `minimize`, or of one of the `other` kinds, by its header's `kind`.
pub(crate) fn check_with(
    path: &Path,
    budget: &Budget,
    other: &[(&str, Checker)],
) -> Result<Verdict> {
    let clock = budget.start()?;
    let outcome = Certificate::open(path).and_then(|certificate| {
        let mut kinds = other
            .iter()
            .copied()
            .chain([(Header::KIND, crate::proof::minimum::check::check as Checker)]);
        match kinds.find(|(kind, _)| certificate.header["kind"] == *kind) {
            Some((_, checker)) => clock.deadline().apply(|| checker(&certificate, &clock)),
            None => Err("the header names no known kind of certificate".to_owned().into()),
        }
    });
    match outcome {
        Ok(Proved { claim, warnings }) => Ok(Verdict::Valid { claim, warnings }),
        // Proofs fail once the clock has run out.
        Err(Failure::Invalid(_)) if clock.expired() => Ok(Verdict::Unfinished),
        Err(Failure::Invalid(reason)) => Ok(Verdict::Invalid { reason }),
        Err(Failure::Unfinished) => Ok(Verdict::Unfinished),
        Err(Failure::Error(error)) => Err(error),
    }
}
