//! Arguments, progress, printing and exit codes. Each command has a file of its own.

mod ampl;
mod bound;
mod boxes;
mod certify;
mod check;
mod compare;
mod discover;
mod method_args;
mod minimize;
mod norm_arg;
mod output;
mod problem_args;
mod ranks;
mod report_args;
mod reproduce;
mod run_args;
mod solve;

use clap::{CommandFactory, Parser, Subcommand};
use output::Exit;
use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::Instant;

/// `--time-limit` counts from here.
static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Validated numerics: proved global minima, and certified coefficients of integrators.
#[derive(Parser)]
#[command(
    name = "taylorbound",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  taylorbound discover --order 6 --stages 9 --prove
  taylorbound minimize -e '1 + x^5 - x^4' --var 'x=[0,1]'
  taylorbound compare -e 'x^2 - x*y + y^4' --var 'x=[-1,1]' --var 'y=[-1,1]'

As a solver for Pyomo, JuMP or AMPL: taylorbound STUB -AMPL [key=value]...

Exit codes: 0 answered, 1 refuted or invalid, 2 bad input, 3 stopped early."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Bound(bound::Args),
    Minimize(minimize::Args),
    Solve(solve::Args),
    Compare(compare::Args),
    Discover(discover::Args),
    Certify(certify::Args),
    Check(check::Args),
    Reproduce(reproduce::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  taylorbound completions bash > ~/.local/share/bash-completion/completions/taylorbound"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

pub fn run() -> ExitCode {
    LazyLock::force(&STARTED);
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = ampl::run(&arguments).unwrap_or_else(|| match Cli::parse().command {
        Command::Bound(args) => bound::run(&args),
        Command::Minimize(args) => minimize::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Reproduce(args) => reproduce::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Completions { shell } => completions(shell),
        Command::Discover(args) => discover::run(&args),
        Command::Certify(args) => certify::run(&args),
    });
    let exit = match outcome {
        // Any other code from a silent rank would make `mpirun` end rank 0 before it has spoken.
        Ok(_) if ranks::is_silent() => Exit::Answered,
        Ok(exit) => exit,
        Err(error) => {
            output::warn(&format!("error: {error}"));
            return ExitCode::from(Exit::BadInput as u8);
        }
    };
    ranks::leave();
    ExitCode::from(exit as u8)
}

fn completions(shell: clap_complete::Shell) -> taylorbound::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "taylorbound", &mut script);
    output::print(&String::from_utf8_lossy(&script)).map(|()| Exit::Answered)
}
