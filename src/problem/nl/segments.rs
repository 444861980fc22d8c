//! The segments after the header, which may come in any order, and the problem that they make.

use super::expression;
use super::header::Header;
use super::names::Names;
use super::scanner::{Number, Scanner};
use crate::numeric::decimal::abridged;
use crate::problem::graph::{Graph, Id, Node, NumberId, ONE};
use crate::problem::{Constraint, Problem, Relation, Variable, powers};
use crate::{Error, Result};
use rug::Rational;

/// These suffixes make special ordered sets. All others only advise a solver.
const SOS_SUFFIXES: [&str; 4] = ["sosno", "ref", "sos", "sosref"];

/// A lower and an upper end. One that is missing is infinite.
type Bounds = [Option<Rational>; 2];
type Terms = Vec<(NumberId, Id)>;

/// A constraint's or an objective's function is the sum of these.
#[derive(Debug, Clone, Default)]
struct Row {
    expression: Option<Id>,
    linear: Option<Terms>,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    header: &'a Header,
    names: Names,
    graph: Graph,
    /// The variables, and then the named expressions.
    known: Vec<Option<Id>>,
    /// The constraints, and then the objectives.
    rows: Vec<Row>,
    row_bounds: Option<Vec<Bounds>>,
    variable_bounds: Option<Vec<Bounds>>,
    start: Vec<Option<f64>>,
    is_maximization: bool,
}

pub fn read<'a>(scanner: Scanner<'a>, header: &'a Header, names: Names) -> Result<Problem> {
    let mut graph = Graph::default();
    let mut known: Vec<Option<Id>> = (0..header.variables)
        .map(|index| Some(graph.insert(Node::Variable(index as u32))))
        .collect();
    known.resize(header.variables + header.defined, None);
    let mut reader = Reader {
        scanner,
        header,
        names,
        graph,
        known,
        rows: vec![Row::default(); header.constraints + header.objectives],
        row_bounds: None,
        variable_bounds: None,
        start: Vec::new(),
        is_maximization: false,
    };
    while !reader.scanner.is_done() {
        reader.segment()?;
    }
    reader.check_complete()?;
    reader.problem()
}

fn sum(graph: &mut Graph, expression: Id, mut terms: Terms) -> Id {
    terms.retain(|term| {
        *graph.rational(term.0) != 0 || !matches!(graph.node(term.1), Node::Variable(_))
    });
    for term in &mut terms {
        if *graph.rational(term.0) == 0 {
            // As a product, it keeps the domain of the named expression.
            let zero = graph.number(0);
            *term = (ONE, graph.mul(zero, term.1));
        }
    }
    if graph.as_number(expression).is_none_or(|number| *number != 0) {
        terms.push((ONE, expression));
    }
    match terms[..] {
        [] => expression,
        [(ONE, only)] => only,
        _ => graph.insert(Node::Sum(terms.into())),
    }
}

