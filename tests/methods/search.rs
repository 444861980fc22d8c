use crate::assess_with;
use taylorbound::composition;
use taylorbound::continuation::{Discovery, Norm, Objective};
use taylorbound::integrator::{Certification, Outcome, SplittingSearch, Structure};

#[test]
fn the_least_norm_that_is_found_is_proved() {
    for (order, stages, norm) in [(4, 4, Norm::One), (4, 4, Norm::Two), (3, 3, Norm::One)] {
        let best = SplittingSearch::new(order, stages)
            .discover(&Discovery::new().norm(norm))
            .unwrap()
            .solutions
            .remove(0);
        let assessment = assess_with(
            Certification::new().global(true).norm(norm),
            &best.to_sheet(&[]).to_file(),
        );
        let global = assessment.global.unwrap();
        let (least, own) = (
            global.least_norm.to_interval(),
            if norm == Norm::One { best.norm1 } else { best.norm2 },
        );
        assert_eq!(global.status, Outcome::Proved);
        assert!(
            least.inf() <= own && own - least.inf() < 1e-8 && global.is_input,
            "{order} {least} {own}"
        );
    }
}

#[test]
fn a_splitting_that_is_not_least_is_told_so_first() {
    // Suzuki's composition of five steps.
    let text = "p = 1/(4 - 4^(1/3))\na = [p/2, p, (1 - 3p)/2, (1 - 3p)/2, p, p/2]\nb = [p, p, 1 - 4p, p, p]";
    let assessment = assess_with(Certification::new().global(true), text);
    assert!(assessment.claim.starts_with("The given method is not the least"));
    assert!(assessment.global.unwrap().least_norm.lower().starts_with("2.747426"));
}

#[test]
fn the_trade_off_runs_from_the_least_norm_to_the_least_error() {
    let settings = Discovery::new().objective(Objective::Error).sweeps(3);
    let splittings = SplittingSearch::new(4, 5).discover(&settings).unwrap();
    let compositions = composition::discover(6, 11, &settings).unwrap();
    let fronts: [Vec<(f64, f64)>; 2] = [
        splittings.trade_off.iter().map(|own| (own.norm1, own.error_coefficient)).collect(),
        compositions.trade_off.iter().map(|own| (own.norm1, own.leading_error.unwrap())).collect(),
    ];
    for front in &fronts {
        assert!(front.len() > 2 && front.is_sorted_by(|a, b| a.0 < b.0 && a.1 > b.1), "{front:?}");
    }
    assert!((fronts[0][0].0 - 2.747426).abs() < 1e-6);
    assert_eq!(splittings.trade_off.last(), splittings.solutions.first());

    // The measure of the proofs takes the words as they are, with no logarithm.
    let best = &compositions.solutions[0];
    let flows = best
        .coefficients
        .iter()
        .map(|g| format!("a ({g})/2\nb {g}\na ({g})/2\n"))
        .collect::<String>();
    let measured =
        assess_with(Certification::new(), &flows).measures.unwrap().principal_error_norm.unwrap();
    assert!((measured.to_interval().mid() / best.leading_error.unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn a_search_that_cannot_be_is_refused() {
    for search in [
        SplittingSearch::new(6, 3),
        SplittingSearch::new(0, 3),
        SplittingSearch::new(4, 0),
        SplittingSearch::of_generalized_order(&[], 3),
        SplittingSearch::of_generalized_order(&[4, 8], 9),
        SplittingSearch::of_generalized_order(&[8, 4], 9).structure(Structure::Rkn),
    ] {
        assert!(search.discover(&Discovery::new()).is_err(), "{search:?}");
    }
}
