//! `taylorbound certify` and `discover --prove`, run as a user runs them.

use rug::{Float, ops::Pow};
use serde_json::Value;
use std::io::Write;
use std::process::{Command, Output, Stdio};
use taylorbound::composition::{Certification, Coefficients, Outcome, Shipped};

const TRIPLE_JUMP: &str = "1.3512071919596576 -1.7024143839193153 1.3512071919596576";
/// Half of solution B of order 6, from Yoshida, Physics Letters A 150 (1990).
const YOSHIDA_6B: &str = "1.43984816797678 0.00426068187079180 -2.13228522200144 2.37635274430774";

fn run(words: &str, input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_taylorbound"));
    command.args(words.split_whitespace()).stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that refuses its flags does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

/// The JSON, after checking that the exit code goes with its status.
fn answer(words: &str, input: &str, status: &str) -> Value {
    let output = run(&format!("{words} --json"), input);
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{words}");
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(json["status"], status, "{words}: {json}");
    let code = [("proved", 0), ("refuted", 1)].iter().find(|s| s.0 == status).map_or(3, |s| s.1);
    assert_eq!(output.status.code(), Some(code));
    json
}

fn certify(flags: &str, input: &str, status: &str) -> Value {
    answer(&format!("certify - {flags}"), input, status)
}

fn ends(interval: &Value) -> [Float; 2] {
    [0, 1].map(|end| Float::with_val(4000, Float::parse(interval[end].as_str().unwrap()).unwrap()))
}

fn is_near(interval: &Value, value: f64, tolerance: f64) -> bool {
    ends(interval).iter().all(|end| (end.to_f64() - value).abs() <= tolerance)
}

fn says(text: &Value, words: &str) -> bool {
    text.to_string().contains(words)
}

fn shipped(order: usize, stages: usize) -> &'static str {
    Shipped::find(order, stages).unwrap().file
}

#[test]
fn every_shipped_method_has_its_order_and_no_more_and_is_a_local_minimizer() {
    for method in Shipped::all() {
        let typed = Coefficients::parse(method.file).unwrap();
        let settings = Certification::new().within("1e-35");
        let proved = settings.clone().local(true).method(&typed).unwrap();
        assert_eq!((proved.status, proved.order), (Outcome::Proved, Some(method.order)));
        assert_eq!((proved.stages, proved.warnings.len()), (method.stages, 0));
        assert!(proved.local.unwrap().distance.unwrap().to_interval().sup() < 1e-35);
        let next = settings.order(method.order + 2).method(&typed).unwrap();
        assert_eq!(next.status, Outcome::Refuted);
    }
}

#[test]
fn enclosures_hold_the_exact_triple_jump_to_a_thousand_digits() {
    let json = certify("--digits 1000", TRIPLE_JUMP, "proved");
    let outer = (2u8 - Float::with_val(4000, 2).cbrt()).recip();
    let middle: Float = 1 - 2 * outer.clone();
    let norm: Float = 4 * outer.clone() - 1;
    let enclosures = [&json["coefficients"][2], &json["coefficients"][1], &json["norm1"]];
    for (interval, exact) in enclosures.into_iter().zip([outer, middle, norm]) {
        let [lower, upper] = ends(interval);
        assert!(lower < exact && exact < upper);
        assert!(upper - lower < Float::with_val(53, 10).pow(-1000));
    }
    assert_eq!([&json["order"], &json["stages"], &json["right_digits"]], [4, 3, 17]);
    assert!(is_near(&json["distance"], 3.4e-17, 1e-18));
}

#[test]
fn faults_in_the_digits_are_named() {
    let typo = "1.3512071919596576 -1.7024144039193153 1.3512071919596576";
    let json = certify("--order 4", typo, "refuted");
    assert!(says(&json["reason"], "sum of the coefficients, less 1, lies in [-2.3"));
    certify("--order 4 --within 1e-8", typo, "undecided");
    certify("--order 4 --within 3e-8", typo, "proved");
    let padded = "1.3512071919590000000000 -1.7024143839180000000000";
    assert!(says(
        &certify("--half", padded, "proved")["warnings"],
        "23 digits are typed and about 1"
    ));
    let json =
        certify("", "# order: 4\n0.8289815435887 -0.6579630871774 0.8289815435887", "proved");
    assert!(json["order"] == 2 && says(&json["warnings"], "states order 4"));
    assert!(certify("", "1 2 3", "refuted")["order"].is_null());
}

