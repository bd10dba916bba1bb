//! `tsa check`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use tsa_common::text_file;
use uflp_report::{Config, Group};
use uflp_tables::Watch;

use crate::problem_args::{self, InputAndRules, ProblemArgs};
use crate::{UsageError, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa check results/plan.json
  tsa check cap71.txt cap71.txt.opt
  tsa check cap71.txt results/plan.json --max-open 5
  tsa check --sites sites.csv --customers customers.csv results/plan.json";

const MAX_MEBIBYTES: u64 = 512;

/// Recompute a plan's cost and verify it against the problem
///
/// It fails if the plan breaks a rule, overloads a site or states a wrong cost, and without capacities if it sends a
/// customer anywhere but to a cheapest open site. The problem is that of the problem.toml beside the plan, unless
/// flags name its input. Optimality is not verified.
#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    override_usage = "tsa check [OPTIONS] <SOLUTION>\n       \
                      tsa check [OPTIONS] <FILE> <SOLUTION>\n       \
                      tsa check [OPTIONS] --sites <FILE> --customers <FILE> <SOLUTION>"
)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    problem: ProblemArgs<InputAndRules>,

    /// A plan in JSON, or a benchmark solution file (.opt, .bub)
    #[arg(help_heading = "Plan")]
    solution: Option<PathBuf>,

    /// Print one JSON object in place of text
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl CheckArgs {
    pub(crate) fn run(mut self) -> anyhow::Result<()> {
        let unnamed = || UsageError("name an instance and a solution: tsa check FILE SOLUTION".into());
        // A lone path is the plan, though clap takes it for the instance.
        let path =
            self.solution.or_else(|| self.problem.flags.remove("benchmark").map(Into::into)).ok_or_else(unnamed)?;
        let names_input = self.problem.flags.get("benchmark").is_some() || self.problem.flags.has_any(Group::Tables);
        if !names_input && self.problem.config.is_none() {
            let Some(config) = Config::beside(&path) else {
                read_plan(&path)?;
                let plan = path.display();
                return Err(UsageError(format!(
                    "there is no problem.toml beside {plan} to say which problem it is a plan for; name the problem with \
                     the flags that it was solved with, with --config FILE, or as in tsa check FILE SOLUTION"
                ))
                .into());
            };
            terminal::note(format_args!("note: the problem is that of {}", config.display()));
            self.problem.config = Some(config);
        }
        let problem = problem_args::load(&self.problem.resolve()?.options.loosest()?, &Watch::default())?;

        let text = read_plan(&path)?;
        let problem = problem.placed_as_in(&text, &path)?;
        let checked = uflp_report::check(&problem, &text, &path)?;
        terminal::print(|output| if self.json { checked.write_json(output) } else { writeln!(output, "{checked}") })
    }
}

/// The text of a stored plan.
pub fn read_plan(path: &Path) -> anyhow::Result<String> {
    text_file::read(path, MAX_MEBIBYTES).with_context(|| format!("cannot read {}", path.display()))
}
