//! Which column of a table of sites or customers holds which field.

use super::id_column::{IdColumn, Sample};
use super::status::answer;
use crate::error::{Error, ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::{Field, Header, check_choices, columns_of, find_named};
use crate::note::{Notes, listed, quoted};
use crate::numbers::Spelling;
use crate::{Coordinates, Request, Role};

/// A row with more cells than this is searched no further for headers.
const MAX_COLUMNS: usize = 2000;

/// The doubt about a row that names no id at all.
const NO_ID: usize = 9;

pub(super) struct Columns {
    found: Vec<(Field, usize)>,
    /// Fields that two columns could equally be, with the second of them.
    rivals: Vec<(Field, usize)>,
    /// How little the id's header sets the row apart from a title or a row of data: 0 for plain `id`.
    id_doubt: usize,
}

impl Columns {
    pub(super) fn find(header: &Row, role: Role, request: &Request) -> Self {
        let mut columns = Self { found: Vec::new(), rivals: Vec::new(), id_doubt: NO_ID };
        for &field in Field::of(role) {
            let chosen = request.column(role, field).and_then(|wanted| find_named(header, wanted));
            columns.found.extend(chosen.map(|column| (field, column)));
        }
        if columns.get(Field::Id).is_some() {
            columns.id_doubt = 0;
        }
        let cells = header.filled().take(MAX_COLUMNS).filter(|(_, text)| text.contains(char::is_alphabetic));
        let headers: Vec<_> = cells.map(|(column, text)| (column, Header::new(text))).collect();
        for &field in Field::of(role).iter().filter(|&&field| request.column(role, field).is_none()) {
            let free = headers.iter().filter(|(column, _)| !columns.uses(*column));
            let mut ranked: Vec<_> =
                free.filter_map(|(column, text)| Some((text.rank(role, field)?, *column))).collect();
            ranked.sort_unstable();
            let Some(&(rank, column)) = ranked.first() else { continue };
            columns.found.push((field, column));
            match (field, ranked.get(1)) {
                // "Sites" is more often a title than a header.
                (Field::Id, _) => {
                    columns.id_doubt = rank.min(1) + usize::from(header.text(column).ends_with(['s', 'S']))
                }
                (Field::Name, _) => {}
                (_, Some(&(next_rank, rival))) if next_rank == rank => columns.rivals.push((field, rival)),
                _ => {}
            }
        }
        columns
    }

    /// How much a row looks like a header: mostly by the number of fields that it names.
    pub(super) fn score(header: &Row, role: Role, request: &Request) -> u32 {
        let columns = Self::find(header, role, request);
        // A customer may be called "Store", but its row also has numbers.
        let numbers = header.filled().take(MAX_COLUMNS).filter(|(_, text)| Spelling::of(text).is_some()).count();
        match columns.found.len() {
            1 if numbers > 0 && columns.id_doubt > 0 => 0,
            fields => (10 * fields).saturating_sub(columns.id_doubt) as u32,
        }
    }

    pub(super) fn get(&self, field: Field) -> Option<usize> {
        self.found.iter().find(|(found, _)| *found == field).map(|&(_, column)| column)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub(super) fn has_amounts(&self) -> bool {
        self.get(Field::FixedCost).or(self.get(Field::Demand)).is_some()
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        self.found.iter().any(|&(_, used)| used == column)
    }

    pub(super) fn set_id(&mut self, column: usize) {
        self.drop(Field::Id);
        self.found.insert(0, (Field::Id, column));
    }

    pub(super) fn drop(&mut self, field: Field) {
        self.found.retain(|&(found, _)| found != field);
        self.rivals.retain(|&(found, _)| found != field);
    }

    pub(super) fn axes(&self, kind: Coordinates) -> Option<[usize; 2]> {
        let [x, y] = axis_fields(kind);
        Some([self.get(x)?, self.get(y)?])
    }

    /// Keeps the coordinates of one kind at most.
    pub(super) fn keep_axes(&mut self, kept: Option<Coordinates>) {
        let others = [Coordinates::Geographic, Coordinates::Planar].into_iter().filter(|&kind| Some(kind) != kept);
        others.flat_map(axis_fields).for_each(|field| self.drop(field));
    }

    /// Settles the id and the fixed cost, or says what is missing. Gives the id's column.
    pub(super) fn complete(
        &mut self,
        table: &Table,
        header: &Row,
        role: Role,
        request: &Request,
        notes: &mut Notes<'_>,
    ) -> Result<IdColumn> {
        check_choices(table, header, role, request)?;
        let (name, at_header) = (request.name_of(role), || table.location().row(header.number));
        let missing = |field: Field, otherwise: &str| -> Error {
            let (field, columns) = (field.name(), columns_of(header));
            let message =
                format!("found no {field} column; {columns}. Name it with --column {name}.{field}=HEADER{otherwise}");
            at_header().error(ErrorKind::Column, message)
        };
        let id = match request.column(role, Field::Id) {
            Some(_) => self.get(Field::Id).map(|column| IdColumn { column, rival: None }),
            None => Sample::new(table, header).id_column(self),
        };
        let id = id.ok_or_else(|| missing(Field::Id, ""))?;
        self.set_id(id.column);
        // "Available" may as well hold a date or an area, and a blank under "Include" could mean either.
        let is_unclear = |column| Sample::new(table, header).cells(column).any(|text| answer(text).is_none());
        let is_rivalled = self.rivals.iter().any(|&(field, _)| field == Field::Allowed);
        if request.column(role, Field::Allowed).is_none()
            && (is_rivalled || self.get(Field::Allowed).is_some_and(is_unclear))
        {
            self.drop(Field::Allowed);
        }
        if role == Role::Sites {
            match (request.fixed_cost, self.get(Field::FixedCost)) {
                (None, None) => {
                    return Err(missing(Field::FixedCost, ", or give all sites one cost with --fixed-cost"));
                }
                (Some(cost), Some(column)) => {
                    let ignored = quoted(header.text(column));
                    notes.warn_at(&table.location(), format_args!("--fixed-cost {cost} replaces the column {ignored}"));
                    self.drop(Field::FixedCost);
                }
                _ => {}
            }
        }
        Ok(id)
    }

    pub(super) fn check_rivals(&self, table: &Table, header: &Row, name: &str) -> Result<()> {
        let Some(&(field, rival)) = self.rivals.first() else { return Ok(()) };
        let both = listed(self.get(field).into_iter().chain([rival]).map(|column| header.text(column)));
        let field = field.name();
        let message =
            format!("the columns {both} could each be the {field}; choose with --column {name}.{field}=HEADER");
        Err(table.location().row(header.number).error(ErrorKind::Ambiguous, message))
    }

    /// As `id = "Depot", fixed_cost = "Rent"`.
    pub(super) fn describe(&self, header: &Row) -> String {
        let pairs =
            self.found.iter().map(|&(field, column)| format!("{} = {}", field.name(), quoted(header.text(column))));
        pairs.collect::<Vec<_>>().join(", ")
    }
}

pub(super) fn axis_fields(kind: Coordinates) -> [Field; 2] {
    match kind {
        Coordinates::Geographic => [Field::Longitude, Field::Latitude],
        Coordinates::Planar => [Field::X, Field::Y],
    }
}
