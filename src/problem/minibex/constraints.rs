//! The `constraints` block.

use super::array::Array;
use super::lexer::{Keyword, TokenKind};
use super::reader::Reader;
use crate::Result;
use crate::problem::graph::Node;
use crate::problem::{Constraint, Id, Relation, Span};

impl Reader<'_> {
    /// Reads constraints and loops up to, but not through, their `end`.
    pub fn constraints(&mut self) -> Result<()> {
        loop {
            if self.symbol(b';') {
                continue;
            }
            if self.keyword(Keyword::For) {
                let nesting = |kind| match kind {
                    TokenKind::Keyword(Keyword::For) => 1,
                    TokenKind::Keyword(Keyword::End) => -1,
                    _ => 0,
                };
                self.repeat(b';', nesting, Self::constraints)?;
                if !self.keyword(Keyword::End) {
                    return Err(self.unexpected("the `end` of the loop"));
                }
            } else if matches!(self.peek(), TokenKind::Keyword(_) | TokenKind::EndOfText) {
                return Ok(());
            } else {
                self.constraint()?;
                self.end_of_statement()?;
            }
        }
    }

    fn constraint(&mut self) -> Result<()> {
        let start = self.at;
        let undeclared = self.peek() == TokenKind::Name && self.lookup(self.word(start)).is_none();
        if undeclared && self.word(start).eq_ignore_ascii_case("integer") {
            return self.integer();
        }
        if self.peek() == TokenKind::Symbol(b'(') && self.brackets_hold_a_relation() {
            self.at += 1;
            self.nested(Self::constraint)?;
            return self.expect(b')');
        }
        let mut left = self.expression()?;
        let first = self.peek();
        if !is_relation(first) {
            return Err(self.unexpected("`=`, `<=`, `>=`, `<`, `>` or `in`"));
        }
        loop {
            let operator = self.at;
            self.at += 1;
            let right = self.expression_or_range()?;
            self.compare(left, operator, right.clone())?;
            if !is_relation(self.peek()) {
                return Ok(());
            }
            if rises(first).is_none() || rises(self.peek()) != rises(first) {
                return Err(self.fault(self.at, "a chain must be all `<` and `<=`, or all `>` and `>=`: write each relation by itself"));
            }
            left = right;
        }
    }

    fn compare(&mut self, left: Array, operator: usize, right: Array) -> Result<()> {
        let kind = self.kind_at(operator);
        let (left, right) = self.blame(operator, same_size(left, right))?;
        self.spend(4 * left.cells.len())?;
        for (k, (&a, &b)) in left.cells.iter().zip(&right.cells).enumerate() {
            let is_computed_interval = |side: &Array| {
                matches!(self.problem.graph.node(side.cells[k]), Node::Parameter(_))
                    && !side.as_written[k]
            };
            self.problem.was_once_misread |= rises(kind).is_none()
                && (is_computed_interval(&left) || is_computed_interval(&right));
            match kind {
                TokenKind::AtMost => self.relate(a, b, Relation::AtMost),
                TokenKind::AtLeast => self.relate(b, a, Relation::AtMost),
                TokenKind::Symbol(b'<') => self.relate(a, b, Relation::Below),
                TokenKind::Symbol(b'>') => self.relate(b, a, Relation::Below),
                _ => match (self.range_at(&left, k), self.range_at(&right, k)) {
                    (_, Some(range)) => self.confine(a, range),
                    (Some(range), None) => self.confine(b, range),
                    (None, None) => self.relate(a, b, Relation::Equal),
                },
            }
        }
        Ok(())
    }

    /// Whether the `(` at the next token surrounds a whole constraint.
    fn brackets_hold_a_relation(&self) -> bool {
        let mut depth = 0;
        for token in self.at.. {
            match self.kind_at(token) {
                TokenKind::Symbol(b'(') => depth += 1,
                TokenKind::Symbol(b')') if depth > 1 => depth -= 1,
                TokenKind::Symbol(b')') | TokenKind::EndOfText => break,
                // The `=` of `sum(i=` is no relation.
                TokenKind::Symbol(b'=')
                    if self.word(token.saturating_sub(3)).eq_ignore_ascii_case("sum") => {}
                kind if is_relation(kind) => return true,
                _ => {}
            }
        }
        false
    }

    fn relate(&mut self, a: Id, b: Id, relation: Relation) {
        let node = self.problem.graph.sub(a, b);
        self.problem.constraints.push(Constraint { node, relation });
    }

    /// The interval in a cell, if it is written there as a range for something else.
    pub fn range_at(&self, array: &Array, cell: usize) -> Option<Span> {
        match *self.problem.graph.node(array.cells[cell]) {
            Node::Parameter(interval) if array.as_written[cell] => {
                Some(self.problem.graph.span(interval))
            }
            _ => None,
        }
    }

    /// `member` lies in `span`.
    fn confine(&mut self, member: Id, span: Span) {
        if span.lower.is_none() && span.upper.is_none() {
            // Any value will do, but there has to be one.
            let graph = &mut self.problem.graph;
            let (zero, one) = (graph.number(0), graph.number(1));
            let nothing = graph.mul(zero, member);
            self.relate(nothing, one, Relation::AtMost);
        }
        if let Some(lower) = span.lower {
            self.relate(lower, member, Relation::AtMost);
        }
        if let Some(upper) = span.upper {
            self.relate(member, upper, Relation::AtMost);
        }
    }

    fn integer(&mut self) -> Result<()> {
        self.at += 1;
        self.expect(b'(')?;
        let start = self.at;
        for cell in self.expression()?.cells {
            let Node::Variable(index) = *self.problem.graph.node(cell) else {
                let cause = "`integer` is supported only on variables: set a new one equal to this";
                return Err(self.fault(start, cause));
            };
            self.problem.variables[index as usize].integer = true;
        }
        self.expect(b')')
    }
}

/// Which way an inequality points.
fn rises(kind: TokenKind) -> Option<bool> {
    match kind {
        TokenKind::AtMost | TokenKind::Symbol(b'<') => Some(true),
        TokenKind::AtLeast | TokenKind::Symbol(b'>') => Some(false),
        _ => None,
    }
}

pub fn is_relation(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(kind, AtMost | AtLeast | Symbol(b'=' | b'<' | b'>') | Keyword(self::Keyword::In))
}

/// Both sides, in one size. A column may be compared with a scalar; a row may not, since a number
/// with a decimal comma, in brackets, would read as one.
fn same_size(left: Array, right: Array) -> Result<(Array, Array), String> {
    let size = left.size();
    match (left.as_scalar(), right.as_scalar()) {
        _ if size == right.size() => Ok((left, right)),
        (Some(_), _) if right.rows > 1 => Ok((left.repeated(right.size()), right)),
        (_, Some(_)) if left.rows > 1 => Ok((left, right.repeated(size))),
        _ => Err(format!("cannot compare {} with {}", left.describe(), right.describe())),
    }
}
