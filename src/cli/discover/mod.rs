//! `taylorbound discover`: search for an integrator, or for a solution of a system, of least norm.

mod printout;

use super::certify;
use super::method_args::{LanguageArg, Orders, StructureArg};
use super::norm_arg::NormArg;
use super::output::{self, Exit};
use super::run_args::{RunArgs, SurvivalArgs};
use clap::ValueEnum;
use printout::{Printout, TableLine};
use serde_json::json;
use std::path::{Path, PathBuf};
use std::time::Instant;
use taylorbound::composition::{self, Assessment, Certification, Coefficients, Method};
use taylorbound::continuation::{Discovery, Findings, Objective, Progress, Solution, Strategy};
use taylorbound::integrator::{Language, Splitting, SplittingSearch, Structure, Table};
use taylorbound::{Error, Problem, Result};

const EXAMPLES: &str = "\
Examples:
  taylorbound discover --order 8 --stages 19
  taylorbound discover --order 6 --stages 11 --prove
  taylorbound discover --order 10 --stages 35 --digits 100 --output method.txt
  taylorbound discover --order 10 --stages 41 --time-limit 600 --array julia
  taylorbound discover --order 10 --stages 35 --objective error
  taylorbound discover --family splitting --order 4 --stages 5 --prove
  taylorbound discover system.bch --norm 2";

