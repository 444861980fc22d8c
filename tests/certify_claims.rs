//! Claims of `certify` that are true, and must not read as others.

use taylorbound::composition::{Assessment, Certification, Coefficients, Outcome, Shipped};
use taylorbound::{Budget, Problem, Verdict, check};

fn certify(text: &str) -> Assessment {
    Certification::new().method(&Coefficients::parse(text).unwrap()).unwrap()
}

#[test]
fn few_digits_do_not_buy_a_far_solution() {
    for text in ["0.3 0.4 0.3", "0.25 0.5 0.25", "0.2 0.2 0.2 0.2 0.2"] {
        let assessment = certify(text);
        assert_eq!(assessment.order, Some(2), "{text}");
        assert_eq!(assessment.next_order.unwrap().status, Outcome::Refuted, "{text}");
    }
    for rounded in ["1.35 -1.70 1.35", "1.351 -1.702 1.351"] {
        assert_eq!(certify(rounded).order, Some(4), "{rounded}");
    }
    let system = Problem::parse("variables x; constraints x^2 = 2; end").unwrap();
    let status = |text| {
        Certification::new().solution(&system, &Coefficients::parse(text).unwrap()).unwrap().status
    };
    assert_eq!((status("0.3"), status("1.4")), (Outcome::Refuted, Outcome::Proved));
}

#[test]
fn zero_stages_do_not_lower_the_order() {
    let lines = Shipped::find(8, 15).unwrap().file.lines();
    let stages: Vec<&str> = lines.filter(|line| !line.starts_with('#')).collect();
    for place in [0, 3, 15] {
        let assessment =
            certify(&[&stages[..place], &["0.0"], &stages[place..]].concat().join("\n"));
        assert_eq!((assessment.order, assessment.stages), (Some(8), 15));
        assert!(
            assessment.warnings[0].contains("zero")
                && assessment.claim.contains("\nOrder 9 is refuted")
        );
    }
    let loose = Certification::new().order(2).within("0.08");
    assert_ne!(
        loose.method(&Coefficients::parse("0.4 0.4 0").unwrap()).unwrap().status,
        Outcome::Refuted
    );
    let padded = certify(&format!("0.0\n{}\n0.0", stages.join("\n")));
    assert_eq!((padded.order, padded.stages), (Some(8), 17));
}

#[test]
fn the_next_order_has_three_answers() {
    let jump = Coefficients::parse("1.35120719195966 -1.70241438391932 1.35120719195966").unwrap();
    let next = |settings: Certification| settings.method(&jump).unwrap().next_order.unwrap().status;
    assert_eq!(next(Certification::new()), Outcome::Refuted);
    assert_eq!(next(Certification::new().order(2)), Outcome::Proved);
    let vague = Certification::new().within("0.5").method(&jump).unwrap();
    assert!(vague.claim.contains("Order 5 is undecided"), "{}", vague.claim);
}

#[test]
fn a_method_that_is_not_the_least_is_told_so_first() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let settings = Certification::new().global(true).certificate(file.path());
    let first_line = |half: &str| {
        let claim = settings.method(&Coefficients::parse(half).unwrap().mirrored()).unwrap().claim;
        let Verdict::Valid { claim: checked, .. } = check(file.path(), &Budget::new()).unwrap()
        else {
            panic!()
        };
        assert!(checked.ends_with(&claim));
        claim.lines().next().unwrap().to_owned()
    };
    // Kahan and Li's s9odr6a, and Yoshida's solution A.
    let kahan_li = "0.39216144400731413928 0.33259913678935943860 -0.70624617255763935981 0.082213596293550800230 0.79854399093482996340";
    for typed in [kahan_li, "0.39216 0.33260 -0.70625 0.08221 0.79854"] {
        assert!(first_line(typed).starts_with("The given method is not the least"), "{typed}");
    }
    assert!(
        first_line("0.784513610477560 0.235573213359357 -1.17767998417887 1.315186320683906")
            .contains("has order 6")
    );
}

#[test]
fn check_repeats_that_a_solution_is_outside_the_bounds() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let system = Problem::parse("variables x in [0,1]; constraints x^2 = 2; end").unwrap();
    Certification::new()
        .certificate(file.path())
        .solution(&system, &Coefficients::parse("1.41421356").unwrap())
        .unwrap();
    let Verdict::Valid { claim, warnings, .. } = check(file.path(), &Budget::new()).unwrap() else {
        panic!()
    };
    assert!(claim.contains("`x` is outside its bounds") && warnings[0].contains("outside"));
}
