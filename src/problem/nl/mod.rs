//! AMPL's `.nl` files, as Pyomo, JuMP and MINLPLib write them. `docs/ampl.md` says what is read.

mod expression;
mod header;
mod names;
mod scanner;
mod segments;

use super::Problem;
use crate::{Result, text};
use header::Header;
use scanner::Scanner;
use std::path::Path;

/// Whether a file starts with a letter of the format and then only numbers.
pub fn is_nl(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(256)]);
    let first = start.trim_start().split(['\n', '#']).next().unwrap_or_default();
    first.strip_prefix(['g', 'b', 'z', 'h']).is_some_and(|options| {
        let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-.eE".contains(c);
        options.starts_with(|c: char| c.is_ascii_digit()) && options.chars().all(is_numeric)
    })
}

/// The names come from the files beside `path`, if there are any.
pub fn read(bytes: &[u8], path: Option<&Path>) -> Result<Problem> {
    let decoded;
    let bytes = if bytes.starts_with(b"b") {
        bytes
    } else {
        decoded = text::decode(bytes);
        decoded.trim_start().as_bytes()
    };
    let mut scanner = Scanner::new(bytes);
    let header = Header::read(&mut scanner)?;
    let names = names::Names::beside(path, &header)?;
    segments::read(scanner, &header, names)
}
