//! Problems on which a poor choice of split or of point makes no progress.

use crate::answers::solve;
use crate::{is_valid, minimizer, shipped};
use taylorbound::{Problem, Status};

#[test]
fn a_variable_that_only_names_the_objective_is_not_split_for_ever() {
    let apart = "(x(i)-x(j))^2 + (y(i)-y(j))^2 >= t";
    let points_in_a_square = format!(
        "variables x[4] in [0,1]; y[4] in [0,1]; t in [0,2]; minimize -t; \
         constraints for i=1:3; for j=i+1:4; {apart}; end end end"
    );
    let two_wells = "variables x[4] in [0,1]; t in [-1e8,1e8]; minimize t; constraints \
         t = -max(exp(-9*sum(i=1:4, (x(i)-0.25)^2)), 2*exp(-9*sum(i=1:4, (x(i)-0.75)^2))); end";
    for (text, value) in [(&points_in_a_square[..], -1.0), (two_wells, -2.0)] {
        let minimum =
            minimizer().max_boxes(50_000).minimize(&Problem::parse(text).unwrap()).unwrap();
        assert!(minimum.status == Status::Proved && minimum.optimum.contains(value), "{text}");
    }
}

#[test]
fn an_equality_that_holds_exactly_does_not_block_the_proof_of_the_others() {
    let text = "variables k[7] in [0.5,100]; c[6] in [0.1,100]; minimize -sum(i=1:6, 0.95^i*ln(c(i))); \
         constraints k(1) = 3; k(7) >= 3.5; for i=1:6; k(i+1) = k(i) + 0.8*k(i)^0.25 - c(i); end end";
    let problem = Problem::parse(text).unwrap();
    assert_eq!(minimizer().max_boxes(500).minimize(&problem).unwrap().status, Status::Proved);
    solve(text);
}

#[test]
fn variables_that_relaxed_equalities_pin_are_not_split() {
    let link = "sqrt(0.01 + (y(i+1)-y(i))^2)";
    let chain = format!(
        "variables y[5] in [-5,5]; minimize sum(i=1:4, (y(i)+y(i+1))*{link}); \
         constraints y(1) = 1; y(5) = 1.2; sum(i=1:4, {link}) = 0.6; end"
    );
    let search = minimizer().abs_tol(1e-6).relax_equalities(1e-8).max_boxes(5000);
    let minimum = search.minimize(&Problem::parse(&chain).unwrap()).unwrap();
    assert!(minimum.status == Status::Proved && (minimum.optimum.mid() - 1.199075).abs() < 2e-6);
    // Here the checker's box around the minimizer differs from the search's.
    let file = tempfile::NamedTempFile::new().unwrap();
    let exact = minimizer().abs_tol(1e-6).rel_tol(1e-6).certificate(file.path());
    assert!(exact.minimize(&Problem::parse(&chain).unwrap()).unwrap().status == Status::Proved);
    assert!(is_valid(file.path()));
}

#[test]
fn constraints_that_hold_do_not_outvote_one_that_is_broken() {
    let exchangers = "variables a in [100,1e4]; b in [1e3,1e4]; c in [1e3,1e4]; t[5] in [10,1000]; \
         minimize a + b + c; constraints \
         800*t(1)/(a*t(3)) + 100/t(3) - 80000/(a*t(3)) <= 1; \
         1200*t(2)/(b*t(4)) + t(1)/t(4) - 1200*t(1)/(b*t(4)) <= 1; \
         1200000/(c*t(5)) + t(2)/t(5) - 2400*t(2)/(c*t(5)) <= 1; \
         t(1) + t(3) <= 400; t(2) + t(4) - t(1) <= 400; t(5) - t(2) <= 100; end";
    let search = minimizer().rel_tol(1e-6).max_boxes(60_000);
    let minimum = search.minimize(&Problem::parse(exchangers).unwrap()).unwrap();
    assert!(minimum.status == Status::Proved && (minimum.optimum.mid() - 6767.28).abs() < 0.01);
}

#[test]
fn the_search_does_not_follow_the_boundary_of_a_constraint_on_thin_variables() {
    let minimum = minimizer().max_boxes(150_000).minimize(&shipped("lj6_free")).unwrap();
    assert!(minimum.optimum.inf() > -14.25 && minimum.optimum.contains(-12.71206225681));
}
