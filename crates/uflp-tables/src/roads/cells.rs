//! The cells of a table of roads: numbers, and directions.

use std::ops::ControlFlow;

use super::columns::RoadTable;
use crate::distance::Unit;
use crate::error::{ErrorKind, Result};
use crate::file::{Cell, Row};
use crate::headers::Field;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{Context, Evidence, Numbers, Unread, answer, is_blank, is_missing};
use crate::wording::quoted;
use crate::{Hint, Role};

impl RoadTable<'_> {
    /// The cell of a field, or what the request puts in place of a blank or of a missing column.
    pub(super) fn cell<'r>(&'r self, row: &'r Row, field: Field) -> Cell<'r> {
        let own = self.column(field).map(|column| row.cell(column)).unwrap_or_default();
        match self.request.blank(Role::Roads, field) {
            Some(text) if is_blank(own.text) => Cell { text, stored: None },
            _ => own,
        }
    }
}

/// Reads the numbers of one field.
pub(super) struct Amounts<'a> {
    table: &'a RoadTable<'a>,
    field: Field,
    numbers: Numbers,
}

impl<'a> Amounts<'a> {
    pub(super) fn new(table: &'a RoadTable<'a>, field: Field) -> Self {
        let heading = table.column(field).map_or("", |column| table.header.text(column));
        Self { table, field, numbers: Numbers::new(heading, table.request.decimal(Role::Roads)) }
    }

    /// The unit that the cells so far, or else the header, state.
    pub(super) fn unit(&self) -> Option<&'static Unit> {
        let heading = self.table.column(self.field).map_or("", |column| self.table.header.text(column));
        Unit::named(self.numbers.unit()).or_else(|| Unit::of_header(heading))
    }

    /// What the cells so far have beside their numbers.
    pub(super) fn written_unit(&self) -> &str {
        self.numbers.unit()
    }

    /// A number of 0 or more, or infinity.
    pub(super) fn read(&mut self, row: &Row, notes: &mut Notes<'_>) -> Result<f64> {
        let (table, column) = (self.table, self.table.column(self.field));
        let cell = table.cell(row, self.field);
        let mut read = self.numbers.read_with_durations(cell);
        if let (Err(Unread::Doubtful), Some(column)) = (&read, column) {
            self.settle_mark(column, notes)?;
            read = self.numbers.read_with_durations(cell);
        }
        match read {
            Ok(value) if (0.0..=1e80).contains(&value) => Ok(value),
            Ok(_) => {
                Err(table.wrong(row, column, format!("expected a number from 0 to 1e80, found {}", quoted(cell.text))))
            }
            Err(_) if is_blank(cell.text) => {
                let flag = Hint::blank("roads", self.field.name(), "X");
                Err(table.wrong(row, column, message!["there is no value; say what a blank stands for with ", flag]))
            }
            Err(_) if is_missing(cell.text) => Ok(f64::INFINITY),
            Err(unread) => Err(table.wrong(row, column, unread.message())),
        }
    }

    fn settle_mark(&mut self, column: usize, notes: &mut Notes<'_>) -> Result<()> {
        let (RoadTable { table, header, .. }, mut evidence) = (self.table, Evidence::default());
        table.scan(header, |row| {
            evidence.observe(row.cell(column), row.number);
            Ok(if evidence.proves().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        let context = Context { table: "roads", chosen: None, separator: table.separator(), nearby: None };
        self.numbers.mark = evidence.decide(context, table.location().column(header.text(column)), notes)?;
        Ok(())
    }
}

/// Reads which ways a road is open: along its direction, and against it.
pub(super) struct Directions<'a> {
    table: &'a RoadTable<'a>,
    /// Whether the column has `B`, beside which `F` and `T` are the two directions and not false and true.
    has_both: bool,
    /// Whether it has `FT` or `TF`, beside which `N` is neither direction and not no.
    has_from_to: bool,
}

impl<'a> Directions<'a> {
    pub(super) fn new(table: &'a RoadTable<'a>) -> Result<Self> {
        let mut directions = Self { table, has_both: false, has_from_to: false };
        if let Some(column) = table.column(Field::OneWay) {
            // Geofabrik's layers, whose classes are headed fclass, need not have a two-way road to show their letters.
            directions.has_both = table.header.filled().any(|(_, text)| text == "fclass");
            table.table.scan(&table.header, |row| {
                directions.has_both |= row.text(column).eq_ignore_ascii_case("B");
                directions.has_from_to |= ["FT", "TF"].iter().any(|it| it.eq_ignore_ascii_case(row.text(column)));
                Ok(ControlFlow::Continue(()))
            })?;
        }
        Ok(directions)
    }

    /// `None` where the row does not say.
    pub(super) fn read(&self, row: &Row) -> Result<Option<[bool; 2]>> {
        let (table, text) = (self.table, self.table.cell(row, Field::OneWay).text);
        if table.request.symmetric {
            return Ok(Some([true; 2]));
        } else if is_blank(text) {
            return Ok(None);
        }
        let column = table.column(Field::OneWay);
        Ok(Some(match (&*text.to_ascii_lowercase(), answer(text)) {
            ("ft" | "forward", _) => [true, false],
            ("tf" | "-1" | "-1.0" | "backward" | "reverse", _) => [false, true],
            ("b" | "both" | "alternating", _) => [true; 2],
            ("reversible", _) => [false; 2],
            ("n", _) if self.has_from_to => [false; 2],
            ("f", _) if self.has_both => [true, false],
            ("t", _) if self.has_both => [false, true],
            ("f" | "t", _) => {
                let place =
                    table.table.location().row(row.number).column(column.map_or("", |it| table.header.text(it)));
                let doubt = "F and T could be false and true, or the two directions; write yes, no or -1";
                return Err(place.error(ErrorKind::Ambiguous, doubt));
            }
            (_, Some(is_one_way)) => [true, !is_one_way],
            _ => {
                let (text, flag) = (quoted(text), Hint::column("roads", "oneway", ""));
                let expected = "expected yes, no, or -1 for against the line";
                return Err(table.wrong(
                    row,
                    column,
                    message![expected, ", found {text}; ", flag, " leaves the column out"],
                ));
            }
        }))
    }
}
