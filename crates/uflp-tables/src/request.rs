//! What to load, and the settings that settle what the files leave open.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use road_graph::{Measure, Travel, Watch};

use crate::Message;
use crate::error::{Error, ErrorKind, Result};
use crate::headers::Field;
use crate::message::message;
use crate::{
    BlankValue, ColumnChoice, DecimalMark, Distance, Doubt, Frame, Hint, IgnoredLabel, Origin, PairLayout, Role,
    Selection, Setting,
};

/// The files and settings of one problem. It needs the customers, the pairs or a list of links.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Request {
    /// The table of candidate sites. With an empty path they come from the pairs, or else are the customers.
    pub sites: PathBuf,
    /// A second table of sites, which are open today and whose missing fixed cost is 0. It is not read if the path is
    /// empty.
    pub existing: PathBuf,
    /// The table of customers. With an empty path they come from the pairs.
    pub customers: PathBuf,
    /// The table of pairs. Without one, distances come from the roads, or else from coordinates.
    pub pairs: Option<PairFile>,
    /// An OpenStreetMap extract, a layer of lines or a list of links. It is not read if the path is empty.
    pub roads: PathBuf,
    /// Who travels on the roads: a car unless set.
    pub travel: Option<Travel>,
    /// What a route is judged by: its length unless set.
    pub measure: Option<Measure>,
    /// A TOML file of speeds. It is not read if the path is empty.
    pub speeds: PathBuf,
    /// A place further than this from its road gets a warning: 500 m unless set.
    pub off_road: Option<Distance>,
    /// The threads for finding routes, their progress, and a flag that stops them.
    pub watch: Watch,
    /// Whether the roads are links, whose nodes are the places' ids.
    pub(crate) has_links: bool,
    /// The cost of one unit of demand over one unit of distance: 1 unless set.
    pub rate: Option<f64>,
    /// One fixed cost for all sites, in place of a column.
    pub fixed_cost: Option<f64>,
    /// Lets a missing fixed cost be 0, which makes sense where something else limits the number of sites.
    pub fixed_cost_is_optional: bool,
    /// Says that the capacities will be applied, so that a missing column or an unreadable cell is an error.
    pub needs_capacities: bool,
    /// Lets the column of capacities be missing all the same, since the loads have least limits.
    #[doc(hidden)]
    pub capacity_is_optional: bool,
    /// Says that demand may go unserved, so that a customer whom no site can reach is no error.
    pub allows_unserved: bool,
    /// Says that the plan will be judged by distances alone, so that a table of total costs is an error.
    pub needs_distances: bool,
    /// Pairs further apart than this cannot be served.
    pub max_distance: Option<f64>,
    /// The same limit with a unit, in place of `max_distance`. [`Places::max_distance`](crate::Places::max_distance)
    /// gives it in the unit of the tables.
    pub max_distance_with_unit: Option<Distance>,
    /// Columns whose headers are not among the usual ones.
    pub columns: Vec<ColumnChoice>,
    /// The sheets of workbooks, by name.
    pub sheets: Vec<Setting<String>>,
    /// The decimal mark of numbers written as text.
    pub decimals: Vec<Setting<DecimalMark>>,
    /// The encoding of text files, by a label such as `windows-1250` or `gbk`.
    pub encodings: Vec<Setting<String>>,
    /// What the first ids of the pair table are, where the ids themselves do not tell. On roads, where travel starts.
    pub origin: Option<Origin>,
    /// Gives a pair that the table lists in one direction only the same value in the other. On roads, lets each
    /// link or line go both ways.
    pub symmetric: bool,
    /// Skips, and does not refuse, pairs whose ids are not among the sites and customers.
    pub skip_unknown_ids: bool,
    /// The shape of the pair table, where it is not to be detected.
    pub layout: Option<PairLayout>,
    /// Columns and rows to leave out.
    pub ignored: Vec<IgnoredLabel>,
    /// Keeps only the rows with these values: for each column named, any of its values.
    pub only: Vec<Selection>,
    /// What blank cells stand for.
    pub blanks: Vec<BlankValue>,
    /// Makes customers' rows with the same id one customer, with the sum of their demands.
    pub sum_repeats: bool,
    /// The doubts under which the reading is known to be right, so that they get a remark and no warning.
    pub accepted: Vec<Doubt>,
    /// The column of the sites whose value is the same for the sizes of one site. A table of pairs names sites by it.
    pub sizes_by: Option<String>,
    /// Further columns of the sites to read as numbers, for [`Places::site_amounts`](crate::Places::site_amounts).
    #[doc(hidden)]
    pub amount_columns: Vec<String>,
    /// Further columns of the sites to read as text, for [`Places::site_labels`](crate::Places::site_labels).
    #[doc(hidden)]
    pub label_columns: Vec<String>,
    /// Says that new sites may stand anywhere. The sites are then the existing ones, and last one that stands for all new
    /// ones. It goes with no table of sites or of pairs, and no roads.
    #[doc(hidden)]
    pub anywhere: bool,
    /// Whether `sites` is the table of existing sites of another request.
    pub(crate) reads_existing: bool,
    /// Tables in memory. One is read in place of a file wherever a path is its name.
    pub frames: Vec<Frame>,
}

