//! How checking can fail.

/// Why one record, or one part of a claim, is not accepted.
pub type Fault = String;

/// Why checking stopped.
#[derive(Debug)]
pub enum Failure {
    Invalid(Fault),
    Unfinished,
    Error(crate::Error),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Invalid(fault)
    }
}

impl From<&str> for Failure {
    fn from(fault: &str) -> Self {
        Self::Invalid(fault.to_owned())
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::Error(error)
    }
}

/// Fails with `fault` unless the condition holds.
pub fn ensure(condition: bool, fault: &str) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(fault.to_owned()) }
}
