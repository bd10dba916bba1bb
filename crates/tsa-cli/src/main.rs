//! The `tsa` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(tsa_cli::run(std::env::args_os()))
}
