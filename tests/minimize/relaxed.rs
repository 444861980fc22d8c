//! Problems with many variables, which the linear relaxation has to settle.

use crate::fuzz::rounds;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use taylorbound::{Budget, Checker, Minimizer, Minimum, Problem, Status, Verdict};

/// Searches with a certificate, which must pass in both arithmetics.
fn proved(text: &str, slack: f64, most_boxes: u64) -> Minimum {
    let (file, budget) = (tempfile::NamedTempFile::new().unwrap(), Budget::new().threads(1));
    let minimizer =
        Minimizer::new().abs_tol(1e-6).rel_tol(1e-6).relax_constraints(slack).max_boxes(most_boxes);
    let minimum = minimizer
        .budget(budget.clone())
        .certificate(file.path())
        .minimize(&Problem::parse(text).unwrap())
        .unwrap();
    assert!(
        matches!(minimum.status, Status::Proved | Status::Infeasible),
        "{text}: {}",
        minimum.optimum
    );
    for reference in [false, true] {
        let verdict =
            Checker::new().budget(budget.clone()).reference(reference).check(file.path()).unwrap();
        assert!(matches!(verdict, Verdict::Valid { .. }), "{text}: {verdict:?}");
    }
    minimum
}

const SIZE: usize = 7;

/// Terms as a weight and two factors, where the factor `SIZE` is 1.
struct Quadratic(Vec<(i32, usize, usize)>);

impl Quadratic {
    fn random(random: &mut Random, terms: usize, is_linear: bool) -> Self {
        let term = |_| {
            (
                random.random_range(-5..=5),
                random.random_range(0..=SIZE),
                if is_linear { SIZE } else { random.random_range(0..=SIZE) },
            )
        };
        Self((0..terms).map(term).collect())
    }

    fn text(&self) -> String {
        let factor = |i: usize| if i == SIZE { "1".to_owned() } else { format!("x({})", i + 1) };
        let terms =
            self.0.iter().map(|&(weight, a, b)| format!("({weight})*{}*{}", factor(a), factor(b)));
        terms.collect::<Vec<_>>().join(" + ")
    }

    fn at(&self, x: &[i32]) -> i32 {
        let factor = |i: usize| x.get(i).copied().unwrap_or(1);
        self.0.iter().map(|&(weight, a, b)| weight * factor(a) * factor(b)).sum()
    }
}

#[test]
fn whole_problems_agree_with_trying_every_point() {
    let points: Vec<Vec<i32>> = (0..4i32.pow(SIZE as u32))
        .map(|code| (0..SIZE).map(|i| (code >> (2 * i) & 3) - 1).collect())
        .collect();
    for seed in 0..rounds(60).min(20_000) {
        let mut random = Random::seed_from_u64(seed);
        let objective = Quadratic::random(&mut random, 40, false);
        let [equality, linear, curved] = [(4, true), (6, true), (6, false)]
            .map(|(terms, is_linear)| Quadratic::random(&mut random, terms, is_linear));
        let whole: String = (1..=SIZE).map(|i| format!("integer(x({i}));")).collect();
        let text = format!(
            "variables x[{SIZE}] in [-1,2]; minimize 0.25*({}); constraints {} = 1; {} <= 0; {} <= -2; {whole} end",
            objective.text(),
            equality.text(),
            linear.text(),
            curved.text()
        );
        let feasible = || {
            points.iter().filter(|x| equality.at(x) == 1 && linear.at(x) <= 0 && curved.at(x) <= -2)
        };
        let minimum = proved(&text, [0.0, 1e-8][seed as usize % 2], 20_000);
        let Some(least) = feasible().map(|x| objective.at(x)).min() else {
            assert_eq!(minimum.status, Status::Infeasible, "{text}");
            continue;
        };
        assert!(minimum.optimum.contains(f64::from(least) / 4.0), "{text}");
        for x in feasible().filter(|x| objective.at(x) == least) {
            let holds = |sides: &[taylorbound::Interval]| {
                sides.iter().zip(x).all(|(side, &x)| side.contains(x.into()))
            };
            assert!(minimum.optimizers.iter().any(|own| holds(&own.sides)), "{text}: {x:?}");
        }
    }
}

