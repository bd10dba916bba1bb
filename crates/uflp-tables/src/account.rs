//! What became of every filled cell of a table: it is used, or it is left out for a stated reason.

use std::fmt;

use serde::Serialize;

use crate::Location;
use crate::note::Notes;
use crate::wording::{counted, quoted};

/// How one table was read. `used_cells` and the cells of `left_out` add up to `filled_cells`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// The table's name in settings: `sites`, `existing`, `customers`, `distances`, `costs`, `covers` or `roads`.
    pub table: &'static str,
    /// The file, and the sheet or layer.
    pub source: String,
    /// Each field that is read, with where it comes from, as in `("demand", "\"POP2000\"")`.
    pub fields: Vec<(&'static str, String)>,
    /// The cells that are not blank. Places that a pair table supplies have none of their own.
    pub filled_cells: u64,
    /// Those that the problem was made from, their headers included.
    pub used_cells: u64,
    /// The rest.
    pub left_out: Vec<Omission>,
}

/// The rows, the columns or the single cells that are left out for one reason.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Omission {
    /// `row`, `column`, `cell` or `sheet`.
    pub what: &'static str,
    /// How many of those.
    pub count: u64,
    /// Words to follow the count, as in "3 rows *above the header*".
    pub reason: &'static str,
    /// The filled cells in them that no other omission counts. Those of other sheets are not counted.
    pub cells: u64,
    /// The first few, numbered from 1 as in a spreadsheet. For single cells these are their rows.
    pub numbers: Vec<u64>,
    /// The headers of those columns, or the names of the sheets.
    pub names: Vec<String>,
}

/// Why something is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    AboveHeader,
    RepeatedHeader,
    Ignored,
    NotSelected,
    BlankSelector,
    Blank,
    OtherTable,
    Remark,
    Units,
    Summary,
    NothingToRead,
    NoGeometry,
    NoCustomer,
    NoIds,
    UnknownId,
    PlaceLeftOut,
    NoPair,
    NoPlace,
    NoField,
    LoneCoordinates,
    OtherCoordinates,
    UnreadField,
    NoLine,
    Closed,
}

impl Reason {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::AboveHeader => "above the header",
            Self::RepeatedHeader => "with the header again",
            Self::Ignored => "ignored on request",
            Self::NotSelected => "not among the rows asked for",
            Self::BlankSelector => "with a blank in a column that selects the rows",
            Self::Blank => "skipped on request for a blank cell",
            Self::OtherTable => "of another table beside this one",
            Self::Remark => "of remarks",
            Self::Units => "of units",
            Self::Summary => "of totals or averages",
            Self::NothingToRead => "with nothing in the columns that are read",
            Self::NoGeometry => "without a geometry",
            Self::NoCustomer => "without a customer",
            Self::NoIds => "with a value and no ids",
            Self::UnknownId => "with an unknown id",
            Self::PlaceLeftOut => "of a place that is left out",
            Self::NoPair => "not from a site to a customer",
            Self::NoPlace => "not read as places",
            Self::NoField => "matching no field",
            Self::LoneCoordinates => "of coordinates, which do not place both the sites and the customers",
            Self::OtherCoordinates => "of coordinates other than those that are read",
            Self::UnreadField => "headed like a field, but not read as it",
            Self::NoLine => "without a line",
            Self::Closed => "closed to this travel",
        }
    }
}

impl Omission {
    /// How many of its rows or columns an omission names.
    pub(crate) const NAMED: usize = 12;

    pub(crate) fn new(what: &'static str, reason: &'static str) -> Self {
        Self { what, count: 0, reason, cells: 0, numbers: Vec::new(), names: Vec::new() }
    }
}

/// Adds to the accounts the `sheets` of each file that no table is read from.
pub(crate) fn add_unread_sheets(accounts: &mut [Account], sheets: &[&[Location]], notes: &mut Notes<'_>) {
    let is_source = |account: &Account, sheet: &Location| account.source == sheet.to_string();
    for (index, &of_file) in sheets.iter().enumerate().filter(|(index, it)| !sheets[..*index].contains(it)) {
        let unread = of_file.iter().filter(|sheet| !accounts.iter().any(|account| is_source(account, sheet)));
        let names: Vec<String> = unread.filter_map(|sheet| sheet.sheet.clone()).collect();
        let account = accounts.iter_mut().find(|account| of_file.iter().any(|sheet| is_source(account, sheet)));
        if let Some(account) = account.filter(|_| !names.is_empty()) {
            let (count, names) = (names.len() as u64, names.into_iter().take(Omission::NAMED).collect());
            let omission = Omission { count, names, ..Omission::new("sheet", "not read") };
            notes.tell(Location { sheet: None, ..sheets[index][0].clone() }.says(format!("left out: {omission}")));
            account.left_out.push(omission);
        }
    }
}

/// As in `2 rows of remarks (rows 8, 9)`.
impl fmt::Display for Omission {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named: Vec<String> = match self.what {
            "sheet" => self.names.iter().map(|name| quoted(name)).collect(),
            "column" => {
                let name =
                    |(number, name): (_, &String)| if name.is_empty() { format!("#{number}") } else { quoted(name) };
                self.numbers.iter().zip(&self.names).map(name).collect()
            }
            _ => self.numbers.iter().map(u64::to_string).collect(),
        };
        let start = match (self.what, named.len()) {
            ("row", 1) => "row ",
            ("row", _) => "rows ",
            ("cell", 1) => "in row ",
            ("cell", _) => "in rows ",
            _ => "",
        };
        let more = if named.len() == Self::NAMED && self.count > Self::NAMED as u64 { ", …" } else { "" };
        let count = counted(self.count as usize, self.what);
        write!(formatter, "{count} {} ({start}{}{more})", self.reason, named.join(", "))
    }
}
