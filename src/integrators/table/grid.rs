//! A Butcher tableau as it is printed: in plain text, Markdown, LaTeX or a spreadsheet.

use super::arrays::{Arrays, Cells, Matrix};
use super::blanks::first_with_blank;
use crate::integrators::source::{self, Complaint, Scalar};
use crate::proof::method::table::MOST_STAGES;
use crate::text::is_space;

/// What LaTeX has between the cells that does not change them.
const TRIMMINGS: [&str; 14] = [
    "\\displaystyle",
    "\\left",
    "\\right",
    "\\toprule",
    "\\bottomrule",
    "\\[",
    "\\]",
    "\\(",
    "\\)",
    "\\;",
    "\\!",
    "\\quad",
    "$",
    "~",
];
const RULES: [&str; 2] = ["\\hline", "\\midrule"];

pub struct Grid {
    /// One matrix with all the rows, in which those of weights may start with an empty cell.
    pub arrays: Result<Arrays, Complaint>,
    /// Whether it has a tableau's lines or shape, and so cannot be a list.
    pub is_ruled: bool,
}

/// The group in braces or the one character at the start, and what follows it.
fn group(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    })?;
    match text.starts_with('{') {
        true => Some((&text[1..end], &text[end + 1..])),
        false => text.split_at_checked(1),
    }
}

/// A cell of LaTeX as arithmetic.
fn without_latex(cell: &str, depth: usize) -> Option<String> {
    let Some((before, command)) = cell.split_once('\\').filter(|_| depth < 16) else {
        return Some(cell.replace('{', "(").replace('}', ")"));
    };
    let inner = |text: &str| without_latex(text, depth + 1);
    let (name, rest) =
        command.split_at(command.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(command.len()));
    let (text, rest) = match name {
        "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac" => {
            let (top, rest) = group(rest)?;
            let (bottom, rest) = group(rest)?;
            // Digits before a fraction could be a factor or a whole part.
            (!before.trim_end().ends_with(|c: char| c.is_ascii_digit())).then_some(())?;
            (format!("(({})/({}))", inner(top)?, inner(bottom)?), rest)
        }
        "sqrt" => {
            // After `1/2`, a root could be a factor or in the denominator.
            (!before
                .trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || is_space(c))
                .ends_with('/')
                || before.trim_end().ends_with('/'))
            .then_some(())?;
            let (square, rest) = group(rest)?;
            let joint =
                if before.trim_end().ends_with(|c: char| c.is_ascii_digit()) { "*" } else { "" };
            (format!("{joint}sqrt({})", inner(square)?), rest)
        }
        "cdot" | "times" => ("*".to_owned(), rest),
        "phantom" | "hphantom" => (String::new(), group(rest)?.1),
        _ => return None,
    };
    let joint =
        if text.ends_with(')') && rest.trim_start().starts_with("\\sqrt") { "*" } else { "" };
    Some(inner(before)? + &text + joint + &inner(rest)?)
}

/// The cells of a line, where an empty one keeps its place. Spaces alone part no empty cells.
fn split(line: &str) -> Vec<&str> {
    let words = |part| -> Vec<&str> {
        str::split(part, |c| is_space(c) || c == ',' || c == ';')
            .filter(|word| !word.is_empty())
            .collect()
    };
    let bars = line.matches('|').count();
    if line.contains('&') {
        line.split('&').collect()
    } else if bars > 2 && line.trim().starts_with('|') {
        line.trim().trim_end_matches('|')[1..].split('|').collect()
    } else if let Some((node, rest)) = line.split_once('|').filter(|_| bars == 1) {
        [vec![node], words(rest)].concat()
    } else if let Some(joint) =
        ['|', '\t', ';', ','].into_iter().find(|&joint| line.contains(joint))
    {
        line.split(joint).collect()
    } else {
        words(line)
    }
}

/// The label before a row of weights, such as `b` or `\hat{b}`, if it has one.
fn label(first_cell: &str) -> Option<&str> {
    let text = first_cell.trim_matches(|c| is_space(c) || c == '"');
    text.trim_start_matches("\\hat").trim_start_matches(['{', ' ']).starts_with('b').then_some(text)
}

fn is_embedded(line: &str) -> bool {
    let label = split(line).first().and_then(|first| label(first));
    let transposed = ["^T", "^{T}", "^\\top", "^{\\top}"];
    let label = label.map(|label| {
        transposed.iter().fold(label.to_owned(), |label, mark| label.replace(mark, ""))
    });
    label.is_some_and(|label| super::roles::EMBEDDED_MARKS.iter().any(|mark| label.contains(mark)))
}

