//! `taylorbound check`.

use super::output::{self, Exit};
use super::run_args::RunArgs;
use std::path::PathBuf;
use std::time::Instant;
use taylorbound::{Result, Verdict};

/// Verify a certificate, with no search and in the plain reference arithmetic
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  taylorbound minimize data/problems/beale2.bch --certificate beale2.certificate
  taylorbound check beale2.certificate")]
pub struct Args {
    /// A file from --certificate
    certificate: PathBuf,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let (started, spinner) = (Instant::now(), output::progress_line());
    if let Some(spinner) = &spinner {
        spinner.set_message("checking");
        spinner.enable_steady_tick(std::time::Duration::from_millis(100));
    }
    let verdict = taylorbound::check(&args.certificate, &args.run.budget());
    drop(spinner);
    let verdict = verdict?;
    let warnings = match &verdict {
        Verdict::Valid { warnings, .. } => warnings.clone(),
        _ => Vec::new(),
    };
    let (status, claim, reason, exit) = match verdict {
        Verdict::Valid { claim, .. } => ("valid", Some(claim), None, Exit::Answered),
        Verdict::Invalid { reason, .. } => ("invalid", None, Some(reason), Exit::Refuted),
        _ => {
            ("limit", None, Some("the check was stopped before its end".to_owned()), Exit::Stopped)
        }
    };
    if args.run.json {
        let seconds = started.elapsed().as_secs_f64();
        output::print_json(
            &serde_json::json!({"status": status, "claim": claim, "reason": reason, "warnings": warnings, "seconds": seconds}),
        )?;
    } else {
        output::show_warnings(&warnings);
        output::print(&format!("{status}: {}", claim.or(reason).unwrap_or_default()))?;
    }
    Ok(exit)
}
