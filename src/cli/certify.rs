//! `taylorbound certify`: prove the order of typed coefficients, and that their norm is least.

use super::method_args::{FamilyArg, LanguageArg, Orders, StructureArg};
use super::norm_arg::NormArg;
use super::output::{self, Exit};
use super::report_args::ReportArgs;
use super::run_args::{RunArgs, SurvivalArgs};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;
use taylorbound::composition::{
    Assessment, Certification, Coefficients, DecimalInterval, Listing, Outcome,
};
use taylorbound::integrator::{Family, Table};
use taylorbound::report::Report;
use taylorbound::{Error, Problem, Result, format_lower, format_upper};

const EXAMPLES: &str = "\
Examples:
  taylorbound certify tableau.jl
  taylorbound certify tableau.txt --order 5 --embedded-order 4 --report tableau.html
  taylorbound certify tableau.txt --digits 100 --output repaired.txt --array python
  taylorbound certify splitting.txt --order 10,6,4
  taylorbound certify half.txt --half --order 8 --digits 100
  taylorbound certify method.txt --local --global --norm 2
  taylorbound certify method.txt --global --certificate method.certificate
  taylorbound certify point.txt --system system.bch";

/// Prove the order of a tableau, a splitting or a composition, or find its mistyped entry
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file with the method's coefficients, or - for standard input
    coefficients: PathBuf,
    /// The kind of method [default: what the file looks like]
    #[arg(long, conflicts_with = "system")]
    family: Option<FamilyArg>,
    /// What a splitting's order is about: any two operators, or y'' = f(y)
    #[arg(long, conflicts_with = "system")]
    structure: Option<StructureArg>,
    /// The file has the first half of a palindrome, ending with its middle stage
    #[arg(long)]
    half: bool,
    /// Which part of a palindrome the file has. `half` is --half
    #[arg(long, value_name = "PART", conflicts_with = "half", value_parser = listing_parser())]
    listing: Option<Listing>,
    /// The order to prove or refute, or a generalized one such as 10,6,4 [default: the highest that
    /// can be proved]
    #[arg(long, value_name = "P")]
    order: Option<Orders>,
    /// The same for a tableau's embedded method
    #[arg(long, value_name = "Q", conflicts_with = "system")]
    embedded_order: Option<usize>,
    /// Take the numbers as a solution of the equations in this Minibex or .nl file
    #[arg(long, value_name = "SYSTEM.bch", conflicts_with = "order")]
    system: Option<PathBuf>,
    /// How far the exact solution may be from each number [default: 1e-9, or more if few digits are typed]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    within: Option<String>,
    /// Significant digits of the enclosures, and of --output
    #[arg(long, value_name = "D", default_value_t = 40)]
    digits: usize,
    /// Write the method that is proved to a file
    #[arg(long, value_name = "FILE", conflicts_with = "system")]
    output: Option<PathBuf>,
    /// Also print it as arrays of doubles
    #[arg(long, value_name = "LANGUAGE", conflicts_with = "system")]
    array: Option<LanguageArg>,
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
    report: ReportArgs,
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
    args.report.prepare()?;
    args.output.as_deref().map_or(Ok(()), output::check_destination)?;
    let (mut assessment, names) = assess(args)?;
    let repaired = assessment.repaired.take();
    if repaired.is_none() && (args.output.is_some() || args.array.is_some()) {
        assessment.warnings.push("no method is proved, so none is written".to_owned());
    }
    let array =
        args.array.zip(repaired.as_ref()).map(|(language, sheet)| sheet.to_array(language.into()));
    if args.run.json {
        let mut object = to_json(&assessment, started);
        if let Some(array) = array {
            object["array"] = array.into();
        }
        output::print_json(&object)?;
    } else {
        let array = array.map_or(String::new(), |array| array + "\n\n");
        output::print(&(details(&assessment, &names) + &array + &conclusion(&assessment)))?;
    }
    if let Some((path, sheet)) = args.output.as_ref().zip(repaired) {
        output::write_file(path, &sheet.to_file())?;
    }
    args.report
        .write(|| Report::of_assessment(&args.coefficients.display().to_string(), &assessment))?;
    Ok(exit(&assessment))
}

