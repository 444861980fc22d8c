//! `taylorbound check`.

use super::output::{self, Exit};
use super::run_args::RunArgs;
use std::io::{BufWriter, ErrorKind};
use std::path::PathBuf;
use std::time::Instant;
use taylorbound::{Checker, Error, Result, Verdict};

/// Verify a certificate, with no search
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  taylorbound minimize data/problems/beale2.bch --certificate beale2.certificate
  taylorbound check beale2.certificate")]
pub struct Args {
    /// A file from --certificate
    certificate: PathBuf,
    /// Also prove every step in inari's intervals and plain Taylor models, which is much slower
    #[arg(long)]
    reference: bool,
    /// Print the header, every record with its boxes, and the claim as text
    #[arg(long, conflicts_with = "json")]
    explain: bool,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    let mut checker = Checker::new().budget(args.run.budget()).reference(args.reference);
    if let Some(line) = output::progress_line().filter(|_| !args.explain) {
        line.set_message("checking");
        line.enable_steady_tick(std::time::Duration::from_millis(100));
        checker = checker
            .progress(move |done| line.set_message(format!("checking: {:.1}%", 100.0 * done)));
    }
    let verdict = if args.explain {
        checker.explain(&args.certificate, BufWriter::new(std::io::stdout()))
    } else {
        checker.check(&args.certificate)
    };
    // The progress line goes with it.
    drop(checker);
    let verdict = match verdict {
        // A reader that has gone away, as `head` does, has stopped the check.
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
            Verdict::Unfinished
        }
        other => other?,
    };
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