impl Reader<'_> {
    fn segment(&mut self) -> Result<()> {
        let Header { variables, constraints, .. } = *self.header;
        let is_new = match self.scanner.letter()? {
            letter @ (b'C' | b'O') => {
                let (place, name) = self.row(letter == b'O')?;
                if letter == b'O' {
                    self.is_maximization |= self.scanner.integer()? != 0 && place == constraints;
                }
                self.scanner.end_line()?;
                let expression = self.expression().map_err(|error| error.in_part(&name))?;
                self.rows[place].expression.replace(expression).is_none()
            }
            letter @ (b'J' | b'G') => {
                let (place, count) = (self.row(letter == b'G')?.0, self.scanner.count()?);
                let terms = self.terms(count, variables)?;
                self.rows[place].linear.replace(terms).is_none()
            }
            b'V' => {
                let (place, count) = (
                    self.scanner.index("named expression", self.known.len())?,
                    self.scanner.count()?,
                );
                self.scanner.integer()?;
                let (terms, expression) =
                    (self.terms(count, self.known.len())?, self.expression()?);
                self.known[place].replace(sum(&mut self.graph, expression, terms)).is_none()
            }
            b'r' => {
                let bounds = self.bounds(constraints)?;
                self.row_bounds.replace(bounds).is_none()
            }
            b'b' => {
                let bounds = self.bounds(variables)?;
                self.variable_bounds.replace(bounds).is_none()
            }
            letter => return self.hints(letter),
        };
        if is_new {
            Ok(())
        } else {
            Err(self.scanner.fault("the segment that ends here is given twice"))
        }
    }

    /// The segments that change nothing about the problem.
    fn hints(&mut self, letter: u8) -> Result<()> {
        let scanner = &mut self.scanner;
        let kind = match letter {
            b'x' | b'd' | b'k' | b'K' => 4,
            b'S' => scanner.integer()?,
            b'F' => return Err(scanner.fault("imported functions are not supported")),
            b'L' => return Err(scanner.fault("logical constraints are not supported")),
            _ => return Err(scanner.fault("expected the letter of a segment")),
        };
        let count = scanner.count()?;
        if letter == b'S' {
            let name = scanner.name()?;
            if SOS_SUFFIXES.contains(&name.as_str()) && count > 0 {
                return Err(scanner.fault(format!(
                    "SOS constraints (the suffix `{}`) are not supported",
                    abridged(&name)
                )));
            }
        }
        scanner.end_line()?;
        for _ in 0..count {
            match letter {
                b'x' => {
                    self.start.resize(self.header.variables, None);
                    let index = scanner.index("variable", self.header.variables)?;
                    self.start[index] = Some(scanner.double()?).filter(|value| value.is_finite());
                }
                b'k' | b'K' => _ = scanner.integer()?,
                _ if kind & 4 == 0 => _ = (scanner.integer()?, scanner.integer()?),
                _ => _ = (scanner.integer()?, scanner.double()?),
            }
            scanner.end_line()?;
        }
        Ok(())
    }

    /// Its place among the rows, and its name.
    fn row(&mut self, is_objective: bool) -> Result<(usize, String)> {
        let Header { constraints, objectives, .. } = *self.header;
        let (kind, first, count) = if is_objective {
            ("objective", constraints, objectives)
        } else {
            ("constraint", 0, constraints)
        };
        let own = self.scanner.index(kind, count)?;
        Ok((first + own, self.names.row(kind, own, first + own)))
    }

    fn expression(&mut self) -> Result<Id> {
        expression::read(&mut self.scanner, &mut self.graph, &self.known)
    }

    /// The lines after this one, each with one of the first `known` variables and its factor.
    fn terms(&mut self, count: usize, known: usize) -> Result<Terms> {
        self.scanner.end_line()?;
        let term = |_| {
            let node = self.known[self.scanner.index("variable", known)?];
            let node = node.ok_or_else(|| {
                self.scanner.fault("this expression is used before it is defined")
            })?;
            let weight = self.graph.weight(self.scanner.finite()?);
            self.scanner.end_line().map(|()| (weight, node))
        };
        (0..count).map(term).collect()
    }

    fn bounds(&mut self, count: usize) -> Result<Vec<Bounds>> {
        let end = |scanner: &mut Scanner<'_>, is_lower: bool| match scanner.number()? {
            Number::Finite(number) => Ok(Some(number)),
            Number::Infinite { is_negative } if is_negative == is_lower => Ok(None),
            Number::Infinite { .. } => Err(scanner.fault("no number is within this bound")),
        };
        let scanner = &mut self.scanner;
        scanner.end_line()?;
        let line = |_| {
            let bounds = match scanner.letter()? {
                b'0' => [end(scanner, true)?, end(scanner, false)?],
                b'1' => [None, end(scanner, false)?],
                b'2' => [end(scanner, true)?, None],
                b'3' => [None, None],
                b'4' => {
                    let value = scanner.finite()?;
                    [Some(value.clone()), Some(value)]
                }
                b'5' => return Err(scanner.fault("complementarity constraints are not supported")),
                _ => return Err(scanner.fault("expected a kind of bound, from 0 to 4")),
            };
            scanner.end_line().map(|()| bounds)
        };
        (0..count).map(line).collect()
    }

    /// A file that is cut between two segments would be another problem.
    fn check_complete(&self) -> Result<()> {
        let (constraints, objectives) = self.rows.split_at(self.header.constraints);
        let terms =
            |rows: &[Row]| rows.iter().flat_map(|row| &row.linear).map(Vec::len).sum::<usize>();
        let missing = if self.rows.iter().any(|row| row.expression.is_none()) {
            "the expression of a constraint or an objective"
        } else if self.variable_bounds.is_none() && self.header.variables > 0 {
            "the bounds of its variables"
        } else if self.row_bounds.is_none() && !constraints.is_empty() {
            "the bounds of its constraints"
        } else if terms(constraints) < self.header.linear_terms[0]
            || terms(objectives) < self.header.linear_terms[1]
        {
            "some linear terms that its header counts"
        } else {
            return Ok(());
        };
        Err(self.scanner.fault(format!("the file ends without {missing}")))
    }

    fn variables(&mut self) -> Result<Vec<Variable>> {
        let each = std::mem::take(&mut self.names.variables)
            .into_iter()
            .zip(self.variable_bounds.take().unwrap_or_default());
        let variable = |(index, (name, [mut lower, mut upper])): (usize, (String, Bounds))| {
            if self.header.binaries.contains(&index) {
                lower = lower.max(Some(0.into()));
                upper = upper.into_iter().chain([1.into()]).min();
            }
            let [lower, upper] = [lower, upper].map(|end| end.map(|end| self.graph.number(end)));
            let bounds = self.graph.span_between(lower, upper);
            let bounds = bounds.map_err(|cause| {
                Error::invalid(format!("variable `{}`: {cause}", abridged(&name)))
            })?;
            Ok(Variable {
                name,
                bounds,
                integer: self.header.integers.iter().any(|range| range.contains(&index)),
            })
        };
        each.enumerate().map(variable).collect()
    }

    fn problem(mut self) -> Result<Problem> {
        let variables = self.variables()?;
        let Self { mut graph, rows, header, mut names, .. } = self;
        let zero = graph.number(0);
        let is_linear: Vec<bool> = rows
            .iter()
            .map(|row| row.expression.is_none_or(|own| graph.as_number(own).is_some()))
            .collect();
        let function = |row: Row| {
            sum(&mut graph, row.expression.unwrap_or(zero), row.linear.unwrap_or_default())
        };
        let functions: Vec<Id> = rows.into_iter().map(function).collect();
        let mut constraints = Vec::new();
        for (row, bounds) in self.row_bounds.unwrap_or_default().into_iter().enumerate() {
            let body = functions[row];
            match bounds.map(|end| end.map(|end| graph.number(end))) {
                [None, None] if !is_linear[row] => {
                    // Any value will do, but there has to be one.
                    let (nothing, one) = (graph.mul(zero, body), graph.number(1));
                    constraints.push(Constraint {
                        node: graph.sub(nothing, one),
                        relation: Relation::AtMost,
                    });
                }
                [Some(lower), Some(upper)] if lower == upper => constraints
                    .push(Constraint { node: graph.sub(body, lower), relation: Relation::Equal }),
                [lower, upper] => {
                    let sides = [
                        lower.map(|lower| graph.sub(lower, body)),
                        upper.map(|upper| graph.sub(body, upper)),
                    ];
                    constraints.extend(
                        sides
                            .into_iter()
                            .flatten()
                            .map(|node| Constraint { node, relation: Relation::AtMost }),
                    );
                }
            }
        }
        if header.objectives > 1 {
            let first = names.row("objective", 0, header.constraints);
            names.warnings.push(format!(
                "there are {} objectives, and only the first is used: {first}",
                header.objectives
            ));
        }
        powers::checked(Problem {
            graph,
            variables,
            constraints,
            objective: Some(functions.get(header.constraints).copied().unwrap_or(zero)),
            is_maximization: self.is_maximization,
            start: self.start,
            warnings: names.warnings,
            ..Problem::default()
        })
    }
}
