//! `taylorbound compare`.

use super::output::{self, Exit, interval_json};
use super::problem_args::{GoalArgs, ProblemArgs};
use super::report_args::{ReportArgs, title};
use super::run_args::RunArgs;
use serde_json::{Value, json};
use std::time::Instant;
use taylorbound::report::{Comparison, Trial};
use taylorbound::{Bounder, Result, Status};

/// Plain intervals seldom finish, so each bounder stops here unless the user sets a limit.
const DEFAULT_MAX_BOXES: u64 = 200_000;

/// Run every bounder on one problem under the same budget, and compare their work
#[derive(clap::Args)]
#[command(after_help = "\
Each bounder gets --max-boxes boxes and an equal share of --time-limit. With neither, each gets
200,000 boxes.

Examples:
  taylorbound compare -e '1 + x^5 - x^4' --var 'x=[0,1]'
  taylorbound compare data/problems/beale2.bch --report beale.html
  taylorbound compare data/problems/lj4_tight.bch --time-limit 35 --export figures")]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    let problem = args.problem.load()?;
    let mut budget = args.run.budget();
    if !args.run.json {
        output::show_warnings(problem.warnings());
    }
    let goal = args.goal.for_problem(&problem);
    let mut minimizer = goal.minimizer().trace(args.report.prepare()?);
    match (args.run.time_limit, goal.max_boxes) {
        (Some(limit), _) => budget = budget.time_limit(limit / Bounder::ALL.len() as u32),
        (None, None) => minimizer = minimizer.max_boxes(DEFAULT_MAX_BOXES),
        (None, Some(_)) => {}
    }
    minimizer = minimizer.budget(budget);
    if let Some(line) = output::progress_line() {
        minimizer = minimizer.progress(move |now| {
            line.set_message(format!("{} boxes, {} queued", now.boxes, now.queue));
            line.tick();
        });
    }
    let compare = if goal.maximize { Comparison::maximize } else { Comparison::minimize };
    let comparison = compare(&minimizer, &problem);
    // The progress line goes with it.
    drop(minimizer);
    let (comparison, seconds) = (comparison?, started.elapsed().as_secs_f64());

    // The question is answered if any bounder has answered it.
    let reached =
        |status: &Status| comparison.trials.iter().any(|own| own.minimum.status == *status);
    let status = [Status::Proved, Status::Infeasible, Status::Unbounded, Status::Limit]
        .into_iter()
        .find(reached);
    let status = status.unwrap_or(Status::Undecided);
    let report = comparison.report(&title(&args.problem, &goal));
    if args.run.json {
        let skipped = comparison.skipped.iter().map(|(bounder, why)| (bounder.name(), &why[..]));
        output::print_json(&json!({
            "status": status.name(),
            "rows": Value::from_iter(comparison.trials.iter().map(row)),
            "skipped": Value::from_iter(skipped),
            "relaxed_equalities": goal.relaxation().map(|(_, slack)| slack),
"relaxed_constraints": goal.relax_constraints.filter(|&slack| slack > 0.0),
            "warnings": problem.warnings(),
            "seconds": seconds, }))?;
    } else {
        output::print(&report.to_text())?;
    }
    args.report.write(|| report)?;
    Ok(if status.is_answer() { Exit::Answered } else { Exit::Stopped })
}

fn row(Trial { bounder, minimum, seconds, .. }: &Trial) -> Value {
    let rejections = minimum.rejections.iter().map(|(test, count)| (test.name(), *count));
    json!({
        "bounder": bounder.name(),
        "status": minimum.status.name(),
        "optimum": interval_json(minimum.optimum),
        "boxes": minimum.boxes,
        "max_queue": minimum.max_queue,
        "rejections": Value::from_iter(rejections),
        "defined_everywhere": minimum.defined_everywhere,
        "reason": minimum.reason(),
        "seconds": seconds,
    })
}