/// Whether a row is an empty corner and the numbers of the columns.
fn is_heading(cells: &Cells) -> bool {
    let number = |cell: &Option<Scalar>| cell.as_ref().and_then(Scalar::as_whole);
    cells.len() > 2
        && cells[0].is_none()
        && cells[1..].iter().zip(1..).all(|(cell, k)| number(cell) == Some(k))
}

/// Whether the rows start with a lone zero and grow by one, as those of no list do.
fn is_triangle(rows: &[Cells]) -> bool {
    let starts_at_zero = rows[0].iter().flatten().all(|cell| cell.re == 0);
    rows.len() > 3 && starts_at_zero && rows[..3].iter().map(Vec::len).eq(1..=3)
}

fn row(line: &str) -> Result<Cells, String> {
    let cell = |(place, text): (usize, &&str)| {
        let text = text.trim_matches(|c| is_space(c) || c == '"');
        if text.is_empty() || (place == 0 && label(text).is_some()) {
            return Ok(None);
        }
        let arithmetic =
            without_latex(text, 0).ok_or("this LaTeX is not read: write it as arithmetic")?;
        source::scalar(&arithmetic).map(Some).map_err(|fault| fault.1)
    };
    let mut cells = split(line).iter().enumerate().map(cell).collect::<Result<Cells, String>>()?;
    while cells.len() > 1 && cells.last().is_some_and(Option::is_none) {
        cells.pop();
    }
    Ok(cells)
}

/// `None` if the text has assignments, or is not in rows of several cells.
pub fn read(text: &str) -> Option<Grid> {
    let (mut rows, mut fault, mut offset, mut has_rule) = (Vec::new(), None, 0, false);
    let is_latex = text.contains("\\\\");
    let (mut embedded, mut spaced) = (Vec::new(), Vec::new());
    for whole in text.split_inclusive('\n') {
        let mut code = whole
            .split(['#', '%'])
            .next()
            .unwrap_or_default()
            .replace(['\u{2502}', '\u{2503}'], "|");
        has_rule |= RULES.iter().any(|rule| code.contains(rule));
        code = TRIMMINGS
            .iter()
            .chain(&RULES)
            .fold(code.replace("\\\\", "\n"), |code, mark| code.replace(mark, ""));
        let lines = code
            .split('\n')
            .map(without_environment)
            .map(|line| if is_latex { without_skip(line) } else { line });
        for line in lines.filter(|line| !line.trim().is_empty()) {
            let is_rule =
                line.chars().all(|c| "-=_+|:\u{2500}\u{253C}\u{2014}".contains(c) || is_space(c));
            has_rule |= is_rule && rows.len() > 1 && line.trim().len() > 2;
            if is_rule || line.starts_with("```") {
                continue;
            }
            (!line.contains('=') && rows.len() <= MOST_STAGES + 4).then_some(())?;
            spaced.extend(
                (line.matches('|').count() == 1 && !line.contains('&'))
                    .then(|| (offset, line.to_owned())),
            );
            match row(line) {
                Ok(cells) if rows.is_empty() && is_heading(&cells) => {}
                Ok(cells) if is_embedded(line) && embedded.len() < 2 => embedded.push(cells),
                Ok(cells) => rows.push(cells),
                Err(_)
                    if rows.is_empty()
                        && !line.contains(['/', '.'])
                        && line.contains(char::is_alphabetic) => {}
                Err(cause) => fault = fault.or(Some((offset, cause))),
            }
        }
        offset += whole.len();
    }
    rows.append(&mut embedded);
    let blank = "a cell of this row seems to be left blank: write its 0";
    let fault = fault.or_else(|| Some((first_with_blank(&spaced)?, blank.to_owned())));
    let has_corner = rows.last().is_some_and(|last: &Cells| last.len() > 1 && last[0].is_none());
    (rows.len() > 1 && rows.iter().any(|row| row.len() > 1)).then_some(())?;
    let is_ruled = (has_corner && (has_rule || text.contains(['|', '&']))) || is_triangle(&rows);
    let matrices = vec![Matrix { name: String::new(), offset: 0, rows }];
    Some(Grid { arrays: fault.map_or(Ok(Arrays { matrices, vectors: Vec::new() }), Err), is_ruled })
}

/// The line without the `[2pt]` that may follow LaTeX's end of a row.
fn without_skip(line: &str) -> &str {
    line.trim_start()
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(']'))
        .map_or(line, |own| own.1)
}

/// The line without `\begin{array}{c|cc}` or `\end{array}`.
fn without_environment(line: &str) -> &str {
    let mut line = line.split("\\end{").next().unwrap_or_default();
    while let Some((_, rest)) = line.split_once("\\begin") {
        line = rest;
        while let Some((_, rest)) = group(line).filter(|_| line.starts_with('{')) {
            line = rest;
        }
    }
    line
}
