//! For what is refused, the spelling that would work.

use super::lexer::TokenKind;
use super::names;
use super::reader::Reader;
use crate::numeric::decimal::abridged;

/// Names that IBEX or its extensions know, and that have no meaning here.
const UNSUPPORTED: [&str; 8] =
    ["chi", "saw", "mid", "det", "trace", "atanhc", "atanhccc", "cross_product"];

/// Functions that languages define differently, and how to write them here.
const AMBIGUOUS: [(&str, &str); 5] = [
    ("sinc", "`sin(x)/x` or `sin(pi*x)/(pi*x)`"),
    ("lg", "`log10` or `log2`"),
    ("mod", "`a - b*floor(a/b)`"),
    ("round", "`floor(x + 1/2)`"),
    ("acot", "`atan(1/x)` or `pi/2 - atan(x)`"),
];

impl Reader<'_> {
    /// Why the name at `token`, which is neither declared nor built in, cannot be read.
    pub fn why_unknown(&self, token: usize, canonical: &str) -> String {
        let word = abridged(self.word(token));
        let is_call = self.kind_at(token + 1) == TokenKind::Symbol(b'(');
        let ambiguous = AMBIGUOUS.iter().find(|(name, _)| is_call && *name == canonical);
        if names::is_infinity(&word) {
            format!("`{word}` can only be an end of an interval")
        } else if let Some((_, spelling)) = ambiguous {
            format!("the function `{word}` is not supported: write {spelling}")
        } else if is_call && UNSUPPORTED.contains(&canonical) {
            format!("the function `{word}` is not supported")
        } else if self.globals.contains_key(self.word(token)) {
            format!("`{word}` is not visible inside this function: pass it as an argument")
        } else if let Some(spelling) = self.nearest_spelling(&word) {
            format!("unknown name `{word}`: write `{spelling}`")
        } else if is_call {
            format!("unknown function `{word}`")
        } else if word == "E" {
            "unknown name `E`: declare it, or write `e` for Euler's number".to_owned()
        } else if self.is_lone_expression {
            format!("unknown name `{word}`: declare it, as with --var '{word}=[0,1]'")
        } else {
            format!("unknown name `{word}`: declare it under `variables`, as `{word} in [0,1];`")
        }
    }

    /// A declared name in another case, a product of two, or a function of one.
    fn nearest_spelling(&self, word: &str) -> Option<String> {
        let is_declared = |name: &str| self.lookup(name).is_some();
        let as_two = word.char_indices().skip(1).find_map(|(at, _)| {
            let (first, second) = word.split_at(at);
            if (is_declared(first) || first == "pi") && is_declared(second) {
                Some(format!("{first}*{second}"))
            } else {
                (names::function(&names::canonical(first)).is_some() && is_declared(second))
                    .then(|| format!("{first}({second})"))
            }
        });
        [word.to_lowercase(), word.to_uppercase()]
            .into_iter()
            .find(|other| is_declared(other))
            .or(as_two)
    }

    /// What to write in place of the next token, which was not expected.
    pub fn hint(&self) -> String {
        let previous = self.at.wrapping_sub(1);
        let is_value =
            |kind| matches!(kind, TokenKind::Number | TokenKind::Name | TokenKind::Symbol(b')'));
        let is_function = |token: usize| {
            let word = self.word(token);
            self.lookup(word).is_none() && names::function(&names::canonical(word)).is_some()
        };
        if self.kind_at(previous) == TokenKind::Name && is_function(previous) {
            let name = self.word(previous);
            return match self.peek() {
                TokenKind::Symbol(b'^') => format!("; write `{name}(x)^2`, with the power last"),
                TokenKind::Name => format!("; write `{name}({})`", abridged(self.word(self.at))),
                _ => format!("; write `{name}(x)`"),
            };
        }
        match self.peek() {
            TokenKind::Name | TokenKind::Number | TokenKind::Symbol(b'(')
                if is_value(self.kind_at(previous)) =>
            {
                let [left, right] = [previous, self.at].map(|token| abridged(self.word(token)));
                format!("; is an operator or `;` missing? A product is written `{left}*{right}`")
            }
            TokenKind::Number => self.decimal_comma_hint(previous).to_owned(),
            _ => self.decimal_comma_hint(self.at).to_owned(),
        }
    }
}
