//! Results on standard output, progress on standard error, and exit codes.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use taylorbound::{Error, Result};

/// The exit codes that `docs/command-line.md` lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Answered = 0,
    Refuted = 1,
    BadInput = 2,
    Stopped = 3,
}

/// Prints a result and a line end. A reader that has gone away, as `head` does, is no fault.
pub fn print(text: &str) -> Result<()> {
    if super::ranks::is_silent() {
        return Ok(());
    }
    match writeln!(std::io::stdout().lock(), "{}", text.trim_end_matches('\n')) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Invalid(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a command's object. It always has `warnings`.
pub fn print_json(value: &serde_json::Value) -> Result<()> {
    let mut value = value.clone();
    if value["warnings"].is_null() {
        value["warnings"] = serde_json::json!([]);
    }
    print(&value.to_string())
}

/// Shows warnings about the input on standard error, so that they come before a long search.
pub fn show_warnings(warnings: &[String]) {
    for warning in warnings.iter().filter(|_| !super::ranks::is_silent()) {
        warn(&format!("warning: {warning}"));
    }
}

/// An interval as two decimal strings, rounded outward. The empty one is `["inf", "-inf"]`.
pub fn interval_json(x: taylorbound::Interval) -> serde_json::Value {
    serde_json::json!([taylorbound::format_lower(x.inf()), taylorbound::format_upper(x.sup())])
}

/// Prints a line to standard error, the last place where a failure could be reported.
pub fn warn(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

/// Writes a file that the user asked for.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    if super::ranks::is_silent() {
        return Ok(());
    }
    std::fs::write(path, text)
        .map_err(|error| Error::Invalid(format!("cannot write {}: {error}", path.display())))
}

/// A one-line progress display, if standard error is a terminal. It clears itself when dropped.
pub fn progress_line() -> Option<ProgressBar> {
    (std::io::stderr().is_terminal() && !super::ranks::is_silent()).then(|| {
        let style = ProgressStyle::with_template("{spinner} {elapsed_precise} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        ProgressBar::new_spinner()
            .with_style(style)
            .with_finish(indicatif::ProgressFinish::AndClear)
    })
}

/// Catches a mistyped path before the work rather than after it.
pub fn check_destination(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = match folder {
        _ if path.is_dir() => "it is a directory",
        Some(folder) if !folder.is_dir() => "its directory does not exist",
        _ => return Ok(()),
    };
    Err(Error::Invalid(format!("cannot write {}: {fault}", path.display())))
}
