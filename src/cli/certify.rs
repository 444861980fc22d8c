//! `taylorbound certify`: prove the order of typed coefficients, and that their norm is least.

use super::norm_arg::NormArg;
use super::output::{self, Exit};
use super::run_args::{RunArgs, SurvivalArgs};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;
use taylorbound::composition::{
    Assessment, Certification, Coefficients, DecimalInterval, Listing, Outcome,
};
use taylorbound::{Error, Problem, Result, format_lower, format_upper};

const EXAMPLES: &str = "\
Examples:
  taylorbound certify method.txt
  taylorbound certify half.txt --half --order 8 --digits 100
  taylorbound certify method.txt --local --global --norm 2
  taylorbound certify method.txt --global --certificate method.certificate
  taylorbound certify point.txt --system system.bch";

/// Prove the order of an integrator's coefficients, and that no smaller ones exist
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file with every stage's coefficient, or - for standard input
    coefficients: PathBuf,
    /// The file has the first half of a palindrome, ending with its middle stage
    #[arg(long)]
    half: bool,
    /// Which part of a palindrome the file has. `half` is --half
    #[arg(long, value_name = "PART", conflicts_with = "half", value_parser = listing_parser())]
    listing: Option<Listing>,
    /// The order to prove or refute [default: the highest that can be proved]
    #[arg(long, value_name = "P")]
    order: Option<usize>,
    /// Take the numbers as a solution of the equations in this Minibex file
    #[arg(long, value_name = "SYSTEM.bch", conflicts_with = "order")]
    system: Option<PathBuf>,
    /// How far the exact solution may be from each number [default: 1e-9, or 100 units in the last
    /// place of the longest number if that is larger, but far less than the numbers]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    within: Option<String>,
    /// Significant digits of the enclosures
    #[arg(long, value_name = "D", default_value_t = 40)]
    digits: usize,
    /// Also prove a strict local minimizer of the norm by descent from the input
    #[arg(long)]
    local: bool,
    /// Also prove the least norm of all palindromic methods of this order and number of stages
    #[arg(long)]
    global: bool,
    /// The norm to minimize
    #[arg(long, default_value = "1")]
    norm: NormArg,
    /// Write a certificate that `taylorbound check` verifies
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    survival: SurvivalArgs,
}

fn listing_parser() -> impl clap::builder::TypedValueParser<Value = Listing> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    let named = |name: String| {
        Listing::ALL
            .iter()
            .copied()
            .find(|listing| listing.name() == name)
            .unwrap_or(Listing::Whole)
    };
    PossibleValuesParser::new(Listing::ALL.iter().map(|listing| listing.name())).map(named)
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    if args.coefficients == Path::new("-") && args.system.as_ref() == Some(&args.coefficients) {
        return Err(Error::Invalid("only one of the two files can be standard input".to_owned()));
    }
    let typed = Coefficients::read(&args.coefficients)?;
    let typed = typed.listed(args.listing.unwrap_or(if args.half {
        Listing::Half
    } else {
        Listing::Whole
    }));
    let system = args.system.as_ref().map(Problem::read).transpose()?;
    let mut settings = with_progress(Certification::new())
        .digits(args.digits)
        .local(args.local)
        .global(args.global)
        .norm(args.norm.into())
        .budget(args.survival.add_to(args.run.budget())?);
    if let Some(path) = &args.certificate {
        settings = settings.certificate(path);
    }
    if let Some(order) = args.order {
        settings = settings.order(order);
    }
    if let Some(radius) = &args.within {
        settings = settings.within(radius);
    }
    let (assessment, names) = match &system {
        Some(system) => (settings.solution(system, &typed)?, system.variable_names().collect()),
        None => (settings.method(&typed)?, Vec::new()),
    };
    // This clears the progress line.
    drop(settings);
    match args.run.json {
        true => output::print_json(&to_json(&assessment, started))?,
        false => output::print(&(details(&assessment, &names) + &conclusion(&assessment)))?,
    }
    Ok(exit(&assessment))
}

/// Shows the global search on a terminal.
fn with_progress(settings: Certification) -> Certification {
    let Some(line) = output::progress_line() else { return settings };
    settings.progress(move |now| {
        let (lower, upper) = (format_lower(now.lower), format_upper(now.upper));
        line.set_message(format!(
            "least norm in [{lower}, {upper}], {} boxes, {} left",
            now.boxes, now.queue
        ));
        line.tick();
    })
}

/// `discover --prove`: all that can be proved about the `values` that were found for `system`, or
/// else for `order`.
pub fn prove(
    values: &[String],
    system: Option<&Problem>,
    order: usize,
    settings: Certification,
) -> Result<Assessment> {
    let (typed, settings) = (Coefficients::parse(&values.join("\n"))?, settings.local(true));
    match system {
        Some(system) => settings.solution(system, &typed),
        None => with_progress(settings).order(order).global(true).method(&typed),
    }
}

pub fn exit(assessment: &Assessment) -> Exit {
    match assessment.status {
        Outcome::Proved => Exit::Answered,
        Outcome::Refuted => Exit::Refuted,
        _ => Exit::Stopped,
    }
}

pub fn to_json(assessment: &Assessment, started: Instant) -> serde_json::Value {
    let mut object = serde_json::json!(assessment);
    object["seconds"] = started.elapsed().as_secs_f64().into();
    object
}

/// One line for each value. Stages have no `names`.
fn table(heading: &str, values: &[DecimalInterval], names: &[&str]) -> String {
    let name =
        |k: usize| names.get(k).map_or_else(|| format!("g{}", k + 1), |&name| name.to_owned());
    let width = (0..values.len()).map(|k| name(k).chars().count()).max().unwrap_or(0);
    let lines = values.iter().enumerate().map(|(k, x)| format!("  {:width$} in {x}\n", name(k)));
    format!("{heading}\n{}", lines.collect::<String>())
}

fn details(assessment: &Assessment, names: &[&str]) -> String {
    let mut text = String::new();
    if let (Some(norm1), Some(norm2)) = (&assessment.norm1, &assessment.norm2) {
        text += &table("An exact solution:", &assessment.coefficients, names);
        let _ = writeln!(text, "  1-norm in {norm1}\n  2-norm in {norm2}");
        if let Some(right) = assessment.right_digits {
            let _ = writeln!(text, "  About {right} typed digits are right.");
        }
        text.push('\n');
    }
    if let Some(local) = assessment.local.as_ref().filter(|local| local.status == Outcome::Proved)
        && local.coefficients != assessment.coefficients
    {
        text += &(table("The local minimizer:", &local.coefficients, names) + "\n");
    }
    text
}

/// Any better method, the warnings, and then what is proved.
pub fn conclusion(assessment: &Assessment) -> String {
    let better = assessment.global.iter().filter(|global| !global.is_input);
    let better =
        better.map(|best| table("The best method that was found:", &best.coefficients, &[]) + "\n");
    let warnings = assessment.warnings.iter().map(|warning| format!("Warning: {warning}.\n"));
    let effort =
        assessment.global.iter().map(|global| format!("Searched {} boxes.\n", global.boxes));
    let status = match assessment.status {
        Outcome::Proved => "Proved.",
        Outcome::Refuted => "Refuted.",
        Outcome::Limit => "Stopped early.",
        _ => "Undecided.",
    };
    format!(
        "{}{status}\n{}",
        better.chain(warnings).chain(effort).collect::<String>(),
        assessment.claim
    )
}
