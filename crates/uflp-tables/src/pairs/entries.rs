//! A pair table as a stream of entries, the same for both layouts.

use std::ops::ControlFlow;

use super::PairTable;
use super::ids::{Known, LEFT_OUT};
use super::layout::Layout;
use crate::account::Reason;
use crate::error::{ErrorKind, Location, Result};
use crate::file::{Cell, Fate, Row};
use crate::headers::Header;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{Context, Evidence, Numbers, Unread, answer, is_blank, is_missing};
use crate::wording::quoted;
use crate::{Hint, Origin, Role};

/// One cell of values with its two ids.
pub(super) struct Entry<'a> {
    pub row: u64,
    pub names: [&'a str; 2],
    /// `None` for an id that is neither a site nor a customer.
    pub ids: [Option<Known>; 2],
    pub cell: Cell<'a>,
    pub column: usize,
}

impl Entry<'_> {
    /// The site and the customer, if the ids can be read that way round. Either may be left out on request.
    pub(super) fn fit(&self, origin: Origin) -> Option<[u32; 2]> {
        let [first, second] = self.ids;
        let (site, customer) = if origin == Origin::Sites { (first, second) } else { (second, first) };
        Some([site?.site?, customer?.customer?])
    }

    /// As [`fit`](Self::fit), if both are in the problem.
    pub(super) fn pair(&self, origin: Origin) -> Option<(usize, usize)> {
        let [site, customer] = self.fit(origin).filter(|ends| !ends.contains(&LEFT_OUT))?;
        Some((site as usize, customer as usize))
    }

    /// Whether both ids are the same.
    pub(super) fn is_own(&self) -> bool {
        self.ids[0] == self.ids[1]
    }
}

impl PairTable<'_> {
    /// Streams every entry.
    pub(super) fn scan(&self, mut visit: impl FnMut(&Entry<'_>) -> Result<ControlFlow<()>>) -> Result<()> {
        self.table.scan(self.header, |row| match self.fate_without_pairs(row) {
            Some(_) => Ok(ControlFlow::Continue(())),
            None => self.entries(row, &mut visit),
        })
    }

    /// What becomes of a row that holds no pairs; `None` for any other.
    pub(super) fn fate_without_pairs(&self, row: &Row) -> Option<Fate> {
        let is_id = |text: &str| self.ids.contains(text);
        let (names, above) = match self.layout {
            Layout::Long { ends, .. } => (ends.of(row, &is_id), ends.of(self.header, &is_id)),
            Layout::Wide { label, .. } => ([row.text(label); 2], [self.header.text(label); 2]),
        };
        if let Some(fate) = self.outline.and_then(|it| names.into_iter().find_map(|name| it.fate_of_row(name))) {
            return Some(fate);
        }
        if names.into_iter().any(is_id) {
            return None;
        }
        let has_digits = |column| row.text(column).contains(char::is_numeric);
        // A row of units has the header's own names where those cells are merged downwards.
        let is_unnamed = names == ["", ""] || names == above;
        let reason = match &self.layout {
            _ if self.clues.is_remark(row) => Reason::Remark,
            _ if names.into_iter().any(|name| Header::new(name).is_total()) => Reason::Summary,
            _ if !is_unnamed => return None,
            Layout::Long { value, .. } if value.is_some_and(has_digits) => Reason::NoIds,
            Layout::Wide { columns, .. } if columns.iter().any(|column| has_digits(column.index)) => return None,
            _ => Reason::NothingToRead,
        };
        Some(Fate::LeftOut(reason))
    }

    /// The entries of a row that holds pairs.
    pub(super) fn entries(
        &self,
        row: &Row,
        visit: &mut impl FnMut(&Entry<'_>) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        match self.layout {
            Layout::Long { ends, value } => {
                let names = ends.of(row, &|text| self.ids.contains(text));
                self.table.check_width(row, self.header.len(), names[0])?;
                let ids = names.map(|name| self.ids.get(name));
                let cell = value.map_or(Cell { text: "1", stored: None }, |value| row.cell(value));
                visit(&Entry { row: row.number, names, ids, cell, column: value.unwrap_or(ends.columns()[1]) })
            }
            Layout::Wide { label, ref columns } => {
                let (name, id) = (row.text(label), self.ids.get(row.text(label)));
                self.table.check_width(row, self.header.len(), name)?;
                for column in columns {
                    let (names, ids) = ([name, self.header.text(column.index)], [id, column.id]);
                    let entry =
                        Entry { row: row.number, names, ids, cell: row.cell(column.index), column: column.index };
                    if visit(&entry)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                Ok(ControlFlow::Continue(()))
            }
        }
    }

    pub(super) fn at(&self, entry: &Entry<'_>) -> Location {
        self.table
            .location()
            .row(entry.row)
            .id(entry.names[0])
            .id(entry.names[1])
            .column(self.header.text(entry.column))
    }

    /// The entry's value; infinity where the cell says that there is none.
    pub(super) fn value(&self, entry: &Entry<'_>, numbers: &mut Numbers, notes: &mut Notes<'_>) -> Result<f64> {
        if self.request.has_covers() {
            return self.cover(entry);
        }
        let mut read = numbers.read_with_durations(entry.cell);
        if matches!(read, Err(Unread::Doubtful)) {
            numbers.mark = self.look_for_mark()?.decide(self.context(), self.at(entry), notes)?;
            read = numbers.read_with_durations(entry.cell);
        }
        let problem = match read {
            Ok(value) if value >= 0.0 => return Ok(value.abs()),
            Ok(value) if self.request.has_total_costs() => return Ok(value),
            Ok(_) => {
                format!("{} is negative; leave the cell blank if the pair cannot be served", quoted(entry.cell.text))
                    .into()
            }
            Err(_) if is_missing(entry.cell.text) => return Ok(f64::INFINITY),
            Err(unread) if answer(entry.cell.text).is_some() && entry.cell.text.contains(char::is_alphabetic) => {
                message![unread.message(), "; a table of yes and no goes with ", Hint::new("covers")]
            }
            Err(unread) => entry.cell.uncalculated().map_or_else(|| unread.message(), Into::into),
        };
        Err(self.at(entry).error(ErrorKind::Value, problem))
    }

    /// 0 where the site covers the customer, and infinity where it does not.
    fn cover(&self, entry: &Entry<'_>) -> Result<f64> {
        match answer(entry.cell.text) {
            Some(true) => Ok(0.0),
            Some(false) => Ok(f64::INFINITY),
            None if is_blank(entry.cell.text) => Ok(f64::INFINITY),
            None => {
                let (text, distances) = (quoted(entry.cell.text), Hint::new("distances"));
                let other =
                    message!["expected yes, no or a blank, found {text}; a table of lengths goes with ", distances];
                Err(self.at(entry).error(ErrorKind::Value, entry.cell.uncalculated().map_or(other, Into::into)))
            }
        }
    }

    /// Reads ahead to the first value that shows the decimal mark. Most tables never need it.
    fn look_for_mark(&self) -> Result<Evidence> {
        let mut evidence = Evidence::default();
        self.scan(|entry| {
            evidence.observe(entry.cell, entry.row);
            Ok(if evidence.proves().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(evidence)
    }

    fn context(&self) -> Context<'_> {
        let (table, chosen) = (self.request.name_of(Role::Pairs), self.request.decimal(Role::Pairs));
        Context { table, chosen, separator: self.table.separator(), nearby: self.nearby_mark }
    }
}
