//! The statements of a text, and the parts of each.

use super::token::{Lexeme, Piece};

/// Splits at each lexeme outside all brackets for which `is_joint` holds.
pub fn split<'l, 'a>(
    lexemes: &'l [Lexeme<'a>],
    is_joint: impl Fn(usize) -> bool,
) -> Vec<&'l [Lexeme<'a>]> {
    let mut parts = Vec::new();
    let mut depth = 0usize;
    let mut start = 0;
    let mut follows_equals = false;
    for (place, lexeme) in lexemes.iter().enumerate() {
        // The braces of a block, unlike those of a list, follow no `=`.
        let may_be_joint = depth == 0 && !(follows_equals && lexeme.piece == Piece::Mark('{'));
        if may_be_joint && is_joint(place) {
            parts.push(&lexemes[start..place]);
            start = place + 1;
            follows_equals = false;
            continue;
        }
        match lexeme.piece {
            Piece::Mark('(' | '[' | '{') => depth += 1,
            Piece::Mark(')' | ']' | '}') => depth = depth.saturating_sub(1),
            Piece::Mark('=') => follows_equals = true,
            _ => {}
        }
    }
    parts.push(&lexemes[start..]);
    parts
}

pub fn statements<'l, 'a>(lexemes: &'l [Lexeme<'a>]) -> Vec<&'l [Lexeme<'a>]> {
    let piece = |place: usize| lexemes.get(place).map(|lexeme| &lexeme.piece);
    let ends = |place: usize| match (
        piece(place.wrapping_sub(1)),
        &lexemes[place].piece,
        piece(place + 1),
    ) {
        (Some(Piece::Mark('+' | '-' | '*' | '/')), Piece::LineEnd, _) => false,
        (Some(Piece::Mark('=')), Piece::LineEnd, Some(Piece::Mark(_) | Piece::Number(..))) => false,
        (before, Piece::Mark('{'), _) => {
            lexemes[place].follows_space || before == Some(&Piece::Mark(')'))
        }
        (_, own, _) => matches!(own, Piece::LineEnd | Piece::Mark(';' | ',' | '}')),
    };
    split(lexemes, ends).into_iter().filter(|statement| !statement.is_empty()).collect()
}

/// What is assigned to, and last the value.
pub fn sides<'l, 'a>(statement: &'l [Lexeme<'a>]) -> Vec<&'l [Lexeme<'a>]> {
    split(statement, |place| statement[place].piece == Piece::Mark('='))
}
