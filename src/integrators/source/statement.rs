//! Assignments, and the values that they leave.

use super::Complaint;
use super::expression::{Parser, Scope, Selection, is_type};
use super::lexer::{self, Lexeme, Piece};
use super::value::{ROOT_DECIMALS, Value};
use rustc_hash::FxHashMap;

/// The most cells that are made or copied in all.
const MOST_WORK: usize = 20_000_000;
/// Values can change in ways that are not followed here.
const CONTROL: [&str; 5] = ["for", "while", "do", "if", "else"];
/// Signs of a language that counts from 0, and of one that counts from 1.
const FROM_ZERO: [&str; 7] = ["np.", "numpy", "->", "double ", "vec!", "f64", "self."];
const FROM_ONE: [&str; 5] = ["convert(", "big\"", "big(", "zeros(T", "Float64"];

#[derive(Debug, Clone)]
pub struct Binding {
    pub name: String,
    pub offset: usize,
    /// A value that cannot be read matters only if it is needed.
    pub value: Result<Value, Complaint>,
    /// Whether another value was computed from it.
    pub is_used: bool,
}

#[derive(Debug, Default)]
pub struct Program {
    /// In the order of their first assignments.
    pub bindings: Vec<Binding>,
    pub warnings: Vec<String>,
    places: FxHashMap<String, usize>,
    base: (i64, bool),
    work: usize,
}

impl Scope for Program {
    fn value(&mut self, name: &str) -> Option<Result<Value, Complaint>> {
        let binding = &mut self.bindings[*self.places.get(name)?];
        binding.is_used = true;
        self.work += binding.value.as_ref().map_or(0, Value::size);
        Some(if self.work > MOST_WORK {
            Err((binding.offset, too_much()))
        } else {
            binding.value.clone()
        })
    }

    fn base(&self) -> (i64, bool) {
        self.base
    }

    fn spend(&mut self, work: usize) -> Result<(), String> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK { Err(too_much()) } else { Ok(()) }
    }
}

fn too_much() -> String {
    format!("the text may make at most {MOST_WORK} numbers")
}

/// Splits at each lexeme outside all brackets for which `is_joint` holds.
fn split<'l, 'a>(
    lexemes: &'l [Lexeme<'a>],
    is_joint: impl Fn(usize) -> bool,
) -> Vec<&'l [Lexeme<'a>]> {
    let mut parts = Vec::new();
    let (mut depth, mut start) = (0usize, 0);
    for (place, lexeme) in lexemes.iter().enumerate() {
        match lexeme.piece {
            // The braces of a block, unlike those of a list, follow no `=`.
            Piece::Mark('{')
                if depth == 0
                    && lexemes[start..place]
                        .iter()
                        .all(|before| before.piece != Piece::Mark('='))
                    && is_joint(place) =>
            {
                parts.push(&lexemes[start..place]);
                start = place + 1;
            }
            Piece::Mark('(' | '[' | '{') => depth += 1,
            Piece::Mark(')' | ']' | '}') if depth > 0 => depth -= 1,
            _ if depth == 0 && is_joint(place) => {
                parts.push(&lexemes[start..place]);
                start = place + 1;
            }
            _ => {}
        }
    }
    parts.push(&lexemes[start..]);
    parts
}

fn statements<'l, 'a>(lexemes: &'l [Lexeme<'a>]) -> Vec<&'l [Lexeme<'a>]> {
    let piece = |place: usize| lexemes.get(place).map(|lexeme| &lexeme.piece);
    let ends = |place: usize| match (
        piece(place.wrapping_sub(1)),
        &lexemes[place].piece,
        piece(place + 1),
    ) {
        (Some(Piece::Mark('+' | '-' | '*' | '/')), Piece::LineEnd, _) => false,
        (Some(Piece::Mark('=')), Piece::LineEnd, Some(Piece::Mark(_) | Piece::Number(..))) => false,
        (_, Piece::Mark('{'), _) => {
            lexemes[place].follows_space || piece(place.wrapping_sub(1)) == Some(&Piece::Mark(')'))
        }
        (_, own, _) => matches!(own, Piece::LineEnd | Piece::Mark(';' | ',' | '}')),
    };
    split(lexemes, ends).into_iter().filter(|statement| !statement.is_empty()).collect()
}

