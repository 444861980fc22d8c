//! Signals, kills and checkpoints.
#![cfg(unix)]

use crate::{BINARY, answer, is_valid, json_holds, minimizer, problem_path, shipped};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use taylorbound::{Budget, Status};

/// The least squared 2-norm of order 6 with 9 stages.
pub const NINE_STAGES: f64 = 2.17756268932;

pub fn is_near(json: &serde_json::Value, value: f64) -> bool {
    [0, 1].iter().all(|&end| {
        (json["optimum"][end].as_str().unwrap().parse::<f64>().unwrap() - value).abs() < 3e-8
    })
}

#[cfg(feature = "mpi")]
pub fn signal(name: &str, process: u32) {
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -{name} {process}"))
            .status()
            .unwrap()
            .success()
    );
}

/// Waits until `child` has written `path` anew, or has ended.
pub fn wait_for_change(child: &mut Child, path: &Path, before: Option<Vec<u8>>) {
    while std::fs::read(path).ok() == before && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn a_signal_prints_what_is_proved_and_leaves_a_checkpoint() {
    // A scheduler may send one of each, and only a second SIGINT ends the process at once.
    for names in [&["INT"][..], &["TERM"], &["STOP", "TERM", "INT", "CONT"], &["TERM", "INT"]] {
        let folder = tempfile::tempdir().unwrap();
        let checkpoint = folder.path().join("state");
        let mut command = Command::new(BINARY);
        command
            .arg("minimize")
            .arg(problem_path("lj5_wide"))
            .args(["--bounder", "interval", "--json", "--checkpoint"])
            .arg(&checkpoint);
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        wait_for_change(&mut child, &checkpoint, None);
        let kills: Vec<String> =
            names.iter().map(|name| format!("kill -{name} {}", child.id())).collect();
        Command::new("sh").arg("-c").arg(kills.join(";")).status().unwrap();
        let (code, json) = answer(child.wait_with_output().unwrap());
        assert!(
            code == 3 && json["status"] == "limit" && json_holds(&json["optimum"], -9.103852415708),
            "{json}"
        );

        let boxes = json["boxes"].as_u64().unwrap();
        let search = minimizer().bounder(taylorbound::Bounder::Interval).max_boxes(boxes + 5);
        let resumed = search
            .budget(Budget::new().resume(&checkpoint))
            .minimize(&shipped("lj5_wide"))
            .unwrap();
        assert_eq!(resumed.boxes, boxes + 5);
    }
}

#[test]
fn a_proof_survives_being_killed_again_and_again() {
    let folder = tempfile::tempdir().unwrap();
    let (checkpoint, certificate) = (folder.path().join("state"), folder.path().join("proof"));
    let start = || {
        let mut command = Command::new(BINARY);
        command.arg("minimize").arg(problem_path("least_norm_6_9")).args([
            "--json",
            "--checkpoint-every",
            "0",
        ]);
        command.arg("--checkpoint").arg(&checkpoint).arg("--certificate").arg(&certificate);
        if checkpoint.exists() {
            command.arg("--resume").arg(&checkpoint);
        }
        command.stdout(Stdio::piped()).spawn().unwrap()
    };
    for pause in [0, 90, 3, 170, 40, 250] {
        let mut child = start();
        std::thread::sleep(Duration::from_millis(pause));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let (code, json) = answer(start().wait_with_output().unwrap());
    assert!(code == 0 && is_near(&json, NINE_STAGES), "{json}");
    assert!(is_valid(&certificate));
}

#[test]
fn a_checkpoint_that_does_not_fit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (checkpoint, certificate) = (folder.path().join("state"), folder.path().join("proof"));
    let problem = shipped("least_norm_6_7");
    let saving = minimizer().max_boxes(50).budget(Budget::new().checkpoint(&checkpoint));
    let resuming = minimizer().budget(Budget::new().resume(&checkpoint));
    let refusal =
        |outcome: taylorbound::Result<taylorbound::Minimum>| outcome.unwrap_err().to_string();

    assert_eq!(saving.minimize(&problem).unwrap().status, Status::Limit);
    assert!(refusal(resuming.minimize(&shipped("moore"))).contains("another problem"));
    assert!(refusal(resuming.maximize(&problem)).contains("another problem"));
    assert!(
        refusal(resuming.clone().certificate(&certificate).minimize(&problem))
            .contains("without a certificate")
    );
    assert_eq!(resuming.minimize(&problem).unwrap().status, Status::Proved);

    saving.certificate(&certificate).minimize(&problem).unwrap();
    std::fs::write(&certificate, "something else").unwrap();
    assert!(
        refusal(resuming.clone().certificate(&certificate).minimize(&problem))
            .contains("not the certificate")
    );
    std::fs::File::options().write(true).open(&checkpoint).unwrap().set_len(700).unwrap();
    assert!(refusal(resuming.minimize(&problem)).contains("damaged"));
}

#[test]
fn a_resumed_discovery_ends_as_if_it_had_never_stopped() {
    use std::sync::atomic::{AtomicBool, Ordering};
    use taylorbound::{composition::discover, continuation::Discovery};
    let folder = tempfile::tempdir().unwrap();
    let (checkpoint, stop) =
        (folder.path().join("state"), std::sync::Arc::new(AtomicBool::new(false)));
    let search = Discovery::new().sweeps(3);
    let whole = discover(6, 11, &search).unwrap();

    let stopping =
        search.clone().budget(Budget::new().checkpoint(&checkpoint).interrupt(stop.clone()));
    let stopping = stopping
        .on_progress(move |now| stop.store(now.sweeps == 1 && now.level == 4, Ordering::Relaxed));
    assert!(discover(6, 11, &stopping).unwrap().cut_short);
    let resuming = search.clone().budget(Budget::new().resume(&checkpoint));
    let resumed = discover(6, 11, &resuming).unwrap();
    assert_eq!((resumed.solutions, resumed.work), (whole.solutions, whole.work));
    assert!(discover(6, 9, &resuming).unwrap_err().to_string().contains("another problem"));

    let stored =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/discover.v1.checkpoint");
    let found = discover(6, 9, &search.budget(Budget::new().resume(stored))).unwrap();
    assert!(found.sweeps == 3 && (found.solutions[0].norm1 - 3.824909).abs() < 1e-6);
}
