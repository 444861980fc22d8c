//! Assignments, and the values that they leave.

use super::Complaint;
use super::calls::is_type;
use super::dialect::Dialect;
use super::expression::{Parser, Scope, Selection};
use super::lexer;
use super::split::{sides, split, statements};
use super::token::{Lexeme, Piece};
use super::value::{ROOT_DECIMALS, Scalar, Value};
use rustc_hash::FxHashMap;

/// The most cells that are made or copied in all.
const MOST_WORK: usize = 20_000_000;
/// Values can change in ways that are not followed here.
const CONTROL: [&str; 12] = [
    "for", "while", "do", "if", "else", "elif", "elseif", "switch", "select", "case", "match",
    "where",
];
/// Calls that change their arguments, beside methods and Julia's functions with `!`.
const CHANGING: [&str; 9] =
    ["call", "del", "reverse", "sort", "swap", "memcpy", "copy", "fill", "scale"];
/// How deep lists may be in lists.
const MOST_INDICES: usize = 8;

#[derive(Debug, Clone)]
pub struct Binding {
    pub name: String,
    pub offset: usize,
    /// A value that cannot be read matters only if it is needed.
    pub value: Result<Value, Complaint>,
    /// Whether another value was computed from it.
    pub is_used: bool,
    /// Whether that was done since it last changed.
    is_spent: bool,
}

#[derive(Debug, Default)]
pub struct Program {
    /// In the order of their first assignments.
    pub bindings: Vec<Binding>,
    pub warnings: Vec<String>,
    places: FxHashMap<String, usize>,
    dialect: Dialect,
    work: usize,
}

impl Scope for Program {
    fn value(&mut self, name: &str) -> Option<Result<Value, Complaint>> {
        let binding = &mut self.bindings[*self.places.get(name)?];
        binding.is_used = true;
        binding.is_spent = true;
        self.work += binding.value.as_ref().map_or(0, Value::size);
        Some(if self.work > MOST_WORK {
            Err((binding.offset, too_much()))
        } else {
            binding.value.clone()
        })
    }

    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn spend(&mut self, work: usize) -> Result<(), String> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK { Err(too_much()) } else { Ok(()) }
    }
}

const UNFOLLOWED: &str = "loops and conditions are not followed: paste only the assignments";

fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn is_control(first: &Lexeme<'_>) -> bool {
    matches!(first.piece, Piece::Name(word) if is_one_of(word, &CONTROL))
}

fn too_much() -> String {
    format!("the text may make at most {MOST_WORK} numbers")
}

pub fn read(text: &str) -> Result<Program, Complaint> {
    let lexemes = lexer::lexemes(text)?;
    let mut program = Program { dialect: Dialect::of(&lexemes), ..Program::default() };
    if let Some(floor) =
        lexemes.iter().find(|lexeme| program.dialect.is_python && lexeme.text == "//")
    {
        return Err((
            floor.offset,
            "Python's `//` rounds down: write `/`, or the value".to_owned(),
        ));
    }
    let mut waiting = Vec::new();
    let mut was_assignment = false;
    for statement in statements(&lexemes) {
        let is_assignment = sides(statement).len() > 1;
        if !is_assignment {
            program.check_harmless(text, statement, was_assignment)?;
        }
        was_assignment = is_assignment;
        if !program.execute(statement)? {
            waiting.push(statement);
        }
    }
    // A paper may give `g1 = 1 - 2 g2` before `g2`.
    let is_unread = |program: &Program, name: &str| {
        program.places.get(name).is_some_and(|&place| program.bindings[place].value.is_err())
    };
    for statement in waiting.into_iter().rev() {
        if matches!(statement, [Lexeme { piece: Piece::Name(name), .. }, Lexeme { piece: Piece::Mark('='), .. }, ..] if is_unread(&program, name))
        {
            program.execute(statement)?;
        }
    }
    program.warn(&lexemes);
    Ok(program)
}

/// One number, or arithmetic on numbers.
pub fn scalar(text: &str) -> Result<Scalar, Complaint> {
    let value = Parser::new(&lexer::lexemes(text)?, &mut Program::default()).whole()?;
    value.as_scalar().cloned().ok_or((0, "expected one number".to_owned()))
}

/// A text with no names, as cells in rows.
pub fn cells(text: &str) -> Result<Value, Complaint> {
    Parser::new(&lexer::lexemes(text)?, &mut Program::default()).rows()
}

