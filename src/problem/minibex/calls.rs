//! Calls of the built-in functions and of the text's own.

use super::array::{Array, describe};
use super::lexer::{Keyword, TokenKind};
use super::names;
use super::reader::{Reader, UserFunction};
use crate::Result;
use crate::numeric::decimal::abridged;
use crate::numeric::{Binary, Function};
use crate::problem::Id;
use crate::problem::graph::Node;
use std::sync::Arc;

impl Reader<'_> {
    fn arguments(&mut self) -> Result<Vec<Array>> {
        self.expect(b'(')?;
        let mut arguments = vec![self.expression()?];
        while self.symbol(b',') {
            arguments.push(self.expression()?);
        }
        self.expect(b')')?;
        Ok(arguments)
    }

    fn scalar_arguments<const N: usize>(&mut self, name: usize) -> Result<[Id; N]> {
        let arguments = self.arguments()?;
        let scalars = arguments.iter().map(|argument| self.require_scalar(name + 2, argument));
        let scalars: Vec<Id> = scalars.collect::<Result<_>>()?;
        scalars.try_into().map_err(|given: Vec<Id>| self.wrong_count(name, N, given.len()))
    }

    fn wrong_count(&self, name: usize, wanted: usize, given: usize) -> crate::Error {
        let hint = (name..self.at).map(|token| self.decimal_comma_hint(token)).max();
        let (word, hint) = (abridged(self.word(name)), hint.unwrap_or_default());
        let is_logarithm = names::canonical(&word) == "ln" && hint.is_empty();
        let hint = if is_logarithm { "; for another base, write `log(x)/log(base)`" } else { hint };
        let plural = if wanted == 1 { "" } else { "s" };
        self.fault(name, format!("`{word}` takes {wanted} argument{plural}, not {given}{hint}"))
    }

    /// The value of the undeclared name at `token`, which has just been taken.
    pub fn built_in(&mut self, token: usize) -> Result<Array> {
        let name = names::canonical(self.word(token));
        let is_call = self.peek() == TokenKind::Symbol(b'(');
        // A function's body cannot see a variable, and must not take it for something else.
        let is_hidden = self.globals.contains_key(self.word(token));
        let id = match (name.as_str(), names::function(&name)) {
            ("pi", _) => self.problem.graph.insert(Node::Pi),
            ("e", _) if !is_hidden => {
                let is_base =
                    matches!(self.peek(), TokenKind::Symbol(b'^') | TokenKind::Cellwise(b'^'));
                if self.word(token) == "e"
                    && !is_base
                    && ["d", "f"].iter().any(|next| self.globals.contains_key(next))
                {
                    self.warn(token, "`e` is not declared, so it is Euler's number");
                }
                self.has_named_e = true;
                let one = self.problem.graph.number(1);
                self.problem.graph.unary(Function::Exp, one)
            }
            ("hypot", _) if is_call => {
                let [a, b] = self.scalar_arguments(token)?;
                self.problem.graph.hypot(a, b)
            }
            ("exp2", _) if is_call => {
                let [exponent] = self.scalar_arguments(token)?;
                let two = self.problem.graph.number(2);
                self.raise(token, two, exponent)?
            }
            ("cot", _) if is_call => {
                let [angle] = self.scalar_arguments(token)?;
                let graph = &mut self.problem.graph;
                let [cosine, sine] = [Function::Cos, Function::Sin].map(|f| graph.unary(f, angle));
                graph.div(cosine, sine)
            }
            (_, Some(function)) if is_call || names::is_reserved(&name) || !is_hidden => {
                let [argument] = self.scalar_arguments(token)?;
                self.problem.graph.unary(function, argument)
            }
            ("sum", _) if is_call => return self.sum(),
            ("min", _) if is_call => self.extreme(token, Binary::Min)?,
            ("max", _) if is_call => self.extreme(token, Binary::Max)?,
            ("atan2", _) => {
                let [y, x] = self.scalar_arguments(token)?;
                self.problem.graph.binary(Binary::Atan2, y, x)
            }
            ("sqr", _) => {
                let [base] = self.scalar_arguments(token)?;
                self.problem.graph.power(base, 2)
            }
            ("pow", _) => {
                let [base, exponent] = self.scalar_arguments(token)?;
                self.raise(token, base, exponent)?
            }
            ("diff", _) if is_call && self.inside_body.is_some() => {
                // The arguments are in place before the body is read, and may depend on each other.
                return Err(self.fault(token, "`diff` is not supported inside a function"));
            }
            ("diff", _) if is_call => {
                let [root, variable] = self.scalar_arguments(token)?;
                if !matches!(self.problem.graph.node(variable), Node::Variable(_)) {
                    return Err(self.fault(token, "`diff` takes an expression and a variable"));
                }
                self.spend(self.problem.graph.below(&[root]).len())?;
                let slope = self.problem.graph.derivative(root, variable);
                self.blame(token, slope)?
            }
            ("inf" | "sup", _) if is_call => {
                let [interval] = self.scalar_arguments(token)?;
                let span = self.blame(token, self.as_span(interval))?;
                let end = if name == "inf" { span.lower } else { span.upper };
                end.ok_or_else(|| self.fault(token, "this end of the interval is infinite"))?
            }
            _ => {
                let Some(function) = names::reciprocal(&name).filter(|_| is_call) else {
                    return Err(self.fault(token, self.why_unknown(token, &name)));
                };
                let [argument] = self.scalar_arguments(token)?;
                let value = self.problem.graph.unary(function, argument);
                self.problem.graph.power(value, -1)
            }
        };
        Ok(Array::scalar(id))
    }

    fn extreme(&mut self, token: usize, function: Binary) -> Result<Id> {
        let arguments = self.arguments()?;
        let cells: Vec<Id> = match arguments.as_slice() {
            [vector] => vector.cells.clone(),
            _ => arguments.iter().map(|a| self.require_scalar(token, a)).collect::<Result<_>>()?,
        };
        Ok(cells[1..].iter().fold(cells[0], |a, &b| self.problem.graph.binary(function, a, b)))
    }

    /// `sum(i=first:last, term)`, after its name.
    fn sum(&mut self) -> Result<Array> {
        self.expect(b'(')?;
        let mut total: Option<Array> = None;
        let nesting = |kind| match kind {
            TokenKind::Symbol(b'(') => 1,
            TokenKind::Symbol(b')') => -1,
            _ => 0,
        };
        self.repeat(b',', nesting, |reader| {
            let (start, term) = (reader.at, reader.expression()?);
            total = Some(match total.take() {
                None => term.computed(),
                Some(sum) => {
                    let outcome = sum.zip(&term, |a, b| reader.problem.graph.add(a, b));
                    reader.blame(start, outcome)?
                }
            });
            Ok(())
        })?;
        self.expect(b')')?;
        Ok(total.unwrap_or_else(|| Array::scalar(self.problem.graph.number(0))))
    }

    /// Calls the text's own function, whose name at `token` has just been taken.
    pub fn call(&mut self, token: usize, function: &UserFunction) -> Result<Array> {
        let arguments = self.arguments()?;
        if arguments.len() != function.parameters.len() {
            return Err(self.wrong_count(token, function.parameters.len(), arguments.len()));
        }
        for (argument, &(name, size)) in arguments.iter().zip(&function.parameters) {
            if argument.size() != size {
                let (name, wanted, found) = (self.word(name), describe(size), argument.describe());
                return Err(self.fault(token, format!("`{name}` must be {wanted}, not {found}")));
            }
        }
        let after_call = self.at;
        let value = self.function_body(function, arguments)?;
        self.at = after_call;
        Ok(value)
    }

    /// Reads a function's body through its `end`, with these values for its parameters.
    pub fn function_body(&mut self, function: &UserFunction, values: Vec<Array>) -> Result<Array> {
        let names = function.parameters.iter().map(|&(name, _)| self.word(name));
        let scope = names.zip(values.into_iter().map(Arc::new)).collect();
        let caller = (std::mem::replace(&mut self.locals, scope), self.inside_body);
        (self.at, self.inside_body) = (function.body, Some(function.body));
        while !self.keyword(Keyword::Return) {
            if self.peek() != TokenKind::Name {
                return Err(self.unexpected("an assignment or `return`"));
            }
            self.assignment()?;
            self.expect(b';')?;
        }
        let value = self.expression()?;
        self.symbol(b';');
        if !self.keyword(Keyword::End) {
            return Err(self.unexpected("`end`"));
        }
        self.spend(self.at - function.body)?;
        (self.locals, self.inside_body) = caller;
        Ok(value)
    }

    fn assignment(&mut self) -> Result<()> {
        let name = self.name()?;
        self.expect(b'=')?;
        let value = self.expression()?;
        self.locals.insert(self.word(name), Arc::new(value));
        Ok(())
    }
}
