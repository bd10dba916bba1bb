//! The doubts that no other setting settles, by the names under which a user accepts the reading.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};
use crate::wording::quoted;

/// A kind of doubt about a reading, parsed from its [name](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// Whether a first row of numbers is a header or values.
    FirstRow,
    /// Whether rows that were left out hold data.
    SkippedRows,
    /// Whether all the rows and columns that were read belong to one table.
    OneTable,
    /// Whether a row or a column that was read as a place is a total or an attribute.
    Places,
    /// Whether a site and a customer with the same id are one place, and nodes whose ids differ only in case are two.
    SameIds,
    /// Whether amounts that are all 0, all 1 or a mix of the two are meant so.
    Amounts,
    /// Whether the stored results of formulas were ever calculated.
    Formulas,
    /// Whether x and y are on a plane that is true to scale.
    Plane,
    /// Whether latitudes and longitudes are in degrees, in that order and with those signs.
    Degrees,
    /// Whether a place really lies at latitude 0 and longitude 0.
    ZeroPosition,
    /// Whether a coordinate system is what it was taken for.
    System,
    /// Whether a radius is in the unit of the distances.
    Radius,
}

impl Doubt {
    const ALL: [Self; 12] = [
        Self::FirstRow,
        Self::SkippedRows,
        Self::OneTable,
        Self::Places,
        Self::SameIds,
        Self::Amounts,
        Self::Formulas,
        Self::Plane,
        Self::Degrees,
        Self::ZeroPosition,
        Self::System,
        Self::Radius,
    ];

    /// Its name in settings.
    pub fn name(self) -> &'static str {
        match self {
            Self::FirstRow => "first-row",
            Self::SkippedRows => "skipped-rows",
            Self::OneTable => "one-table",
            Self::Places => "places",
            Self::SameIds => "same-ids",
            Self::Amounts => "amounts",
            Self::Formulas => "formulas",
            Self::Plane => "plane",
            Self::Degrees => "degrees",
            Self::ZeroPosition => "zero-position",
            Self::System => "system",
            Self::Radius => "radius",
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Doubt {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_named = |doubt: &Self| doubt.name().eq_ignore_ascii_case(&text.trim().replace('_', "-"));
        let names = || Self::ALL.map(Self::name).join(", ");
        let unknown = || Error::new(ErrorKind::Setting, format!("expected one of {}; found {}", names(), quoted(text)));
        Self::ALL.into_iter().find(is_named).ok_or_else(unknown)
    }
}
