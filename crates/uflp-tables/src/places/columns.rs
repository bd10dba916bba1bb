//! Which column of a table of sites or customers holds which field.

use super::current::is_open_today;
use crate::columns::{column_flag, column_name, find_named};
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::numbers::{Spelling, answer};
use crate::sample::Sample;
use crate::{Coordinates, Hint, Request, Role};

/// A row with more cells than this is searched no further for headers.
const MAX_COLUMNS: usize = 2000;

/// The doubt about a row that names no id at all.
const NO_ID: usize = 9;

#[derive(Clone)]
pub(super) struct Columns {
    found: Vec<(Field, usize)>,
    /// Those that rules name by their headers.
    named: Vec<usize>,
    /// Fields that two columns could equally be, with the second of them.
    rivals: Vec<(Field, usize)>,
    /// How little the id's header sets the row apart from a title or a row of data: 0 for plain `id`.
    id_doubt: usize,
}

impl Columns {
    pub(super) fn find(header: &Row, role: Role, request: &Request) -> Self {
        let mut columns = Self { found: Vec::new(), named: Vec::new(), rivals: Vec::new(), id_doubt: NO_ID };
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

    pub(super) fn all(&self) -> impl Iterator<Item = (Field, usize)> {
        self.found.iter().copied()
    }

    pub(super) fn has_amounts(&self) -> bool {
        self.get(Field::FixedCost).or(self.get(Field::Demand)).is_some()
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        self.found.iter().any(|&(_, used)| used == column) || self.named.contains(&column)
    }

    pub(super) fn name(&mut self, column: usize) {
        if !self.named.contains(&column) {
            self.named.push(column);
        }
    }

    pub(super) fn set_id(&mut self, column: usize) {
        self.drop(Field::Id);
        self.found.insert(0, (Field::Id, column));
    }

    pub(super) fn set(&mut self, field: Field, column: usize) {
        self.drop(field);
        self.found.push((field, column));
    }

    /// Takes the column from whatever fields claim it.
    pub(super) fn release(&mut self, column: usize) {
        self.found.retain(|&(_, used)| used != column);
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

    /// Holds the headers against the values below them: drops the claims that those do not bear out, and finds the
    /// amounts under a header that only suggests them.
    pub(super) fn confirm(&mut self, sample: &Sample<'_>, role: Role, request: &Request) {
        let is_open = |field| request.column(role, field).is_none();
        let is_rivalled = |columns: &Self, field| columns.rivals.iter().any(|&(rivalled, _)| rivalled == field);
        // "Available" may as well hold a date or an area, and a blank under "Include" could mean either.
        let is_unclear = |column| sample.cells(column).any(|text| answer(text).is_none());
        if is_open(Field::Allowed)
            && request.blank(role, Field::Allowed).is_none()
            && (is_rivalled(self, Field::Allowed) || self.get(Field::Allowed).is_some_and(is_unclear))
        {
            self.drop(Field::Allowed);
        }
        // "Current" may as well be a number, or a part of another header's meaning.
        let is_other = |column| sample.cells(column).any(|text| is_open_today(text).is_none());
        if is_open(Field::Current)
            && (is_rivalled(self, Field::Current) || self.get(Field::Current).is_some_and(is_other))
        {
            self.drop(Field::Current);
        }
        if is_rivalled(self, Field::Capacity) && !request.needs_capacities {
            self.drop(Field::Capacity);
        }
        let amount = amount_field(role);
        if is_open(amount) && self.get(amount).is_none() && (role != Role::Sites || request.fixed_cost.is_none()) {
            let is_suggested = |&(column, text): &(usize, &str)| {
                !self.uses(column) && Header::new(text).suggests(amount) && sample.holds_numbers(column)
            };
            // Of several, such as a population for each year, none has the better claim.
            if let [(column, _)] = *sample.header.filled().take(MAX_COLUMNS).filter(is_suggested).collect::<Vec<_>>() {
                self.set(amount, column);
            }
        }
    }

    pub(super) fn check_rivals(&self, table: &Table, header: &Row, name: &str) -> Result<()> {
        let Some(&(field, rival)) = self.rivals.first() else { return Ok(()) };
        let both = [self.get(field).unwrap_or(rival), rival];
        let [one, other] = both.map(|column| column_name(header, column));
        let [first, second] = both.map(|column| Hint::column(name, field.name(), &column_flag(header, column)));
        let field = field.name();
        let message =
            message!["the columns {one}, {other} could each be the {field}; choose with ", first, " or ", second];
        Err(table.location().row(header.number).error(ErrorKind::Ambiguous, message))
    }

    /// Each field's name, and its column as a sentence names it.
    pub(super) fn describe(&self, header: &Row) -> impl Iterator<Item = (&'static str, String)> {
        let fields = self.all().map(|(field, column)| (field.name(), column));
        fields
            .chain(self.named.iter().map(|&column| ("rule", column)))
            .map(|(name, at)| (name, column_name(header, at)))
    }
}

/// The fixed cost or the demand.
pub(super) fn amount_field(role: Role) -> Field {
    if role == Role::Sites { Field::FixedCost } else { Field::Demand }
}

pub(super) fn axis_fields(kind: Coordinates) -> [Field; 2] {
    match kind {
        Coordinates::Geographic => [Field::Longitude, Field::Latitude],
        Coordinates::Planar => [Field::X, Field::Y],
    }
}
