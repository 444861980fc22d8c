//! Problems whose answers are known.

use crate::{is_valid, minimizer, shipped};
use taylorbound::{Bounder, Budget, Minimum, Problem, Status, Stop};

/// Solves with a certificate, which must pass.
pub fn solve(text: &str) -> Minimum {
    let file = tempfile::NamedTempFile::new().unwrap();
    let minimum =
        minimizer().certificate(file.path()).minimize(&Problem::parse(text).unwrap()).unwrap();
    assert!(is_valid(file.path()), "{text}");
    minimum
}

#[test]
fn the_benchmarks_are_proved_within_their_box_counts() {
    for (name, value, most_boxes, clusters) in [
        ("moore", 0.91808, 20, 1),
        ("beale2", 0.0, 54, 1),
        ("beale4", 0.0, 224, 1),
        ("lj3_wide", -3.0, 500, 1),
        ("lj4_wide", -6.0, 500, 1),
    ] {
        let minimum = minimizer().minimize(&shipped(name)).unwrap();
        assert!(minimum.status == Status::Proved && minimum.optimum.contains(value), "{name}");
        assert!(minimum.boxes <= most_boxes, "{name}: {}", minimum.boxes);
        assert!(minimum.optimizers.len() == clusters && minimum.optimizers[0].unique, "{name}");
    }
    let minimum =
        minimizer().bounder(Bounder::Qfb).taylor_order(5).minimize(&shipped("lj4_tight")).unwrap();
    assert!(
        minimum.optimum.contains(-6.0)
            && minimum.status == Status::Proved
            && minimum.boxes <= 15_655
    );
}

#[test]
fn several_threads_prove_five_atoms() {
    let minimum =
        minimizer().budget(Budget::new().threads(3)).minimize(&shipped("lj5_tight")).unwrap();
    assert!(
        minimum.status == Status::Proved && (minimum.optimum.mid() + 9.103852415708).abs() < 1e-10
    );
}

#[test]
fn least_norms_are_proved_under_exact_equalities() {
    for (name, value) in [
        ("least_norm_4_5", 1.12012582),
        ("least_norm_6_7", 5.84548804),
        ("least_norm_6_9", 2.17756269),
    ] {
        let minimum = solve(&shipped(name).to_minibex());
        assert!(
            minimum.status == Status::Proved && (minimum.optimum.mid() - value).abs() < 1e-8,
            "{name}"
        );
        assert!(minimum.optimizers.iter().all(|optimizer| optimizer.unique), "{name}");
    }
}

#[test]
fn constraints_integers_and_unbounded_domains() {
    for (text, value) in [
        ("variables x; y; minimize x + y; constraints x^2 + y^2 <= 2; end", -2.0),
        ("variables x; minimize x^6 - 3*x^2;", -2.0),
        ("variables x in [0,oo]; y in [0,oo]; minimize x + 4*y; constraints x*y = 4; end", 8.0),
        (
            "variables x in [0,9]; y in [0,9]; minimize (x-2.25)^2 - y; constraints 2*y <= 7; integer(x); integer(y); end",
            -2.9375,
        ),
        ("variables x in [0,2]; minimize x; constraints x > 1; end", 1.0),
        ("variables x in [-2,2]; minimize x^floor(pi);", -8.0),
        ("variables x in [-1,1]; minimize x; constraints sqrt(x) in [-oo,oo]; end", 0.0),
        ("variables x in [-1,2]; minimize diff(ln(x), x);", 0.5),
        (
            "variables x[40] in [0.1,10]; minimize sum(i=1:40, 1/x(i)); constraints sum(i=1:40, x(i)) = 80; end",
            20.0,
        ),
        (
            "variables x[16] in [-10,10]; minimize (x(1)-1)^2 + sum(i=2:16, i*(2*x(i)^2-x(i-1))^2);",
            0.0,
        ),
        ("variables x in [0.1,0.1]; minimize 10*x;", 1.0),
        ("variables x[3] in [0,1]; minimize -x'*x; constraints sum(i=1:3, x(i)) = 1; end", -1.0),
        ("variables x[40] in [-5,5]; minimize sum(i=1:40, x(i)^2 - 10*cos(2*pi*x(i)));", -400.0),
        (
            "variables x[30] in [-5,5]; minimize sum(i=1:29, 100*(x(i+1)-x(i)^2)^2 + (1-x(i))^2);",
            0.0,
        ),
    ] {
        let minimum = solve(text);
        assert!(
            minimum.status == Status::Proved && minimum.optimum.contains(value),
            "{text}: {minimum:?}"
        );
    }
}

#[test]
fn vast_integer_ranges_split_at_whole_numbers() {
    let problem = Problem::parse(
        "variables x in [0,2e15]; minimize (x-44721359.75)^2; constraints integer(x); end",
    )
    .unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let minimum =
        minimizer().bounder(Bounder::Interval).certificate(file.path()).minimize(&problem).unwrap();
    assert!(minimum.optimum.contains(0.0625) && is_valid(file.path()));
}

