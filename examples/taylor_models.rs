//! Taylor-model arithmetic: a proved integral, and the bounders side by side.

use taylorbound::{Result, Space, bounders, format_interval, interval};

fn main() -> Result<()> {
    let x = &Space::new(&[interval(0.0, 1.0)?], 24)?.variables()[0];
    let integral = (-x.powi(2)).exp().antiderivative_from(0, 0.0)?.evaluate(&[1.0])?;
    println!("The integral of exp(-x^2) over [0, 1] is in {}.", format_interval(integral));

    let t = Space::new(&[interval(-0.01, 0.01)?], 3)?.variable(0)?;
    println!("\nOn [-0.01, 0.01], with t0 = x / 0.01:\nexp(x) = {:.8}", t.exp());

    println!("\nHow far each lower bound is below the minimum of 1 + x^5 - x^4, at 0.8:");
    println!("{:>8} {:>14} {:>10} {:>10}", "width", "term by term", "LDB", "QFB");
    for width in [1e-1, 1e-2, 1e-3, 1e-4] {
        let side = interval(0.8 - 0.3 * width, 0.8 + 0.7 * width)?;
        let x = &Space::new(&[side], 5)?.variables()[0];
        let moore = 1.0 + x.powi(5) - x.powi(4);
        let [terms, ldb, qfb] = [bounders::term_by_term, bounders::ldb, bounders::qfb]
            .map(|bounder| 0.91808 - bounder(&moore).inf());
        println!("{width:>8} {terms:>14.1e} {ldb:>10.1e} {qfb:>10.1e}");
    }
    Ok(())
}
