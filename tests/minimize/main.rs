//! `bound`, `minimize` and `check`, as their users call them.

mod answers;

mod command_line;
mod fuzz;
mod misreadings;
#[cfg(feature = "mpi")]
mod mpi;
mod nl;
mod planted;
mod relaxed;
mod stalls;
mod survival;
mod traps;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use taylorbound::{Budget, Minimizer, Problem, Verdict};

const BINARY: &str = env!("CARGO_BIN_EXE_taylorbound");

fn problem_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("data/problems/{name}.bch"))
}

fn shipped(name: &str) -> Problem {
    Problem::read(problem_path(name)).unwrap()
}

/// One thread, so that box counts repeat.
fn minimizer() -> Minimizer {
    Minimizer::new().abs_tol(1e-10).rel_tol(0.0).budget(Budget::new().threads(1))
}

fn is_valid(certificate: &Path) -> bool {
    matches!(taylorbound::check(certificate, &Budget::new()).unwrap(), Verdict::Valid { .. })
}

fn run(arguments: &[&str]) -> Output {
    Command::new(BINARY).args(arguments).output().unwrap()
}

/// The exit code and the JSON.
fn answer(output: Output) -> (i32, Value) {
    let json = serde_json::from_slice(&output.stdout);
    (output.status.code().unwrap(), json.unwrap_or_else(|_| panic!("{output:?}")))
}

/// Whether a JSON interval holds `value`, to the precision of doubles.
fn json_holds(interval: &Value, value: f64) -> bool {
    let end = |index: usize| interval[index].as_str().unwrap().parse::<f64>().unwrap();
    end(0) <= value && value <= end(1)
}
