//! Small inputs of the kinds that have broken other rigorous tools.

use crate::{is_valid, minimizer};
use rug::Float;
use taylorbound::{Bounder, Interval, Minimum, Problem, Status, bound};

const ARCSINE: &str = "1.11976951499863418668668";
const THIRD: &str = "0.33333333333333333333333";

/// The expression, its variables, and its least and greatest values.
const TRAPS: [(&str, &str, &str, &str); 26] = [
    ("(1e-30*x)*(1e30*x)", "x=[-1,1]", "0", "1"),
    ("((1e-200*x)*(1e-200*x)*1e300)*1e100", "x=[1,2]", "1", "4"),
    ("x+1e17*(0.30000000000000001-0.3)", "x=[0,1]", "1", "2"),
    ("(x+1e16+1)-1e16-x", "x=[-1,1]", "1", "1"),
    ("exp(x)-exp(x)", "x=[700,720]", "0", "0"),
    ("x/3", "x=[1,1]", THIRD, THIRD),
    ("x^4*y^4", "x=[-1,1] y=[-1,1]", "0", "1"),
    ("(2+x)^(-2.0)", "x=[-1,1]", "0.11111111111111111111111", "1"),
    ("x^3+y^2", "x=[-2,1] y=[-1,1]", "-8", "2"),
    ("sqrt(x)-x", "x=[0,1]", "0", "0.25"),
    ("x+sqrt(x-1)", "x=[0,2]", "1", "3"),
    ("x*ln(x)", "x=[0,1]", "-0.36787944117144232159552", "0"),
    ("1/x^12-2/x^6", "x=[0,2]", "-1", "inf"),
    ("tan(x)^2", "x=[1,7]", "0", "inf"),
    ("asin(1.8*x^2-0.9)", "x=[-1,1]", "-1.11976951499863418668668", ARCSINE),
    ("atan(x)", "x=[-2,6]", "-1.10714871779409050301707", "1.40564764938026978095219"),
    ("cos(x)", "x=[1e10,10000000007]", "-1", "1"),
    ("sin(1e22*x)", "x=[1,2]", "-1", "1"),
    ("2+abs(x)+abs(y)", "x=[-1,1] y=[-1,1]", "2", "4"),
    ("abs(x)+x^2/2", "x=[-1,2]", "0", "4"),
    ("min(x,1-x)", "x=[0,1]", "0", "0.5"),
    ("-(x-y)^2", "x=[0,1] y=[0,1]", "-1", "0"),
    ("x^3-3*x", "x=[-2,2]", "-2", "2"),
    ("(x-y)^2+(2*x-2*y)^2", "x=[0,1] y=[0,1]", "0", "5"),
    ("3*x-y", "x=[1,2] y=[-1,4]", "-1", "7"),
    ("7", "x=[-1,1]", "7", "7"),
];

fn problem(expression: &str, variables: &str) -> Problem {
    Problem::from_expression(expression, &variables.split(' ').collect::<Vec<_>>()).unwrap()
}

fn holds(enclosure: Interval, value: &str) -> bool {
    let value = Float::with_val(200, Float::parse(value).unwrap());
    enclosure.inf() <= value && value <= enclosure.sup()
}

fn least(expression: &str, variables: &str) -> Minimum {
    minimizer().minimize(&problem(expression, variables)).unwrap()
}

#[test]
fn every_bounder_encloses_every_trap() {
    for (expression, variables, least, greatest) in TRAPS {
        for (&bounder, order) in
            Bounder::ALL.iter().flat_map(|b| [None, Some(1), Some(4)].map(|order| (b, order)))
        {
            let range = bound(&problem(expression, variables), bounder, order).unwrap().range;
            assert!(
                holds(range, least) && holds(range, greatest),
                "{expression} {bounder}: {range}"
            );
            assert!(!expression.starts_with("sin") || range.mag() <= 1.0, "{bounder}: {range}");
        }
    }
}

