//! The `constraints` block.

use super::array::Array;
use super::lexer::{Keyword, Kind};
use super::reader::Reader;
use crate::Result;
use crate::problem::graph::Node;
use crate::problem::{Constraint, Id, Relation};

impl Reader<'_> {
    /// Reads constraints and loops up to, but not through, their `end`.
    pub fn constraints(&mut self) -> Result<()> {
        loop {
            if self.symbol(b';') {
                continue;
            }
            if self.keyword(Keyword::For) {
                let nesting = |kind| match kind {
                    Kind::Keyword(Keyword::For) => 1,
                    Kind::Keyword(Keyword::End) => -1,
                    _ => 0,
                };
                self.repeat(b';', nesting, Self::constraints)?;
                if !self.keyword(Keyword::End) {
                    return Err(self.unexpected("the `end` of the loop"));
                }
            } else if matches!(self.peek(), Kind::Keyword(_) | Kind::EndOfText) {
                return Ok(());
            } else {
                self.constraint()?;
                self.end_of_statement()?;
            }
        }
    }

    fn constraint(&mut self) -> Result<()> {
        let start = self.at;
        let undeclared = self.peek() == Kind::Name && self.lookup(self.word(start)).is_none();
        if undeclared && self.word(start).eq_ignore_ascii_case("integer") {
            return self.integer();
        }
        if self.peek() == Kind::Symbol(b'(') && self.brackets_hold_a_relation() {
            self.at += 1;
            self.nested(Self::constraint)?;
            return self.expect(b')');
        }
        let left = self.expression()?;
        let (operator, kind) = (self.at, self.peek());
        if !is_relation(kind) {
            return Err(self.unexpected("`=`, `<=`, `>=`, `<`, `>` or `in`"));
        }
        self.at += 1;
        let right = self.expression()?;
        let (left, right) = self.blame(operator, same_size(left, right))?;
        self.spend(4 * left.len())?;
        for (a, b) in left.into_iter().zip(right) {
            match kind {
                Kind::AtMost => self.relate(a, b, Relation::AtMost),
                Kind::AtLeast => self.relate(b, a, Relation::AtMost),
                Kind::Symbol(b'<') => self.relate(a, b, Relation::Below),
                Kind::Symbol(b'>') => self.relate(b, a, Relation::Below),
                _ => self.equate(a, b),
            }
        }
        Ok(())
    }

    /// Whether the `(` at the next token surrounds a whole constraint.
    fn brackets_hold_a_relation(&self) -> bool {
        let mut depth = 0;
        for token in self.at.. {
            match self.kind_at(token) {
                Kind::Symbol(b'(') => depth += 1,
                Kind::Symbol(b')') if depth > 1 => depth -= 1,
                Kind::Symbol(b')') | Kind::EndOfText => break,
                // The `=` of `sum(i=` is no relation.
                Kind::Symbol(b'=')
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

    /// `a = b`. If one side is an interval, the other lies in it.
    fn equate(&mut self, a: Id, b: Id) {
        let graph = &self.problem.graph;
        let (member, span) = match (graph.node(a), graph.node(b)) {
            (_, &Node::Parameter(interval)) => (a, graph.span(interval)),
            (&Node::Parameter(interval), _) => (b, graph.span(interval)),
            _ => return self.relate(a, b, Relation::Equal),
        };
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

fn is_relation(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, AtMost | AtLeast | Symbol(b'=' | b'<' | b'>') | Keyword(self::Keyword::In))
}

/// The cells of both sides. A column may be compared with a scalar; a row may not, since a number
/// with a decimal comma, in brackets, would read as one.
fn same_size(left: Array, right: Array) -> Result<(Vec<Id>, Vec<Id>), String> {
    match (left.as_scalar(), right.as_scalar()) {
        _ if left.size() == right.size() => Ok((left.cells, right.cells)),
        (Some(cell), _) if right.rows > 1 => Ok((vec![cell; right.cells.len()], right.cells)),
        (_, Some(cell)) if left.rows > 1 => Ok((left.cells.clone(), vec![cell; left.cells.len()])),
        _ => Err(format!("cannot compare {} with {}", left.describe(), right.describe())),
    }
}
