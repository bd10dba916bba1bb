//! The flags that describe a problem by its tables.

use std::path::PathBuf;

use uflp_tables::{ColumnChoice, DecimalMark, ErrorKind, Origin, PairFile, Place, Request, Setting, Tables};

use crate::problem::Problem;
use crate::{UsageError, terminal};

#[derive(clap::Args)]
#[command(next_help_heading = "Tables (CSV, TSV or xlsx), in place of FILE")]
pub(crate) struct TableArgs {
    /// Candidate sites: id, fixed cost, coordinates, and optionally a status (required or excluded)
    #[arg(long, value_name = "FILE", requires = "customers")]
    sites: Option<PathBuf>,

    /// Customers: id, demand and coordinates
    #[arg(long, value_name = "FILE", requires = "sites")]
    customers: Option<PathBuf>,

    /// Distances or travel times, long or wide, in place of coordinates
    #[arg(long, value_name = "FILE", requires = "sites", conflicts_with = "costs")]
    distances: Option<PathBuf>,

    /// The total cost of each pair, long or wide, not multiplied by rate or demand
    #[arg(long, value_name = "FILE", requires = "sites")]
    costs: Option<PathBuf>,

    /// The cost of one unit of demand over one unit of distance [default: 1]
    #[arg(long, value_name = "X", requires = "sites", allow_negative_numbers = true)]
    rate: Option<f64>,

    /// One fixed cost for every site
    #[arg(long, value_name = "X", requires = "sites", allow_negative_numbers = true)]
    fixed_cost: Option<f64>,

    /// Serve no customer from further away than this
    #[arg(long, value_name = "X", requires = "sites", allow_negative_numbers = true)]
    max_distance: Option<f64>,

    /// The column of a field, as in customers.demand=POP2000; with no header, the field is ignored
    #[arg(long, value_name = "TABLE.FIELD=HEADER", requires = "sites")]
    column: Vec<ColumnChoice>,

    /// The sheet of a workbook, as in sites=Depots
    #[arg(long, value_name = "[TABLE=]NAME", requires = "sites")]
    sheet: Vec<Setting<String>>,

    /// The decimal mark, point or comma, where a number such as 1.234 is ambiguous
    #[arg(long, value_name = "[TABLE=]MARK", requires = "sites")]
    decimal: Vec<Setting<DecimalMark>>,

    /// The encoding of text that is not Unicode or Windows-1252, such as windows-1250 or gbk
    #[arg(long, value_name = "[TABLE=]NAME", requires = "sites")]
    encoding: Vec<Setting<String>>,

    /// What the rows or origins of the pair table are, where its ids fit both ways
    #[arg(long, value_name = "sites|customers", requires = "sites")]
    origins: Option<Origin>,

    /// Use a pair in both directions where the pair table lists it in one
    #[arg(long, requires = "sites")]
    symmetric: bool,

    /// Skip pairs whose ids are not among the sites and customers
    #[arg(long, requires = "sites")]
    skip_unknown_ids: bool,
}

impl TableArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.sites.is_some()
    }

    /// Loads the tables, if any were named, and prints how they were read.
    pub(crate) fn load(&self) -> Option<anyhow::Result<Problem>> {
        let request = self.request()?;
        let mut notes = Vec::new();
        let loaded = request.load(|note| {
            terminal::note(&note);
            notes.push(note);
        });
        let ids = |places: &[Place]| places.iter().map(|place| place.id.clone()).collect();
        Some(match loaded {
            Ok(Tables { instance, places, .. }) => Ok(Problem {
                instance,
                site_ids: ids(places.sites()),
                customer_ids: ids(places.customers()),
                inputs: [&self.sites, &self.customers, &self.distances, &self.costs]
                    .into_iter()
                    .flatten()
                    .cloned()
                    .collect(),
                places: Some(places),
                notes,
            }),
            Err(error) if error.kind() == ErrorKind::Setting => Err(UsageError(error.to_string()).into()),
            Err(error) => Err(error.into()),
        })
    }

    fn request(&self) -> Option<Request> {
        let mut request = Request::new(self.sites.as_ref()?, self.customers.as_ref()?);
        request.pairs = self.distances.clone().map(PairFile::Distances).or(self.costs.clone().map(PairFile::Costs));
        request.rate = self.rate;
        request.fixed_cost = self.fixed_cost;
        request.max_distance = self.max_distance;
        request.columns.clone_from(&self.column);
        request.sheets.clone_from(&self.sheet);
        request.decimals.clone_from(&self.decimal);
        request.encodings.clone_from(&self.encoding);
        request.origin = self.origins;
        request.symmetric = self.symmetric;
        request.skip_unknown_ids = self.skip_unknown_ids;
        Some(request)
    }
}
