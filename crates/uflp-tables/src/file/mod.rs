//! Files as rows of cells. Nothing outside this module knows of encodings, separators or workbooks' parts.

mod filter;
mod layer;
mod ledger;
mod open;
mod row;
mod scan;
mod source;
mod text;
mod workbook;

pub use self::layer::read_boundary;
use std::cell::Cell as Slot;
use std::rc::Rc;

use encoding_rs::Encoding;
use uflp_core::Instance;

pub(crate) use self::filter::{Condition, Filter, NeededColumn, has_value};
use self::layer::Shapes;
pub(crate) use self::ledger::{Fate, Ledger};
pub(crate) use self::row::{Cell, Row, caseless, composed};
use self::source::Source;
use self::workbook::Overlay;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::message::message;
use crate::note::Notes;
use crate::wording::listed;
use crate::{Doubt, Hint, Message};

const MAX_ROW_BYTES: usize = 64 << 20;
const MAX_CELLS_IN_ROW: usize = Instance::MAX_CUSTOMERS + 100;
const PREVIEW_ROWS: usize = 100;
const PREVIEW_BYTES: usize = 1 << 20;

/// One way to read a file: a sheet of a workbook, a layer, or text with one separator.
#[derive(Clone)]
pub(crate) struct Table {
    view: View,
    pub location: Location,
    /// Every sheet or layer of the file, but for those that were seen to be empty.
    pub sheets: Rc<[Location]>,
    /// The first rows that are not blank. The header is among them.
    pub preview: Vec<Row>,
    /// Whether no row follows them.
    pub is_previewed_whole: bool,
    /// Whether the header is known to be the first row.
    pub has_known_header: bool,
    /// Whether the header is made up, since the file has none.
    pub has_supplied_header: bool,
    /// What is taken out of the rows, both in a scan and in the preview below the header.
    pub filter: Filter,
    /// The geometries of a GIS layer.
    pub shapes: Option<Shapes>,
    /// The columns with formulas whose result may be a placeholder.
    doubtful_columns: Vec<usize>,
    /// Whether each row is given a first cell with its number, from 1.
    numbers_rows: bool,
    /// What cut the preview short. It may only show that this is the wrong sheet or separator.
    pub fault: Option<Error>,
    first_legacy_row: Slot<Option<u64>>,
}

#[derive(Clone)]
enum View {
    Text { source: Source, separator: u8, encoding: Option<&'static Encoding> },
    Sheet { source: Source, name: String, overlay: Rc<Overlay> },
    Memory(Rc<[Row]>),
}

/// An error that does not know its file yet.
struct Fault {
    kind: ErrorKind,
    row: Option<u64>,
    message: Message,
}

impl Fault {
    fn new(kind: ErrorKind, row: Option<u64>, message: impl Into<Message>) -> Self {
        Self { kind, row, message: message.into() }
    }

    fn long_row(row: u64) -> Self {
        let message = format!("the row is past the limit of {} MiB or {MAX_CELLS_IN_ROW} cells", MAX_ROW_BYTES >> 20);
        Self::new(ErrorKind::TooLarge, Some(row), message)
    }

    fn within(self, location: &Location) -> Error {
        Location { row: self.row, ..location.clone() }.error(self.kind, self.message)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::File, None, format!("cannot read the file: {error}"))
    }
}

impl Table {
    fn new(view: View, location: Location, mut next: impl FnMut(&mut Row) -> Result<bool, Fault>) -> Self {
        let (mut preview, mut fault, mut bytes, mut row) = (Vec::new(), None, 0, Row::default());
        let mut is_previewed_whole = false;
        while preview.len() < PREVIEW_ROWS && bytes <= PREVIEW_BYTES {
            // Counting each row one step late keeps a row of data under a header of any length.
            match next(&mut row) {
                Ok(true) if row.is_blank() => continue,
                Ok(true) => bytes += preview.last().map_or(0, |last: &Row| last.text.len() + last.len()),
                Ok(false) => {
                    is_previewed_whole = true;
                    break;
                }
                Err(error) => {
                    fault = Some(error.within(&location));
                    break;
                }
            }
            preview.push(row.abridged());
        }
        Self {
            view,
            location,
            sheets: Rc::default(),
            preview,
            is_previewed_whole,
            has_known_header: false,
            has_supplied_header: false,
            filter: Filter::default(),
            shapes: None,
            doubtful_columns: Vec::new(),
            numbers_rows: false,
            fault,
            first_legacy_row: Slot::new(None),
        }
    }

