//! The settings that are parsed from text, as `tsa` takes them after its flags.

use std::fmt;
use std::str::FromStr;

use crate::Role;
use crate::error::{Error, Result};
use crate::file::composed;
use crate::headers::Field;
use crate::request::invalid;
use crate::wording::quoted;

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
    pub(crate) role: Role,
    pub(crate) field: Field,
    pub(crate) header: String,
}

/// The shape of a pair table, parsed from `wide` or `long`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PairLayout {
    /// A matrix, with ids across the top.
    Wide,
    /// A row for each pair.
    Long,
}

/// A column to leave out by its header or its `#N`, or a row by its id, parsed from `TABLE.LABEL`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct IgnoredLabel {
    pub(crate) role: Role,
    pub(crate) label: String,
}

/// A value that the rows to keep have, parsed from `TABLE.HEADER=VALUE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection {
    pub(crate) role: Role,
    pub(crate) header: String,
    pub(crate) value: String,
}

/// What the blank cells of one field stand for, parsed from `TABLE.FIELD=VALUE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BlankValue {
    pub(crate) role: Role,
    pub(crate) field: Field,
    pub(crate) value: String,
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "sites" | "site" => Ok(Self::Sites),
            "existing" => Ok(Self::Existing),
            "customers" | "customer" => Ok(Self::Customers),
            "roads" => Ok(Self::Roads),
            "distances" | "costs" | "covers" | "pairs" => Ok(Self::Pairs),
            _ => Err(invalid(format!(
                "{} is no table; expected sites, existing, customers, distances, costs, covers or roads",
                quoted(text)
            ))),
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

impl FromStr for PairLayout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "wide" => Ok(Self::Wide),
            "long" => Ok(Self::Long),
            _ => Err(invalid(format!("expected wide or long, found {}", quoted(text)))),
        }
    }
}

impl ColumnChoice {
    /// Whether it names a column for the field with this name, such as `radius`.
    #[doc(hidden)]
    pub fn reads(&self, field: &str) -> bool {
        self.field.name() == field && !self.header.is_empty()
    }
}

impl FromStr for ColumnChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (role, name, header) = keyed(text, "TABLE.FIELD=HEADER, for example customers.demand=POP2000")?;
        Ok(Self { role, field: field_named(role, name)?, header: header.to_owned() })
    }
}

impl FromStr for BlankValue {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        const FORM: &str = "TABLE.FIELD=VALUE, for example customers.demand=0";
        let (role, name, value) = keyed(text, FORM)?;
        match field_named(role, name)? {
            _ if value.is_empty() => Err(invalid(format!("expected {FORM}"))),
            Field::Id | Field::Site | Field::Customer | Field::From | Field::To => {
                Err(invalid("a blank cannot stand for an id"))
            }
            field => Ok(Self { role, field, value: value.to_owned() }),
        }
    }
}

impl FromStr for Selection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (role, header, value) = keyed(text, "TABLE.HEADER=VALUE, for example customers.year=2024")?;
        Ok(Self { role, header: header.to_owned(), value: value.to_owned() })
    }
}

impl FromStr for IgnoredLabel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('.').filter(|(_, label)| !label.trim().is_empty()) {
            Some((table, label)) => Ok(Self { role: table.parse()?, label: composed(label.trim()).into_owned() }),
            None => Err(invalid("expected TABLE.LABEL, for example distances.OBJECTID")),
        }
    }
}

/// Splits `TABLE.KEY=VALUE`. `form` is what an error says was expected.
fn keyed<'a>(text: &'a str, form: &str) -> Result<(Role, &'a str, &'a str)> {
    let parts = text.split_once('=').and_then(|(key, value)| Some((key.split_once('.')?, value)));
    let ((table, key), value) = parts.ok_or_else(|| invalid(format!("expected {form}")))?;
    Ok((table.parse()?, key.trim(), value.trim()))
}

fn field_named(role: Role, name: &str) -> Result<Field> {
    Field::named(role, name).ok_or_else(|| {
        let table = match role {
            Role::Sites | Role::Existing => "sites",
            Role::Customers => "customers",
            Role::Pairs => "pairs",
            Role::Roads => "roads",
        };
        let names: Vec<_> = Field::of(role).iter().map(|field| field.name()).collect();
        invalid(format!("{table} have no field {}; expected one of {}", quoted(name), names.join(", ")))
    })
}
