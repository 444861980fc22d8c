//! Runs of tokens that some language reads otherwise than the parser would.

use super::token::{Lexeme, Piece};
use super::{Complaint, calls};
use rustc_hash::FxHashSet;

/// Where Fortran's fixed form marks a continued line.
const FIXED_FORM_MARGIN: &str = "\n     ";

/// Refuses a digit that may be such a mark or a number.
pub fn refuse_fixed_form(text: &str) -> Result<(), Complaint> {
    let is_mark = |&at: &usize| {
        let rest = text[at..].strip_prefix(|c: char| c.is_ascii_digit());
        rest.is_some_and(|rest| {
            rest.starts_with([' ', '-', '+']) && !rest.trim_start().starts_with([',', '/'])
        })
    };
    let mut starts = text.match_indices(FIXED_FORM_MARGIN).map(|(at, margin)| at + margin.len());
    match text.contains("(/").then(|| starts.find(is_mark)).flatten() {
Some(at) => Err((at, "a digit in column 6 may mark a continued line: write `&` at the end of the line before".to_owned())),
None => Ok(()),
}
}

pub fn refuse(text: &str, lexemes: &[Lexeme<'_>]) -> Result<(), Complaint> {
    refuse_fixed_form(text)?;
    let assigned: FxHashSet<&str> = lexemes
        .windows(2)
        .filter(|two| two[1].piece == Piece::Mark('='))
        .map(|two| two[0].text)
        .collect();
    let fractions = lexemes.iter().filter(|lexeme| lexeme.text == "//").count();
    let has_slash_comments = text.matches("//").count() > fractions + text.matches("://").count();

    for (place, lexeme) in lexemes.iter().enumerate() {
        let Piece::Number(_, digits) = lexeme.piece else { continue };
        let near = |by: isize| place.checked_add_signed(by).and_then(|own| lexemes.get(own));
        let text_at = |by: isize| near(by).map_or("\n", |own| own.text);
        let suffix = digits.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let cause = if assigned.contains(suffix) {
            "these letters may be a suffix or a factor: write `*` before a factor"
        } else if text_at(-1) == "/" && text_at(1) == "//" {
            "languages differ on whether `/` or `//` comes first: put in brackets"
        } else if text_at(-1) == "//"
            && lexeme.follows_space
            && text_at(1) == "\n"
            && has_slash_comments
        {
            "this `//` may be a fraction or a comment: write `/`, or `#`"
        } else if text_at(-1) == "-"
            && calls::converts(text_at(-2))
            && near(1).is_some_and(|next| next.piece == Piece::Mark('^'))
        {
            "it is not clear whether the power takes in the sign: put in brackets"
        } else {
            continue;
        };
        return Err((lexeme.offset, cause.to_owned()));
    }
    Ok(())
}
