//! Which column holds the ids, where the headers alone would mislead.

use foldhash::HashSet;

use super::columns::Columns;
use crate::file::{Row, Table};
use crate::headers::{Field, Header};

pub(super) struct IdColumn {
    pub column: usize,
    /// Another column of whole numbers, which a table of pairs could mean without any id being unknown.
    pub rival: Option<usize>,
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
        self.cells(column)
            .all(|text| text.contains(char::is_alphabetic) && crate::numbers::Spelling::of(text).is_none())
    }

    /// Whether this is the index that R and pandas write. Filtering leaves gaps in it, but it still starts low,
    /// which postcodes and other real row names do not.
    fn is_index(&self, column: usize) -> bool {
        let name = Header::new(self.header.text(column));
        let is_unnamed =
            !self.header.text(column).contains(char::is_alphabetic) || name.has("unnamed") || name.is("index");
        let is_low = |text: &str| text.parse().is_ok_and(|number: usize| number <= self.rows.len());
        is_unnamed && self.holds_whole_numbers(column) && self.cells(column).any(is_low)
    }

    /// Judges the column that the headers offer, or finds one if they offer none.
    pub(super) fn id_column(&self, columns: &Columns) -> Option<IdColumn> {
        let name = |column| Header::new(self.header.text(column));
        let offered = columns.get(Field::Id);
        let is_feature_id = |column| name(column).is("fid oid objectid");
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
            let has_amounts = columns.get(Field::Demand).or(columns.get(Field::FixedCost)).is_some();
            match is_stated || self.holds_labels(next) {
                true => (next, None),
                false if is_whole && has_amounts => (next, Some(column)),
                false => (column, is_whole.then_some(next)),
            }
        } else if is_feature_id(column) {
            // Unlike an index, a GIS layer's own numbers are often what its distance matrix uses.
            if is_stated { (next, None) } else { (column, is_whole.then_some(next)) }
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
