//! A table of roads: whether it holds lines or links, and which column is which.

use std::path::Path;

use road_graph::{Measure, Travel};

use super::tags;
use crate::account::Reason;
use crate::columns::{check_choices, column_flag, column_name, columns_of, find_named};
use crate::distance::Unit;
use crate::error::{Error, ErrorKind, Result};
use crate::file::{Fate, Ledger, Row, Table};
use crate::headers::{Field, Header, LENGTHS, TIMES};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::is_number;
use crate::places::PlaceTable;
use crate::reading::choose;
use crate::selection::{apply_request, check_ignored};
use crate::shape::well_known_text;
use crate::{Account, Hint, Message, Request, Role};

/// Progress is reported after so many rows.
const REPORT_EVERY: u64 = 4096;

pub(super) struct RoadTable<'a> {
    pub request: &'a Request,
    pub table: Table,
    pub header: Row,
    pub is_links: bool,
    /// The column of the lines, if they are read.
    pub geometry: Option<usize>,
    /// The columns of the lines that hold OpenStreetMap's tags.
    pub tag_columns: Vec<usize>,
    /// The fields that are read.
    columns: Vec<(Field, usize)>,
}

impl<'a> RoadTable<'a> {
    pub(super) fn open(path: &Path, request: &'a Request, notes: &mut Notes<'_>) -> Result<Self> {
        let mut candidates = Table::candidates(path, Role::Roads, request).map_err(|error| {
            let is_packed_extract =
                path.to_string_lossy().contains(".osm") || path.extension().is_some_and(|it| it == "pbf");
            match is_packed_extract && path.exists() {
                true => {
                    error.with_advice("an OpenStreetMap extract must be a whole file of PBF, XML or gzipped XML".into())
                }
                false => error,
            }
        })?;
        let has_lines = |table: &Table| table.shapes.as_ref().is_some_and(|shapes| !shapes.lines.is_empty());
        if candidates.iter().any(has_lines) {
            candidates.retain(has_lines);
        }
        let has_a_number = |row: &Row| row.filled().any(|(_, text)| is_number(text));
        let score = |row: &Row, below: &[Row]| {
            if has_a_number(row) {
                return 0;
            }
            let is_named = |&end: &Field| row.len() > 1 && find(row, end, request).is_some();
            let ends = [Field::From, Field::To].into_iter().filter(is_named).count();
            let is_above_lines = written_lines(below).is_some() && written_lines(std::slice::from_ref(row)).is_none();
            ends as u32 + u32::from(is_above_lines || row.filled().any(|(_, text)| text == "geometry"))
        };
        let (mut table, mut index) = choose(candidates, Role::Roads, request, notes, score)?;
        if !table.has_known_header && has_a_number(&table.preview[index]) {
            table.supply_header(index);
            index = 0;
        }
        apply_request(&mut table, index, Role::Roads, request)?;
        let header = table.preview[index].clone();
        check_choices(&table, &header, Role::Roads, request)?;

        let drawn = table.shapes.as_ref().filter(|_| has_lines(&table)).map(|shapes| shapes.column);
        let geometry = drawn.or_else(|| written_lines(&table.preview[index + 1..]));
        let has_ends = [Field::From, Field::To].into_iter().all(|end| find(&header, end, request).is_some());
        let is_chosen = |end| request.column(Role::Roads, end).is_some();
        let is_links = has_ends && (geometry.is_none() || is_chosen(Field::From) || !places_have_coordinates(request));
        let fields: &[Field] = if is_links {
            &[Field::From, Field::To, Field::OneWay]
        } else {
            &[Field::OneWay, Field::Class, Field::Speed]
        };
        let is_needed = |&&field: &&Field| field != Field::Speed || request.measure == Some(Measure::Time);
        let columns = fields
            .iter()
            .filter(is_needed)
            .filter_map(|&field| Some((field, find(&header, field, request)?)))
            .collect();
        let has_tags = !is_links && request.column(Role::Roads, Field::Class) != Some("");
        let tag_columns =
            header.filled().filter(|(_, text)| has_tags && tags::is_heading(text)).map(|(column, _)| column).collect();
        let mut opened =
            Self { request, table, header, is_links, geometry: geometry.filter(|_| !is_links), tag_columns, columns };
        if !is_links && geometry.is_none() {
            if opened.header.text(0).starts_with("<?xml") {
                return Err(opened.error(ErrorKind::File, "this is XML, but no OpenStreetMap extract in UTF-8"));
            }
            let [from, to] = ["from", "to"].map(|end| Hint::column("roads", end, "HEADER"));
            let lack = "found neither lines nor the two ends of links; ";
            let advice = message![lack, columns_of(&opened.header), ". Name the ends with ", from, " ", to];
            return Err(opened.error(ErrorKind::Column, advice));
        }
        if is_links {
            opened.table.label_rows_by(&[opened.columns[0].1, opened.columns[1].1], &opened.header)?;
        }
        if let Some(value) = opened.value_column(notes)? {
            opened.columns.retain(|&(field, _)| field != Field::Speed);
            opened.columns.push((Field::Value, value));
        }
        Ok(opened)
    }

