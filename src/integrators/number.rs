//! One typed number: a decimal in the spelling of any common language, or a fraction.

use crate::numeric::decimal;
use crate::text::{is_minus, is_space};
use rug::{Float, Rational};

/// What may follow a literal to give its type, in Rust, C and Fortran.
const SUFFIXES: [&str; 13] =
    ["", "f", "l", "q", "f32", "f64", "f128", "dp", "wp", "qp", "real64", "real128", "rk"];

/// Fortran's kinds are any name after `_`.
pub fn is_suffix(suffix: &str) -> bool {
    let is_kind = suffix
        .strip_prefix('_')
        .is_some_and(|kind| kind.starts_with(char::is_alphabetic) && !kind.contains('.'));
    is_kind || SUFFIXES.iter().any(|known| suffix.eq_ignore_ascii_case(known))
}

/// `1.5f-3` is a difference in C, and 0.0015 in Julia.
pub fn check_not_exponent(suffix: &str, rest: &str) -> Result<(), String> {
    match suffix == "f" && rest.strip_prefix(|c| c == '+' || is_minus(c)).is_some_and(starts_number)
    {
        true => Err(
            "this `f` may be C's suffix or Julia's exponent: write `e`, or put a space after it"
                .to_owned(),
        ),
        false => Ok(()),
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TypedNumber {
    pub value: Rational,
    /// `None` for a fraction, which has no last digit.
    pub digits: Option<Digits>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digits {
    pub significant: usize,
    /// The power of ten of the last one.
    pub last_place: i32,
}

impl TypedNumber {
    pub fn to_f64(&self) -> f64 {
        Float::with_val(53, &self.value).to_f64()
    }
}

/// Whether an unsigned number starts here.
pub fn starts_number(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

/// Reads the unsigned number at the start of `text`, and returns what follows it.
pub fn read(text: &str) -> Result<(TypedNumber, &str), String> {
    let (top, rest) = literal(text)?;
    let after = rest.trim_start_matches(is_space);
    let bottom = after.strip_prefix("//").or_else(|| after.strip_prefix(['/', '\u{2044}']));
    match bottom.map(|bottom| bottom.trim_start_matches(is_space)) {
        Some(bottom) if starts_number(bottom) => {
            let (bottom, rest) = literal(bottom)?;
            if bottom.value == 0 {
                return Err("this fraction divides by zero".to_owned());
            }
            Ok((TypedNumber { value: top.value / bottom.value, digits: None }, rest))
        }
        _ => Ok((top, rest)),
    }
}

/// The length of the first characters that are kept.
fn run(text: &str, keep: fn(char) -> bool) -> usize {
    text.find(|c| !keep(c)).unwrap_or(text.len())
}

fn literal(text: &str) -> Result<(TypedNumber, &str), String> {
    let (number, rest) = unsuffixed(text)?;
    let (suffix, rest) = rest.split_at(run(rest, |c| c.is_alphanumeric() || c == '_' || c == '.'));
    check_not_exponent(suffix, rest)?;
    if !is_suffix(suffix) {
        return Err(format!(
            "`{}` is not a number",
            decimal::abridged(&text[..text.len() - rest.len()])
        ));
    }
    Ok((number, rest))
}

/// Reads the digits and the exponent at the start of `text`, and returns what follows them.
pub fn unsuffixed(text: &str) -> Result<(TypedNumber, &str), String> {
    let typed = text[..run(text, |c| matches!(c, '0'..='9' | '.' | '_'))].trim_end_matches('_');
    let mut rest = &text[typed.len()..];
    if ["_4", "_8", "_10", "_16"].iter().any(|kind| typed.ends_with(kind)) {
        return Err("this ending may be a Fortran kind or more digits: remove it".to_owned());
    }
    let mantissa = typed.replace('_', "");
    let mut exponent = "0".to_owned();
    if let Some(after) = rest.strip_prefix(['e', 'E', 'd', 'D', 'q', 'Q']) {
        let unsigned = after.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(after);
        let (digits, tail) = unsigned.split_at(run(unsigned, |c| c.is_ascii_digit()));
        if !digits.is_empty() {
            exponent = format!("{}{digits}", if after.starts_with(is_minus) { "-" } else { "" });
            rest = tail;
        }
    }
    if mantissa.matches('.').count() > 1 {
        return Err(format!("`{}` is not a number", decimal::abridged(typed)));
    }
    let value = decimal::parse(&format!("{mantissa}e{exponent}"))?;
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let significant = mantissa.replace('.', "").trim_start_matches('0').len();
    // Parsing has checked that both the exponent and the length are small.
    let last_place = exponent.parse::<i32>().unwrap_or(0) - places as i32;
    Ok((TypedNumber { value, digits: Some(Digits { significant, last_place }) }, rest))
}

/// Why two neighbours on a line, with only `gap` between them, may be one number.
pub fn confusion(left: &str, gap: &str, right: &str) -> Option<&'static str> {
    let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let left = left.trim_start_matches(|c| c == '+' || is_minus(c));
    let lead = right.bytes().take_while(u8::is_ascii_digit).count();
    let is_bare = lead > 0 && !right.contains(['.', '/']);
    let (whole, fraction) = left.split_once('.').unwrap_or((left, ""));
    let is_grouped = all_digits(whole) && !whole.starts_with('0') && fraction.len() == 3;
    if gap == "," && (all_digits(left) && (is_bare || lead == 3) || is_grouped && is_bare) {
        return Some(
            "this comma may be a decimal comma or a separator: write decimals with a point, and \
             put a space after a comma that separates numbers",
        );
    }
    let is_blank = gap.chars().all(|c| c != '\t' && is_space(c) || c == '\'');
    let continues = all_digits(fraction) && is_bare && (lead > 1 || fraction.len() % 5 == 0);
    (is_blank && (continues || all_digits(left) && lead == 3)).then_some(
        "these digits may continue the number before them: join the groups of digits, or \
         separate the numbers with a comma and a space",
    )
}

/// A value as it may have been typed: a decimal with these digits, or else a fraction.
pub fn plain_text(value: &Rational, digits: Option<Digits>) -> String {
    let decimal = digits.map(|digits| {
        let bits = 4 * digits.significant as u32 + 64;
        decimal::format_float(
            &Float::with_val(bits, value),
            digits.significant.max(1),
            rug::float::Round::Nearest,
        )
    });
    decimal
        .filter(|text| decimal::parse(text).is_ok_and(|own| own == *value))
        .unwrap_or_else(|| value.to_string())
}
