//! The workspace's own tasks, one module each. Run them with `cargo xtask`.

mod api;
mod bench;
mod fetch;
mod reproduce;
mod terminal;
mod workspace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use crate::terminal::say;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Download public benchmark instances into the cache
    Fetch(fetch::Arguments),
    /// Run the paper's protocol and write its tables, with the published figures beside ours
    Reproduce(reproduce::Arguments),
    /// Measure speed and quality, and print the tables as Markdown
    Bench(bench::Arguments),
    /// Check that the libraries still have every public item of the last release
    Api(api::Arguments),
    /// Be `tsa`, so that measuring it takes no second build
    #[command(hide = true, disable_help_flag = true)]
    Tsa {
        #[arg(allow_hyphen_values = true)]
        words: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Fetch(arguments) => fetch::run(&arguments),
        Task::Api(arguments) => api::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Reproduce(arguments) => reproduce::run(&arguments),
        Task::Tsa { words } => return tsa_cli::run(std::iter::once("tsa".into()).chain(words)).into(),
    };
    result.map_or_else(
        |error| {
            say(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
