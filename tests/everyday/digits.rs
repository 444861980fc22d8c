use crate::{checked, json, number};
use rug::Float;
use rug::ops::Pow;
use taylorbound::{DecimalInterval, Minimizer, Problem, Solver};

fn assert_digits(enclosure: &DecimalInterval, value: &Float, digits: i32) {
    let (lo, hi) = (number(enclosure.lower()), number(enclosure.upper()));
    assert!(lo <= *value && *value <= hi, "{enclosure}");
    assert!(hi - lo <= number("10").pow(-digits) * value.clone().abs(), "{enclosure}");
}

#[test]
fn a_minimizer_and_its_value_get_their_digits() {
    let [one, two] = ["1", "2"].map(number);
    let over_e = (-one.clone()).exp();
    for (text, point, value) in [
        ("x in [0,1]; minimize x*ln(x);", over_e.clone(), -over_e),
        ("x in [0.1,1]; minimize x^2;", number("0.1"), number("0.01")),
        (
            "x; y; minimize x+y; constraints x^2+y^2 <= 1; end",
            -two.clone().recip_sqrt(),
            -two.clone().sqrt(),
        ),
        ("x in [0,3]; y in [0,3]; minimize (x^2-2)^2 + exp(y);", two.sqrt(), one),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let problem = Problem::parse(&format!("variables {text}")).unwrap();
        let minimum =
            Minimizer::new().digits(300).certificate(file.path()).minimize(&problem).unwrap();
        let optimum = minimum.digits.unwrap_or_else(|| panic!("{text}"));
        assert_digits(&optimum, &value, 300);
        assert_digits(&minimum.optimizers[0].digits.as_ref().unwrap()[0], &point, 300);
        assert!(
            checked(file.path()).contains(&optimum.lower()[..optimum.lower().len().min(290)]),
            "{text}"
        );
    }
}

#[test]
fn roots_get_their_digits() {
    let system = Problem::from_equations(&["erf(x) = erf(sqrt(3))"], &["x=0..2"]).unwrap();
    let roots = Solver::new().digits(500).solve(&system).unwrap();
    assert_digits(&roots.solutions[0].digits.as_ref().unwrap()[0], &number("3").sqrt(), 500);
}

#[test]
fn digits_that_cannot_be_proved_are_a_warning() {
    let answer = json(
        &["minimize", "-", "--digits", "50"],
        "variables x in [0,2]; y in [0,2]; minimize (x*y - 1)^2 + pi;",
    );
    assert_eq!(answer["status"], "proved");
    assert!(answer["warnings"][0].as_str().unwrap().contains("digits"), "{answer}");
}
