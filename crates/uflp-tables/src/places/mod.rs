//! The tables of sites and of customers.

mod columns;
mod hemisphere;
mod id_column;
mod positions;
mod rows;
mod sheets;
mod status;
mod summaries;
mod unused;

use std::ops::ControlFlow;

use uflp_core::{Instance, SiteRule};

use self::columns::Columns;
use self::hemisphere::Hemisphere;
use self::id_column::{IdColumn, Rival};
pub(crate) use self::positions::{check_positions, common_coordinates};
pub(crate) use self::sheets::open_both;
use self::summaries::may_label_summary;
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table, choose};
use crate::headers::Field;
use crate::note::Notes;
use crate::numbers::{Evidence, angle};
use crate::{Coordinates, DecimalMark, Place, Request, Role};

/// A table of sites or customers whose columns are known and whose rows are yet to be read.
pub(crate) struct PlaceTable<'a> {
    request: &'a Request,
    role: Role,
    table: Table,
    header: Row,
    columns: Columns,
    id: usize,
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
    pub rules: Vec<SiteRule>,
}

impl<'a> PlaceTable<'a> {
    fn open(candidates: Vec<Table>, role: Role, request: &'a Request, notes: &mut Notes<'_>) -> Result<Self> {
        let (table, header) = choose(candidates, role, request, notes, |row, _| Columns::score(row, role, request))?;
        let header = table.preview[header].clone();
        let mut columns = Columns::find(&header, role, request);
        let IdColumn { column: id, rival: rival_id } = columns.complete(&table, &header, role, request, notes)?;
        Ok(Self {
            request,
            role,
            table,
            header,
            columns,
            id,
            rival_id,
            coordinates: None,
            evidence: Default::default(),
            hemispheres: [None, None],
        })
    }

    /// The columns of the amount, the x and the y.
    fn number_columns(&self) -> [Option<usize>; 3] {
        let amount = self.columns.get(if self.role == Role::Sites { Field::FixedCost } else { Field::Demand });
        let axes = self.coordinates.and_then(|kind| self.columns.axes(kind));
        [amount, axes.map(|[x, _]| x), axes.map(|[_, y]| y)]
    }

    /// A first pass that keeps nothing: it looks at how numbers are written, and refuses more places than fit
    /// beside `others` rows of the other kind. Gives the number of rows that are surely places.
    pub(crate) fn survey(&mut self, coordinates: Option<Coordinates>, others: usize) -> Result<usize> {
        self.coordinates = coordinates;
        self.columns.keep_axes(coordinates);
        self.columns.check_rivals(&self.table, &self.header, self.request.name_of(self.role))?;
        let limit = match self.role {
            Role::Sites => Instance::MAX_SITES,
            _ => Instance::MAX_CUSTOMERS.min(Instance::MAX_PAIRS / others.max(1)),
        };
        let (columns, mut rows, mut places) = (self.number_columns(), 0, 0);
        // Totals and remarks do not count, but there must be an end to them too.
        let is_too_large = |places, rows| places > limit || rows > 2 * limit + 100;
        if let (Some(Coordinates::Geographic), [_, Some(x), Some(y)]) = (coordinates, columns) {
            self.hemispheres = [Hemisphere::of(self.header.text(x), 0), Hemisphere::of(self.header.text(y), 1)];
        }
        self.table.scan(&self.header, |row| {
            rows += 1;
            let id = row.text(self.id);
            // The first row may hold units.
            let is_first_without_numbers = rows == 1 && !row.filled().any(|(_, text)| text.contains(char::is_numeric));
            places +=
                usize::from(!(id.is_empty() || is_first_without_numbers || row.is_remark() || may_label_summary(id)));
            for (axis, hemisphere) in self.hemispheres.iter_mut().enumerate() {
                if let (Some(hemisphere), Some(column)) = (hemisphere, columns[axis + 1]) {
                    hemisphere.observe(row.cell(column), axis, row.number);
                }
            }
            for (index, (column, evidence)) in columns.iter().zip(&mut self.evidence).enumerate() {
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
            let message = format!(
                "too large: more than {limit} {} are past the limit of {} sites, {} customers and {} pairs",
                self.request.name_of(self.role),
                Instance::MAX_SITES,
                Instance::MAX_CUSTOMERS,
                Instance::MAX_PAIRS
            );
            return Err(self.table.location().error(ErrorKind::TooLarge, message));
        }
        Ok(places)
    }

    /// The decimal mark of this table, as a hint for another with the same separator.
    pub(crate) fn mark_for(&self, separator: Option<u8>) -> Option<DecimalMark> {
        Evidence::agreed(&self.evidence).filter(|_| separator == self.table.separator())
    }

    /// Whether the text is one of the first ids.
    pub(crate) fn previews_id(&self, text: &str) -> bool {
        self.table.preview.iter().any(|row| row.text(self.id) == text)
    }
}
