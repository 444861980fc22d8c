//! The blocks of a problem, and the declarations in them.

use super::array::{Array, describe};
use super::check_variable_count;
use super::lexer::{Keyword, TokenKind};
use super::reader::{Meaning, Reader, UserFunction};
use crate::Result;
use crate::numeric::decimal::abridged;
use crate::problem::graph::Node;
use crate::problem::{Id, Span, Variable};
use std::sync::Arc;

impl Reader<'_> {
    pub fn problem_blocks(&mut self) -> Result<()> {
        if self.keyword(Keyword::Constants) {
            while self.peek() == TokenKind::Name && !self.at_foreign_block() {
                self.constant()?;
                self.end_of_statement()?;
            }
        }
        self.functions()?;
        if !self.keyword(Keyword::Variables) {
            return Err(self.misplaced("`variables`"));
        }
        self.variables()?;
        self.functions()?;
        if self.keyword(Keyword::Minimize) {
            self.problem.objective = Some(self.scalar()?);
            self.end_of_statement()?;
        }
        if self.keyword(Keyword::Constraints) {
            self.constraints()?;
            // Without its `end`, a file that was cut short would read as a smaller problem.
            if !self.keyword(Keyword::End) {
                return Err(self.misplaced("a constraint or `end`"));
            }
        } else {
            self.keyword(Keyword::End);
        }
        self.symbol(b';');
        match self.accept(TokenKind::EndOfText) {
            true => Ok(()),
            false => Err(self.misplaced("the end of the text")),
        }
    }

    fn variables(&mut self) -> Result<()> {
        // The first name of this statement that has no bounds.
        let mut unbounded = None;
        while self.peek() == TokenKind::Name && !self.at_foreign_block() {
            let name = self.at;
            if self.variable()?.is_none() {
                unbounded.get_or_insert(name);
            } else if let Some(earlier) = unbounded.take() {
                let [first, last] = [earlier, name].map(|token| abridged(self.word(token)));
                self.warn(
                    earlier,
                    &format!(
                        "`{first}` has no bounds: those after `{last}` are for `{last}` alone"
                    ),
                );
            }
            if !self.symbol(b',') {
                self.end_of_statement()?;
                unbounded = None;
            }
        }
        Ok(())
    }

    /// Whether the next word starts a block of another dialect, and is not a name being declared.
    fn at_foreign_block(&self) -> bool {
        self.peek() == TokenKind::Name && super::lexer::is_foreign_keyword(self.word(self.at))
    }

    fn misplaced(&self, wanted: &str) -> crate::Error {
        use Keyword::*;
        let cause = match self.peek() {
            TokenKind::Name if self.at_foreign_block() => format!(
                "`{}` is not supported: the objective follows `minimize`, and maximizing is an \
                 option of the search",
                self.word(self.at)
            ),
            TokenKind::Keyword(Constants | Variables | Function | Minimize | Constraints) => {
                format!(
                    "expected {wanted}: the blocks come once each, in the order constants, variables, \
                 functions, minimize, constraints"
                )
            }
            _ => return self.unexpected(wanted),
        };
        self.fault(self.at, cause)
    }

    /// Takes a `;`, which is optional before a keyword or the end of the text.
    pub fn end_of_statement(&mut self) -> Result<()> {
        match self.peek() {
            TokenKind::Keyword(Keyword::In) => self.expect(b';'),
            TokenKind::Keyword(_) | TokenKind::EndOfText => Ok(()),
            _ => self.expect(b';'),
        }
    }

    /// The dimensions after a declared name.
    fn size(&mut self) -> Result<[usize; 3]> {
        let (start, mut lengths) = (self.at, Vec::new());
        while self.symbol(b'[') {
            match usize::try_from(self.whole_number()?) {
                Ok(length @ 1..) => lengths.push(length),
                _ => return Err(self.fault(self.at - 1, "a dimension must be at least 1")),
            }
            self.expect(b']')?;
        }
        self.spend(lengths.iter().fold(1, |cells, &length| length.saturating_mul(cells)))?;
        match lengths[..] {
            [] => Ok([1, 1, 1]),
            [rows] => Ok([1, rows, 1]),
            [rows, columns] => Ok([1, rows, columns]),
            [pages, rows, columns] => Ok([pages, rows, columns]),
            _ => Err(self.fault(start, "an array has at most three dimensions")),
        }
    }

    /// Reads a value for an array of `size`. A scalar stands for every cell.
    fn value_of_size(&mut self, size: [usize; 3]) -> Result<Array> {
        let (start, value) = (self.at, self.expression_or_range()?);
        let [pages, rows, columns] = size;
        if value.cells.iter().any(|&cell| self.problem.graph.varies(cell)) {
            return Err(self.fault(start, "expected a constant, but this depends on a variable"));
        }
        match value.as_scalar() {
            Some(_) => Ok(value.repeated(size)),
            None if [value.pages * value.rows, value.columns] == [pages * rows, columns] => {
                Ok(Array { pages, rows, columns, ..value })
            }
            None => {
                let (wanted, found) = (describe(size), value.describe());
                let hint = if size == [1; 3] { "; an interval is written `[a, b]`" } else { "" };
                Err(self.fault(start, format!("expected {wanted}, found {found}{hint}")))
            }
        }
    }

    fn constant(&mut self) -> Result<()> {
        let (name, size) = (self.name()?, self.size()?);
        if !self.symbol(b'=') && !self.keyword(Keyword::In) {
            return Err(self.unexpected("`=` or `in`"));
        }
        let mut value = self.value_of_size(size)?;
        let graph = &self.problem.graph;
        let is_interval = |id: Id| matches!(graph.node(id), Node::Parameter(_));
        if let [first, .., last] = value.cells[..]
            && first == last
            && !is_interval(first)
            && graph.below(&[first]).into_iter().any(is_interval)
        {
            self.warn(
                name,
                "these cells share one unknown number: only a plain interval gives each its own",
            );
        }
        // The cells that one interval fills are not known to be equal.
        for cell in &mut value.cells {
            if let Node::Parameter(parameter) = *self.problem.graph.node(*cell) {
                *cell = self.problem.graph.parameter(self.problem.graph.span(parameter));
            }
        }
        self.declare(name, Meaning::Value(Arc::new(value)), false)
    }

    /// The interval that a node stands for: its own, or the one point of a constant.
    pub fn as_span(&self, id: Id) -> Result<Span, String> {
        match *self.problem.graph.node(id) {
            Node::Parameter(parameter) => Ok(self.problem.graph.span(parameter)),
            _ => self.problem.graph.span_between(Some(id), Some(id)),
        }
    }

    /// Reads one declaration, and returns the first token of its domain, if it has one.
    pub fn variable(&mut self) -> Result<Option<usize>> {
        let (name, size) = (self.name()?, self.size()?);
        let [pages, rows, columns] = size;
        let count = pages * rows * columns;
        self.blame(name, check_variable_count(self.problem.variables.len() + count))?;
        let start = (self.keyword(Keyword::In) || self.symbol(b'=')).then_some(self.at);
        let domains = start.map(|_| self.value_of_size(size)).transpose()?;
        let mut cells = Vec::with_capacity(count);
        for k in 0..count {
            let bounds = match &domains {
                Some(domains) => match self.range_at(domains, k) {
                    Some(range) => Ok(range),
                    None => self
                        .problem
                        .graph
                        .span_between(Some(domains.cells[k]), Some(domains.cells[k])),
                },
                None => self.problem.graph.span_between(None, None),
            };
            let bounds = self.blame(start.unwrap_or(name), bounds)?;
            let (page, row, column) =
                (k / columns / rows + 1, k / columns % rows + 1, k % columns + 1);
            let word = self.word(name);
            let name = match size {
                [1, 1, 1] => word.to_owned(),
                [1, 1, _] | [1, _, 1] => format!("{word}({})", k + 1),
                [1, ..] => format!("{word}({row},{column})"),
                _ => format!("{word}({page},{row},{column})"),
            };
            self.spend(name.len() / 8)?;
            let index = self.problem.variables.len() as u32;
            cells.push(self.problem.graph.insert(Node::Variable(index)));
            self.problem.variables.push(Variable { name, bounds, integer: false });
        }
        self.declare(name, Meaning::Value(Arc::new(Array::new(size, cells))), true)?;
        Ok(start)
    }

    fn functions(&mut self) -> Result<()> {
        while self.keyword(Keyword::Function) {
            let name = self.name()?;
            self.expect(b'(')?;
            let mut parameters: Vec<(usize, [usize; 3])> = Vec::new();
            let mut seen = rustc_hash::FxHashSet::default();
            while parameters.is_empty() || self.symbol(b',') {
                let parameter = self.name()?;
                if !seen.insert(self.word(parameter)) {
                    let word = abridged(self.word(parameter));
                    return Err(self.fault(parameter, format!("`{word}` is declared twice")));
                }
                parameters.push((parameter, self.size()?));
            }
            self.expect(b')')?;
            let function = UserFunction { parameters, body: self.at };
            // Reading the body once, on stand-in variables, finds its faults and its end.
            let mut next = u32::MAX;
            let stand_in = |&(_, [pages, rows, columns]): &(usize, [usize; 3])| {
                let cells = (0..pages * rows * columns).map(|_| {
                    next -= 1;
                    self.problem.graph.insert(Node::Variable(next))
                });
                Array::new([pages, rows, columns], cells.collect())
            };
            let stand_ins = function.parameters.iter().map(stand_in).collect();
            self.function_body(&function, stand_ins)?;
            self.declare(name, Meaning::Function(Arc::new(function)), false)?;
            self.symbol(b';');
        }
        Ok(())
    }
}