    /// Makes the row at `index` of the preview the first row of data, under a header of `#1`, `#2` and so on.
    pub(crate) fn supply_header(&mut self, index: usize) {
        self.supply_header_of(index, |column| format!("#{}", column + 1));
    }

    /// As [`supply_header`](Self::supply_header), with any text for each column that is not hidden.
    pub(crate) fn supply_header_of(&mut self, index: usize, mut text: impl FnMut(usize) -> String) {
        let text = |column| if self.filter.hidden(column).is_some() { String::new() } else { text(column) };
        let texts: Vec<String> = (0..self.preview[index].len()).map(text).collect();
        let header = Row::of_texts(self.preview[index].number - 1, texts.iter().map(String::as_str));
        self.preview.splice(..index, [header]);
        (self.has_known_header, self.has_supplied_header) = (true, true);
    }

    /// Gives each row below the header at `index` of the preview a first cell with its number, from 1.
    pub(crate) fn number_rows(&mut self, index: usize) {
        self.preview.drain(..index);
        self.preview[0].indent();
        self.preview.iter_mut().enumerate().skip(1).for_each(|(count, row)| row.prepend(&count.to_string()));
        self.doubtful_columns.iter_mut().for_each(|column| *column += 1);
        (self.numbers_rows, self.has_known_header) = (true, true);
    }

    /// The file's own index of a column that readers see at `column`; `None` for that of the rows' numbers.
    pub(crate) fn column_in_file(&self, column: usize) -> Option<usize> {
        column.checked_sub(usize::from(self.numbers_rows))
    }

    /// Warns if a column that is read has formulas whose result may be a placeholder.
    pub(crate) fn note_doubtful_formulas(&self, header: &Row, is_read: impl Fn(usize) -> bool, notes: &mut Notes<'_>) {
        if let Some(&column) = self.doubtful_columns.iter().find(|&&column| is_read(column)) {
            notes.doubt_at(
                Doubt::Formulas,
                &self.location().column(header.text(column)),
                "formulas with a stored result of 0 were read as 0, but may never have been calculated; open the \
                 workbook in a spreadsheet program, recalculate and save it",
            );
        }
    }

    pub(crate) fn location(&self) -> Location {
        self.location.clone()
    }

    /// Goes by content, since one workbook may be given under two names.
    pub(crate) fn is_same_sheet(&self, other: &Self) -> bool {
        self.location.sheet.is_some()
            && self.location.sheet == other.location.sheet
            && self.preview.len() == other.preview.len()
            && self.preview.last().zip(other.preview.last()).is_none_or(|(one, other)| one.repeats(other))
    }

    /// `None` unless the table is text.
    pub(crate) fn separator(&self) -> Option<u8> {
        match self.view {
            View::Text { separator, .. } => Some(separator),
            View::Sheet { .. } | View::Memory(_) => None,
        }
    }

    /// Refuses a row of text with more cells than the header, since its values may stand in the wrong columns.
    pub(crate) fn check_width(&self, row: &Row, width: usize, id: &str) -> Result<()> {
        let Some(separator) = self.separator().filter(|_| row.len() > width) else { return Ok(()) };
        let spills = row.filled().any(|(column, _)| column >= width);
        // Where the last column is often blank, a cell too many may push nothing but that blank out of the table.
        let is_odd_one =
            || 2 * self.preview.iter().filter(|other| other.len() == row.len()).count() < self.preview.len();
        let ends_blank =
            |other: &Row| other.len() == width && other.filled().count() > 1 && other.text(width - 1).is_empty();
        if !(spills || is_odd_one() && self.preview.iter().any(ends_blank)) {
            return Ok(());
        }
        let is_every_row = row.len() == width + 1 && self.preview.iter().skip(1).all(|other| other.len() == row.len());
        let heading = if is_every_row { "give every column a header, also one of row names, or " } else { "" };
        let message = format!(
            "the row has {} cells and the header {width}: {}; {heading}put quotes around a name or number \
             that holds {:?}",
            row.len(),
            listed(row.filled().map(|(_, text)| text)),
            char::from(separator)
        );
        Err(self.location().row(row.number).id(id).error(ErrorKind::Value, message))
    }

    /// Says so if a scan had to guess the encoding.
    pub(crate) fn note_encoding(&self, notes: &mut Notes<'_>) {
        if let Some(row) = self.first_legacy_row.get() {
            notes.tell(self.location().row(row).says(message![
                "the text is not UTF-8 and was read as Windows-1252; if names look wrong, set ",
                Hint::new("encoding")
            ]));
        }
    }
}
