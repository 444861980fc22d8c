//! The order conditions, from their definition.
//!
//! A composition has order `p` when, in the free associative algebra on `Y1, Y3, Y5, ...`, the
//! product over its stages of `exp(g h Y1 + g^3 h^3 Y3 + ...)` equals `exp(h Y1)` through `h^p`.
//! Both sides are exponentials of Lie series, so they agree if they agree on the Lyndon words.
//! For a palindromic list the words of odd grade suffice.
//!
//! In one stage's factor, a word `v` has the coefficient `g^grade(v) / len(v)!`. All the rest is
//! the rule for a product: sum over the ways to cut the word.

use super::definition::OrderConditions;
use super::words::{self, Word};
use crate::numeric::{Dual, Number};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// The number of words grows by a factor of 2.6 with each even order.
pub(crate) const MAX_ORDER: usize = 16;

/// What the unknowns of the conditions are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Every stage is an unknown.
    General,
    /// A palindrome of this many stages. The unknowns are its first half, with any middle stage.
    Palindrome(usize),
}

/// Polynomials in the stages' coefficients: for each of some words, its coefficient in the
/// composition less its coefficient in the exact flow.
#[derive(Debug, Clone)]
pub(crate) struct Conditions {
    layout: Layout,
    words: Vec<Word>,
    prefixes: Cuts,
    /// The prefixes of the reversed words. A factor is its own reversal, so the same recurrence
    /// run over the reversed stages gives the coefficients of suffixes.
    suffixes: Cuts,
    top_grade: usize,
}

impl Conditions {
    /// The independent conditions for `order`, by grade. The first is `sum(g) - 1`.
    pub fn new(order: usize, layout: Layout) -> Result<Self> {
        if order > MAX_ORDER {
            return Err(Error::TooLarge(format!("the order can be at most {MAX_ORDER}")));
        }
        let step = if layout == Layout::General { 1 } else { 2 };
        let grades = (1..=order).step_by(step);
        let words = grades.flat_map(words::of_grade).filter(|word| words::is_lyndon(word));
        Ok(Self::of_words(words.collect(), layout))
    }

    /// One condition for each of these words, none of them empty.
    pub fn of_words(words: Vec<Word>, layout: Layout) -> Self {
        let reversed: Vec<Word> = words.iter().map(|w| w.iter().rev().copied().collect()).collect();
        let top_grade = words.iter().map(|word| words::grade(word)).max().unwrap_or(0);
        let (prefixes, suffixes) = (Cuts::new(&words), Cuts::new(&reversed));
        Self { layout, words, prefixes, suffixes, top_grade }
    }

    /// The word of each condition.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The values, and the Jacobian as one row for each condition. Here and below, `unknowns` must fit
    /// the layout.
    pub fn jacobian<R: Number>(&self, unknowns: &[R]) -> (Vec<R>, Vec<Vec<R>>) {
        let factors: Vec<_> = unknowns.iter().map(|g| WordFactor::new(g, self.top_grade)).collect();
        let slopes: Vec<_> = factors.iter().map(WordFactor::derivative).collect();
        let stages = self.stages(unknowns.len());
        let mut after = vec![self.suffixes.one(&unknowns[0])];
        for (done, &unknown) in stages[1..].iter().rev().enumerate() {
            after.push(self.suffixes.extend(&after[done], &factors[unknown]));
        }
        let mut rows = vec![vec![unknowns[0].constant(0.0); unknowns.len()]; self.words.len()];
        let mut before = self.prefixes.one(&unknowns[0]);
        for (&unknown, after) in stages.iter().zip(after.iter().rev()) {
            // The product rule: (stages before) * (this factor's derivative) * (stages after).
            let varied = self.prefixes.without_whole(&before, &slopes[unknown]);
            let cuts = self.prefixes.of_word.iter().zip(&self.suffixes.of_word);
            for (row, (heads, tails)) in rows.iter_mut().zip(cuts) {
                for (&head, &tail) in heads.iter().zip(tails.iter().rev()).skip(1) {
                    row[unknown] = row[unknown].plus(&varied[head].times(&after[tail]));
                }
            }
            before = self.prefixes.extend(&before, &factors[unknown]);
        }
        (self.less_exact_flow(&before), rows)
    }

    /// The Hessian of `sum(weights[j] * condition j)`, times `direction`.
    pub fn hessian_times<R: Number>(
        &self,
        unknowns: &[R],
        weights: &[R],
        direction: &[R],
    ) -> Vec<R> {
        let moving: Vec<_> = (unknowns.iter().zip(direction))
            .map(|(value, slope)| Dual { value: value.clone(), slope: slope.clone() })
            .collect();
        let mut product = vec![unknowns[0].constant(0.0); unknowns.len()];
        for (row, weight) in self.jacobian(&moving).1.iter().zip(weights) {
            for (sum, entry) in product.iter_mut().zip(row) {
                *sum = sum.plus(&weight.times(&entry.slope));
            }
        }
        product
    }

