//! The order conditions of a splitting, from their definition.
//!
//! In the product of the `exp(a A)` and `exp(b B)`, a word of length `n` must have the coefficient `1 / n!`
//! that it has in `exp(A + B)`.

use super::table::Operator;
use crate::numeric::Number;
use rustc_hash::FxHashMap;

pub type Word = Vec<Operator>;

/// The words of this length with at most so many letters `B`, in lexicographic order.
pub fn words(length: usize, most_b: usize) -> Vec<Word> {
    if length == 0 {
        return vec![Word::new()];
    }
    let starting = |first: Operator, most_b: usize| {
        words(length - 1, most_b).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    let with_b = most_b.checked_sub(1).map(|fewer| starting(Operator::B, fewer));
    starting(Operator::A, most_b).chain(with_b.into_iter().flatten()).collect()
}

/// Each word's coefficient in the product of the flows, less that in the exact flow.
pub fn residuals<R: Number>(operators: &[Operator], times: &[R], words: &[Word]) -> Vec<R> {
    // Each prefix but the empty one, as a shorter prefix and a letter.
    let mut prefixes: Vec<(usize, Option<Operator>)> = vec![(0, None)];
    let mut places = FxHashMap::default();
    let mut place_of = |word: &Word| {
        word.iter().fold(0, |shorter, &letter| {
            *places.entry((shorter, letter)).or_insert_with(|| {
                prefixes.push((shorter, Some(letter)));
                prefixes.len() - 1
            })
        })
    };
    let ends: Vec<usize> = words.iter().map(&mut place_of).collect();
    let longest = words.iter().map(Vec::len).max().unwrap_or(0) as u32;

    let mut product = vec![times[0].constant(0.0); prefixes.len()];
    product[0] = times[0].constant(1.0);
    for (&operator, time) in operators.iter().zip(times) {
        let mut terms = vec![time.clone()];
        (2..=longest).for_each(|k| terms.push(terms[terms.len() - 1].times(time).over(k)));
        // Longer prefixes come first, while the shorter ones still have their old coefficients.
        for prefix in (1..prefixes.len()).rev() {
            let (before, own) = product.split_at_mut(prefix);
            let mut head = prefix;
            for term in &terms {
                if prefixes[head].1 != Some(operator) {
                    break;
                }
                head = prefixes[head].0;
                own[0].accumulate(&before[head], term);
            }
        }
    }
    let residual = |(word, end): (&Word, usize)| {
        let exact = (2..=word.len() as u32).fold(times[0].constant(-1.0), |q, k| q.over(k));
        product[end].plus(&exact)
    };
    words.iter().zip(ends).map(residual).collect()
}
