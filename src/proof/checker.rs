//! The checker's entry: its settings, its answer, and the kinds of certificate that it knows.

use super::failure::Failure;
use super::format::Certificate;
use super::session::{Proved, Session};
use super::{method, minimum, order};
use crate::{Budget, Error, Result};
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex};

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

/// Verifies certificates. It repeats each step that a search recorded, and searches for nothing.
///
/// ```
/// use taylorbound::{Checker, Minimizer, Problem, Verdict};
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("proof");
/// let problem = Problem::from_expression("x*sin(x)", &["x=[0,20]"])?;
/// Minimizer::new().certificate(&path).minimize(&problem)?;
/// let mut text = Vec::new();
/// let verdict = Checker::new().reference(true).explain(&path, &mut text)?;
/// assert!(matches!(verdict, Verdict::Valid { .. }));
/// assert!(String::from_utf8(text)?.contains("split"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Checker {
    budget: Budget,
    reference: bool,
    progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Checker").field("reference", &self.reference).finish_non_exhaustive()
    }
}

impl Checker {
    /// The fast arithmetic, and the default [`Budget`].
    pub fn new() -> Self {
        Self::default()
    }

    /// The threads and the time to use.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Also proves every step in inari's intervals and plain Taylor models. That is many times
    /// slower. It does not trust the vector kernels, and trusts the fast intervals only for constants.
    #[must_use]
    pub fn reference(self, reference: bool) -> Self {
        Self { reference, ..self }
    }

    /// Calls `observer` now and then with the share of the file that is done, from 0 to 1.
    #[must_use]
    pub fn progress(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(observer)), ..self }
    }

    /// A file that cannot be read, or is no certificate, is an error. One that is cut off, changed
    /// or wrong is [`Verdict::Invalid`].
    pub fn check(&self, certificate: impl AsRef<Path>) -> Result<Verdict> {
        self.run(certificate.as_ref(), None)
    }

    /// The same, while it writes the header, each record with its boxes, and the claim as text.
    pub fn explain(
        &self,
        certificate: impl AsRef<Path>,
        mut text: impl Write + Send,
    ) -> Result<Verdict> {
        self.run(certificate.as_ref(), Some(&mut text))
    }

    fn run(&self, path: &Path, explanation: Option<&mut (dyn Write + Send)>) -> Result<Verdict> {
        let clock = self.budget.start()?;
        let outcome = Certificate::open(path).and_then(|certificate| {
            let session = Session {
                certificate,
                clock: &clock,
                reference: self.reference,
                progress: self.progress.as_deref(),
                explanation: explanation.map(|text| Mutex::new(text as &mut (dyn Write + Send))),
            };
            clock.deadline().apply(|| check_by_kind(&session))
        });
        match outcome {
            Ok(Proved { claim, warnings }) => Ok(Verdict::Valid { claim, warnings }),
            // Proofs fail once the clock has run out.
            Err(Failure::Invalid(_)) if clock.expired() => Ok(Verdict::Unfinished),
            Err(Failure::Invalid(reason)) => Ok(Verdict::Invalid { reason }),
            Err(Failure::Unfinished) => Ok(Verdict::Unfinished),
            Err(Failure::Error(error)) => Err::<_, Error>(error),
        }
    }
}

fn check_by_kind(session: &Session<'_>) -> Result<Proved, Failure> {
    let Certificate { header, claim, .. } = &session.certificate;
    session.explain(|| format!("header {header:#}\n"))?;
    let proved = match header["kind"].as_str() {
        Some(minimum::Header::KIND | minimum::Header::KIND_OF_SYSTEM) => minimum::check(session),
        Some(order::certificate::KIND) => order::certificate::check(session),
        Some(method::certificate::KIND) => method::certificate::check(session),
        _ => Err("the header names no known kind of certificate".into()),
    };
    session.explain(|| format!("claim {claim:#}\n"))?;
    proved
}

/// Verifies a certificate with the default [`Checker`] and this budget.
pub fn check(certificate: impl AsRef<Path>, budget: &Budget) -> Result<Verdict> {
    Checker::new().budget(budget.clone()).check(certificate)
}
