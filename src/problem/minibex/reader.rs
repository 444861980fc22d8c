//! The reader's state: its place in the tokens, the names in scope, and its limits.

use super::array::Array;
use super::lexer::{self, Keyword, Token, TokenKind};
use super::{MAX_DEPTH, MAX_EXPANSION, MAX_NODES};
use crate::numeric::decimal::abridged;
use crate::problem::powers::{self, Doubt};
use crate::problem::{Id, Problem};
use crate::{Error, Result};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Finding a warning's line takes a pass over the text, and nobody reads more than these.
const MOST_WARNINGS: usize = 20;

#[derive(Debug, Clone)]
pub enum Meaning {
    Value(Arc<Array>),
    Function(Arc<UserFunction>),
}

#[derive(Debug)]
pub struct UserFunction {
    /// Each parameter's token and size.
    pub parameters: Vec<(usize, [usize; 3])>,
    /// The first token of the body, which sees only the names declared before it.
    pub body: usize,
}

#[derive(Debug, Clone)]
pub struct Declaration {
    pub meaning: Meaning,
    /// The token that declared it.
    pub at: usize,
    pub is_variable: bool,
}

#[derive(Default)]
pub struct Reader<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    /// The next token.
    pub at: usize,
    pub problem: Problem,
    pub globals: FxHashMap<&'a str, Declaration>,
    /// Loop counters, parameters and temporaries, which hide globals.
    pub locals: FxHashMap<&'a str, Arc<Array>>,
    /// The first token of the function body that is being read.
    pub inside_body: Option<usize>,
    /// Where the text first has each power.
    pub power_tokens: FxHashMap<Id, usize>,
    /// Whether the text has called Euler's number by its name.
    pub has_named_e: bool,
    /// Whether the variables were declared one by one, and not in a block.
    pub is_lone_expression: bool,
    depth: usize,
    work_left: usize,
}

impl<'a> Reader<'a> {
    /// Moves to the start of a new text, keeping what is declared.
    pub fn start(&mut self, text: &'a str) -> Result<()> {
        crate::text::check_size(text.len())?;
        self.tokens = lexer::tokens(text)?;
        (self.text, self.at) = (text, 0);
        self.power_tokens.clear();
        self.work_left = MAX_EXPANSION + 4 * self.tokens.len();
        Ok(())
    }

    /// The same for an expression or a declaration by itself, where `//` is likelier a division
    /// than a comment.
    pub fn start_without_comments(&mut self, text: &'a str) -> Result<()> {
        self.start(text)?;
        self.is_lone_expression = true;
        match lexer::line_comments(text, &self.tokens).next() {
            Some(offset) => Err(Error::at(
                text,
                offset,
                "`//` is no operator: divide with `/`, or write `floor(a/b)`",
            )),
            None => Ok(()),
        }
    }

    /// Warns of each `//` that looks like a division.
    pub fn warn_of_comments(&mut self) {
        let comments = lexer::line_comments(self.text, &self.tokens);
        let suspects: Vec<usize> =
            comments.filter(|&offset| lexer::looks_like_division(self.text, offset)).collect();
        for offset in suspects {
            self.warn_at(
                offset,
                "this `//` starts a comment, so the rest of the line is not read: divide with `/`",
            );
        }
    }

    pub fn warn(&mut self, token: usize, cause: &str) {
        self.warn_at(self.tokens[token].start as usize, cause);
    }

    fn warn_at(&mut self, offset: usize, cause: &str) {
        if self.problem.warnings.len() < MOST_WARNINGS {
            self.problem.warnings.push(Error::at(self.text, offset, cause).to_string());
        }
    }

    /// The problem, once all of it is read, unless a power in it has two readings.
    pub fn finish(mut self) -> Result<Problem> {
        for (power, doubt) in powers::doubts(&self.problem) {
            // A power that `diff` has made is nowhere in the text.
            let token = self.power_tokens.get(&power).copied().unwrap_or(0);
            match doubt {
                Doubt::MayBeWhole => return Err(self.fault(token, doubt.explanation())),
                Doubt::Varies => self.warn(token, doubt.explanation()),
            }
        }
        Ok(self.problem)
    }

    pub fn kind_at(&self, token: usize) -> TokenKind {
        self.tokens.get(token).map_or(TokenKind::EndOfText, |token| token.kind)
    }

    pub fn peek(&self) -> TokenKind {
        self.kind_at(self.at)
    }

