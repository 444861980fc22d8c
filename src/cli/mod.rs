//! Arguments, progress, printing and exit codes. Each command has a file of its own.

mod bound;
mod check;
mod discover;
mod minimize;
mod output;
mod problem_args;
mod run_args;

use clap::{Parser, Subcommand};
use output::Exit;
use std::process::ExitCode;

/// Validated numerics: proved global minima, and certified coefficients of integrators.
#[derive(Parser)]
#[command(name = "taylorbound", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Bound(bound::Args),
    Minimize(minimize::Args),
    Discover(discover::Args),
    Check(check::Args),
}

pub fn run() -> ExitCode {
    let outcome: taylorbound::Result<Exit> = match Cli::parse().command {
        Command::Bound(args) => bound::run(&args),
        Command::Minimize(args) => minimize::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Discover(args) => discover::run(&args),
    };
    let exit = outcome.unwrap_or_else(|error| {
        output::warn(&format!("error: {error}"));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}
