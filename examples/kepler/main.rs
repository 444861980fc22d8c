//! Discovers a method of order 10 and integrates the Kepler problem with it in 200 bits, beside a
//! published method of the same size and the shipped method with the most stages.
//!
//! `cargo run --release --example kepler -- [PLOT.svg]`

mod orbit;
mod plot;

use orbit::error_after_one_period;
use std::error::Error;
use taylorbound::composition::{self, Shipped};
use taylorbound::continuation::Discovery;

const PUBLISHED: &str = include_str!("sofroniou_spaletta_35.txt");

fn main() -> Result<(), Box<dyn Error>> {
    let plot_path = std::env::args().nth(1).unwrap_or_else(|| "kepler.svg".to_owned());
    let findings = composition::discover(10, 35, &Discovery::new().sweeps(10).digits(55))?;
    let discovered = findings.solutions.first().ok_or("the search found no method")?;
    let longest = Shipped::find(10, 41).ok_or("no such method is shipped")?;
    let methods: [(&str, Vec<&str>); 3] = [
        ("discovered, 35 stages", discovered.coefficients.iter().map(String::as_str).collect()),
        (
            "Sofroniou and Spaletta, 35 stages",
            PUBLISHED.lines().filter(|l| !l.starts_with('#')).collect(),
        ),
        ("shipped, 41 stages", longest.coefficients().collect()),
    ];

    let mut curves = Vec::new();
    for (name, coefficients) in methods {
        let coefficients = orbit::parse(&coefficients)?;
        let norm: f64 = coefficients.iter().map(|g| g.to_f64().abs()).sum();
        println!("{name} (1-norm {norm:.6})\n  steps   forces      error  observed order");
        let mut points: Vec<(f64, f64)> = Vec::new();
        for steps in (4..=11).map(|power| 1 << power) {
            let forces = steps * coefficients.len();
            let error = error_after_one_period(&coefficients, steps);
            let order =
                points.last().map(|(_, before)| format!("{:16.2}", (before / error).log2()));
            println!("{steps:7} {forces:8} {error:10.2e}{}", order.unwrap_or_default());
            points.push((forces as f64, error));
        }
        println!();
        curves.push((name, points));
    }
    plot::error_against_cost(&plot_path, &curves)?;
    println!("The plot is in {plot_path}.");
    Ok(())
}
