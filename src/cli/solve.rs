//! `taylorbound solve`.

use super::boxes;
use super::output::{self, Exit};
use super::report_args::ReportArgs;
use super::run_args::{RunArgs, SurvivalArgs};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::time::Instant;
use taylorbound::report::Report;
use taylorbound::{Problem, Result, Roots, Solver, Status};

/// Find every solution of a system in a box, and prove that there is no other
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  taylorbound solve -e 'sin(x) = x/10' --var 'x=[-20,20]'
  taylorbound solve -e 'x^2 + y^2 = 1' -e 'y - x^3' --var x --var y --digits 50")]
pub struct Args {
    /// A problem file, or - for standard input. It needs no objective
    #[arg(value_name = "SYSTEM", required_unless_present = "equations", conflicts_with_all = ["equations", "variables"])]
    file: Option<PathBuf>,
    /// An equation, or an expression that is to be zero, in place of a file
    #[arg(short, long = "expr", value_name = "EQUATION", allow_hyphen_values = true)]
    equations: Vec<String>,
    /// A variable of the equations, such as 'x=[0,1]'
    #[arg(long = "var", value_name = "NAME=[A,B]")]
    variables: Vec<String>,
    /// One more constraint, such as 'x <= y'
    #[arg(long = "constraint", value_name = "C", allow_hyphen_values = true)]
    constraints: Vec<String>,
    /// Enclose each unique solution to about this many digits
    #[arg(long, value_name = "D")]
    digits: Option<usize>,
    /// Stop after this many boxes
    #[arg(long, value_name = "N")]
    max_boxes: Option<u64>,
    /// Write a certificate that `check` verifies
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    survival: SurvivalArgs,
}

impl Args {
    fn load(&self) -> Result<Problem> {
        let system = match &self.file {
            Some(path) => Problem::read(path)?,
            None => Problem::from_equations(&self.equations, &self.variables)?,
        };
        if self.constraints.is_empty() {
            Ok(system)
        } else {
            system.with_constraints(&self.constraints)
        }
    }

    fn title(&self) -> String {
        let file = self.file.as_ref().and_then(|path| path.file_name());
        format!(
            "The solutions of {}",
            file.map_or(self.equations.join(", "), |name| name.to_string_lossy().into_owned())
        )
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    let system = args.load()?;
    let mut solver = Solver::new()
        .budget(args.survival.add_to(args.run.budget())?)
        .max_boxes(args.max_boxes.unwrap_or(u64::MAX))
        .trace(args.report.prepare()?);
    if let Some(digits) = args.digits {
        solver = solver.digits(digits);
    }
    if let Some(path) = &args.certificate {
        solver = solver.certificate(path);
    }
    if let Some(line) = output::progress_line() {
        solver = solver.progress(move |now| {
            line.set_message(format!("{} boxes, {} left", now.boxes, now.queue));
            line.tick();
        });
    }
    let roots = solver.solve(&system);
    // The progress line goes with it.
    drop(solver);
    let (roots, seconds) = (roots?, started.elapsed().as_secs_f64());
    if args.run.json {
        output::print_json(&as_json(&roots, &system, seconds))?;
    } else {
        output::show_warnings(&roots.warnings);
        output::print(&as_text(&roots, &system, seconds))?;
    }
    args.report.write(|| Report::of_roots(&args.title(), &system, &roots))?;
    Ok(if roots.status.is_answer() { Exit::Answered } else { Exit::Stopped })
}

fn as_json(roots: &Roots, system: &Problem, seconds: f64) -> Value {
    let solutions = roots.solutions.iter().map(|root| json!({"box": boxes::as_json(&root.sides, root.digits.as_deref()), "unique": root.unique}));
    json!({
        "status": roots.status.name(),
        "variables": Value::from_iter(system.variable_names()),
        "solutions": Value::from_iter(solutions),
        "boxes": roots.boxes,
        "max_queue": roots.max_queue,
        "reason": roots.reason(),
        "cause": roots.diagnosis.as_ref().map(|diagnosis| diagnosis.cause.name()),
        "warnings": roots.warnings,
        "seconds": seconds,
    })
}

fn as_text(roots: &Roots, system: &Problem, seconds: f64) -> String {
    let unique = roots.solutions.iter().filter(|root| root.unique).count();
    let count = format!("{unique} solution{}", if unique == 1 { "" } else { "s" });
    let mut lines = vec![match (roots.status, roots.reason()) {
        (Status::Infeasible, _) => "infeasible: there is no solution".to_owned(),
        (status, Some(reason)) => format!(
            "{}: {reason}.\nStill proved: {count}, and any others are in the open boxes.",
            status.name()
        ),
        (status, None) => format!("{}: exactly {count}", status.name()),
    }];
    let each = roots.solutions.iter().map(|root| {
        (
            if root.unique { ", with exactly one solution" } else { ", open" }.to_owned(),
            &root.sides[..],
            root.digits.as_deref(),
        )
    });
    lines.extend(boxes::as_text(system, each));
    lines
        .push(format!("{} boxes, at most {} queued, {seconds:.3} s", roots.boxes, roots.max_queue));
    lines.join("\n")
}