    pub fn word(&self, token: usize) -> &'a str {
        self.words(token, token)
    }

    /// The text from one token to another, inclusive.
    pub fn words(&self, first: usize, last: usize) -> &'a str {
        &self.text[self.tokens[first].start as usize..self.tokens[last].end as usize]
    }

    /// Takes the next token if it is `kind`.
    pub fn accept(&mut self, kind: TokenKind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found && kind != TokenKind::EndOfText);
        found
    }

    pub fn symbol(&mut self, symbol: u8) -> bool {
        self.accept(TokenKind::Symbol(symbol))
    }

    pub fn keyword(&mut self, keyword: Keyword) -> bool {
        self.accept(TokenKind::Keyword(keyword))
    }

    pub fn expect(&mut self, symbol: u8) -> Result<()> {
        match self.symbol(symbol) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{}`", symbol as char))),
        }
    }

    /// Takes a name and returns its token.
    pub fn name(&mut self) -> Result<usize> {
        if self.accept(TokenKind::Name) { Ok(self.at - 1) } else { Err(self.unexpected("a name")) }
    }

    pub fn fault(&self, token: usize, cause: impl Into<String>) -> Error {
        let offset = self.tokens.get(token).map_or(self.text.len(), |token| token.start as usize);
        Error::at(self.text, offset, cause)
    }

    /// Places the fault in `outcome`, if there is one, at `token`.
    pub fn blame<T>(&self, token: usize, outcome: Result<T, String>) -> Result<T> {
        outcome.map_err(|cause| self.fault(token, cause))
    }

    /// A hint, if the token is a comma with digits right against it on both sides.
    pub fn decimal_comma_hint(&self, token: usize) -> &'static str {
        let tight = |a: usize, b: usize| self.tokens[a].end == self.tokens[b].start;
        let kinds =
            [token.wrapping_sub(1), token, token.wrapping_add(1)].map(|token| self.kind_at(token));
        let between_numbers =
            kinds == [TokenKind::Number, TokenKind::Symbol(b','), TokenKind::Number];
        match between_numbers && tight(token - 1, token) && tight(token, token + 1) {
            true => "; if this is a decimal comma, write a point",
            false => "",
        }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = match self.peek() {
            TokenKind::EndOfText => "the end of the text".to_owned(),
            _ => format!("`{}`", abridged(self.word(self.at))),
        };
        self.fault(self.at, format!("expected {wanted}, found {found}{}", self.hint()))
    }

    /// Counts `amount` of work against the limits on expansion.
    pub fn spend(&mut self, amount: usize) -> Result<()> {
        if self.problem.graph.len() > MAX_NODES {
            let cause = format!("the problem is past the limit of {MAX_NODES} operations");
            return Err(self.fault(self.at, cause));
        }
        self.work_left = self.work_left.checked_sub(amount).ok_or_else(|| {
            let what = "loops, calls and arrays expand past the limit of";
            self.fault(self.at, format!("{what} {MAX_EXPANSION} terms"))
        })?;
        Ok(())
    }

    /// Runs `read` one level deeper.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= MAX_DEPTH {
            return Err(self.fault(self.at, format!("nesting is past the limit of {MAX_DEPTH}")));
        }
        self.depth += 1;
        let outcome = read(self);
        self.depth -= 1;
        outcome
    }

    pub fn lookup(&self, name: &str) -> Option<Meaning> {
        if let Some(value) = self.locals.get(name) {
            return Some(Meaning::Value(value.clone()));
        }
        let visible = |declared: &&Declaration| match self.inside_body {
            Some(body) => !declared.is_variable && declared.at < body,
            None => true,
        };
        self.globals.get(name).filter(visible).map(|declared| declared.meaning.clone())
    }

    /// Declares the global that `token` names. It is visible from the next token on.
    pub fn declare(&mut self, token: usize, meaning: Meaning, is_variable: bool) -> Result<()> {
        let name = self.word(token);
        if name == "e" && self.has_named_e {
            return Err(self.fault(
                token,
                "`e` is used above, where it can only be Euler's number: declare it first",
            ));
        }
        let declaration = Declaration { meaning, at: self.at - 1, is_variable };
        match self.globals.insert(name, declaration) {
            None => Ok(()),
            Some(_) => Err(self.fault(token, format!("`{}` is declared twice", abridged(name)))),
        }
    }

    /// Reads `name = first : last` and `separator`, then the body once for each value. An empty
    /// range skips to the token that closes the body, where `nesting` gives each token's effect
    /// on the depth.
    pub fn repeat(
        &mut self,
        separator: u8,
        nesting: impl Fn(TokenKind) -> i32,
        mut body: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let counter = self.name()?;
        self.expect(b'=')?;
        let first = self.whole_number()?;
        self.expect(b':')?;
        let last = self.whole_number()?;
        self.expect(separator)?;
        let (name, start) = (self.word(counter), self.at);
        if first > last {
            let mut depth = 0;
            while self.peek() != TokenKind::EndOfText && depth + nesting(self.peek()) >= 0 {
                depth += nesting(self.peek());
                self.at += 1;
            }
            return self.spend(self.at - start);
        }
        // Charging for the passes at once refuses a huge loop before it starts.
        self.spend(usize::try_from(last.abs_diff(first)).unwrap_or(usize::MAX))?;
        let hidden = self.locals.remove(name);
        for value in first..=last {
            let value = Array::scalar(self.problem.graph.number(value));
            self.locals.insert(name, Arc::new(value));
            self.at = start;
            self.nested(&mut body)?;
            self.spend(self.at - start)?;
        }
        self.locals.remove(name);
        self.locals.extend(hidden.map(|value| (name, value)));
        Ok(())
    }
}
