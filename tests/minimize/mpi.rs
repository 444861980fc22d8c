//! Searches over Open MPI, with every rank on this machine.

use crate::survival::{NINE_STAGES, is_near, signal, wait_for_change};
use crate::{BINARY, answer, is_valid, problem_path};
use std::process::{Command, Stdio};

/// Ranks talk by shared memory and the loopback device only, and may outnumber the cores.
fn mpirun(ranks: usize) -> Command {
    let mut command = Command::new("mpirun");
    command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    command.envs([
        ("OMPI_MCA_oob_tcp_if_include", "lo"),
        ("OMPI_MCA_btl", "self,vader"),
        ("OMPI_MCA_pml", "ob1"),
    ]);
    command.env("OMPI_MCA_mpi_yield_when_idle", "1");
    command.args(["--oversubscribe", "--bind-to", "none", "-n", &ranks.to_string(), BINARY]);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn output(ranks: usize, arguments: &[&str]) -> (i32, serde_json::Value) {
    answer(mpirun(ranks).args(arguments).args(["--threads", "1", "--json"]).output().unwrap())
}

#[test]
fn two_and_four_ranks_prove_a_minimum_with_one_certificate() {
    let (problem, file) = (problem_path("least_norm_6_9"), tempfile::NamedTempFile::new().unwrap());
    for ranks in [2, 4] {
        let (code, json) = output(
            ranks,
            &[
                "minimize",
                problem.to_str().unwrap(),
                "--certificate",
                file.path().to_str().unwrap(),
            ],
        );
        assert!(code == 0 && is_near(&json, NINE_STAGES) && is_valid(file.path()), "{json}");
    }
}

#[test]
fn a_killed_rank_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (checkpoint, certificate) = (folder.path().join("state"), folder.path().join("proof"));
    let start = |ranks: usize, more: &[&str]| {
        let mut command = mpirun(ranks);
        command
            .arg("minimize")
            .arg(problem_path("least_norm_6_9"))
            .args(["--threads", "1", "--json"])
            .args(more);
        command
            .arg("--checkpoint")
            .arg(&checkpoint)
            .arg("--certificate")
            .arg(&certificate)
            .spawn()
            .unwrap()
    };
    assert_eq!(answer(start(2, &["--max-boxes", "1500"]).wait_with_output().unwrap()).0, 3);

    // With no tolerance, this run is still going when the rank is killed.
    let resume = ["--resume", checkpoint.to_str().unwrap()];
    let length = std::fs::metadata(&certificate).unwrap().len();
    let mut child = start(
        4,
        &[&resume[..], &["--abs-tol", "0", "--rel-tol", "0", "--checkpoint-every", "0"]].concat(),
    );
    while std::fs::metadata(&certificate).unwrap().len() == length
        && child.try_wait().unwrap().is_none()
    {
        std::thread::yield_now();
    }
    wait_for_change(&mut child, &certificate, std::fs::read(&certificate).ok());
    let ranks =
        std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", child.id())).unwrap();
    signal("KILL", ranks.split_whitespace().last().unwrap().parse().unwrap());
    assert!(child.wait_with_output().unwrap().stdout.is_empty());

    let (code, json) = answer(start(2, &resume).wait_with_output().unwrap());
    assert!(code == 0 && is_near(&json, NINE_STAGES) && is_valid(&certificate), "{json}");
}

#[test]
fn ranks_discover_what_one_process_does_and_prove_it() {
    let arguments = ["discover", "--order", "6", "--stages", "11", "--sweeps", "3", "--prove"];
    let (_, alone) = answer(crate::run(&[&arguments[..], &["--json"]].concat()));
    for ranks in [2, 4] {
        let (code, json) = output(ranks, &arguments);
        assert_eq!(
            (code, &json["solutions"], &json["work"]),
            (0, &alone["solutions"], &alone["work"])
        );
        assert!(
            crate::json_holds(
                &json["proof"]["global"]["least_norm"],
                json["solutions"][0]["norm1"].as_f64().unwrap()
            ),
            "{json}"
        );
    }
}
