use super::curves::{choose_tables, list_cuts};
use super::rules::*;
use super::*;
use crate::numeric::testing::{self, any_interval, cases, fraction, function, point_of};
use crate::numeric::{Enclosure, Iv, Precise, Real, Rigorous};
use crate::problem::testing::*;
use crate::problem::{Form, Plans, Rewriting};
use crate::proof::Cell;
use crate::proof::algebra::Spot;
use crate::proof::format::Short;
use proptest::prelude::*;
use rug::Float;

fn task_of(problem: &crate::Problem) -> (Task<Iv>, Vec<usize>) {
    let form = Form::new(problem, crate::problem::Aim::Minimize, Rewriting::Normal).unwrap();
    let (task, mut values) = (Task::<Iv>::new(problem, &form, 0, Slack::NONE), Vec::new());
    let tables = match task.enclose(&task.domain(), &mut values, &mut Vec::new()) {
        Some(_) => choose_tables(&task.tape, &values),
        None => Vec::new(),
    };
    (
        task.clone().with_tables(&list_cuts(&task.tape, &tables).unwrap()).unwrap(),
        form.parts[0].variables.iter().map(|&v| v as usize).collect(),
    )
}

fn workspace<'a>(task: &'a Task<Iv>, plans: &'a Plans) -> Workspace<'a, Iv> {
    Workspace::new(task, Purpose::Plain, FastModels::new(&task.tape, plans, false))
}

fn case_on(sides: &[Iv], cutoff: f64) -> Case<Iv> {
    let mut case = Case::default();
    case.start(&Cell::new(0, sides.to_vec()), cutoff);
    case
}

/// The rules that keep every point below the cutoff, whether or not it is a local minimizer.
fn rule_of_values(point: Vec<Short>) -> impl Strategy<Value = Rule> {
    let tangent = Tangent { multipliers: Vec::new(), point, anchor: None, hessian: None };
    let mut rules: Vec<Rule> = (1..5).map(|order| Expand::new(order).into()).collect();
    rules.extend([Evaluate.into(), Propagate.into(), CenteredForm.into(), Codomain.into()]);
    rules.extend([
        Guard.into(),
        Sharpen { order: 3, precision: 0 }.into(),
        Shave { variable: 0, slices: 5 }.into(),
    ]);
    rules.extend([Ldb.into(), Convex::default().into(), Faces.into(), tangent.into()]);
    proptest::sample::select(rules)
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn inverse_images_keep_their_points(f in function(), x in any_interval(), at in fraction(), k in -7..8i32) {
        let point = point_of(x, at);
        if let Some(value) = testing::apply(f, &Float::with_val(256, point)).filter(Float::is_normal) {
            let z = Precise::exactly(&value).to_interval() * Iv::new(1.0 - 1e-15, 1.0 + 1e-15);
            prop_assert!(inverse::of_function(x, f, z).contains(point));
        }
        let (power, exponent) = (Iv::point(point).powi(k), Iv::point(f64::from(k) / 3.0));
        prop_assert!(power.is_empty() || inverse::of_power(x, k, power).contains(point));
        let real = Iv::point(point).combine(crate::numeric::Binary::Pow, exponent);
        prop_assert!(real.is_empty() || inverse::of_real_power(x, exponent, real).contains(point));
    }

    #[test]
    fn any_run_of_rules_keeps_what_is_below_the_cutoff(
        text in expression(),
        sides in sides(),
        at in samples(),
        rules in proptest::collection::vec(rule_of_values(vec![Short::new(0.3); 3]), 1..8),
    ) {
        let plans = Plans::default();
        let problem = problem(&text, &sides);
        let (task, variables) = task_of(&problem);
        for (x, other) in at.iter().zip(at.iter().rev()) {
            let (x, other) = (point_in(&sides, x), point_in(&sides, other));
            let Some(value) = problem.exact_objective(&x) else { continue };
            let cutoff = (value.to_f64() + 1e-140).next_up();
            let whole: Vec<Iv> = variables.iter().map(|&i| Iv::point(x[i]).hull(Iv::point(other[i]))).collect();
            let (mut work, mut case) = (workspace(&task, &plans), case_on(&whole, cutoff));
            prop_assert!(case.enclose(&task, &mut Vec::new()).is_ok());
            prop_assert!(holds_value(task.objective(&case.values), &value));
            for mut rule in rules.clone() {
                prop_assert!(rule.apply(&mut case, &mut work).is_ok(), "{rule}");
            }
            prop_assert!(work.finish(&mut case).is_ok());
            prop_assert!(case.sides.iter().zip(&variables).all(|(side, &i)| side.contains(x[i])));
        }
    }
}

