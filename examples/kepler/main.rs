//! Integrates three problems in 200 bits with methods of order 10, at equal cost: a published one, and
//! those that `discover` finds for the least norm and for the least error.
//!
//! `cargo run --release --example kepler -- [PLOT.svg [METHOD.txt]]`

mod orbit;
mod plot;

use orbit::Orbit;
use std::error::Error;
use taylorbound::composition::Shipped;

const PUBLISHED: &str = include_str!("sofroniou_spaletta_35.txt");
/// Methods of 35 and of 41 stages both take a whole number of steps with this many forces.
const LEAST_FORCES: usize = 35 * 41;
/// The reference has an error a million times smaller than the finest run's.
const REFERENCE_STEPS: usize = 1 << 14;

fn main() -> Result<(), Box<dyn Error>> {
    let plot_path = std::env::args().nth(1).unwrap_or_else(|| "kepler.svg".to_owned());
    let own = std::env::args().nth(2).map(std::fs::read_to_string).transpose()?;
    let mut files = vec![
        ("Sofroniou and Spaletta", PUBLISHED),
        ("least norm, 35 stages", Shipped::find(10, 35).ok_or("no such method is shipped")?.file),
        ("least error, 35 stages", Shipped::of_least_error()[0].file),
        ("least error, 41 stages", Shipped::of_least_error()[1].file),
    ];
    files.extend(own.as_deref().map(|text| ("the given method", text)));
    let mut methods = Vec::new();
    for (name, text) in files {
        let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
        methods.push((name, orbit::parse(&lines)?));
    }

    for (place, orbit) in
        [Orbit::kepler(), Orbit::henon_heiles(), Orbit::pendulum()].iter().enumerate()
    {
        let reference = orbit.end(&methods[0].1, REFERENCE_STEPS);
        let mut curves: Vec<_> = methods.iter().map(|method| (method.0, Vec::new())).collect();
        println!(
            "{}\n forces{}",
            orbit.name,
            methods.iter().map(|own| format!("{:>24}", own.0)).collect::<String>()
        );
        for forces in (0..=5).map(|power| LEAST_FORCES << power) {
            print!("{forces:7}");
            for ((_, coefficients), (_, points)) in methods.iter().zip(&mut curves) {
                let steps = forces / coefficients.len();
                let error = orbit.end(coefficients, steps).distance(&reference);
                points.push(((steps * coefficients.len()) as f64, error));
                print!("{error:24.2e}");
            }
            println!();
        }
        println!();
        if place == 0 {
            plot::error_against_cost(&plot_path, &curves)?;
        }
    }
    println!("The plot for Kepler's problem is in {plot_path}.");
    Ok(())
}
