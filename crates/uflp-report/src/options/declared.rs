//! Every option of a problem, declared once. Flags, TOML keys, Python's keywords and studies all derive from this list.

use std::path::PathBuf;

use orlib_io::Layout;
use uflp_core::{Objective, Sourcing};
use uflp_tables::{
    BlankValue, ColumnChoice, DecimalMark, Distance, Doubt, IgnoredLabel, Measure, Origin, PairLayout, Selection,
    Setting, Travel,
};

use super::ranges::{Amounts, Counts, GroupLimit, Ids, Total};
use super::value::{Percent, Value};
use super::{Declaration, Group, Options};
use crate::error::Result;

/// Makes [`DECLARATIONS`] and [`Given`] from entries of the form `key: Type = "VALUE_NAME";` under their help text.
macro_rules! options {
    ($($group:ident { $($(#[doc = $help:literal])+ $key:ident: $type:ty = $value_name:literal;)+ })+) => {
        pub(super) static DECLARATIONS: &[Declaration] = &[$($(Declaration {
            key: stringify!($key),
            group: Group::$group,
            kind: <$type>::KIND,
            value_name: $value_name,
            help: concat!($($help),+).trim_ascii(),
            check: |texts| <$type>::parse(texts).map(drop),
        },)+)+];

        /// The options with their types.
        #[derive(Debug, Clone, Default)]
        pub(crate) struct Given {
            $($($(#[doc = $help])+ pub $key: $type,)+)+
        }

        impl Given {
            pub(crate) fn parse(options: &Options) -> Result<Self> {
                Ok(Self { $($($key: options.parse(stringify!($key))?,)+)+ })
            }
        }
    };
}

options! {
    Benchmark {
        /// A benchmark instance, in place of tables; - reads standard input
        benchmark: Option<PathBuf> = "FILE";
        /// The layout of the benchmark instance, where its content leaves doubt
        input_format: Option<Layout> = "NAME";
    }
    Tables {
        /// Candidate sites: id, fixed cost, coordinates, and optionally a capacity, a status (required or excluded)
        /// and current (open today)
        sites: Option<PathBuf> = "FILE";
        /// Further sites that exist today; they stay open unless a limit on closures is set, and a missing fixed cost
        /// is 0
        existing: Option<PathBuf> = "FILE";
        /// Customers: id, demand and coordinates; without a table of sites they are the candidate sites too
        customers: Option<PathBuf> = "FILE";
        /// Distances or travel times, long or wide, in place of coordinates; they can be the only table
        distances: Option<PathBuf> = "FILE";
        /// The total cost of each pair, long or wide, not multiplied by rate or demand
        costs: Option<PathBuf> = "FILE";
        /// Yes or no for each pair, long or wide: whether the site covers the customer
        covers: Option<PathBuf> = "FILE";
        /// Measure along roads: an OpenStreetMap extract, a layer of lines, or a list of links between the places' ids
        roads: Option<PathBuf> = "FILE";
    }
    Roads {
        /// Who travels; a car unless set
        travel: Option<Travel> = "HOW";
        /// What a route is judged by: its length in km (the default), or its time in minutes
        measure: Option<Measure> = "WHAT";
        /// Speeds in km/h for each class of road, in TOML, in place of the defaults
        speeds: Option<PathBuf> = "FILE";
        /// Accept without a warning that a place is this far from a road; 500m unless set
        off_road: Option<Distance> = "X";
    }
    Rules {
        /// What the plan is judged by: fixed plus service costs (the default), the demand that is not covered, the
        /// number of sites that cover it, or the longest distance of any customer
        minimize: Option<Objective> = "WHAT";
        /// The share of the demand that the fewest sites must cover; 100 unless set
        cover: Option<Percent> = "PERCENT";
        /// Serve no customer from further away than this, such as 30, 200m or 15min; it is also how far a site covers
        max_distance: Option<Distance> = "X";
        /// Open exactly this many sites, or from A to B as in 3..12; fixed costs may then be missing
        open: Option<Counts> = "N";
        /// Open at least this many sites
        min_open: Option<usize> = "N";
        /// Open at most this many sites; fixed costs may then be missing
        max_open: Option<usize> = "N";
        /// Respect the sites' capacities: split lets sites share a customer, and single does not
        capacities: Option<Sourcing> = "RULE";
        /// One capacity for every site, where capacities are respected
        capacity: Option<f64> = "X";
        /// Let a unit of demand go unserved at this price
        unserved_cost: Option<f64> = "X";
        /// Let each open site serve at least this much demand; it needs a rule on capacities, but no capacity
        min_load: Option<f64> = "X";
        /// Count a customer as covered only with this many open sites within reach
        cover_times: Option<usize> = "K";
        /// Open these sites, by their ids with commas between them
        require: Vec<Ids> = "IDS";
        /// Keep these sites closed, by their ids with commas between them
        exclude: Vec<Ids> = "IDS";
        /// Open at most this many sites that are not open today; fixed costs may then be missing
        max_new: Option<Counts> = "N";
        /// Close at most this many of the sites that are open today
        max_close: Option<usize> = "N";
        /// Let the fixed costs of the open sites add up to at most this
        budget: Option<Amounts> = "X";
        /// Open no two sites nearer than this in a straight line, unless both are required
        min_apart: Option<Distance> = "X";
    }
    TableRules {
        /// Let new sites stand at any point, with no table of candidates; a count or a fixed cost decides their number
        anywhere: bool = "";
        /// Limit the sum of a column over the open sites, as in staff=..40 or area=100..250
        total: Vec<Total> = "HEADER=RANGE";
        /// Limit the number open for each value of a column, as in region=1..2, or for one, as in region:North=3..
        open_per: Vec<GroupLimit> = "HEADER[:VALUE]=RANGE";
        /// Take rows with the same value in this column for sizes of one site, of which at most one opens; a pair
        /// table names them by that value
        sizes_by: Option<String> = "HEADER";
    }
    Reading {
        /// The cost of one unit of demand over one unit of distance; 1 unless set
        rate: Option<f64> = "X";
        /// One fixed cost for every site
        fixed_cost: Option<f64> = "X";
        /// The column of a field, as in customers.demand=POP2000, or =#4 for the fourth; with no header, the field is
        /// not read
        column: Vec<ColumnChoice> = "TABLE.FIELD=HEADER";
        /// Leave out a column by its header or its #N, or a row by its id, as in distances.OBJECTID
        ignore: Vec<IgnoredLabel> = "TABLE.LABEL";
        /// Keep only the rows with this value, as in customers.year=2024; repeated for one header, any of the values
        only: Vec<Selection> = "TABLE.HEADER=VALUE";
        /// What a blank cell stands for, as in customers.demand=0; with =skip, a place with such a blank is left out
        blank: Vec<BlankValue> = "TABLE.FIELD=X";
        /// Make customers' rows with the same id one customer, with the sum of their demands
        sum_repeats: bool = "";
        /// The shape of the pair table: a matrix, or a row for each pair
        layout: Option<PairLayout> = "SHAPE";
        /// What the rows or origins of the pair table are, where its ids fit both ways; on roads, where travel
        /// starts, which is at the sites unless set
        origins: Option<Origin> = "TABLE";
        /// Use a pair in both directions where the pair table lists it in one; on roads, let each link or line go
        /// both ways
        symmetric: bool = "";
        /// Skip pairs whose ids are not among the sites and customers
        skip_unknown_ids: bool = "";
        /// The sheet of a workbook, or the layer of a GIS file, as in sites=Depots
        sheet: Vec<Setting<String>> = "[TABLE=]NAME";
        /// The decimal mark, point or comma, where a number such as 1.234 is ambiguous
        decimal: Vec<Setting<DecimalMark>> = "[TABLE=]MARK";
        /// The encoding of text that is not Unicode or Windows-1252, such as windows-1250 or gbk
        encoding: Vec<Setting<String>> = "[TABLE=]NAME";
    }
    Strictness {
        /// Refuse the input if reading it takes any guess that would get a warning
        strict: bool = "";
        /// Confirm the reading that a warning doubts, by the name that the warning gives, as in first-row
        accept: Vec<Doubt> = "DOUBT";
    }
    Search {
        /// Begin from this stored plan; the result is never worse
        start: Option<PathBuf> = "PLAN";
        /// Find this many of the best different sets of sites
        alternatives: Option<usize> = "K";
        /// Also write the evidence for the lower bound to this file, which `tsa check` verifies
        certificate: Option<PathBuf> = "FILE";
    }
    Map {
        /// A region's boundary to draw on the map, from a GIS file
        outline: Option<PathBuf> = "FILE";
        /// Where the street map comes from once the page's reader switches it on, with {z}, {x} and {y};
        /// OpenStreetMap unless set
        tiles: Option<String> = "URL";
        /// The credit that the provider of those tiles asks for
        attribution: Option<String> = "TEXT";
    }
}

/// An option of one list cannot stand beside one of the other, and displaces it when options are overlaid.
pub(super) const RIVALS: [[&[&str]; 2]; 5] = [
    [&["open"], &["min_open", "max_open"]],
    [&["distances"], &["costs", "covers"]],
    [&["costs"], &["covers"]],
    [&["roads", "travel", "measure", "speeds", "off_road"], &["distances", "costs", "covers"]],
    [&["benchmark", "input_format"], &["sites", "existing", "customers", "distances", "costs", "covers", "roads"]],
];
