//! The `tsa` command. It is a library only so that the Python package can install it too, and promises no API.
#![doc(hidden)]

mod commands;
mod interrupt;
mod output_args;
mod problem_args;
mod progress;
mod settings;
mod terminal;

use std::ffi::OsString;
use std::time::Instant;

use clap::{ArgAction, Parser};

use crate::commands::Command;
pub use crate::commands::read_plan;

const EXAMPLES: &str = "\
Examples:
  tsa generate euclidean --sites 200 --out points.txt
  tsa solve points.txt --out results
  tsa check points.txt results/plan.json

Exit codes: 0 success, 1 bad input or no feasible plan, 2 bad usage.";

/// Chooses the sites to open so that fixed and service costs are least, and proves how good the plan is.
#[derive(Parser)]
#[command(name = "tsa", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Trace the work on standard error; repeat for more detail
    #[arg(short, long, action = ArgAction::Count, global = true, help_heading = "Output")]
    verbose: u8,
}

/// A mistake on the command line that clap cannot see. It exits with 2, as clap's own errors do.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct UsageError(String);

/// Runs a command line, whose first word is the name of the program, and returns its exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let started = Instant::now();
    let cli = Cli::parse_from(words);
    terminal::start_tracing(cli.verbose);
    let Err(error) = cli.command.run(started) else { return 0 };
    terminal::error(format_args!("{error:#}"));
    let is_usage = error.is::<UsageError>() || error.downcast_ref().is_some_and(uflp_report::Error::is_usage);
    if error.downcast_ref().is_some_and(uflp_report::Error::is_interrupted) || error.is::<interrupt::Interrupted>() {
        return interrupt::EXIT_INTERRUPTED;
    }
    if is_usage { 2 } else { 1 }
}
