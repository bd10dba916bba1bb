//! `tsa export`.

use uflp_tables::Watch;

use super::instance_output::InstanceOutput;
use crate::problem_args::{self, InputAndRules, ProblemArgs};
use crate::{UsageError, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa export cap71.txt --out cap71.mps
  tsa export cap71.txt --max-open 5 --format lp
  tsa export cap71.txt --format simple --out cap71.simple
  tsa export --sites sites.csv --customers customers.csv --max-distance 80 --out model.lp";

/// Write a problem as a MIP model, or in another benchmark format
///
/// In the model, y3 is 1 if the third site opens and x3_7 is the share of the seventh customer that it serves. The
/// model keeps every rule. The benchmark formats hold costs, and orlib capacities; they refuse any other rule.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ExportArgs {
    #[command(flatten)]
    problem: ProblemArgs<InputAndRules>,

    #[command(flatten)]
    output: InstanceOutput,
}

impl ExportArgs {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let unnamed =
            || UsageError("give --format mps, lp, orlib or simple, or an --out that ends in .mps or .lp".into());
        let format = self.output.format().ok_or_else(unnamed)?;
        let options = self.problem.resolve()?.options;
        let problem = problem_args::load(&options, &Watch::default())?;
        if problem.has_sites_anywhere() {
            let cause = "--anywhere has no linear model to export; leave it out for that of the customers' places";
            return Err(UsageError(cause.into()).into());
        }
        if let Err(cause) = problem.check_feasible() {
            terminal::warn(cause);
        }
        self.output.write(problem.model(), format, &options.inputs(self.problem.config.as_deref()))
    }
}
