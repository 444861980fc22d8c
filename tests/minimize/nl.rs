//! AMPL's `.nl` files, and its way of calling a solver.

use crate::fuzz::rounds;
use crate::{BINARY, answer, is_valid, json_holds, minimizer, run};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use std::path::Path;
use std::process::Command;
use taylorbound::{Problem, Status};

const HEADER: &str = "g3 1 1 0 # a problem\n 3 2 1 1 0\n 1 1\n 0 0\n 2 2 2\n 0 0 0 1\n 0 1 0 0 0\n 3 1\n 0 0\n 0 0 0 1 0\n";
/// The greatest `x y + 2 k`, with `x^2 + y^2 <= 2`, `1 <= x + k <= 3.5` and a whole `k`. It is at `k = 3`, `x = 0.5`.
const BODY: &str = "C0\no0\no5\nv0\nn2\no5\nv1\nn2\nC1\nn0\nV3 0 0\no2\nv0\nv1\nO0 1\nv3\nx1\n1 .5\nr\n1 2\n0 1 3.5\n\
                    b\n0 0.25 2\n2 0\n0 0 9\nk2\n2\n2\nJ0 1\n0 0\nJ1 2\n0 1\n2 1\nG0 1\n2 2\n";

fn optimum() -> f64 {
    6.0 + 0.5 * 1.75f64.sqrt()
}

fn text() -> String {
    [HEADER, BODY].concat()
}

fn binary(is_big_endian: bool) -> Vec<u8> {
    let order = if is_big_endian { " 0 0 2 1" } else { " 0 0 1 1" };
    let mut bytes = HEADER.replacen('g', "b", 1).replacen(" 0 0 0 1", order, 1).into_bytes();
    let mut segment = ' ';
    for line in BODY.lines() {
        let first = line.chars().next().unwrap();
        segment = if first.is_alphabetic() { first } else { segment };
        let has_mark = first.is_alphabetic() || "rb".contains(segment);
        bytes.extend(has_mark.then_some(first as u8));
        for (place, word) in line[usize::from(has_mark)..].split_whitespace().enumerate() {
            let is_real = "nrb".contains(segment) || (!has_mark && place == 1);
            let mut own = match is_real {
                true => word.parse::<f64>().unwrap().to_le_bytes().to_vec(),
                false => word.parse::<i32>().unwrap().to_le_bytes().to_vec(),
            };
            if is_big_endian {
                own.reverse();
            }
            bytes.extend(own);
        }
    }
    bytes
}

fn read(bytes: &[u8]) -> taylorbound::Result<Problem> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    Problem::read(file.path())
}

#[test]
fn every_encoding_gives_the_same_problem() {
    let expected = read(text().as_bytes()).unwrap();
    let minimum = minimizer().abs_tol(1e-8).optimize(&expected).unwrap();
    assert!(minimum.status == Status::Proved && minimum.optimum.contains(optimum()));
    let windows = format!("\u{feff}{}", text().replace('\n', "\r\n")).into_bytes();
    for bytes in [binary(false), binary(true), windows] {
        let problem = read(&bytes).unwrap();
        assert_eq!(
            (problem.to_minibex(), problem.is_maximization()),
            (expected.to_minibex(), true)
        );
    }
}

