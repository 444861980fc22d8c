//! The boxes of optimizers and solutions, as text and as JSON.

use super::output::interval_json;
use serde_json::{Value, json};
use taylorbound::{DecimalInterval, Interval, Problem, format_interval};

/// The most boxes, and the most variables of each, that are printed as text.
const MOST_BOXES: usize = 24;
const MOST_VARIABLES: usize = 100;

/// The sides, with more digits if there are any.
pub fn as_json(sides: &[Interval], digits: Option<&[DecimalInterval]>) -> Value {
    digits
        .map_or_else(|| sides.iter().copied().map(interval_json).collect(), |digits| json!(digits))
}

/// Each box comes with the words that follow its number.
pub fn as_text<'a>(
    problem: &Problem,
    boxes: impl ExactSizeIterator<Item = (String, &'a [Interval], Option<&'a [DecimalInterval]>)>,
) -> Vec<String> {
    let names: Vec<&str> = problem.variable_names().take(MOST_VARIABLES).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let is_cut = boxes.len() > MOST_BOXES
        || (boxes.len() > 0 && problem.variable_names().len() > MOST_VARIABLES);
    let mut lines = Vec::new();
    for (number, (words, sides, digits)) in (1..).zip(boxes).take(MOST_BOXES) {
        lines.push(format!("  box {number}{words}"));
        for (i, name) in names.iter().enumerate() {
            let side =
                digits.map_or_else(|| format_interval(sides[i]), |digits| digits[i].to_string());
            lines.push(format!("    {name:width$}  {side}"));
        }
    }
    lines.extend(is_cut.then(|| "  ... (--json lists them all)".to_owned()));
    lines
}
