//! Tables, and their forms as Markdown, CSV and JSON.

use super::printable;
use crate::{Interval, format_interval, format_lower, format_upper};
use serde_json::{Map, Value, json};

#[derive(Debug, Clone, PartialEq)]
pub enum Datum {
    Text(String),
    Count(u64),
    /// A measurement, shown with so many decimals.
    Fixed(f64, usize),
    /// A measurement of any size, shown with two digits.
    Rough(f64),
    /// Rounded outward wherever it is written.
    Enclosure(Interval),
    Missing,
}

impl From<&str> for Datum {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Datum {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<u64> for Datum {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<usize> for Datum {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl<T: Into<Datum>> From<Option<T>> for Datum {
    fn from(entry: Option<T>) -> Self {
        entry.map_or(Self::Missing, Into::into)
    }
}

/// A count with commas between the thousands.
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

impl Datum {
    pub fn shown(&self) -> String {
        match *self {
            Self::Text(ref text) => printable(text),
            Self::Count(count) => grouped(count),
            Self::Fixed(x, decimals) => {
                let text = format!("{x:.decimals$}");
                let (whole, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
                whole.parse().map_or(text.clone(), |whole| grouped(whole) + rest)
            }
            Self::Rough(x) => format!("{x:.1e}"),
            Self::Enclosure(x) => format_interval(x),
            Self::Missing => "-".to_owned(),
        }
    }

    fn to_json(&self) -> Value {
        match *self {
            Self::Text(ref text) => json!(text),
            Self::Count(count) => json!(count),
            Self::Fixed(x, _) | Self::Rough(x) => json!(x),
            Self::Enclosure(x) => json!([format_lower(x.inf()), format_upper(x.sup())]),
            Self::Missing => Value::Null,
        }
    }

    fn to_csv(&self) -> String {
        match *self {
            Self::Text(ref text) => {
                // A spreadsheet would run text that starts like a formula.
                let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
                let guard = if is_formula { "'" } else { "" };
                format!("\"{guard}{}\"", printable(text).replace('"', "\"\""))
            }
            Self::Count(count) => count.to_string(),
            Self::Fixed(x, _) | Self::Rough(x) => format!("{x:?}"),
            Self::Enclosure(x) => format!("{},{}", format_lower(x.inf()), format_upper(x.sup())),
            Self::Missing => String::new(),
        }
    }
}

/// A column's key in JSON and CSV, its heading, and one row's entry in it.
pub type Field = (String, String, Datum);

pub fn field(key: &str, heading: &str, entry: impl Into<Datum>) -> Field {
    (key.to_owned(), heading.to_owned(), entry.into())
}

#[derive(Debug, Clone)]
pub struct Table {
    /// The name of its files, without the extension.
    pub name: String,
    pub title: String,
    keys: Vec<String>,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Datum>>,
}

impl Table {
    pub fn new(name: impl Into<String>, title: impl Into<String>) -> Self {
        let (name, title) = (name.into(), title.into());
        Self { name, title, keys: Vec::new(), headings: Vec::new(), rows: Vec::new() }
    }

    /// Adds a row. A key that is new adds a column, which the other rows are missing.
    pub fn push(&mut self, fields: impl IntoIterator<Item = Field>) {
        self.rows.push(vec![Datum::Missing; self.keys.len()]);
        for (key, heading, entry) in fields {
            let column = self.keys.iter().position(|known| *known == key).unwrap_or_else(|| {
                self.keys.push(key);
                self.headings.push(heading);
                self.rows.iter_mut().for_each(|row| row.push(Datum::Missing));
                self.keys.len() - 1
            });
            let last = self.rows.len() - 1;
            self.rows[last][column] = entry;
        }
    }

    fn has(&self, column: usize, is_kind: impl Fn(&Datum) -> bool) -> bool {
        self.rows.iter().any(|row| is_kind(&row[column]))
    }

    /// Whether a column is set to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        !self.has(column, |entry| matches!(entry, Datum::Text(_) | Datum::Enclosure(_)))
    }

    pub fn to_markdown(&self) -> String {
        let shown = |entry: &Datum| entry.shown().replace('|', "\\|").replace('<', "\\<");
        let mut lines = vec![self.headings.clone()];
        lines.extend(self.rows.iter().map(|row| row.iter().map(shown).collect()));
        let mut rule = Vec::new();
        for column in 0..self.keys.len() {
            let width = lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
            let is_numeric = self.is_numeric(column);
            for line in &mut lines {
                let padding = " ".repeat(width - line[column].chars().count());
                let at = if is_numeric { 0 } else { line[column].len() };
                line[column].insert_str(at, &padding);
            }
            rule.push("-".repeat(width - 1) + if is_numeric { ":" } else { "-" });
        }
        lines.insert(1, rule);
        lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect()
    }

    /// An enclosure takes two columns, for its two ends.
    pub fn to_csv(&self) -> String {
        let is_pair = |column| self.has(column, |entry| matches!(entry, Datum::Enclosure(_)));
        let pairs: Vec<bool> = (0..self.keys.len()).map(is_pair).collect();
        let heading = |(key, &pair): (&String, &bool)| match pair {
            true => format!("{key}_lower,{key}_upper"),
            false => key.clone(),
        };
        let entry = |(entry, &pair): (&Datum, &bool)| match entry {
            Datum::Missing if pair => ",".to_owned(),
            _ => entry.to_csv(),
        };
        let mut lines = vec![self.keys.iter().zip(&pairs).map(heading).collect::<Vec<_>>()];
        lines.extend(self.rows.iter().map(|row| row.iter().zip(&pairs).map(entry).collect()));
        lines.iter().map(|line| line.join(",") + "\n").collect()
    }

    pub fn to_json(&self) -> Vec<Value> {
        let object = |row: &Vec<Datum>| {
            let mut object = Map::from_iter([("table".to_owned(), json!(self.name))]);
            object.extend(self.keys.iter().cloned().zip(row.iter().map(Datum::to_json)));
            Value::Object(object)
        };
        self.rows.iter().map(object).collect()
    }
}
