//! Mutation fuzzing of the certificate readers. `FUZZ_ROUNDS` makes it longer.

use crate::version2::proof;
use crate::{shipped, signed, stored_lines, verdict};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const WORDS: [&str; 12] = [
    "0",
    "1",
    "-1",
    "1e308",
    "1e-320",
    "inf",
    "-inf",
    "NaN",
    "reject",
    "to",
    "convex",
    "4294967296",
];

/// Mutates with each seed. A mutant that passes must prove the same claim, and most must not pass.
fn fuzz(claim: &str, mutant: impl Fn(&mut Random) -> Result<String, String>) {
    let total: u64 = std::env::var("FUZZ_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap());
    let mut rejected = 0;
    for round in 0..total {
        match mutant(&mut Random::seed_from_u64(round)) {
            Ok(proved) => assert_eq!(proved, claim, "{round}"),
            Err(_) => rejected += 1,
        }
    }
    assert!(rejected > total / 2, "{rejected}");
}

#[test]
fn mutated_lines_prove_nothing_else() {
    let lines = stored_lines("unfinished");
    fuzz(&verdict(signed(&lines).as_bytes()).unwrap(), |random| {
        let mut lines = lines.clone();
        let line = random.random_range(2..lines.len());
        let mut words: Vec<&str> = lines[line].split(' ').collect();
        let place = random.random_range(0..words.len());
        match random.random_range(0..3) {
            0 => drop(words.remove(place)),
            1 => words[place] = words[random.random_range(0..words.len())],
            _ => words[place] = WORDS[random.random_range(0..WORDS.len())],
        }
        lines[line] = words.join(" ");
        verdict(signed(&lines).as_bytes())
    });
}

#[test]
fn mutated_records_prove_nothing_else() {
    let proof = proof(&shipped("least_norm_4_5"));
    fuzz(&proof.verdict().unwrap(), |random| {
        let mut chunks = proof.chunks();
        let blocks = &mut chunks[1].1;
        for _ in 0..random.random_range(1..4) {
            let place = random.random_range(0..blocks.len());
            // Small numbers are other steps and rules, and large ones are long numbers.
            blocks[place] =
                if random.random() { random.random_range(0..16) } else { random.random() };
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), crate::forge::framed(&chunks)).unwrap();
        // A wild choice may hold in one arithmetic alone, so each round asks only one.
        let checker = taylorbound::Checker::new().reference(random.random());
        match checker.check(file.path()).unwrap() {
            taylorbound::Verdict::Valid { claim, .. } => Ok(claim),
            other => Err(format!("{other:?}")),
        }
    });
}
