//! `tsa check`.

use std::ffi::OsStr;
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
  tsa check results/plan.json --certificate plan.cert
  tsa check cap71.txt --certificate cap71.cert
  tsa check --sites sites.csv --customers customers.csv results/plan.json";

const MAX_MEBIBYTES: u64 = 512;

/// Recompute a plan's cost and verify it against the problem
///
/// It fails if the plan breaks a rule, overloads a site or states a wrong cost, and without capacities if it sends a
/// customer anywhere but to a cheapest open site. The problem is that of the problem.toml beside the plan, unless
/// flags name its input. Optimality is verified only with a certificate.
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

    /// Also verify this evidence for the lower bound, in exact arithmetic; without a plan, the one in it is checked
    #[arg(long, value_name = "FILE", help_heading = "Plan")]
    certificate: Option<PathBuf>,

    /// Print one JSON object in place of text
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl CheckArgs {
    pub(crate) fn run(mut self) -> anyhow::Result<()> {
        let unnamed = || UsageError("name an instance and a solution: tsa check FILE SOLUTION".into());
        // A lone path is the plan, though clap takes it for the instance. A certificate has a plan of its own.
        let names_tables = self.problem.flags.has_any(Group::Tables) || self.problem.config.is_some();
        let is_plan = |path: &OsStr| {
            let is_named_so = Path::new(path).extension().is_some_and(|it| it == "json" || it == "opt" || it == "bub");
            self.certificate.is_none() || names_tables || is_named_so
        };
        if self.solution.is_none() && self.problem.flags.get("benchmark").is_some_and(is_plan) {
            self.solution = self.problem.flags.remove("benchmark").map(Into::into);
        }
        let path = self.solution.as_ref().or(self.certificate.as_ref()).ok_or_else(unnamed)?;
        if !names_tables && self.problem.flags.get("benchmark").is_none() {
            let Some(config) = Config::beside(path) else {
                self.solution.as_deref().map(read_plan).transpose()?;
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
        let mut problem = problem_args::load(&self.problem.resolve()?.options.loosest()?, &Watch::default())?;

        let text = self.solution.as_deref().map(read_plan).transpose()?;
        if let Some(text) = &text {
            problem = problem.placed_as_in(text, path)?;
        }
        let plan = text.map(|text| uflp_report::check(&problem, &text, path)).transpose()?;
        let checked = match &self.certificate {
            Some(certificate) => uflp_report::check_certificate(&problem, certificate, plan)?,
            None => plan.ok_or_else(unnamed)?,
        };
        terminal::print(|output| if self.json { checked.write_json(output) } else { writeln!(output, "{checked}") })
    }
}

/// The text of a stored plan.
pub fn read_plan(path: &Path) -> anyhow::Result<String> {
    text_file::read(path, MAX_MEBIBYTES).with_context(|| format!("cannot read {}", path.display()))
}
