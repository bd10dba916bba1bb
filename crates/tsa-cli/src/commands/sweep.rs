//! `tsa sweep`.

use uflp_report::{Config, Declaration, Folder, Sweep};
use uflp_solver::Control;

use crate::output_args::OutputArgs;
use crate::problem_args::{self, Offer, ProblemArgs};
use crate::settings::SettingsArgs;
use crate::{UsageError, interrupt, progress, terminal};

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
#[command(mut_arg("open", |flag| flag.value_name("A..B").help("The numbers of sites, both ends included")))]
pub(crate) struct SweepArgs {
    #[command(flatten)]
    problem: ProblemArgs<ForSweep>,

    #[command(flatten)]
    settings: SettingsArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl SweepArgs {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let (Config { mut options, settings, .. }, config) = (self.problem.resolve()?, self.problem.config.as_deref());
        let settings = self.settings.resolve(&settings, config)?;
        let counts =
            options.counts().ok_or_else(|| UsageError("give the numbers of sites, as in --open 3..12".into()))?;
        Sweep::validate(&counts, options.objective()?)?;
        if options.remove("start").is_some() {
            terminal::warn("the key start has no effect on a sweep");
        }
        let cancel = interrupt::cancel_flag();
        let problem = problem_args::load(&options)?;
        let files = self.output.prepare(&problem, &options, config, Folder::prepare_for_sweep)?;

        let bar = progress::bar("{wide_bar} {pos}/{len} plans  (Ctrl-C keeps them)");
        bar.set_length(counts.clone().count() as u64);
        let sweep = Sweep::solve(&problem, counts, &settings, Control::new().cancel_on(cancel), |_| bar.inc(1));
        drop(bar);
        let sweep = sweep?;

        let printed =
            terminal::print(|out| if self.output.json { sweep.write_json(out) } else { sweep.write_summary(out) });
        let Some((folder, background)) = files else { return printed };
        terminal::note(format_args!("The report is in {}", sweep.save(&folder, &background)?.display()));
        printed
    }
}

/// A sweep sets the number of sites itself, and starts each from its neighbour.
struct ForSweep;

impl Offer for ForSweep {
    fn offers(declaration: &Declaration) -> bool {
        !matches!(declaration.key, "min_open" | "max_open" | "start")
    }
}
