//! `taylorbound bound`.

use super::output::{self, Exit, interval_json};
use super::problem_args::{ProblemArgs, bounder_parser};
use std::time::Instant;
use taylorbound::{Bounder, Result, format_interval};

/// Enclose the range of a function over a box, with no splitting
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  taylorbound bound -e '1 + x^5 - x^4' --var 'x=[0.7,0.9]'
  taylorbound bound data/problems/beale2.bch --bounder qfb --taylor-order 8 --json")]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The method
    #[arg(long, value_name = "B", default_value = "auto", value_parser = bounder_parser())]
    bounder: Bounder,
    /// The order of the Taylor model [default: 5]
    #[arg(long, value_name = "N")]
    taylor_order: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let (started, problem) = (Instant::now(), args.problem.load()?);
    let bound = taylorbound::bound(&problem, args.bounder, args.taylor_order)?;
    if args.json {
        output::print_json(&serde_json::json!({
            "status": if bound.range.is_empty() { "infeasible" } else { "proved" },
            "range": interval_json(bound.range),
            "defined_everywhere": bound.defined_everywhere,
            "warnings": problem.warnings(),
            "seconds": started.elapsed().as_secs_f64(),
        }))?;
        return Ok(Exit::Answered);
    }
    output::show_warnings(problem.warnings());
    let mut text = format!("range  {}\n", format_interval(bound.range));
    if bound.range.is_empty() {
        text += "The function is defined nowhere in the box.\n";
    } else if !bound.defined_everywhere {
        text += "The function may be undefined in part of the box. The range is over the rest.\n";
    }
    if problem.is_constrained() {
        text += "The constraints are not used: this is the range over the whole box.\n";
    }
    output::print(&text).map(|()| Exit::Answered)
}