#[test]
fn a_constraint_whose_squares_are_completed_has_true_multiples() {
    let text = "variables x in [-5,5]; y in [-5,5]; z in [1,3]; minimize -z*x^2 - z*y^2 + x*z^2; \
constraints x^2 + x*y + y^2 <= 7; integer(x); integer(y); integer(z); end";
    assert!(proved(text, 0.0, 1000).optimum.contains(-66.0));
}

fn sum(count: usize, term: impl Fn(usize) -> String) -> String {
    (1..=count).map(term).collect::<Vec<_>>().join(" + ")
}

fn is_near(minimum: &Minimum, value: f64) -> bool {
    (minimum.optimum.mid() - value).abs() < 1e-5 * value.abs().max(1.0)
}

#[test]
fn a_relative_entropy_is_seen_to_be_convex() {
    let objective = sum(12, |i| format!("x({i})*(ln(x({i})/s) + {i}/4)"));
    let total = sum(12, |i| format!("x({i})"));
    let text = format!(
        "variables x[12] in [1e-4,100]; s in [0.01,100]; minimize {objective}; constraints {total} = s; s <= 3; s >= 2; end"
    );
    let partition: f64 = (1..=12).map(|i| (-f64::from(i) / 4.0).exp()).sum();
    assert!(is_near(&proved(&text, 1e-9, 300), -3.0 * partition.ln()));
}

/// The line of least absolute deviation, whose two coefficients have no bounds at all.
#[test]
fn free_variables_get_bounds_from_the_programs() {
    let height = |i: usize| 0.3 * i as f64 + [1.0, 1.0, 3.0][i % 3];
    let rows: String =
        (1..=12).map(|i| format!("a + {i}*b + e({i}) = {:.1};", height(i))).collect();
    let text = format!(
        "variables a; b; e[12]; minimize {}; constraints {rows} end",
        sum(12, |i| format!("abs(e({i}))"))
    );
    assert!(is_near(&proved(&text, 1e-9, 300), 8.0));
}

/// The multiples of the two sums make the relaxation exact.
#[test]
fn a_bilinear_form_on_two_simplices_takes_few_boxes() {
    let weight = |i: usize, j: usize| (i * i * 7 + j * 5 + i * j * 3) % 23;
    let objective = sum(8, |i| sum(8, |j| format!("{}*x({i})*y({j})", weight(i, j) + 2)));
    let [xs, ys] = ["x", "y"].map(|name| sum(8, |i| format!("{name}({i})")));
    let text = format!(
        "variables x[8] in [0,1]; y[8] in [0,1]; minimize {objective}; constraints {xs} = 1; {ys} = 1; end"
    );
    let least = (1..=8).flat_map(|i| (1..=8).map(move |j| weight(i, j) + 2)).min().unwrap();
    assert!(is_near(&proved(&text, 1e-9, 20), least as f64));
}

/// The first point is already the best, so the cutoff leaves the program for the ends a single solution.
#[test]
fn fits_by_least_absolute_error_bound_their_free_coefficients() {
    for seed in 0..6 {
        let mut random = Random::seed_from_u64(seed);
        let row = |i| {
            let [a, b, c, y] = [(); 4].map(|()| random.random_range(40..100));
            format!("r({i}) + p(1) + {a}*p(2) + {b}*p(3) + {c}*p(4) = {y};")
        };
        let rows: String = (1..=16).map(row).collect();
        let text = format!(
            "variables r[16] in [-100,100]; p[4]; minimize sum(i=1:16, abs(r(i))); constraints {rows} end"
        );
        proved(&text, 1e-8, 50);
    }
}