/// Also returns the name of each coefficient.
fn assess(args: &Args) -> Result<(Assessment, Vec<String>)> {
    let listing = args.listing.unwrap_or(if args.half { Listing::Half } else { Listing::Whole });
    // The input is read before the signal handlers are set, so that Ctrl-C ends a wait for it.
    if let Some(path) = &args.system {
        let point = Coefficients::read(&args.coefficients)?.listed(listing);
        let system = Problem::read(path)?;
        let names = system.variable_names().map(str::to_owned).collect();
        return Ok((settings(args)?.solution(&system, &point)?, names));
    }
    let table = Table::read_as(&args.coefficients, args.family.map(Family::from))?.listed(listing);
    let assessment = settings(args)?.table(&table)?;
    let names = assessment.entries.clone();
    Ok((assessment, names))
}

fn settings(args: &Args) -> Result<Certification> {
    let mut settings = with_progress(Certification::new())
        .digits(args.digits)
        .local(args.local)
        .global(args.global)
        .norm(args.norm.into())
        .budget(args.survival.add_to(args.run.budget())?);
    if let Some(path) = &args.certificate {
        settings = settings.certificate(path);
    }
    if let Some(orders) = &args.order {
        settings = with_order(settings, orders);
    }
    if let Some(order) = args.embedded_order {
        settings = settings.embedded_order(order);
    }
    if let Some(structure) = args.structure {
        settings = settings.structure(structure.into());
    }
    if let Some(radius) = &args.within {
        settings = settings.within(radius);
    }
    Ok(settings)
}

pub fn with_order(settings: Certification, orders: &Orders) -> Certification {
    match orders.0[..] {
        [order] => settings.order(order),
        _ => settings.generalized_order(&orders.0),
    }
}

/// Shows the global search on a terminal.
pub fn with_progress(settings: Certification) -> Certification {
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
fn table(heading: &str, values: &[DecimalInterval], names: &[String]) -> String {
    let name = |k: usize| names.get(k).cloned().unwrap_or_else(|| format!("g{}", k + 1));
    let width = (0..values.len()).map(|k| name(k).chars().count()).max().unwrap_or(0);
    let lines = values.iter().enumerate().map(|(k, x)| format!("  {:width$} in {x}\n", name(k)));
    format!("{heading}\n{}", lines.collect::<String>())
}

fn details(assessment: &Assessment, names: &[String]) -> String {
    let mut text = String::new();
    // A tableau's hundreds of entries would bury the rest. JSON and --output have them.
    if let (Some(norm1), Some(norm2)) = (&assessment.norm1, &assessment.norm2) {
        text += &table("An exact solution:", &assessment.coefficients, names);
        if !assessment.imaginary_parts.is_empty() {
            text += &table("Its imaginary parts:", &assessment.imaginary_parts, names);
        }
        let _ = writeln!(text, "  1-norm in {norm1}\n  2-norm in {norm2}");
        if let Some(right) = assessment.right_digits {
            let _ = writeln!(text, "  About {right} typed digits are right.");
        }
        text.push('\n');
    }
    if let Some(measures) = &assessment.measures {
        let is_new = |own: &(&str, _)| assessment.norm1.is_none() || !own.0.ends_with("-norm");
        let (names, values): (Vec<_>, Vec<_>) = measures
            .named()
            .into_iter()
            .filter(is_new)
            .map(|(name, value)| (name.to_owned(), value.clone()))
            .unzip();
        let whose = if assessment.coefficients.is_empty() {
            "the given numbers"
        } else {
            "the method that is proved"
        };
        text += &(table(&format!("Measures of {whose}:"), &values, &names) + "\n");
    }
    text += &suspects(assessment);
    if let Some(local) = assessment.local.as_ref().filter(|local| local.status == Outcome::Proved)
        && local.coefficients != assessment.coefficients
    {
        text += &(table("The local minimizer:", &local.coefficients, names) + "\n");
    }
    text
}

fn suspects(assessment: &Assessment) -> String {
    let mut text = String::new();
    for mend in assessment.suspects.chunk_by(|a, b| a.group == b.group) {
        let heading = if text.is_empty() { "Likeliest mistake" } else { "Or else" };
        let standing = if mend[0].is_proved { "proved to give" } else { "a suggestion for" };
        let _ = writeln!(text, "{heading} ({standing} order {}):", mend[0].order);
        for suspect in mend {
            let value = suspect.fraction.as_ref().unwrap_or(&suspect.should_be);
            let _ =
                writeln!(text, "  {} is {}, and should be {value}", suspect.entry, suspect.typed);
        }
    }
    if text.is_empty() { text } else { text + "\n" }
}

/// Any better method, the warnings, and then what is proved.
pub fn conclusion(assessment: &Assessment) -> String {
    let better = assessment.global.iter().filter(|global| !global.is_input);
    let better = better.map(|best| {
        table("The best method that was found:", &best.coefficients, &assessment.entries) + "\n"
    });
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
