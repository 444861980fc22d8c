//! Guesses that the entries of a table are fractions, or by lattice reduction that they are `p + q sqrt(d)`.

use crate::proof::algebra::simplest_between;
use crate::proof::method::surds::Surds;
use crate::runtime::deadline;
use rug::{Float, Integer, Rational};

/// More digits only slow the reduction.
const MOST_BITS: i32 = 400;
/// A relation must be so many bits shorter than one that exists by chance.
const SURPRISE_BITS: u32 = 16;
const MOST_SQUARE: u32 = 1_000;

/// Three whole factors, and then their sum with the scaled numbers.
type Vector = [Integer; 4];

fn dot(a: &Vector, b: &Vector) -> Integer {
    a.iter().zip(b).map(|(a, b)| Integer::from(a * b)).sum()
}

/// Whole factors with which the three numbers nearly sum to zero, if they are remarkably small.
fn relation(numbers: [&Float; 3], bits: u32) -> Option<[Integer; 3]> {
    let mut basis: [Vector; 3] = Default::default();
    for (k, vector) in basis.iter_mut().enumerate() {
        vector[k] = 1.into();
        vector[3] = (numbers[k].clone() << bits).to_integer()?;
    }
    // Semaev's reduction: the longest vector moves to the nearest point of the plane of the other two.
    loop {
        basis.sort_by_cached_key(|vector| dot(vector, vector));
        let [first, second, third] = &mut basis;
        let rounded = |top: Integer, bottom: &Integer| top.div_rem_round(bottom.clone()).0;
        let (ff, fs, ss) = (dot(first, first), dot(first, second), dot(second, second));
        let (ft, st, tt) = (dot(first, third), dot(second, third), dot(third, third));
        if Integer::from(fs.abs_ref()) * 2 > ff {
            let factor = rounded(fs, &ff);
            second.iter_mut().zip(&*first).for_each(|(own, other)| *own -= other * &factor);
            continue;
        }
        let area = ff.clone() * &ss - fs.clone().square();
        let along_first = rounded(ft.clone() * &ss - st.clone() * &fs, &area);
        let along_second = rounded(st * &ff - ft * &fs, &area);
        let moved: Vector = std::array::from_fn(|k| {
            third[k].clone() - &first[k] * &along_first - &second[k] * &along_second
        });
        if dot(&moved, &moved) >= tt {
            let [a, b, c, _] = first.clone();
            return (3 * ff.significant_bits() / 2 + SURPRISE_BITS < bits).then_some([a, b, c]);
        }
        *third = moved;
    }
}

/// Each value may be off by about `2^noise`.
pub fn guess(values: &[Rational], noise: f64) -> Option<Surds> {
    let bits = u32::try_from((-noise as i32).min(MOST_BITS)).ok()?;
    let precise = |value: &Rational| Float::with_val(2 * bits + 64, value);
    let one = precise(&1.into());
    // A number's own quadratic equation shows the root. A fraction's has a square discriminant.
    let square_in = |x: Float| {
        let [c, b, a] =
            relation([&one, &x, &x.clone().square()], bits).filter(|_| !deadline::has_passed())?;
        let discriminant = b.square() - a * c * 4u32;
        (1..=MOST_SQUARE).find(|&square| (discriminant.clone() * square).is_perfect_square())
    };
    let mut squares = values.iter().map(|value| square_in(precise(value)));
    let square = squares.find(|&square| square != Some(1))??;
    let root = precise(&square.into()).sqrt();
    let parts = |value: &Rational| {
        let [plain, of_root, own] =
            relation([&one, &root, &precise(value)], bits).filter(|found| found[2] != 0)?;
        (!deadline::has_passed())
            .then(|| [plain, of_root].map(|part| Rational::from((-part, &own)).to_string()))
    };
    Some(Surds { square, parts: values.iter().map(parts).collect::<Option<_>>()? })
}

/// The simplest fractions that round to the values.
pub fn fractions(values: &[Rational], noise: f64) -> Option<Surds> {
    let slack = Rational::from(1) >> u32::try_from((-noise as i32).min(MOST_BITS)).ok()?;
    let parts = |value: &Rational| {
        let reach = slack.clone() * value.clone().abs().max(Rational::from(1));
        [simplest_between(value.clone() - &reach, reach + value).to_string(), "0".to_owned()]
    };
    Some(Surds { square: 1, parts: values.iter().map(parts).collect() })
}
