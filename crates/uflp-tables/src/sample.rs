//! The first rows of a table, by column.

use foldhash::HashSet;

use crate::file::{Cell, Row, Table};
use crate::headers::Header;
use crate::numbers::{is_missing, is_number};

pub(crate) struct Sample<'a> {
    pub header: &'a Row,
    pub rows: Vec<&'a Row>,
    /// Tells the text of a number, or of whatever else stands for one in this table.
    pub is_number: fn(&str) -> bool,
}

impl<'a> Sample<'a> {
    /// Leaves out what may be a footnote, a total or a row of units.
    pub(crate) fn new(table: &'a Table, header: &'a Row) -> Self {
        let is_total = |row: &Row| row.filled().take(2).any(|(_, text)| Header::new(text).is_total());
        let is_data = |row: &&Row| {
            row.number > header.number
                && row.filled().count() >= header.filled().count().min(2)
                && !(row.is_remark() || row.repeats(header) || is_total(row))
        };
        Self { header, rows: table.preview.iter().filter(is_data).collect(), is_number }
    }

    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.text(column))
    }

    /// The leftmost column with a header or a value.
    pub(crate) fn first_column(&self) -> usize {
        let cells = self.header.filled().chain(self.rows.first().into_iter().flat_map(|row| row.filled()));
        cells.map(|(column, _)| column).min().unwrap_or(0)
    }

    pub(crate) fn is_distinct(&self, column: usize) -> bool {
        let mut seen = HashSet::default();
        self.cells(column).all(|text| !text.is_empty() && seen.insert(text))
    }

    pub(crate) fn count_distinct(&self, column: usize) -> usize {
        self.cells(column).collect::<HashSet<_>>().len()
    }

    pub(crate) fn has_a_number(&self, column: usize) -> bool {
        self.rows.iter().any(|row| self.is_numeric(row.cell(column)))
    }

    /// Whether the column has values, and most of them are numbers.
    pub(crate) fn holds_numbers(&self, column: usize) -> bool {
        let cells = self.rows.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell.text));
        let numbers = cells.clone().filter(|&cell| self.is_numeric(cell));
        2 * numbers.count() > cells.count()
    }

    pub(crate) fn holds_whole_numbers(&self, column: usize) -> bool {
        self.cells(column).all(|text| text.parse::<u64>().is_ok())
    }

    pub(crate) fn holds_labels(&self, column: usize) -> bool {
        self.cells(column).all(|text| text.contains(char::is_alphabetic) && !(self.is_number)(text))
    }

    /// Whether this is the index that R and pandas write. Filtering leaves gaps in it, but it still starts low,
    /// which postcodes and other real row names do not.
    pub(crate) fn is_index(&self, column: usize) -> bool {
        let name = Header::new(self.header.text(column));
        let is_unnamed = matches!(self.header.text(column), "" | "...1") || name.has("unnamed");
        let is_low = |text: &str| text.parse().is_ok_and(|number: usize| number <= self.rows.len());
        is_unnamed && self.holds_whole_numbers(column) && self.cells(column).any(is_low)
    }

    fn is_numeric(&self, cell: Cell<'_>) -> bool {
        (self.is_number)(cell.text) || cell.uncalculated().is_some()
    }
}

/// Whether the texts count up by one, from 0 or from 1.
pub(crate) fn counts_up<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0, 1].into_iter().any(|first| texts.clone().zip(first..).all(|(text, count)| text.parse::<usize>() == Ok(count)))
}