    /// The Hessian of `sum(weights[j] * condition j)`.
    pub fn hessian<R: Number>(&self, unknowns: &[R], weights: &[R]) -> Vec<Vec<R>> {
        let indices = 0..unknowns.len();
        let unit = |i| indices.clone().map(|j| unknowns[0].constant((i == j).into())).collect();
        let units = indices.clone().map(unit);
        units.map(|unit: Vec<R>| self.hessian_times(unknowns, weights, &unit)).collect()
    }

    /// Which unknown each stage is.
    fn stages(&self, unknowns: usize) -> Vec<usize> {
        match self.layout {
            Layout::General => (0..unknowns).collect(),
            Layout::Palindrome(stages) => (0..stages).map(|k| k.min(stages - 1 - k)).collect(),
        }
    }

    fn less_exact_flow<R: Number>(&self, product: &[R]) -> Vec<R> {
        let difference = |(word, heads): (&Word, &Vec<usize>)| {
            let coefficient = &product[heads[word.len()]];
            if word.iter().any(|&letter| letter != 1) {
                return coefficient.clone();
            }
            let exact = (2..=word.len() as u32).fold(coefficient.constant(-1.0), |q, k| q.over(k));
            coefficient.plus(&exact)
        };
        self.words.iter().zip(&self.prefixes.of_word).map(difference).collect()
    }
}

impl OrderConditions for Conditions {
    fn count(&self) -> usize {
        self.words.len()
    }

    fn values<R: Number>(&self, unknowns: &[R]) -> Vec<R> {
        let factors: Vec<_> = unknowns.iter().map(|g| WordFactor::new(g, self.top_grade)).collect();
        let stages = self.stages(unknowns.len());
        let product = stages.iter().fold(self.prefixes.one(&unknowns[0]), |product, &unknown| {
            self.prefixes.extend(&product, &factors[unknown])
        });
        self.less_exact_flow(&product)
    }

    fn name(&self, index: usize) -> String {
        words::name(&self.words[index])
    }
}

/// One stage's factor: `g^grade / length!` at `[grade][(grade - length) / 2]`.
struct WordFactor<R>(Vec<Vec<R>>);

impl<R: Number> WordFactor<R> {
    fn new(g: &R, top_grade: usize) -> Self {
        let mut power = g.constant(1.0);
        let mut rows = vec![vec![power.clone()]];
        for grade in 1..=top_grade {
            power = if grade == 1 { g.clone() } else { power.times(g) };
            let mut row = Vec::new();
            let mut quotient = power.clone();
            for length in 1..=grade {
                quotient = quotient.over(length as u32);
                if (grade - length) % 2 == 0 {
                    row.push(quotient.clone());
                }
            }
            row.reverse();
            rows.push(row);
        }
        Self(rows)
    }

    /// The derivative by `g`, except of the empty word, which is left empty.
    fn derivative(&self) -> Self {
        let row = |grade: usize| {
            // The row below holds g^(grade-1)/(length-1)!, or for one letter g^(grade-1)/2.
            let lower = &self.0[grade - 1];
            let entry = |index: usize| match lower.get(index) {
                Some(entry) => entry.over((grade - 2 * index) as u32),
                None => lower[index - 1].times(&lower[0].constant(2.0)),
            };
            let scaled = |index| entry(index).times(&lower[0].constant(grade as f64));
            (0..self.0[grade].len()).map(scaled).collect()
        };
        Self(std::iter::once(Vec::new()).chain((1..self.0.len()).map(row)).collect())
    }
}

/// The prefixes of some words, and the ways to cut each into a shorter prefix and a rest.
#[derive(Debug, Clone)]
struct Cuts {
    /// For each prefix, its cuts with a rest that is not empty. The empty prefix is first.
    of_prefix: Vec<Vec<WordCut>>,
    /// For each word, the indices of its prefixes, by length from 0.
    of_word: Vec<Vec<usize>>,
}

#[derive(Debug, Clone, Copy)]
struct WordCut {
    head: usize,
    /// Where the rest is in a [`WordFactor`].
    rest: (usize, usize),
}

impl Cuts {
    fn new(words: &[Word]) -> Self {
        let mut indices = BTreeMap::from([(&[][..], 0)]);
        let mut cuts = Self { of_prefix: vec![Vec::new()], of_word: Vec::new() };
        for word in words {
            let mut heads = vec![0];
            for length in 1..=word.len() {
                let index = *indices.entry(&word[..length]).or_insert_with(|| {
                    let cut = |(at, &head): (usize, &usize)| {
                        let grade = words::grade(&word[at..length]);
                        WordCut { head, rest: (grade, (grade - (length - at)) / 2) }
                    };
                    cuts.of_prefix.push(heads.iter().enumerate().map(cut).collect());
                    cuts.of_prefix.len() - 1
                });
                heads.push(index);
            }
            cuts.of_word.push(heads);
        }
        cuts
    }

