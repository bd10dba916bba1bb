//! `tsa sweep`.

use std::ops::RangeInclusive;

use uflp_report::{Folder, Sweep};
use uflp_solver::Control;

use crate::output_args::OutputArgs;
use crate::problem_args::{CountArgs, ProblemArgs};
use crate::settings::SettingsArgs;
use crate::{interrupt, progress, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa sweep --sites sites.csv --customers customers.csv --open 3..12 --out results
  tsa sweep --customers towns.geojson --minimize uncovered --max-distance 30 --open 1..20";

/// Find the best plan for each number of sites
///
/// The limits hold for each number, and the time limit is 5 s unless set. One that has no plan is a row of the table, not an error. Ctrl-C keeps the rows
/// that are done.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct SweepArgs {
    /// The numbers of sites, both ends included
    #[arg(long, value_name = "A..B", value_parser = counts, help_heading = "Problem")]
    open: RangeInclusive<usize>,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    settings: SettingsArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl SweepArgs {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let settings = self.settings.resolve()?;
        Sweep::validate(&self.open, self.problem.objective())?;
        let cancel = interrupt::cancel_flag();
        let mut counts = CountArgs::default();
        counts.open = Some(*self.open.start());
        let problem = self.problem.load(counts)?;
        let files = self.output.prepare(&problem, self.settings.config(), Folder::prepare_for_sweep)?;

        let bar = progress::bar("{wide_bar} {pos}/{len} plans  (Ctrl-C keeps them)");
        bar.set_length(self.open.clone().count() as u64);
        let sweep = Sweep::solve(&problem, self.open, &settings, Control::new().cancel_on(cancel), |_| bar.inc(1));
        drop(bar);
        let sweep = sweep?;

        let printed =
            terminal::print(|out| if self.output.json { sweep.write_json(out) } else { sweep.write_summary(out) });
        let Some((folder, background)) = files else { return printed };
        terminal::note(format_args!("The report is in {}", sweep.save(&folder, &background)?.display()));
        printed
    }
}

fn counts(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = ["..=", "..", "-"].iter().find_map(|between| text.split_once(between)).unwrap_or((text, text));
    let range = first.trim().parse().ok().zip(last.trim().parse().ok());
    range.map(|(first, last)| first..=last).ok_or("expected two whole numbers, as in 3..12")
}