    pub(super) fn column(&self, field: Field) -> Option<usize> {
        self.columns.iter().find(|&&(own, _)| own == field).map(|&(_, column)| column)
    }

    /// A link must have a value. A line has one only on request, or where its time is wanted and a column states that with
    /// a unit: a stored length is often that of the line before it was cut.
    fn value_column(&self, notes: &mut Notes<'_>) -> Result<Option<usize>> {
        if let Some(chosen) =
            self.request.column(Role::Roads, Field::Value).filter(|it| !it.is_empty() || !self.is_links)
        {
            return Ok(find_named(&self.header, chosen));
        }
        let below = || self.table.preview.iter().filter(|row| row.number > self.header.number);
        let is_free = |&(column, _): &(usize, &str)| self.columns.iter().all(|&(_, used)| used != column);
        let named = |is_wanted: &dyn Fn(&Header, &str) -> bool| -> Vec<usize> {
            let is_measure = |text: &str| {
                let name = Header::new(text);
                name.derived().is_none() && name.rank(Role::Roads, Field::Speed).is_none() && is_wanted(&name, text)
            };
            self.header
                .filled()
                .filter(is_free)
                .filter(|(_, text)| is_measure(text))
                .map(|(column, _)| column)
                .collect()
        };
        let is_time = |name: &Header, _: &str| name.has_part(TIMES) || name.has_part("ftime fftime fftt");
        let is_length =
            |name: &Header, text: &str| (name.has_part(LENGTHS) || name.has_part("len")) && !is_time(name, text);
        let has_numbers = |&column: &usize| below().any(|row| is_number(row.text(column)));
        let others =
            || Vec::from_iter(named(&|name, _| !name.has_part("id fid index")).into_iter().filter(has_numbers));
        let tiers = match (self.is_links, self.request.measure) {
            (false, Some(Measure::Time)) if self.request.column(Role::Roads, Field::Speed).is_none() => {
                let is_directed = |name: &Header| name.has_part("ft tf ab ba forward backward fwd bwd reverse rev");
                if let Some(&column) = named(&|name, text| is_directed(name) && is_time(name, text)).first() {
                    let (name, [taken, declined]) = (column_name(&self.header, column), self.value_flags(column));
                    let cause = message!["{name} is the time of one direction, and a line has one time for both; "];
                    let advice =
                        message!["give each direction a one-way line, or pass ", taken, " to take it for both, or "];
                    return Err(self.error(ErrorKind::Ambiguous, message![cause, advice, declined, " to go by speeds"]));
                }
                vec![self.own_times(named(&|_, text| Unit::of_header(text).is_some_and(|unit| unit.is_time)), notes)]
            }
            (false, _) => Vec::new(),
            (true, Some(Measure::Time)) => vec![named(&is_time)],
            (true, Some(_)) => vec![named(&is_length)],
            (true, None) => {
                vec![named(&is_length), named(&is_time), named(&|name, _| name.has_part("cost weight value")), others()]
            }
        };
        let flag = |header: &str| Hint::column("roads", "value", header);
        match *tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default() {
            [only] => {
                if let Some(&time) =
                    named(&is_time).iter().find(|&&time| time != only && self.request.measure.is_none())
                {
                    let [taken, other] = [only, time].map(|column| column_name(&self.header, column));
                    let choice = Hint::set("measure", "time");
                    notes.tell(self.table.location().says(message![
                        "routes go by {taken}; ",
                        choice,
                        " takes {other}"
                    ]));
                }
                Ok(Some(only))
            }
            [] if !self.is_links => Ok(None),
            [] => {
                let what = self.request.measure.map_or("value", Measure::name);
                let lack = message!["found no column with the {what} of each link; ", columns_of(&self.header)];
                Err(self.error(ErrorKind::Column, message![lack, ". Choose with ", flag("HEADER")]))
            }
            ref several => {
                let names =
                    several.iter().map(|&column| column_name(&self.header, column)).collect::<Vec<_>>().join(", ");
                let first = flag(&column_flag(&self.header, several[0]));
                Err(self.error(
                    ErrorKind::Ambiguous,
                    message!["the columns {names} could each be the value; choose one, as in ", first],
                ))
            }
        }
    }

