//! `tsa distances`.

use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use tsa_common::wording::counted;
use uflp_report::{Declaration, Group};
use uflp_tables::Watch;

use crate::problem_args::{InputAndRules, ProblemArgs};
use crate::progress::StepLine;
use crate::{interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa distances --sites clinics.csv --customers homes.csv --roads region.osm.pbf --out km.csv
  tsa distances --customers homes.csv --roads region.osm.pbf --travel walk --measure time --max-distance 30min
  tsa distances --sites clinics.csv --customers homes.csv --out straight.csv";

/// Write the distance of each pair of site and customer as a table
///
/// The distances are those that `tsa solve` would use: along roads, from a table, or in straight lines. The columns are
/// site, customer, and km, minutes or distance. A pair with no route, or beyond --max-distance, has no row.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args = |flag| {
    let is_idle_rule = |it: &Declaration| flag.get_id() == it.key && matches!(it.group, Group::Rules | Group::TableRules);
    let is_hidden = flag.get_id() != "max_distance" && uflp_report::Options::declarations().iter().any(is_idle_rule);
    flag.hide(is_hidden)
})]
pub(crate) struct DistancesArgs {
    #[command(flatten)]
    problem: ProblemArgs<InputAndRules>,

    /// Threads for finding routes [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Roads")]
    threads: Option<NonZero<usize>>,

    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    out: Option<PathBuf>,
}

impl DistancesArgs {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let (config, cancel) = (self.problem.resolve()?, interrupt::cancel_flag());
        let threads = self.threads.map(NonZero::get).or(config.settings.threads);
        let watch = Watch::default().with_threads(threads).cancel_on(cancel.clone());
        let (path, inputs) =
            (self.out.filter(|path| path != "-"), config.options.inputs(self.problem.config.as_deref()));
        if let Some(path) = &path {
            uflp_report::check_writable(path, &inputs)?;
        }
        let line = StepLine::new(&watch);
        let distances = config.options.distances(Vec::new(), &watch, |note| line.note(note))?;
        // The line would stand between the rows.
        let line = Some(line).filter(|_| path.is_some() || !io::stdout().is_terminal());

        let mut count = 0;
        let write = |writer: &mut dyn Write| distances.write_csv(writer, &watch).map(|written| count = written);
        let written = match &path {
            Some(path) => uflp_report::write_file(path, &inputs, write).map_err(Into::into),
            None => terminal::print(write),
        };
        drop(line);
        written.map_err(|error| if cancel.load(Ordering::Relaxed) { interrupt::Interrupted.into() } else { error })?;
        if let Some(path) = path {
            terminal::note(format_args!("Wrote {} to {}", counted(count, "pair"), path.display()));
        }
        Ok(())
    }
}
