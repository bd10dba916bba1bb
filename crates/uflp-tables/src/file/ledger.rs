//! Counts a table's filled cells as its rows pass, so that none is left out without a reason.

use super::{Row, Table};
use crate::Doubt;
use crate::account::{Account, Omission, Reason};
use crate::note::Notes;

/// What the reader of a table did with a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Used,
    LeftOut(Reason),
}

/// The tally of one pass over a table.
#[derive(Default)]
pub(crate) struct Ledger {
    /// The number of the row that is being read, and the columns in which it is filled.
    row: u64,
    row_columns: Vec<u32>,
    /// Why single cells of that row are left out, and how many.
    row_cells: Vec<(Reason, u64)>,
    filled_cells: u64,
    /// For each column, its filled cells in the rows that are used.
    column_cells: Vec<u64>,
    omissions: Vec<Omission>,
    /// The first row above the header that is as wide as the table and has a number, or is a label and numbers.
    values_above_header: Option<u64>,
    /// Whether a blank row lies between two others.
    pub has_gap: bool,
}

impl Ledger {
    /// Starts on a row as the file has it. `offset` is 1 where a cell with the row's number will be put before it.
    pub(super) fn enter(&mut self, row: &Row, offset: usize) {
        self.has_gap |= self.row > 0 && row.number > self.row + 1;
        self.row = row.number;
        self.row_cells.clear();
        self.row_columns.clear();
        self.row_columns.extend((0..row.len()).filter(|&at| row.is_filled(at)).map(|at| (at + offset) as u32));
        self.filled_cells += self.row_columns.len() as u64;
    }

    pub(super) fn note_row_above(&mut self, row: &Row, header: &Row) {
        let is_number = |text: &str| text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
        let (cells, numbers) = (row.filled().count(), row.filled().filter(|(_, text)| is_number(text)).count());
        // A narrower table may stand above this one.
        let is_row_of_values = cells >= 3 && numbers + 1 >= cells;
        let is_like_data = is_row_of_values || cells >= header.filled().count().max(2) && numbers > 0;
        if is_like_data {
            self.values_above_header.get_or_insert(row.number);
        }
    }

    /// Leaves out one filled cell of the current row, in a column that is read.
    pub(crate) fn leave_out_cell(&mut self, reason: Reason) {
        match self.row_cells.iter_mut().find(|(other, _)| *other == reason) {
            Some((_, count)) => *count += 1,
            None => self.row_cells.push((reason, 1)),
        }
    }

    pub(super) fn settle(&mut self, fate: Fate) {
        if let Fate::LeftOut(reason) = fate {
            return self.leave_out_of_row("row", reason, 1, self.row_columns.len() as u64);
        }
        let width = self.row_columns.last().map_or(0, |&last| last as usize + 1);
        self.column_cells.resize(width.max(self.column_cells.len()), 0);
        self.row_columns.iter().for_each(|&column| self.column_cells[column as usize] += 1);
        while let Some((reason, count)) = self.row_cells.pop() {
            self.leave_out_of_row("cell", reason, count, count);
        }
    }

    fn leave_out_of_row(&mut self, what: &'static str, reason: Reason, count: u64, cells: u64) {
        let (row, omission) = (self.row, omission_for(&mut self.omissions, what, reason));
        omission.count += count;
        omission.cells += cells;
        if omission.numbers.len() < Omission::NAMED {
            omission.numbers.push(row);
        }
    }

    /// The columns that have a value in a row that is used, with how many. The header counts as such a row.
    pub(crate) fn filled_columns(&self) -> impl Iterator<Item = (usize, u64)> {
        self.column_cells.iter().copied().enumerate().filter(|&(_, cells)| cells > 0)
    }

    pub(crate) fn omission(&self, what: &str, reason: Reason) -> Option<&Omission> {
        self.omissions.iter().find(|omission| omission.what == what && omission.reason == reason.words())
    }
}

fn omission_for<'a>(omissions: &'a mut Vec<Omission>, what: &'static str, reason: Reason) -> &'a mut Omission {
    let known = omissions.iter().position(|omission| omission.what == what && omission.reason == reason.words());
    let index = known.unwrap_or_else(|| {
        omissions.push(Omission::new(what, reason.words()));
        omissions.len() - 1
    });
    &mut omissions[index]
}

impl Table {
    /// Closes the ledger of this table, once `fate_of` can tell what became of each column.
    pub(crate) fn account(
        &self,
        ledger: &Ledger,
        header: &Row,
        table: &'static str,
        fields: Vec<(&'static str, String)>,
        fate_of: impl Fn(usize) -> Fate,
    ) -> Account {
        let (mut left_out, mut used_cells) = (ledger.omissions.clone(), 0);
        let offset = usize::from(self.numbers_rows);
        for (column, cells) in ledger.filled_columns() {
            let (fate, name) = match self.filter.hidden(column - offset) {
                _ if self.filter.selects_by(column - offset) => (Fate::Used, ""),
                Some(hidden) => (Fate::LeftOut(hidden.reason), hidden.header.as_str()),
                None if self.has_supplied_header => (fate_of(column), ""),
                None => (fate_of(column), header.text(column)),
            };
            let Fate::LeftOut(reason) = fate else {
                used_cells += cells;
                continue;
            };
            let omission = omission_for(&mut left_out, "column", reason);
            omission.count += 1;
            omission.cells += cells;
            if omission.numbers.len() < Omission::NAMED {
                omission.numbers.push((column - offset + 1) as u64);
                omission.names.push(name.to_owned());
            }
        }
        used_cells -= left_out.iter().filter(|it| it.what == "cell").map(|it| it.cells).sum::<u64>();
        let source = self.location.to_string();
        Account { table, source, fields, filled_cells: ledger.filled_cells, used_cells, left_out }
    }

    /// Warns if rows above the header look like data, or if a blank cell kept rows from being selected.
    pub(crate) fn note_doubtful_omissions(&self, ledger: &Ledger, header: &Row, notes: &mut Notes<'_>) {
        if let Some(rows) = ledger.omission("row", Reason::BlankSelector) {
            let doubt = format!("left out {rows}; if a blank stands for the value above it, fill it in");
            notes.doubt_at(Doubt::SkippedRows, &self.location(), doubt);
        }
        if let Some(row) = ledger.values_above_header {
            let below = header.number;
            notes.doubt_at(
                Doubt::SkippedRows,
                &self.location().row(row),
                format!("skipped, as it is above the header in row {below}"),
            );
        }
    }
}
