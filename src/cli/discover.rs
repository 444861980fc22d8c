//! `taylorbound discover`: search for an integrator, or for a solution of a system, of least norm.

use super::certify;
use super::norm_arg::NormArg;
use super::output::{self, Exit};
use super::run_args::{RunArgs, SurvivalArgs};
use clap::ValueEnum;
use serde_json::json;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;
use taylorbound::composition::{self, Assessment, Certification, Method};
use taylorbound::continuation::{Discovery, Findings, Progress, Solution, Strategy};
use taylorbound::{Error, Problem, Result};

const EXAMPLES: &str = "\
Examples:
  taylorbound discover --order 8 --stages 19
  taylorbound discover --order 6 --stages 11 --prove
  taylorbound discover --order 10 --stages 35 --digits 100 --output method.txt
  taylorbound discover --order 10 --stages 41 --time-limit 600 --array julia
  taylorbound discover system.bch --norm 2";

/// Search for a composition integrator, or a solution of a system, of least norm
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A Minibex file of equations, or - for standard input. Any objective in it is ignored
    #[arg(value_name = "SYSTEM.bch", conflicts_with_all = ["order", "stages"])]
    system: Option<PathBuf>,
    /// The order of the integrator, which is even
    #[arg(long, value_name = "P", required_unless_present = "system")]
    order: Option<usize>,
    /// Its number of stages, which is odd
    #[arg(long, value_name = "S", required_unless_present = "system")]
    stages: Option<usize>,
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
    /// Certify the best solution, and prove that its norm is least. Half of --time-limit is kept for this
    #[arg(long)]
    prove: bool,
    /// Also print the best solution as an array of doubles
    #[arg(long, value_name = "LANGUAGE")]
    array: Option<Language>,
    /// Use plain Newton from random points instead of continuation, as a baseline
    #[arg(long)]
    multistart: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    survival: SurvivalArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Rust,
    C,
    Python,
    Julia,
}

/// A method or a solution of a system, as far as printing goes.
struct TableLine {
    values: Vec<String>,
    norm1: f64,
    norm2: f64,
    residual: f64,
    error_coefficient: Option<f64>,
}

/// What was searched for and what came of it.
struct Printout {
    subject: String,
    system: Option<Problem>,
    /// A name for each value.
    names: Vec<String>,
    rows: Vec<TableLine>,
    /// The coefficient file of the best row.
    file: Option<String>,
    /// A command that gives the same rows.
    command: String,
    sweeps: usize,
    best_sweep: usize,
    cut_short: bool,
    work: taylorbound::continuation::Work,
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    if let Some(path) = &args.output {
        check_destination(path)?;
    }
    let report = search(args)?;
    let found = !report.rows.is_empty() && !report.cut_short;
    let array =
        args.array.zip(report.rows.first()).map(|(language, best)| language.array(&best.values));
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
        let mut object = report.to_json(if found { "found" } else { "limit" }, seconds, array);
        object["warnings"] = json!(report.system.as_ref().map(Problem::warnings));
        if let Some(proof) = proved.map(|proof| certify::to_json(proof, started)) {
            (object["status"], object["seconds"]) =
                (proof["status"].clone(), proof["seconds"].clone());
            object["proof"] = proof;
        }
        output::print_json(&object)?;
    } else {
        output::print(&report.to_text(seconds, array, proved.map(certify::conclusion)))?;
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
    let settings = Certification::new().norm(args.norm.into()).digits(args.digits).budget(budget);
    let order = args.order.unwrap_or(0);
    certify::prove(&report.rows[0].values, report.system.as_ref(), order, settings)
}

/// Catches a mistyped path before the search rather than after it.
fn check_destination(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = match folder {
        _ if path.is_dir() => "it is a directory",
        Some(folder) if !folder.is_dir() => "its directory does not exist",
        _ => return Ok(()),
    };
    Err(Error::Invalid(format!("cannot write {}: {fault}", path.display())))
}

fn search(args: &Args) -> Result<Printout> {
    if let Some(path) = &args.system {
        // Read before the signal handlers are set, so that Ctrl-C ends a wait for standard input.
        let problem = Problem::read(path)?;
        if !args.run.json {
            output::show_warnings(problem.warnings());
        }
        let findings = settings(args)?.solve(&problem)?;
        let target = shell_word(&path.display().to_string());
        let names = problem.variable_names().map(str::to_owned).collect();
        let subject = format!("solution of {}", path.display());
        let report =
            Printout::new(args, &target, findings, Solution::to_file, |solution| TableLine {
                norm1: solution.norm1,
                norm2: solution.norm2,
                residual: solution.residual,
                error_coefficient: None,
                values: solution.values,
            });
        return Ok(Printout { subject, names, system: Some(problem), ..report });
    }
    let (order, stages) = (args.order.unwrap_or(0), args.stages.unwrap_or(0));
    let findings = composition::discover(order, stages, &settings(args)?)?;
    let target = format!("--order {order} --stages {stages}");
    let report = Printout::new(args, &target, findings, Method::to_file, |method| TableLine {
        norm1: method.norm1,
        norm2: method.norm2,
        residual: method.residual,
        error_coefficient: Some(method.error_coefficient),
        values: method.coefficients,
    });
    let names = (1..=stages).map(|stage| format!("g{stage}")).collect();
    Ok(Printout {
        subject: format!("method of order {order} with {stages} stages"),
        names,
        ..report
    })
}

