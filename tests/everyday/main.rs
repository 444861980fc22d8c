//! Problems from a first course, as people type them.

mod digits;
mod problems;
mod solve;
mod spelling;

use rug::Float;
use serde_json::Value;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use taylorbound::{Budget, Checker, Verdict};

fn run(arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_taylorbound"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn json(arguments: &[&str], input: &str) -> Value {
    let output = run(&[arguments, &["--json"]].concat(), input);
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{input}: {output:?}"))
}

fn number(text: &str) -> Float {
    Float::with_val(4000, Float::parse(text).unwrap())
}

/// The claim of a certificate, which must pass in both arithmetics.
fn checked(certificate: &Path) -> String {
    let claims = [false, true].map(|reference| {
        let checker = Checker::new().budget(Budget::new().threads(1)).reference(reference);
        match checker.check(certificate).unwrap() {
            Verdict::Valid { claim, .. } => claim,
            other => panic!("{other:?}"),
        }
    });
    claims[0].clone()
}
