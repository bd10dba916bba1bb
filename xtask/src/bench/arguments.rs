//! What to measure, and with which settings.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::ValueEnum;
use uflp_solver::{Algorithm, Settings};

use crate::fetch::Data;

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Part {
    /// The paper's variants beside plain versions and mealpy, and the whole reproduction
    Paper,
    /// Time and memory as instances grow
    // Early, because a child's peak memory is never below what this process has used.
    Scale,
    /// How often adaptive and simlogic find the optimum
    BlackBox,
    /// How often and how soon hybrid and auto find the best known value
    Search,
    /// hybrid in a tenth of POPSTAR's time
    Popstar,
    /// Proof times, on one thread and two
    Proof,
    /// The time to write and to check a certificate, and its size
    Certificates,
    /// auto against HiGHS
    Highs,
    /// Plans and proofs with capacities; with --highs, beside HiGHS
    Capacities,
    /// Plans and proofs on maps
    Maps,
    /// The least longest distance and sweeps; with --highs, covering beside HiGHS
    Questions,
    /// The planner's rules on a large map; with --highs, on a small one beside HiGHS
    Rules,
    /// Varied small problems with every question and rule, in a race with HiGHS
    Hunt,
    /// The other questions and capacities on a large map
    Large,
    /// Plans and bounds with new sites anywhere
    Anywhere,
    /// Routes and plans on made-up roads; with --extracts on real ones, and with --routers beside scipy and pandana
    Roads,
    /// What each heuristic buys: generated problems of every kind, with each switched off alone
    Ablation,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The parts to run [default: all, but popstar, highs and hunt only if their program is named]
    pub(super) parts: Vec<Part>,
    #[command(flatten)]
    pub(super) data: Data,
    /// Only instances whose name or family contains one of these; for ablation, kinds or heuristics
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    pub(super) only: Vec<String>,
    /// Runs for each instance, in place of each part's own number
    #[arg(long, value_name = "N")]
    pub(super) runs: Option<NonZeroU16>,
    /// The first run's seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u32,
    /// For capacities, maps, questions and anywhere: a CSV file of runs, with the columns family, file, flags, value and, if known, published_seconds
    #[arg(long, value_name = "FILE")]
    pub(super) known: Option<PathBuf>,
    /// For ablation: the time limit of each run
    #[arg(long, value_name = "SECONDS", default_value_t = 3.0)]
    pub(super) ablation_limit: f64,
    /// A POPSTAR binary
    #[arg(long, value_name = "PATH")]
    pub(super) popstar: Option<PathBuf>,
    /// A Python that has highspy
    #[arg(long, value_name = "PYTHON")]
    pub(super) highs: Option<PathBuf>,
    /// HiGHS's time limit for each instance
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    pub(super) highs_limit: u32,
    /// For roads: a folder of folders, each with roads.osm.pbf and the tables that docs/benchmarks.md names
    #[arg(long, value_name = "FOLDER")]
    pub(super) extracts: Option<PathBuf>,
    /// A Python that has scipy and pandana
    #[arg(long, value_name = "PYTHON")]
    pub(super) routers: Option<PathBuf>,
    /// A Python that has mealpy
    #[arg(long, value_name = "PYTHON")]
    pub(super) mealpy: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn seeds(&self, default_runs: u16) -> std::ops::Range<u64> {
        let first = u64::from(self.seed);
        first..first + u64::from(self.runs.map_or(default_runs, NonZeroU16::get))
    }

    /// Where public instances may be at hand: the cache, then a mirror that is a folder.
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        std::iter::once(self.data.cache()).chain(self.data.from.iter().map(PathBuf::from)).collect()
    }

    /// Whether `--only` lets this name through.
    pub(super) fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|text| name.contains(text))
    }

    pub(super) fn lacks_peer(&self, part: Part) -> bool {
        (part == Part::Popstar && self.popstar.is_none())
            || (matches!(part, Part::Highs | Part::Hunt) && self.highs.is_none())
    }
}

pub(super) fn on_one_thread(algorithm: Algorithm, seed: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.algorithm, settings.seed, settings.threads) = (algorithm, seed, Some(1));
    settings
}
