//! Numbers as people type them: decimal, hexadecimal, and with the marks of C and Fortran.

use crate::numeric::decimal::{self, MAX_DIGITS, abridged};
use crate::text::is_minus;
use rug::{Float, Integer, Rational};

/// About the same range as decimal exponents have.
const MAX_BINARY_EXPONENT: u32 = 33_000;

fn is_hexadecimal(text: &[u8]) -> bool {
    matches!(text, [b'0', b'x' | b'X', rest @ ..] if matches!(rest, [b'.', digit, ..] | [digit, ..] if digit.is_ascii_hexdigit()))
}

/// The length of the number at the start of `text`, with its suffix if it has one.
pub fn length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_hex = is_hexadecimal(bytes);
    let run = |at: usize, is_digit: fn(&u8) -> bool| {
        at + bytes[at..].iter().take_while(|b| is_digit(b)).count()
    };
    let is_digit = if is_hex { u8::is_ascii_hexdigit } else { u8::is_ascii_digit };
    let whole_end = run(if is_hex { 2 } else { 0 }, is_digit);
    let mut end = whole_end;
    // Two points make a range.
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = run(end + 1, is_digit);
    }
    let marks: &[char] = if is_hex { &['p', 'P'] } else { &['e', 'E', 'd', 'D'] };
    if let Some(rest) = text[end..].strip_prefix(marks) {
        let unsigned = rest.strip_prefix(|sign| sign == '+' || is_minus(sign)).unwrap_or(rest);
        let start = text.len() - unsigned.len();
        if run(start, u8::is_ascii_digit) > start {
            end = run(start, u8::is_ascii_digit);
        }
    }
    let letters =
        text[end..].split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    let suffixes: &[&str] =
        if end > whole_end { &["f", "l"] } else { &["u", "l", "ul", "ll", "ull"] };
    end + if suffixes.iter().any(|suffix| suffix.eq_ignore_ascii_case(letters)) {
        letters.len()
    } else {
        0
    }
}

/// A literal's number and its suffix.
pub fn split_suffix(word: &str) -> (&str, &str) {
    let f_is_a_digit = is_hexadecimal(word.as_bytes()) && !word.contains(['p', 'P']);
    let is_suffix = |c: char| "uUlL".contains(c) || (!f_is_a_digit && "fF".contains(c));
    word.split_at(word.trim_end_matches(is_suffix).len())
}

/// The real number that a literal without its suffix spells.
pub fn parse(number: &str) -> Result<Rational, String> {
    let number = number.replace(is_minus, "-").to_ascii_lowercase();
    let Some(digits) = number.strip_prefix("0x") else {
        return decimal::parse(&number.replace('d', "e"));
    };
    let fault = |why: &str| format!("the hexadecimal number `{}` {why}", abridged(&number));
    let (mantissa, exponent) = match digits.split_once('p') {
        Some(parts) => parts,
        None if digits.contains('.') => return Err(fault("needs an exponent, such as `p0`")),
        None => (digits, "0"),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_BINARY_EXPONENT);
    let exponent =
        exponent.filter(|_| mantissa.len() <= MAX_DIGITS).ok_or_else(|| fault("is too large"))?;
    let digits = Integer::from_str_radix(&[whole, fraction].concat(), 16)
        .map_err(|_| fault("is malformed"))?;
    Ok(Rational::from(digits) << (exponent - 4 * fraction.len() as i32))
}

/// The `float` that C makes of a number with the suffix `f`, unless it overflows.
pub fn as_single(number: &Rational) -> Option<Rational> {
    // Rounding to odd at this precision keeps the second rounding right, for subnormal numbers too.
    let (below, order) = Float::with_val_round(64, number, rug::float::Round::Zero);
    let mut odd = Float::with_val(65, below);
    if order.is_ne() {
        odd.next_up();
    }
    Rational::from_f32(odd.to_f32())
}
