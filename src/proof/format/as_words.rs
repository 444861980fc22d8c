//! For `#[serde(with = "as_words")]`: numbers and boxes inside JSON, in the words of a record.

use super::words::{Line, Words};
use crate::numeric::Iv;
use crate::proof::{Fault, Witness};
use serde::{Deserialize, Deserializer, Serializer};

/// Values that JSON holds as a string of words, since it has no infinite numbers.
pub trait AsWords: Sized {
    fn write(&self, line: &mut Line<'_>);
    fn read(words: &mut Words<'_>) -> Result<Self, Fault>;
}

impl AsWords for f64 {
    fn write(&self, line: &mut Line<'_>) {
        line.number(*self);
    }

    fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        words.number()
    }
}

impl AsWords for Vec<f64> {
    fn write(&self, line: &mut Line<'_>) {
        line.numbers(self);
    }

    fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        words.list(Words::number)
    }
}

impl AsWords for Vec<Iv> {
    fn write(&self, line: &mut Line<'_>) {
        line.sides(self);
    }

    fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        words.list(Words::side)
    }
}

impl AsWords for Witness {
    fn write(&self, line: &mut Line<'_>) {
        line.number(self.upper).sides(&self.sides).wholes(&self.unknowns);
        if !self.spots.is_empty() {
            let spots: Vec<String> = self.spots.iter().cloned().map(String::from).collect();
            line.word("exactly").wholes(&spots);
        }
    }

    fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        Ok(Self {
            upper: words.number()?,
            sides: words.list(Words::side)?,
            unknowns: words.list(Words::whole)?,
            spots: match words.accept("exactly") {
                true => words.list(|words| Ok(words.word()?.to_owned().try_into()?))?,
                false => Vec::new(),
            },
        })
    }
}

impl<T: AsWords> AsWords for Option<T> {
    fn write(&self, line: &mut Line<'_>) {
        match self {
            Some(value) => value.write(line),
            None => _ = line.word("none"),
        }
    }

    fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        if words.accept("none") { Ok(None) } else { T::read(words).map(Some) }
    }
}

pub fn serialize<T: AsWords, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    let mut text = String::new();
    value.write(&mut Line(&mut text));
    serializer.serialize_str(text.trim_end())
}

pub fn deserialize<'a, T: AsWords, D: Deserializer<'a>>(deserializer: D) -> Result<T, D::Error> {
    let text = String::deserialize(deserializer)?;
    let mut words = Words::new(&text);
    T::read(&mut words)
        .and_then(|value| words.end().map(|()| value))
        .map_err(serde::de::Error::custom)
}
