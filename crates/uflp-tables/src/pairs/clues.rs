//! What is known of a pair table before its shape is.

use crate::file::{Row, Table};
use crate::numbers::{is_missing, pair_value_test};
use crate::sample::Sample;
use crate::{PairLayout, Request};

/// A long table has few columns, so a row with more is not searched for their names.
pub(super) const MAX_LONG_COLUMNS: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Clues<'a> {
    pub request: &'a Request,
    /// Tells the ids of whichever tables of places there are.
    pub is_id: &'a dyn Fn(&str) -> bool,
    /// Whether every label of the table is expected among those ids, so that they show where the labels are.
    pub has_all_ids: bool,
}

impl Clues<'_> {
    /// Whether the text is an id, where that says something of the shape.
    pub(super) fn confirms(self, text: &str) -> bool {
        self.has_all_ids && (self.is_id)(text)
    }

    pub(super) fn allows(self, layout: PairLayout) -> bool {
        self.request.layout.is_none_or(|asked| asked == layout)
    }

    pub(super) fn value_test(self) -> fn(&str) -> bool {
        pair_value_test(self.request.has_covers())
    }

    /// Whether a row is a comment or a footnote. Words after its first cell may be values, or the ids of a covered pair.
    pub(super) fn is_remark(self, row: &Row) -> bool {
        let may_be_data = |(_, text): (usize, &str)| self.request.has_covers() || self.value_test()(text);
        row.is_remark() && !row.filled().skip(1).any(may_be_data)
    }

    /// The first rows of a table whose header is the first row of its preview.
    pub(super) fn sample(self, table: &Table) -> Sample<'_> {
        Sample { is_number: self.value_test(), ..Sample::new(table, &table.preview[0]) }
    }
}

/// Whether a column has a value, or nothing at all.
pub(super) fn may_hold_values(rows: &[Row], column: usize, is_value: fn(&str) -> bool) -> bool {
    let mut cells = rows.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell.text)).peekable();
    cells.peek().is_none() || cells.any(|cell| is_value(cell.text) || cell.uncalculated().is_some())
}
