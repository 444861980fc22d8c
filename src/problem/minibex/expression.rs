//! Expressions: operators, brackets, names and indices.

use super::array::Array;
use super::lexer::{TokenKind, continues_name};
use super::reader::{Meaning, Reader};
use super::{literal, names};
use crate::Result;
use crate::numeric::{Function, decimal};
use crate::problem::Id;
use crate::problem::graph::{Node, Span};
use rug::Rational;

impl Reader<'_> {
    pub fn expression(&mut self) -> Result<Array> {
        let mut sum = self.product()?;
        while let TokenKind::Symbol(symbol @ (b'+' | b'-')) = self.peek() {
            let operator = self.at;
            self.at += 1;
            let term = self.product()?;
            let graph = &mut self.problem.graph;
            let combine = |a, b| if symbol == b'+' { graph.add(a, b) } else { graph.sub(a, b) };
            let outcome = sum.zip(&term, combine);
            sum = self.blame(operator, outcome)?;
            self.spend(sum.cells.len())?;
        }
        Ok(sum)
    }

    pub fn scalar(&mut self) -> Result<Id> {
        let start = self.at;
        let value = self.expression()?;
        self.require_scalar(start, &value)
    }

    pub fn require_scalar(&self, start: usize, value: &Array) -> Result<Id> {
        value.as_scalar().ok_or_else(|| {
            let hints = (start..self.at).map(|token| self.decimal_comma_hint(token));
            let hint = hints.max().unwrap_or_default();
            self.fault(start, format!("expected a scalar, found {}{hint}", value.describe()))
        })
    }

    pub fn whole_number(&mut self) -> Result<i64> {
        let start = self.at;
        let id = self.scalar()?;
        let number = self.problem.graph.as_number(id).filter(|number| number.is_integer());
        let whole = number.and_then(|number| number.numer().to_i64());
        whole.ok_or_else(|| self.fault(start, "expected a constant whole number, below 2^63"))
    }

    fn product(&mut self) -> Result<Array> {
        let mut product = self.signed(Self::power)?;
        while let kind @ (TokenKind::Symbol(symbol @ (b'*' | b'/'))
        | TokenKind::Cellwise(symbol @ (b'*' | b'/'))) = self.peek()
        {
            let operator = self.at;
            self.at += 1;
            let factor = self.signed(Self::power)?;
            if kind == TokenKind::Cellwise(symbol) {
                product = self.cellwise(operator, product, factor)?;
                continue;
            }
            self.spend(product.product_cost(&factor))?;
            product = if symbol == b'*' {
                let outcome = product.times(factor, &mut self.problem.graph);
                self.blame(operator, outcome)?
            } else {
                let divisor = self.require_scalar(operator + 1, &factor)?;
                product.map(|cell| self.problem.graph.div(cell, divisor))
            };
        }
        Ok(product)
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Result<Array>) -> Result<Array> {
        let start = self.at;
        let mut negative = false;
        while let TokenKind::Symbol(symbol @ (b'+' | b'-')) = self.peek() {
            negative ^= symbol == b'-';
            self.at += 1;
        }
        let has_sign = self.at > start;
        let value = operand(self)?;
        if negative {
            return Ok(value.map(|cell| self.problem.graph.neg(cell)));
        }
        Ok(if has_sign { value.computed() } else { value })
    }

    fn power(&mut self) -> Result<Array> {
        let start = self.at;
        let base = self.indexed()?;
        let is_power = |kind| matches!(kind, TokenKind::Symbol(b'^') | TokenKind::Cellwise(b'^'));
        let operator = self.at;
        if !is_power(self.peek()) {
            return Ok(base);
        }
        let is_cellwise = self.peek() == TokenKind::Cellwise(b'^');
        if !is_cellwise {
            self.require_scalar(start, &base)?;
        }
        self.at += 1;
        let exponent = self.signed(Self::indexed)?;
        if !is_cellwise {
            self.require_scalar(operator + 1, &exponent)?;
        }
        if is_power(self.peek()) {
            // IBEX groups these from the left, and mathematics from the right.
            return Err(self.fault(self.at, "`a^b^c` is ambiguous: write `(a^b)^c` or `a^(b^c)`"));
        }
        self.cellwise(operator, base, exponent)
    }

    /// Applies the `*`, `/` or `^` at `operator` to each cell. A scalar stands for every cell.
    fn cellwise(&mut self, operator: usize, left: Array, right: Array) -> Result<Array> {
        let size = if left.cells.len() == 1 { right.size() } else { left.size() };
        let [mut left, right] = [left, right]
            .map(|side| if side.cells.len() == 1 { side.repeated(size) } else { side });
        if right.size() != size {
            return Err(self.fault(
                operator,
                format!("{} does not match {}", left.describe(), right.describe()),
            ));
        }
        self.spend(left.cells.len())?;
        for (a, &b) in left.cells.iter_mut().zip(&right.cells) {
            *a = match self.kind_at(operator) {
                TokenKind::Cellwise(b'*') => self.problem.graph.mul(*a, b),
                TokenKind::Cellwise(b'/') => self.problem.graph.div(*a, b),
                _ => self.raise(operator, *a, b)?,
            };
        }
        Ok(left.computed())
    }

    /// `base^exponent`, which the text has at `token`.
    pub fn raise(&mut self, token: usize, base: Id, exponent: Id) -> Result<Id> {
        let graph = &mut self.problem.graph;
        let is_e = match *graph.node(base) {
            Node::Unary(Function::Exp, argument) => {
                graph.as_number(argument).is_some_and(|x| *x == 1)
            }
            _ => false,
        };
        // Texts with `exp(1)^x` keep their nodes, which stored certificates depend on.
        if is_e && self.has_named_e {
            return Ok(graph.unary(Function::Exp, exponent));
        }
        let power = graph.pow(base, exponent);
        let power = self.blame(token, power)?;
        self.power_tokens.entry(power).or_insert(token);
        Ok(power)
    }

    /// A primary expression with its indices and transpositions.
    fn indexed(&mut self) -> Result<Array> {
        let mut value = self.nested(Self::primary)?;
        loop {
            self.spend(value.cells.len())?;
            value = match self.peek() {
                TokenKind::Symbol(b'\'') => {
                    self.at += 1;
                    self.blame(self.at - 1, value.transposed())?
                }
                // After a scalar, `(` is a product that lacks its `*`.
                TokenKind::Symbol(b'(') if value.cells.len() > 1 => self.select(&value)?,
                TokenKind::Symbol(b'[') => {
                    return Err(self.fault(self.at, "an index is written `x(1)`, and starts at 1"));
                }
                _ => return Ok(value),
            };
        }
    }

    fn select(&mut self, array: &Array) -> Result<Array> {
        self.expect(b'(')?;
        let (start, mut indices) = (self.at, Vec::new());
        loop {
            indices.push(if self.symbol(b':') {
                None
            } else {
                let first = self.nested(Self::whole_number)?;
                Some((first, if self.symbol(b':') { self.whole_number()? } else { first }))
            });
            if !self.symbol(b',') {
                break;
            }
        }
        self.expect(b')')?;
        self.blame(start, array.select(&indices))
    }

    fn primary(&mut self) -> Result<Array> {
        let token = self.at;
        if self.accept(TokenKind::Number) {
            let number = self.number(token)?;
            // A literal with a large exponent is short to write and large to hold.
            self.spend(crate::problem::graph::size_in_bits(&number) as usize / 64)?;
            Ok(Array::scalar(self.problem.graph.number(number)))
        } else if self.symbol(b'(') {
            self.bracketed()
        } else if self.peek() == TokenKind::Symbol(b'[') {
            let span = self.span()?;
            Ok(self.interval(span))
        } else if self.accept(TokenKind::Name) {
            match self.lookup(self.word(token)) {
                Some(Meaning::Value(value)) if self.peek() == TokenKind::Symbol(b'(') => {
                    self.select(&value).map_err(|error| match value.cells.len() {
                        1 => {
                            let name = decimal::abridged(self.word(token));
                            self.fault(
                                token + 1,
                                format!(
                                    "a scalar takes no index; is `*` missing? Write `{name}*(`"
                                ),
                            )
                        }
                        _ => error,
                    })
                }
                Some(Meaning::Value(value)) => Ok(Array::clone(&value)),
                Some(Meaning::Function(function)) => {
                    self.call(token, &function).map(Array::computed)
                }
                None => self.built_in(token),
            }
        } else {
            Err(self.unexpected("an expression"))
        }
    }

    fn number(&mut self, token: usize) -> Result<Rational> {
        let (digits, suffix) = literal::split_suffix(self.word(token));
        // With `d` or `f` declared, `2d-3` and `0.5f` could be products.
        let tail = if suffix.is_empty() {
            digits.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
        } else {
            suffix
        };
        let name = tail.split(|c| !continues_name(c)).next().unwrap_or_default();
        if !name.starts_with(['e', 'E']) && self.lookup(name).is_some() {
            let head = decimal::abridged(self.word(token).strip_suffix(tail).unwrap_or_default());
            let cause = format!(
                "`{name}` is declared, so this could be a product: write `{head}*{name}`, or a plain decimal"
            );
            return Err(self.fault(token, cause));
        }
        let number = self.blame(token, literal::parse(digits))?;
        if !suffix.eq_ignore_ascii_case("f") {
            return Ok(number);
        }
        let is_signed = matches!(self.kind_at(token + 1), TokenKind::Symbol(b'+' | b'-'));
        if is_signed
            && self.kind_at(token + 2) == TokenKind::Number
            && !self.words(token, token + 2).contains(char::is_whitespace)
            && !self.word(token + 2).contains('.')
        {
            return Err(self.fault(token, "this `f` may be C's suffix or Julia's exponent: write `e`, or put a space after it"));
        }
        let single = literal::as_single(&number)
            .ok_or_else(|| self.fault(token, "this is too large for a `float`"))?;
        if single != number {
            self.warn(token, "with its `f`, this number is rounded to single precision, as in C");
        }
        Ok(single)
    }

    fn interval(&mut self, span: Span) -> Array {
        Array { as_written: vec![true], ..Array::scalar(self.problem.graph.parameter(span)) }
    }

    /// An expression, or a range such as `0..1`.
    pub fn expression_or_range(&mut self) -> Result<Array> {
        let ends_here = |kind| {
            matches!(
                kind,
                TokenKind::Symbol(b';' | b',' | b'[' | b'=')
                    | TokenKind::Keyword(_)
                    | TokenKind::EndOfText
            )
        };
        let start = self.at;
        if !(start..)
            .map(|token| self.kind_at(token))
            .take_while(|&kind| !ends_here(kind))
            .any(|kind| kind == TokenKind::Through)
        {
            return self.expression();
        }
        let lower = self.end_of_span(b'-')?;
        if !self.accept(TokenKind::Through) {
            return Err(self.unexpected("`..`"));
        }
        let upper = self.end_of_span(b'+')?;
        let span = self.span_between(start, lower, upper)?;
        Ok(self.interval(span))
    }

    /// What follows `(`: a group, a row `(a, b)` or a column `(a; b)`.
    fn bracketed(&mut self) -> Result<Array> {
        let (open, first) = (self.at - 1, self.expression()?);
        let TokenKind::Symbol(separator @ (b',' | b';')) = self.peek() else {
            return self.expect(b')').map(|()| first);
        };
        let mut parts = vec![first];
        while self.symbol(separator) {
            if matches!(self.peek(), TokenKind::EndOfText | TokenKind::Keyword(_)) {
                return Err(self.fault(open, "this `(` is never closed"));
            }
            parts.push(self.expression()?);
        }
        self.expect(b')')?;
        let whole = if separator == b',' { Array::joined(&parts) } else { Array::stacked(&parts) };
        self.blame(open, whole)
    }

    /// An interval `[lower, upper]`.
    fn span(&mut self) -> Result<Span> {
        let open = self.at;
        self.expect(b'[')?;
        let lower = self.end_of_span(b'-')?;
        if !self.accept(TokenKind::Through) {
            self.expect(b',')?;
        }
        let upper = self.end_of_span(b'+')?;
        if self.peek() == TokenKind::Symbol(b',') {
            let cause = "an interval has two ends; if this is a decimal comma, write a point";
            return Err(self.fault(self.at, cause));
        }
        self.expect(b']')?;
        self.span_between(open, lower, upper)
    }

    fn span_between(&mut self, open: usize, lower: Option<Id>, upper: Option<Id>) -> Result<Span> {
        for end in [lower, upper].into_iter().flatten() {
            self.spend(self.problem.graph.below(&[end]).len())?;
        }
        self.blame(open, self.problem.graph.span_between(lower, upper))
    }

    /// A constant, or `None` for the infinity whose sign is `allowed`.
    fn end_of_span(&mut self, allowed: u8) -> Result<Option<Id>> {
        let (sign, name) = match self.peek() {
            TokenKind::Symbol(sign @ (b'+' | b'-')) => (sign, self.at + 1),
            _ => (b'+', self.at),
        };
        let is_infinity = self.kind_at(name) == TokenKind::Name
            && names::is_infinity(self.word(name))
            && self.kind_at(name + 1) != TokenKind::Symbol(b'(')
            && self.lookup(self.word(name)).is_none();
        if !is_infinity {
            return self.scalar().map(Some);
        }
        if sign != allowed {
            return Err(self.fault(self.at, "the bounds are reversed: this infinity is misplaced"));
        }
        self.at = name + 1;
        Ok(None)
    }
}