    /// Those of the columns of times that are the traveller's. A header that names no traveller is a car's.
    fn own_times(&self, times: Vec<usize>, notes: &mut Notes<'_>) -> Vec<usize> {
        let travel = self.request.travel.unwrap_or_default();
        let traveller = |column: usize| match Header::new(self.header.text(column)) {
            name if name.has_part("walk walking foot pedestrian ped") => Travel::Walk,
            name if name.has_part("bike biking bicycle cycle cycling") => Travel::Bike,
            _ => Travel::Car,
        };
        let (own, others): (Vec<_>, Vec<_>) = times.into_iter().partition(|&column| traveller(column) == travel);
        if let Some(&other) = others.first().filter(|_| own.is_empty()) {
            let (name, [taken, declined]) = (column_name(&self.header, other), self.value_flags(other));
            let reading = format!("{name} is taken for times {}, and not used; ", traveller(other).phrase());
            notes.warn_at(
                &self.table.location(),
                message![reading, taken, " uses it, and ", declined, " confirms the reading"],
            );
        }
        own
    }

    /// The settings that take a column as the value, and that take none.
    fn value_flags(&self, column: usize) -> [Hint; 2] {
        [&*column_flag(&self.header, column), ""].map(|header| Hint::column("roads", "value", header))
    }

    /// An error about the header.
    pub(super) fn error(&self, kind: ErrorKind, message: impl Into<Message>) -> Error {
        self.table.location().row(self.header.number).error(kind, message)
    }

    /// An error about a cell.
    pub(super) fn wrong(&self, row: &Row, column: Option<usize>, message: impl Into<Message>) -> Error {
        let heading = column.map_or("", |column| self.header.text(column));
        self.table.location().row(row.number).column(heading).error(ErrorKind::Value, message)
    }

    /// The pass over the rows, which accounts for every filled cell.
    pub(super) fn read(
        &self,
        notes: &mut Notes<'_>,
        mut visit: impl FnMut(&Row, &mut Notes<'_>) -> Result<Fate>,
    ) -> Result<Account> {
        let ledger: Ledger = self.table.read(&self.header, |row, _| {
            if row.number % REPORT_EVERY == 2 {
                self.request.watch.report("reading the roads", 0, 1).map_err(super::failure(&self.table.location))?;
            }
            if row.is_remark() && self.table.shapes.is_none() {
                return Ok(Fate::LeftOut(Reason::Remark));
            }
            self.table.check_width(row, self.header.len(), "")?;
            visit(row, notes)
        })?;
        check_ignored(&self.table, &self.header, "roads")?;
        self.table.note_encoding(notes);
        self.table.note_doubtful_omissions(&ledger, &self.header, notes);
        self.table.note_doubtful_formulas(&self.header, |column| self.column(Field::Value) == Some(column), notes);
        let read = self.geometry.map(|column| ("lines", column)).into_iter();
        let read: Vec<_> = read.chain(self.columns.iter().map(|&(field, column)| (field.name(), column))).collect();
        let is_tag = |column: usize| self.tag_columns.contains(&column);
        let fields = read.iter().map(|&(name, column)| (name, column_name(&self.header, column))).collect();
        let fate = |column| {
            if is_tag(column) || read.iter().any(|&(_, it)| it == column) {
                Fate::Used
            } else {
                Fate::LeftOut(Reason::NoField)
            }
        };
        Ok(self.table.account(&ledger, &self.header, "roads", fields, fate))
    }
}

/// The column that the request chooses for a field, or else the one with the likeliest header.
fn find(header: &Row, field: Field, request: &Request) -> Option<usize> {
    match request.column(Role::Roads, field) {
        Some(chosen) => find_named(header, chosen),
        None => {
            let ranked = header
                .filled()
                .filter_map(|(column, text)| Some((Header::new(text).rank(Role::Roads, field)?, column)));
            ranked.min().map(|(_, column)| column)
        }
    }
}

/// The first column in which one of the rows has a line as well-known text.
fn written_lines(rows: &[Row]) -> Option<usize> {
    let is_line =
        |text: &str| well_known_text(text).is_some_and(|(_, text)| text.to_ascii_uppercase().contains("LINESTRING"));
    rows.iter().flat_map(Row::filled).find(|(_, text)| is_line(text)).map(|(column, _)| column)
}

/// A fault of the customers' table is left for its own reading to report.
fn places_have_coordinates(request: &Request) -> bool {
    let open = |path: &Path| {
        let candidates = Table::candidates(path, Role::Customers, request).ok()?;
        Notes::holding(|notes| PlaceTable::open(candidates, Role::Customers, request, notes).ok()).0
    };
    let is_pipe = |path: &Path| path.exists() && !path.is_file();
    request
        .path(Role::Customers)
        .is_some_and(|path| is_pipe(path) || open(path).is_none_or(|table| table.has_coordinates()))
}
