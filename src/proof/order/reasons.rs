//! The reasons why a claim is refuted, or left undecided, in words.

use super::nearby::NearbySolution;
use super::words;
use crate::numeric::decimal::format_float;
use crate::numeric::{DecimalInterval, Precise};
use rug::float::Round;

pub fn failed_word(word: &[u8], range: &Precise) -> String {
    let range = DecimalInterval::new(range, 4);
    match word {
        [1] => format!("the sum of the coefficients, less 1, lies in {range} and not at 0"),
        [3] => format!("the sum of the cubes lies in {range} and not at 0"),
        [power] => format!("the sum of the {power}th powers lies in {range} and not at 0"),
        _ => {
            let letters: Vec<String> = word.iter().map(|letter| format!("Y{letter}")).collect();
            let (grade, letters) = (words::grade(word), letters.join(" "));
            format!("the error's coefficient of h^{grade} {letters} lies in {range} and not at 0")
        }
    }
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