    /// The empty product.
    fn one<R: Number>(&self, like: &R) -> Vec<R> {
        (0..self.of_prefix.len()).map(|index| like.constant((index == 0).into())).collect()
    }

    /// `product * factor`.
    fn extend<R: Number>(&self, product: &[R], factor: &WordFactor<R>) -> Vec<R> {
        let rest = self.without_whole(product, factor);
        product.iter().zip(&rest).map(|(whole, rest)| whole.plus(rest)).collect()
    }

    /// `product * factor`, without the factor's empty word.
    fn without_whole<R: Number>(&self, product: &[R], factor: &WordFactor<R>) -> Vec<R> {
        let term = |cut: &WordCut| product[cut.head].times(&factor.0[cut.rest.0][cut.rest.1]);
        let sum = |cuts: &Vec<WordCut>| cuts.iter().map(term).reduce(|sum, term| sum.plus(&term));
        self.of_prefix.iter().map(|c| sum(c).unwrap_or_else(|| product[0].constant(0.0))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINT: [f64; 4] = [0.7, -0.4, 0.9, -0.6];

    fn largest(values: &[f64]) -> f64 {
        values.iter().fold(0.0, |largest, value| value.abs().max(largest))
    }

    /// Raises the order of a symmetric method by two, `rounds` times.
    fn triple_jump(rounds: i32) -> Vec<f64> {
        (1..=rounds).fold(vec![1.0], |method, round| {
            let outer = 1.0 / (2.0 - 2f64.powf(1.0 / f64::from(2 * round + 1)));
            let jumps = [outer, 1.0 - 2.0 * outer, outer];
            jumps.iter().flat_map(|jump| method.iter().map(move |g| jump * g)).collect()
        })
    }

    #[test]
    fn the_counts_are_the_dimensions_of_the_free_lie_algebra() {
        let count = |order, layout| Conditions::new(order, layout).unwrap().words().len();
        assert_eq!([4, 6, 8, 10, 12].map(|p| count(p, Layout::Palindrome(3))), [2, 4, 8, 16, 34]);
        assert_eq!([3, 4, 5, 6, 8].map(|p| count(p, Layout::General)), [2, 3, 5, 7, 16]);
        assert!(Conditions::new(MAX_ORDER + 2, Layout::General).is_err());
    }

    #[test]
    fn triple_jumps_have_their_order_and_no_more() {
        for rounds in 1..=3 {
            let (method, order) = (triple_jump(rounds), 2 * rounds as usize + 2);
            let half = &method[..method.len().div_ceil(2)];
            for (layout, x) in
                [(Layout::General, &method[..]), (Layout::Palindrome(method.len()), half)]
            {
                let residual = |order| largest(&Conditions::new(order, layout).unwrap().values(x));
                assert!(residual(order) < 1e-10 && residual(order + 1) > 1e-3);
            }
        }
    }

    #[test]
    fn even_grades_catch_a_list_that_is_not_a_palindrome() {
        let mut method = triple_jump(1);
        method.swap(0, 1);
        let values = Conditions::new(4, Layout::General).unwrap().values(&method);
        assert!(largest(&values[..2]) < 1e-14 && values[2].abs() > 0.1);
    }

    #[test]
    fn derivatives_match_dual_numbers_and_differences() {
        for layout in [Layout::General, Layout::Palindrome(7), Layout::Palindrome(8)] {
            let conditions = Conditions::new(12, layout).unwrap();
            let weights: Vec<f64> = (0..conditions.words().len()).map(|j| j as f64 - 9.5).collect();
            let (values, rows) = conditions.jacobian(&POINT);
            assert_eq!(values, conditions.values(&POINT));
            let hessian = conditions.hessian(&POINT, &weights);
            for i in 0..POINT.len() {
                let mut moving = POINT.map(|value| Dual { value, slope: 0.0 });
                moving[i].slope = 1.0;
                for (row, dual) in rows.iter().zip(conditions.values(&moving)) {
                    assert!((row[i] - dual.slope).abs() < 1e-12, "{layout:?}");
                }
                let gradient = |shift: f64, k: usize| -> f64 {
                    let mut x = POINT;
                    x[i] += shift;
                    conditions.jacobian(&x).1.iter().zip(&weights).map(|(r, w)| w * r[k]).sum()
                };
                for (k, entry) in hessian[i].iter().enumerate() {
                    let difference = (gradient(1e-6, k) - gradient(-1e-6, k)) / 2e-6;
                    assert!((entry - difference).abs() < 1e-6 * (1.0 + entry.abs()));
                }
            }
        }
    }
}
