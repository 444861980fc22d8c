//! Flags, JSON, text and exit codes.

use crate::{BINARY, answer, json_holds, problem_path, run};
use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn bound_prints_outward_rounded_decimals() {
    let (code, json) = answer(run(&[
        "bound",
        "-e",
        "-x/3",
        "--var",
        "x=[1,1]",
        "--bounder",
        "interval",
        "--json",
    ]));
    assert_eq!(
        (code, &json["status"], &json["defined_everywhere"]),
        (0, &"proved".into(), &true.into())
    );
    assert_eq!(json["range"], serde_json::json!(["-0.33333333333333338", "-0.33333333333333331"]));
    let text =
        String::from_utf8(run(&["bound", "-e", "ln(x)", "--var", "x=[0,1]"]).stdout).unwrap();
    assert!(text.contains("[-inf, 0]") && text.contains("may be undefined"), "{text}");
}

#[test]
fn minimize_reports_the_documented_fields() {
    let output = run(&["minimize", problem_path("moore").to_str().unwrap(), "--json"]);
    assert!(output.stderr.is_empty(), "progress is only for a terminal");
    let (code, json) = answer(output);
    assert_eq!((code, &json["status"]), (0, &"proved".into()));
    assert!(
        json_holds(&json["optimum"], 0.91808) && json_holds(&json["optimizers"][0]["box"][0], 0.8)
    );
    assert!(json["optimizers"][0]["unique"] == true && json["defined_everywhere"] == true);
    assert!(json["boxes"].is_u64() && json["max_queue"].is_u64() && json["seconds"].is_f64());

    let (code, json) = answer(run(&[
        "minimize",
        problem_path("lj5_wide").to_str().unwrap(),
        "--max-boxes",
        "9",
        "--json",
    ]));
    assert_eq!((code, &json["status"], &json["boxes"]), (3, &"limit".into(), &9.into()));
}

#[test]
fn a_problem_in_utf16_comes_from_standard_input() {
    let text =
        "\u{FEFF}Variables\r\n x in [\u{2212}2,\u{A0}3]; // caf\u{E9}\r\nMinimize\r\n\tx**2;\r\n";
    let mut command = Command::new(BINARY);
    let mut child = command
        .args(["minimize", "-", "--maximize", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    assert!(json_holds(&answer(child.wait_with_output().unwrap()).1["optimum"], 9.0));
}

#[test]
fn bad_input_gets_code_2_and_its_cause() {
    let five_atoms = problem_path("lj5_tight");
    let five_atoms = five_atoms.to_str().unwrap();
    let cases: [(&[&str], &str); 10] = [
        (
            &["minimize", "-e", "x +* 2", "--var", "x=[0,1]"],
            "<expression>:1:4: expected an expression",
        ),
        (&["bound", "-e", "x + y", "--var", "x=[0,1]"], "1:5: unknown name `y`"),
        (&["minimize", "-e", "x", "--var", "x=[1,0]"], "reversed"),
        (&["bound", five_atoms, "--taylor-order", "60"], "too large for memory"),
        (&["minimize", five_atoms, "--taylor-order", "1000000"], "too large"),
        (&["minimize", five_atoms, "--abs-tol", "-1"], "absolute tolerance"),
        (&["minimize", five_atoms, "--threads", "0"], "threads"),
        (&["minimize", "no-such-file.bch"], "no-such-file.bch"),
        (&["minimize", five_atoms, "--certificate", "no-such-folder/proof"], "no-such-folder"),
        (&["check", five_atoms], "not a taylorbound certificate"),
    ];
    for (arguments, cause) in cases {
        let output = run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(cause) && output.stdout.is_empty(),
            "{arguments:?}: {message}"
        );
    }
}

#[test]
fn check_states_the_claim_or_the_fault() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    run(&["minimize", "-e", "x*(1-x)", "--var", "x=[0,1]", "--maximize", "--certificate", path]);
    let (code, json) = answer(run(&["check", path, "--json"]));
    let claim = json["claim"].as_str().unwrap();
    assert!(code == 0 && claim.contains("x*(1-x)") && claim.contains("supremum"), "{claim}");
    file.as_file().set_len(100).unwrap();
    let (code, json) = answer(run(&["check", path, "--json"]));
    assert_eq!((code, &json["status"]), (1, &"invalid".into()));
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            String::from_utf8(run(&["completions", shell]).stdout)
                .unwrap()
                .contains("relax-equalities")
        );
    }
}
