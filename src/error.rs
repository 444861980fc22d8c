//! The one error type of the library.

use std::fmt;
use std::path::{Path, PathBuf};

/// What a fallible function of this crate returns.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Input that cannot be used. A spent budget is not an error: it is a status.
///
/// ```
/// use taylorbound::{Error, Problem};
/// let error = Problem::parse("variables x in [0,1]; minimize x + y;").unwrap_err();
/// assert!(matches!(error, Error::Text { .. }));
/// assert!(error.to_string().contains("unknown name `y`"));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A fault at a known place in a text.
    #[error("{location}: {cause}")]
    #[non_exhaustive]
    Text {
        /// Where the fault is.
        location: Location,
        /// What is wrong there.
        cause: String,
    },
    /// An argument or a setting that makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// A request past one of the stated limits.
    #[error("{0}")]
    TooLarge(String),
    /// A file that could not be read or written.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub(crate) fn io(path: &Path, source: std::io::Error) -> Self {
        Self::Io { path: path.to_owned(), source }
    }

    /// A fault at the byte `offset` of `text`.
    pub(crate) fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        Self::Text { location: Location::of(text, offset), cause: cause.into() }
    }

    /// Says in which part of a problem the fault is.
    pub(crate) fn in_part(mut self, name: &str) -> Self {
        if let Self::Text { cause, .. } | Self::Invalid(cause) = &mut self {
            *cause += &format!(", in {name}");
        }
        self
    }

    /// Names the file or argument that a faulty text came from.
    #[must_use]
    pub fn in_source(mut self, name: impl Into<String>) -> Self {
        if let Self::Text { location, .. } = &mut self {
            location.source.get_or_insert_with(|| name.into());
        }
        self
    }
}

/// A place in a text.
///
/// ```
/// use taylorbound::{Error, Problem};
/// let Err(Error::Text { location, .. }) = Problem::parse("variables\n x in [2,1];") else {
///     panic!("the bounds are reversed")
/// };
/// assert_eq!(location.line, 2);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file or argument that held the text, if it is known.
    pub source: Option<String>,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Location {
    fn of(text: &str, offset: usize) -> Self {
        let (mut line, mut column) = (1, 1);
        for (_, character) in text.char_indices().take_while(|(at, _)| *at < offset) {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        Self { source: None, line, column }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Some(source) => write!(f, "{source}:{}:{}", self.line, self.column),
            None => write!(f, "line {}, column {}", self.line, self.column),
        }
    }
}
