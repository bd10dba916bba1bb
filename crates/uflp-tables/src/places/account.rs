//! What became of the cells of a table of sites or customers.

use std::borrow::Cow;

use uflp_core::SiteRule;

use super::current::is_open_today;
use super::{PlaceList, PlaceTable, status};
use crate::account::Reason;
use crate::error::{ErrorKind, Result};
use crate::file::{Cell, Fate, NeededColumn, Row, composed};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::is_blank;
use crate::shape::is_empty_geometry;
use crate::side_by_side::note_doubtful_seams;
use crate::wording::{counted, quoted};
use crate::{Account, Hint, Role};

/// In place of what a blank stands for, this leaves its row out.
const SKIP: &str = "skip";

/// The rows that the request leaves out.
#[derive(Default)]
pub(crate) struct Dropped {
    /// In rising order.
    pub rows: Vec<u64>,
    pub ids: Vec<String>,
    /// The first of them that is the header again with its columns in another order.
    pub other_header: Option<u64>,
}

impl PlaceTable<'_> {
    /// Closes the ledger. A column counts as used if `other` reads it from the same rows.
    pub(crate) fn account(&self, list: &PlaceList, other: &Self, notes: &mut Notes<'_>) -> Account {
        let is_shared = self.table.location == other.table.location && self.header.number == other.header.number;
        let is_used = |column| self.columns.uses(column) || is_shared && other.columns.uses(column);
        let fate_of = |column| if is_used(column) { Fate::Used } else { Fate::LeftOut(self.why_unread(column)) };
        let read: Vec<usize> = (0..self.header.len()).filter(|&column| self.columns.uses(column)).collect();
        self.table.note_doubtful_omissions(&list.ledger, &self.header, notes);
        note_doubtful_seams(&self.table, &self.header, &read, notes);
        self.table.account(&list.ledger, &self.header, self.name(), self.fields(), fate_of)
    }

    fn why_unread(&self, column: usize) -> Reason {
        let name = Header::new(self.header.text(column));
        match Field::of(self.role).iter().find(|&&field| name.rank(self.role, field).is_some()) {
            Some(field) if field.is_axis() && self.coordinates.is_none() => Reason::LoneCoordinates,
            Some(field) if field.is_axis() => Reason::OtherCoordinates,
            Some(Field::Id | Field::Name) | None => Reason::NoField,
            Some(_) => Reason::UnreadField,
        }
    }

    /// Each field, with where it is read from.
    pub(super) fn fields(&self) -> Vec<(&'static str, String)> {
        let numbered = self.is_numbered.then(|| ("id", "the row's number".to_owned()));
        numbered.into_iter().chain(self.columns.describe(&self.header)).collect()
    }

    /// The headers of the columns that are read.
    pub(crate) fn used_headers(&self) -> impl Iterator<Item = &str> {
        self.header.filled().filter(|&(column, _)| self.columns.uses(column)).map(|(_, text)| text)
    }

    /// Where rows are numbered, those that are left out keep their numbers, so that a table of pairs still fits.
    pub(super) fn dropped(&self) -> Result<Dropped> {
        let mut dropped = Dropped::default();
        self.table.scan_dropped(&self.header, |row, _| {
            if dropped.other_header.is_none() && self.is_other_header(row) {
                dropped.other_header = Some(row.number);
            }
            dropped.rows.push(row.number);
            dropped.ids.extend((!self.is_numbered).then(|| composed(row.text(self.id)).into_owned()));
        })?;
        Ok(dropped)
    }

    fn is_other_header(&self, row: &Row) -> bool {
        let is_heading = |text: &str| self.header.filled().any(|(_, heading)| heading == text);
        let is_moved = |&(_, column): &(Field, usize)| {
            row.text(column) != self.header.text(column) && is_heading(row.text(column))
        };
        self.columns.all().filter(is_moved).count() >= 2
    }

    /// The fields whose blank cells stand for something, with their columns and that value.
    fn blank_values(&self) -> impl Iterator<Item = (Field, usize, &str)> {
        self.blank_settings().filter(|(.., text)| !text.eq_ignore_ascii_case(SKIP))
    }

    fn blank_settings(&self) -> impl Iterator<Item = (Field, usize, &str)> {
        self.columns.all().filter_map(|(field, column)| Some((field, column, self.request.blank(self.role, field)?)))
    }

    /// Leaves out the rows with a blank in a field for which the request says so.
    pub(super) fn skip_blank_rows(&mut self) -> Result<()> {
        let skipping = self.blank_settings().filter(|(.., text)| text.eq_ignore_ascii_case(SKIP));
        let is_void = |text: &str| is_blank(text) || is_empty_geometry(text);
        let needed: Vec<_> = skipping.map(|(_, column, _)| NeededColumn { column, is_void }).collect();
        let index = self.table.preview.iter().position(|row| row.number == self.header.number);
        if let Some(index) = index.filter(|_| !needed.is_empty()) {
            let mut filter = self.table.filter.clone();
            filter.needed_columns.extend(needed);
            self.table.set_filter(filter, index)?;
        }
        self.check_skipped_sites()
    }

    /// Refuses to skip a site without which the rules, or today's network, would be others.
    fn check_skipped_sites(&self) -> Result<()> {
        let needed = &self.table.filter.needed_columns;
        if self.role != Role::Sites || needed.is_empty() {
            return Ok(());
        }
        let mut refusal = None;
        self.table.scan_dropped(&self.header, |row, reason| {
            if refusal.is_none()
                && reason == Reason::Blank
                && let Some(standing) = self.standing(row)
                && let Some(blank) = needed.iter().find(|it| (it.is_void)(row.text(it.column)))
            {
                let problem = "the cell is blank, and a site that";
                let message =
                    message!["{problem} {standing} is not skipped for that; fill it in, or pass ", self.ignoring(row)];
                refusal = Some(self.wrong(row, blank.column, message));
            }
        })?;
        refusal.map_or(Ok(()), Err)
    }

    /// What makes the site of this row more than a candidate, if anything does.
    fn standing(&self, row: &Row) -> Option<&'static str> {
        let row = self.with_blanks_filled(row);
        let text = |field| self.columns.get(field).map(|column| row.text(column));
        let requires = |field| text(field).is_some_and(|it| matches!(status::rule(field, it), Ok(SiteRule::Required)));
        if Field::RULES.into_iter().any(requires) {
            return Some("is required");
        }
        let is_place = !row.is_remark() && !Header::new(row.label(self.id)).is_total();
        let is_current = text(Field::Current).and_then(is_open_today) == Some(true);
        (is_place && (self.request.reads_existing || is_current)).then_some("is open today")
    }

    /// The setting that leaves out the rows in which a field is blank.
    pub(super) fn skipping_blanks(&self, field: Field) -> Hint {
        Hint::blank(self.name(), field.name(), SKIP)
    }

    /// The row with what its blank cells stand for.
    pub(super) fn with_blanks_filled<'r>(&self, row: &'r Row) -> Cow<'r, Row> {
        let mut row = Cow::Borrowed(row);
        for (_, column, text) in self.blank_values() {
            if is_blank(row.text(column)) {
                row.to_mut().set(column, Cell { text, stored: text.parse().ok().filter(|it: &f64| it.is_finite()) });
            }
        }
        row
    }

    /// Adds the row's blank cells to the count of each field that [`note_blanks`](Self::note_blanks) reports.
    pub(super) fn count_blanks(&self, row: &Row, counts: &mut Vec<usize>) {
        for (index, (_, column, _)) in self.blank_values().enumerate() {
            counts.resize(counts.len().max(index + 1), 0);
            counts[index] += usize::from(is_blank(row.text(column)));
        }
    }

    /// Says how many blanks were filled in, and refuses a value for those of a field that is not read.
    pub(super) fn note_blanks(&self, counts: &[usize], notes: &mut Notes<'_>) -> Result<()> {
        for ((field, _, text), &count) in self.blank_values().zip(counts) {
            let cells = counted(count, "blank cell");
            notes.tell(self.table.location().says(format!("took {} for {cells} of {}", quoted(text), field.name())));
        }
        let is_unread = |&field: &Field| Some((field, self.request.blank(self.role, field)?));
        let unread = Field::of(self.role).iter().filter(|&&it| self.columns.get(it).is_none()).find_map(is_unread);
        let Some((field, text)) = unread else { return Ok(()) };
        let (blank, column) =
            (Hint::blank(self.name(), field.name(), text), Hint::column(self.name(), field.name(), "HEADER"));
        let message = message![blank, " is for a field that no column is read as; name one with ", column];
        Err(self.table.location().error(ErrorKind::Column, message))
    }
}
