//! `tsa proof`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::ensure;
use tsa_common::wording::counted;
use tsa_study::Shard;
use uflp_report::{Config, Declaration, Group, LongProof, Run, Tally};
use uflp_solver::Control;
use uflp_tables::{Watch, printable};

use crate::problem_args::{self, Offer, ProblemArgs};
use crate::settings::SettingsArgs;
use crate::{interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  tsa proof start gs750c-2 --parts 16 --out proof
  tsa proof run proof
  tsa proof run proof --shard 3/16 --time-limit 3000
  tsa proof split proof 7 --parts 4
  tsa proof merge proof";

/// The seconds that an estimate takes unless set.
const ESTIMATING: &str = "5";

/// Prove a plan optimal in parts that run alone, and are verified as they run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ProofArgs {
    #[command(subcommand)]
    step: Step,
}

#[derive(clap::Subcommand)]
enum Step {
    /// Search for a good plan, split the proof into parts, and estimate its work
    ///
    /// The limits are those of the search. With --gap, the parts prove only that no plan is better by so much.
    Start(Box<StartArgs>),
    /// Work on the parts; the same command goes on where it stopped
    Run {
        /// The folder of the proof
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Run only every N-th part, starting with the I-th
        #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE)]
        shard: Shard,
        /// How many parts run at a time [default: all cores]
        #[arg(long, value_name = "N")]
        threads: Option<NonZeroUsize>,
        /// Save the parts and stop after this long
        #[arg(long, value_name = "SECONDS", value_parser = seconds)]
        time_limit: Option<Duration>,
        /// Save each part this often, which is the most that a killed job loses
        #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30")]
        checkpoint: Duration,
    },
    /// Split a part that has turned out too large
    Split {
        /// The folder of the proof
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Its name, such as 7 or 7.2
        part: String,
        /// Into how many
        #[arg(long, value_name = "N")]
        parts: usize,
    },
    /// Give the verified bound so far, and estimate the work that is left; it exits with 1 until every part is finished
    Merge {
        /// The folder of the proof
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        output: MergeOutput,
    },
}

#[derive(clap::Args)]
struct StartArgs {
    #[command(flatten)]
    problem: ProblemArgs<ForProof>,

    #[command(flatten)]
    settings: SettingsArgs,

    /// Into how many parts
    #[arg(long, value_name = "N", help_heading = "Output")]
    parts: usize,

    /// The folder for the proof
    #[arg(short, long, value_name = "DIR", help_heading = "Output")]
    out: PathBuf,

    #[command(flatten)]
    output: MergeOutput,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct MergeOutput {
    /// Take this long to estimate the work that is left
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = ESTIMATING)]
    estimate: Duration,

    /// Print one JSON object in place of text
    #[arg(long)]
    json: bool,
}

struct ForProof;

impl Offer for ForProof {
    fn offers(declaration: &Declaration) -> bool {
        declaration.key == "start" || !matches!(declaration.group, Group::Search | Group::Map)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, 0 or more")
}

fn open(folder: &Path) -> anyhow::Result<LongProof> {
    Ok(LongProof::open(folder, |note| {
        if note.is_warning {
            terminal::note(note)
        }
    })?)
}

impl ProofArgs {
    pub(crate) fn run(self, started: Instant) -> anyhow::Result<()> {
        match self.step {
            Step::Start(arguments) => arguments.run(started),
            Step::Run { folder, shard, threads, time_limit, checkpoint } => {
                let threads =
                    threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
                let (shard, shards) = shard.numbers();
                let run = Run { shard, shards, threads, time_limit, checkpoint, cancel: interrupt::cancel_flag() };
                let on_save = |name: &str, bound: f64, open: usize| match open {
                    0 => terminal::note(format_args!("part {name} is finished")),
                    _ => terminal::note(format_args!(
                        "part {name} has {} and the bound {bound}",
                        counted(open, "open node")
                    )),
                };
                let Tally { parts, finished, taken } = open(&folder)?.run(&run, on_save)?;
                let taken = if taken > 0 { format!(", and another job has {taken}") } else { String::new() };
                terminal::print(|out| {
                    writeln!(out, "Of {}, {finished} finished{taken}.", counted(parts, "part"))?;
                    writeln!(
                        out,
                        "For the verified bound, run: tsa proof merge {}",
                        printable(&folder.to_string_lossy())
                    )
                })
            }
            Step::Split { folder, part, parts } => {
                let names = open(&folder)?.split(&part, parts)?;
                terminal::print(|out| match &names[..] {
                    [] => writeln!(out, "Part {part} had so little left that it is finished."),
                    [only] => writeln!(out, "Part {part} goes on as {only}."),
                    [first, .., last] => writeln!(out, "Part {part} is now the parts {first} to {last}."),
                })
            }
            Step::Merge { folder, output } => {
                ensure!(output.print(&open(&folder)?)?, "the proof is not complete");
                Ok(())
            }
        }
    }
}

impl StartArgs {
    fn run(self, started: Instant) -> anyhow::Result<()> {
        let (Config { mut options, settings, .. }, config) = (self.problem.resolve()?, self.problem.config.as_deref());
        let (settings, start) = (self.settings.resolve(&settings, config)?, options.remove("start").map(PathBuf::from));
        let problem = problem_args::load(&options, &Watch::default().with_threads(settings.threads))?;
        let mut control = Control::new().started_at(started);
        if let Some(path) = &start {
            let (plan, warning) = uflp_report::read_start(&problem, &super::read_plan(path)?, path)?;
            warning.iter().for_each(terminal::note);
            control = control.start_from(plan);
        }
        self.output.print(&LongProof::start(problem, &settings, control, &self.out, self.parts)?).map(drop)
    }
}

impl MergeOutput {
    /// Returns whether the proof is complete.
    fn print(&self, proof: &LongProof) -> anyhow::Result<bool> {
        let merged = proof.merge(self.estimate)?;
        terminal::print(|out| if self.json { merged.write_json(out) } else { writeln!(out, "{merged}") })?;
        Ok(merged.is_complete())
    }
}
