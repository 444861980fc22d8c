//! The continuation search on systems whose solutions of least norm are known in closed form.

use rug::Float;
use rug::float::Constant;
use taylorbound::continuation::{Discovery, Findings, Norm, Solution};
use taylorbound::{Budget, Builder, Problem};

const BITS: u32 = 4000;

fn number(value: impl Into<f64>) -> Float {
    Float::with_val(BITS, value.into())
}

fn ratio(top: i32, bottom: i32) -> Float {
    number(top) / bottom
}

fn system(variables: &str, equations: &str) -> Problem {
    Problem::parse(&format!("variables {variables} constraints {equations} end")).unwrap()
}

fn search(norm: Norm, variables: &str, equations: &str) -> Findings {
    Discovery::new().norm(norm).solutions(30).solve(&system(variables, equations)).unwrap()
}

fn values(solution: &Solution) -> Vec<Float> {
    solution.values.iter().map(|text| Float::with_val(BITS, Float::parse(text).unwrap())).collect()
}

/// Asserts that all but the last of `digits` significant digits are right.
#[track_caller]
fn assert_digits(solution: &Solution, exact: &[Float], digits: i32) {
    assert_eq!(solution.values.len(), exact.len());
    for (value, exact) in values(solution).iter().zip(exact) {
        let allowed = number(1 - digits).exp10() * &*exact.as_abs();
        assert!((value.clone() - exact).abs() <= allowed, "{solution:?} is not {exact:.45}");
    }
}

const XYZ: &str = "x in [-10,10]; y in [-10,10]; z in [-10,10];";

#[test]
fn a_linear_system_has_the_pseudo_inverse_and_the_sparse_solution() {
    let equations = "x + 2*y + 3*z = 6; x - y + z = 2;";
    let two = search(Norm::Two, XYZ, equations);
    assert_eq!(two.solutions.len(), 1);
    assert_digits(&two.solutions[0], &[ratio(15, 19), ratio(6, 19), ratio(29, 19)], 40);
    let one = search(Norm::One, XYZ, equations);
    assert_eq!(one.solutions.len(), 1);
    assert_digits(&one.solutions[0], &[number(0), number(0), number(2)], 40);
}

#[test]
fn all_four_minimizers_of_a_cubic_surface_are_found_once_each() {
    for norm in [Norm::One, Norm::Two] {
        let findings = search(norm, XYZ, "x*y*z = 2;");
        assert_eq!(findings.solutions.len(), 4);
        for solution in &findings.solutions {
            let exact: Vec<_> =
                values(solution).iter().map(|x| number(2).cbrt().copysign(x)).collect();
            assert_digits(solution, &exact, 40);
        }
        assert!(findings.work.duplicates > 0);
    }
}

#[test]
fn a_thousand_digits_are_right() {
    let problem = system("x in [0,9]; y in [0,9];", "x*y^2 = pi;");
    let findings = Discovery::new().norm(Norm::Two).digits(1000).solve(&problem).unwrap();
    let x = (Float::with_val(BITS, Constant::Pi) / 2u8).cbrt();
    assert_digits(&findings.solutions[0], &[x.clone(), x * number(2).sqrt()], 1000);
}

#[test]
fn the_nearest_point_of_an_exponential_is_at_lambert_w() {
    let findings = search(Norm::Two, "x in [-oo,oo]; y in [-oo,oo];", "y = exp(x);");
    // x + exp(2x) = 0, by Newton's method.
    let x = (0..12).fold(number(-0.4), |x, _| {
        let square = (x.clone() * 2u8).exp();
        x.clone() - (x + &square) / (square * 2u8 + 1u8)
    });
    assert_digits(&findings.solutions[0], &[x.clone(), x.exp()], 40);
}

#[test]
fn a_closed_curve_ends_and_yields_every_root_on_it() {
    // Im (x + iy)^5 = 0 on the unit circle: the tenth roots of unity.
    let equations = "x^2 + y^2 = 1; 5*x^4*y - 10*x^2*y^3 + y^5 = 0;";
    let findings = search(Norm::Two, "x in [-2,2]; y in [-2,2];", equations);
    assert!(findings.work.closed_curves > 0);
    let tenth = |s: &Solution| {
        (values(s)[1].clone().atan2(&values(s)[0]).to_f64() * 5.0 / std::f64::consts::PI).round()
    };
    let mut tenths: Vec<i32> =
        findings.solutions.iter().map(|s| (tenth(s) as i32).rem_euclid(10)).collect();
    tenths.sort_unstable();
    assert_eq!(tenths, (0..10).collect::<Vec<_>>());
    assert!(findings.solutions.iter().all(|solution| solution.residual < 1e-38));
}