#[test]
fn stages_in_the_wrong_order_are_refuted_by_a_word() {
    let mut half: Vec<&str> = YOSHIDA_6B.split(' ').collect();
    half.swap(0, 2);
    let json = certify("--half --order 6", &half.join(" "), "refuted");
    assert!(says(&json["reason"], "h^5 Y1 Y1 Y3") && says(&json["warnings"], "proved is 4"));
}

#[test]
fn a_list_need_not_be_a_palindrome() {
    // The sum is 1 and the cubes cancel, as 3^3 + 4^3 + 5^3 = 6^3.
    let json = certify("", "3/6 4/6 5/6 -1", "proved");
    assert!(json["order"] == 3 && !says(&json["claim"], "palindromic"));
    assert!(says(&certify("--order 4", "3/6 4/6 5/6 -1", "refuted")["reason"], "Y1 Y3"));
    // Rounding that spoils the symmetry does not spoil the proof.
    assert_eq!(certify("", "1.351207191960 -1.702414383919 1.351207191959", "proved")["order"], 4);
}

#[test]
fn the_descent_leaves_a_point_that_is_no_minimizer() {
    let json = certify("--half --local", "0.788675134594813 0.211324865405187 -1", "proved");
    let suzuki = 1.0 / (4.0 - 4f64.cbrt());
    assert!(is_near(&json["local"]["coefficients"][1], suzuki, 1e-15));
    assert!(is_near(&json["local"]["norm"], 8.0 * suzuki - 1.0, 1e-14));
    // Every list of positive stages has the 1-norm 1, so none is a strict minimizer.
    assert_eq!(certify("--local", "1/4 1/2 1/4", "undecided")["local"]["status"], "undecided");
}

#[test]
fn points_of_other_systems_are_proved_and_refuted() {
    let folder = tempfile::tempdir().unwrap();
    let system = |text: &str| {
        let path = folder.path().join("system.bch");
        std::fs::write(&path, text).unwrap();
        format!("--system {}", path.display())
    };
    let flags = system("variables x, y in [0, 1]; constraints sin(x) = 0; y^2 = x; end");
    let json =
        certify(&format!("{flags} --digits 60"), "y = 1.772453851\nx = 3.141592654", "proved");
    let ([lower, upper], pi) = (ends(&json["coefficients"][0]), Float::with_val(4000, -1).acos());
    assert!(lower < pi && pi < upper && upper - lower < 1e-60);
    assert!(says(&json["warnings"], "`y` is outside its bounds"));
    assert!(says(&certify(&flags, "3.141592654 1.772463851", "refuted")["reason"], "equation 2"));
    // The least 1-norm is at a kink, where x is zero.
    let flags = system("variables x, y; constraints x + 2*y + x^2/10 = 2; end");
    let json = certify(&format!("{flags} --local"), "1 9/20", "proved");
    assert_eq!(json["local"]["coefficients"][0], serde_json::json!(["0", "0"]));
    assert!(is_near(&json["local"]["norm"], 1.0, 1e-30));
    certify(&system("variables x; constraints x^2 = 0; end"), "0", "undecided");
    certify(
        &system("variables x; constraints x + (2*floor(x) + 1)/1e60 = 0; end"),
        "0",
        "undecided",
    );
}