/// The first index of arrays, and whether the text shows it.
fn base(text: &str, lexemes: &[Lexeme<'_>]) -> (i64, bool) {
    let mut has_zero = false;
    let mut has_round = false;
    for statement in statements(lexemes) {
        let sides = split(statement, |place| statement[place].piece == Piece::Mark('='));
        for target in &sides[..sides.len() - 1] {
            has_zero |= target.iter().any(|lexeme| matches!(lexeme.piece, Piece::Number(_, "0")));
            has_round |= matches!(
                target,
                [Lexeme { piece: Piece::Name(_), .. }, Lexeme { piece: Piece::Mark('('), .. }, ..]
            );
        }
    }
    let is_index_zero = |three: &[Lexeme<'_>]| matches!((&three[0].piece, &three[1].piece, &three[2].piece), (Piece::Name(name), Piece::Mark('['), Piece::Number(_, "0")) if !super::calls::converts(name) && !three[1].follows_space);
    let has_sign = |signs: &[&str]| signs.iter().any(|sign| text.contains(sign));
    if has_zero || lexemes.windows(3).any(is_index_zero) {
        (0, true)
    } else if has_round || has_sign(&FROM_ONE) {
        (1, true)
    } else if has_sign(&FROM_ZERO) {
        (0, true)
    } else {
        (1, false)
    }
}

pub fn read(text: &str) -> Result<Program, Complaint> {
    let lexemes = lexer::lexemes(text)?;
    let mut program = Program { base: base(text, &lexemes), ..Program::default() };
    let mut waiting = Vec::new();
    for statement in statements(&lexemes) {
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
    program.warn(text, &lexemes);
    Ok(program)
}

impl Program {
    /// Says whether the statement's value could be read.
    fn execute(&mut self, statement: &[Lexeme<'_>]) -> Result<bool, Complaint> {
        let fault = |cause: &str| Err((statement[0].offset, cause.to_owned()));
        if matches!(statement[0].piece, Piece::Name(word) if CONTROL.contains(&word)) {
            return fault("loops and conditions are not followed: paste only the assignments");
        }
        let sides = split(statement, |place| statement[place].piece == Piece::Mark('='));
        let (source, targets) = sides.split_last().unwrap_or((&statement, &[]));
        if targets.is_empty() {
            let is_inexact = |lexeme: &Lexeme<'_>| matches!(&lexeme.piece, Piece::Number(number, _) if number.as_whole().is_none());
            let starts_with_words = matches!(statement[0].piece, Piece::Name(_) | Piece::Mark('@'));
            let has_fraction = statement.iter().any(|lexeme| lexeme.piece == Piece::Mark('/'));
            let is_harmless =
                starts_with_words && !has_fraction && !statement.iter().any(is_inexact);
            return if is_harmless {
                Ok(true)
            } else {
                fault("this is no assignment: put `#` before a comment")
            };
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
            });
        }
        let value = match value {
            Ok(value) if !is_whole => value,
            _ => {
                self.bindings[place].value = value.clone();
                return Ok(());
            }
        };
        let mut parser = Parser::new(indices, self);
        let selections = parser.selections()?;
        if parser.peek().is_some() {
            return parser.fault("expected an index or `=`");
        }
        let cells = selections.iter().map(|selection| match *selection {
            Selection::One(start) | Selection::From { start, .. } => {
                start.saturating_add(value.size())
            }
        });
        self.spend(cells.fold(0, usize::saturating_add)).map_err(|cause| (offset, cause))?;
        if let Ok(array) = &mut self.bindings[place].value {
            store(array, &selections, value).map_err(|cause| (offset, cause))?;
        }
        Ok(())
    }

    fn warn(&mut self, text: &str, lexemes: &[Lexeme<'_>]) {
        fn is_rounded(value: &Value) -> bool {
            value.as_scalar().is_some_and(|scalar| scalar.is_rounded)
                || value.as_list().is_some_and(|items| items.iter().any(is_rounded))
        }
        if self.bindings.iter().any(|binding| binding.value.as_ref().is_ok_and(is_rounded)) {
            self.warnings.push(format!("values with roots in them are rounded to {ROOT_DECIMALS} decimals, and those are the given numbers"));
        }
        let is_whole = |lexeme: &Lexeme<'_>| matches!(lexeme.piece, Piece::Number(_, digits) if digits.bytes().all(|byte| byte.is_ascii_digit()));
        let divides_wholes = |three: &[Lexeme<'_>]| {
            is_whole(&three[0]) && three[1].piece == Piece::Mark('/') && is_whole(&three[2])
        };
        if ["double ", "real(", "f64"].iter().any(|sign| text.contains(sign))
            && lexemes.windows(3).any(divides_wholes)
        {
            self.warnings.push("a quotient of whole numbers is read as a fraction, but C, Fortran and Rust would round it to a whole number".to_owned());
        }
    }
}

/// Puts `value` at the `selections` of `array`, which grows as it must.
fn store(array: &mut Value, selections: &[Selection], value: &Value) -> Result<(), String> {
    let Some((first, rest)) = selections.split_first() else {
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
    items[start..].iter_mut().zip(values).try_for_each(|(item, value)| store(item, rest, value))
}
