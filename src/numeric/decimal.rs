//! Decimal text: read exactly, and written with outward rounding.

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// The most digits in one number.
pub const MAX_DIGITS: usize = 100_000;
/// The largest size of a written exponent.
pub const MAX_EXPONENT: u32 = 10_000;
/// Enough digits to tell any two doubles apart.
const DOUBLE_DIGITS: usize = 17;

/// The real number that a literal such as `-1.25e-3`, `.5` or `1.e8` spells, or why it is none.
pub fn parse(text: &str) -> Result<Rational, String> {
    let malformed = || format!("`{}` is not a decimal number", abridged(text));
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    if !all_digits(&digits) || !all_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return Err(malformed());
    }
    if digits.len() > MAX_DIGITS {
        return Err(format!("a number may have at most {MAX_DIGITS} digits"));
    }
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT);
    let exponent = exponent.ok_or_else(|| {
        format!("the exponent of `{}` is past the limit of {MAX_EXPONENT}", abridged(text))
    })?;
    let shift = exponent - fraction.len() as i32;
    let digits: Integer = digits.parse().map_err(|_| malformed())?;
    let scale = Integer::from(10).pow(shift.unsigned_abs());
    let size = if shift >= 0 { Rational::from(digits * scale) } else { (digits, scale).into() };
    Ok(if text.starts_with('-') { -size } else { size })
}

/// The start of a long text, for a message.
pub fn abridged(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// `x` to at most `digits` significant digits, rounded in `direction`.
pub fn format_float(x: &Float, digits: usize, direction: Round) -> String {
    let (negative, mantissa, point) = x.to_sign_string_exp_round(10, Some(digits), direction);
    let sign = if negative && !x.is_zero() { "-" } else { "" };
    let Some(point) = point else { return format!("{sign}{mantissa}") };
    let mantissa = mantissa.trim_end_matches('0');
    let size = point.unsigned_abs() as usize;
    let body = match point {
        -4..=0 => format!("0.{}{mantissa}", "0".repeat(size)),
        1..=17 if mantissa.len() <= size => format!("{mantissa:0<size$}"),
        1..=17 => format!("{}.{}", &mantissa[..size], &mantissa[size..]),
        _ if mantissa.len() == 1 => format!("{mantissa}e{}", point - 1),
        _ => format!("{}.{}e{}", &mantissa[..1], &mantissa[1..], point - 1),
    };
    format!("{sign}{body}")
}

/// A decimal that is at most `x`.
///
/// ```
/// assert_eq!(taylorbound::format_lower(1.0 / 3.0), "0.33333333333333331");
/// assert_eq!(taylorbound::format_lower(f64::NEG_INFINITY), "-inf");
/// ```
pub fn format_lower(x: f64) -> String {
    format_float(&Float::with_val(53, x), DOUBLE_DIGITS, Round::Down)
}

/// A decimal that is at least `x`.
///
/// ```
/// assert_eq!(taylorbound::format_upper(1.0 / 3.0), "0.33333333333333332");
/// ```
pub fn format_upper(x: f64) -> String {
    format_float(&Float::with_val(53, x), DOUBLE_DIGITS, Round::Up)
}

/// An interval in scientific notation, rounded outward to so many significant digits, from 1 to 17. This suits remainders.
///
/// ```
/// let x = taylorbound::interval(-0.00123456, 20.0)?;
/// assert_eq!(taylorbound::format_scientific(x, 3), "[-1.24e-3, 2.00e1]");
/// # Ok::<(), taylorbound::Error>(())
/// ```
pub fn format_scientific(x: inari::Interval, digits: usize) -> String {
    let end =
        |end: f64, round| {
            let (is_negative, digits, exponent) = Float::with_val(53, end)
                .to_sign_string_exp_round(10, Some(digits.clamp(1, DOUBLE_DIGITS)), round);
            let Some(exponent) = exponent else { return format_lower(end) };
            let (first, rest) = digits.split_at(1);
            format!(
                "{}{first}{}{rest}e{}",
                if is_negative { "-" } else { "" },
                if rest.is_empty() { "" } else { "." },
                exponent - 1
            )
        };
    match x.is_empty() {
        true => "empty".to_owned(),
        false => format!("[{}, {}]", end(x.inf(), Round::Down), end(x.sup(), Round::Up)),
    }
}

/// An interval as `[lower, upper]`, rounded outward, or `empty`.
///
/// ```
/// let x = taylorbound::interval(-0.5, 0.1)?;
/// assert_eq!(taylorbound::format_interval(x), "[-0.5, 0.10000000000000001]");
/// # Ok::<(), taylorbound::Error>(())
/// ```
pub fn format_interval(x: inari::Interval) -> String {
    match x.is_empty() {
        true => "empty".to_owned(),
        false => format!("[{}, {}]", format_lower(x.inf()), format_upper(x.sup())),
    }
}
