//! The value on the right of an assignment.

use super::calls::is_type;
use super::dialect::Dialect;
use super::token::{Lexeme, Piece};
use super::value::{Scalar, Value};
use super::{Complaint, calls};
use crate::numeric::decimal::abridged;

const MOST_NESTING: usize = 64;

/// Positions along one index of an array, from zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Selection {
    One(usize),
    /// From a position on. Languages differ on whether `end`, if it is given, is included.
    From {
        start: usize,
        end: Option<usize>,
    },
}

/// What an expression can refer to.
pub trait Scope {
    fn value(&mut self, name: &str) -> Option<Result<Value, Complaint>>;
    fn dialect(&self) -> Dialect;
    /// Counts work, and fails if there has been too much.
    fn spend(&mut self, work: usize) -> Result<(), String>;
}

pub struct Parser<'a, 'l, S> {
    pub lexemes: &'l [Lexeme<'a>],
    pub at: usize,
    pub scope: &'l mut S,
    /// The closing mark of each open bracket. Within `]`, spaces and line ends part the cells.
    open: Vec<char>,
}

impl<'a, 'l, S: Scope> Parser<'a, 'l, S> {
    pub fn new(lexemes: &'l [Lexeme<'a>], scope: &'l mut S) -> Self {
        Self { lexemes, at: 0, scope, open: Vec::new() }
    }

    pub fn fault<T>(&self, cause: impl Into<String>) -> Result<T, Complaint> {
        let lexeme = self.lexemes.get(self.at).or(self.lexemes.last());
        Err((lexeme.map_or(0, |lexeme| lexeme.offset), cause.into()))
    }

    fn blame<T>(&self, outcome: Result<T, String>) -> Result<T, Complaint> {
        outcome.or_else(|cause| self.fault(cause))
    }

    pub fn peek(&mut self) -> Option<&'l Piece<'a>> {
        while self.open.last() != Some(&']') && self.lexemes.get(self.at)?.piece == Piece::LineEnd {
            self.at += 1;
        }
        self.lexemes.get(self.at).map(|lexeme| &lexeme.piece)
    }

    pub fn accept(&mut self, mark: char) -> bool {
        let is_there = self.peek() == Some(&Piece::Mark(mark));
        self.at += usize::from(is_there);
        is_there
    }

    fn follows_space(&self, ahead: usize) -> bool {
        self.lexemes.get(self.at + ahead).is_none_or(|lexeme| lexeme.follows_space)
    }

    fn apply(&mut self, left: &Value, operator: char, right: &Value) -> Result<Value, Complaint> {
        let is_count = |value: &Value| {
            value.as_scalar().and_then(Scalar::as_whole).is_some_and(|count| count != 1)
        };
        let may_be_python = match (left, operator, right) {
            (Value::List(_), '+', Value::List(_)) => true,
            (Value::List(_), '*', other) | (other, '*', Value::List(_)) => is_count(other),
            _ => false,
        };
        if may_be_python {
            return self.fault("this may be arithmetic on each cell, or Python's joining of lists: give the whole list");
        }
        let spent = self.scope.spend(left.size() + right.size());
        self.blame(spent.and_then(|()| left.combine(operator, right)))
    }

    /// All the lexemes as one value.
    pub fn whole(&mut self) -> Result<Value, Complaint> {
        let value = self.sum()?;
        if self.peek().is_some() {
            self.fault("expected an operator, or the end of the value")
        } else {
            Ok(value)
        }
    }

    /// All the lexemes as cells in rows, as if they were in brackets.
    pub fn rows(&mut self) -> Result<Value, Complaint> {
        self.list(']', false)
    }

    fn sum(&mut self) -> Result<Value, Complaint> {
        let mut sum = self.product()?;
        while let Some(&Piece::Mark(operator @ ('+' | '-'))) = self.peek() {
            // `[1 -2]` has two cells.
            if self.open.last() == Some(&']') && self.follows_space(0) && !self.follows_space(1) {
                break;
            }
            self.at += 1;
            let term = self.product()?;
            sum = self.apply(&sum, operator, &term)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Value, Complaint> {
        let mut product = self.signed()?;
        while let Some(&Piece::Mark(operator @ ('*' | '/'))) = self.peek() {
            self.at += 1;
            let factor = self.signed()?;
            product = self.apply(&product, operator, &factor)?;
        }
        Ok(product)
    }

    fn signed(&mut self) -> Result<Value, Complaint> {
        let mut is_negative = false;
        while let Some(&piece @ (Piece::Mark('+' | '-' | '&' | '@') | Piece::LineEnd)) =
            self.peek().as_ref()
        {
            is_negative ^= *piece == Piece::Mark('-');
            self.at += 1;
        }
        let mut value = self.primary()?;
        if self.accept('\'') && (value.depth() > 1 || !value.is_real()) {
            return self
                .fault("a transpose is read only of one real list: give the values themselves");
        }
        if self.accept('^') {
            let is_reciprocal = self.accept('-');
            let exponent = self.primary()?;
            value = self.apply(
                &value,
                '^',
                &if is_reciprocal { exponent.negated() } else { exponent },
            )?;
        }
        // Rust's `as f64`.
        while matches!(self.peek(), Some(Piece::Name("as"))) {
            self.at += 1;
            if !matches!(self.peek(), Some(Piece::Name(kind)) if is_type(kind)) {
                return self.fault("this type may round the values");
            }
            self.at += 1;
        }
        Ok(if is_negative { value.negated() } else { value })
    }

    fn primary(&mut self) -> Result<Value, Complaint> {
        if self.open.len() >= MOST_NESTING {
            return self.fault(format!("brackets may nest at most {MOST_NESTING} deep"));
        }
        let Some(piece) = self.peek() else { return self.fault("a value is missing") };
        self.at += 1;
        match piece {
            Piece::Number(number, _) => {
                let number = Value::Scalar(number.clone());
                // Julia's `2x` and `2(x + y)` bind tighter than any operator.
                let is_factor = matches!(
                    self.lexemes.get(self.at).map(|next| &next.piece),
                    Some(Piece::Name(_) | Piece::Mark('('))
                );
                if !is_factor || self.follows_space(0) {
                    return Ok(number);
                }
                let factor = self.within(')', Self::signed)?;
                self.apply(&number, '*', &factor)
            }
            Piece::Name(name) => self.named(name),
            Piece::Mark('(') if self.is_cast() => self.within(')', Self::signed),
            Piece::Mark('(') => self.list(')', true),
            Piece::Mark('[') => self.list(']', true),
            Piece::Mark('{') => self.list('}', true),
            _ => {
                self.at -= 1;
                self.fault("expected a number")
            }
        }
    }

    /// Reads one level deeper. What follows is still read by the rules of the outer bracket.
    fn within<T>(
        &mut self,
        closer: char,
        read: impl FnOnce(&mut Self) -> Result<T, Complaint>,
    ) -> Result<T, Complaint> {
        self.open.push(if self.open.last() == Some(&']') { ']' } else { closer });
        let value = read(self);
        self.open.pop();
        value
    }

    /// Takes the rest of a cast such as `(long double)`, if one is next.
    fn is_cast(&mut self) -> bool {
        let rest = &self.lexemes[self.at..];
        let words = rest.iter().take_while(|lexeme| matches!(lexeme.piece, Piece::Name(name) if is_type(name) && name.len() > 2)).count();
        let is_cast =
            words > 0 && rest.get(words).is_some_and(|next| next.piece == Piece::Mark(')'));
        self.at += if is_cast { words + 1 } else { 0 };
        is_cast
    }

    fn named(&mut self, name: &str) -> Result<Value, Complaint> {
        let is_tight = !self.follows_space(0) || self.open.last() != Some(&']');
        let has_brackets = is_tight && self.peek() == Some(&Piece::Mark('('));
        let known = self.scope.value(name).transpose()?;
        match known {
            Some(Value::Scalar(_)) if has_brackets && calls::converts(name) => self.call(name),
            Some(value) => self.indexed(value),
            None if name == "im" || name == "I" => {
                Ok(Value::Scalar(Scalar { im: 1.into(), ..Scalar::default() }))
            }
            None => {
                self.skip_type_arguments();
                match self.peek() {
                    Some(Piece::Mark('(')) => self.call(name),
                    // `big"0.5"`, `T[1, 2]`, `vec![1, 2]`.
                    Some(Piece::Number(..) | Piece::Mark('[' | '-')) if calls::converts(name) => {
                        self.within(')', Self::signed)
                    }
                    _ => {
                        self.at -= 1;
                        self.fault(format!("`{}` has no value", abridged(name)))
                    }
                }
            }
        }
    }

    /// Passes over `<double>` or `{3, T}`.
    fn skip_type_arguments(&mut self) {
        for (opener, closer) in [('<', '>'), ('{', '}')] {
            let rest = &self.lexemes[self.at..];
            if rest
                .first()
                .is_some_and(|next| next.piece == Piece::Mark(opener) && !next.follows_space)
            {
                self.at += rest
                    .iter()
                    .take(MOST_NESTING)
                    .position(|lexeme| lexeme.piece == Piece::Mark(closer))
                    .map_or(0, |end| end + 1);
            }
        }
    }

    fn call(&mut self, name: &str) -> Result<Value, Complaint> {
        self.at += 1;
        self.open.push(')');
        let mut arguments = Vec::new();
        while !self.accept(')') {
            let ends_argument =
                |lexeme: &Lexeme<'_>| matches!(lexeme.piece, Piece::Mark(',' | ')' | '='));
            let is_word_alone =
                self.peek().is_some() && self.lexemes.get(self.at + 1).is_some_and(ends_argument);
            match self.peek() {
                // A type says nothing of the value, and nor does `dtype=float`.
                Some(Piece::Name(word))
                    if is_word_alone
                        && is_type(word)
                        && self.scope.value(word).is_none_or(|_| word.len() > 1) =>
                {
                    self.at += 1;
                    if self.accept('=')
                        && !matches!(self.peek(), Some(Piece::Name(kind)) if is_type(kind))
                    {
                        return self.fault("this type may round the values");
                    }
                    if self.lexemes[self.at - 1].piece == Piece::Mark('=') {
                        self.at += 1;
                    }
                }
                _ => arguments.push(self.sum()?),
            }
            if !self.accept(',') && self.peek() != Some(&Piece::Mark(')')) {
                return self.fault("expected `,` or `)`");
            }
        }
        self.open.pop();
        let value = self.blame(calls::call(name, &arguments))?;
        let spent = self.scope.spend(value.size());
        self.blame(spent)?;
        // Rust's `T::from(x).unwrap()`.
        if self.peek() == Some(&Piece::Mark('.'))
            && self.lexemes.get(self.at + 1).is_some_and(|next| next.piece == Piece::Name("unwrap"))
        {
            self.at += 4;
        }
        Ok(value)
    }

    /// The indices that follow a name, as in `[1, 2:3]`, `[1][2]` or `(1, :)`.
    pub fn selections(&mut self) -> Result<Vec<Selection>, Complaint> {
        let mut all = Vec::new();
        while let Some(Lexeme { piece: Piece::Mark(opener @ ('[' | '(')), follows_space, .. }) =
            self.lexemes.get(self.at)
        {
            if *follows_space && !self.open.is_empty() {
                break;
            }
            self.at += 1;
            self.open.push(')');
            all.push(self.selection()?);
            while self.accept(',') {
                all.push(self.selection()?);
            }
            if !self.accept(if *opener == '[' { ']' } else { ')' }) {
                return self.fault("expected the end of the index");
            }
            self.open.pop();
        }
        Ok(all)
    }

    fn selection(&mut self) -> Result<Selection, Complaint> {
        let start = if self.peek() == Some(&Piece::Mark(':')) { 0 } else { self.position()? };
        if !self.accept(':') {
            return Ok(Selection::One(start));
        }
        if matches!(self.peek(), Some(Piece::Name("end"))) {
            self.at += 1;
        }
        let is_open = matches!(self.peek(), Some(Piece::Mark(',' | ']' | ')')));
        Ok(Selection::From { start, end: if is_open { None } else { Some(self.position()?) } })
    }

    fn position(&mut self) -> Result<usize, Complaint> {
        let index = self.sum()?.as_scalar().and_then(Scalar::as_whole);
        let position = index
            .and_then(|index| usize::try_from(index.checked_sub(self.scope.dialect().base)?).ok());
        position.map_or_else(|| self.fault("an index must be a whole number, and not negative"), Ok)
    }

    fn indexed(&mut self, mut value: Value) -> Result<Value, Complaint> {
        if value.as_list().is_none() {
            return Ok(value);
        }
        let Dialect { base, is_base_known, .. } = self.scope.dialect();
        let selections = self.selections()?;
        if !selections.is_empty() && !is_base_known {
            return self.fault(
                "it is not clear whether indices start at 0 or at 1: give the value itself",
            );
        }
        for (place, selection) in selections.iter().enumerate() {
            let items = value.as_list().unwrap_or_default();
            value = match *selection {
                Selection::One(position) => items.get(position).cloned(),
                // Languages that count from 1 include the end.
                Selection::From { start, end } if place + 1 == selections.len() => items
                    .get(start..end.map_or(items.len(), |end| end + base as usize))
                    .map(|items| Value::List(items.to_vec())),
                Selection::From { .. } => return self.fault("only the last index can be a range"),
            }
            .map_or_else(|| self.fault("nothing is at this index"), Ok)?;
        }
        Ok(value)
    }

    /// Cells up to `closer`. Rows end at `;`, and in square brackets at a line's end with no comma.
    fn list(&mut self, closer: char, is_bracketed: bool) -> Result<Value, Complaint> {
        let start = self.at.saturating_sub(1);
        self.open.push(closer);
        let mut rows = vec![Vec::new()];
        let mut has_comma = false;
        let mut follows_comma = true;
        let mut has_loose_sign = false;
        let mut may_join = false;
        while !self.accept(closer) {
            match self.peek() {
                None if !is_bracketed => break,
                None => {
                    return Err((
                        self.lexemes[start].offset,
                        "this bracket is never closed".to_owned(),
                    ));
                }
                Some(Piece::Mark(',')) if follows_comma => {
                    return self.fault("a value is missing before this comma");
                }
                Some(Piece::Mark(',')) => {
                    has_comma = true;
                    follows_comma = true;
                }
                Some(Piece::LineEnd) if follows_comma && is_bracketed => {}
                Some(Piece::Mark(';') | Piece::LineEnd) => rows.push(Vec::new()),
                Some(_) => {
                    let is_first = rows.last().is_some_and(Vec::is_empty);
                    self.check_gap(
                        is_first || follows_comma || (closer == ']' && self.follows_space(0)),
                    )?;
                    let is_signed =
                        !follows_comma && matches!(self.peek(), Some(Piece::Mark('+' | '-')));
                    // Python goes on in the next line, where Julia and MATLAB start a row.
                    let starts_line =
                        self.at > 0 && self.lexemes[self.at - 1].piece == Piece::LineEnd;

                    may_join |= is_signed && starts_line && is_bracketed && self.follows_space(1);
                    has_loose_sign |= is_signed && (!is_first || starts_line);
                    let cell = self.sum()?;
                    let spent = self.scope.spend(cell.size());
                    self.blame(spent)?;
                    rows.last_mut().into_iter().for_each(|row| row.push(cell.clone()));
                    follows_comma = false;
                    continue;
                }
            }
            self.at += 1;
        }
        self.open.pop();
        if may_join || (has_comma && has_loose_sign && is_bracketed) {
            let cause = "a sign in this list may start a cell or join two: put `,` or `;` before it, or the two in round brackets";
            return Err((self.lexemes[start].offset, cause.to_owned()));
        }
        rows.retain(|row| !row.is_empty());
        if let [cell, count] = &rows[..]
            && let ([cell], [count]) = (&cell[..], &count[..])
            && self.scope.dialect().is_rust
        {
            return self.repeated(cell, count);
        }
        Ok(match &mut rows[..] {
            [row] if closer == ')' && row.len() == 1 && !has_comma => row.remove(0),
            rows if rows.len() == 1 || rows.iter().all(|row| row.len() == 1) => {
                Value::List(rows.concat())
            }
            _ => Value::List(rows.into_iter().map(Value::List).collect()),
        })
    }

    /// Rust's `[cell; count]`.
    fn repeated(&mut self, cell: &Value, count: &Value) -> Result<Value, Complaint> {
        let count = count
            .as_scalar()
            .and_then(Scalar::as_whole)
            .and_then(|count| usize::try_from(count).ok());
        let Some(count) = count else { return self.fault("a size must be a whole number") };
        let spent = self.scope.spend(count.saturating_mul(cell.size()));
        self.blame(spent).map(|()| Value::List(vec![cell.clone(); count]))
    }

    /// Refuses a cell that is not parted from the one before it, or could be more of its digits.
    fn check_gap(&self, is_parted: bool) -> Result<(), Complaint> {
        let piece =
            |back: usize| self.lexemes.get(self.at.wrapping_sub(back)).map(|lexeme| &lexeme.piece);
        if let (Some(Piece::Number(_, left)), Some(Piece::Number(_, right))) = (piece(1), piece(0))
            && left.split_once('.').is_some_and(|(_, decimals)| decimals.len() >= 5)
            && right.len() >= 3
            && right.bytes().all(|byte| byte.is_ascii_digit())
            && self.lexemes.get(self.at + 1).is_none_or(|next| next.piece != Piece::Mark('/'))
        {
            return self.fault("these digits may continue the number before them: join them, or put a comma between");
        }
        if is_parted { Ok(()) } else { self.fault("expected an operator or a comma") }
    }
}
