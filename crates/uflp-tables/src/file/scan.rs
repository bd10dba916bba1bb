//! Passes over the rows of a table.

use std::ops::ControlFlow;

use super::text::TextRows;
use super::workbook::Workbook;
use super::{Fate, Fault, Filter, Ledger, PREVIEW_BYTES, PREVIEW_ROWS, Row, Table, View};
use crate::account::Reason;
use crate::error::Result;

impl Table {
    /// The pass from which the problem is made. `visit` gets the rows that [`scan`](Self::scan) does and must say what
    /// became of each, so that the ledger accounts for every filled cell.
    pub(crate) fn read(
        &self,
        header: &Row,
        mut visit: impl FnMut(&Row, &mut Ledger) -> Result<Fate>,
    ) -> Result<Ledger> {
        let (mut ledger, mut count) = (Ledger::default(), 0);
        self.stream(|row| {
            ledger.enter(row, usize::from(self.numbers_rows));
            let fate = if row.number == header.number && !self.has_supplied_header {
                Fate::Used
            } else if row.number <= header.number {
                ledger.note_row_above(row, header);
                Fate::LeftOut(Reason::AboveHeader)
            } else if let Some(reason) = self.prepare(row, header, &mut count) {
                Fate::LeftOut(reason)
            } else {
                visit(row, &mut ledger)?
            };
            ledger.settle(fate);
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(ledger)
    }

    /// Streams the rows below `header` that are not blank and that the filter keeps.
    pub(crate) fn scan(&self, header: &Row, mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>) -> Result<()> {
        let mut count = 0;
        self.stream(|row| {
            let is_kept = row.number > header.number && self.prepare(row, header, &mut count).is_none();
            if is_kept { visit(row) } else { Ok(ControlFlow::Continue(())) }
        })
    }

    /// Streams the rows below `header` that are left out on request, each with its reason.
    pub(crate) fn scan_dropped(&self, header: &Row, mut visit: impl FnMut(&Row, Reason)) -> Result<()> {
        if !self.filter.drops_rows() {
            return Ok(());
        }
        self.stream(|row| {
            let reason = (row.number > header.number).then(|| self.prepare(row, header, &mut 0)).flatten();
            if let Some(reason @ (Reason::Ignored | Reason::NotSelected | Reason::BlankSelector | Reason::Blank)) =
                reason
                && !row.is_blank()
            {
                visit(row, reason);
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Streams the rows below `header` that are not blank, also those that the filter leaves out.
    pub(crate) fn scan_all(&self, header: &Row, mut visit: impl FnMut(&Row) -> ControlFlow<()>) -> Result<()> {
        self.stream(|row| {
            self.filter.blank_hidden(row);
            if self.numbers_rows {
                row.indent();
            }
            Ok(if row.number > header.number && !row.is_blank() { visit(row) } else { ControlFlow::Continue(()) })
        })
    }

    /// The first row below `header` that is wanted. It serves to explain an error, so a second one is passed over.
    pub(crate) fn find_row(&self, header: &Row, mut is_wanted: impl FnMut(&Row) -> bool) -> Option<Row> {
        let mut found = None;
        let _ = self.scan(header, |row| {
            found = is_wanted(row).then(|| row.clone());
            Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        found
    }

    /// Replaces the filter, and previews anew what it keeps below the header at `index` of the preview.
    pub(crate) fn set_filter(&mut self, filter: Filter, index: usize) -> Result<()> {
        self.preview.truncate(index + 1);
        filter.blank_hidden(&mut self.preview[index]);
        self.filter = filter;
        let (mut rows, mut bytes, mut is_whole) = (Vec::new(), 0, true);
        self.scan(&self.preview[index], |row| {
            is_whole = rows.len() < PREVIEW_ROWS && bytes <= PREVIEW_BYTES;
            if !is_whole {
                return Ok(ControlFlow::Break(()));
            }
            bytes += row.text.len() + row.len();
            rows.push(row.clone());
            Ok(ControlFlow::Continue(()))
        })?;
        self.preview.append(&mut rows);
        self.is_previewed_whole = is_whole;
        Ok(())
    }

    /// Says in which columns the rows have the labels by which they may be ignored.
    pub(crate) fn label_rows_by(&mut self, columns: &[usize], header: &Row) -> Result<()> {
        let index = self.preview.iter().position(|row| row.number == header.number);
        match index.filter(|_| !self.numbers_rows && !self.filter.labels.borrow().is_empty()) {
            Some(index) => self.set_filter(Filter { label_columns: columns.to_vec(), ..self.filter.clone() }, index),
            None => Ok(()),
        }
    }

    /// Makes a row below the header what the readers see, or says why they do not see it. `count` numbers the rows.
    fn prepare(&self, row: &mut Row, header: &Row, count: &mut u64) -> Option<Reason> {
        let reason = self.filter.apply(row);
        let offset = usize::from(self.numbers_rows);
        if row.filled().map(|(column, text)| (column + offset, text)).eq(header.filled()) && !row.is_blank() {
            return Some(Reason::RepeatedHeader);
        }
        if self.numbers_rows && reason.is_none() {
            *count += 1;
            row.prepend(&count.to_string());
        }
        reason
    }

    /// Streams every row that is not blank, as the file has it.
    fn stream(&self, mut visit: impl FnMut(&mut Row) -> Result<ControlFlow<()>>) -> Result<()> {
        let placed = |fault: Fault| fault.within(&self.location);
        let mut drain = |next: &mut dyn FnMut(&mut Row) -> Result<bool, Fault>| {
            let mut row = Row::default();
            while next(&mut row).map_err(placed)? {
                if !row.is_blank() && visit(&mut row)?.is_break() {
                    break;
                }
            }
            Ok(())
        };
        match &self.view {
            View::Memory(rows) => {
                let mut rows = rows.iter();
                drain(&mut |row| Ok(rows.next().map(|next| row.clone_from(next)).is_some()))
            }
            View::Sheet { source, name, overlay } => {
                let input = source.open().map_err(|error| placed(error.into()))?;
                let mut workbook = Workbook::open(input).map_err(placed)?;
                let mut rows = workbook.rows(name, overlay).map_err(placed)?;
                drain(&mut |row| rows.next(row))
            }
            View::Text { source, separator, encoding } => {
                let input = source.open().map_err(|error| placed(error.into()))?;
                let mut rows = TextRows::new(input, *encoding, *separator);
                let result = drain(&mut |row| rows.next(row));
                self.first_legacy_row.set(rows.first_legacy_row.or(self.first_legacy_row.get()));
                result
            }
        }
    }
}