/// A table with a value for each pair of site and customer, long or wide.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum PairFile {
    /// Distances or times, to be multiplied by rate and demand.
    Distances(PathBuf),
    /// Total service costs, taken as they are.
    Costs(PathBuf),
    /// Yes where the site covers the customer. Such a pair has a length of 0, and any other cannot be served.
    Covers(PathBuf),
}

impl PairFile {
    /// The file, or the name of a frame.
    pub fn path(&self) -> &Path {
        let (Self::Distances(path) | Self::Costs(path) | Self::Covers(path)) = self;
        path
    }
}

impl Request {
    /// A request for these two tables, with everything else left to be detected.
    pub fn new(sites: impl Into<PathBuf>, customers: impl Into<PathBuf>) -> Self {
        Self { sites: sites.into(), customers: customers.into(), ..Self::default() }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let max_distance = self.distance_limit().map(Distance::value);
        for (name, value) in [("rate", self.rate), ("fixed_cost", self.fixed_cost), ("max_distance", max_distance)] {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value >= 0.0)) {
                return Err(invalid(message![Hint::new(name), " is {value}; expected a number of 0 or more"]));
            }
        }
        if self.needs_distances && self.has_total_costs() {
            let (costs, distances) = (Hint::new("costs"), Hint::new("distances"));
            return Err(invalid(message![
                "this question is one of distances, and ",
                costs,
                " holds total costs; give the table as ",
                distances,
                ", or leave it out to measure from coordinates"
            ]));
        }
        let pairs = || message![Hint::new("distances"), " or ", Hint::new("costs")];
        self.validate_roads()?;
        if self.pairs.is_none() && self.path(Role::Customers).is_none() && self.path(Role::Roads).is_none() {
            return Err(invalid(message!["there are no customers; give ", Hint::new("customers"), ", ", pairs()]));
        }
        if self.has_covers() && max_distance.is_some() {
            let (covers, limit) = (Hint::new("covers"), Hint::new("max_distance"));
            return Err(invalid(message![covers, " says who is within reach, so it cannot be used with ", limit]));
        }
        if self.has_covers() && self.column(Role::Sites, Field::Radius).is_some_and(|header| !header.is_empty()) {
            let (covers, radius) = (Hint::new("covers"), Hint::column("sites", "radius", "HEADER"));
            return Err(invalid(message![covers, " says who is within reach, so it cannot be used with ", radius]));
        }
        if let Some(setting) = self.setting_about(Role::Existing).filter(|_| self.path(Role::Existing).is_none()) {
            let missing = message![" is about the existing sites, but there is no ", Hint::new("existing")];
            return Err(invalid(message![Hint::new(setting), missing]));
        }
        if let Some(setting) = self.setting_about(Role::Sites).filter(|_| self.anywhere) {
            let cause = message![Hint::new(setting), " is about the table of sites, and ", Hint::new("anywhere")];
            return Err(invalid(message![cause, " has none; name the table customers or existing"]));
        }
        match self.setting_about(Role::Pairs).or(self.layout.map(|_| "layout")).filter(|_| self.pairs.is_none()) {
            Some(setting) => {
                Err(invalid(message![Hint::new(setting), " is about the pair table, but there is no ", pairs()]))
            }
            None => Ok(()),
        }
    }

    fn validate_roads(&self) -> Result<()> {
        let roads = || Hint::new("roads");
        if self.path(Role::Roads).is_some() {
            let table = Hint::new(self.name_of(Role::Pairs));
            return self
                .pairs
                .as_ref()
                .map_or(Ok(()), |_| Err(invalid(message![roads(), " cannot be used with ", table])));
        }
        let own = [
            self.travel.map(|_| "travel"),
            self.measure.map(|_| "measure"),
            self.off_road.map(|_| "off_road"),
            (!self.speeds.as_os_str().is_empty()).then_some("speeds"),
            self.setting_about(Role::Roads),
        ];
        match own.into_iter().flatten().next() {
            Some(setting) => {
                Err(invalid(message![Hint::new(setting), " is about the roads, but there is no ", roads()]))
            }
            None => Ok(()),
        }
    }

    /// Whether distances go by the places' ids, so that their positions only draw the map.
    pub(crate) fn goes_by_ids(&self) -> bool {
        self.pairs.is_some() || self.has_links
    }

    /// The name of a setting that is about a table's columns or rows.
    pub(crate) fn setting_about(&self, role: Role) -> Option<&'static str> {
        let settings = [
            ("column", self.columns.iter().any(|choice| choice.role == role)),
            ("ignore", self.ignored.iter().any(|label| label.role == role)),
            ("only", self.only.iter().any(|selection| selection.role == role)),
            ("blank", self.blanks.iter().any(|blank| blank.role == role)),
        ];
        settings.into_iter().find(|&(_, is_set)| is_set).map(|(setting, _)| setting)
    }

    /// The column that groups sizes, then the other columns of labels.
    pub(crate) fn all_label_columns(&self) -> impl Iterator<Item = &str> {
        self.sizes_by.iter().chain(&self.label_columns).map(String::as_str)
    }

    /// The headers of the sites' columns that are read beside the fields.
    pub(crate) fn named_columns(&self) -> impl Iterator<Item = &str> {
        self.amount_columns.iter().map(String::as_str).chain(self.all_label_columns())
    }

    /// Whether some pairs are ruled out by their distance.
    pub(crate) fn limits_distance(&self) -> bool {
        let has_radii = |role| self.column(role, Field::Radius).is_some_and(|header| !header.is_empty());
        self.distance_limit().is_some() || has_radii(Role::Sites) || has_radii(Role::Existing)
    }

    pub(crate) fn distance_limit(&self) -> Option<Distance> {
        self.max_distance_with_unit.or(self.max_distance.map(Distance::from))
    }

    /// `None` for a table that is not given.
    pub(crate) fn path(&self, role: Role) -> Option<&Path> {
        let path = match (role, &self.pairs) {
            (Role::Sites, _) => &self.sites,
            (Role::Existing, _) => &self.existing,
            (Role::Customers, _) => &self.customers,
            (Role::Roads, _) => &self.roads,
            (Role::Pairs, pairs) => return pairs.as_ref().map(PairFile::path),
        };
        (!path.as_os_str().is_empty()).then_some(path)
    }

    pub(crate) fn column(&self, role: Role, field: Field) -> Option<&str> {
        self.columns.iter().rfind(|choice| (choice.role, choice.field) == (role, field)).map(|choice| &*choice.header)
    }

    pub(crate) fn blank(&self, role: Role, field: Field) -> Option<&str> {
        self.blanks.iter().rfind(|blank| (blank.role, blank.field) == (role, field)).map(|blank| &*blank.value)
    }

    pub(crate) fn ignored_in(&self, role: Role) -> impl Iterator<Item = &str> {
        self.ignored.iter().filter(move |ignored| ignored.role == role).map(|ignored| &*ignored.label)
    }

    pub(crate) fn sheet(&self, role: Role) -> Option<&str> {
        setting_for(&self.sheets, role).map(String::as_str)
    }

    pub(crate) fn decimal(&self, role: Role) -> Option<DecimalMark> {
        setting_for(&self.decimals, role).copied()
    }

    pub(crate) fn encoding(&self, role: Role) -> Result<Option<&'static Encoding>> {
        let find = |label: &String| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                invalid(message![Hint::set("encoding", label), " is unknown; try windows-1250, macintosh or gbk"])
            })
        };
        setting_for(&self.encodings, role).map(find).transpose()
    }

    /// The table's name in flags.
    pub(crate) fn name_of(&self, role: Role) -> &'static str {
        match (role, &self.pairs) {
            (Role::Sites, _) if !self.reads_existing => "sites",
            (Role::Sites | Role::Existing, _) => "existing",
            (Role::Customers, _) => "customers",
            (Role::Roads, _) => "roads",
            (Role::Pairs, Some(PairFile::Costs(_))) => "costs",
            (Role::Pairs, Some(PairFile::Covers(_))) => "covers",
            (Role::Pairs, _) => "distances",
        }
    }

    pub(crate) fn accepts(&self, doubt: Doubt) -> bool {
        self.accepted.contains(&doubt)
    }

    pub(crate) fn has_total_costs(&self) -> bool {
        matches!(self.pairs, Some(PairFile::Costs(_)))
    }

    pub(crate) fn has_covers(&self) -> bool {
        matches!(self.pairs, Some(PairFile::Covers(_)))
    }
}

fn setting_for<T>(settings: &[Setting<T>], role: Role) -> Option<&T> {
    let find = |table| settings.iter().rfind(|setting| setting.table == table);
    find(Some(role)).or_else(|| find(None)).map(|setting| &setting.value)
}

pub(crate) fn invalid(message: impl Into<Message>) -> Error {
    Error::new(ErrorKind::Setting, message)
}
