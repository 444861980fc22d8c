//! Problems from pieces of text: declarations, an objective and constraints, each by itself.

use super::constraints::is_relation;
use super::lexer::{self, Keyword, TokenKind};
use super::reader::Reader;
use super::{on_large_stack, on_one_line};
use crate::problem::Problem;
use crate::{Error, Result};

pub fn read_expression(objective: Option<&str>, variables: &[&str]) -> Result<Problem> {
    on_large_stack(&[variables, objective.as_slice()].concat(), || {
        let mut reader = Reader::default();
        let mut source = String::from("variables\n");
        for (number, text) in (1..).zip(variables) {
            let line = reader.start_without_comments(text).and_then(|()| reader.lone_variable());
            let line = line.map_err(|error| error.in_source(format!("<variable {number}>")))?;
            source.push_str(&format!("  {line};\n"));
        }
        if let Some(text) = objective {
            let line = reader.start_without_comments(text).and_then(|()| reader.lone_objective());
            let line = line.map_err(|error| error.in_source("<expression>"))?;
            source.push_str(&format!("minimize\n  {line};\n"));
        }
        let problem = reader.finish().map_err(|error| error.in_source("<expression>"))?;
        Ok(Problem { source: Some(source), ..problem })
    })
}

/// Writes the `constraints` into the problem's text, and reads that again, so that they see its
/// constants and functions. If they `are_equations`, one without a relation is to be zero.
pub fn add_constraints(
    problem: &Problem,
    constraints: &[&str],
    are_equations: bool,
) -> Result<Problem> {
    let kind = if are_equations { "equation" } else { "constraint" };
    let mut text = open_for_constraints(&problem.to_minibex())?;
    let first_line = text.matches('\n').count() + 1;
    for (number, constraint) in (1..).zip(constraints) {
        let has_relation = check_lone(constraint)
            .map_err(|error| error.in_source(format!("<{kind} {number}>")))?;
        let zero = if are_equations && !has_relation { " = 0" } else { "" };
        text += &format!("{}{zero};\n", on_one_line(constraint));
    }
    text += "end\n";
    let constrained = Problem::parse(&text).map_err(|mut error| {
        if let Error::Text { location, cause } = &mut error
            && location.line >= first_line
        {
            let number = (location.line - first_line + 1).min(constraints.len());
            location.source = Some(format!("<{kind} {number}>"));
            location.line = 1;
            if let Some(name) = cause
                .strip_prefix("unknown name `")
                .and_then(|rest| rest.split_once("`: declare it under"))
            {
                *cause =
                    format!("unknown name `{0}`: declare it, as with --var '{0}=[0,1]'", name.0);
            }
        }
        error
    })?;
    constraints.iter().try_for_each(|constraint| check_names(problem, &constrained, constraint))?;
    Ok(constrained)
}

/// Refuses a variable's name that means something else in the problem's text, as `pi` from a `.col` file does.
fn check_names(problem: &Problem, as_written: &Problem, constraint: &str) -> Result<()> {
    let words: Vec<&str> = constraint
        .split(|c| !lexer::continues_name(c))
        .filter(|word| word.starts_with(lexer::starts_name))
        .collect();
    let mut names = problem.variable_names().zip(as_written.variable_names());
    match names.find(|(name, written)| name != written && words.contains(name)) {
        Some((name, written)) => Err(Error::invalid(format!(
            "in a constraint, write the variable `{name}` as `{written}`"
        ))),
        None => Ok(()),
    }
}

/// The text up to where more constraints can follow, on a new line.
fn open_for_constraints(text: &str) -> Result<String> {
    let mut tokens = lexer::tokens(text)?;
    tokens.retain(|token| !matches!(token.kind, TokenKind::EndOfText | TokenKind::Symbol(b';')));
    let count =
        |keyword| tokens.iter().filter(|token| token.kind == TokenKind::Keyword(keyword)).count();
    // Functions and loops have an `end` each, and one more closes the text.
    let is_closed = count(Keyword::End) > count(Keyword::Function) + count(Keyword::For);
    let has_block = count(Keyword::Constraints) > 0;
    let last = tokens.len().saturating_sub(1 + usize::from(is_closed));
    let Some(last) = tokens.get(last) else { return Ok(text.to_owned()) };
    let stop = if matches!(last.kind, TokenKind::Keyword(_)) { "" } else { ";" };
    Ok(format!(
        "{}{stop}\n{}",
        &text[..last.end as usize],
        if has_block { "" } else { "constraints\n" }
    ))
}

/// Refuses a text that would reach beyond the constraints, and says whether it has a relation.
fn check_lone(text: &str) -> Result<bool> {
    let mut reader = Reader::default();
    reader.start_without_comments(text)?;
    if reader.peek() == TokenKind::EndOfText {
        return Err(reader.unexpected("a constraint"));
    }
    let mut has_relation = reader.word(0).eq_ignore_ascii_case("integer");
    while reader.peek() != TokenKind::EndOfText {
        if matches!(reader.peek(), TokenKind::Keyword(keyword) if keyword != Keyword::In) {
            return Err(reader.unexpected("a constraint alone"));
        }
        let is_of_a_sum = reader.word(reader.at.saturating_sub(3)).eq_ignore_ascii_case("sum");
        has_relation |= is_relation(reader.peek()) && !is_of_a_sum;
        reader.at += 1;
    }
    Ok(has_relation)
}

impl Reader<'_> {
    fn end_of_text(&mut self) -> Result<()> {
        self.symbol(b';');
        match self.accept(TokenKind::EndOfText) {
            true => Ok(()),
            false => Err(self.unexpected("an operator or the end of the text")),
        }
    }

    /// Reads a whole text such as `x=[0,1]`, and returns it as a Minibex declaration.
    fn lone_variable(&mut self) -> Result<String> {
        let line = match self.variable()? {
            Some(domain) => {
                format!("{} in {}", self.words(0, domain - 2), self.words(domain, self.at - 1))
            }
            None => self.words(0, self.at - 1).to_owned(),
        };
        self.end_of_text().map(|()| line)
    }

    /// Reads a whole text that is an objective, and returns it without comments at its ends.
    fn lone_objective(&mut self) -> Result<String> {
        self.problem.objective = Some(self.scalar()?);
        let line = self.words(0, self.at - 1).to_owned();
        self.end_of_text().map(|()| line)
    }
}
