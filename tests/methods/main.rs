//! Tableaux and splittings: their orders, their proofs, their mistakes and their spellings.

mod diagnosis;
mod observed;
mod pasted;
mod proofs;
mod search;

use rug::{Float, Rational};
use taylorbound::integrator::{Assessment, Certification, Table};
use taylorbound::{Checker, Verdict};

const BITS: u32 = 400;

const RK4: &str =
    "c 2 1/2\nc 3 1/2\nc 4 1\na 2 1 1/2\na 3 2 1/2\na 4 3 1\nb 1 1/6\nb 2 1/3\nb 3 1/3\nb 4 1/6\n";
/// Nystrom's method of order 5 (1925).
const NYSTROM5: &str = "c 2 1/5\nc 3 2/3\nc 4 1\na 2 1 1/50\na 3 1 -1/27\na 3 2 7/27\na 4 1 3/10\na 4 2 -2/35\n\
    a 4 3 9/35\nb 1 14/336\nb 2 100/336\nb 3 54/336\nbp 1 14/336\nbp 2 125/336\nbp 3 162/336\nbp 4 35/336\n";

/// The pair of Dormand and Prince (1980).
fn dormand_prince() -> String {
    let b = "35/384 0 500/1113 125/192 -2187/6784 11/84";
    let rows = [
        ("c", "0 1/5 3/10 4/5 8/9 1 1"),
        ("a 2", "1/5"),
        ("a 3", "3/40 9/40"),
        ("a 4", "44/45 -56/15 32/9"),
        ("a 5", "19372/6561 -25360/2187 64448/6561 -212/729"),
        ("a 6", "9017/3168 -355/33 46732/5247 49/176 -5103/18656"),
        ("a 7", b),
        ("b", b),
        ("bhat", "5179/57600 0 7571/16695 393/640 -92097/339200 187/2100 1/40"),
    ];
    let lines = |(name, values): &(&str, &str)| {
        let entries = (1..).zip(values.split(' ')).filter(|entry| entry.1 != "0");
        entries.map(|(index, value)| format!("{name} {index} {value}\n")).collect::<String>()
    };
    rows.iter().map(lines).collect()
}

fn number(text: &str) -> Float {
    match text.parse::<Rational>() {
        Ok(fraction) => Float::with_val(BITS, fraction),
        Err(_) => Float::with_val(BITS, Float::parse(text).unwrap()),
    }
}

/// The name and the value of each line of the plain form.
fn entries(text: &str) -> Vec<(&str, &str)> {
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.rsplit_once(' ').unwrap())
        .collect()
}

fn rounded(text: &str, digits: usize) -> String {
    let line = |(name, value): (&str, &str)| {
        format!("{name} {}\n", number(value).to_string_radix(10, Some(digits)))
    };
    entries(text).into_iter().map(line).collect()
}

fn assess(text: &str) -> Assessment {
    assess_with(Certification::new(), text)
}

/// Whatever is claimed must pass `check` too.
fn assess_with(settings: Certification, text: &str) -> Assessment {
    let file = tempfile::NamedTempFile::new().unwrap();
    let table = Table::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let assessment = settings.certificate(file.path()).table(&table).unwrap();
    let verdict = Checker::new().check(file.path()).unwrap();
    assert!(matches!(verdict, Verdict::Valid { .. }), "{text}\n{verdict:?}");
    assessment
}
