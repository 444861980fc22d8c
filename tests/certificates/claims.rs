//! Forged claims about systems, rays, exact points and digits.

use crate::forge::{Forgery, edit};
use crate::minimizer;
use crate::version2::proof;
use taylorbound::{Problem, Solver};

fn of_system(equation: &str) -> Forgery {
    let system = Problem::from_equations(&[equation], &["x=[-2,2]"]).unwrap();
    Forgery::of(|path| drop(Solver::new().certificate(path).solve(&system).unwrap()))
}

fn regions(forgery: &mut Forgery) -> &mut Vec<serde_json::Value> {
    forgery.claim["parts"][0]["regions"].as_array_mut().unwrap()
}

#[test]
fn a_count_of_solutions_cannot_be_changed() {
    let proof = of_system("x^2 = 2");
    assert!(proof.verdict().unwrap().contains("exactly 2"));
    proof.objection(|forged| drop(regions(forged).pop()));
    proof.objection(|forged| {
        let twin = regions(forged)[0].clone();
        regions(forged).push(twin);
    });
    for sides in ["1 0.5 0.5", "1 0.1 0.2"] {
        proof.objection(|forged| {
            regions(forged).push(serde_json::json!({"sides": sides, "only": sides}))
        });
    }
    proof.objection(|forged| {
        *regions(forged) = vec![serde_json::json!({"sides": "1 -2 2", "only": "1 -2 2"})]
    });
    // The solution exists, but is just outside the bounds.
    proof.objection(|forged| edit(&mut forged.header, "[-2,2]", "[-2,1.414213562373095048]"));
}

#[test]
fn a_double_root_or_a_pole_is_not_unique() {
    for equation in ["x^2*cos(x/2)", "tan(x) = 1e300"] {
        of_system(equation).objection(|forged| {
            let only = if equation.contains("tan") { "1 1.57 1.58" } else { "1 -1e-3 1e-3" };
            regions(forged).push(serde_json::json!({"sides": only, "only": only}));
        });
    }
}

#[test]
fn a_ray_must_stay_feasible_and_fall_without_end() {
    let text = "variables x in [1,oo]; minimize -ln(x); constraints x^2 >= 0.5*x; end";
    let proof = proof(&Problem::parse(text).unwrap());
    assert!(proof.verdict().unwrap().contains("unbounded"));
    for (from, to) in
        [("-ln(x)", "-atan(x)"), ("-ln(x)", "1/x"), ("oo]", "1e400]"), ("0.5*x", "1e-30*x^3")]
    {
        proof.objection(|forged| edit(&mut forged.header, from, to));
    }
}

#[test]
fn an_exact_point_is_judged_exactly() {
    let text = "variables x in [0,0.7]; y in [0,0.2]; minimize x*y; constraints x+y >= 0.9; end";
    let proof = proof(&Problem::parse(text).unwrap());
    assert!(proof.verdict().is_ok());
    for (from, to) in [(">= 0.9", ">= 0.9+1e-30"), (">= 0.9", "> 0.9"), ("0.7]", "0.7-1e-30]")] {
        proof.objection(|forged| edit(&mut forged.header, from, to));
    }
}

#[test]
fn digits_are_the_checkers_own() {
    let problem = Problem::from_expression("x^4 - x^2 + 1/3", &["x=[0,2]"]).unwrap();
    let mut proof = Forgery::of(|path| {
        drop(minimizer().digits(40).certificate(path).minimize(&problem).unwrap())
    });
    edit(&mut proof.header, "1/3", "1/3 - 1e-30");
    assert!(proof.verdict().unwrap().contains("0.08333333333333333333333333333233333333"));
}
