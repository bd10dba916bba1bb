//! Which column holds the ids, where the headers alone would mislead.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::PlaceTable;
use super::columns::Columns;
use crate::columns::{column_flag, column_name};
use crate::file::{Row, Table};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::sample::{Sample, counts_up};
use crate::wording::quoted;
use crate::{Hint, Message};

#[derive(Clone, Copy)]
pub(super) struct IdColumn {
    pub column: usize,
    pub rival: Option<Rival>,
}

/// Another column that a table of pairs could mean.
#[derive(Clone, Copy)]
pub(super) enum Rival {
    /// Row numbers that yielded to a column that is plainly one of ids.
    RowNumbers(usize),
    /// Whole numbers like the chosen ones, so that the wrong choice may leave no id unknown.
    Equal(usize),
}

impl Sample<'_> {
    /// Judges the column that the headers offer, or finds one if they offer none.
    pub(super) fn id_column(&self, columns: &Columns) -> Option<IdColumn> {
        let name = |column| Header::new(self.header.text(column));
        let offered = columns.get(Field::Id);
        let is_feature_id = |column| name(column).is("fid oid objectid index");
        // Under any other header the ids nearly always come first, and a wrong guess shows as duplicates.
        let column = offered.or(Some(self.first_column()).filter(|&first| !columns.uses(first)))?;

        let mut named = self.header.filled().map(|(other, _)| other);
        let next = named.find(|&other| !self.is_index(other) && !is_feature_id(other));
        let Some(next) = next.filter(|&next| !columns.uses(next) && next != column && self.is_distinct(next)) else {
            return Some(IdColumn { column, rival: None });
        };
        let (is_stated, is_whole) = (name(next).numbers_something(), self.holds_whole_numbers(next));
        let (column, rival) = if self.is_index(column) {
            // Whole numbers under an unknown header may be the amounts, unless those were found.
            match is_stated || self.holds_labels(next) {
                true => (next, Some(Rival::RowNumbers(column))),
                false if is_whole && columns.has_amounts() => (next, Some(Rival::Equal(column))),
                false => (column, is_whole.then_some(Rival::Equal(next))),
            }
        } else if is_feature_id(column) {
            // Unlike an index, a GIS layer's own numbers are often what its distance matrix uses.
            if is_stated {
                (next, Some(Rival::RowNumbers(column)))
            } else {
                (column, is_whole.then_some(Rival::Equal(next)))
            }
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

impl PlaceTable<'_> {
    /// Lets the first rows of the table of pairs choose between two columns of ids, or warns that they cannot.
    pub(crate) fn match_ids_to_pairs(&mut self, pairs: &[Table], notes: &mut Notes<'_>) {
        let is_named_by_group = self.role == crate::Role::Sites && self.request.sizes_by.is_some();
        let Some(rival) = self.rival_id.filter(|_| !pairs.is_empty() && !is_named_by_group) else { return };
        let (Rival::RowNumbers(other) | Rival::Equal(other)) = rival;
        let sample = Sample::new(&self.table, &self.header);
        let is_mentioned = |column| {
            let ids: HashSet<&str> = sample.cells(column).collect();
            let mut cells = pairs.iter().flat_map(|table| &table.preview).flat_map(Row::filled);
            // ArcGIS joins two ids with a dash.
            cells.any(|(_, text)| ids.contains(text) || text.split(" - ").any(|part| ids.contains(part)))
        };
        let is_switched = self.table.is_previewed_whole && !is_mentioned(self.id) && is_mentioned(other);
        if !is_switched && matches!(rival, Rival::RowNumbers(_)) {
            return;
        }
        let columns = if is_switched { [other, self.id] } else { [self.id, other] };
        self.id = columns[0];
        self.columns.set_id(self.id);
        let [used, unused] = columns.map(|column| column_name(&self.header, column));
        let [same, other] = columns.map(|column| Hint::column(self.name(), "id", &column_flag(&self.header, column)));
        notes.warn_at(
            &self.table.location(),
            message![
                "the ids are taken from {used}; if the table of pairs means {unused}, pass ",
                other,
                ", and if not, ",
                same
            ],
        );
    }

    /// The advice to take the ids from the column that holds the most of some texts, which a table of pairs has for ids.
    pub(crate) fn other_id_column(&self, texts: &[&str]) -> Option<Message> {
        self.request.path(self.role)?;
        let (sample, texts) = (Sample::new(&self.table, &self.header), HashSet::from_iter(texts.iter().copied()));
        let is_free = |&column: &usize| !self.columns.uses(column) || self.columns.get(Field::Name) == Some(column);
        let columns = (0..self.header.len()).filter(is_free).filter(|&column| sample.is_distinct(column));
        let mut found: Vec<(usize, Vec<String>)> = columns.map(|column| (column, Vec::new())).collect();
        if found.is_empty() {
            return None;
        }
        let scanned = self.table.scan(&self.header, |row| {
            for (column, matches) in &mut found {
                matches
                    .extend(texts.get(row.text(*column)).filter(|text| !text.is_empty()).map(|&text| text.to_owned()));
            }
            Ok(ControlFlow::Continue(()))
        });
        scanned.ok()?;
        let (column, matches) = found.into_iter().min_by_key(|(_, matches)| Reverse(matches.len()))?;
        let (example, name, table) = (quoted(matches.first()?), column_name(&self.header, column), self.name());
        let flag = Hint::column(table, "id", &self.table.flag_of(&self.header, column));
        Some(message!["the {table} have {example} in {name}, so if that column holds their ids, pass ", flag])
    }

    /// If the table has an index that does not count its rows in order, the advice to say which of the two a table of
    /// pairs goes by.
    pub(crate) fn rival_numbering(&self) -> Option<Message> {
        let sample = Sample::new(&self.table, &self.header);
        let first = sample.first_column();
        let is_rival =
            !self.is_numbered && first != self.id && sample.is_index(first) && !counts_up(sample.cells(first));
        let [by_index, by_position] =
            [&*column_flag(&self.header, first), ""].map(|it| Hint::column(self.name(), "id", it));
        is_rival.then(|| {
            message![
                "pass ",
                by_index,
                " if they are those in the first column, or ",
                by_position,
                " if they count the rows"
            ]
        })
    }
}
