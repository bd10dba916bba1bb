//! The columns of the sites that are read only on request: unit costs, radii, least loads, and those that rules name.

use std::ops::ControlFlow;

use uflp_core::Instance;

use super::{PlaceList, PlaceTable};
use crate::columns::{columns_of, find_named, matches};
use crate::error::{ErrorKind, Result};
use crate::file::{Row, composed};
use crate::headers::Field;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{Context, Evidence, Numbers, answer, is_blank, is_missing};
use crate::wording::quoted;
use crate::{DecimalMark, Distance, Doubt, Hint, distance};

/// What a table says of one site beyond its place, fixed cost and status. `None` where it says nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Terms {
    pub capacity: Option<f64>,
    pub is_current: Option<bool>,
    pub unit_cost: Option<f64>,
    pub radius: Option<Distance>,
    pub min_load: Option<f64>,
    /// One for each of the request's `amount_columns`.
    pub amounts: Vec<Option<f64>>,
    /// One for each of its [label columns](crate::Request::all_label_columns).
    pub labels: Vec<Option<String>>,
}

impl Terms {
    /// These terms, with those of `other` where these say nothing.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            capacity: self.capacity.or(other.capacity),
            is_current: self.is_current.or(other.is_current),
            unit_cost: self.unit_cost.or(other.unit_cost),
            radius: self.radius.or(other.radius),
            min_load: self.min_load.or(other.min_load),
            amounts: self.amounts.into_iter().zip(other.amounts).map(|(own, other)| own.or(other)).collect(),
            labels: self.labels.into_iter().zip(other.labels).map(|(own, other)| own.or(other)).collect(),
        }
    }
}

/// The rows of the sites, and what is known of the decimal mark beyond them.
pub(super) struct SiteRows<'a> {
    table: &'a PlaceTable<'a>,
    pub rows: Vec<Row>,
    nearby_mark: Option<DecimalMark>,
}

impl PlaceTable<'_> {
    /// Counts the columns that rules name as read, and refuses a name that fits none or several. The table of existing
    /// sites may lack them.
    pub(super) fn claim_named_columns(&mut self, notes: &mut Notes<'_>) -> Result<()> {
        let file = self.table.location();
        for wanted in self.request.named_columns() {
            let (name, place) = (quoted(wanted), file.clone().row(self.header.number));
            match *matches(&self.header, wanted) {
                [column] => self.columns.name(column),
                [] if self.request.reads_existing => notes
                    .caution(file.says(format!("there is no column {name}, so these sites do not count in its rule"))),
                [] => {
                    let message =
                        message!["a rule names the column {name}, which is not there; ", columns_of(&self.header)];
                    return Err(place.error(ErrorKind::Column, message));
                }
                [first, ..] => {
                    let message = format!("several columns are headed {name}; choose by number, as in #{}", first + 1);
                    return Err(place.error(ErrorKind::Ambiguous, message));
                }
            }
        }
        Ok(())
    }

    /// Whether the ids name a site and not one of its sizes, so that they may repeat.
    pub(super) fn has_ids_of_several_sizes(&self) -> bool {
        let sizes_by = self.request.sizes_by.as_deref().filter(|_| self.role == crate::Role::Sites);
        !self.is_numbered && sizes_by.is_some_and(|header| find_named(&self.header, header) == Some(self.id))
    }

    /// The terms of each site.
    pub(crate) fn terms(
        &self,
        [sites, customers]: [&PlaceList; 2],
        nearby_mark: impl Fn(Option<u8>) -> Option<DecimalMark>,
        notes: &mut Notes<'_>,
    ) -> Result<Vec<Terms>> {
        let mut rows = SiteRows { table: self, rows: Vec::new(), nearby_mark: nearby_mark(self.table.separator()) };
        let fields = [Field::Capacity, Field::Current, Field::UnitCost, Field::Radius, Field::MinLoad];
        if fields.iter().any(|&field| self.columns.get(field).is_some()) || self.request.named_columns().count() > 0 {
            self.table.scan(&self.header, |row| {
                if sites.rows.binary_search(&row.number).is_ok() {
                    rows.rows.push(self.with_blanks_filled(row).into_owned());
                }
                Ok(ControlFlow::Continue(()))
            })?;
        }
        let capacities = self.capacities(&rows, [sites, customers], notes)?;
        let current = self.current_sites(&rows.rows, notes)?;
        let mut read =
            |field| self.columns.get(field).map(|column| rows.numbers(column, Some(field), notes)).transpose();
        let (unit_costs, radii, min_loads) = (read(Field::UnitCost)?, read(Field::Radius)?, read(Field::MinLoad)?);
        let mut amounts = Vec::new();
        for header in &self.request.amount_columns {
            amounts.push(find_named(&self.header, header).map(|column| rows.numbers(column, None, notes)).transpose()?);
        }
        let labels: Vec<_> = self.request.all_label_columns().map(|header| find_named(&self.header, header)).collect();
        let terms = |site: usize| {
            let value = |column: &Option<NumberColumn>| column.as_ref()?.values[site];
            let label = |column: usize| Some(rows.rows[site].text(column)).filter(|text| !is_blank(text));
            Terms {
                capacity: capacities.as_ref().map(|capacities| capacities[site]),
                is_current: current.as_ref().map(|current| current[site]),
                unit_cost: value(&unit_costs),
                radius: value(&radii).map(|radius| Distance::new(radius, radii.as_ref().and_then(|it| it.unit))),
                min_load: value(&min_loads),
                amounts: amounts.iter().map(value).collect(),
                labels: labels.iter().map(|&column| Some(composed(label(column?)?).into_owned())).collect(),
            }
        };
        Ok((0..sites.places.len()).map(terms).collect())
    }
}

