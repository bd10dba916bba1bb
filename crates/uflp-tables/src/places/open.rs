//! Finding a table's header, and settling its columns.

use super::PlaceTable;
use super::columns::{Columns, axis_fields};
use super::id_column::IdColumn;
use super::points;
use crate::columns::{check_choices, columns_of, note_twins};
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::{Field, Header, is_year};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::Spelling;
use crate::reading::choose;
use crate::sample::{Sample, counts_up};
use crate::selection::{apply_request, narrow};
use crate::wording::quoted;
use crate::{Coordinates, Doubt, Hint, Request, Role};

impl<'a> PlaceTable<'a> {
    pub(crate) fn open(
        candidates: Vec<Table>,
        role: Role,
        request: &'a Request,
        notes: &mut Notes<'_>,
    ) -> Result<Self> {
        let score = |row: &Row, _: &[Row]| Columns::score(row, role, request);
        let (mut table, index) = choose(candidates, role, request, notes, score)?;
        narrow(&mut table, index, role, request, score, notes)?;
        let header = table.preview[index].clone();
        let mut opened = Self::under(table, header, role, request)?;
        if let Some(first) = opened.first_place_without_header(index) {
            let row = opened.table.location().row(opened.table.preview[first].number);
            notes.doubt_at(
                Doubt::FirstRow,
                &row,
                "read as the first place and not as a header, since it holds numbers",
            );
            opened.table.supply_header(first);
            opened.header = opened.table.preview[0].clone();
            let unchosen = Field::of(role).iter().filter(|&&field| request.column(role, field).is_none());
            unchosen.for_each(|&field| opened.columns.drop(field));
        }
        opened.crs_beside = opened.table.crs_beside()?;
        opened.find_points(notes)?;
        opened.heed_crs_beside(notes);
        opened.settle_amounts(notes)?;
        opened.settle_id(notes);
        opened.table.label_rows_by(&[opened.id], &opened.header)?;
        opened.skip_blank_rows()?;
        if !opened.is_numbered && request.column(role, Field::Id).is_none() {
            opened.prefer_unique_ids(notes);
        }
        if role == Role::Sites {
            opened.claim_named_columns(notes)?;
        }
        Ok(opened)
    }

    /// The customers as their own candidate sites, with whatever their table says of sites.
    pub(crate) fn as_sites(&self, notes: &mut Notes<'_>) -> Result<Self> {
        let mut table = self.table.clone();
        let index = table.preview.iter().position(|row| row.number == self.header.number).unwrap_or_default();
        apply_request(&mut table, index, Role::Sites, self.request)?;
        table.label_rows_by(&[self.id], &self.header)?;
        let header = table.preview[index].clone();
        let Self { table, header, columns, .. } = Self::under(table, header, Role::Sites, self.request)?;
        let mut sites = Self { role: Role::Sites, table, header, columns, rival_id: None, ..self.clone() };
        let axes = [Coordinates::Geographic, Coordinates::Planar].into_iter().flat_map(axis_fields);
        for field in [Field::Id, Field::Name].into_iter().chain(axes) {
            sites.columns.drop(field);
            self.columns.get(field).into_iter().for_each(|column| sites.columns.set(field, column));
        }
        if self.request.anywhere {
            // The customers' rows say nothing of sites that are yet to be placed.
            let terms =
                [Field::FixedCost, Field::Capacity, Field::Status, Field::Required, Field::Excluded, Field::Allowed];
            terms.into_iter().chain([Field::Current]).for_each(|field| sites.columns.drop(field));
            notes.tell("new sites may stand anywhere");
            return Ok(sites);
        }
        notes.tell("there is no table of sites, so every customer is also a candidate site");
        sites.settle_amounts(notes)?;
        sites.skip_blank_rows()?;
        sites.claim_named_columns(notes)?;
        Ok(sites)
    }

    fn under(table: Table, header: Row, role: Role, request: &'a Request) -> Result<Self> {
        check_choices(&table, &header, role, request)?;
        Ok(Self {
            columns: Columns::find(&header, role, request),
            request,
            role,
            table,
            header,
            id: 0,
            is_numbered: false,
            points: None,
            crs_beside: None,
            rival_id: None,
            coordinates: None,
            evidence: Default::default(),
            hemispheres: [None, None],
        })
    }

