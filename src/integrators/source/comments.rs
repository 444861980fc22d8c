//! What is not code: spaces, comments, quotes, and marks of continuation.

use super::calls;
use super::token::Piece;
use crate::text::is_space;

const BLOCKS: [(&str, &str); 5] =
    [("/*", "*/"), ("%{", "%}"), ("#=", "=#"), ("\"\"\"", "\"\"\""), ("'''", "'''")];
const DIRECTIVES: [&str; 6] = ["if", "ifdef", "ifndef", "elif", "else", "endif"];

/// Where the lexer is.
pub struct Context<'l, 'a> {
    pub previous: Option<&'l Piece<'a>>,
    pub follows_space: bool,
    /// Whether this is the first column, outside all brackets.
    pub is_at_margin: bool,
    pub is_in_quotes: bool,
    /// Whether a `=#` is still to come.
    pub may_be_julia_block: bool,
}

fn without_spaces(text: &str) -> &str {
    text.trim_start_matches(|c| c != '\n' && is_space(c))
}

/// From the end of this line on.
fn next_lines(text: &str) -> &str {
    &text[text.find('\n').unwrap_or(text.len())..]
}

fn starts_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn ends_line(text: &str) -> bool {
    without_spaces(text).chars().next().is_none_or(|c| "\n!#".contains(c))
}

fn first_word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

impl Context<'_, '_> {
    /// What follows the space, comment or mark of continuation at the start of `text`, if there is one.
    pub fn skipped<'t>(&self, text: &'t str) -> Result<Option<&'t str>, String> {
        if let Some(tail) = self.after_block(text)? {
            return Ok(Some(tail));
        }
        if let Some(after) = text.strip_prefix("//") {
            return Ok((!self.is_fraction(after)?).then(|| next_lines(text)));
        }
        let follows_number =
            matches!(self.previous, Some(Piece::Number(..))) && !self.follows_space;
        if text
            .strip_prefix("...")
            .is_some_and(|after| without_spaces(after).starts_with([',', ';', ']', ')']))
        {
            return Err("a list is not spread by `...` here: give the whole list".to_owned());
        }
        if text.starts_with("...") || text.strip_prefix(['&', '\\']).is_some_and(ends_line) {
            let tail = next_lines(text).trim_start().trim_start_matches('&');
            if follows_number && starts_digit(tail) {
                return Err("this number may go on in the next line: join them".to_owned());
            }
            return Ok(Some(tail));
        }
        let mut characters = text.chars();
        let (first, tail) = (characters.next().unwrap_or_default(), characters.as_str());
        let is_tight = |is_kind: fn(&Piece<'_>) -> bool| {
            self.previous.is_some_and(is_kind) && !self.follows_space
        };
        Ok(match first {
            '#' if DIRECTIVES.contains(&first_word(tail)) => {
                return Err("conditions are not followed: paste only the assignments".to_owned());
            }
            '%' if self.may_be_remainder(tail) => {
                return Err("this `%` may be a remainder or a comment: write `#` before a comment"
                    .to_owned());
            }
            '!' if is_tight(|piece| matches!(piece, Piece::Name(_)))
                && tail.starts_with(['[', '(']) =>
            {
                Some(tail)
            }
            '#' | '%' | '`' | '!' => Some(next_lines(text)),
            // Old Fortran's comments.
            'C' | 'c'
                if self.is_at_margin
                    && tail.starts_with([' ', '\t'])
                    && without_spaces(tail).starts_with(char::is_alphabetic) =>
            {
                Some(next_lines(text))
            }
            // A transpose.
            '\'' if !self.is_in_quotes
                && is_tight(|piece| matches!(piece, Piece::Name(_) | Piece::Mark(']' | ')'))) =>
            {
                None
            }
            // Quotes only keep a number's digits from being rounded.
            '"' | '\'' | '$' => Some(tail),
            space if space != '\n' && is_space(space) => Some(tail),
            _ => None,
        })
    }

    fn after_block<'t>(&self, text: &'t str) -> Result<Option<&'t str>, String> {
        let Some((opener, closer)) = BLOCKS.into_iter().find(|block| text.starts_with(block.0))
        else {
            return Ok(None);
        };
        let rest = &text[opener.len()..];
        if (opener == "%{" && !ends_line(rest)) || (opener == "#=" && !self.may_be_julia_block) {
            return Ok(None);
        }
        let (inside, tail) = rest.split_once(closer).ok_or("this comment is never closed")?;
        // In Python, `#=` is a comment of one line.
        let hides_code = opener == "#="
            && next_lines(inside)
                .lines()
                .any(|line| line.split('#').next().is_some_and(|code| code.contains('=')));
        match hides_code || (opener != "/*" && inside.contains(opener)) {
            true => Err("it is not clear where this comment ends: remove it".to_owned()),
            false => Ok(Some(tail)),
        }
    }

    fn follows_whole_number(&self) -> bool {
        matches!(self.previous, Some(Piece::Number(_, digits)) if !digits.contains(['.', 'e', 'E']))
    }

    fn may_be_remainder(&self, after: &str) -> bool {
        let start = without_spaces(after);
        let is_alone =
            ends_line(start.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        self.follows_whole_number() && starts_digit(start) && (is_alone || !self.follows_space)
    }

    /// Whether `//` is Julia's fraction, or else a comment. `after` follows it.
    fn is_fraction(&self, after: &str) -> Result<bool, String> {
        let may_be_whole = match self.previous {
            Some(Piece::Number(..)) => self.follows_whole_number(),
            Some(Piece::Name(_) | Piece::Mark(')' | ']')) => true,
            _ => return Ok(false),
        };
        let start = without_spaces(after);
        let name = Some(first_word(start)).filter(|word| !starts_digit(word)).unwrap_or_default();
        let call = start[name.len()..]
            .strip_prefix(['(', '"'])
            .filter(|_| name.is_empty() || calls::converts(name));
        let divisor = call.unwrap_or(start).trim_start_matches('-');
        // A comment has words, or a decimal.
        let tail = divisor.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_');
        let has_divisor = starts_digit(divisor)
            && !tail.starts_with(['.', '/'])
            && !without_spaces(tail).starts_with(char::is_alphabetic);
        let is_tight = !self.follows_space && after.starts_with(|c: char| !is_space(c));
        if has_divisor
            && (self.follows_whole_number()
                || (is_tight && self.previous == Some(&Piece::Mark(')'))))
        {
            return Ok(true);
        }
        let after_name = without_spaces(&start[name.len()..]);
        let is_arithmetic = start.starts_with('(')
            || (!name.is_empty()
                && (ends_line(after_name)
                    || after_name.starts_with([',', ';', ']', ')', '*', '+', '-', '^'])));
        match has_divisor || is_tight || (may_be_whole && is_arithmetic) {
            true => Err("this `//` may be a fraction or a comment: write `/`, or `#`".to_owned()),
            false => Ok(false),
        }
    }
}
