//! One entry to a line: `a 3 2 1/4` in a tableau, and `a 0.5` in a splitting.

use super::flows;
use crate::integrators::source::{self, Complaint, Scalar};
use crate::numeric::decimal::abridged;
use crate::proof::method::table::{Family, Operator, Place};
use crate::text::{is_minus, is_space};

const KEYS: [&str; 7] = ["a", "b", "c", "bhat", "bp", "bphat", "g"];

pub enum Plain {
    Tableau(Family, Vec<(Place, Scalar)>),
    Flows(Vec<Vec<(Operator, Scalar)>>),
    Steps(Vec<Scalar>),
}

struct Line<'a> {
    offset: usize,
    key: String,
    indices: Vec<usize>,
    value: Vec<&'a str>,
}

/// `None` if the line does not start with a key and then a number.
fn line(code: &str, offset: usize) -> Option<Line<'_>> {
    let code = code.trim_matches(|c| is_space(c) || c == '|' || c == '"');
    let (key, rest) = code.split_at(code.find(|c: char| !c.is_ascii_alphabetic())?);
    // A comma parts the fields only if it follows the key too. Otherwise it may be a decimal comma.
    let joint = rest.trim_start_matches([' ', '"']).chars().next().filter(|c| ",;|".contains(*c));
    let is_joint = |c: char| is_space(c) || c == '"' || Some(c) == joint;
    let mut value: Vec<&str> = rest.split(is_joint).filter(|word| !word.is_empty()).collect();
    let mut indices = Vec::new();
    while let [first, second, ..] = value[..]
        && let Ok(index) = first.parse()
        && first.starts_with(|c: char| c.is_ascii_digit())
        && !["+", "-", "/", "//", "*"].contains(&second)
        && indices.len() < 2
    {
        indices.push(index);
        value.remove(0);
    }
    if !indices.is_empty() && value[0] == "=" {
        value.remove(0);
    }
    let key = key.to_ascii_lowercase();
    let is_entry = rest.starts_with(is_joint) && !value.first()?.starts_with(['=', ':', '[', '&']);
    (is_entry && KEYS.contains(&key.as_str())).then_some(Line { offset, key, indices, value })
}

/// `None` unless most lines are entries.
pub fn read(
    text: &str,
    family: Option<Family>,
    warnings: &mut Vec<String>,
) -> Result<Option<Plain>, Complaint> {
    let (mut lines, mut others, mut offset) = (Vec::new(), Vec::new(), 0);
    for whole in text.split('\n') {
        let code = whole.split(['#', '%', '!']).next().unwrap_or_default();
        let is_blank = code.trim_matches(|c| is_space(c) || ",;".contains(c)).is_empty()
            || ["//", "```"].iter().any(|start| code.trim_start().starts_with(start));
        match line(code, offset) {
            Some(entry) => lines.push(entry),
            None if is_blank => {}
            None => others.push((offset, code)),
        }
        offset += whole.len() + 1;
    }
    if lines.len() <= others.len() || lines.iter().any(|line| line.value.len() > 5) {
        return Ok(None);
    }
    // A title or a row of headings has no value in it.
    let is_title = |own: &&(usize, &str)| {
        own.0 < lines[0].offset && !own.1.contains(|c: char| c.is_ascii_digit())
    };
    if let Some((offset, code)) = others.iter().find(|own| !is_title(own)) {
        let cause = format!(
            "`{}` is no entry such as `a 2 1 0.5`: put `#` before a comment",
            abridged(code.trim())
        );
        return Err((*offset, cause));
    }
    let value = |line: &Line<'_>| {
        let is_second = |two: &[&str]| {
            two[1].chars().count() > 1
                && two[1].starts_with(|c| c == '+' || c == '-' || is_minus(c))
                && !two[0].ends_with(['*', '/', '(', '^'])
        };
        if line.value.windows(2).any(is_second) {
            return Err((
                line.offset,
                "this may be one value or two: give one entry to a line".to_owned(),
            ));
        }
        source::scalar(&line.value.join(" ")).map_err(|fault| (line.offset, fault.1))
    };
    let values: Vec<Scalar> = lines.iter().map(value).collect::<Result<_, _>>()?;

    let has = |key: &str| lines.iter().any(|line| line.key == key);
    if has("g") {
        return steps(&lines, values).map(Some);
    }
    let is_flow = |line: &Line<'_>| line.indices.len() < 2 && (line.key == "a" || line.key == "b");
    if has("a") && lines.iter().all(is_flow) {
        return splitting(&lines, values, warnings).map(Some);
    }
    let found = if has("bp") || has("bphat") { Family::Nystrom } else { Family::RungeKutta };
    if family == Some(Family::Nystrom) && found != Family::Nystrom {
        return Err((
            lines[0].offset,
            "a Nystrom tableau needs the weights `bp` of the velocity".to_owned(),
        ));
    }
    let base = usize::from(lines.iter().all(|line| !line.indices.contains(&0)));
    let place = |line: &Line<'_>| {
        let indices: Vec<String> =
            line.indices.iter().map(|i| (i - base).saturating_add(1).to_string()).collect();
        let words: Vec<&str> =
            [&line.key].into_iter().chain(&indices).map(String::as_str).collect();
        let count = if line.key == "a" { "two indices" } else { "one index" };
        Place::parse(found, &words)
            .ok_or((line.offset, format!("`{}` needs {count}, and then its value", line.key)))
    };
    let places: Vec<Place> = lines.iter().map(place).collect::<Result<_, _>>()?;
    if !has("b") {
        return Err((lines[0].offset, "the tableau has no weights `b`".to_owned()));
    }
    Ok(Some(Plain::Tableau(found, places.into_iter().zip(values).collect())))
}

/// Fails unless the lines of each key have no indices, or ones that count up.
fn check_counting(lines: &[Line<'_>]) -> Result<(), Complaint> {
    let mut next = std::collections::BTreeMap::new();
    for line in lines {
        let index = line.indices.first().copied();
        let expected = next.insert(&line.key, index.map(|index| index.saturating_add(1)));
        let follows = expected.map_or(index <= Some(1), |expected| expected == index);
        if !follows || line.indices.len() != lines[0].indices.len() || line.indices.len() > 1 {
            return Err((line.offset, "number all the lines in order, or none".to_owned()));
        }
    }
    Ok(())
}

fn steps(lines: &[Line<'_>], values: Vec<Scalar>) -> Result<Plain, Complaint> {
    check_counting(lines)?;
    match lines.iter().find(|line| line.key != "g") {
        Some(other) => {
            Err((other.offset, format!("`{}` does not belong with steps `g`", other.key)))
        }
        None => Ok(Plain::Steps(values)),
    }
}

fn splitting(
    lines: &[Line<'_>],
    values: Vec<Scalar>,
    warnings: &mut Vec<String>,
) -> Result<Plain, Complaint> {
    check_counting(lines)?;
    let operator = |line: &Line<'_>| if line.key == "a" { Operator::A } else { Operator::B };
    let flows: Vec<(Operator, Scalar)> = lines.iter().map(operator).zip(values).collect();
    let runs: Vec<_> = flows.chunk_by(|a, b| a.0 == b.0).collect();
    let [first, second] = runs[..] else { return Ok(Plain::Flows(vec![flows])) };
    // All of one operator and then all of the other are two lists.
    warnings.extend(
        (flows.len() > 2)
            .then(|| "the lines `a` and `b` are read as two lists, which take turns".to_owned()),
    );
    flows::in_turn([first, second]).map(Plain::Flows).map_err(|cause| (lines[0].offset, cause))
}
