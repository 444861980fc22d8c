//! A proved method, rounded to the digits that are asked for.

use crate::integrators::number::plain_text;
use crate::integrators::table::Sheet;
use crate::numeric::decimal::format_float;
use crate::numeric::{Precise, Real, Rigorous};
use crate::proof::method::goal::Goal;
use crate::proof::method::subject::Subject;
use rug::float::Round;
use rug::{Float, Rational};

/// A typed fraction that the method may have exactly stays as it is.
fn rounded(value: &Precise, typed: &Rational, digits: usize, is_fraction: bool) -> String {
    let may_be_typed = (value - &Precise::rational(typed, value.bits())).may_be_zero();
    match () {
        () if may_be_typed && (is_fraction || *typed == 0) => plain_text(typed, None),
        () if value.may_be_zero() => "0".to_owned(),
        () => format_float(&Float::with_val(value.bits(), value.mid()), digits, Round::Nearest),
    }
}

/// `is_fraction` says for each value whether it was typed as one.
pub fn sheet(
    subject: &Subject,
    goal: &Goal,
    values: &[Precise],
    is_fraction: &[bool],
    digits: usize,
) -> Sheet {
    let method = &subject.method;
    let texts: Vec<String> = (0..values.len())
        .map(|i| rounded(&values[i], &method.values[i], digits, is_fraction[i]))
        .collect();
    let parts = texts.chunks(1 + usize::from(method.is_complex())).map(<[String]>::to_vec);
    let mut sheet =
        Sheet::new(method.family, goal, method.places.iter().copied().zip(parts).collect());
    sheet.comments.push(format!("an exact method, rounded to {digits} digits"));
    sheet
}