#[test]
fn infeasibility_is_proved() {
    for constraints in [
        "x^2 + y^2 = 1; x*y = 0.51;",
        "x*(1-x) >= 0.26;",
        "2*x = 1; integer(x);",
        "1 = 2;",
        "x^2 < 0;",
    ] {
        let minimum = solve(&format!(
            "variables x in [-3,3]; y in [-3,3]; minimize y; constraints {constraints} end"
        ));
        assert!(
            minimum.status == Status::Infeasible
                && minimum.optimum.is_empty()
                && minimum.optimizers.is_empty(),
            "{constraints}"
        );
    }
}

#[test]
fn an_equality_is_exact_unless_it_is_relaxed() {
    let problem =
        Problem::parse("variables x in [-1,1]; minimize x; constraints x^2 = -1e-9; end").unwrap();
    assert_eq!(minimizer().minimize(&problem).unwrap().status, Status::Infeasible);
    let relaxed = minimizer().relax_equalities(1e-8).minimize(&problem).unwrap();
    assert!(relaxed.status == Status::Proved && relaxed.optimum.contains(-(9e-9f64.sqrt())));
}

#[test]
fn an_interval_constant_is_any_of_its_values() {
    let minimum =
        solve("constants a in [1,2]; b in [1,2]; variables x in [0,1]; minimize x + a - b;");
    assert!(
        minimum.status == Status::Undecided
            && minimum.optimum.contains(-1.0)
            && minimum.optimum.contains(1.0)
    );
}

#[test]
fn unbounded_objectives_end() {
    for (expression, variables) in
        [("x", &["x"][..]), ("1/(x-y)", &["x=[0,1]", "y=[0,1]"]), ("ln(x)", &["x=[0,1]"])]
    {
        let minimum = minimizer()
            .minimize(&Problem::from_expression(expression, variables).unwrap())
            .unwrap();
        assert!(
            matches!(minimum.status, Status::Undecided | Status::Unbounded)
                && minimum.optimum.inf() == f64::NEG_INFINITY,
            "{expression}"
        );
    }
}

#[test]
fn limits_stop_with_a_true_enclosure() {
    let one_thread = || Budget::new().threads(1);
    for (search, stop) in [
        (minimizer().max_boxes(1000), Stop::Boxes),
        (minimizer().budget(one_thread().memory_limit(5000)), Stop::Memory),
        (minimizer().budget(one_thread().time_limit(std::time::Duration::ZERO)), Stop::Time),
    ] {
        let minimum = search.minimize(&shipped("lj5_wide")).unwrap();
        assert_eq!((minimum.status, minimum.stop), (Status::Limit, Some(stop)));
        assert!(minimum.optimum.contains(-9.103852415708) && minimum.boxes > 0);
        assert!(stop != Stop::Boxes || minimum.boxes == 1000);
    }
}

#[test]
fn a_search_on_models_refuses_what_depends_on_the_box() {
    let domain = [taylorbound::interval(0.0, 2.0).unwrap()];
    let outcome = minimizer().minimize_models(&domain, |x| x[0].exp().antiderivative(0));
    assert!(outcome.unwrap_err().to_string().contains("antiderivative"));
    let outcome = minimizer().minimize_models(&domain, |x| x[0].with_remainder(x[0].remainder()));
    assert!(outcome.unwrap_err().to_string().contains("another function on each box"));
}

#[test]
fn a_unique_box_holds_no_second_minimizer_however_the_variables_are_scaled() {
    let minimum = solve(
        "variables x in [1e8,2e8]; y in [-1e-6,1e-6]; minimize (x/1e8-1.3)^2*(1+y^2) + ((y*1e7)^2-1)^2;",
    );
    let held =
        |optimizer: &taylorbound::Optimizer| [-1e-7, 1e-7].map(|y| optimizer.sides[1].contains(y));
    let mut found: Vec<_> =
        minimum.optimizers.iter().map(|each| (held(each), each.unique)).collect();
    found.sort_unstable();
    assert_eq!(found, [([false, true], true), ([true, false], true)]);
}

#[test]
fn five_atoms_anywhere_take_few_boxes_and_have_a_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let search = minimizer().certificate(&path);
    let minimum = search.minimize(&shipped("lj5_wide")).unwrap();
    assert!(minimum.status == Status::Proved && minimum.boxes < 100_000, "{}", minimum.boxes);
    assert!(minimum.optimum.contains(-9.103852415707556));
    // The ways to name the atoms of a triangular bipyramid, up to its symmetries.
    assert_eq!(minimum.optimizers.len(), 10);
    assert!(is_valid(&path));

    search.minimize(&shipped("lj5_tight")).unwrap();
    let verdict = taylorbound::Checker::new().reference(true).check(&path).unwrap();
    assert!(matches!(verdict, taylorbound::Verdict::Valid { .. }), "{verdict:?}");
}