struct NumberColumn {
    /// `None` for a blank that leaves the site to the limit of all sites.
    values: Vec<Option<f64>>,
    /// The unit of distance that its cells or its header state.
    unit: Option<&'static distance::Unit>,
}

impl SiteRows<'_> {
    /// The decimal mark of a column; `None` if no cell depends on it.
    pub(super) fn mark(&self, column: usize, notes: &mut Notes<'_>) -> Result<Option<DecimalMark>> {
        let (table, mut evidence) = (self.table, Evidence::default());
        self.rows.iter().for_each(|row| evidence.observe(row.cell(column), row.number));
        let (chosen, separator) = (table.request.decimal(table.role), table.table.separator());
        let context = Context { table: table.name(), chosen, separator, nearby: self.nearby_mark };
        evidence.decide(context, table.table.location().column(table.header.text(column)), notes)
    }

    /// Reads the column of a field, or else one that a rule adds up, in which yes is 1 and no is 0.
    fn numbers(&self, column: usize, field: Option<Field>, notes: &mut Notes<'_>) -> Result<NumberColumn> {
        let (table, mut numbers) =
            (self.table, Numbers::new(self.table.header.text(column), self.mark(column, notes)?));
        let is_limit = matches!(field, Some(Field::Radius | Field::MinLoad));
        let mut read = |row: &Row| {
            let (cell, text) = (row.cell(column), row.text(column));
            let number =
                if field == Some(Field::Radius) { numbers.read_with_durations(cell) } else { numbers.read(cell) };
            let problem = match (number, field) {
                (Ok(value), _) if value.abs() > Instance::MAX_COST => format!("{} is too large", quoted(text)).into(),
                (Ok(value), _) if value < 0.0 && is_limit => format!("{} is negative", quoted(text)).into(),
                (Ok(value), _) => return Ok(Some(value)),
                (Err(_), _) if is_limit && is_missing(text) => return Ok(None),
                (Err(_), None) if let Some(is_yes) = answer(text) => return Ok(Some(f64::from(is_yes))),
                (Err(unread), Some(field)) if is_blank(text) => {
                    let flag = Hint::blank(table.name(), field.name(), "0");
                    message![unread.message(), "; say what a blank stands for, as with ", flag]
                }
                (Err(unread), _) => unread.message(),
            };
            Err(table.wrong(row, column, problem))
        };
        let values = self.rows.iter().map(&mut read).collect::<Result<_>>()?;
        let heading = table.header.text(column);
        if super::unused::is_scaled(heading) {
            let as_they_stand = format!("the values of {} are taken as they stand, not scaled", quoted(heading));
            notes.caution(table.table.location().says(as_they_stand));
        }
        let unit = distance::Unit::named(numbers.unit()).or_else(|| distance::Unit::of_header(heading));
        if field == Some(Field::Radius) && unit.is_none() && distance::Unit::ends(heading) {
            let doubt =
                format!("the unit of {} is unclear, so it is taken to be that of the distances", quoted(heading));
            notes.doubt_at(Doubt::Radius, &table.table.location(), doubt);
        }
        Ok(NumberColumn { values, unit })
    }
}
