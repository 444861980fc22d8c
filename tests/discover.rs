//! `taylorbound discover`, run as a user runs it.

use rug::Float;
use serde_json::Value;
use std::process::{Command, Output};
use taylorbound::composition::Shipped;

fn run_with(words: &str, more: &[&std::ffi::OsStr]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_taylorbound"));
    command.arg("discover").args(words.split_whitespace()).args(more).output().unwrap()
}

fn run(words: &str) -> Output {
    run_with(words, &[])
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// The JSON of a search that must succeed in silence.
fn found(words: &str) -> Value {
    let output = run(&format!("{words} --json"));
    assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), ""), "{words}");
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(json["status"], "found");
    json
}

fn best(json: &Value, field: &str) -> f64 {
    json["solutions"][0][field].as_f64().unwrap()
}

fn coefficients(solution: &Value) -> Vec<&str> {
    solution["coefficients"].as_array().unwrap().iter().map(|g| g.as_str().unwrap()).collect()
}

/// The 1-norms of the best published methods, rounded up.
#[test]
fn the_published_norms_are_reached_up_to_order_eight() {
    let published = [
        (4, 3, 4.404829),
        (4, 5, 2.315927),
        (6, 7, 5.710720),
        (6, 9, 3.824910),
        (6, 11, 2.773164),
        (6, 13, 2.400013),
        (8, 15, 6.525630),
        (8, 17, 5.349554),
        (8, 19, 4.425700),
        (8, 21, 3.676740),
    ];
    for (order, stages, norm) in published {
        let json = found(&format!("--order {order} --stages {stages} --seed 2"));
        assert!(best(&json, "norm1") <= norm && best(&json, "residual") < 1e-37, "{json}");
    }
}

/// The least squared 2-norms, as the interval solver ibexopt encloses them.
#[test]
fn the_least_two_norms_are_reached() {
    for (order, stages, square) in [(4, 5, 1.12012582), (6, 9, 2.17756269), (6, 11, 0.8957754)] {
        let json = found(&format!("--order {order} --stages {stages} --norm 2"));
        assert!((best(&json, "norm2").powi(2) - square).abs() < 1e-7, "{json}");
    }
}

#[test]
fn yoshidas_three_methods_are_listed_once_each_and_in_order() {
    let json = found("--order 6 --stages 7 --solutions 20");
    let solutions = json["solutions"].as_array().unwrap();
    let norms: Vec<_> =
        solutions.iter().map(|s| format!("{:.6}", s["norm1"].as_f64().unwrap())).collect();
    assert_eq!(norms, ["5.710720", "9.529141", "9.576141"]);
}

#[test]
fn a_thousand_digits_of_suzukis_method_are_right() {
    let json = found("--order 4 --stages 5 --digits 1000");
    let outer = (4u8 - Float::with_val(4000, 4).cbrt()).recip();
    assert_eq!(
        coefficients(&json["solutions"][0])[0],
        format!("0.{}", outer.to_sign_string_exp(10, Some(1000)).1)
    );
}

