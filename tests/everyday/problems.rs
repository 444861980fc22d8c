//! Each row of `problems.tsv` must give its answer, and a certificate that passes. The values come from
//! closed forms, or from mpmath with 40 digits.

use crate::{checked, json, number};
use serde_json::Value;

/// Far more than any row needs, so that a fault ends.
const MOST_BOXES: &str = "200000";

fn meets(answer: &Value, expected: &str) -> bool {
    let (kind, detail) = expected.split_once(' ').unwrap();
    let solutions = answer["solutions"].as_array().into_iter().flatten();
    let unique = solutions.filter(|solution| solution["unique"] == true).count().to_string();
    match kind {
        "=" => {
            let value = number(detail);
            let last_digit = value.clone().abs() * 1e-20;
            let end = |index: usize| number(answer["optimum"][index].as_str().unwrap());
            answer["status"] == "proved"
                && end(0) <= value.clone() + &last_digit
                && value - last_digit <= end(1)
        }
        "roots" => {
            unique == detail
                && answer["status"] == if detail == "0" { "infeasible" } else { "proved" }
        }
        "unique" => unique == detail,
        _ => answer.to_string().contains(detail),
    }
}

fn run_rows(kinds: &[&str]) {
    let mut count = 0;
    for row in include_str!("problems.tsv").lines() {
        let [kind, arguments, input, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        if kinds.contains(&kind) {
            let file = tempfile::NamedTempFile::new().unwrap();
            let mut arguments: Vec<&str> = arguments.split(' ').collect();
            arguments.extend([
                "--threads",
                "1",
                "--max-boxes",
                MOST_BOXES,
                "--certificate",
                file.path().to_str().unwrap(),
            ]);
            let answer = json(&arguments, input);
            assert!(meets(&answer, expected), "{row}\n{answer}");
            checked(file.path());
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn feasible_points_are_proved() {
    run_rows(&["feasible point", "guard"]);
}

#[test]
fn limits_at_a_point_are_taken() {
    run_rows(&["0/0", "0 log 0"]);
}

#[test]
fn limits_at_infinity_are_taken() {
    run_rows(&["infinity", "unbounded"]);
}

#[test]
fn precision_rises_on_demand() {
    run_rows(&["precision"]);
}

#[test]
fn every_root_is_found() {
    run_rows(&["roots"]);
}
