//! The Lotka-Volterra example against solutions in 200-bit arithmetic.

#[path = "../examples/lotka_volterra/flow.rs"]
mod flow;

use flow::{STEP, STEPS};
use rug::Float;

const BITS: u32 = 200;

/// One step by the power series, whose first omitted term is below 1e-35.
fn precise_step([x, y]: [Float; 2]) -> [Float; 2] {
    let (mut x, mut y) = (vec![x], vec![y]);
    for k in 0..50 {
        let both = (0..=k).fold(Float::new(BITS), |sum, i| sum + x[i].clone() * &y[k - i]);
        x.push(2 * (x[k].clone() - &both) / (k + 1));
        y.push((both - &y[k]) / (k + 1));
    }
    [x, y].map(|terms| terms.iter().rev().fold(Float::new(BITS), |sum, term| sum * STEP + term))
}

#[test]
fn the_models_hold_the_solutions_all_around_the_cycle() {
    let starts = [(0.0, 0.0), (1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (0.3, -0.8)];
    let near = |centre: u32, offset: f64| Float::with_val(BITS, offset) / 20 + centre;
    let mut solutions = starts.map(|(u, v)| [near(1, u), near(3, v)]);
    let mut state = flow::initial_box().unwrap();
    for step in 0..STEPS {
        (state, solutions) = (flow::step(&state).unwrap(), solutions.map(precise_step));
        for (&(u, v), solution) in starts.iter().zip(&solutions) {
            for (model, value) in state.iter().zip(solution) {
                let set = model.evaluate(&[0.0, u, v]).unwrap();
                assert!(set.inf() <= *value && *value <= set.sup(), "step {step}: {set}");
                assert!(set.wid() < 1e-6, "step {step}: {set}");
            }
        }
    }
    let [x, y] = &solutions[0];
    assert!((x.to_f64() - 1.0).abs() < 1e-9 && (y.to_f64() - 3.0).abs() < 1e-9);
}

#[test]
fn plain_intervals_fail_before_they_are_around() {
    let start = flow::wrapped(&flow::initial_box().unwrap());
    let next = |state: &_| flow::step(state).ok().map(|state| flow::wrapped(&state));
    let steps = std::iter::successors(Some(start), next).take(STEPS as usize).count();
    assert!((8..STEPS as usize / 2).contains(&steps), "{steps}");
}
