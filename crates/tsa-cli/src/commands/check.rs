//! `tsa check`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use tsa_common::text_file;

use crate::problem_args::{CountArgs, ProblemArgs};
use crate::{UsageError, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa check cap71.txt cap71.txt.opt
  tsa check cap71.txt results/plan.json --max-open 5
  tsa check --sites sites.csv --customers customers.csv results/plan.json";

const MAX_MEBIBYTES: u64 = 512;

/// Recompute a plan's cost and verify it against the problem
///
/// It fails if the plan breaks a rule, overloads a site or states a wrong cost, and without capacities if it sends a
/// customer anywhere but to a cheapest open site. Give the same problem flags as to `tsa solve`. Optimality is not
/// verified.
#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    override_usage = "tsa check [OPTIONS] <FILE> <SOLUTION>\n       \
                      tsa check [OPTIONS] --sites <FILE> --customers <FILE> <SOLUTION>"
)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    counts: CountArgs,

    #[command(flatten)]
    problem: ProblemArgs,

    /// A plan in JSON, or a benchmark solution file (.opt, .bub)
    #[arg(help_heading = "Plan")]
    solution: Option<PathBuf>,

    /// Print one JSON object in place of text
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl CheckArgs {
    pub(crate) fn run(mut self) -> anyhow::Result<()> {
        // With tables there is one path, and clap takes it for the instance.
        let path = self.solution.or_else(|| self.problem.file.take()).filter(|_| self.problem.is_given());
        let path = path.ok_or_else(|| UsageError("name an instance and a solution: tsa check FILE SOLUTION".into()))?;
        let problem = self.problem.load(self.counts)?;

        let checked = uflp_report::check(&problem, &read_plan(&path)?, &path)?;
        terminal::print(|output| if self.json { checked.write_json(output) } else { writeln!(output, "{checked}") })
    }
}

/// The text of a stored plan.
pub fn read_plan(path: &Path) -> anyhow::Result<String> {
    text_file::read(path, MAX_MEBIBYTES).with_context(|| format!("cannot read {}", path.display()))
}
