//! The rows and columns of a table that are taken out before it is read.

use std::cell::RefCell;

use super::{Cell, Row, caseless, composed};
use crate::account::Reason;
use crate::headers::Header;
use crate::numbers::is_blank;

/// Its columns are counted as the file has them.
#[derive(Clone, Default)]
pub(crate) struct Filter {
    /// These read as blank.
    pub hidden: Vec<HiddenColumn>,
    /// A row must meet all of these.
    pub conditions: Vec<Condition>,
    /// A row must have a value in each of these.
    pub needed_columns: Vec<NeededColumn>,
    /// The labels of the rows to leave out, each with whether a row or a column has had it yet.
    pub labels: RefCell<Vec<(String, bool)>>,
    /// Where rows have their labels, once that is known.
    pub label_columns: Vec<usize>,
    /// The columns at which another table may start.
    pub doubtful_seams: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct HiddenColumn {
    pub column: usize,
    pub header: String,
    pub reason: Reason,
}

#[derive(Clone)]
pub(crate) struct NeededColumn {
    pub column: usize,
    /// Tells the texts that are no value.
    pub is_void: fn(&str) -> bool,
}

/// Holds for the rows with any of these values in a column.
#[derive(Clone)]
pub(crate) struct Condition {
    pub column: usize,
    pub values: Vec<String>,
}

/// Whether a cell has the value that a user typed: in any case, and with or without the `.0` or `.00` of a whole number
/// or the midnight that pandas adds to a date.
pub(crate) fn has_value(cell: Cell<'_>, value: &str) -> bool {
    let letters = |text: &str| {
        let day = [" 00:00:00", "T00:00:00"].iter().find_map(|midnight| text.strip_suffix(midnight));
        caseless(day.or_else(|| whole_part(text)).unwrap_or(text))
    };
    cell.text == value
        || cell.stored.is_some_and(|number| value.parse() == Ok(number))
        || letters(cell.text) == letters(value)
}

/// What stands before decimals that are all 0. `1.000` has none, since it may be a thousand.
fn whole_part(text: &str) -> Option<&str> {
    let (whole, decimals) = text.rsplit_once(['.', ','])?;
    let may_be_thousands = decimals.len() == 3 && (whole.len() <= 3 || whole.contains(['.', ',']));
    (!decimals.is_empty() && decimals.bytes().all(|digit| digit == b'0') && !may_be_thousands).then_some(whole)
}

impl Filter {
    pub(crate) fn hidden(&self, column: usize) -> Option<&HiddenColumn> {
        self.hidden.iter().find(|hidden| hidden.column == column)
    }

    pub(crate) fn hide_column(&mut self, header: &Row, column: usize, reason: Reason) {
        self.hidden.push(HiddenColumn { column, header: header.text(column).to_owned(), reason });
    }

    pub(crate) fn selects_by(&self, column: usize) -> bool {
        self.conditions.iter().any(|condition| condition.column == column)
    }

    pub(crate) fn drops_rows(&self) -> bool {
        !self.conditions.is_empty() || !self.needed_columns.is_empty() || !self.labels.borrow().is_empty()
    }

    /// Blanks the hidden cells of a row, and says why it is left out, if it is.
    pub(super) fn apply(&self, row: &mut Row) -> Option<Reason> {
        let meets = |condition: &Condition| condition.values.iter().any(|it| has_value(row.cell(condition.column), it));
        let is_selected = self.conditions.iter().all(meets);
        // A pivot table states a value only in the first row that has it.
        let may_be_selected = !is_selected
            && self.conditions.iter().all(|condition| is_blank(row.text(condition.column)) || meets(condition))
            && !row.is_remark()
            && !row.filled().take(2).any(|(_, text)| Header::new(text).is_total());
        let emptied_by = self.hidden.iter().find(|hidden| row.is_filled(hidden.column)).map(|hidden| hidden.reason);
        self.blank_hidden(row);
        if emptied_by.is_some() && row.is_blank() {
            emptied_by
        } else if self.has_ignored_label(row) {
            Some(Reason::Ignored)
        } else if may_be_selected {
            Some(Reason::BlankSelector)
        } else if !is_selected {
            Some(Reason::NotSelected)
        } else {
            let is_void = |needed: &NeededColumn| (needed.is_void)(row.text(needed.column));
            self.needed_columns.iter().any(is_void).then_some(Reason::Blank)
        }
    }

    pub(super) fn blank_hidden(&self, row: &mut Row) {
        self.hidden.iter().for_each(|hidden| row.clear(hidden.column));
    }

    fn has_ignored_label(&self, row: &Row) -> bool {
        let mut is_ignored = false;
        for (label, is_found) in self.labels.borrow_mut().iter_mut() {
            if self.label_columns.iter().any(|&column| composed(row.label(column)) == **label) {
                (*is_found, is_ignored) = (true, true);
            }
        }
        is_ignored
    }
}