#[test]
fn more_digits_extend_fewer_at_a_minimizer_with_spare_unknowns() {
    let search = |digits| {
        found(&format!("--order 8 --stages 21 --sweeps 3 --solutions 1 --digits {digits}"))
    };
    let (short, long) = (search(60), search(1000));
    assert_eq!(best(&long, "residual"), f64::MIN_POSITIVE);
    for (short, long) in
        coefficients(&short["solutions"][0]).iter().zip(coefficients(&long["solutions"][0]))
    {
        assert!(long.len() > 1000 && long.starts_with(&short[..55]));
    }
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_threads() {
    let search = |more| {
        let json = found(&format!("--order 10 --stages 35 --sweeps 3 {more}"));
        (json["solutions"].clone(), json["work"].clone())
    };
    let reference = search("--threads 1");
    assert_eq!(reference, search("--threads 3"));
    assert_ne!(reference.1, search("--seed 2").1);
}

#[test]
fn a_run_with_a_time_limit_reports_the_command_that_repeats_it() {
    let timed = found("--order 6 --stages 13 --time-limit 1 --solutions 30");
    let command = timed["command"].as_str().unwrap().strip_prefix("taylorbound discover").unwrap();
    let repeated = found(&format!("{command} --solutions 30"));
    assert_eq!(
        (&timed["solutions"], &timed["sweeps"]),
        (&repeated["solutions"], &repeated["sweeps"])
    );
}

fn assert_reproduced(method: &Shipped) {
    let command =
        method.file.lines().find_map(|line| line.strip_prefix("# found by: taylorbound discover"));
    let json = found(command.unwrap());
    assert_eq!(coefficients(&json["solutions"][0]), method.coefficients().collect::<Vec<_>>());
}

fn is_quick(method: &Shipped) -> bool {
    method.order < 10 || method.stages == 35
}

#[test]
fn the_recorded_commands_give_the_shipped_methods() {
    Shipped::all().iter().filter(|method| is_quick(method)).for_each(assert_reproduced);
}

#[test]
#[ignore = "takes about a minute"]
fn the_longer_recorded_commands_give_the_shipped_methods() {
    Shipped::all().iter().filter(|method| !is_quick(method)).for_each(assert_reproduced);
}

#[test]
fn the_file_and_the_arrays_hold_the_best_method() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("jump.txt");
    let openings = [
        ("rust", "const COEFFICIENTS: [f64; 3] = [\n"),
        ("c", "static const double coefficients[3] = {\n"),
        ("python", "COEFFICIENTS = [\n"),
        ("julia", "const coefficients = [\n"),
    ];
    for (language, opening) in openings {
        let output = run_with(
            &format!("--order 4 --stages 3 --digits 20 --array {language} --output"),
            &[path.as_ref()],
        );
        assert!(
            text(&output.stdout).contains(&format!("{opening}    1.3512071919596575,\n")),
            "{output:?}"
        );
    }
    let file = std::fs::read_to_string(path).unwrap();
    assert!(file.starts_with("# taylorbound coefficients, format 1\n# order: 4\n# stages: 3\n"));
    assert!(
        file.ends_with("\n1.3512071919596576340\n-1.7024143839193152681\n1.3512071919596576340\n")
    );
}

#[cfg(unix)]
#[test]
fn a_system_is_read_from_a_file_whose_name_stays_in_a_comment() {
    let folder = tempfile::tempdir().unwrap();
    let (system, result) = (folder.path().join("it's\n7.bch"), folder.path().join("point.txt"));
    std::fs::write(&system, "variables a in [0,9]; b in [0,9]; constraints a*b = 4; end").unwrap();
    let output = run_with("--digits 4 --output", &[result.as_ref(), system.as_ref()]);
    assert!(text(&output.stdout).contains("a =  2.000\n  b =  2.000\n"), "{output:?}");
    let file = std::fs::read_to_string(result).unwrap();
    assert_eq!(
        file.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>(),
        ["2.000"; 2]
    );
}

#[test]
fn a_search_that_finds_nothing_claims_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (system, result) = (folder.path().join("none.bch"), folder.path().join("point.txt"));
    std::fs::write(&system, "variables a in [-9,9]; b in [-9,9]; constraints a^2 + b^2 = -1; end")
        .unwrap();
    let output = run_with("--output", &[result.as_ref(), system.as_ref()]);
    assert_eq!(output.status.code(), Some(3));
    assert!(text(&output.stdout).contains("One may still exist") && !result.exists());

    let output = run("--order 12 --stages 67 --time-limit 0 --json");
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!((&json["status"], &json["solutions"]), (&"limit".into(), &Value::Array(Vec::new())));
}

#[test]
fn bad_requests_say_what_would_work() {
    let cases = [
        ("--order 8 --stages 13", "from 15 up, not 13; or keep 13 and ask for order 6"),
        ("--order 12 --stages 0", "from 67 up"),
        ("--order 6 --stages 10", "use 9 or 11"),
        ("--order 7 --stages 15", "order 8 works with an odd number of stages from 15 up"),
        ("--order 0 --stages 1", "order 2 works"),
        ("--order 18446744073709551615 --stages 3", "orders up to 14"),
        ("--order 4 --stages 257", "up to 255 stages"),
        ("--order 4 --stages 3 --digits 0", "from 1 to 10000"),
        ("--order 4 --stages 3 --solutions 0", "from 1 to 1000"),
        ("--order 4 --stages 3 --sweeps 0", "at least 1"),
        ("--order 4 --stages 3 --norm 3", "possible values: 1, 2"),
        ("--order 4 --stages 3 --output no/such/folder.txt", "directory does not exist"),
        ("--order 4", "--stages"),
        ("no-such-system.bch", "no-such-system.bch"),
    ];
    for (words, advice) in cases {
        let output = run(words);
        assert_eq!(output.status.code(), Some(2), "{words}");
        assert!(output.stdout.is_empty() && text(&output.stderr).contains(advice), "{output:?}");
    }
}