#[test]
fn each_operator_has_its_meaning() {
    let (x, y) = (0.7f64, -0.3f64);
    let unary = [
        (13, x.floor()),
        (14, x.ceil()),
        (15, x),
        (16, -x),
        (37, x.tanh()),
        (38, x.tan()),
        (39, x.sqrt()),
        (40, x.sinh()),
        (41, x.sin()),
        (42, x.log10()),
        (43, x.ln()),
        (44, x.exp()),
        (45, x.cosh()),
        (46, x.cos()),
        (47, x.atanh()),
        (49, x.atan()),
        (50, x.asinh()),
        (51, x.asin()),
        (53, x.acos()),
    ];
    let binary = [
        (0, x + y),
        (1, x - y),
        (2, x * y),
        (3, x / y),
        (4, x % y),
        (5, x.powf(y)),
        (6, x - y),
        (48, x.atan2(y)),
        (55, -2.0),
    ];
    let mut all: Vec<(String, f64)> =
        unary.map(|(code, value)| (format!("o{code}\nv0"), value)).into();
    all.extend(binary.map(|(code, value)| (format!("o{code}\nv0\nv1"), value)));
    all.extend(
        [(11, y), (12, 2.0), (54, 2.4)]
            .map(|(code, value)| (format!("o{code}\n3\nv0\ns2\nv1"), value)),
    );
    all.push(("o52\no0\nv0\nl1".to_owned(), 1.7f64.acosh()));
    for (expression, value) in all {
        let text = format!(
            "g3 1 1 0\n2 0 1\n0 1\n0 0\n0 2 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nO0 0\n{expression}\nb\n4 0.7\n4 -0.3\n"
        );
        let minimum = minimizer().optimize(&Problem::parse(&text).unwrap()).unwrap();
        assert!((minimum.optimum.mid() - value).abs() < 1e-12, "{expression}");
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (from, to, cause) in [
        ("1 2\n0 1 3.5", "5 1 2\n0 1 3.5", "complementarity"),
        ("x1\n", "S0 1 sosno\n0 1\nx1\n", "SOS"),
        ("x1\n", "F0 0 1 gamma\nx1\n", "imported functions"),
        (" 3 2 1 1 0", " 3 2 1 1 0 1", "logical constraints"),
        ("o2\n", "o35\n", "`if`"),
        ("O0 1\nv3", "O0 1\nv4", "no variable 4"),
        ("C1\nn0\n", "C1\nn0\nC1\nn0\n", "twice"),
        (" 3 2 1 1 0", " 3 2000000000 1 1 0", "too short"),
        ("0 0.25 2", "0 nan 2", "nan"),
    ] {
        let refusal = Problem::parse(&text().replacen(from, to, 1))
            .map(drop)
            .map_err(|error| error.to_string());
        assert!(refusal.as_ref().is_err_and(|own| own.contains(cause)), "{cause}: {refusal:?}");
    }
}

#[test]
fn a_function_keeps_its_domain_where_its_value_does_not_matter() {
    let head = |rows, named| {
        format!(
            "g3 1 1 0\n 1 {rows} 1 0 0\n 1 0\n 0 0\n 1 1 1\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 {named} 0\nb\n0 -1 1\n"
        )
    };
    for text in [
        head(1, 0) + "C0\no39\nv0\nO0 0\nv0\nr\n3\n",
        head(0, 2) + "V1 0 0\no39\nv0\nV2 1 0\n1 0\nv0\nO0 0\nv2\n",
    ] {
        let minimum =
            taylorbound::Minimizer::new().minimize(&Problem::parse(&text).unwrap()).unwrap();
        assert!(minimum.optimum.contains(0.0) && minimum.optimum.wid() < 1e-6, "{text}");
    }
}

#[test]
fn a_constraint_means_the_variable_that_it_names() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.nl"), text()).unwrap();
    std::fs::write(folder.path().join("a.col"), "x[1]\npi\nx_1\n").unwrap();
    let problem = Problem::read(folder.path().join("a.nl")).unwrap();
    let refusal = problem
        .with_constraints(&["x_1 <= 8"])
        .unwrap()
        .with_constraints(&["pi >= 1"])
        .unwrap_err()
        .to_string();
    assert!(refusal.contains("`pi` as `pi_1`"), "{refusal}");
    let maximum = taylorbound::Minimizer::new()
        .optimize(&problem.with_constraints(&["x_1 <= 2"]).unwrap())
        .unwrap();
    assert!(maximum.optimum.contains(5.0));
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for bytes in [text().into_bytes(), binary(false)] {
        assert!((0..bytes.len()).all(|length| read(&bytes[..length]).is_err()));
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    let deep = text().replacen("o2\n", &("o41\n".repeat(50_000) + "o2\n"), 1);
    let outcome =
        Problem::parse(&deep).and_then(|problem| minimizer().max_boxes(2).optimize(&problem));
    assert!(outcome.is_ok_and(|minimum| minimum.optimum.sup() >= 6.0));
}

#[test]
fn damaged_files_are_solved_or_refused() {
    let mut solved = 0;
    for seed in 0..rounds(3000) {
        let mut random = Random::seed_from_u64(seed);
        let mut bytes = if seed % 2 == 0 { text().into_bytes() } else { binary(false) };
        for _ in 0..random.random_range(1..4) {
            let [place, other] = [(); 2].map(|()| random.random_range(0..bytes.len()));
            match random.random_range(0..4) {
                0 => bytes[place] = random.random(),
                1 => bytes[place] = bytes[other],
                2 => bytes.insert(place, b"0123456789-e"[other % 12]),
                _ => drop(bytes.remove(place)),
            }
        }
        solved += u64::from(
            read(&bytes).and_then(|problem| minimizer().max_boxes(10).optimize(&problem)).is_ok(),
        );
    }
    assert!(solved > rounds(3000) / 50);
}

#[test]
fn names_come_from_beside_the_file_and_the_proof_passes() {
    let folder = tempfile::tempdir().unwrap();
    let [path, names, proof] = ["a.nl", "a.col", "a.proof"].map(|name| folder.path().join(name));
    std::fs::write(&path, text()).unwrap();
    std::fs::write(names, "x[1,'a b']\ny\nminimize\n").unwrap();
    let (code, json) = answer(run(&[
        "minimize",
        path.to_str().unwrap(),
        "--json",
        "--certificate",
        proof.to_str().unwrap(),
    ]));
    assert_eq!(
        (code, &json["variables"][0], &json["maximize"]),
        (0, &"x[1,'a b']".into(), &true.into())
    );
    assert!(json_holds(&json["optimum"], optimum()) && is_valid(&proof));
}

#[test]
fn the_solver_protocol_always_leaves_a_solution_file() {
    let folder = tempfile::tempdir().unwrap();
    let solution = |text: &str, options: &[&str]| {
        std::fs::write(folder.path().join("stub.nl"), text).unwrap();
        let mut command = Command::new(BINARY);
        command
            .arg(folder.path().join("stub"))
            .arg("-AMPL")
            .args(options)
            .env("taylorbound_options", "threads=1 outlev 0");
        assert!(command.output().unwrap().status.success());
        std::fs::read_to_string(folder.path().join("stub.sol")).unwrap()
    };
    let optimal = solution(&text(), &["abs_tol=1e-9"]);
    assert!(
        optimal.contains("\n\nOptions\n3\n1\n1\n0\n2\n0\n3\n3\n0.")
            && optimal.contains("\n3.0\nobjno 0 0\n"),
        "{optimal}"
    );
    assert!(optimal.contains("bestbound\n0 6.66143"), "{optimal}");
    assert!(solution(&text().replacen("r\n1 2", "r\n1 0.01", 1), &[]).contains("objno 0 200"));
    assert!(solution(&text(), &["max_boxes=0"]).contains("objno 0 474"));
    assert!(solution(&text(), &["speed=9"]).contains("objno 0 500"));
}

/// `.ci/run` has Pyomo, and sets this variable to its Python.
#[test]
#[ignore = "needs Pyomo"]
fn pyomo_solves_an_optimal_an_infeasible_and_a_time_limited_model() {
    let python = std::env::var("PYOMO_PYTHON").unwrap_or("python3".to_owned());
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let inherited = std::env::var_os("PATH").unwrap();
    let folders = [Path::new(BINARY).parent().unwrap().to_owned()]
        .into_iter()
        .chain(std::env::split_paths(&inherited));
    let path = std::env::join_paths(folders).unwrap();
    for script in ["tests/minimize/through_pyomo.py", "examples/pyomo_can.py"] {
        let output =
            Command::new(&python).arg(project.join(script)).env("PATH", &path).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}
