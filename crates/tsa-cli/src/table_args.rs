//! The flags that describe a problem by its tables.

use std::path::PathBuf;

use uflp_tables::{ColumnChoice, DecimalMark, Origin, PairFile, Request, Setting};

#[derive(clap::Args)]
#[command(next_help_heading = "Tables (CSV, workbooks, GeoJSON or shapefiles), in place of FILE")]
#[command(group = clap::ArgGroup::new("demand_side").args(["customers", "distances", "costs"]).multiple(true))]
pub(crate) struct TableArgs {
    /// Candidate sites: id, fixed cost, coordinates, and optionally a capacity, a status (required or excluded) and current (open today)
    #[arg(long, value_name = "FILE", requires = "demand_side")]
    sites: Option<PathBuf>,

    /// Customers: id, demand and coordinates; without --sites they are the candidate sites too
    #[arg(long, value_name = "FILE")]
    customers: Option<PathBuf>,

    /// Distances or travel times, long or wide, in place of coordinates; they can be the only table
    #[arg(long, value_name = "FILE", conflicts_with = "costs")]
    distances: Option<PathBuf>,

    /// The total cost of each pair, long or wide, not multiplied by rate or demand
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,

    /// The cost of one unit of demand over one unit of distance [default: 1]
    #[arg(long, value_name = "X", requires = "demand_side", allow_negative_numbers = true)]
    rate: Option<f64>,

    /// One fixed cost for every site
    #[arg(long, value_name = "X", requires = "demand_side", allow_negative_numbers = true)]
    fixed_cost: Option<f64>,

    /// The column of a field, as in customers.demand=POP2000, or =#4 for the fourth; with no header, the field is ignored
    #[arg(long, value_name = "TABLE.FIELD=HEADER", requires = "demand_side")]
    column: Vec<ColumnChoice>,

    /// The sheet of a workbook, as in sites=Depots
    #[arg(long, value_name = "[TABLE=]NAME", requires = "demand_side")]
    sheet: Vec<Setting<String>>,

    /// The decimal mark, point or comma, where a number such as 1.234 is ambiguous
    #[arg(long, value_name = "[TABLE=]MARK", requires = "demand_side")]
    decimal: Vec<Setting<DecimalMark>>,

    /// The encoding of text that is not Unicode or Windows-1252, such as windows-1250 or gbk
    #[arg(long, value_name = "[TABLE=]NAME", requires = "demand_side")]
    encoding: Vec<Setting<String>>,

    /// What the rows or origins of the pair table are, where its ids fit both ways
    #[arg(long, value_name = "sites|customers", requires = "demand_side")]
    origins: Option<Origin>,

    /// Use a pair in both directions where the pair table lists it in one
    #[arg(long, requires = "demand_side")]
    symmetric: bool,

    /// Skip pairs whose ids are not among the sites and customers
    #[arg(long, requires = "demand_side")]
    skip_unknown_ids: bool,
}

impl TableArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.customers.is_some() || self.distances.is_some() || self.costs.is_some()
    }

    pub(crate) fn request(&self) -> Request {
        let mut request =
            Request::new(self.sites.clone().unwrap_or_default(), self.customers.clone().unwrap_or_default());
        request.pairs = self.distances.clone().map(PairFile::Distances).or(self.costs.clone().map(PairFile::Costs));
        request.rate = self.rate;
        request.fixed_cost = self.fixed_cost;
        request.columns.clone_from(&self.column);
        request.sheets.clone_from(&self.sheet);
        request.decimals.clone_from(&self.decimal);
        request.encodings.clone_from(&self.encoding);
        request.origin = self.origins;
        request.symmetric = self.symmetric;
        request.skip_unknown_ids = self.skip_unknown_ids;
        request
    }
}
