use crate::problem::{Problem, Relation};

/// The objective and the constraints at `x`, in floating point.
fn values(text: &str, x: &[f64]) -> Vec<f64> {
    let problem = Problem::parse(text).unwrap_or_else(|error| panic!("{error}"));
    let constraints = problem.constraints.iter().map(|constraint| constraint.node);
    let roots: Vec<_> = problem.objective.into_iter().chain(constraints).collect();
    let (tape, mut slots) = (problem.tape::<f64>(&roots, 53), Vec::new());
    tape.evaluate(x, &mut slots);
    tape.roots.iter().map(|&root| slots[root as usize]).collect()
}

fn at_three(expression: &str) -> f64 {
    values(&format!("variables x; minimize {expression};"), &[3.0])[0]
}

fn refusal(text: &str) -> String {
    Problem::parse(text).map(|_| ()).unwrap_err().to_string()
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^-1*x", 1.5),
        ("12/-x*2", -8.0),
        ("x-1-1", 1.0),
        ("x**2 + log(1)", 9.0),
        ("(-x)^(2.0)", 9.0),
        ("1.e1 + .5 + 25e\u{2212}2", 10.75),
        ("\u{2212}x\u{A0}+\t1", -2.0),
        ("max(1, x, 2) + MIN(x, 5) + sqr(x) + pow(2, x)", 23.0),
        ("sign(-x) + floor(x/2) + ceil(x/2) + atan2(0, x)", 2.0),
        ("sum(i=1:3, sum(j=i:2, x*j)) /* 3*(1+2+2) */", 15.0),
        ("diff(x^3, x) + inf([1,2]) + sup([1,2])", 30.0),
    ];
    for (expression, value) in cases {
        assert_eq!(at_three(expression), value, "{expression}");
    }
}

#[test]
fn arrays_functions_and_loops_expand() {
    let text = "
        CONSTANTS n = 2; PI = 3; A[2][2] = ((1, 2); (3, 4)); b[n] = (5; 6);
          c[2][2][3] = (((0,1,2); (3,4,5)) ; ((6,7,8); (9,10,11)));
        Variables x[n] in ([0,1]; [-oo,+oo]), m[2][2];
        function twice(v[2]) w = 2*v; return w; end
        Minimize x'*A*x + PI + c(2,1,3) + c(1)(2,1)
        Constraints
          twice(x) = b;
          for i=1:2; for j=i+1:2; (m(i,j) >= m(:,1)'*x); end end
          x(2) in [1, 4]; integer(x(1)); x(1) < 0
        End";
    assert_eq!(values(text, &[1., 2., 1., 2., 3., 4.]), [41., -3., -2., 5., -1., -2., 1.]);
    let problem = Problem::parse(text).unwrap();
    let names: Vec<_> = problem.variable_names().collect();
    assert_eq!(names, ["x(1)", "x(2)", "m(1,1)", "m(1,2)", "m(2,1)", "m(2,2)"]);
    assert!(problem.variables[0].integer && !problem.variables[1].integer);
    assert_eq!(problem.constraints[5].relation, Relation::Below);
    assert!(problem.domain()[1].is_entire());
}

#[test]
fn faults_are_named_and_placed() {
    let cases = [
        ("variables x in [2,1];", "column 16: the bounds are reversed"),
        ("variables x in [0.10000000000000000001,0.1];", "reversed"),
        ("variables x;\nminimize x + y;", "line 2, column 14: unknown name `y`"),
        ("variables x; minimize zeta(x);", "unknown function `zeta`"),
        ("variables x; minimize chi(x,1,2);", "`chi` is not supported"),
        ("variables x; maximize x;", "`maximize` is not supported"),
        ("variables x; minimize 2x;", "is an operator or `;` missing?"),
        ("variables x; minimize x(x+1);", "is `*` missing?"),
        ("variables x; minimize 2(1);", "is an operator or `;` missing?"),
        ("variables x; minimize x^2^3;", "ambiguous"),
        ("variables x; minimize 1,5*x;", "decimal comma"),
        ("variables x; minimize (1,5)*x;", "decimal comma"),
        ("variables x; minimize sin(1,5*x);", "decimal comma"),
        ("variables x in [0,1,5];", "decimal comma"),
        ("variables x; minimize (x;", "never closed"),
        ("variables x; /* minimize x;", "never closed"),
        ("variables x; x;", "declared twice"),
        ("variables x[2]; minimize x(3);", "index 3 is outside 1:2"),
        ("variables x[2]; minimize x[0];", "starts at 1"),
        ("variables x; constraints x <= 1;", "`end`"),
        ("variables x; constraints y = 1; end", "unknown name `y`"),
        ("variables x; constraints integer(2*x); end", "only on variables"),
        ("variables x; function f(y) return x; end", "not visible"),
        ("variables x; function f(y) return f(y); end", "unknown function `f`"),
        ("variables x; minimize x; minimize -x;", "once each"),
        ("variables x in [0, 1/0];", "undefined"),
        ("variables x; minimize x^(4^0.5);", "whether this exponent is whole"),
        ("variables x; function f(a,b) return diff(a*b,a); end", "inside a function"),
        ("", "expected `variables`"),
        ("1 variables", "expected `variables`"),
    ];
    for (text, cause) in cases {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn limits_refuse_and_what_is_below_them_reads() {
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(at_three(&nested(9_000)), 3.0);
    assert_eq!(at_three(&vec!["x"; 100_000].join("+")), 300_000.0);
    let cases = [
        (format!("variables x; minimize {};", nested(20_000)), "nesting"),
        ("variables x; minimize sum(i=1:1000000000000, x);".to_owned(), "expand"),
        ("variables x[2000000];".to_owned(), "at most 1000000 variables"),
        ("variables x[100000][100000];".to_owned(), "expand"),
        ("variables x; minimize x^1e10;".to_owned(), "exponent"),
        ("variables x; minimize 1e999999*x;".to_owned(), "exponent"),
    ];
    for (text, cause) in cases {
        assert!(refusal(&text).contains(cause), "{}", refusal(&text));
    }
}

#[test]
fn an_expression_keeps_its_meaning_as_text() {
    let problem =
        Problem::from_expression("-x*y /* product */", &["x=[0,1]", "y in [1,2]"]).unwrap();
    assert_eq!(values(&problem.to_minibex(), &[2.0, 3.0]), [-6.0]);
    let error = Problem::from_expression("x; constraints x=1; end", &["x"]).unwrap_err();
    assert!(error.to_string().starts_with("<expression>:1:4"), "{error}");
}

#[test]
fn the_builder_refuses_names_that_would_not_read_back() {
    for name in ["Parameters", "maximize", "end", "sin"] {
        let builder = crate::Builder::new();
        assert!(builder.objective(builder.variable(name, 0.0, 1.0)).is_err(), "{name}");
    }
}