/// Search for an integrator of least norm or error, or for a system's solution of least norm
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A Minibex or .nl file of equations, or - for standard input. Any objective in it is ignored
    #[arg(value_name = "SYSTEM.bch", conflicts_with_all = ["order", "stages"])]
    system: Option<PathBuf>,
    /// The kind of integrator
    #[arg(long, default_value = "composition", conflicts_with = "system")]
    family: FamilyArg,
    /// Its order. A composition's is even, and a splitting's may be a generalized one such as 8,4
    #[arg(long, value_name = "P", required_unless_present = "system")]
    order: Option<Orders>,
    /// Its number of stages. A composition's is odd
    #[arg(long, value_name = "S", required_unless_present = "system")]
    stages: Option<usize>,
    /// What a splitting's order is about: any two operators, or y'' = f(y)
    #[arg(long, conflicts_with = "system")]
    structure: Option<StructureArg>,
    /// A splitting's first flow [default: a]
    #[arg(long, value_name = "FLOW", value_parser = ["a", "b"], conflicts_with = "system")]
    first: Option<String>,
    /// What to make least: the norm, or the leading error
    #[arg(long, default_value = "norm")]
    objective: ObjectiveArg,
    /// The norm to minimize
    #[arg(long, default_value = "1")]
    norm: NormArg,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Climb through the levels this many times [default: until --time-limit, or else by size]
    #[arg(long, value_name = "N")]
    sweeps: Option<usize>,
    /// Significant digits to refine to
    #[arg(long, value_name = "D", default_value_t = 40)]
    digits: usize,
    /// How many of the best solutions to list
    #[arg(long, value_name = "N", default_value_t = 5)]
    solutions: usize,
    /// Write the best solution to a coefficient file
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Certify the best solution, and prove that its norm is least if that is the objective. Half of
    /// --time-limit is kept for this
    #[arg(long)]
    prove: bool,
    /// Write a certificate of that proof
    #[arg(long, value_name = "OUT", requires = "prove")]
    certificate: Option<PathBuf>,
    /// Also print the best solution as an array of doubles
    #[arg(long, value_name = "LANGUAGE")]
    array: Option<LanguageArg>,
    /// Use plain Newton from random points instead of continuation, as a baseline
    #[arg(long)]
    multistart: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    survival: SurvivalArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum FamilyArg {
    Composition,
    Splitting,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum ObjectiveArg {
    Norm,
    Error,
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    if let Some(path) = &args.output {
        output::check_destination(path)?;
    }
    let report = search(args)?;
    let found = !report.rows.is_empty() && !report.cut_short;

    let seconds = started.elapsed().as_secs_f64();
    // The file comes first, but a failure to write it must not lose the result of a long search.
    let written = args
        .output
        .as_ref()
        .zip(report.file.as_ref())
        .map(|(path, text)| output::write_file(path, text));
    let proof = (args.prove && found).then(|| prove(args, &report, started)).transpose();
    let proved = proof.as_ref().ok().and_then(Option::as_ref);
    if args.run.json {
        let mut object = report.to_json(if found { "found" } else { "limit" }, seconds);
        object["warnings"] = json!(report.system.as_ref().map(Problem::warnings));
        if let Some(proof) = proved.map(|proof| certify::to_json(proof, started)) {
            (object["status"], object["seconds"]) =
                (proof["status"].clone(), proof["seconds"].clone());
            object["proof"] = proof;
        }
        output::print_json(&object)?;
    } else {
        output::print(&report.to_text(seconds, proved.map(certify::conclusion)))?;
    }
    written.transpose()?;
    let unproved = if found { Exit::Answered } else { Exit::Stopped };
    Ok(proof?.as_ref().map_or(unproved, certify::exit))
}

fn prove(args: &Args, report: &Printout, started: Instant) -> Result<Assessment> {
    let mut budget = args.survival.for_proof().add_to(args.run.budget())?;
    if let Some(limit) = args.run.time_limit {
        budget = budget.time_limit(limit.saturating_sub(started.elapsed()));
    }
    let mut settings =
        Certification::new().norm(args.norm.into()).digits(args.digits).budget(budget);
    if let Some(path) = &args.certificate {
        settings = settings.certificate(path);
    }
    let values = Coefficients::parse(&report.rows[0].values.join("\n"));
    let Some(orders) = &args.order else {
        let system = report
            .system
            .as_ref()
            .ok_or_else(|| Error::Invalid("there is no system".to_owned()))?;
        return settings.local(true).solution(system, &values?);
    };
    let is_least = args.objective == ObjectiveArg::Norm;
    let settings = certify::with_order(certify::with_progress(settings), orders).global(is_least);
    match args.family {
        FamilyArg::Composition => settings.local(is_least).table(&values?.into()),
        FamilyArg::Splitting => {
            settings.table(&Table::parse(report.file.as_deref().unwrap_or_default())?)
        }
    }
}

fn search(args: &Args) -> Result<Printout> {
    match (&args.system, &args.order, args.stages) {
        (Some(path), ..) => search_system(args, path),
        (_, Some(orders), Some(stages)) if args.family == FamilyArg::Splitting => {
            search_splittings(args, orders, stages)
        }
        (_, Some(Orders(orders)), Some(stages))
            if orders.len() == 1 && args.structure.is_none() && args.first.is_none() =>
        {
            search_compositions(args, orders[0], stages)
        }
        _ => Err(Error::Invalid(
            "a generalized order, --structure and --first need --family splitting".to_owned(),
        )),
    }
}

fn search_system(args: &Args, path: &Path) -> Result<Printout> {
    // Read before the signal handlers are set, so that Ctrl-C ends a wait for standard input.
    let problem = Problem::read(path)?;
    if !args.run.json {
        output::show_warnings(problem.warnings());
    }
    let findings = settings(args)?.solve(&problem)?;
    let target = shell_word(&path.display().to_string());
    let report = printout(args, &target, &findings, Solution::to_file, |solution| TableLine {
        norm1: solution.norm1,
        norm2: solution.norm2,
        residual: solution.residual,
        error_coefficient: None,
        leading_error: None,
        values: solution.values.clone(),
    });
    let names = problem.variable_names().map(str::to_owned).collect();
    Ok(Printout {
        subject: format!("solution of {}", path.display()),
        names,
        system: Some(problem),
        ..report
    })
}

fn search_compositions(args: &Args, order: usize, stages: usize) -> Result<Printout> {
    let findings = composition::discover(order, stages, &settings(args)?)?;
    let target = format!("--order {order} --stages {stages}");
    let report = printout(args, &target, &findings, Method::to_file, |method| TableLine {
        leading_error: method.leading_error,
        norm1: method.norm1,
        norm2: method.norm2,
        residual: method.residual,
        error_coefficient: Some(method.error_coefficient),
        values: method.coefficients.clone(),
    });
    let names = (1..=stages).map(|stage| format!("g{stage}")).collect();
    Ok(Printout {
        subject: format!("method of order {order} with {stages} stages"),
        names,
        ..report
    })
}

fn search_splittings(args: &Args, orders: &Orders, stages: usize) -> Result<Printout> {
    let (is_rkn, starts_with_b) =
        (args.structure == Some(StructureArg::Rkn), args.first.as_deref() == Some("b"));
    let findings = SplittingSearch::of_generalized_order(&orders.0, stages)
        .structure(args.structure.map_or(Structure::General, Structure::from))
        .starting_with_b(starts_with_b)
        .discover(&settings(args)?)?;
    let target = format!(
        "--family splitting --order {orders} --stages {stages}{}{}",
        if is_rkn { " --structure rkn" } else { "" },
        if starts_with_b { " --first b" } else { "" }
    );
    let report = printout(
        args,
        &target,
        &findings,
        |method, notes| method.to_sheet(notes).to_file(),
        |method| TableLine {
            leading_error: None,
            norm1: method.norm1,
            norm2: method.norm2,
            residual: method.residual,
            error_coefficient: Some(method.error_coefficient),
            values: method.coefficients.clone(),
        },
    );
    let best = findings.solutions.first();
    Ok(Printout {
        subject: format!("splitting of order {orders} with {stages} stages"),
        names: best.map(Splitting::entries).unwrap_or_default(),
        array: args
            .array
            .zip(best)
            .map(|(language, best)| best.to_sheet(&[]).to_array(language.into())),
        ..report
    })
}

fn printout<T>(
    args: &Args,
    target: &str,
    findings: &Findings<T>,
    to_file: fn(&T, &[&str]) -> String,
    to_row: fn(&T) -> TableLine,
) -> Printout {
    let command = format!(
        "taylorbound discover {target} --norm {} --seed {} --sweeps {} --digits {}{}{}",
        args.norm as u8,
        args.seed,
        findings.sweeps,
        args.digits,
        if args.multistart { " --multistart" } else { "" },
        if args.objective == ObjectiveArg::Error { " --objective error" } else { "" },
    );
    let notes = [format!("found by: {command}"), format!("version: {}", env!("CARGO_PKG_VERSION"))];
    let rows: Vec<TableLine> = findings.solutions.iter().map(to_row).collect();
    Printout {
        subject: String::new(),
        system: None,
        names: Vec::new(),
        file: findings.solutions.first().map(|best| to_file(best, &[&notes[0], &notes[1]])),
        array: args
            .array
            .zip(rows.first())
            .map(|(language, best)| Language::from(language).list("coefficients", &best.values)),
        rows,
        trade_off: findings.trade_off.iter().map(to_row).collect(),
        command,
        sweeps: findings.sweeps,
        best_sweep: findings.best_sweep,
        cut_short: findings.cut_short,
        work: findings.work,
    }
}

fn settings(args: &Args) -> Result<Discovery> {
    let mut budget = args.survival.add_to(args.run.budget())?;
    if let Some(limit) = args.run.time_limit.filter(|_| args.prove) {
        budget = budget.time_limit(limit / 2);
    }
    let mut settings = Discovery::new()
        .norm(args.norm.into())
        .strategy(if args.multistart { Strategy::Multistart } else { Strategy::Continuation })
        .objective(if args.objective == ObjectiveArg::Error {
            Objective::Error
        } else {
            Objective::Norm
        })
        .seed(args.seed)
        .digits(args.digits)
        .solutions(args.solutions)
        .budget(budget);
    if let Some(sweeps) = args.sweeps {
        settings = settings.sweeps(sweeps);
    }
    Ok(match output::progress_line() {
        Some(line) => {
            settings.on_progress(move |progress| line.set_message(progress_text(progress)))
        }
        None => settings,
    })
}

fn progress_text(progress: &Progress) -> String {
    let Progress { sweeps, level, levels, population, best_norm, .. } = *progress;
    let bar: String =
        (1..=20).map(|cell| if cell * levels <= 20 * level { '=' } else { ' ' }).collect();
    let best = best_norm.map_or("none yet".to_owned(), |least| {
        if least < 0.01 { format!("{least:.4e}") } else { format!("{least:.9}") }
    });
    format!("sweep {} [{bar}] level {level}/{levels}, {population} points, best {best}", sweeps + 1)
}

fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./".contains(c);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
