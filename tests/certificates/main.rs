//! What the checker must reject, and what it must go on accepting.

mod claims;
mod forge;
mod fuzz;
mod of_methods;
mod of_tables;
mod stored;
mod version1;
mod version2;

use std::path::{Path, PathBuf};
use taylorbound::{Budget, Checker, Minimizer, Problem, Verdict};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn shipped(name: &str) -> Problem {
    Problem::read(in_project(&format!("data/problems/{name}.bch"))).unwrap()
}

/// One thread, so that the records repeat.
fn minimizer() -> Minimizer {
    Minimizer::new().abs_tol(1e-10).rel_tol(0.0).budget(Budget::new().threads(1))
}

/// The claim, or else the objection. Both arithmetics must agree on which it is.
fn verdict(bytes: &[u8]) -> Result<String, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let [fast, reference] = [false, true].map(|reference| {
        let checker = Checker::new().budget(Budget::new().threads(1)).reference(reference);
        match checker.check(file.path()) {
            Ok(Verdict::Valid { claim, .. }) => Ok(claim),
            Ok(Verdict::Invalid { reason, .. }) => Err(reason),
            other => panic!("{other:?}"),
        }
    });
    assert_eq!(fast.is_ok(), reference.is_ok(), "{fast:?} and {reference:?}");
    fast
}

fn is_valid(certificate: &Path) -> bool {
    verdict(&std::fs::read(certificate).unwrap()).is_ok()
}

/// The lines of a stored certificate of version 1, without its checksum.
fn stored_lines(name: &str) -> Vec<String> {
    let path = in_project(&format!("tests/stored/{name}.v1.certificate"));
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.starts_with("end ")).map(str::to_owned).collect()
}

/// The lines with a checksum that fits them, so that only the mathematics can object.
fn signed(lines: &[String]) -> String {
    let text = lines.join("\n") + "\n";
    format!("{text}end {:08x}\n", crc32fast::hash(text.as_bytes()))
}
