//! A constrained maximum with a certificate, which is then checked.

use taylorbound::{Budget, Builder, Minimizer, Result, Verdict, check};

fn main() -> Result<()> {
    // The largest box with a surface of 6 and a diagonal of at least 2.
    let builder = Builder::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| builder.variable(name, 0.0, 3.0));
    (x * y + y * z + z * x).constrain_equal(3.0);
    (x * x + y * y + z * z).constrain_at_least(4.0);
    let volume = builder.objective(x * y * z)?;

    let path = std::env::temp_dir().join(format!("largest-box-{}.certificate", std::process::id()));
    let maximum = Minimizer::new().certificate(&path).maximize(&volume)?;
    println!("{} maximizers; the certificate is {}", maximum.optimizers.len(), path.display());
    match check(&path, &Budget::new())? {
        Verdict::Valid { claim, .. } => println!("{claim}"),
        other => println!("The check failed: {other:?}"),
    }
    Ok(())
}
