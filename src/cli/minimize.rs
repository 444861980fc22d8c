//! `taylorbound minimize`.

use super::boxes;
use super::output::{self, Exit, interval_json};
use super::problem_args::{GoalArgs, ProblemArgs, bounder_parser};
use super::report_args::{ReportArgs, title};
use super::run_args::{RunArgs, SurvivalArgs};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::time::Instant;
use taylorbound::report::Report;
use taylorbound::{
    Bounder, Minimum, Problem, Result, Status, format_interval, format_lower, format_upper,
};

/// Prove the global minimum of a function, and locate every point that has it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  taylorbound minimize -e '1 + x^5 - x^4' --var 'x=[0,1]'
  taylorbound minimize data/problems/lj4_wide.bch --abs-tol 1e-10 --rel-tol 0
  taylorbound minimize data/problems/least_norm_6_9.bch --certificate proof.certificate")]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// What rejects and shrinks boxes
    #[arg(long, value_name = "B", default_value = "auto", value_parser = bounder_parser())]
    bounder: Bounder,
    #[command(flatten)]
    goal: GoalArgs,
    /// Enclose the optimum and each unique optimizer to about this many digits
    #[arg(long, value_name = "D")]
    digits: Option<usize>,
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

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    let (problem, budget) = (args.problem.load()?, args.survival.add_to(args.run.budget())?);
    if !args.run.json {
        output::show_warnings(problem.warnings());
    }
    let goal = args.goal.for_problem(&problem);
    let mut minimizer = goal.minimizer().bounder(args.bounder).budget(budget);
    minimizer = minimizer.trace(args.report.prepare()?);
    if let Some(digits) = args.digits {
        minimizer = minimizer.digits(digits);
    }
    if let Some(path) = &args.certificate {
        minimizer = minimizer.certificate(path);
    }
    if let Some(line) = output::progress_line() {
        minimizer = minimizer.progress(move |now| {
            let (lower, upper) = (format_lower(now.lower), format_upper(now.upper));
            line.set_message(format!(
                "[{lower}, {upper}]  {} boxes, {} queued",
                now.boxes, now.queue
            ));
            line.tick();
        });
    }
    let minimum =
        if goal.maximize { minimizer.maximize(&problem) } else { minimizer.minimize(&problem) };
    // The progress line goes with it.
    drop(minimizer);
    let (minimum, seconds) = (minimum?, started.elapsed().as_secs_f64());
    if args.run.json {
        output::print_json(&as_json(&minimum, &problem, &goal, seconds))?;
    } else {
        output::show_warnings(&minimum.warnings[problem.warnings().len()..]);
        output::print(&as_text(&minimum, &problem, &goal, seconds))?;
    }
    args.report.write(|| Report::of_minimum(&title(&args.problem, &goal), &problem, &minimum))?;
    Ok(if minimum.status.is_answer() { Exit::Answered } else { Exit::Stopped })
}

fn as_json(minimum: &Minimum, problem: &Problem, goal: &GoalArgs, seconds: f64) -> Value {
    let optimizers = minimum
        .optimizers
        .iter()
        .map(|each| json!({"box": boxes::as_json(&each.sides, each.digits.as_deref()), "unique": each.unique}));
    json!({
        "status": minimum.status.name(),
        "optimum": minimum.digits.as_ref().map_or_else(|| interval_json(minimum.optimum), |digits| json!(digits)),
        "variables": Value::from_iter(problem.variable_names()),
        "optimizers": Value::from_iter(optimizers),
        "best_point": minimum.best_point.as_deref().map(|sides| boxes::as_json(sides, None)),
        "boxes": minimum.boxes,
        "max_queue": minimum.max_queue,
        "rejections": Value::from_iter(minimum.rejections.iter().map(|(test, count)| (test.name(), *count))),
        "defined_everywhere": minimum.defined_everywhere,
        "maximize": goal.maximize,
    "relaxed_equalities": goal.relaxation().map(|(_, slack)| slack),
    "relaxed_constraints": goal.relax_constraints.filter(|&slack| slack > 0.0),
        "reason": minimum.reason(),
        "cause": minimum.diagnosis.as_ref().map(|diagnosis| diagnosis.cause.name()),
        "warnings": minimum.warnings,
        "seconds": seconds,
    })
}

fn as_text(minimum: &Minimum, problem: &Problem, goal: &GoalArgs, seconds: f64) -> String {
    let (value, point) =
        if goal.maximize { ("maximum", "maximizer") } else { ("minimum", "minimizer") };
    let mut lines = vec![match (minimum.status, minimum.reason()) {
        (Status::Infeasible, _) => {
            "infeasible: no point meets the constraints and has a defined objective".to_owned()
        }
        (Status::Unbounded, Some(reason)) => format!("unbounded: {reason}."),
        (status, Some(reason)) => {
            format!("{}: {reason}.\nWhat follows is still proved.", status.name())
        }
        (status, None) => status.name().to_owned(),
    }];
    if !matches!(minimum.status, Status::Infeasible | Status::Unbounded) {
        let optimum = minimum
            .digits
            .as_ref()
            .map_or_else(|| format_interval(minimum.optimum), ToString::to_string);
        lines.push(format!("{value}  {optimum}"));
        let count = minimum.optimizers.len();
        lines.push(format!(
            "Every global {point} is in {}:",
            if count == 1 { "this box".to_owned() } else { format!("one of these {count} boxes") }
        ));
        let each = minimum.optimizers.iter().map(|optimizer| {
            let words =
                if optimizer.unique { format!(", with a unique {point}") } else { String::new() };
            (words, &optimizer.sides[..], optimizer.digits.as_deref())
        });
        lines.extend(boxes::as_text(problem, each));
        if minimum.best_point.is_none() {
            lines.push("No feasible point is proved: the problem may have none.".to_owned());
        }
        if !minimum.defined_everywhere {
            lines.push(format!(
                "The objective may be undefined in part of the box. The {value} is over the rest."
            ));
        }
    }
    if let Some((what, slack)) = goal.relaxation() {
        lines.push(format!("This is the relaxed problem: each {what} may be off by {slack:e}."));
    }
    lines.push(format!(
        "{} boxes, at most {} queued, {seconds:.3} s",
        minimum.boxes, minimum.max_queue
    ));
    lines.join("\n")
}
