//! Tests of the parts that the public search hides: single curves, lanes, and the saved state.

use super::equations::ProblemSystem;
use super::state::{State, Strategy};
use super::system::{LeveledSystem, Reach};
use super::task::{Chore, Harvest};
use crate::Problem;
use crate::numeric::Norm;

fn system(equations: &str) -> Problem {
    let variables = "variables x in [-9,9]; y in [-9,9]; z in [-9,9];";
    Problem::parse(&format!("{variables} constraints {equations} end")).unwrap()
}

fn follow(equations: &str, level: usize, start: [f64; 3]) -> Harvest {
    let reach = Reach { growth: 10.0, newton_steps: 300 };
    let task = Chore::Track { level, points: vec![start.to_vec()], reach };
    task.run(&ProblemSystem::new(&system(equations)).unwrap(), Norm::Two, &|| false)
}

#[track_caller]
fn assert_points(outcome: &Harvest, expected: &[[f64; 3]]) {
    assert_eq!(outcome.points.len(), expected.len(), "{outcome:?}");
    for exact in expected {
        let matches = |x: &[f64]| x.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-12);
        assert!(outcome.points.iter().any(|point| matches(&point.x)), "{exact:?} in {outcome:?}");
    }
}

#[test]
fn a_curve_is_followed_both_ways() {
    // On the plane z = 1, the points that are stationary for each value of x^2 - x have y = 0.
    let outcome = follow("z = 1; x^2 - x = 6;", 1, [0.0, 0.0, 1.0]);
    assert_points(&outcome, &[[3.0, 0.0, 1.0], [-2.0, 0.0, 1.0]]);
    assert_eq!(outcome.work.closed_curves, 0);
}

#[test]
fn a_curve_is_followed_past_turning_points_of_the_released_equation() {
    let outcome = follow("z = 1; (x - 1)*(x - 2)*(x - 4) = 0;", 1, [0.0, 0.0, 1.0]);
    assert_points(&outcome, &[1.0, 2.0, 4.0].map(|x| [x, 0.0, 1.0]));
}

#[test]
fn two_zeros_within_one_step_are_both_found() {
    let outcome = follow("z = 1; (x - 3)*(x - 3.1) = 0;", 1, [0.0, 0.0, 1.0]);
    assert_points(&outcome, &[[3.0, 0.0, 1.0], [3.1, 0.0, 1.0]]);
}

#[test]
fn a_closed_curve_is_followed_once() {
    let outcome = follow("z = 1; (x - 2)^2 + y^2 = 1; y = 0.6;", 2, [1.0, 0.0, 1.0]);
    assert_points(&outcome, &[[1.2, 0.6, 1.0], [2.8, 0.6, 1.0]]);
    assert_eq!(outcome.work.closed_curves, 1);
}

#[test]
fn a_bent_curve_ends_at_the_stationary_point() {
    // At (2, 2) the parabola has slope -1, at right angles to the line from the origin.
    let outcome = follow("z = 1; y = x^2 - 5*x + 8;", 1, [0.0, 0.0, 1.0]);
    assert_points(&outcome, &[[2.0, 2.0, 1.0]]);
}

/// Runs three sweeps, passing the state through `between` after each round.
fn sweep(
    system: &impl LeveledSystem,
    run: impl Fn(&Chore) -> Harvest,
    between: impl Fn(State) -> State,
) -> State {
    let mut state = State::new(system, 7, Strategy::Continuation);
    while state.sweeps < 3 {
        let outcomes = state.tasks(system).iter().map(&run).collect();
        state.absorb(system, Norm::One, outcomes);
        state = between(state);
    }
    state
}

fn through_json<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

#[test]
fn neither_the_vector_width_nor_saving_between_rounds_changes_the_result() {
    let problem = system("x^3 - y*z = 2; sin(3*x) + y*z^2 = 1;");
    let system = ProblemSystem::new(&problem).unwrap();
    let plain = sweep(&system, |task| task.run(&system, Norm::One, &|| false), |state| state);
    let scalar = |task: &Chore| task.run_with(pulp::Scalar::new(), &system, Norm::One, &|| false);
    let saved =
        sweep(&system, |task| through_json(&scalar(&through_json(task))), |s| through_json(&s));
    assert!(plain.minimizers.len() > 1);
    assert_eq!((plain.minimizers, plain.work), (saved.minimizers, saved.work));
}
