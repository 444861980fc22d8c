//! The protocol by which AMPL, Pyomo and JuMP call a solver: `taylorbound STUB -AMPL [key=value]...`.

use super::output::{self, Exit};
use super::problem_args::GoalArgs;
use super::run_args::{RunArgs, SurvivalArgs};
use clap::Parser;
use std::ffi::OsString;
use std::io::BufRead;
use std::path::{Path, PathBuf};
use taylorbound::{
    Error, Minimum, Problem, Result, Status, Stop, format_interval, format_lower, format_upper,
};

const OPTIONS_VARIABLE: &str = "taylorbound_options";
/// Other solvers' names for the same options.
const ALIASES: [(&str, &str); 4] = [
    ("timelimit", "time-limit"),
    ("timelim", "time-limit"),
    ("maxtime", "time-limit"),
    ("mipgap", "rel-tol"),
];
/// Callers pass these to every solver, and they change no answer.
const IGNORED: [&str; 2] = ["wantsol", "outlev"];
const FAILURE: u32 = 500;

/// Each `key=value` is a flag of `minimize`.
#[derive(Parser)]
#[command(
    name = "taylorbound STUB -AMPL",
    no_binary_name = true,
    args_override_self = true,
    disable_help_flag = true
)]
struct Options {
    #[command(flatten)]
    goal: GoalArgs,
    #[arg(long)]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    survival: SurvivalArgs,
}

/// What the solution file repeats from the problem's first two lines.
struct Heading {
    options: Vec<String>,
    variables: usize,
    constraints: usize,
    has_objective: bool,
}

