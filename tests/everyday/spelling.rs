use crate::json;
use taylorbound::Problem;

fn value_at_half(expression: &str) -> taylorbound::Result<taylorbound::Interval> {
    let problem = Problem::from_expression(expression, &["x=0.5"])?;
    Ok(problem.taylor_model(1)?.range())
}

#[test]
fn each_spelling_has_its_value() {
    let x = 0.5f64;
    for (expression, value) in [
        ("e^x", x.exp()),
        ("math.e**x + np.pi", x.exp() + std::f64::consts::PI),
        ("log10(x) + numpy.log2(x)", x.log10() - 1.0),
        ("log1p(x)*expm1(x)", x.ln_1p() * x.exp_m1()),
        ("std::cbrt(-x)", -x.cbrt()),
        ("hypot(x, 1.2)", 1.3),
        ("erf(x) + 2*erfc(x)", 2.0 - 0.520_499_877_813_046_5),
        ("arcsin(x) + arccos(x) + arctanh(x)", std::f64::consts::FRAC_PI_2 + x.atanh()),
        ("np.arctan2(x, -1)", x.atan2(-1.0)),
        ("Math.sqrt(x)", x.sqrt()),
        ("2.*x.^3./4", 0.0625),
        ("0x1.8p-1*x + 0.25f + 1.0L", 1.625),
    ] {
        let range =
            value_at_half(expression).unwrap_or_else(|error| panic!("{expression}: {error}"));
        assert!(
            (range.mid() - value).abs() < 1e-14 && range.wid() < 1e-14,
            "{expression}: {range}"
        );
    }
}

#[test]
fn what_is_refused_gets_the_spelling_that_works() {
    for (expression, advice) in
        [("2x", "2*x"), ("3(x+1)", "*"), ("x + y", "--var"), ("sin x", "sin(x)"), ("|x|", "abs(")]
    {
        let error = value_at_half(expression).unwrap_err().to_string();
        assert!(error.contains(advice), "{expression}: {error}");
    }
}

#[test]
fn a_users_name_wins_over_a_built_in_one() {
    for text in [
        "variables e in [7,7]; minimize e;",
        "constants e = 7; variables x in [1,1]; minimize e*x;",
        "variables erf in [3,3]; hypot[2] in [4,4]; minimize erf + hypot(2);",
        "function log2(a) return 7*a; end variables x in [1,1]; minimize log2(x);",
    ] {
        let problem = Problem::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let reread = Problem::parse(&problem.to_minibex()).unwrap();
        assert!(reread.taylor_model(1).unwrap().range().contains(7.0), "{text}");
    }
}

#[test]
fn constraints_may_be_chained_or_given_as_flags() {
    let arguments = ["minimize", "-e", "x - y", "--var", "x=0..1", "--var", "y=-1..1"];
    let answer = json(
        &[&arguments[..], &["--constraint", "0.25 <= x <= 2 - 4*y", "--constraint", "y <= 1"]]
            .concat(),
        "",
    );
    assert!(answer["optimum"][1].as_str().unwrap().starts_with("-0.187"), "{answer}");
}

#[test]
fn a_spelling_with_two_meanings_is_refused() {
    use taylorbound::Problem;
    let refusal = |outcome: taylorbound::Result<Problem>| outcome.unwrap_err().to_string();
    assert!(refusal(Problem::from_expression("x + 1.5f-3", &["x=0..1"])).contains("Julia"));
    assert!(
        refusal(Problem::from_expression("x + e", &["x=[0,e]", "e=0..1"]))
            .contains("declare it first")
    );
    assert!(
        refusal(Problem::parse("constants c = e; e = 1; variables x; minimize c*x; end"))
            .contains("Euler")
    );
    let forgotten = Problem::from_expression("c + d + e", &["c=0..1", "d=0..1"]).unwrap();
    assert!(forgotten.warnings()[0].contains("Euler"));
}
