//! `tsa inspect`.

use uflp_tables::Watch;

use crate::output_args::OutputArgs;
use crate::problem_args::{Everything, ProblemArgs};
use crate::progress::StepLine;
use crate::settings::SettingsArgs;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  tsa inspect --sites sites.csv --customers customers.csv
  tsa inspect --distances matrix.xlsx --origins customers --ignore distances.OBJECTID --json";

/// Show the problem as it was understood, and solve nothing
///
/// It takes the flags of `tsa solve`, and writes no files. It shows the counts, the units, each field's column and
/// range, the first rows, and what was left out.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args = |flag| {
    let is_of_solving = !matches!(flag.get_id().as_str(), "json" | "verbose")
        && !flag.get_help_heading().is_some_and(|it| ["Problem", "Tables", "Roads", "Reading"].iter().any(|start| it.starts_with(start)));
    flag.hide(is_of_solving)
})]
pub(crate) struct InspectArgs {
    #[command(flatten)]
    problem: ProblemArgs<Everything>,

    #[command(flatten)]
    _settings: SettingsArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl InspectArgs {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let options = self.problem.resolve()?.options;
        let watch = Watch::default();
        let line = StepLine::new(&watch);
        let mut has_doubts = false;
        let inspection = options.inspect_watched(&[], &watch, |note| {
            has_doubts |= note.is_doubt();
            line.note(note);
        })?;
        drop(line);
        terminal::print(|out| match self.output.json {
            true => inspection.write_json(out, ToString::to_string),
            false => inspection.write_summary(out, ToString::to_string),
        })?;
        let is_strict = options.get("strict").is_some_and(|value| value == "true");
        anyhow::ensure!(!(is_strict && has_doubts), "--strict allows no guess, and the reading took some");
        Ok(())
    }
}
