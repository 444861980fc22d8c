use super::*;
use crate::numeric::testing::cases;
use crate::numeric::{Enclosure, Rigorous};
use crate::problem::testing::*;
use crate::runtime::cluster::testing::on_ranks;
use crate::{Bounder, Budget, Problem, Verdict, check};
use proptest::prelude::*;

fn alone() -> Budget {
    Budget::new().threads(1)
}

/// Minimizes with a certificate, which must pass.
fn certified(problem: &Problem, minimizer: Minimizer) -> Result<Minimum, TestCaseError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let minimum = minimizer
        .budget(alone())
        .max_boxes(150)
        .certificate(file.path())
        .minimize(problem)
        .unwrap();
    let verdict = check(file.path(), &alone()).unwrap();
    prop_assert!(matches!(verdict, Verdict::Valid { .. }), "{verdict:?}");
    Ok(minimum)
}

/// No feasible point is below the enclosure, and each is in a cluster or above the best point.
fn is_consistent(minimum: &Minimum, x: &[f64], value: &rug::Float) -> bool {
    let holds =
        |optimizer: &Optimizer| optimizer.sides.iter().zip(x).all(|(side, &x)| side.contains(x));
    let is_optimal = value.clone() - 1e-150 <= minimum.optimum.inf();
    holds_value(crate::Interval::at_least(minimum.optimum.inf()), value)
        && (!is_optimal || minimum.optimum.wid() > 0.0 || minimum.optimizers.iter().any(holds))
}

/// The samples, and the points that another search found best, which are the telling ones.
fn test_points(sides: &[crate::numeric::Iv], at: &[[f64; 3]], other: &Minimum) -> Vec<Vec<f64>> {
    let best = other.best_point.iter().map(|best| best.iter().map(Rigorous::mid).collect());
    at.iter().map(|at| point_in(sides, at)).chain(best).collect()
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn minima_hold_and_their_certificates_pass(
        (a, b) in (expression(), expression()), sides in sides(), at in samples(),
        bounder in proptest::sample::select(Bounder::ALL),
    ) {
        let problem = problem(&format!("{a} + {b}*(x-z)"), &sides);
        let auto = certified(&problem, Minimizer::new())?;
        let named = certified(&problem, Minimizer::new().bounder(bounder).taylor_order(3))?;
        let reexpanding = Minimizer::new().bounder(bounder).budget(alone()).max_boxes(100).minimize(&problem).unwrap();
        for (minimum, other) in [(&auto, &named), (&named, &auto), (&reexpanding, &auto)] {
            for x in test_points(&sides, &at, other) {
                prop_assert!(problem.exact_objective(&x).iter().all(|value| is_consistent(minimum, &x, value)));
            }
            let best = minimum.best_point.as_ref().map(|best| best.iter().map(|side| side.inf()).collect::<Vec<_>>());
            prop_assert!(best.and_then(|x| problem.exact_objective(&x)).iter().all(|v| holds_value(minimum.optimum, v)));
            let meet = |a: &Optimizer, b: &Optimizer| a.sides.iter().zip(&b.sides).all(|(a, b)| !a.disjoint(*b));
            let is_attained = minimum.defined_everywhere && !["floor", "ceil", "sign", "atan2"].iter().any(|jump| (a.clone() + &b).contains(jump));
            prop_assert!(!is_attained || minimum.optimizers.iter().any(|a| other.optimizers.iter().any(|b| meet(a, b))));
        }
    }

    #[test]
    fn constrained_minima_hold_and_their_certificates_pass(
        (f, g, h) in (expression(), expression(), expression()), sides in sides(), at in samples(),
        bounder in proptest::sample::select(vec![Bounder::Auto, Bounder::Auto, Bounder::Qfb, Bounder::Ldb]),
    ) {
        // Each constraint passes through a sample, so that there is a feasible point to compare with.
        let x = point_in(&sides, &at[0]);
        let through = |text: &str| {
            let exact = |x: f64| format!("({})", rug::Rational::from_f64(x).unwrap());
            let words = text.split_inclusive(|c: char| !c.is_alphabetic());
            let at_x = words.map(|word| match ["x", "y", "z"].iter().position(|v| word.trim_end_matches(|c: char| !c.is_alphabetic()) == *v) {
                Some(i) => exact(x[i]) + &word[1..],
                None => word.to_owned(),
            });
            at_x.collect::<String>()
        };
        let (g, h) = (format!("{g}+x*y"), format!("{h}+z"));
        if [&f, &g, &h].iter().any(|text| problem(text, &sides).exact_objective(&x).is_none()) {
            return Ok(());
        }
        let text = format!("{} minimize {f}; constraints {g} = {}; {h} <= {}; end", declarations(&sides), through(&g), through(&h));
        let problem = Problem::parse(&text).unwrap();
        let minimum = certified(&problem, Minimizer::new().bounder(bounder).taylor_order(2))?;
        prop_assert!(is_consistent(&minimum, &x, &problem.exact_objective(&x).unwrap()), "{text}");
    }
}

#[test]
fn ranks_share_one_proof_and_one_checkpoint() {
    let problem = Problem::parse(include_str!("../../data/problems/least_norm_6_7.bch")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let (certificate, checkpoint) = (folder.path().join("proof"), folder.path().join("state"));
    let minimizer = Minimizer::new().certificate(&certificate);
    let first = on_ranks(3, |cluster| {
        let budget = alone().cluster(cluster).checkpoint(&checkpoint);
        minimizer.clone().max_boxes(300).budget(budget).minimize(&problem).unwrap()
    });
    assert!(first.iter().all(|minimum| minimum.status == Status::Limit && minimum.boxes == 300));
    let last = on_ranks(2, |cluster| {
        minimizer
            .clone()
            .budget(alone().cluster(cluster).resume(&checkpoint))
            .minimize(&problem)
            .unwrap()
    });
    assert_eq!((last[0].optimum, &last[0].optimizers), (last[1].optimum, &last[1].optimizers));
    assert!(last[0].status == Status::Proved && (last[0].optimum.mid() - 5.845488036).abs() < 1e-7);
    assert!(matches!(check(&certificate, &alone()).unwrap(), Verdict::Valid { .. }));
}

#[test]
fn ranks_with_different_problems_refuse() {
    let errors = on_ranks(2, |cluster| {
        let problem =
            Problem::from_expression(&format!("x+{}", cluster.rank()), &["x=[0,1]"]).unwrap();
        Minimizer::new()
            .budget(alone().cluster(cluster))
            .minimize(&problem)
            .unwrap_err()
            .to_string()
    });
    assert!(errors.iter().all(|error| error.contains("same problem")));
}