    /// If the row at `index` of the preview is a place and no header, the index of the first such row.
    fn first_place_without_header(&self, index: usize) -> Option<usize> {
        let rows = &self.table.preview;
        let is_alike =
            |row: &Row| self.header.filled().all(|(column, text)| !is_value(text) || is_value(row.text(column)));
        // A word in any row may have passed for a header.
        self.lacks_header(index).then(|| index - rows[..index].iter().rev().take_while(|row| is_alike(row)).count())
    }

    /// Whether the row that was taken for the header is a place: it has a position, or it names no field and has
    /// numbers wherever the next row has. Years and pandas' column numbers are headers all the same.
    fn lacks_header(&self, index: usize) -> bool {
        let choice = |field| self.request.column(self.role, field);
        let is_by_position = |field| choice(field).is_some_and(|it| it.starts_with('#') || is_value(it));
        let cells = self.header.filled().map(|(_, text)| text);
        let rows = &self.table.preview;
        let Some(next) = rows.get(index + 1).or(rows[..index].last()) else { return false };
        // Ids that go on from 1 to 2 number the rows, and not the columns.
        let numbers_columns = cells.clone().count() > 1
            && counts_up(cells.clone())
            && !(self.header.text(0) == "1" && next.text(0) == "2");
        let has_position = cells.clone().any(|text| Spelling::of(text).is_none() && is_value(text))
            || self.columns.all().any(|(field, column)| field.is_axis() && is_value(self.header.text(column)));
        let numbers = cells.filter(|text| is_value(text));
        !self.table.has_known_header
            && !numbers_columns
            && self.columns.all().all(|(field, _)| is_by_position(field) || has_position && choice(field).is_none())
            && next.filled().all(|(column, text)| !is_value(text) || is_value(self.header.text(column)))
            && next.filled().next().is_some_and(|(first, _)| !self.header.text(first).is_empty())
            && (has_position || !(numbers.clone().all(is_year) || counts_up(numbers)))
    }

    fn settle_id(&mut self, notes: &mut Notes<'_>) {
        let sample = Sample::new(&self.table, &self.header);
        let chosen = self.request.column(self.role, Field::Id);
        let id = match chosen {
            Some(_) => self.columns.get(Field::Id).map(|column| IdColumn { column, rival: None }),
            None => sample.id_column(&self.columns),
        };
        let Some(IdColumn { column, rival }) = id else {
            (self.id, self.is_numbered) = (sample.first_column(), true);
            // With numbers for ids, what would have been the id is a good name.
            let name = |&(column, text): &(usize, &str)| {
                !self.columns.uses(column) && Header::new(text).rank(self.role, Field::Id).is_some()
            };
            let is_nameless =
                self.columns.get(Field::Name).is_none() && self.request.column(self.role, Field::Name).is_none();
            if let Some((column, _)) = self.header.filled().find(name).filter(|_| is_nameless) {
                self.columns.set(Field::Name, column);
            }
            return;
        };
        (self.id, self.rival_id) = (column, rival);
        self.columns.set_id(column);
        if chosen.is_none() {
            note_twins(&self.table, &self.header, |value| Hint::column(self.name(), "id", value), column, notes);
        }
    }

    /// Finds the fixed costs or the demands, and says what stands in for missing fixed costs.
    fn settle_amounts(&mut self, notes: &mut Notes<'_>) -> Result<()> {
        let sample = Sample::new(&self.table, &self.header);
        self.columns.confirm(&sample, self.role, self.request);
        if self.role != Role::Sites {
            return Ok(());
        }
        if self.request.reads_existing {
            self.columns.drop(Field::Current);
        }
        let file = self.table.location();
        match (self.request.fixed_cost, self.columns.get(Field::FixedCost)) {
            (Some(cost), Some(column)) => {
                let ignored = quoted(self.header.text(column));
                notes.caution(file.says(message![Hint::set("fixed_cost", cost), " replaces the column {ignored}"]));
                self.columns.drop(Field::FixedCost);
            }
            (None, None) if !self.request.fixed_cost_is_optional => {
                let message = message![
                    "found no fixed_cost column; ",
                    columns_of(&self.header),
                    ". Name it with ",
                    Hint::column("sites", "fixed_cost", "HEADER"),
                    ", give all sites one cost with ",
                    Hint::set("fixed_cost", "X"),
                    ", or ask for the best N sites with ",
                    Hint::set("open", "N")
                ];
                return Err(file.row(self.header.number).error(ErrorKind::Column, message));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Whether a cell holds a number or a point. Two whole numbers, as in "2020 2021", are more likely a header.
fn is_value(text: &str) -> bool {
    Spelling::of(text).is_some() || text.contains(['.', '(']) && points::numbers(text).is_some()
}
