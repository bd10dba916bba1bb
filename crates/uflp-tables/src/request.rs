//! What to load, and the settings that settle what the files leave open.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::Message;
use crate::error::{Error, ErrorKind, Result};
use crate::headers::Field;
use crate::message::message;
use crate::wording::quoted;
use crate::{Frame, Hint, Role};

/// The files and settings of one problem. It needs the customers, the pairs or both.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Request {
    /// The table of candidate sites. With an empty path they come from the pairs, or else are the customers.
    pub sites: PathBuf,
    /// The table of customers. With an empty path they come from the pairs.
    pub customers: PathBuf,
    /// The table of pairs. Without one, distances come from coordinates.
    pub pairs: Option<PairFile>,
    /// The cost of one unit of demand over one unit of distance: 1 unless set.
    pub rate: Option<f64>,
    /// One fixed cost for all sites, in place of a column.
    pub fixed_cost: Option<f64>,
    /// Lets a missing fixed cost be 0, which makes sense where something else limits the number of sites.
    pub fixed_cost_is_optional: bool,
    /// Says that the capacities will be applied, so that a missing column or an unreadable cell is an error.
    pub needs_capacities: bool,
    /// Says that demand may go unserved, so that a customer whom no site can reach is no error.
    pub allows_unserved: bool,
    /// Says that the plan will be judged by distances alone, so that a table of total costs is an error.
    pub needs_distances: bool,
    /// Pairs further apart than this cannot be served.
    pub max_distance: Option<f64>,
    /// Columns whose headers are not among the usual ones.
    pub columns: Vec<ColumnChoice>,
    /// The sheets of workbooks, by name.
    pub sheets: Vec<Setting<String>>,
    /// The decimal mark of numbers written as text.
    pub decimals: Vec<Setting<DecimalMark>>,
    /// The encoding of text files, by a label such as `windows-1250` or `gbk`.
    pub encodings: Vec<Setting<String>>,
    /// What the first ids of the pair table are, where the ids themselves do not tell.
    pub origin: Option<Origin>,
    /// Gives a pair that the table lists in one direction only the same value in the other.
    pub symmetric: bool,
    /// Skips, and does not refuse, pairs whose ids are not among the sites and customers.
    pub skip_unknown_ids: bool,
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
}

/// What stands between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What the rows of a wide pair table are, or the origins of a long one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// From site to customer.
    Sites,
    /// From customer to site.
    Customers,
}

/// A value for one table, parsed from `TABLE=VALUE`, or for all of them, parsed from `VALUE`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting<T> {
    /// The table, or `None` for every table without a setting of its own.
    pub table: Option<Role>,
    /// The value.
    pub value: T,
}

/// The column of one field, parsed from `TABLE.FIELD=HEADER`, or from `TABLE.FIELD=#N` for the N-th column.
/// With no header, the field is not read at all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ColumnChoice {
    role: Role,
    field: Field,
    header: String,
}

impl Request {
    /// A request for these two tables, with everything else left to be detected.
    pub fn new(sites: impl Into<PathBuf>, customers: impl Into<PathBuf>) -> Self {
        Self { sites: sites.into(), customers: customers.into(), ..Self::default() }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (name, value) in [("rate", self.rate), ("fixed_cost", self.fixed_cost), ("max_distance", self.max_distance)]
        {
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
        if self.pairs.is_none() && self.path(Role::Customers).is_none() {
            return Err(invalid(message!["there are no customers; give ", Hint::new("customers"), ", ", pairs()]));
        }
        if self.pairs.is_none() && self.columns.iter().any(|choice| choice.role == Role::Pairs) {
            let column = Hint::new("column");
            return Err(invalid(message![column, " names a column of the pair table, but there is no ", pairs()]));
        }
        Ok(())
    }

    /// `None` for a table that is not given.
    pub(crate) fn path(&self, role: Role) -> Option<&Path> {
        let path = match (role, &self.pairs) {
            (Role::Sites, _) => &self.sites,
            (Role::Customers, _) => &self.customers,
            (Role::Pairs, Some(PairFile::Distances(path) | PairFile::Costs(path))) => return Some(path),
            (Role::Pairs, None) => return None,
        };
        (!path.as_os_str().is_empty()).then_some(path)
    }

    pub(crate) fn column(&self, role: Role, field: Field) -> Option<&str> {
        self.columns.iter().rfind(|choice| (choice.role, choice.field) == (role, field)).map(|choice| &*choice.header)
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
            (Role::Sites, _) => "sites",
            (Role::Customers, _) => "customers",
            (Role::Pairs, Some(PairFile::Costs(_))) => "costs",
            (Role::Pairs, _) => "distances",
        }
    }

    pub(crate) fn has_total_costs(&self) -> bool {
        matches!(self.pairs, Some(PairFile::Costs(_)))
    }
}

fn setting_for<T>(settings: &[Setting<T>], role: Role) -> Option<&T> {
    let find = |table| settings.iter().rfind(|setting| setting.table == table);
    find(Some(role)).or_else(|| find(None)).map(|setting| &setting.value)
}

fn invalid(message: impl Into<Message>) -> Error {
    Error::new(ErrorKind::Setting, message)
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "sites" | "site" => Ok(Self::Sites),
            "customers" | "customer" => Ok(Self::Customers),
            "distances" | "costs" | "pairs" => Ok(Self::Pairs),
            _ => Err(invalid(format!("{} is no table; expected sites, customers, distances or costs", quoted(text)))),
        }
    }
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(invalid(format!("{} is no decimal mark; expected point or comma", quoted(text)))),
        }
    }
}

impl fmt::Display for DecimalMark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Point { "point" } else { "comma" })
    }
}

impl FromStr for Origin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(Role::Sites) => Ok(Self::Sites),
            Ok(Role::Customers) => Ok(Self::Customers),
            _ => Err(invalid(format!("expected sites or customers, found {}", quoted(text)))),
        }
    }
}

impl<T: FromStr<Err: fmt::Display>> FromStr for Setting<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (table, value) = match text.split_once('=') {
            Some((table, value)) => (Some(table.parse()?), value),
            None => (None, text),
        };
        Ok(Self { table, value: value.parse().map_err(|error: T::Err| invalid(error.to_string()))? })
    }
}

impl FromStr for ColumnChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('=').and_then(|(key, header)| Some((key.split_once('.')?, header)));
        let Some(((table, name), header)) = parts else {
            return Err(invalid("expected TABLE.FIELD=HEADER, for example customers.demand=POP2000"));
        };
        let role = table.parse()?;
        let field = Field::named(role, name).ok_or_else(|| {
            let names: Vec<_> = Field::of(role).iter().map(|field| field.name()).collect();
            invalid(format!("{table} have no field {}; expected one of {}", quoted(name), names.join(", ")))
        })?;
        Ok(Self { role, field, header: header.trim().to_owned() })
    }
}
