//! One function, written once: a bound, a Taylor model, and its proved minimum.

use taylorbound::{Bounder, Builder, Minimizer, Result, bound, format_interval, format_scientific};

fn main() -> Result<()> {
    let builder = Builder::new();
    let (x, y) = (builder.variable("x", -4.5, 4.5), builder.variable("y", -4.5, 4.5));
    let terms = [(1.5, 1), (2.25, 2), (2.625, 3)].map(|(c, k)| (c - x * (1.0 - y.powi(k))).powi(2));
    let beale = builder.objective(builder.sum(terms))?;

    println!("range      {}", format_interval(bound(&beale, Bounder::Auto, None)?.range));
    println!("remainder  {}", format_scientific(beale.taylor_model(8)?.remainder(), 3));
    let minimum = Minimizer::new().abs_tol(1e-12).minimize(&beale)?;
    println!("minimum    {} after {} boxes", format_interval(minimum.optimum), minimum.boxes);
    for (name, side) in beale.variable_names().zip(&minimum.optimizers[0].sides) {
        println!("{name}          {}", format_interval(*side));
    }
    Ok(())
}