#[test]
fn searches_end_by_themselves_and_enclose_every_trap() {
    for (expression, variables, least, greatest) in TRAPS {
        let problem = problem(expression, variables);
        let (minimum, maximum) =
            (minimizer().minimize(&problem).unwrap(), minimizer().maximize(&problem).unwrap());
        assert!(holds(minimum.optimum, least), "{expression}: {}", minimum.optimum);
        assert!(holds(maximum.optimum, greatest), "{expression}: {}", maximum.optimum);
        let may_give_up = expression.starts_with("sin");
        assert!(minimum.status == Status::Proved || may_give_up, "{expression}");
        assert!(
            maximum.status == Status::Proved || may_give_up || greatest == "inf",
            "{expression}"
        );
    }
}

#[test]
fn named_bounders_enclose_every_trap_with_a_certificate() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (expression, variables, least, greatest) in TRAPS {
        for &bounder in Bounder::ALL {
            let search = minimizer().bounder(bounder).max_boxes(300).certificate(file.path());
            let problem = problem(expression, variables);
            assert!(
                holds(search.minimize(&problem).unwrap().optimum, least),
                "{expression} {bounder}"
            );
            assert!(is_valid(file.path()), "{expression} {bounder}");
            assert!(
                holds(search.maximize(&problem).unwrap().optimum, greatest),
                "{expression} {bounder}"
            );
            assert!(is_valid(file.path()), "{expression} {bounder}");
        }
    }
}

#[test]
fn clusters_hold_each_minimizer_and_nothing_far_from_one() {
    use std::f64::consts::{PI, TAU};
    let cases: [(&str, &str, &[&[f64]]); 5] = [
        ("tan(x)^2", "x=[1,7]", &[&[PI], &[TAU]]),
        ("-(x-y)^2", "x=[0,1] y=[0,1]", &[&[0.0, 1.0], &[1.0, 0.0]]),
        ("x^3-3*x", "x=[-2,2]", &[&[-2.0], &[1.0]]),
        ("3*x-y", "x=[1,2] y=[-1,4]", &[&[1.0, 4.0]]),
        ("2+abs(x)+abs(y)", "x=[-1,1] y=[-1,1]", &[&[0.0, 0.0]]),
    ];
    for (expression, variables, minimizers) in cases {
        let clusters = least(expression, variables).optimizers;
        assert_eq!(clusters.len(), minimizers.len(), "{expression}");
        for (cluster, point) in clusters.iter().zip(minimizers) {
            assert!(
                cluster
                    .sides
                    .iter()
                    .zip(*point)
                    .all(|(side, &x)| side.contains(x) && side.wid() < 0.01),
                "{expression}"
            );
        }
    }
}

#[test]
fn a_continuum_of_minimizers_is_held_whole_and_not_unique() {
    for (expression, variables) in
        [("(x-y)^2+(2*x-2*y)^2", "x=[0,1] y=[0,1]"), ("7", "x=[0,1]"), ("x^2", "x=[-1,1] y=[0,1]")]
    {
        let clusters = least(expression, variables).optimizers;
        assert!(clusters.len() == 1 && !clusters[0].unique, "{expression}");
        assert!(clusters[0].sides.last().unwrap().wid() == 1.0, "{expression}");
    }
}

#[test]
fn undefined_parts_are_reported() {
    for (expression, variables, defined) in [
        ("x+sqrt(x-1)", "x=[0,2]", false),
        ("x*ln(x)", "x=[0,1]", false),
        ("x/x", "x=[0,1]", false),
        ("sqrt(x)-x", "x=[0,1]", true),
        ("1/(x^2-2*x+2)", "x=[-3,3]", true),
    ] {
        assert_eq!(least(expression, variables).defined_everywhere, defined, "{expression}");
        assert_eq!(
            bound(&problem(expression, variables), Bounder::Auto, None).unwrap().defined_everywhere,
            defined
        );
    }
    assert_eq!(least("sqrt(x-3)", "x=[0,2]").status, Status::Infeasible);
}
