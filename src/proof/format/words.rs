//! Numbers and boxes as words: in the records of version 1, and inside the JSON of both versions.
//!
//! Numbers are doubles, written with the fewest digits that read
//! back as the same double.

use crate::numeric::{Enclosure, Iv};
use crate::proof::Cell;
use crate::proof::failure::Fault;
use std::fmt::Write;

/// Appends words to a line.
pub struct Line<'a>(pub &'a mut String);

impl Line<'_> {
    pub fn word(&mut self, word: impl std::fmt::Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.0, "{word} ");
        self
    }

    pub fn number(&mut self, x: f64) -> &mut Self {
        // Adding zero turns -0 into 0, so that equal numbers are equal words.
        match x == 0.0 || (1e-4..1e15).contains(&x.abs()) {
            true => self.word(x + 0.0),
            false => self.word(format_args!("{x:e}")),
        }
    }

    /// A count, then that many numbers.
    pub fn numbers(&mut self, all: &[f64]) -> &mut Self {
        all.iter().fold(self.word(all.len()), |line, &x| line.number(x))
    }

    /// A count, then that many whole numbers.
    pub fn wholes<T: std::fmt::Display>(&mut self, all: &[T]) -> &mut Self {
        all.iter().fold(self.word(all.len()), |line, x| line.word(x))
    }

    /// A count, then the ends of that many intervals.
    pub fn sides(&mut self, sides: &[Iv]) -> &mut Self {
        sides
            .iter()
            .fold(self.word(sides.len()), |line, side| line.number(side.lo()).number(side.hi()))
    }
}

/// Reads back what a [`Line`] wrote.
pub struct Words<'a>(std::iter::Peekable<std::str::SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line.split_ascii_whitespace().peekable())
    }

    pub fn word(&mut self) -> Result<&'a str, Fault> {
        self.0.next().ok_or_else(|| "the record ends too soon".to_owned())
    }

    /// Takes the next word if it is `word`.
    pub fn accept(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    pub fn whole<T: std::str::FromStr>(&mut self) -> Result<T, Fault> {
        self.word()?.parse().map_err(|_| "expected a whole number".to_owned())
    }

    /// A whole number below `end`.
    pub fn index(&mut self, end: usize) -> Result<usize, Fault> {
        Some(self.whole()?)
            .filter(|&index| index < end)
            .ok_or_else(|| "an index is out of range".to_owned())
    }

    /// A number, which may be infinite.
    pub fn number(&mut self) -> Result<f64, Fault> {
        self.word()?
            .parse()
            .ok()
            .filter(|x: &f64| !x.is_nan())
            .ok_or_else(|| "expected a number".to_owned())
    }

    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        (0..self.whole::<usize>()?).map(|_| item(self)).collect()
    }

    /// Exactly `count` finite numbers.
    pub fn finite_numbers(&mut self, count: usize) -> Result<Vec<f64>, Fault> {
        let all = self.list(Self::number)?;
        let fits = all.len() == count && all.iter().all(|x| x.is_finite());
        if fits { Ok(all) } else { Err(format!("expected {count} finite numbers")) }
    }

    pub fn side(&mut self) -> Result<Iv, Fault> {
        let side = Iv::new(self.number()?, self.number()?);
        if side.is_empty() { Err("a side is empty".to_owned()) } else { Ok(side) }
    }

    pub fn cell(&mut self) -> Result<Cell, Fault> {
        let (part, lower) = (self.whole()?, self.number()?);
        let sides = self.list(Self::side)?;
        Ok(Cell { lower, discrete: self.list(Self::whole)?, ..Cell::new(part, sides) })
    }

    pub fn end(&mut self) -> Result<(), Fault> {
        self.0.next().map_or(Ok(()), |_| Err("the record goes on past its end".to_owned()))
    }
}
