//! `compare`, `reproduce` and `--report`, through the command line.

use serde_json::Value;
use std::process::{Command, Output};

const MOORE: [&str; 4] = ["-e", "1 + x^5 - x^4", "--var", "x=[0,1]"];

fn run(arguments: &[&[&str]]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_taylorbound")).args(arguments.concat()).output().unwrap()
}

fn json(arguments: &[&[&str]], code: i32) -> Value {
    let output = run(&[&arguments.concat(), &["--json"]]);
    assert_eq!(output.status.code(), Some(code), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn rows(answer: &Value, table: &str) -> Vec<Value> {
    answer["rows"].as_array().unwrap().iter().filter(|row| row["table"] == table).cloned().collect()
}

fn holds(row: &Value, x: f64) -> bool {
    let end = |i: usize| row["optimum"][i].as_str().unwrap().parse::<f64>().unwrap();
    end(0) <= x && x <= end(1)
}

#[test]
fn compare_gives_every_bounder_the_same_budget() {
    let answer = json(&[&["compare", "--max-boxes", "500"], &MOORE], 0);
    let rows = answer["rows"].as_array().unwrap();
    let names: Vec<_> = rows.iter().map(|row| row["bounder"].as_str().unwrap()).collect();
    assert_eq!(names, ["interval", "centered", "taylor", "ldb", "qfb", "qdb", "auto"]);
    assert!(rows.iter().all(|row| holds(row, 0.91808) && row["boxes"].as_u64().unwrap() <= 500));
    assert!(rows[0]["status"] == "limit" && rows[4]["status"] == "proved");
    assert!(rows[0]["rejections"]["interval"].as_u64().unwrap() > 0);
    assert!(rows[0]["rejections"].get("qfb").is_none());

    let answer = json(&[&["compare", "--maximize"], &MOORE], 0);
    assert!(answer["rows"].as_array().unwrap().iter().all(|row| holds(row, 1.0)));
    let hard = ["compare", "data/problems/lj5_wide.bch", "--max-boxes", "5"];
    assert_eq!(json(&[&hard], 3)["status"], "limit");
}

#[test]
fn a_page_is_whole_and_keeps_a_file_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let (problem, page, files) = (path("a&b.bch"), path("page.html"), path("files"));
    std::fs::copy("data/problems/moore.bch", &problem).unwrap();
    for (command, plots) in [("minimize", 3), ("compare", 10)] {
        json(
            &[&[command, &problem, "--max-boxes", "3000", "--report", &page, "--export", &files]],
            0,
        );
        let html = std::fs::read_to_string(&page).unwrap();
        assert_eq!((html.matches("<svg").count(), html.matches("</svg>").count()), (plots, plots));
        assert!(html.contains("<h1>The minimum of a&amp;b.bch</h1>"));
        assert!(["<script", "src=", "href=", "NaN"].iter().all(|text| !html.contains(text)));
    }
    let csv = std::fs::read_to_string(path("files/comparison.csv")).unwrap();
    assert!(
        csv.starts_with("bounder,status,optimum_lower,optimum_upper,boxes,")
            && csv.lines().count() == 8
    );
    assert!(std::fs::read_to_string(path("files/boxes-qfb.svg")).unwrap().starts_with("<svg"));
    let missing = run(&[&["minimize", "--report", &path("nowhere/page.html")], &MOORE]);
    assert!(missing.status.code() == Some(2) && missing.stdout.is_empty());
}

#[test]
fn reproduce_lists_its_experiments_and_knows_no_others() {
    let list = String::from_utf8(run(&[&["reproduce"]]).stdout).unwrap();
    let names = [
        "cosine",
        "rejection",
        "moore",
        "beale",
        "lennard-jones",
        "normal-form",
        "normal-form-phases",
        "integrators",
    ];
    assert!(names.iter().all(|name| list.lines().any(|line| line.starts_with(name))));
    assert_eq!(run(&[&["reproduce", "sine"]]).status.code(), Some(2));
    assert_eq!(json(&[&["reproduce", "all", "--time-limit", "0"]], 3)["status"], "limit");
}

#[test]
fn the_cosine_shows_the_order_of_each_bounder() {
    let answer = json(&[&["reproduce", "cosine"]], 0);
    let is_near =
        |row: &Value, key: &str, order: f64| (row[key].as_f64().unwrap() - order).abs() < 0.3;
    let row = &rows(&answer, "cosine-bounders")[1];
    assert!(
        row["n"] == 5 && is_near(row, "interval", 1.0) && is_near(row, "centered", 2.0),
        "{row}"
    );
    let row = &rows(&answer, "cosine-orders")[1];
    assert!(
        [1, 2, 3, 5].iter().all(|&k| is_near(row, &format!("order_{k}"), f64::from(k + 1))),
        "{row}"
    );
}

#[test]
fn sharper_bounders_leave_fewer_boxes_around_moores_minimizer() {
    let rows = rows(&json(&[&["reproduce", "moore"]], 0), "moore");
    assert!(rows.iter().all(|row| holds(row, 0.91808)));
    let left: Vec<u64> = rows.iter().map(|row| row["remaining"].as_u64().unwrap()).collect();
    assert!(left[0] > 1000 && left[1] < 10 && left[2] <= left[1], "{left:?}");
}