/// Any choices at all, whether or not they fit the problem.
fn limits() -> impl Strategy<Value = Limits> {
    let axis = (prop_oneof![0..3u32, 0..12u32], prop_oneof![Just(0), -2..3i32], 1..3u8)
        .prop_map(|(slot, halves, weight)| Axis { slot, anchor: Spot::new((halves, 2)), weight });
    let solved = proptest::collection::vec((0..1usize, 0..3usize), 0..2);
    (proptest::collection::vec(axis, 0..4), any::<bool>(), solved, 1..6u8, 0..4u8).prop_map(
        |(axes, is_far, solved, order, splits)| Limits {
            axes,
            is_far,
            solved,
            order,
            splits,
            goal: Short::new(1e30),
        },
    )
}

/// A coordinate near zero, near one or far out, and a side around it that may reach there.
fn coordinate_and_side() -> impl Strategy<Value = (f64, Iv)> {
    let size = prop_oneof![
        (-20..24).prop_map(|k: i32| 2f64.powi(k)),
        0.0..3.0f64,
        (1..30).prop_map(|k: i32| 1.0 + 0.5f64.powi(k))
    ];
    (size, any::<bool>(), 0..7usize).prop_map(|(size, is_negative, shape)| {
        let sides = [
            Iv::new(0.0, size),
            Iv::at_least(size),
            Iv::symmetric(size),
            Iv::entire(),
            Iv::new(size / 2.0, size),
            Iv::point(1.0).hull(Iv::point(size)),
            Iv::point(size),
        ];
        if is_negative { (-size, -sides[shape]) } else { (size, sides[shape]) }
    })
}

proptest! {
    #![proptest_config(cases(4000))]

    #[test]
    fn limits_keep_each_feasible_point(
        (objective, constraint) in (expression(), expression()),
        places in [coordinate_and_side(), coordinate_and_side(), coordinate_and_side()],
        rule in limits(),
    ) {
        let x = places.map(|place| place.0);
        let value_of = |text: &str| {
            let value = problem(text, &x.map(Iv::point)).exact_objective(&x)?;
            Some(Precise::exactly(&value).to_interval() + Iv::symmetric(1e-140))
        };
        let constraint = format!("{constraint} + x*y + z");
        let (Some(value), Some(limit)) = (value_of(&objective), value_of(&constraint)) else { return Ok(()) };
        let [lo, hi] = [limit.lo(), limit.hi()].map(|end| rug::Rational::from_f64(end).unwrap());
        let text = format!("variables x; y; z; minimize {objective}; constraints {constraint} in [{lo}, {hi}]; end");
        let (task, variables) = task_of(&crate::Problem::parse(&text).unwrap());
        prop_assume!(variables.len() == 3);
        let (plans, sides) = (Plans::default(), places.map(|place| place.1));
        for mut rule in [Rule::from(rule), Coercive.into(), Guard.into()] {
            let mut case = case_on(&sides, value.hi());
            prop_assert!(rule.apply(&mut case, &mut workspace(&task, &plans)).is_ok(), "{rule}");
            prop_assert!(case.lower <= value.hi() && case.sides.iter().zip(x).all(|(side, x)| side.contains(x)));
        }
    }
}

#[test]
fn a_pair_potential_is_bounded_through_its_pole() {
    let text = "1/(x^2+y^2)^6 - 2/(x^2+y^2)^3";
    let (task, _) =
        task_of(&crate::Problem::from_expression(text, &["x=[-2,2]", "y=[0,2]"]).unwrap());
    let mut values = Vec::new();
    task.enclose(&task.domain(), &mut values, &mut Vec::new()).unwrap();
    assert!((-1.0 - 1e-12..=-1.0).contains(&task.objective(&values).lo()));
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn tangent_forms_lie_below_the_objective(text in expression(), sides in sides(), at in samples()) {
        let problem = problem(&format!("{text} + x*y*z"), &sides);
        let ((task, variables), mut values) = (task_of(&problem), Vec::new());
        let own = |x: &[f64]| variables.iter().map(|&i| x[i]).collect::<Vec<f64>>();
        let Some(known) = task.enclose(&task.domain(), &mut values, &mut Vec::new()) else { return Ok(()) };
        if known < crate::numeric::Regularity::Smooth {
            return Ok(());
        }
        let point = own(&point_in(&sides, &at[0])).into_iter().map(Short::new).collect();
        let mut tangent = Tangent { multipliers: Vec::new(), point, anchor: None, hessian: None };
        let plans = Plans::default();
        let Some(form) = tangent.form(&values, &mut workspace(&task, &plans)) else { return Ok(()) };
        for x in at.iter().map(|at| point_in(&sides, at)) {
            let scaled = |(&side, x): (&Iv, f64)| match crate::taylor::frame(side) {
                (_, 0.0) => Iv::zero(),
                (centre, radius) => (Iv::point(x) - Iv::point(centre)) / Iv::point(radius),
            };
            let t: Vec<Iv> = values.iter().zip(own(&x)).map(scaled).collect();
            let linear = form.linear.iter().zip(&t).map(|(&c, &t)| c * t);
            let below = linear.chain(form.second.iter().map(|&(i, j, c)| c * t[i] * t[j])).fold(form.constant, |a, b| a + b);
            prop_assert!(problem.exact_objective(&x).iter().all(|v| holds_value(Iv::at_least(below.lo()), v)));
        }
    }
}

