//! The problem that `solve`, `check` and `export` work on, and the flags that describe it.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use clap::builder::RangedU64ValueParser;
use orlib_io::ReadError;
use uflp_core::Instance;
use uflp_solver::Outcome;
use uflp_tables::{Note, Places};

use crate::UsageError;
use crate::planner::TableArgs;

/// An instance with the names that its user knows.
pub(crate) struct Problem {
    pub(crate) instance: Instance,
    pub(crate) site_ids: Vec<String>,
    pub(crate) customer_ids: Vec<String>,
    /// The files that were read, which no output may replace.
    pub(crate) inputs: Vec<PathBuf>,
    /// Names, positions and demands, which a benchmark file lacks.
    pub(crate) places: Option<Places>,
    /// How the tables were read.
    pub(crate) notes: Vec<Note>,
}

// What excludes FILE is checked in `load` and not by clap, since `check` may move its only path out of `file`.
#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct ProblemArgs {
    /// An OR-Library or UflLib instance; - reads standard input
    #[arg(value_name = "FILE")]
    pub(crate) file: Option<PathBuf>,

    /// Open at least this many sites
    #[arg(long, value_name = "N")]
    min_open: Option<usize>,

    /// Open at most this many sites
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    max_open: Option<usize>,

    #[command(flatten)]
    tables: TableArgs,
}

impl ProblemArgs {
    /// Whether the flags name any input.
    pub(crate) fn is_given(&self) -> bool {
        self.file.is_some() || self.tables.is_given()
    }

    pub(crate) fn load(&self) -> anyhow::Result<Problem> {
        let mut problem = match &self.file {
            Some(_) if self.tables.is_given() => Err(UsageError("give FILE or --sites, not both".into()))?,
            Some(path) => Problem::from_benchmark(path)?,
            None => self
                .tables
                .load()
                .ok_or(UsageError("name a benchmark file, or give --sites and --customers".into()))??,
        };
        if let Some(count) = self.min_open {
            problem.instance = problem.instance.with_min_open(count);
        }
        if let Some(count) = self.max_open {
            problem.instance = problem.instance.with_max_open(count);
        }
        Ok(problem)
    }
}

impl Problem {
    /// Each customer's site in a solver's plan.
    pub(crate) fn assignment(&self, outcome: &Outcome) -> Vec<usize> {
        let assignment = match &self.places {
            Some(places) => places.assignment(&self.instance, &outcome.solution),
            None => self.instance.assignment(&outcome.solution),
        };
        assignment.expect("the solver's plans are feasible")
    }

    fn from_benchmark(path: &Path) -> anyhow::Result<Self> {
        let (instance, inputs) = if path == "-" {
            (orlib_io::read_instance_from(io::stdin().lock(), "standard input")?, Vec::new())
        } else {
            (orlib_io::read_instance(path).map_err(|error| with_table_hint(error, path))?, vec![path.to_owned()])
        };
        let numbered = |count: usize| (1..=count).map(|number| number.to_string()).collect();
        Ok(Self {
            site_ids: numbered(instance.sites()),
            customer_ids: numbered(instance.customers()),
            instance,
            inputs,
            places: None,
            notes: Vec::new(),
        })
    }
}

fn with_table_hint(error: ReadError, path: &Path) -> anyhow::Error {
    let ending = path.extension().unwrap_or_default();
    if ["csv", "tsv", "xlsx"].iter().any(|table| ending.eq_ignore_ascii_case(table)) {
        anyhow!("{error}\nFILE is a benchmark instance; give tables with --sites and --customers")
    } else {
        error.into()
    }
}
