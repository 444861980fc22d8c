//! Optimizing functions that are written on Taylor models.

use proptest::prelude::*;
use taylorbound::{
    Bounder, Budget, Error, Interval, Minimizer, Problem, Result, Space, Status, TaylorModel,
    interval,
};

const BOUNDERS: [Bounder; 5] =
    [Bounder::Taylor, Bounder::Ldb, Bounder::Qfb, Bounder::Qdb, Bounder::Auto];

fn cube(lower: f64, upper: f64, variables: usize) -> Vec<Interval> {
    vec![interval(lower, upper).unwrap(); variables]
}

#[test]
fn every_bounder_keeps_all_four_minimizers() {
    let wells =
        |x: &[TaylorModel]| Ok((x[0].powi(2) - 2.0).powi(2) + x[1].powi(4) - 2.0 * x[1].powi(2));
    for bounder in BOUNDERS {
        let minimum =
            Minimizer::new().bounder(bounder).minimize_models(&cube(-2.0, 3.0, 2), wells).unwrap();
        assert_eq!((minimum.status, minimum.optimizers.len()), (Status::Proved, 4), "{bounder}");
        assert!(minimum.optimum.contains(-1.0) && minimum.defined_everywhere);
        for (x, y) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            let root = interval(2.0, 2.0).unwrap().sqrt() * interval(x, x).unwrap();
            assert!(
                minimum
                    .optimizers
                    .iter()
                    .any(|o| !o.sides[0].disjoint(root) && o.sides[1].contains(y))
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]

    /// Whether it finishes or not, a search overlaps that of the expression graph.
    #[test]
    fn searches_agree_with_the_expression_graph(
        c in prop::array::uniform4(-8..8i32),
        bounder in prop::sample::select(&BOUNDERS[..]),
        (order, maximize) in (1..7usize, any::<bool>()),
        boxes in prop::sample::select(&[1, 7, 40, 3000][..]),
    ) {
        let [a, b, p, q] = c.map(|c| f64::from(c) / 4.0);
        let text = format!("sin({a}*x + {b}*y) + {p}*x*y + {q}*exp(x/2) + y^2/4").replace("+ -", "- ");
        let function = |v: &[TaylorModel]| {
            let (x, y) = (&v[0], &v[1]);
            Ok((a * x + b * y).sin() + p * x * y + q * (x / 2.0).exp() + y.powi(2) / 4.0)
        };
        let problem = Problem::from_expression(&text, &["x=[-2,3]", "y=[-2,3]"]).unwrap();
        let reference = Minimizer::new().max_boxes(5000);
        let search = Minimizer::new().bounder(bounder).taylor_order(order).max_boxes(boxes);
        let (ours, theirs) = match maximize {
            true => (search.maximize_models(&problem.domain(), function), reference.maximize(&problem)),
            false => (search.minimize_models(&problem.domain(), function), reference.minimize(&problem)),
        };
        let (ours, theirs) = (ours.unwrap(), theirs.unwrap());
        prop_assert!(!ours.optimum.disjoint(theirs.optimum), "{} {}", ours.optimum, theirs.optimum);
        let meet = |a: &[Interval], b: &[Interval]| a.iter().zip(b).all(|(a, b)| !a.disjoint(*b));
        prop_assert!(ours.optimizers.iter().any(|a| theirs.optimizers.iter().any(|b| meet(&a.sides, &b.sides))));
    }
}

#[test]
fn an_undefined_point_is_no_witness() {
    // Where the logarithm is undefined, the first term alone would go down to -1.
    let function = |x: &[TaylorModel]| Ok(&x[0] + 0.0 * x[0].ln());
    let minimum =
        Minimizer::new().max_boxes(300).minimize_models(&cube(-1.0, 1.0, 1), function).unwrap();
    assert!(minimum.optimum.contains(0.0) && !minimum.defined_everywhere);
}

#[test]
fn a_tolerance_below_rounding_ends_undecided() {
    let function = |x: &[TaylorModel]| Ok(x[0].exp() - 2.0 * &x[0]);
    let search = Minimizer::new().abs_tol(0.0).rel_tol(0.0).taylor_order(2);
    let minimum = search.minimize_models(&cube(0.0, 1.0, 1), function).unwrap();
    assert_eq!(minimum.status, Status::Undecided);
    assert!(minimum.optimum.contains(2.0 - 4f64.ln()) && minimum.optimum.wid() < 1e-12);
    assert!(minimum.boxes < 1_000_000, "{}", minimum.boxes);
}

#[test]
fn bad_requests_are_errors() {
    let (line, plain) = (cube(0.0, 1.0, 1), Minimizer::new());
    let first = |x: &[TaylorModel]| -> Result<TaylorModel> { Ok(x[0].clone()) };
    assert!(plain.minimize_models(&line, first).is_ok());
    assert!(plain.minimize_models(&[], first).is_err());
    assert!(plain.minimize_models(&[Interval::ENTIRE], first).is_err());
    for search in [
        plain.clone().bounder(Bounder::Centered),
        plain.clone().certificate("never-written"),
        plain.clone().budget(Budget::new().checkpoint("never-written")),
        plain.clone().abs_tol(f64::NAN),
    ] {
        assert!(search.minimize_models(&line, first).is_err());
    }
    let elsewhere = Space::new(&cube(5.0, 6.0, 1), 5).unwrap().variables().remove(0);
    assert!(plain.minimize_models(&line, |_| Ok(elsewhere.clone())).is_err());
    assert!(plain.minimize_models(&line, |x| Ok(&x[0] + &elsewhere)).is_err());
    let failed = plain.minimize_models(&line, |_| Err(Error::Invalid("mine".to_owned())));
    assert_eq!(failed.unwrap_err().to_string(), "mine");
}