#[test]
fn the_least_norms_up_to_order_six_are_proved() {
    // The squared 2-norms, as the interval solver ibexopt encloses them.
    let squares = [(5, 1.12012582), (7, 5.84548804), (9, 2.17756269), (11, 0.8957754)];
    for (order, stages) in [(4, 3), (4, 5), (6, 7), (6, 9), (6, 11), (6, 13)] {
        let [one, two] = [1, 2].map(|norm| {
            let json =
                certify(&format!("--global --norm {norm}"), shipped(order, stages), "proved");
            let [lower, upper] = ends(&json["global"]["least_norm"]);
            assert!(upper - lower < 1e-10 && json["global"]["unique"] == true, "{json}");
            json
        });
        assert_eq!(one["global"]["is_input"], true);
        for (_, square) in squares.iter().filter(|square| square.0 == stages) {
            assert!(is_near(&two["global"]["least_norm"], f64::sqrt(*square), 1e-7));
        }
    }
}

#[test]
fn a_smaller_method_is_found_and_returned() {
    let json = certify("--half --global", YOSHIDA_6B, "proved");
    assert!(is_near(&json["norm1"], 9.52914088801, 1e-10) && json["global"]["is_input"] == false);
    // Yoshida's solution A.
    assert!(is_near(&json["global"]["coefficients"][0], 0.784513610477560, 1e-13));
    // With six equal stages and one other, the least 1-norm at order 4 has a closed form.
    let padded = "0 0.0000000000 1.3512071919596576 -1.7024143839193153";
    let json = certify("--half --global", padded, "proved");
    assert!(is_near(&json["global"]["least_norm"], 12.0 / (6.0 - 6f64.cbrt()) - 1.0, 1e-10));
}

#[test]
fn an_even_number_of_stages_has_no_middle() {
    let json = certify("--global --norm 2", "1/8 3/8 3/8 1/8", "proved");
    assert!(is_near(&json["global"]["least_norm"], 0.5, 1e-10));
}

#[test]
fn the_best_known_method_of_order_eight_with_15_stages_is_the_least() {
    let json = certify("--global", shipped(8, 15), "proved");
    assert!(is_near(&json["global"]["least_norm"], 6.52562906637, 1e-10));
    assert_eq!([&json["global"]["is_input"], &json["global"]["unique"]], [true, true]);
}

#[test]
fn a_search_that_stops_claims_only_its_bounds() {
    let json = certify("--order 8 --global --memory-limit 64K", shipped(8, 25), "limit");
    let [lower, upper] = ends(&json["global"]["least_norm"]);
    assert!((1..3).contains(&lower) && upper >= ends(&json["norm1"])[0].clone() - 1e-12);
    assert!(json["global"]["unique"] == false && says(&json["claim"], "The best one found"));
    assert!(says(&certify("--time-limit 0", TRIPLE_JUMP, "limit")["claim"], "Nothing is proved"));
}

#[test]
fn discover_proves_what_it_finds() {
    let json = answer("discover --order 6 --stages 9 --prove", "", "proved");
    let (proof, found) = (&json["proof"], json["solutions"][0]["norm1"].as_f64().unwrap());
    assert!(proof["order"] == 6 && proof["local"]["status"] == "proved");
    assert!(is_near(&proof["global"]["least_norm"], found, 1e-10));
    let text = String::from_utf8(run("discover --order 4 --stages 5 --prove", "").stdout).unwrap();
    assert!(text.contains("exactly one has the least 1-norm") && !text.contains("may exist"));
    let circle = "variables x, y; constraints (x - 3)^2 + (y - 4)^2 = 1; end";
    let json = answer("discover - --norm 2 --prove", circle, "proved");
    assert!(is_near(&json["proof"]["local"]["norm"], 4.0, 1e-30));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (flags, input, cause) in [
        ("", "0.5\n0,5", "<stdin>:2:2: this comma"),
        ("--order 17", "1", "from 1 to 16"),
        ("--digits 0", "1", "digits must be"),
        ("--within -1e-9", "1", "must be positive"),
        ("--within wide", "1", "not a decimal"),
        ("--global", "1/3 2/3", "palindromes"),
        ("--resume nothing", "1", "global"),
        ("--system -", "1", "standard input"),
        ("", &"1/5001 ".repeat(5001), "at most 5000 stages"),
    ] {
        let output = run(&format!("certify - {flags}"), input);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{flags}: {message}");
    }
}
