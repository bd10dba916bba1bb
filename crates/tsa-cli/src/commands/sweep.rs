//! `tsa sweep`.

use uflp_report::{Config, Declaration, Folder, Group, Sweep};
use uflp_solver::Control;
use uflp_tables::Watch;

use crate::output_args::OutputArgs;
use crate::problem_args::{self, Offer, ProblemArgs};
use crate::settings::SettingsArgs;
use crate::{interrupt, progress, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa sweep --sites sites.csv --customers customers.csv --open 3..12 --out results
  tsa sweep --customers towns.geojson --minimize uncovered --max-distance 30 --open 1,2,5,10
  tsa sweep --sites sites.csv --customers customers.csv --max-new 0..5
  tsa sweep --sites sites.csv --customers customers.csv --budget 100000..500000";

/// Find the best plan for each number of sites, budget or limit on new sites
///
/// The limits hold for each value, and the time limit is 5 s unless set, or 20 s with capacities. One that has no plan is
/// a row of the table, not an error. Ctrl-C keeps the rows that are done.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("open", |flag| flag.value_name("A..B").help("The numbers of sites: a range with both ends included, or a list such as 1,3,5")))]
#[command(mut_arg("max_new", |flag| flag.value_name("A..B").help("The most new sites: one number, or a range or a list to sweep over")))]
#[command(mut_arg("budget", |flag| flag.value_name("A..B").help("The budget: one amount, a list to sweep over, or a range to sweep in ten steps")))]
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
        let series = options.series()?;
        for key in ["start", "alternatives", "certificate"] {
            if options.remove(key).is_some() {
                terminal::warn(format_args!("the key {key} has no effect on a sweep"));
            }
        }
        let cancel = interrupt::cancel_flag();
        let watch = Watch::default().with_threads(settings.threads).cancel_on(cancel.clone());
        let problem = problem_args::load(&options.loosest()?, &watch)?;
        let files = self.output.prepare(&problem, &options, config, Folder::prepare_for_sweep)?;

        let bar = progress::bar("{wide_bar} {pos}/{len} plans  (Ctrl-C keeps them)");
        bar.set_length(series.values().len() as u64);
        let sweep = Sweep::solve_series(&problem, &series, &settings, Control::new().cancel_on(cancel), |_| bar.inc(1));
        drop(bar);
        let sweep = sweep?;

        let printed =
            terminal::print(|out| if self.output.json { sweep.write_json(out) } else { sweep.write_summary(out) });
        let Some((folder, background)) = files else { return printed };
        terminal::note(format_args!("The report is in {}", sweep.save(&folder, &background)?.display()));
        printed
    }
}

/// A sweep finds one plan for each value, and starts each from its neighbour.
struct ForSweep;

impl Offer for ForSweep {
    fn offers(declaration: &Declaration) -> bool {
        declaration.group != Group::Search
    }
}