impl Program {
    /// Refuses a statement that is no assignment, unless it has no value and changes none.
    fn check_harmless(
        &self,
        text: &str,
        statement: &[Lexeme<'_>],
        follows_assignment: bool,
    ) -> Result<(), Complaint> {
        let first = &statement[0];
        let is_inexact = |lexeme: &Lexeme<'_>| match &lexeme.piece {
            Piece::Number(number, _) => number.as_whole().is_none(),
            piece => *piece == Piece::Mark('/'),
        };
        let is_known = |lexeme: &Lexeme<'_>| matches!(lexeme.piece, Piece::Name(name) if self.places.contains_key(name));
        let is_method = first.text.rsplit('.').skip(1).any(|owner| self.places.contains_key(owner));
        let has_bang = text[first.offset + first.text.len()..].starts_with("!(")
            && !first.text.starts_with("print")
            && !first.text.starts_with("assert");
        let is_counted =
            statement.iter().any(|lexeme| matches!(lexeme.piece, Piece::Mark('+' | '-')));
        let is_changing = has_bang
            || is_counted
            || matches!(first.piece, Piece::Name(word) if is_one_of(word, &CHANGING));
        let cause = if !matches!(first.piece, Piece::Name(_) | Piece::Mark('@'))
            || statement.iter().any(is_inexact)
        {
            "this is no assignment: put `#` before a comment"
        } else if is_method || (is_changing && statement.iter().any(is_known)) {
            "this may change a value, and only assignments are read"
        } else if follows_assignment
            && is_known(first)
            && text[..first.offset].trim_end().ends_with(',')
        {
            "this may be part of the value before it: put a list in brackets"
        } else {
            return Ok(());
        };
        Err((first.offset, if is_control(first) { UNFOLLOWED } else { cause }.to_owned()))
    }

