//! One run of the checker, as each kind of certificate sees it.

use super::failure::Failure;
use super::format::Certificate;
use crate::Error;
use crate::runtime::Clock;
use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

pub struct Session<'a> {
    pub certificate: Certificate,
    pub clock: &'a Clock,
    /// Whether every step must also hold in the reference arithmetic.
    pub reference: bool,
    pub progress: Option<&'a (dyn Fn(f64) + Send + Sync)>,
    /// Where the certificate is written out as text, if it is.
    pub explanation: Option<Mutex<&'a mut (dyn Write + Send)>>,
}

/// What a certificate proves.
pub struct Proved {
    pub claim: String,
    pub warnings: Vec<String>,
}

impl Session<'_> {
    pub fn explain(&self, text: impl FnOnce() -> String) -> Result<(), Failure> {
        let Some(out) = &self.explanation else { return Ok(()) };
        let written =
            out.lock().unwrap_or_else(PoisonError::into_inner).write_all(text().as_bytes());
        written.map_err(|error| Error::io(Path::new("the explanation"), error).into())
    }

    /// Reports that the first `bytes` of the file are done, and fails if the budget is spent.
    pub fn advance_to(&self, bytes: u64) -> Result<(), Failure> {
        if let Some(observer) = self.progress {
            observer(bytes as f64 / self.certificate.length as f64);
        }
        if self.clock.expired() { Err(Failure::Unfinished) } else { Ok(()) }
    }
}
