//! Source code as tokens, without its comments.

use super::Complaint;
use super::comments::Context;
use super::token::{Lexeme, Piece};
use super::value::Scalar;
use crate::integrators::number::{self, starts_number};
use crate::text::is_minus;

/// What may follow a number's digits to make it imaginary.
const IMAGINARY: [&str; 3] = ["i", "j", "im"];

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || character == '\u{302}'
        || character == '\u{303}'
}

pub fn lexemes(text: &str) -> Result<Vec<Lexeme<'_>>, Complaint> {
    let mut all: Vec<Lexeme<'_>> = Vec::new();
    let mut rest = text;
    let mut follows_space = true;
    let mut is_in_quotes = false;
    let mut depth = 0usize;
    let last_julia_closer = text.rfind("=#");
    while let Some(first) = rest.chars().next() {
        let offset = text.len() - rest.len();

        let after = &rest[first.len_utf8()..];
        let context = Context {
            previous: all.last().map(|lexeme| &lexeme.piece),
            follows_space,
            is_at_margin: depth == 0 && (offset == 0 || text[..offset].ends_with('\n')),
            is_in_quotes,
            may_be_julia_block: last_julia_closer > Some(offset + 1),
        };
        let (piece, tail) = match context.skipped(rest).map_err(|cause| (offset, cause))? {
            Some(tail) => {
                is_in_quotes ^= first == '\'' && tail.len() == after.len();
                rest = tail;
                follows_space = true;
                continue;
            }
            None if first == '\n' => (Piece::LineEnd, after),
            None if starts_number(rest) => numeral(rest).map_err(|cause| (offset, cause))?,
            None if first.is_alphabetic() || first == '_' => name(rest),
            None if is_minus(first) => (Piece::Mark('-'), after),
            None => match rest.get(..2) {
                Some("**" | ".^") => (Piece::Mark('^'), &rest[2..]),
                Some("//" | "./") => (Piece::Mark('/'), &rest[2..]),
                Some(".*") => (Piece::Mark('*'), &rest[2..]),
                Some(":=" | ".=") => (Piece::Mark('='), &rest[2..]),
                Some("(/") => (Piece::Mark('['), &rest[2..]),
                Some("/)") => (Piece::Mark(']'), &rest[2..]),
                _ => (Piece::Mark(first), after),
            },
        };
        match piece {
            Piece::Mark('(' | '[' | '{') => depth += 1,
            Piece::Mark(')' | ']' | '}') => depth = depth.saturating_sub(1),
            Piece::LineEnd => is_in_quotes = false,
            _ => {}
        }
        all.push(Lexeme { piece, text: &rest[..rest.len() - tail.len()], offset, follows_space });
        rest = tail;
        follows_space = first == '\n';
    }
    super::pitfalls::refuse(text, &all)?;
    Ok(all)
}

fn numeral(text: &str) -> Result<(Piece<'_>, &str), String> {
    let (number, after_digits) = number::unsuffixed(text)?;
    let (suffix, after_suffix) =
        after_digits.split_at(after_digits.find(|c| !is_in_name(c)).unwrap_or(after_digits.len()));
    number::check_not_exponent(suffix, after_suffix)?;
    let mut scalar = Scalar::from(number);
    if IMAGINARY.contains(&suffix) {
        std::mem::swap(&mut scalar.re, &mut scalar.im);
    }
    // Any other letters are a name, as in Julia's `2x`.
    let tail = if IMAGINARY.contains(&suffix) || number::is_suffix(suffix) {
        after_suffix
    } else {
        after_digits
    };
    Ok((Piece::Number(scalar, &text[..text.len() - tail.len()]), tail))
}

/// The last name of a path such as `B->A`, `th%w`, `np.sqrt` or `T::from`, with a prime or a star.
fn name(text: &str) -> (Piece<'_>, &str) {
    let mut rest = text;
    loop {
        let mut end = rest.find(|c| !is_in_name(c)).unwrap_or(rest.len());
        let inner =
            ["->", "::", ".", "%"].into_iter().find_map(|joint| rest[end..].strip_prefix(joint));
        if let Some(inner) =
            inner.filter(|inner| inner.starts_with(|c: char| c.is_alphabetic() || c == '_'))
        {
            rest = inner;
            continue;
        }
        let is_decorated = |mark: &str| {
            rest[end..].strip_prefix(mark).is_some_and(|tail| {
                tail.trim_start_matches(' ').starts_with('=') || tail.starts_with('[')
            })
        };
        if rest[..end].eq_ignore_ascii_case("b") {
            end += ["'*", "*'", "'", "*", "^"]
                .into_iter()
                .find(|mark| is_decorated(mark))
                .map_or(0, str::len);
        }
        return (Piece::Name(&rest[..end]), &rest[end..]);
    }
}
