//! The tables of sites and of customers.

mod account;
mod capacities;
mod columns;
mod current;
mod hemisphere;
mod id_column;
mod open;
mod plausibility;
mod points;
mod positions;
mod repeats;
mod reprojection;
mod rows;
mod sheets;
mod stale_columns;
mod status;
mod summaries;
mod systems;
mod terms;
mod unit;
mod unused;

use std::ops::ControlFlow;

use uflp_core::{Model, SiteRule};

use self::columns::{Columns, amount_field};
use self::hemisphere::Hemisphere;
use self::id_column::Rival;
use self::points::PointColumn;
pub(crate) use self::positions::check_positions;
pub(crate) use self::reprojection::{System, common_system};
pub(crate) use self::sheets::open_both;
use self::summaries::may_label_summary;
pub(crate) use self::systems::{check_extents, common_coordinates, further_coordinates};
pub(crate) use self::terms::Terms;
use crate::columns::find_named;
use crate::crs::Crs;
use crate::error::{ErrorKind, Location, Result};
use crate::file::{Ledger, Row, Table, composed};
use crate::numbers::{Evidence, angle};
use crate::{Coordinates, DecimalMark, Place, Request, Role};

/// A table of sites or customers whose columns are known and whose rows are yet to be read.
#[derive(Clone)]
pub(crate) struct PlaceTable<'a> {
    request: &'a Request,
    role: Role,
    table: Table,
    header: Row,
    columns: Columns,
    /// The column of the ids or, where the rows are numbered, the one in which a total would be labelled.
    id: usize,
    /// Whether the ids are the places' numbers, from 1.
    is_numbered: bool,
    /// Where a position stands in one cell.
    points: Option<PointColumn>,
    /// The system in a `.prj` file beside a text file.
    crs_beside: Option<Crs>,
    rival_id: Option<Rival>,
    coordinates: Option<Coordinates>,
    /// For the amount, the x and the y.
    evidence: [Evidence; 3],
    /// For the longitude and the latitude.
    hemispheres: [Option<Hemisphere>; 2],
}

/// The rows of such a table.
#[derive(Default)]
pub(crate) struct PlaceList {
    pub places: Vec<Place>,
    /// Fixed costs or demands.
    pub amounts: Vec<f64>,
    pub unit: Option<unit::Unit>,
    pub rules: Vec<SiteRule>,
    /// The row of each place, in rising order.
    pub rows: Vec<u64>,
    /// The further rows of customers whose demands are summed, in rising order, each with its customer.
    pub repeats: Vec<(u64, usize)>,
    /// The ids of the places that the request leaves out.
    pub left_out: Vec<String>,
    pub ledger: Ledger,
}

impl PlaceTable<'_> {
    /// The table's name in settings.
    fn name(&self) -> &'static str {
        self.request.name_of(self.role)
    }

    pub(crate) fn location(&self) -> Location {
        self.table.location()
    }

    pub(crate) fn is_numbered(&self) -> bool {
        self.is_numbered
    }

    /// Every sheet or layer of the file that may hold something.
    pub(crate) fn sheets(&self) -> &[Location] {
        &self.table.sheets
    }

    /// The columns of the amount, the x and the y.
    fn number_columns(&self) -> [Option<usize>; 3] {
        let amount = self.columns.get(amount_field(self.role));
        let axes = self.coordinates.and_then(|kind| self.columns.axes(kind));
        [amount, axes.map(|[x, _]| x), axes.map(|[_, y]| y)]
    }

    /// A first pass that keeps nothing: it looks at how numbers are written, and refuses too many places.
    pub(crate) fn survey(&mut self, coordinates: Option<Coordinates>) -> Result<()> {
        let coordinates = self.own_coordinates(coordinates);
        self.coordinates = coordinates;
        self.columns.keep_axes(coordinates);
        self.columns.check_rivals(&self.table, &self.header, self.request.name_of(self.role))?;
        let limit = if self.role == Role::Sites { Model::MAX_SITES } else { Model::MAX_CUSTOMERS };
        let (columns, mut rows, mut places) = (self.number_columns(), 0, 0);
        // Totals and remarks do not count, but there must be an end to them too.
        let is_too_large = |places, rows| places > limit || rows > 2 * limit + 100;
        if let (Some(Coordinates::Geographic), [_, Some(x), Some(y)]) = (coordinates, columns)
            && x != y
        {
            self.hemispheres = [Hemisphere::of(self.header.text(x), 0), Hemisphere::of(self.header.text(y), 1)];
        }
        self.table.scan(&self.header, |row| {
            rows += 1;
            let id = row.text(self.id);
            // The first row may hold units.
            let is_first_without_numbers = rows == 1 && !row.filled().any(|(_, text)| text.contains(char::is_numeric));
            let is_no_place = id.is_empty() || is_first_without_numbers || row.is_remark() || may_label_summary(id);
            places += usize::from(!is_no_place);
            for (axis, hemisphere) in self.hemispheres.iter_mut().enumerate() {
                if let (Some(hemisphere), Some(column)) = (hemisphere, columns[axis + 1]) {
                    hemisphere.observe(row.cell(column), axis, row.number);
                }
            }
            for (index, (column, evidence)) in columns.iter().zip(&mut self.evidence).enumerate() {
                let column = column.filter(|_| index == 0 || columns[1] != columns[2]);
                let Some(cell) = column.map(|column| row.cell(column)).filter(|cell| cell.stored.is_none()) else {
                    continue;
                };
                // Degrees have no thousands, so their one mark is the decimal mark.
                if index > 0 && coordinates == Some(Coordinates::Geographic) {
                    evidence.count(angle(cell.text, positions::SIDES[index - 1]).and_then(|(_, mark)| mark));
                } else {
                    evidence.observe(cell, row.number);
                }
            }
            Ok(if is_too_large(places, rows) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if is_too_large(places, rows) {
            let message =
                format!("too large: there are more than the limit of {limit} {}", self.request.name_of(self.role));
            return Err(self.table.location().error(ErrorKind::TooLarge, message));
        }
        Ok(())
    }

    /// The decimal mark of this table, as a hint for another with the same separator.
    pub(crate) fn mark_for(&self, separator: Option<u8>) -> Option<DecimalMark> {
        Evidence::agreed(&self.evidence).filter(|_| separator == self.table.separator())
    }

    /// Every id that a table of pairs may have, before the rows are checked, and so perhaps with the labels of totals. Those that the request leaves
    /// out are among them.
    pub(crate) fn raw_ids(&self) -> Result<Vec<String>> {
        let sizes_by = self.request.sizes_by.as_deref().filter(|_| self.role == Role::Sites);
        let group = sizes_by.and_then(|header| find_named(&self.header, header));
        let mut ids = Vec::new();
        self.table.scan(&self.header, |row| {
            ids.push(if let Some(group) = group.filter(|&group| row.is_filled(group)) {
                composed(row.text(group)).into_owned()
            } else if self.is_numbered {
                (ids.len() + 1).to_string()
            } else {
                composed(row.text(self.id)).into_owned()
            });
            Ok(if ids.len() > Model::MAX_CUSTOMERS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        let dropped = self.dropped()?;
        let numbers = (ids.len() + 1..).take(dropped.rows.len()).map(|number| number.to_string());
        ids.extend(if self.is_numbered { numbers.collect() } else { dropped.ids });
        Ok(ids)
    }

    /// Whether the text is one of the first ids.
    pub(crate) fn previews_id(&self, text: &str) -> bool {
        self.table.preview.iter().any(|row| row.text(self.id) == text)
    }
}
