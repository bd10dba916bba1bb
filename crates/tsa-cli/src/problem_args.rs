//! The flags that describe the problem of `solve`, `sweep`, `check` and `export`.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use orlib_io::{Layout, ReadError};
use uflp_core::{Objective, Sourcing};
use uflp_report::{Problem, Rules};

use crate::settings::percentage;
use crate::table_args::TableArgs;
use crate::{UsageError, terminal};

// What excludes FILE is checked in `load` and not by clap, since `check` may move its only path out of `file`.
#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct ProblemArgs {
    /// A benchmark instance in any layout of --input-format; - reads standard input
    #[arg(value_name = "FILE")]
    pub(crate) file: Option<PathBuf>,

    /// The layout of FILE, where its content leaves doubt
    #[arg(long, value_name = "NAME", value_parser = layout(), requires = "file")]
    input_format: Option<Layout>,

    /// What the plan is judged by [default: cost]
    #[arg(long, value_name = "WHAT", ignore_case = true, alias = "minimise")]
    minimize: Option<ObjectiveName>,

    /// With --minimize sites: the share of the demand to cover [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = percentage, allow_hyphen_values = true)]
    cover: Option<f64>,

    /// Serve no customer from further away than this; it is also how far a site covers
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    max_distance: Option<f64>,

    /// Respect the sites' capacities
    #[arg(long, value_name = "RULE", ignore_case = true)]
    capacities: Option<SourcingName>,

    /// One capacity for every site, with --capacities
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    capacity: Option<f64>,

    /// Let a unit of demand go unserved at this price
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    unserved_cost: Option<f64>,

    #[command(flatten)]
    tables: TableArgs,
}

/// The limits on the number of sites, which a sweep sets itself.
#[derive(Clone, Copy, Default, clap::Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct CountArgs {
    /// Open exactly this many sites; fixed costs may then be missing
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    #[arg(conflicts_with_all = ["min_open", "max_open"])]
    pub(crate) open: Option<usize>,

    /// Open at least this many sites
    #[arg(long, value_name = "N")]
    min_open: Option<usize>,

    /// Open at most this many sites; fixed costs may then be missing
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    max_open: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ObjectiveName {
    /// Fixed plus service costs
    Cost,
    /// The demand beyond --max-distance, for a number of sites
    Uncovered,
    /// The number of sites that cover everyone within --max-distance, or --cover percent
    Sites,
    /// The longest distance of any customer, for a number of sites
    Farthest,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SourcingName {
    /// A customer may be shared between sites
    Split,
    /// Each customer is served by one site
    Single,
}

impl ProblemArgs {
    /// Whether the flags name any input.
    pub(crate) fn is_given(&self) -> bool {
        self.file.is_some() || self.tables.is_given()
    }

    pub(crate) fn objective(&self) -> Objective {
        match self.minimize {
            None | Some(ObjectiveName::Cost) => Objective::Cost,
            Some(ObjectiveName::Uncovered) => Objective::Uncovered,
            Some(ObjectiveName::Sites) => Objective::Sites { cover_percent: 100.0 },
            Some(ObjectiveName::Farthest) => Objective::Farthest,
        }
    }

    /// Loads the problem, and prints how it was read.
    pub(crate) fn load(&self, CountArgs { open, min_open, max_open }: CountArgs) -> anyhow::Result<Problem> {
        let mut rules = Rules::default();
        (rules.minimize, rules.cover, rules.max_distance) = (self.objective(), self.cover, self.max_distance);
        (rules.open, rules.min_open, rules.max_open) = (open, min_open, max_open);
        (rules.capacity, rules.unserved_cost) = (self.capacity, self.unserved_cost);
        rules.capacities = self.capacities.map(|name| match name {
            SourcingName::Split => Sourcing::Split,
            SourcingName::Single => Sourcing::Single,
        });
        match &self.file {
            Some(_) if self.tables.is_given() => Err(UsageError("give FILE or tables, not both".into()))?,
            Some(path) => read_benchmark(path, self.input_format, &rules),
            None if self.tables.is_given() => {
                Ok(Problem::from_tables(self.tables.request(), &rules, |note| terminal::note(note))?)
            }
            None => Err(UsageError("name a benchmark file, or give --sites and --customers".into()))?,
        }
    }
}

fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0).ok_or("expected a number of 0 or more")
}

fn layout() -> impl TypedValueParser<Value = Layout> {
    let value =
        |&layout: &Layout| PossibleValue::new(layout.name()).aliases((layout == Layout::Holmberg).then_some("yang"));
    let named =
        |name: String| Layout::ALL.iter().copied().find(|layout| layout.name() == name).unwrap_or(Layout::Holmberg);
    PossibleValuesParser::new(Layout::ALL.iter().map(value)).map(named)
}

fn read_benchmark(path: &Path, layout: Option<Layout>, rules: &Rules) -> anyhow::Result<Problem> {
    let (read, input) = if path == "-" {
        (orlib_io::read_benchmark_from(io::stdin().lock(), "standard input", layout), None)
    } else {
        (orlib_io::read_benchmark(path, layout), Some(path.to_owned()))
    };
    Ok(Problem::from_benchmark(read.map_err(|error| with_advice(error, path))?, input, rules, |note| {
        terminal::note(note)
    })?)
}

fn with_advice(error: ReadError, path: &Path) -> anyhow::Error {
    const TABLES: [&str; 9] = ["csv", "tsv", "xlsx", "xls", "ods", "geojson", "json", "shp", "zip"];
    let ending = path.extension().unwrap_or_default();
    match error {
        ReadError::Ambiguous { layouts: [one, other], .. } => {
            anyhow!("{error}; say which with --input-format {one} or --input-format {other}")
        }
        _ if TABLES.iter().any(|table| ending.eq_ignore_ascii_case(table)) => {
            anyhow!("{error}\nFILE is a benchmark instance; give tables with --sites and --customers")
        }
        _ => error.into(),
    }
}
