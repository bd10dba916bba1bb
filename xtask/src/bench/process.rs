//! Runs another program, with its time and peak memory.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wait4::Wait4;

use super::figures::figure;

pub(super) struct Finished {
    pub(super) output: String,
    pub(super) seconds: f64,
    pub(super) processor_seconds: f64,
    pub(super) peak_mebibytes: f64,
}

pub(super) fn run(command: &mut Command) -> Result<Finished> {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().with_context(|| format!("cannot run {command:?}"))?;
    let mut output = String::new();
    child.stdout.take().context("the output is piped")?.read_to_string(&mut output)?;
    let ended = child.wait4()?;
    ensure!(ended.status.success(), "{command:?} ended with {}", ended.status);
    Ok(Finished {
        output,
        seconds: started.elapsed().as_secs_f64(),
        processor_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        peak_mebibytes: ended.rusage.maxrss as f64 / f64::from(1 << 20),
    })
}

/// `tsa` as a process of its own, so that a measured solve starts cold, as a user's does.
pub(super) struct Tsa(PathBuf);

/// The fields of `tsa solve --json` that are measured.
#[derive(Deserialize)]
pub(super) struct Plan {
    pub(super) cost: f64,
    pub(super) status: uflp_solver::Status,
    pub(super) lower_bound: Option<f64>,
    pub(super) gap_percent: Option<f64>,
    pub(super) open: Vec<String>,
}

impl Plan {
    pub(super) fn verdict(&self) -> String {
        match (self.status, self.gap_percent) {
            (uflp_solver::Status::Optimal, _) => "optimal".into(),
            (_, Some(gap)) => format!("gap {}%", figure(gap)),
            (_, None) => "no bound".into(),
        }
    }
}

impl Tsa {
    pub(super) fn new() -> Result<Self> {
        std::env::current_exe().map(Self).context("cannot find the running program")
    }

    pub(super) fn command(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.0);
        command.args(["tsa", subcommand]);
        command
    }

    /// Runs `tsa solve` with `input` and the space-separated `flags`.
    pub(super) fn solve(&self, input: &[&Path], flags: &str) -> Result<(Plan, Finished)> {
        let finished =
            run(self.command("solve").args(input).args(flags.split_whitespace()).arg("--json").stderr(Stdio::null()))?;
        Ok((serde_json::from_str(&finished.output)?, finished))
    }
}
