//! Minibex text as tokens.

use super::{literal, names};
use crate::text::{is_minus, is_space};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Number,
    Name,
    Keyword(Keyword),
    /// One of `+ - * / ^ ( ) [ ] , ; : ' = < >`.
    Symbol(u8),
    /// One of `* / ^` after a point, which acts on each cell of an array.
    Cellwise(u8),
    /// The `..` of a range.
    Through,
    AtMost,
    AtLeast,
    EndOfText,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Constants,
    Variables,
    Function,
    Return,
    Minimize,
    Constraints,
    For,
    In,
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

pub fn keyword(word: &str) -> Option<Keyword> {
    use Keyword::*;
    let words = [
        ("constants", Constants),
        ("variables", Variables),
        ("function", Function),
        ("return", Return),
        ("minimize", Minimize),
        ("constraints", Constraints),
        ("for", For),
        ("in", In),
        ("end", End),
    ];
    words.into_iter().find(|(text, _)| text.eq_ignore_ascii_case(word)).map(|found| found.1)
}

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// Superscript digits are left out: `x²` is not the name of a variable.
pub fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_ascii_digit()
}

/// The tokens of `text`, ending with [`TokenKind::EndOfText`].
pub fn tokens(text: &str) -> Result<Vec<Token>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(character) = text[start..].chars().next() {
        let rest = &text[start..];
        let next = rest.as_bytes().get(1).copied();
        let single = |kind| (Some(kind), character.len_utf8());
        let (kind, length) = match (character, next) {
            _ if is_space(character) => (None, character.len_utf8()),
            ('/', Some(b'/')) => (None, rest.find('\n').unwrap_or(rest.len())),
            ('/', Some(b'*')) => match rest[2..].find("*/") {
                Some(inside) => (None, inside + 4),
                None => return Err(Error::at(text, start, "this comment is never closed")),
            },
            ('0'..='9', _) | ('.', Some(b'0'..=b'9')) => {
                (Some(TokenKind::Number), literal::length(rest))
            }
            ('.', Some(symbol @ (b'*' | b'/' | b'^'))) => (Some(TokenKind::Cellwise(symbol)), 2),
            ('.', Some(b'.')) if !rest.starts_with("...") => (Some(TokenKind::Through), 2),
            _ if starts_name(character) => {
                let prefix = names::prefix_length(rest);
                let name = &rest[prefix..];
                let length = prefix + name.find(|c| !continues_name(c)).unwrap_or(name.len());
                (Some(keyword(&rest[..length]).map_or(TokenKind::Name, TokenKind::Keyword)), length)
            }
            ('*', Some(b'*')) => (Some(TokenKind::Symbol(b'^')), 2),
            ('=', Some(b'=')) => (Some(TokenKind::Symbol(b'=')), 2),
            ('<', Some(b'=')) => (Some(TokenKind::AtMost), 2),
            ('>', Some(b'=')) => (Some(TokenKind::AtLeast), 2),
            ('\u{2264}', _) => single(TokenKind::AtMost),
            ('\u{2265}', _) => single(TokenKind::AtLeast),
            ('\u{D7}' | '\u{22C5}', _) => single(TokenKind::Symbol(b'*')),
            _ if is_minus(character) => single(TokenKind::Symbol(b'-')),
            _ if "+*/^()[],;:'=<>".contains(character) => {
                single(TokenKind::Symbol(character as u8))
            }
            _ => return Err(Error::at(text, start, unknown_character(character))),
        };
        let end = start + length;
        tokens.extend(kind.map(|kind| Token { kind, start: start as u32, end: end as u32 }));
        start = end;
    }
    let end = tokens.last().map_or(0, |token| token.end);
    tokens.push(Token { kind: TokenKind::EndOfText, start: end, end });
    Ok(tokens)
}

/// The offset of each `//` that starts a comment, given the text's tokens.
pub fn line_comments<'a>(text: &'a str, tokens: &'a [Token]) -> impl Iterator<Item = usize> + 'a {
    let words = || tokens.iter().filter(|token| token.kind != TokenKind::EndOfText);
    let gap_starts = [0].into_iter().chain(words().map(|token| token.end as usize));
    let gap_ends = words().map(|token| token.start as usize).chain([text.len()]);
    // A gap has only space and comments, so its first slash starts one.
    gap_starts.zip(gap_ends).filter_map(|(mut start, end)| {
        loop {
            start += text[start..end].find('/')?;
            if text[start..].starts_with("//") {
                return Some(start);
            }
            start += text[start + 2..].find("*/")? + 4;
        }
    })
}

/// Whether the `//` at `offset` stands between digits, tight between two operands, or between an
/// operand and a lone number.
pub fn looks_like_division(text: &str, offset: usize) -> bool {
    let (before, after) = (&text[..offset], &text[offset + 2..]);
    let is_blank = |c: char| c != '\n' && is_space(c);
    let is_numeral = |c: char| c.is_ascii_digit() || c == '.';
    let is_between_digits = before.trim_end_matches(is_blank).ends_with(is_numeral)
        && after.trim_start_matches(is_blank).starts_with(is_numeral);
    let is_tight = before.ends_with(|c| continues_name(c) || c == ')')
        && after.starts_with(|c| continues_name(c) || c == '(');
    let rest_of_line = after.lines().next().unwrap_or_default();
    let is_lone_number = rest_of_line.contains(|c: char| c.is_ascii_digit())
        && rest_of_line.chars().all(|c| is_numeral(c) || is_space(c) || c == ';');
    let follows_operand =
        before.trim_end_matches(is_blank).ends_with(|c| continues_name(c) || c == ')');
    is_between_digits || is_tight || (follows_operand && is_lone_number)
}

fn unknown_character(character: char) -> String {
    match character {
        char::REPLACEMENT_CHARACTER => "this byte is not UTF-8: save the file as UTF-8".to_owned(),
        '#' | '%' => format!("unexpected `{character}`: a comment starts with `//` or `/*`"),
        _ => {
            let hint = match character {
                '|' => ": write `abs(x)`",
                '\u{B2}' => ": write `^2`",
                '\u{B3}' => ": write `^3`",
                '\u{221A}' => ": write `sqrt(x)`",
                '\u{221E}' => ": write `oo`",
                '\u{B7}' => ": write `*`, or `.` for a decimal point",
                '\u{F7}' => ": write `/`",
                '{' | '}' => ": group with `(` and `)`",
                '\\' => ": write the formula without LaTeX, as `sin(x)/2`",
                '&' => ": give each constraint by itself",
                _ => "",
            };
            format!("unexpected character {character:?} (U+{:04X}){hint}", u32::from(character))
        }
    }
}

/// Whether a word starts a block in some other dialect.
pub fn is_foreign_keyword(word: &str) -> bool {
    ["maximize", "maximise", "minimise", "parameters"]
        .iter()
        .any(|own| own.eq_ignore_ascii_case(word))
}
