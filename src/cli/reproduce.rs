//! `taylorbound reproduce`.

use super::output::{self, Exit};
use super::report_args::ReportArgs;
use super::run_args::RunArgs;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};
use std::time::{Duration, Instant};
use taylorbound::reproduce::Experiment;
use taylorbound::{Error, Result};

/// Rerun a published experiment, and print its table beside the published figures
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  taylorbound reproduce
  taylorbound reproduce beale --report beale.html
  taylorbound reproduce all --full --report all.html --export figures")]
pub struct Args {
    /// The experiment. With none, list them
    #[arg(value_name = "NAME", value_parser = experiment_parser())]
    experiment: Option<Experiment>,
    /// Add the long rows. Without them, each experiment takes under a minute
    #[arg(long, requires = "experiment")]
    full: bool,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    run: RunArgs,
}

fn experiment_parser() -> impl TypedValueParser<Value = Experiment> {
    PossibleValuesParser::new(Experiment::ALL.iter().map(|experiment| experiment.name()))
        .try_map(|name| name.parse::<Experiment>())
}

pub fn run(args: &Args) -> Result<Exit> {
    let (started, wants_report) = (Instant::now(), args.report.prepare()?);
    let Some(experiment) = args.experiment else {
        return match wants_report {
            true => Err(Error::Invalid("name the experiment to report on, or `all`".to_owned())),
            false => list(args.run.json).map(|()| Exit::Answered),
        };
    };
    let line = output::progress_line();
    if let Some(line) = &line {
        line.set_message(experiment.summary());
        line.enable_steady_tick(Duration::from_millis(200));
    }
    let run = if args.full { Experiment::run_in_full } else { Experiment::run };
    let outcome = run(experiment, &args.run.budget());
    drop(line);
    let (outcome, seconds) = (outcome?, started.elapsed().as_secs_f64());
    if args.run.json {
        let status = match experiment {
            _ if !outcome.is_complete => "limit",
            Experiment::Integrators | Experiment::All => "found",
            _ => "proved",
        };
        let rows: Value = outcome.report.rows_json().parse().unwrap_or_default();
        let name = experiment.name();
        output::print_json(
            &json!({"status": status, "experiment": name, "rows": rows, "seconds": seconds}),
        )?;
    } else {
        output::print(&outcome.report.to_text())?;
    }
    args.report.write(|| outcome.report)?;
    Ok(if outcome.is_complete { Exit::Answered } else { Exit::Stopped })
}

fn list(as_json: bool) -> Result<()> {
    let all = Experiment::ALL.iter();
    if as_json {
        let rows = all.map(|each| json!({"name": each.name(), "summary": each.summary()}));
        output::print_json(
            &json!({"status": "found", "rows": Value::from_iter(rows), "seconds": 0.0}),
        )
    } else {
        output::print(&String::from_iter(
            all.map(|each| format!("{:20}{}\n", each.name(), each.summary())),
        ))
    }
}
