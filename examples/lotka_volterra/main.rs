//! Carries a box of initial values once around the Lotka-Volterra cycle, with proof.
//!
//! `cargo run --release --example lotka_volterra -- plot.svg` also draws it. docs/flows.md has the method.

mod flow;
mod plot;

use flow::{PERIOD, Result, STEP, STEPS};
use taylorbound::{bounders, format_scientific};

fn main() -> Result<()> {
    let mut models = vec![flow::initial_box()?];
    for done in 0..STEPS as usize {
        models.push(flow::step(&models[done])?);
    }
    let mut boxes = vec![flow::wrapped(&models[0])];
    while let Some(Ok(next)) = boxes.last().filter(|_| boxes.len() < models.len()).map(flow::step) {
        boxes.push(flow::wrapped(&next));
    }

    println!("At t = {PERIOD}, every solution from [0.95, 1.05] x [2.95, 3.05] has");
    for (name, model) in ["x", "y"].iter().zip(&models[STEPS as usize]) {
        let range = format_scientific(bounders::qfb(model), 6);
        let remainder = format_scientific(model.remainder(), 2);
        println!("  {name} in {range}, by a model with the remainder {remainder}");
    }
    println!("Plain intervals get as far as t = {:.2}.", (boxes.len() - 1) as f64 * STEP);
    match std::env::args().nth(1) {
        Some(path) => plot::draw(&path, &models, &boxes),
        None => Ok(()),
    }
}
