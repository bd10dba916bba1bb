//! `tsa solve`.

use std::time::Instant;

use uflp_report::{Config, Folder, Report};
use uflp_solver::Control;
use uflp_tables::Watch;

use crate::output_args::OutputArgs;
use crate::problem_args::{self, Everything, ProblemArgs};
use crate::progress::ProgressLine;
use crate::settings::SettingsArgs;
use crate::{interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa solve cap71.txt
  tsa solve cap71.txt --max-open 5 --time-limit 60 --out results
  tsa solve cap71.txt --certificate cap71.cert
  tsa solve cap131.txt --algorithm modulo --st 0.2 --seed 7 --json
  tsa solve --sites sites.csv --customers customers.csv --rate 0.4 --out results
  tsa solve --customers towns.geojson --open 5
  tsa solve --customers towns.geojson --open 5 --anywhere
  tsa solve --customers towns.geojson --minimize uncovered --max-distance 30 --open 5
  tsa solve --sites sites.csv --customers customers.csv --capacities single --unserved-cost 80
  tsa solve --sites new.csv --existing today.csv --customers customers.csv --max-new 2 --alternatives 3
  tsa solve --customers homes.csv --roads region.osm.pbf --travel walk --measure time --open 5
  tsa solve --config results/problem.toml --max-open 4";

/// Find the best plan, with a lower bound and usually a proof
///
/// Ctrl-C stops the search and gives the best plan so far. Unless a clock stops it, the same seed gives the same
/// result on any number of threads.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    problem: ProblemArgs<Everything>,

    #[command(flatten)]
    settings: SettingsArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl SolveArgs {
    pub(crate) fn run(self, started: Instant) -> anyhow::Result<()> {
        let (Config { options, settings, .. }, config) = (self.problem.resolve()?, self.problem.config.as_deref());
        let settings = self.settings.resolve(&settings, config)?;
        let cancel = interrupt::cancel_flag();
        let mut problem =
            problem_args::load(&options, &Watch::default().with_threads(settings.threads).cancel_on(cancel.clone()))?;
        let files = self.output.prepare(&problem, &options, config, Folder::prepare)?;
        let mut control = Control::new().started_at(started).cancel_on(cancel);
        if let Some(path) = &options.start() {
            let text = super::check::read_plan(path)?;
            problem = problem.placed_as_in(&text, path)?;
            let (plan, warning) = uflp_report::read_start(&problem, &text, path)?;
            warning.iter().for_each(terminal::note);
            control = control.start_from(plan);
        }

        let progress = ProgressLine::new(started);
        let report = Report::solve(&problem, &settings, control.observe(|step| progress.show(step)));
        drop(progress);
        let report = report?;
        report.warnings().iter().for_each(terminal::note);

        // Each output is tried even if another fails, so that the plan is not lost.
        let printed =
            terminal::print(|out| if self.output.json { report.write_json(out) } else { report.write_summary(out) });
        let certificate = report.save_certificate().inspect(|path| {
            path.iter().for_each(|path| terminal::note(format_args!("The certificate is in {}", path.display())));
        });
        let printed = printed.and(certificate.map(drop).map_err(Into::into));
        let Some((folder, background)) = files else { return printed };
        let page = report.save(&folder, &background, |note| terminal::note(note))?;
        terminal::note(format_args!("The report is in {}", page.display()));
        printed
    }
}
