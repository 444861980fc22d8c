//! Source code as tokens, without its comments.

use super::Complaint;
use super::value::Scalar;
use crate::integrators::number::{self, starts_number};
use crate::text::{is_minus, is_space};

/// What may follow a number's digits to make it imaginary.
const IMAGINARY: [&str; 3] = ["i", "j", "im"];

#[derive(Debug, Clone, PartialEq)]
pub enum Piece<'a> {
    /// The number, and its text.
    Number(Scalar, &'a str),
    /// Without the structure or module that it is in.
    Name(&'a str),
    /// `**` is `^`, and `//` between numbers is `/`.
    Mark(char),
    LineEnd,
}

#[derive(Debug, Clone)]
pub struct Lexeme<'a> {
    pub piece: Piece<'a>,
    pub offset: usize,
    pub follows_space: bool,
}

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
    while let Some(first) = rest.chars().next() {
        let offset = text.len() - rest.len();
        let previous = all.last().map(|lexeme| &lexeme.piece);
        let after = &rest[first.len_utf8()..];
        let (piece, tail) =
            match skipped(rest, previous, follows_space).map_err(|cause| (offset, cause))? {
                Some(tail) => {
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
        all.push(Lexeme { piece, offset, follows_space });
        rest = tail;
        follows_space = first == '\n';
    }
    Ok(all)
}

/// What follows the space, comment or mark of continuation at the start of `text`, if there is one.
fn skipped<'a>(
    text: &'a str,
    previous: Option<&Piece<'_>>,
    follows_space: bool,
) -> Result<Option<&'a str>, String> {
    let line_end = text.find('\n').unwrap_or(text.len());
    let (line, next_lines) = text.split_at(line_end);
    let follows_value = matches!(previous, Some(Piece::Number(..) | Piece::Mark(')')));
    if let Some(inside) = text.strip_prefix("/*") {
        return inside
            .split_once("*/")
            .map(|(_, tail)| Some(tail))
            .ok_or_else(|| "this comment is never closed".to_owned());
    }
    if let Some(after) = line.strip_prefix("//") {
        // Julia's fraction has a lone whole number after it. A comment has words, or a decimal.
        let divisor = after
            .trim_start_matches(is_space)
            .trim_start_matches("big(")
            .trim_start_matches("big\"");
        let tail = divisor.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_');
        let is_whole = tail.len() < divisor.len()
            && !tail.starts_with(['.', '/'])
            && !tail.trim_start().starts_with(char::is_alphabetic);
        return Ok((!(follows_value && is_whole)).then_some(next_lines));
    }
    let code = line.split(['!', '#']).next().unwrap_or_default().trim_end_matches(is_space);
    if code == "&" || code == "\\" || line.starts_with("...") {
        if matches!(previous, Some(Piece::Number(..)))
            && !follows_space
            && next_lines
                .trim_start()
                .trim_start_matches('&')
                .starts_with(|c: char| c.is_ascii_digit())
        {
            return Err("this number may go on in the next line: join them".to_owned());
        }
        return Ok(Some(next_lines.trim_start().trim_start_matches('&')));
    }
    let is_macro = matches!(previous, Some(Piece::Name(_))) && !follows_space;
    Ok(match text.chars().next() {
        Some('#' | '%' | '`') => Some(next_lines),
        Some('!') if is_macro && text[1..].starts_with(['[', '(']) => Some(&text[1..]),
        Some('!') => Some(next_lines),
        // Quotes only keep a number's digits from being rounded.
        Some('"' | '\'' | '$') => Some(&text[1..]),
        Some(space) if space != '\n' && is_space(space) => Some(&text[space.len_utf8()..]),
        _ => None,
    })
}

fn numeral(text: &str) -> Result<(Piece<'_>, &str), String> {
    let (number, after_digits) = number::unsuffixed(text)?;
    let (suffix, after_suffix) =
        after_digits.split_at(after_digits.find(|c| !is_in_name(c)).unwrap_or(after_digits.len()));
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
