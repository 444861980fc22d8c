//! Input that could be taken for another problem, and answers that could be taken for others.

use crate::{answer, is_valid, minimizer, run};
use taylorbound::{Builder, Cause, Minimum, Problem, Status};

fn least(text: &str) -> Minimum {
    minimizer().minimize(&Problem::parse(text).unwrap()).unwrap()
}

#[test]
fn an_exponent_that_may_be_whole_needs_a_positive_base() {
    let exponents = [
        "3+sqrt(pi-pi)",
        "6*asin(sqrt(2)*sqrt(2)/2)/pi",
        "4^0.5",
        "3+0*[1,2]",
        "floor([3.1,3.9])",
        "[2,4]",
    ];
    for exponent in exponents {
        for power in [
            format!("x^({exponent})"),
            format!("pow(x, {exponent})"),
            format!("diff(x^({exponent}), x)"),
        ] {
            for bounds in ["x=[-1,1]", "x=[-2,-1]", "x"] {
                let error = Problem::from_expression(&power, &[bounds]).unwrap_err();
                assert!(error.to_string().contains("whether this exponent is whole"), "{power}");
            }
        }
        let problem = Problem::from_expression(&format!("x^({exponent})"), &["x=[1,2]"]).unwrap();
        assert!(minimizer().minimize(&problem).unwrap().optimum.contains(1.0), "{exponent}");
    }
    assert!(Problem::from_expression("x^sqrt(pi-pi)", &["x=[0,1]"]).is_err(), "0^0 is 1");
    assert!(least("variables x in [-1,1]; minimize x^pi;").optimum.contains(0.0));
    assert!(least("variables x in [-1,1]; minimize x^(2+exp(0));").optimum.contains(-1.0));

    let builder = Builder::new();
    let exponent = (builder.pi() - builder.pi()).sqrt() + 3.0;
    assert!(builder.objective(builder.variable("x", -1.0, 1.0).powf(exponent)).is_err());
}

#[test]
fn only_an_interval_as_written_is_a_range() {
    let with = |constraint: &str| {
        least(&format!(
            "constants c in [1,2]; d = c - 0; alias = c; v[2] = ([1,2]; c^1); variables x in [0,3];
             function same(a) return a; end minimize x; constraints {constraint}; end"
        ))
    };
    for side in [
        "c^1",
        "c - 0",
        "c + 0",
        "pow(c, 1)",
        "--c",
        "max(c)",
        "sum(i=1:1, c)",
        "same(c)",
        "diff(c*x, x)",
        "d",
        "v(2)",
    ] {
        for constraint in
            [format!("x = {side}"), format!("{side} = x"), format!("(x; x) = ({side}; [0,3])")]
        {
            let optimum = with(&constraint).optimum;
            assert!(optimum.contains(1.0) && optimum.contains(2.0), "{constraint}: {optimum}");
        }
    }
    for constraint in [
        "x = c",
        "(c) = x",
        "x in [1,2]",
        "x = alias",
        "x = v(1)",
        "(x; x) = c",
        "(x, 0) = (c; 2*0)'",
    ] {
        let minimum = with(constraint);
        assert!(minimum.status == Status::Proved && minimum.optimum.contains(1.0), "{constraint}");
    }
    assert!(Problem::parse("constants c in [1,2]; variables x in c^1; minimize x;").is_err());
}

#[test]
fn a_double_slash_is_refused_or_warned_of() {
    for (expression, variable) in
        [("x^2 - 3//2*x", "x=[0,2]"), ("x /* a */ // 2", "x=[0,2]"), ("x", "x=[0,3]//2")]
    {
        let error = Problem::from_expression(expression, &[variable]).unwrap_err();
        assert!(error.to_string().contains("`//` is no operator"), "{error}");
    }
    assert!(Problem::from_expression("x /* a // b */ / 2", &["x=[0,1]"]).is_ok());
    let warnings = |objective: &str| {
        Problem::parse(&format!("variables x in [0,2];\nminimize {objective}\n;"))
            .unwrap()
            .warnings()
            .to_vec()
    };
    for objective in ["x^2 - 3//2*x", "x - 3 // 2", "x//2", "(x+1)//(x+2)"] {
        assert!(warnings(objective)[0].starts_with("line 2"), "{objective}");
    }
    for objective in ["x + 1 // the cost", "x // 2 terms", "x /* 3//2 */"] {
        assert!(warnings(objective).is_empty(), "{objective}");
    }
}

