//! A second table below the first, whose values must not be read under the first one's header.

use std::ops::ControlFlow;

use foldhash::HashSet;

use super::PairTable;
use super::ends::Ends;
use super::fill::Filled;
use super::layout::{Layout, WideColumn};
use crate::account::Reason;
use crate::error::{ErrorKind, Result};
use crate::file::Row;
use crate::headers::{Header, names_measure};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::is_missing;
use crate::wording::listed;
use crate::{Doubt, Hint};

/// What a row among the pairs may be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Pairs,
    /// A header that differs from the first.
    Header,
    /// Whole numbers that are either pairs or such a header.
    HeaderOrPairs,
    Other,
}

impl PairTable<'_> {
    /// Refuses a table in which another header stands between rows of pairs. That also explains most errors of `filled`.
    pub(super) fn check_one_table(&self, filled: &Result<Filled>, notes: &mut Notes<'_>) -> Result<()> {
        // Only a row that was passed over or that stands out is taken for a header, so most tables need no further pass.
        let passed_over = [
            Reason::NothingToRead,
            Reason::NoIds,
            Reason::Remark,
            Reason::Summary,
            Reason::UnknownId,
            Reason::NoPlace,
            Reason::Ignored,
            Reason::NotSelected,
            Reason::BlankSelector,
        ];
        let has_odd_label =
            || self.outline.is_some_and(|it| it.sides[0].labels.iter().any(|label| self.breaks_numbering(label)));
        let is_suspect = match filled {
            Ok(Filled { ledger, .. }) => {
                ledger.has_gap
                    || has_odd_label()
                    || passed_over.into_iter().any(|reason| ledger.omission("row", reason).is_some())
            }
            Err(error) => matches!(error.kind(), ErrorKind::Value | ErrorKind::Ambiguous),
        };
        if !is_suspect || self.request.accepts(Doubt::OneTable) {
            return Ok(());
        }
        let Some((row, kind)) = self.second_header() else { return Ok(()) };
        let (at, first) = (self.table.location().row(row.number), self.header.number);
        let cells = listed(row.filled().map(|(_, text)| text));
        let cause = format!(
            "this row seems to head a second table, whose values would be read under the header in row {first}: \
             {cells}; give each table a sheet or a file, or join them under one header"
        );
        if kind == Kind::HeaderOrPairs {
            notes.doubt_at(Doubt::OneTable, &at, cause);
            return Ok(());
        }
        let accept = Hint::set("accept", Doubt::OneTable);
        Err(at.error(ErrorKind::Ambiguous, message![cause, ". If it is no header, pass ", accept]))
    }

    /// The first other header that has rows of pairs both above and below it.
    fn second_header(&self) -> Option<(Row, Kind)> {
        let (mut has_pairs, mut last_row, mut found, mut is_followed) = (false, self.header.number, None, false);
        // A fault in the file is for the reading itself to report.
        let _ = self.table.scan_all(self.header, |row| {
            let follows_gap = row.number > std::mem::replace(&mut last_row, row.number) + 1;
            let kind = match &self.layout {
                Layout::Long { ends, value } => self.kind_of_long(row, *ends, *value),
                Layout::Wide { label, columns } => self.kind_of_wide(row, *label, columns, follows_gap),
            };
            match kind {
                Kind::Pairs if found.is_some() => is_followed = true,
                Kind::Pairs => has_pairs = true,
                Kind::Other => {}
                kind if has_pairs => _ = found.get_or_insert_with(|| (row.clone(), kind)),
                _ => {}
            }
            if is_followed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        found.filter(|_| is_followed)
    }

    /// Whether a matrix's rows are labelled by whole numbers, and this label is none.
    fn breaks_numbering(&self, text: &str) -> bool {
        let Layout::Wide { label, .. } = self.layout else { return false };
        let is_numbered = self.table.preview.get(1).is_some_and(|first| is_whole(first.text(label)));
        is_numbered && !self.shaped.is_positional[0] && !is_whole(text)
    }

    fn is_word(&self, text: &str) -> bool {
        !is_missing(text) && !self.clues.value_test()(text)
    }

    fn differs_from_header(&self, row: &Row, column: usize) -> bool {
        !row.text(column).eq_ignore_ascii_case(self.header.text(column))
    }

    fn kind_of_long(&self, row: &Row, ends: Ends, value: Option<usize>) -> Kind {
        let has_ids = ends.of(row, self.clues.is_id).into_iter().all(self.clues.is_id);
        let columns = || ends.columns().into_iter().chain(value);
        let is_heading = |column| self.header.filled().any(|(_, text)| text.eq_ignore_ascii_case(row.text(column)));
        let names_ends =
            || !has_ids || ends.columns().into_iter().any(|column| Header::new(row.text(column)).names_ids());
        let is_header = columns().rev().all(|column| self.is_word(row.text(column)))
            && columns().any(|column| self.differs_from_header(row, column))
            && (columns().any(is_heading) || value.is_some_and(|value| names_measure(row.text(value))) && names_ends());
        match (is_header, has_ids) {
            (true, _) => Kind::Header,
            (false, true) => Kind::Pairs,
            (false, false) => Kind::Other,
        }
    }

    fn kind_of_wide(&self, row: &Row, label: usize, places: &[WideColumn], follows_gap: bool) -> Kind {
        let stands_out = follows_gap || self.breaks_numbering(row.text(label));
        let (is_id, [has_no_labels, has_no_header]) = (self.clues.is_id, self.shaped.is_positional);
        let columns = || places.iter().map(|place| place.index).filter(|&column| row.is_filled(column));
        let cells = || columns().map(|column| row.text(column));
        let has_label = has_no_labels || is_id(row.text(label));
        let has_values = has_label && cells().any(self.clues.value_test());
        let otherwise = if has_values { Kind::Pairs } else { Kind::Other };
        let mut seen = HashSet::default();
        if has_values && !stands_out
            || !columns().any(|column| self.differs_from_header(row, column))
            || !cells().all(|text| seen.insert(text))
        {
            return otherwise;
        }
        let are_ids = cells().all(is_id);
        if cells().all(|text| self.is_word(text)) {
            let is_header = are_ids || cells().count() > 1 && (stands_out || !has_label);
            return if is_header { Kind::Header } else { otherwise };
        }
        // Numbers can be ids only where those of the first header are numbers too.
        if has_no_header || !(cells().all(is_whole) && places.iter().all(|it| is_whole(self.header.text(it.index)))) {
            return otherwise;
        }
        let numbers: Vec<u64> = cells().filter_map(|text| text.parse().ok()).collect();
        let counts_up =
            numbers.len() > 1 && numbers.array_windows().all(|&[one, next]| next.checked_sub(one) == Some(1));
        let has_corner = !has_no_labels && !self.differs_from_header(row, label);
        let lacks_label = !has_no_labels && !row.is_filled(label);
        if has_corner && stands_out
            || (has_corner || lacks_label) && (are_ids || counts_up)
            || are_ids && !has_label && stands_out
        {
            Kind::Header
        } else if are_ids || counts_up && stands_out {
            Kind::HeaderOrPairs
        } else {
            otherwise
        }
    }
}

fn is_whole(text: &str) -> bool {
    text.parse::<u64>().is_ok()
}
