//! `tsa study`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use tsa_common::wording::counted;
use tsa_study::{Config, Event, Shard, Study, Tally};
use uflp_tables::printable;

use super::report;
use crate::{progress, terminal};

const EXAMPLES: &str = r#"A config:
  instances = ["cap71", "data/*.txt"]   # catalogue names, paths and patterns
  runs = 30

  [settings]                            # for every algorithm
  max_evaluations = 80000

  [[algorithms]]
  algorithm = ["modulo", "adaptive"]
  st = [0.1, 0.3]                       # a list makes a grid

Examples:
  tsa study my.toml --out results
  tsa study my.toml --out results --shard 2/8"#;

/// Run a grid of instances, algorithms, settings and seeds; the same command resumes it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct StudyArgs {
    /// The study, in TOML
    config: PathBuf,

    /// The folder for the log and the report; shards may share one
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Run only share I of N, with I from 1, and leave the report to `tsa report`
    #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE)]
    shard: Shard,

    /// Threads in all; each run takes one unless the config says otherwise [default: all cores]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
}

impl StudyArgs {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let Tally { total, made, .. } = self.run_shard()?;
        if self.shard == Shard::WHOLE {
            return report::merge(std::slice::from_ref(&self.out), &self.out);
        }
        let (shard, folder) = (self.shard, printable(&self.out.to_string_lossy()));
        terminal::print(|out| {
            writeln!(out, "Shard {shard} is finished: {}, {made} of them new.", counted(total, "run"))?;
            writeln!(out, "Once all shards are, run: tsa report {folder}")
        })
    }

    fn run_shard(&self) -> Result<Tally, tsa_study::Error> {
        let bar = progress::bar("{wide_bar} {pos}/{len} runs, {eta} left");
        let study = Study::new(Config::read(&self.config)?).shard(self.shard).observe(|event| match event {
            Event::Note(note) => bar.suspend(|| terminal::note(format_args!("note: {note}"))),
            Event::Progress(Tally { total, resumed, made: 0, .. }) => {
                bar.set_length(total as u64);
                bar.set_position(resumed as u64);
                bar.reset_eta();
            }
            Event::Progress(_) => bar.inc(1),
            _ => {}
        });
        self.threads.into_iter().fold(study, Study::threads).run(&self.out)
    }
}