#[test]
fn a_bound_that_cuts_off_the_free_minimizer_is_met_exactly() {
    for norm in [Norm::One, Norm::Two] {
        let findings = search(norm, "x in [3.1,10]; y in [-10,10];", "x*y = 1;");
        assert_digits(&findings.solutions[0], &[ratio(31, 10), ratio(10, 31)], 40);
    }
    let fixed = search(Norm::Two, "x in [0.1,0.1]; y in [-1,1]; z in [-1,1];", "x + y + z = 1;");
    assert_digits(&fixed.solutions[0], &[ratio(1, 10), ratio(9, 20), ratio(9, 20)], 40);
}

#[test]
fn minimizers_that_are_not_isolated_still_solve_the_system() {
    let sphere = search(Norm::Two, XYZ, "x^2 + y^2 + z^2 = 4;");
    let segment = search(Norm::One, XYZ, "x + y + z = 2;");
    for (findings, norm) in [(sphere, Norm::Two), (segment, Norm::One)] {
        let best = &findings.solutions[0];
        let size = if norm == Norm::One { best.norm1 } else { best.norm2 };
        assert!((size - 2.0).abs() < 1e-12 && best.residual < 1e-38, "{best:?}");
    }
}

#[test]
fn the_origin_can_be_a_level_or_the_answer() {
    let through = search(Norm::Two, XYZ, "x + y + z = 0; x - y = 1;");
    assert_digits(&through.solutions[0], &[number(0.5), number(-0.5), number(0)], 40);
    for equations in ["x + y + z = 0;", "x*y = z^2;", "sin(x) = y; z = x*y;"] {
        assert_eq!(search(Norm::One, XYZ, equations).solutions[0].values, ["0", "0", "0"]);
    }
}

#[test]
fn the_scale_of_the_solution_does_not_matter() {
    for exponent in [-12, -4, 5, 12] {
        let equation = format!("x*y = 1e{};", 2 * exponent);
        let findings = search(Norm::Two, "x in [0,oo]; y in [0,oo];", &equation);
        let exact = number(exponent).exp10();
        assert!(!findings.solutions.is_empty(), "{exponent}");
        assert_digits(&findings.solutions[0], &[exact.clone(), exact], 40);
    }
}

#[test]
fn points_outside_a_functions_domain_are_left_out() {
    let findings = search(Norm::Two, XYZ, "ln(x) + ln(y) + ln(z) = 3;");
    assert_eq!(findings.solutions.len(), 1);
    assert_digits(&findings.solutions[0], &vec![number(1).exp(); 3], 40);
}

#[test]
fn the_least_orthogonal_pair_in_ten_variables_is_found_from_rust() {
    // Unit vectors for the form sum(k u_k^2), orthogonal under it, are shortest on its two
    // largest axes: 1/5 + 1/4.
    let builder = Builder::new();
    let vector =
        |name| (1..=5).map(|k| builder.variable(&format!("{name}{k}"), -2.0, 2.0)).collect();
    let [u, v]: [Vec<_>; 2] = ["u", "v"].map(vector);
    for (a, b, product) in [(&u, &u, 1.0), (&v, &v, 1.0), (&u, &v, 0.0)] {
        builder.sum((0..5).map(|k| (k + 1) as f64 * a[k] * b[k])).constrain_equal(product);
    }
    let settings = Discovery::new().norm(Norm::Two).sweeps(2);
    let best = &settings.solve(&builder.system().unwrap()).unwrap().solutions[0];
    assert!((best.norm2.powi(2) - 0.45).abs() < 1e-12 && best.residual < 1e-38, "{best:?}");
}

#[test]
fn a_system_without_solutions_in_its_bounds_gives_none() {
    assert_eq!(search(Norm::One, XYZ, "x^2 + y^2 + z^2 = -1;").solutions, []);
    assert_eq!(search(Norm::Two, XYZ, "x + y + z = 31;").solutions, []);
    assert_eq!(search(Norm::Two, XYZ, "x + y = 1; x + y = 2;").solutions, []);
}

#[test]
fn threads_do_not_change_the_result() {
    let problem = system(XYZ, "x^3 - y*z = 2; sin(3*x) + y*z^2 = 1;");
    let run =
        |threads| Discovery::new().budget(Budget::new().threads(threads)).solve(&problem).unwrap();
    assert!(run(1).solutions.len() > 1);
    assert_eq!(run(1), run(3));
}

#[test]
fn what_is_not_a_system_of_equations_is_refused() {
    let error = |variables, equations| {
        Discovery::new().solve(&system(variables, equations)).unwrap_err().to_string()
    };
    assert!(error(XYZ, "x + y <= 1;").contains("only equations"));
    assert!(
        error("x in [0,1];", "x = 1; x^2 = 1;").contains("more equations (2) than variables (1)")
    );
    assert!(error("x[201] in [0,1];", "x(1) = 1;").contains("up to 200 variables"));
}
