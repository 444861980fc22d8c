//! What may stand before the first number: titles, and the head of a declaration.

use crate::integrators::number::starts_number;
use crate::text::{is_minus, is_space};

/// What may stand before a list's bracket. Any other function could change the values.
const CONSTRUCTORS: [&str; 13] = [
    "", "&", "array", "asarray", "vector", "svector", "tensor", "list", "tuple", "float64",
    "bigfloat", "double", "vec!",
];

/// The length of a head such as `const double g[15] =` or `g = np.array`, before a bracket.
pub fn declaration_length(line: &str) -> usize {
    let mut depth = 0;
    let assignment = line.split_once(|c| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == '=' && depth == 0
    });
    let (head, value) = assignment.unwrap_or(("", line));
    // MATLAB prints the values below the name. `g1 =` would be a stage with no value.
    let is_plain_name = |word: &str| !word.is_empty() && word.chars().all(char::is_alphabetic);
    if value.trim_matches(is_space).is_empty() && is_plain_name(head.trim_matches(is_space)) {
        return line.len();
    }
    let value = value.trim_start_matches(is_space);
    let call = value.trim_start_matches(|c: char| c.is_alphanumeric() || "._&!".contains(c));
    // `sqrt(2)` is a call too, but of no list.
    let opens = call.starts_with(['[', '{']) || call.starts_with("([") || value.starts_with('(');
    let function = value[..value.len() - call.len()].rsplit('.').next().unwrap_or_default();
    let keeps_values = CONSTRUCTORS.iter().any(|name| name.eq_ignore_ascii_case(function));
    match opens && keeps_values && !starts_number(value) && !has_decimal(head, 1) {
        true => line.len() - call.len(),
        false => 0,
    }
}

pub fn has_decimal(text: &str, places: usize) -> bool {
    let digits = |at: usize| text[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
    text.match_indices('.').any(|(at, _)| digits(at) >= places)
}

/// Whether a line above the numbers can be passed over with no risk of dropping a value.
pub fn is_title(line: &str) -> bool {
    let words = || line.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_value = |word: &str| {
        let values =
            ["nan", "inf", "infinity", "na", "null", "pi", "sqrt", "cbrt", "exp", "sin", "cos"];
        values.iter().any(|value| word.eq_ignore_ascii_case(value))
    };
    let long_words = words().filter(|word| word.chars().count() > 2).count();
    let is_prose = match line.contains(|c: char| c.is_ascii_digit()) {
        false => words().next().is_some() && (!line.contains('=') || line.starts_with("sep=")),
        true if has_decimal(line, 1) || line.contains('=') => {
            long_words > 1 || words().next().is_some_and(|word| word.eq_ignore_ascii_case("table"))
        }
        // Headings such as `g1, g2, g3` have no digit that starts a field.
        true => long_words > 0 || !line.split(|c: char| !c.is_alphanumeric()).any(starts_number),
    };
    let has_long_run = line.split(|c: char| !c.is_ascii_digit()).any(|run| run.len() > 5);
    let is_missing = line.trim().eq_ignore_ascii_case("n/a");
    let gives_value = line.split([':', '=', '[']).any(|field| {
        let start = field.trim_start_matches(|c| is_space(c) || is_minus(c) || c == '+');
        let after_digits = start.trim_start_matches(|c: char| c.is_ascii_digit());
        after_digits.strip_prefix(['.', '/']).is_some_and(starts_number)
    });
    let assigns_stage = line.split_once('=').is_some_and(|(head, _)| {
        let head = head.trim_matches(is_space).trim_end_matches([']', ')', '}']);
        head.ends_with(char::is_numeric) && !head.contains(is_space)
    });
    is_prose
        && !gives_value
        && !assigns_stage
        && !is_missing
        && !has_decimal(line, 3)
        && !has_long_run
        && !words().any(is_value)
}
