use crate::{checked, json, run};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use taylorbound::{Budget, Problem, Solver, Status};

/// Seven values of each sine meet each line.
fn waves() -> Problem {
    let equations =
        ["sin(x + y) = (x + y)/10", "sin(x - y) = (x - y)/10", "sin(z + x) = (z + x)/10"];
    Problem::from_equations(&equations, &["x=[-30,30]", "y=[-30,30]", "z=[-30,30]"]).unwrap()
}

#[test]
fn threads_and_resuming_find_the_same_solutions() {
    let folder = tempfile::tempdir().unwrap();
    let [checkpoint, certificate] = ["state", "proof"].map(|name| folder.path().join(name));
    let solver = Solver::new().certificate(&certificate);
    let first = solver.clone().max_boxes(200).budget(Budget::new().checkpoint(&checkpoint));
    assert_eq!(first.solve(&waves()).unwrap().status, Status::Limit);
    checked(&certificate);
    for budget in
        [Budget::new().resume(&checkpoint), Budget::new().threads(1), Budget::new().threads(3)]
    {
        let roots = solver.clone().budget(budget).solve(&waves()).unwrap();
        assert_eq!((roots.status, roots.solutions.len()), (Status::Proved, 7 * 7 * 7));
        assert!(checked(&certificate).contains("343"));
    }
}

#[test]
fn planted_roots_are_each_found_once() {
    let mut random = Random::seed_from_u64(1);
    for _ in 0..40 {
        // The roots are the points where `x + a y` and `y` each have one of three values.
        let mut values = || {
            let first = random.random_range(-20..0);
            [first, first + random.random_range(1..10), first + random.random_range(10..30)]
                .map(|k| f64::from(k) / 10.0)
        };
        let (us, vs) = (values(), values());
        let a = f64::from(random.random_range(-4..5)) / 4.0;
        let product =
            |of: &str, roots: [f64; 3]| roots.map(|root| format!("({of} - ({root}))")).join("*");
        let (p, q) = (product(&format!("x + ({a})*y"), us), product("y", vs));
        let equations = [format!("{p} + 0.5*{q}"), format!("{q}*exp(x/4) - {p}")];
        let system = Problem::from_equations(&equations, &["x=[-6,6]", "y=[-2,3]"]).unwrap();
        let file = tempfile::NamedTempFile::new().unwrap();
        let roots = Solver::new().certificate(file.path()).solve(&system).unwrap();
        assert_eq!((roots.status, roots.solutions.len()), (Status::Proved, 9), "{equations:?}");
        for (u, v) in us.into_iter().flat_map(|u| vs.map(|v| (u, v))) {
            let is_near = |root: &&taylorbound::Root| {
                (root.sides[0].mid() - (u - a * v)).hypot(root.sides[1].mid() - v) < 1e-9
            };
            assert_eq!(roots.solutions.iter().filter(is_near).count(), 1, "{equations:?}");
        }
        checked(file.path());
    }
}

#[test]
fn the_command_says_what_it_found() {
    let answer =
        json(&["solve", "-e", "x^2 + y^2 = 1", "-e", "y = x", "--var", "x", "--var", "y"], "");
    assert_eq!(answer["solutions"].as_array().unwrap().len(), 2);
    for (equation, code) in [("x^2 = 2", 0), ("x^2 = -1", 0), ("x^2*sin(x)", 3), ("x^2 = ", 2)] {
        assert_eq!(
            run(&["solve", "-e", equation, "--var", "x=-2..2"], "").status.code(),
            Some(code),
            "{equation}"
        );
    }
}