#[test]
fn a_gap_lets_a_constraint_go_slack_by_the_gap_over_its_multiplier() {
    let text = "variables x in [-1,1]; minimize -4*x; constraints x <= 0; end";
    let (task, plans) = (task_of(&crate::Problem::parse(text).unwrap()).0, Plans::default());
    let (mut work, mut case) = (workspace(&task, &plans), case_on(&task.domain(), 1.0));
    Expand::new(2).apply(&mut case, &mut work).unwrap();
    Lagrangian { multipliers: vec![Short::new(4.0)] }.apply(&mut case, &mut work).unwrap();
    let range = work.expansion.rows.rows[0].range;
    assert!(Iv::new(-0.25, 0.0).within(range) && range.width() < 0.25 + 1e-9);
}

#[test]
fn a_solved_equation_does_not_excuse_another_limit_on_its_value() {
    let only_solution = |other: &str| {
        let text = format!("variables x in [0, 2]; constraints x^2 - 2 = 0; {other}; end");
        let problem = crate::Problem::parse(&text).unwrap();
        let form = Form::new(&problem, crate::problem::Aim::Solve, Rewriting::Normal).unwrap();
        Task::<Iv>::new(&problem, &form, 0, Slack::NONE).only_solution(&[Iv::new(1.41, 1.42)], None)
    };
    assert!(only_solution("x^2 - 2 <= 0").is_some());
    assert!(only_solution("x^2 - 2 < 0").is_none());
}

/// Sums of functions of arguments that are linear, quadratic or neither.
fn sum_of_terms() -> impl Strategy<Value = String> {
    let argument = proptest::sample::select(
        &["x", "x - y", "(x - y)^2 + z^2", "x*y + z", "x*y*z", "x^2 + y^2", "sin(x) + y*z", "x/y"]
            [..],
    );
    let function = proptest::sample::select(
        &[
            "1/U^6 - 2/U^3",
            "U^2",
            "-U^4",
            "U",
            "abs(U - 1)",
            "sqrt(U)",
            "1/U",
            "cos(3*U) + U/9",
            "U*ln(U)",
            "exp(-U^2)",
            "floor(U)",
            "tan(U)",
            "min(U, 1 - U)",
        ][..],
    );
    let term = (function, argument, -3..4i32).prop_map(|(function, argument, weight)| {
        format!("({weight}/3)*({})", function.replace('U', &format!("({argument})")))
    });
    proptest::collection::vec(term, 1..5).prop_map(|terms| terms.join(" + ") + " + x*y*z/7")
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn any_tilt_keeps_what_is_below_the_cutoff(
        text in sum_of_terms(),
        boxes in proptest::collection::vec(([-2.0..2.0f64, -2.0..2.0, -2.0..2.0], [fraction(), fraction(), fraction()], 0..12i32), 20),
        slopes in proptest::collection::vec(prop_oneof![Just(0.0), -2.0..2.0f64], 12),
    ) {
        let whole = format!("variables x in [-3,3]; y in [-3,3]; z in [-3,3]; minimize {text}; constraints x*y + z <= 1; end");
        let (problem, plans) = (crate::Problem::parse(&whole).unwrap(), Plans::default());
        let (task, variables) = task_of(&problem);
        let (mut work, count) = (workspace(&task, &plans), task.terms().unwrap().terms.len() + 1);
        for (x, shares, halvings) in boxes.into_iter().filter(|(x, ..)| x[0] * x[1] + x[2] < 0.999) {
            let Some(value) = problem.exact_objective(&x) else { continue };
            let side = |&i: &usize| Iv::point(x[i]) + Iv::new(shares[i] - 1.0, shares[i]).scale(0.5f64.powi(halvings));
            let sides: Vec<Iv> = variables.iter().map(side).collect();
            let mut case = case_on(&sides, (value.to_f64() + 1e-140).next_up());
            let slopes = slopes[..count].iter().map(|&slope| Short::new(slope)).collect();
            let mut rule = Tilt { slopes, ranges: None };
            prop_assert!(rule.apply(&mut case, &mut work).is_ok() && case.lower <= value);
            prop_assert!(case.sides.iter().zip(&variables).all(|(side, &i)| side.contains(x[i])));
        }
    }
}
