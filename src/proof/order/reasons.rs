//! The reasons why a claim is refuted, or left undecided, in words.

use super::nearby::NearbySolution;
use super::words;
use crate::numeric::decimal::format_float;
use crate::numeric::{DecimalInterval, Precise};
use rug::float::Round;

pub fn failed_word(word: &[u8], range: &Precise) -> String {
    format!("{} lies in {} and not at 0", words::name(word), DecimalInterval::new(range, 4))
}

pub fn failed_equation(index: usize, range: &Precise) -> String {
    let range = DecimalInterval::new(range, 4);
    format!("the two sides of equation {} differ by a number in {range}", index + 1)
}

/// Why neither a proof nor a refutation succeeded.
pub fn doubt(found: Option<NearbySolution>, conditions: usize, unknowns: usize) -> String {
    match found {
        Some(NearbySolution { distance, .. }) => {
            format!("the solution that was found needs a radius of {}", at_most(&distance))
        }
        None if conditions > unknowns => format!(
            "there are {conditions} conditions on {unknowns} unknowns, and a proof needs an unknown \
             for each"
        ),
        None => "Newton's method found no solution at which the conditions are smooth and \
                 independent"
            .to_owned(),
    }
}

pub fn at_most(x: &Precise) -> String {
    format_float(x.hi(), 2, Round::Up)
}
