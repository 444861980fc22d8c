//! The letters and numbers of a file, which has them as text or in binary.

use crate::numeric::decimal;
use crate::problem::graph::size_in_bits;
use crate::{Error, Result};
use rug::Rational;

/// A few letters such as `1e9999` make a long number, so the bits that no double needs are rationed.
const BITS_OF_A_DOUBLE: u64 = 2_200;
const MOST_FURTHER_BITS: u64 = 1 << 28;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Number {
    Finite(Rational),
    Infinite { is_negative: bool },
}

pub struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Where the latest item starts.
    start: usize,
    further_bits: u64,
    pub encoding: Encoding,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, start: 0, further_bits: 0, encoding: Encoding::Text }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        match self.encoding {
            Encoding::Text => {
                let before = String::from_utf8_lossy(&self.bytes[..self.start]);
                Error::at(&before, before.len(), cause)
            }
            _ => Error::invalid(format!("at byte {}: {}", self.start, cause.into())),
        }
    }

    /// The bytes that are left. Nothing in the file can be counted higher.
    pub fn left(&self) -> usize {
        self.bytes.len() - self.at
    }

    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| !is_skipped(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Whether the line has only spaces and a comment left.
    pub fn is_at_line_end(&mut self) -> bool {
        self.skip_while(|byte| byte != b'\n' && byte.is_ascii_whitespace());
        self.start = self.at;
        matches!(self.bytes.get(self.at), None | Some(b'\n' | b'#'))
    }

    /// In text, an item has its line to itself, and the line has an end. So a file that is cut short is noticed.
    pub fn end_line(&mut self) -> Result<()> {
        if self.encoding != Encoding::Text {
            return Ok(());
        }
        if !self.is_at_line_end() {
            return Err(self.fault("expected the end of the line"));
        }
        self.skip_while(|byte| byte != b'\n');
        self.take::<1>().map(drop)
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.start = self.at;
        let bytes = self.bytes[self.at..].first_chunk::<N>();
        let mut bytes = *bytes
            .ok_or_else(|| self.fault("the file ends too soon, or its last line has no end"))?;
        self.at += N;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Passes over blank lines and comments.
    pub fn is_done(&mut self) -> bool {
        while self.encoding == Encoding::Text && self.is_at_line_end() && self.left() > 0 {
            self.skip_while(|byte| byte != b'\n');
            self.at = self.bytes.len().min(self.at + 1);
        }
        self.left() == 0
    }

    pub fn letter(&mut self) -> Result<u8> {
        self.is_done();
        Ok(self.take::<1>()?[0])
    }

    fn word(&mut self) -> Result<&'a str> {
        if self.is_at_line_end() {
            return Err(self.fault(if self.left() == 0 {
                "the file ends too soon"
            } else {
                "the line ends too soon"
            }));
        }
        let word = self.skip_while(|byte| !byte.is_ascii_whitespace() && byte != b'#');
        str::from_utf8(word).map_err(|_| self.fault("this is not text"))
    }

    pub fn integer(&mut self) -> Result<i32> {
        if self.encoding != Encoding::Text {
            return self.take().map(i32::from_le_bytes);
        }
        let word = self.word()?;
        word.parse().map_err(|_| {
            self.fault(format!("expected a whole number, found `{}`", decimal::abridged(word)))
        })
    }

    pub fn short(&mut self) -> Result<i32> {
        if self.encoding == Encoding::Text {
            self.integer()
        } else {
            Ok(i16::from_le_bytes(self.take()?).into())
        }
    }

    /// A whole number from zero up to, but not with, `end`.
    pub fn index(&mut self, what: &str, end: usize) -> Result<usize> {
        let index = self.integer()?;
        usize::try_from(index)
            .ok()
            .filter(|&index| index < end)
            .ok_or_else(|| self.fault(format!("there is no {what} {index}")))
    }

    pub fn count(&mut self) -> Result<usize> {
        let count = self.integer()?;
        usize::try_from(count).map_err(|_| self.fault("a count cannot be negative"))
    }

    /// Exactly the decimal that is written, or the double that is stored.
    pub fn number(&mut self) -> Result<Number> {
        if self.encoding != Encoding::Text {
            let value = f64::from_le_bytes(self.take()?);
            return match Rational::from_f64(value) {
                Some(number) => Ok(Number::Finite(number)),
                None if value.is_nan() => Err(self.fault("this is not a number")),
                None => Ok(Number::Infinite { is_negative: value < 0.0 }),
            };
        }
        let word = self.word()?;
        let size = word.strip_prefix(['+', '-']).unwrap_or(word);
        if size.eq_ignore_ascii_case("inf") || size.eq_ignore_ascii_case("infinity") {
            return Ok(Number::Infinite { is_negative: word.starts_with('-') });
        }
        let number = decimal::parse(word).map_err(|cause| self.fault(cause))?;
        self.further_bits += size_in_bits(&number).saturating_sub(BITS_OF_A_DOUBLE);
        if self.further_bits > MOST_FURTHER_BITS {
            return Err(
                self.fault("too many numbers are far beyond the range or the precision of doubles")
            );
        }
        Ok(Number::Finite(number))
    }

    pub fn finite(&mut self) -> Result<Rational> {
        match self.number()? {
            Number::Finite(number) => Ok(number),
            Number::Infinite { .. } => Err(self.fault("only a bound may be infinite")),
        }
    }

    /// A number that is only a hint, and may be NaN.
    pub fn double(&mut self) -> Result<f64> {
        if self.encoding != Encoding::Text {
            return self.take().map(f64::from_le_bytes);
        }
        self.word()?.parse().map_err(|_| self.fault("expected a number"))
    }

    pub fn name(&mut self) -> Result<String> {
        if self.encoding == Encoding::Text {
            return self.word().map(str::to_owned);
        }
        let length = self.index("name of the length", self.left().saturating_sub(3))?;
        self.at += length;
        Ok(String::from_utf8_lossy(&self.bytes[self.at - length..self.at]).into_owned())
    }
}