fn settings(args: &Args) -> Result<Discovery> {
    let mut budget = args.survival.add_to(args.run.budget())?;
    if let Some(limit) = args.run.time_limit.filter(|_| args.prove) {
        budget = budget.time_limit(limit / 2);
    }
    let mut settings = Discovery::new()
        .norm(args.norm.into())
        .strategy(if args.multistart { Strategy::Multistart } else { Strategy::Continuation })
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
    let best = best_norm.map_or("none yet".to_owned(), |norm| format!("{norm:.9}"));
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

impl Printout {
    fn new<T>(
        args: &Args,
        target: &str,
        findings: Findings<T>,
        to_file: fn(&T, &[&str]) -> String,
        to_row: fn(T) -> TableLine,
    ) -> Self {
        let command = format!(
            "taylorbound discover {target} --norm {} --seed {} --sweeps {} --digits {}{}",
            args.norm as u8,
            args.seed,
            findings.sweeps,
            args.digits,
            if args.multistart { " --multistart" } else { "" },
        );
        let notes =
            [format!("found by: {command}"), format!("version: {}", env!("CARGO_PKG_VERSION"))];
        Self {
            subject: String::new(),
            system: None,
            names: Vec::new(),
            file: findings.solutions.first().map(|best| to_file(best, &[&notes[0], &notes[1]])),
            rows: findings.solutions.into_iter().map(to_row).collect(),
            command,
            sweeps: findings.sweeps,
            best_sweep: findings.best_sweep,
            cut_short: findings.cut_short,
            work: findings.work,
        }
    }

    fn to_json(&self, status: &str, seconds: f64, array: Option<String>) -> serde_json::Value {
        let solution = |row: &TableLine| {
            let mut object = json!({
                "coefficients": row.values,
                "norm1": row.norm1,
                "norm2": row.norm2,
                "residual": row.residual,
            });
            if let Some(error) = row.error_coefficient {
                object["error_coefficient"] = error.into();
            }
            object
        };
        let mut object = json!({
            "status": status,
            "seconds": seconds,
            "solutions": self.rows.iter().map(solution).collect::<Vec<_>>(),
            "sweeps": self.sweeps,
            "best_sweep": self.best_sweep,
            "work": self.work,
        });
        if !self.rows.is_empty() {
            object["command"] = self.command.as_str().into();
        }
        if let Some(array) = array {
            object["array"] = array.into();
        }
        object
    }

    fn to_text(&self, seconds: f64, array: Option<String>, proof: Option<String>) -> String {
        let Self { subject, sweeps, .. } = self;
        let plural = if *sweeps == 1 { "" } else { "s" };
        let effort = format!("{sweeps} sweep{plural}, {} curves, {seconds:.2} s", self.work.curves);
        let mut text = if self.cut_short { "Stopped early. " } else { "" }.to_owned();
        let Some(best) = self.rows.first() else {
            return format!(
                "{text}The search found no {subject} ({effort}).\nOne may still exist: \
                 try a longer --time-limit, more --sweeps or another --seed."
            );
        };
        let _ = writeln!(text, "The best {subject} found in {effort}.");
        let _ = writeln!(text, "It first came up in sweep {}.\n", self.best_sweep);
        let width = self.names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        for (name, value) in self.names.iter().zip(&best.values) {
            let space = if value.starts_with('-') { "" } else { " " };
            let _ = writeln!(text, "  {name:width$} = {space}{value}");
        }
        let error_heading = best.error_coefficient.map_or("", |_| "  error coefficient");
        let _ = writeln!(
            text,
            "\n  rank  {:>16}  {:>16}  {:>9}{error_heading}",
            "1-norm", "2-norm", "residual"
        );
        for (rank, row) in (1..).zip(&self.rows) {
            let [norm1, norm2] = [row.norm1, row.norm2].map(norm_text);
            let error =
                row.error_coefficient.map_or(String::new(), |error| format!("  {error:>17.4e}"));
            let _ = writeln!(
                text,
                "  {rank:>4}  {norm1:>16}  {norm2:>16}  {:>9.1e}{error}",
                row.residual
            );
        }
        if let Some(array) = array {
            let _ = writeln!(text, "\n{array}");
        }
        if best.error_coefficient.is_none() {
            let _ = write!(
                text,
                "\nThe norms are those of the variables; any objective in the file is ignored."
            );
        }
        let _ = write!(text, "\nTo repeat the search: {}\n\n", self.command);
        text + proof
            .as_deref()
            .unwrap_or("This is a floating-point result: a smaller norm may exist.")
    }
}

fn norm_text(norm: f64) -> String {
    if (1e-2..1e4).contains(&norm) { format!("{norm:.11}") } else { format!("{norm:.10e}") }
}

impl Language {
    fn array(self, values: &[String]) -> String {
        // The shortest text of the nearest double is a valid literal in all four languages.
        let doubles = values.iter().filter_map(|value| value.parse::<f64>().ok());
        let lines: String = doubles.map(|value| format!("    {value:?},\n")).collect();
        let length = values.len();
        match self {
            Self::Rust => format!("const COEFFICIENTS: [f64; {length}] = [\n{lines}];"),
            Self::C => format!("static const double coefficients[{length}] = {{\n{lines}}};"),
            Self::Python => format!("COEFFICIENTS = [\n{lines}]"),
            Self::Julia => format!("const coefficients = [\n{lines}]"),
        }
    }
}
