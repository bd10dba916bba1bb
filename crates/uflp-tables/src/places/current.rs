//! Which sites are open today.

use super::PlaceTable;
use crate::Hint;
use crate::error::Result;
use crate::file::Row;
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{answer, is_missing};
use crate::wording::quoted;

/// What a cell says of today, if that is clear. A blank is no.
pub(super) fn is_open_today(text: &str) -> Option<bool> {
    let word = Header::new(text);
    let is_closed = is_missing(text) || word.is("closed new candidate proposed planned potential");
    answer(text).or(word.is("open current existing active").then_some(true)).or(is_closed.then_some(false))
}

impl PlaceTable<'_> {
    /// Whether each site is open today, if a column says so. One that was not asked for by name is ignored, with a
    /// warning, if any of its cells is unclear.
    pub(super) fn current_sites(&self, rows: &[Row], notes: &mut Notes<'_>) -> Result<Option<Vec<bool>>> {
        let Some(column) = self.columns.get(Field::Current) else { return Ok(None) };
        let read = |row: &Row| {
            let (text, ignore) = (row.text(column), Hint::column(self.name(), "current", ""));
            let unclear = || {
                message!["expected yes, no or a blank, found ", quoted(text), "; to ignore the column, pass ", ignore]
            };
            is_open_today(text).ok_or_else(|| self.wrong(row, column, unclear()))
        };
        match rows.iter().map(read).collect::<Result<Vec<bool>>>() {
            Err(error) if self.request.column(self.role, Field::Current).is_some() => return Err(error),
            Err(error) => notes.warn(message![error.message(), "; the plan is not compared with today"]),
            Ok(current) if current.contains(&true) || self.request.path(crate::Role::Existing).is_some() => {
                return Ok(Some(current));
            }
            Ok(_) => notes.caution(
                self.table.location().says("no site is marked as open today, so there is nothing to compare with"),
            ),
        }
        Ok(None)
    }
}