    /// Says whether the statement's value could be read.
    fn execute(&mut self, statement: &[Lexeme<'_>]) -> Result<bool, Complaint> {
        if is_control(&statement[0]) {
            return Err((statement[0].offset, UNFOLLOWED.to_owned()));
        }
        let sides = sides(statement);
        let Some((source, targets @ [_, ..])) = sides.split_last() else { return Ok(true) };
        let is_one_name = |target: &&[Lexeme<'_>]| {
            split(target, |place| matches!(target[place].piece, Piece::Name(_))).len() == 2
                && matches!(target[0].piece, Piece::Name(_))
        };
        if !targets[1..].iter().all(is_one_name) {
            return Err((
                statement[0].offset,
                "these may be several assignments: put `;` between them".to_owned(),
            ));
        }
        let value = match source {
            [] => match statement[0].piece {
                Piece::Name(name) => Err((statement[0].offset, format!("`{name}` has no value"))),
                _ => Err((statement[0].offset, "this has no value".to_owned())),
            },
            _ => Parser::new(source, self).whole(),
        };
        for target in targets {
            self.assign(target, &value)?;
        }
        Ok(value.is_ok())
    }

    fn assign(
        &mut self,
        target: &[Lexeme<'_>],
        value: &Result<Value, Complaint>,
    ) -> Result<(), Complaint> {
        let offset = target.first().map_or(0, |lexeme| lexeme.offset);
        if matches!(
            target.last().map(|lexeme| &lexeme.piece),
            Some(Piece::Mark('+' | '-' | '*' | '/'))
        ) {
            return Err((offset, "only plain assignments are read".to_owned()));
        }
        // After Fortran's `::` and before Rust's `:`, and else the last word, is the name.
        let parts = split(target, |place| target[place].piece == Piece::Mark(':'));
        let own = if parts.len() == 3 { parts[2] } else { parts[0] };
        let words = split(own, |place| matches!(own[place].piece, Piece::Name(_)));
        let indices = words[words.len() - 1];
        let Some(Lexeme { piece: Piece::Name(name), .. }) =
            own.get((own.len() - indices.len()).wrapping_sub(1))
        else {
            return Err((offset, "expected a name before `=`".to_owned()));
        };
        // What follows the name in a declaration is its size.
        let is_declaration = parts.len() > 1
            || words.len() > 2
            || matches!(own[0].piece, Piece::Name(word) if is_type(word) && word != *name);
        let is_whole = indices.is_empty()
            || (is_declaration && value.as_ref().is_ok_and(|value| value.as_list().is_some()));
        let place = *self.places.entry((*name).to_owned()).or_insert(self.bindings.len());
        if place == self.bindings.len() {
            self.bindings.push(Binding {
                name: (*name).to_owned(),
                offset,
                value: Ok(Value::Hole),
                is_used: false,
                is_spent: false,
            });
        }
        let value = match value {
            Ok(value) if self.bindings[place].value.is_ok() || !is_whole => value,
            _ => {
                self.bindings[place].value = value.clone();
                return Ok(());
            }
        };
        let mut parser = Parser::new(if is_whole { &[] } else { indices }, self);
        let selections = parser.selections()?;
        if parser.peek().is_some() {
            return parser.fault("expected an index or `=`");
        }
        if selections.len() + value.depth() > MOST_INDICES {
            return Err((offset, format!("an array may have at most {MOST_INDICES} indices")));
        }
        let cells = selections.iter().map(|selection| match *selection {
            Selection::One(start) | Selection::From { start, .. } => {
                start.saturating_add(value.size())
            }
        });
        self.spend(cells.fold(0, usize::saturating_add)).map_err(|cause| (offset, cause))?;
        let binding = &mut self.bindings[place];
        let may_replace = std::mem::take(&mut binding.is_spent);
        if let Ok(array) = &mut binding.value {
            store(array, &selections, value, may_replace).map_err(|cause| (offset, cause))?;
        }
        Ok(())
    }

    fn warn(&mut self, lexemes: &[Lexeme<'_>]) {
        fn is_rounded(value: &Value) -> bool {
            value.as_scalar().is_some_and(|scalar| scalar.is_rounded)
                || value.as_list().is_some_and(|items| items.iter().any(is_rounded))
        }
        if self.bindings.iter().any(|binding| binding.value.as_ref().is_ok_and(is_rounded)) {
            self.warnings.push(format!("values with roots in them are rounded to {ROOT_DECIMALS} decimals, and those are the given numbers"));
        }
        let has_integers = lexemes.iter().any(|lexeme| is_one_of(lexeme.text, &["int", "integer"]));
        let is_whole = |lexeme: &Lexeme<'_>| match lexeme.piece {
            Piece::Number(_, digits) => digits.bytes().all(|byte| byte.is_ascii_digit()),
            Piece::Name(name) => {
                has_integers
                    && self.places.get(name).is_some_and(|&place| {
                        self.bindings[place].value.as_ref().is_ok_and(|value| {
                            value.as_scalar().and_then(Scalar::as_whole).is_some()
                        })
                    })
            }
            _ => false,
        };
        let divides_wholes = |three: &[Lexeme<'_>]| {
            is_whole(&three[0]) && three[1].piece == Piece::Mark('/') && is_whole(&three[2])
        };
        if self.dialect.rounds_quotients && lexemes.windows(3).any(divides_wholes) {
            self.warnings.push("a quotient of whole numbers is read as a fraction, but C, Fortran and Rust would round it to a whole number".to_owned());
        }
    }
}

/// Puts `value` at the `selections` of `array`, which grows as it must. A value that is replaced before it is
/// used shows two methods in one text, or two branches.
fn store(
    array: &mut Value,
    selections: &[Selection],
    value: &Value,
    may_replace: bool,
) -> Result<(), String> {
    let Some((first, rest)) = selections.split_first() else {
        if !(may_replace || array.is_blank() || array == value) {
            return Err("this has another value already: paste only one method".to_owned());
        }
        *array = value.clone();
        return Ok(());
    };
    // Fortran's `a = 0` fills an array that is declared elsewhere.
    if *array == Value::Hole || array.as_scalar().is_some_and(|scalar| scalar.as_whole() == Some(0))
    {
        *array = Value::List(Vec::new());
    }
    let Value::List(items) = array else {
        return Err("this has more indices than its array".to_owned());
    };
    let (start, values) = match (*first, value.as_list()) {
        (Selection::One(start), _) => (start, std::slice::from_ref(value)),
        (Selection::From { start, end }, Some(values)) => {
            if end.is_some_and(|end| !(end..=end + 1).contains(&(start + values.len()))) {
                return Err("the range and the list have different lengths".to_owned());
            }
            (start, values)
        }
        (Selection::From { .. }, None)
            if value.as_scalar().is_some_and(|scalar| scalar.as_whole() == Some(0))
                && items.iter().all(|item| item.as_scalar().is_none()) =>
        {
            return Ok(());
        }
        (Selection::From { .. }, None) => return Err("a range needs a list".to_owned()),
    };
    items.resize(items.len().max(start + values.len()), Value::Hole);
    items[start..]
        .iter_mut()
        .zip(values)
        .try_for_each(|(item, value)| store(item, rest, value, may_replace))
}
