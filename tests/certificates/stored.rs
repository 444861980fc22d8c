//! Files that releases wrote. They must never be written again.

use crate::{in_project, is_valid, minimizer, shipped, verdict};
use std::path::{Path, PathBuf};
use taylorbound::composition::{Certification, Coefficients, Shipped};
use taylorbound::{Budget, Status};

#[test]
fn stored_certificates_and_checkpoints_still_open() {
    let fixtures = in_project("tests/fixtures");
    for name in ["constrained", "curves", "parts", "centered", "faces"] {
        assert!(is_valid(&fixtures.join(format!("minimize-{name}.v1.certificate"))), "{name}");
    }
    assert!(is_valid(&fixtures.join("order6_stages7.certificate")));
    let budget = Budget::new().resume(fixtures.join("minimize.v1.checkpoint"));
    let minimum = minimizer().budget(budget).minimize(&shipped("least_norm_4_5")).unwrap();
    assert!(minimum.boxes > 20 && (minimum.optimum.mid() - 1.12012582).abs() < 1e-8);
}

#[test]
fn stored_certificates_of_version_2_still_pass() {
    for name in [
        "limits",
        "order6_stages13",
        "relaxed",
        "roots",
        "splitting",
        "tableau",
        "tilts",
        "unfinished",
    ] {
        assert!(is_valid(&in_project(&format!("tests/stored/{name}.v2.certificate"))), "{name}");
    }
}

#[test]
fn a_stored_table_still_has_its_order() {
    use taylorbound::integrator::{Certification, Table};
    let text = std::fs::read_to_string(in_project("tests/stored/tableau.v1.table")).unwrap();
    let assessment = Certification::new().within("1e-35").table(&Table::parse(&text).unwrap());
    assert_eq!(assessment.unwrap().order, Some(4));
}

#[test]
fn a_stored_search_of_version_2_goes_on_with_its_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let [certificate, checkpoint] = unfinished("unfinished.v2", folder.path());
    let search = minimizer().budget(Budget::new().threads(1).resume(checkpoint));
    let minimum = search.certificate(&certificate).minimize(&shipped("least_norm_6_7")).unwrap();
    assert!(minimum.status == Status::Proved && is_valid(&certificate));
}

/// The first release misread these problems, and its checker took their false claims for true.
#[test]
fn certificates_of_misread_problems_fail() {
    for name in ["power", "range"] {
        assert!(!is_valid(&in_project(&format!("tests/stored/misread-{name}.v1.certificate"))));
    }
}

#[test]
fn a_checkpoint_of_a_misread_problem_is_refused() {
    let text = "constants c in [1,2]; variables x in [0,3]; minimize x; constraints x = c^1; end";
    let budget = Budget::new().resume(in_project("tests/stored/misread-range.v1.checkpoint"));
    let outcome = minimizer().budget(budget).minimize(&taylorbound::Problem::parse(text).unwrap());
    assert!(outcome.unwrap_err().to_string().contains("start the search again"));
}

/// Copies of a stored certificate and its checkpoint.
fn unfinished(name: &str, folder: &Path) -> [PathBuf; 2] {
    ["certificate", "checkpoint"].map(|kind| {
        let copy = folder.join(kind);
        std::fs::copy(in_project(&format!("tests/stored/{name}.{kind}")), &copy).unwrap();
        copy
    })
}

#[test]
fn a_search_of_the_first_release_goes_on_with_its_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let [certificate, checkpoint] = unfinished("unfinished.v1", folder.path());
    let budget = Budget::new().threads(1).resume(&checkpoint).checkpoint(&checkpoint);
    let search = minimizer().budget(budget).certificate(&certificate);
    let problem = shipped("least_norm_4_5");
    for (boxes, status) in [(12, Status::Limit), (14, Status::Limit), (999, Status::Proved)] {
        let minimum = search.clone().max_boxes(boxes).minimize(&problem).unwrap();
        assert_eq!(minimum.status, status);
        let claim = verdict(&std::fs::read(&certificate).unwrap()).unwrap();
        assert!(claim.contains(&taylorbound::format_interval(minimum.optimum)));
    }
}

#[test]
fn stored_least_norm_proofs_go_on_with_their_certificates() {
    resume_least_norm(11, 1);
    resume_least_norm(13, 2);
}

fn resume_least_norm(stages: usize, version: u32) {
    let folder = tempfile::tempdir().unwrap();
    let [certificate, checkpoint] =
        unfinished(&format!("order6_stages{stages}.v{version}"), folder.path());
    let method = Coefficients::parse(Shipped::find(6, stages).unwrap().file).unwrap();
    let settings = Certification::new().global(true);
    let resuming = settings.clone().budget(Budget::new().resume(checkpoint));
    let resumed = resuming.certificate(&certificate).method(&method).unwrap();
    assert_eq!(resumed.claim, settings.method(&method).unwrap().claim);
    assert!(verdict(&std::fs::read(certificate).unwrap()).unwrap().ends_with(&resumed.claim));
}