struct Answer {
    message: Vec<String>,
    code: u32,
    point: Vec<f64>,
    suffixes: Vec<(&'static str, String)>,
}

/// `None` unless the arguments are those of the protocol.
pub fn run(arguments: &[OsString]) -> Option<Result<Exit>> {
    match arguments {
        [only] if only == "-v" => Some(output::print(&signature()).map(|()| Exit::Answered)),
        [stub, flag, options @ ..] if flag == "-AMPL" => Some(answer(Path::new(stub), options)),
        _ => None,
    }
}

fn signature() -> String {
    format!("taylorbound {}", env!("CARGO_PKG_VERSION"))
}

/// Callers ignore the solution file unless the exit code is 0, so even a refusal is written there.
fn answer(stub: &Path, options: &[OsString]) -> Result<Exit> {
    let mut path = stub.to_owned();
    if path.extension().is_none_or(|extension| extension != "nl") {
        path.as_mut_os_string().push(".nl");
    }
    let heading = Heading::read(&path)?;
    let answer = solve(&path, options).unwrap_or_else(|error| Answer {
        message: vec![format!("{}: failure: {error}", signature())],
        code: FAILURE,
        point: Vec::new(),
        suffixes: Vec::new(),
    });
    output::write_file(&path.with_extension("sol"), &answer.to_file(&heading))?;
    output::print(&answer.message.join("\n")).map(|()| Exit::Answered)
}

/// The words of the variable. Quotes keep spaces in one.
fn words(text: &str) -> Vec<String> {
    let mut is_quoted = false;
    let is_gap = |c: char| {
        is_quoted ^= c == '"' || c == '\'';
        c.is_whitespace() && !is_quoted
    };
    text.split(is_gap)
        .filter(|word| !word.is_empty())
        .map(|word| word.replace(['"', '\''], ""))
        .collect()
}

fn options(given: &[OsString]) -> Result<Options> {
    let stored = words(&std::env::var(OPTIONS_VARIABLE).unwrap_or_default());
    let mut all =
        stored.into_iter().chain(given.iter().map(|word| word.to_string_lossy().into_owned()));
    let mut flags = Vec::new();
    while let Some(word) = all.next() {
        // AMPL also has `key value`.
        let (key, value) = match word.split_once('=') {
            Some((key, value)) => (key.to_owned(), value.to_owned()),
            None => (word, all.next().unwrap_or_default()),
        };
        let key = key.to_ascii_lowercase().replace('_', "-");
        let key = ALIASES.iter().find(|alias| alias.0 == key).map_or(&*key, |alias| alias.1);
        flags.extend((!IGNORED.contains(&key)).then(|| format!("--{key}={value}")));
    }
    Options::try_parse_from(flags).map_err(|error| {
        let text = error.to_string();
        Error::Invalid(format!(
            "bad option: {}",
            text.lines().next().unwrap_or_default().trim_start_matches("error: ")
        ))
    })
}

fn solve(path: &Path, given: &[OsString]) -> Result<Answer> {
    let (options, problem) = (options(given)?, Problem::read(path)?);
    // Only one point is returned, so locating the others would be wasted.
    let mut minimizer = options
        .goal
        .minimizer()
        .optimizer_width(f64::INFINITY)
        .budget(options.survival.add_to(options.run.budget())?);
    if let Some(path) = &options.certificate {
        minimizer = minimizer.certificate(path);
    }
    let minimum = minimizer.optimize(&problem)?;
    let (code, outcome) = outcome(&minimum);
    let mut message = vec![format!("{}: {outcome}", signature())];
    let mut suffixes = Vec::new();
    if !minimum.optimum.is_empty() {
        message
            .push(format!("The optimum is proved to lie in {}.", format_interval(minimum.optimum)));
        let [lower, upper] =
            [format_lower(minimum.optimum.inf()), format_upper(minimum.optimum.sup())];
        let best = if problem.is_maximization() { upper.clone() } else { lower.clone() };
        suffixes = vec![("lower_bound", lower), ("upper_bound", upper), ("bestbound", best)];
    }
    message.extend(
        options
            .goal
            .relaxation()
            .map(|(what, slack)| format!("Each {what} may be off by {slack:e}.")),
    );
    message.extend(minimum.warnings.iter().map(|warning| format!("Warning: {warning}.")));
    let point = minimum.best_point.iter().flatten().map(|side| side.mid()).collect();
    Ok(Answer { message, code, point, suffixes })
}

/// AMPL's code, and words. JuMP looks for those about the time limit.
fn outcome(minimum: &Minimum) -> (u32, String) {
    let reason = minimum.reason().unwrap_or_default();
    let (base, point) = if minimum.best_point.is_some() {
        (400, "feasible solution")
    } else {
        (470, "no solution")
    };
    match (minimum.status, minimum.stop) {
        (Status::Proved, _) => (0, "optimal solution, with proof".to_owned()),
        (Status::Infeasible, _) => (200, "infeasible, with proof".to_owned()),
        (Status::Unbounded, _) => (300, reason),
        (_, Some(Stop::Interrupt)) => (base + 1, format!("interrupted, {point}")),
        (_, Some(Stop::Time)) => (base + 2, format!("time limit, {point}")),
        (_, Some(Stop::Boxes)) => (base + 4, format!("node limit, {point}")),
        // Callers would take the codes for an uncertain result as success.
        _ => (base, format!("not finished, {point}: {reason}")),
    }
}

impl Heading {
    fn read(path: &Path) -> Result<Self> {
        let fault =
            |cause: &dyn std::fmt::Display| Error::Invalid(format!("{}: {cause}", path.display()));
        let file = std::fs::File::open(path).map_err(|error| fault(&error))?;
        let mut lines = std::io::BufReader::new(std::io::Read::take(file, 1 << 16))
            .split(b'\n')
            .map_while(std::io::Result::ok);
        let mut numbers = || {
            let line = String::from_utf8_lossy(&lines.next().unwrap_or_default()).into_owned();
            let code =
                line.split('#').next().unwrap_or_default().trim_start_matches(char::is_alphabetic);
            code.split_whitespace().map_while(|word| word.parse().ok()).collect::<Vec<usize>>()
        };
        let (mut options, sizes) = (numbers(), numbers());
        let (Some(&count), [variables, constraints, objectives, ..]) =
            (options.first(), &sizes[..])
        else {
            return Err(fault(&"this is not an .nl file"));
        };
        options.resize(count.min(9) + 1, 0);
        // A second option of 3 would promise a tolerance after the counts.
        options
            .iter_mut()
            .skip(2)
            .take(1)
            .filter(|second| **second == 3)
            .for_each(|second| *second = 1);
        let options = options.iter().map(usize::to_string).collect();
        Ok(Self {
            options,
            variables: *variables,
            constraints: *constraints,
            has_objective: *objectives > 0,
        })
    }
}

impl Answer {
    fn to_file(&self, heading: &Heading) -> String {
        // An empty line would end the message.
        let mut lines: Vec<String> =
            self.message.iter().map(|line| line.replace(char::is_control, " ")).collect();
        lines.extend([String::new(), "Options".to_owned()]);
        lines.extend_from_slice(&heading.options);
        lines.extend(
            [heading.constraints, 0, heading.variables, self.point.len()]
                .map(|count| count.to_string()),
        );
        lines.extend(self.point.iter().map(|value| format!("{value:?}")));
        lines.push(format!("objno 0 {}", self.code));
        for (name, value) in self.suffixes.iter().filter(|_| heading.has_objective) {
            // The kind 6 is a real number on an objective.
            lines.push(format!("suffix 6 1 {} 0 0\n{name}\n0 {value}", name.len() + 1));
        }
        lines.join("\n") + "\n"
    }
}
