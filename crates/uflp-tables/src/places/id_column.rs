//! Which column holds the ids, where the headers alone would mislead.

use foldhash::HashSet;

use super::PlaceTable;
use super::columns::Columns;
use crate::file::{Row, Table};
use crate::headers::{Field, Header};
use crate::note::{Notes, quoted};
use crate::numbers::Spelling;

#[derive(Clone, Copy)]
pub(super) struct IdColumn {
    pub column: usize,
    pub rival: Option<Rival>,
}

/// Another column that a table of pairs could mean.
#[derive(Clone, Copy)]
pub(super) enum Rival {
    /// Row numbers that yielded to a column that is plainly one of ids.
    RowNumbers(usize),
    /// Whole numbers like the chosen ones, so that the wrong choice may leave no id unknown.
    Equal(usize),
}

/// The first rows of a table, by column.
pub(super) struct Sample<'a> {
    header: &'a Row,
    rows: Vec<&'a Row>,
}

impl<'a> Sample<'a> {
    /// Leaves out what may be a footnote, a total or a row of units.
    pub(super) fn new(table: &'a Table, header: &'a Row) -> Self {
        let is_total = |row: &Row| row.filled().take(2).any(|(_, text)| Header::new(text).is_total());
        let is_data = |row: &&Row| {
            row.number > header.number
                && row.filled().count() >= header.filled().count().min(2)
                && !(row.is_remark() || row.repeats(header) || is_total(row))
        };
        Self { header, rows: table.preview.iter().filter(is_data).collect() }
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.text(column))
    }

    pub(super) fn is_distinct(&self, column: usize) -> bool {
        let mut seen = HashSet::default();
        self.cells(column).all(|text| !text.is_empty() && seen.insert(text))
    }

    fn holds_whole_numbers(&self, column: usize) -> bool {
        self.cells(column).all(|text| text.parse::<u64>().is_ok())
    }

    fn holds_labels(&self, column: usize) -> bool {
        self.cells(column).all(|text| text.contains(char::is_alphabetic) && Spelling::of(text).is_none())
    }

    /// Whether this is the index that R and pandas write. Filtering leaves gaps in it, but it still starts low,
    /// which postcodes and other real row names do not.
    fn is_index(&self, column: usize) -> bool {
        let name = Header::new(self.header.text(column));
        let is_unnamed = matches!(self.header.text(column), "" | "...1") || name.has("unnamed");
        let is_low = |text: &str| text.parse().is_ok_and(|number: usize| number <= self.rows.len());
        is_unnamed && self.holds_whole_numbers(column) && self.cells(column).any(is_low)
    }

    /// Judges the column that the headers offer, or finds one if they offer none.
    pub(super) fn id_column(&self, columns: &Columns) -> Option<IdColumn> {
        let name = |column| Header::new(self.header.text(column));
        let offered = columns.get(Field::Id);
        let is_feature_id = |column| name(column).is("fid oid objectid index");
        // Under any other header the ids nearly always come first, and a wrong guess shows as duplicates.
        let first = self.header.filled().chain(self.rows.first().into_iter().flat_map(|row| row.filled()));
        let first = first.map(|(column, _)| column).min();
        let column = offered.or(first.filter(|&first| !columns.is_empty() && !columns.uses(first)))?;

        let mut named = self.header.filled().map(|(other, _)| other);
        let next = named.find(|&other| !self.is_index(other) && !is_feature_id(other));
        let Some(next) = next.filter(|&next| !columns.uses(next) && next != column && self.is_distinct(next)) else {
            return Some(IdColumn { column, rival: None });
        };
        let (is_stated, is_whole) = (name(next).numbers_something(), self.holds_whole_numbers(next));
        let (column, rival) = if self.is_index(column) {
            // Whole numbers under an unknown header may be the amounts, unless those were found.
            match is_stated || self.holds_labels(next) {
                true => (next, Some(Rival::RowNumbers(column))),
                false if is_whole && columns.has_amounts() => (next, Some(Rival::Equal(column))),
                false => (column, is_whole.then_some(Rival::Equal(next))),
            }
        } else if is_feature_id(column) {
            // Unlike an index, a GIS layer's own numbers are often what its distance matrix uses.
            if is_stated {
                (next, Some(Rival::RowNumbers(column)))
            } else {
                (column, is_whole.then_some(Rival::Equal(next)))
            }
        } else {
            let is_shared_town = name(column).is("city town ort stadt ville zip postcode") && !self.is_distinct(column);
            (
                if is_shared_town && next < column && (is_stated || self.holds_labels(next)) { next } else { column },
                None,
            )
        };
        Some(IdColumn { column, rival })
    }
}

impl PlaceTable<'_> {
    /// Lets the first rows of the table of pairs choose between two columns of ids, or warns that they cannot.
    pub(crate) fn match_ids_to_pairs(&mut self, pairs: &[Table], notes: &mut Notes<'_>) {
        let Some(rival) = self.rival_id.filter(|_| !pairs.is_empty()) else { return };
        let (Rival::RowNumbers(other) | Rival::Equal(other)) = rival;
        let sample = Sample::new(&self.table, &self.header);
        let is_mentioned = |column| {
            let ids: HashSet<&str> = sample.cells(column).collect();
            let mut cells = pairs.iter().flat_map(|table| &table.preview).flat_map(Row::filled);
            // ArcGIS joins two ids with a dash.
            cells.any(|(_, text)| ids.contains(text) || text.split(" - ").any(|part| ids.contains(part)))
        };
        let is_switched = self.table.is_previewed_whole && !is_mentioned(self.id) && is_mentioned(other);
        if !is_switched && matches!(rival, Rival::RowNumbers(_)) {
            return;
        }
        let columns = if is_switched { [other, self.id] } else { [self.id, other] };
        self.id = columns[0];
        self.columns.set_id(self.id);
        let [used, unused] = columns.map(|column| match self.header.text(column) {
            "" => "the unnamed column".to_owned(),
            text => quoted(text),
        });
        let name = self.request.name_of(self.role);
        let remedy = format!("if the table of pairs means {unused}, name that with --column {name}.id=HEADER");
        notes.warn_at(&self.table.location(), format_args!("the ids are taken from {used}; {remedy}"));
    }
}
