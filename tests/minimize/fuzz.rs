//! Mutation fuzzing of the problem reader. `FUZZ_ROUNDS` makes it longer.

use crate::{minimizer, shipped};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use taylorbound::{Bounder, Problem, bound};

const RICH: &str = "constants n = 2; e in [0.5, 0.75]; A[2][2] = ((1, 2); (3, pi));
variables x[n] in ([0,1]; [-oo,3]); k in [-2,2];
function f(v[2], w) u = v'*A*v; return max(u, w, sqr(e)); end
minimize diff(f(x, k), k) + sum(i=1:n, x(i)^i) - atan2(k, 1)^0.5;
constraints for i=1:n; (A(i,:)*x <= 4); end x(1) in [0, sup(e)]; integer(k); ln(x(2)) = k; end";

const SPLICES: [&str; 33] = [
    "(",
    ")",
    "[",
    "]",
    ",",
    ";",
    ":",
    "'",
    "^",
    "-",
    "/",
    "=",
    " 0 ",
    " 1 ",
    " -1 ",
    "1e308",
    "1e-320",
    "99999999999999999999",
    " oo ",
    " inf ",
    "-inf",
    " NaN ",
    " end ",
    " for ",
    " in ",
    "sum(",
    "/*",
    "//",
    "\u{2212}",
    "\u{E9}",
    "\n",
    "\"",
    "18446744073709551615",
];

pub fn rounds(usual: u64) -> u64 {
    std::env::var("FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// Deletes, copies or inserts a few short pieces.
fn mutated(text: &str, random: &mut Random) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.random_range(1..4) {
        let mut piece = || {
            let start = random.random_range(0..=characters.len());
            start..(start + random.random_range(0..6)).min(characters.len())
        };
        let (place, source) = (piece(), piece());
        let new: Vec<char> = match random.random_range(0..3) {
            0 => Vec::new(),
            1 => characters[source].to_vec(),
            _ => SPLICES[random.random_range(0..SPLICES.len())].chars().collect(),
        };
        characters.splice(place, new);
    }
    characters.into_iter().collect()
}

#[test]
fn mutated_problems_are_solved_or_refused() {
    let seeds =
        [RICH.to_owned(), shipped("least_norm_4_5").to_minibex(), shipped("lj3_wide").to_minibex()];
    let (mut read, total) = (0, rounds(6000));
    for round in 0..total {
        let text = mutated(&seeds[round as usize % seeds.len()], &mut Random::seed_from_u64(round));
        let Ok(problem) = Problem::parse(&text) else { continue };
        let bounder = Bounder::ALL[read % Bounder::ALL.len()];
        read += 1;
        if let (Ok(range), Ok(minimum)) = (
            bound(&problem, bounder, Some(2)),
            minimizer().bounder(bounder).max_boxes(12).minimize(&problem),
        ) {
            assert!(
                minimum.best_point.is_none() || !minimum.optimum.disjoint(range.range),
                "{text}"
            );
        }
    }
    assert!(read as u64 > total / 50, "only {read} mutants were problems");
}
