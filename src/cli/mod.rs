//! Arguments, progress, printing and exit codes. Each command has a file of its own.

mod discover;
mod output;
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
    Discover(discover::Args),
}

pub fn run() -> ExitCode {
    let outcome: taylorbound::Result<Exit> = match Cli::parse().command {
        Command::Discover(args) => discover::run(&args),
    };
    let exit = outcome.unwrap_or_else(|error| {
        output::warn(&format!("error: {error}"));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}