#[test]
fn warnings_reach_every_command_and_the_checker() {
    let folder = tempfile::tempdir().unwrap();
    let [path, certificate] =
        ["problem.bch", "proof"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&path, "variables x, y in [0,1]; minimize (x-3)^2+(y-3)^2;").unwrap();
    for arguments in [
        &["bound", &path][..],
        &["compare", &path, "--max-boxes", "9"],
        &["minimize", &path, "--certificate", &certificate],
        &["check", &certificate],
    ] {
        let json = answer(run(&[arguments, &["--json"]].concat())).1;
        assert!(json["warnings"][0].as_str().unwrap().contains("`x` has no bounds"), "{json}");
        assert!(String::from_utf8_lossy(&run(arguments).stderr).contains("`x` has no bounds"));
    }
    assert_eq!(answer(run(&["reproduce", "--json"])).1["warnings"], serde_json::json!([]));
    for declarations in ["x; y in [0,1];", "x in [0,1], y;", "x, y;"] {
        assert!(
            Problem::parse(&format!("variables {declarations}")).unwrap().warnings().is_empty()
        );
    }
    let alternating = Problem::from_expression("(-1)^n", &["n=[0,3]"]).unwrap();
    assert!(alternating.warnings()[0].contains("base is negative"));
}

#[test]
fn one_minimizer_is_listed_once() {
    for hundredths in 1..40 {
        let minimum = least(&format!(
            "variables x in [0,1]; minimize x; constraints (1+x)^2 = 1 + {hundredths}/100; end"
        ));
        assert_eq!(minimum.optimizers.len(), 1, "{hundredths}");
    }
}

#[test]
fn undecided_names_its_cause() {
    for (text, cause, words) in [
        ("x in [1,2]; minimize 1/(x^2-2);", Cause::UnboundedObjective, "pole near x = 1.41421"),
        ("x in [1,2]; minimize ln(abs(x^2-2));", Cause::UnboundedObjective, "unbounded below"),
        ("x; minimize x*sin(x);", Cause::UnboundedVariable, "is unbounded"),
        ("x in [-1,1]; minimize 1/x;", Cause::UnboundedObjective, "along x = -t"),
        (
            "x in [0,1]; minimize (x - [0.2,0.4])^2 + [1,2]*x;",
            Cause::IntervalConstant,
            "interval constant",
        ),
        (
            "x in [0,2]; minimize x; constraints (x^2-2)^2 = 0; end",
            Cause::NoFeasiblePoint,
            "x = 1.41421",
        ),
        ("x; minimize 1e120*x/(1+abs(x));", Cause::UnboundedVariable, "is unbounded"),
        ("x in [1,2]; minimize 1e12*abs(x^2-2) + [0,1e-20];", Cause::Rounding, "larger tolerance"),
        ("x in [0,1]; minimize x + [-oo,0];", Cause::IntervalConstant, "interval constant"),
        (
            "x in [0,3]; minimize x; constraints x^2 >= 2*[1,1.1]; end",
            Cause::IntervalConstant,
            "narrow",
        ),
        (
            "x in [0,9]; minimize x; constraints x^2 = 2; x^4 = 4; x <= [5,6]*1; end",
            Cause::NoFeasiblePoint,
            "follows from",
        ),
        ("x in [-1,1]; y in [-1,1]; minimize x*y/(x^2+y^2);", Cause::Pole, "x = 0"),
        ("x in [0,1]; minimize x + sqrt(sin(pi));", Cause::Pole, "a constant"),
        ("x in [0,1]; minimize x + floor(sin(1)^2 + cos(1)^2);", Cause::Jump, "a constant"),
        ("x in [800,900]; minimize exp(x);", Cause::Overflow, "overflows"),
        ("x in [1,2]; minimize 1e9*(x + pi);", Cause::Rounding, "larger tolerance"),
    ] {
        let minimum = least(&format!("variables {text}"));
        let diagnosis =
            minimum.diagnosis.unwrap_or_else(|| panic!("{text} is {:?}", minimum.status));
        assert!(
            diagnosis.cause == cause && diagnosis.to_string().contains(words),
            "{text}: {diagnosis}"
        );
    }
    let json =
        answer(run(&["minimize", "-e", "1/x", "--var", "x=[-1,1]", "--maximize", "--json"])).1;
    assert!(
        json["reason"].as_str().unwrap().contains("unbounded above")
            && json["cause"] == "unbounded_objective"
    );
}

#[test]
fn thin_boxes_get_a_certificate_that_passes() {
    let fold = "(1.6 + 100*((y-1.6)*(y-1.59)))";
    let kink = format!("(max({fold}*1, x+{fold}) - 1.6)");
    let wall = format!("(cosh({fold}) + {fold}*1 - (cosh(1.6) + 1.6))");
    let problem = Problem::parse(&format!(
        "variables x in [0,1]; y in [-8.4,4.6]; z in [-1,0.5];
         minimize 1 + {kink} + z^2 - {wall} + ({fold}-1.6)^2 + ({fold}*z)^2 + x;
         constraints {kink} = 0; acos(z) - acos(0) <= 0; {wall} <= 0; end"
    ));
    let file = tempfile::NamedTempFile::new().unwrap();
    let minimizer = minimizer().abs_tol(1e-8).rel_tol(1e-8).certificate(file.path());
    assert!(minimizer.minimize(&problem.unwrap()).unwrap().optimum.contains(1.0));
    assert!(is_valid(file.path()));
}
