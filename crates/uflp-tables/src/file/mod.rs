//! Files as rows of cells. Nothing outside this module knows of encodings, separators or workbooks' parts.

mod choice;
mod row;
mod source;
mod text;
mod workbook;

use std::cell::Cell as Slot;
use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use encoding_rs::Encoding;
use uflp_core::Instance;

pub(crate) use self::choice::choose;
pub(crate) use self::row::{Cell, Row, composed};
use self::source::{Content, Source};
use self::text::TextRows;
use self::workbook::{Overlay, Workbook};
use crate::error::{Error, ErrorKind, Location, Result};
use crate::note::{Notes, listed, quoted};
use crate::{Request, Role};

const MAX_ROW_BYTES: usize = 64 << 20;
const MAX_CELLS_IN_ROW: usize = Instance::MAX_CUSTOMERS + 100;
const PREVIEW_ROWS: usize = 100;
const PREVIEW_BYTES: usize = 1 << 20;
const MAX_SHEETS: usize = 50;

/// One way to read a file: a sheet of a workbook, or text with one separator.
#[derive(Clone)]
pub(crate) struct Table {
    source: Source,
    view: View,
    location: Location,
    /// The first rows that are not blank. The header is among them.
    pub preview: Vec<Row>,
    /// Whether no row follows them.
    pub is_previewed_whole: bool,
    /// What cut the preview short. It may only show that this is the wrong sheet or separator.
    fault: Option<Error>,
    first_legacy_row: Slot<Option<u64>>,
}

#[derive(Clone)]
enum View {
    Text { separator: u8, encoding: Option<&'static Encoding> },
    Sheet(String, Rc<Overlay>),
}

/// An error that does not know its file yet.
struct Fault {
    kind: ErrorKind,
    row: Option<u64>,
    message: String,
}

impl Fault {
    fn new(kind: ErrorKind, row: Option<u64>, message: impl Into<String>) -> Self {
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
    /// Every way to read the file, the likeliest separator first.
    pub(crate) fn candidates(path: &Path, role: Role, request: &Request) -> Result<Vec<Self>> {
        let location = Location { file: path.to_owned(), ..Location::default() };
        let chosen_encoding = request.encoding(role)?;
        let open = || {
            let source = Source::new(path)?;
            match source.content()? {
                Content::Workbook => Self::sheets(&source, &location, request.sheet(role)),
                Content::Text(encoding) => Self::splittings(&source, &location, chosen_encoding.or(encoding)),
            }
        };
        open().map_err(|fault| fault.within(&location))
    }

    fn splittings(source: &Source, file: &Location, encoding: Option<&'static Encoding>) -> Result<Vec<Self>, Fault> {
        let split = |separator| {
            let mut rows = TextRows::new(source.open()?, encoding, separator);
            let mut table = Self::new(source, View::Text { separator, encoding }, file.clone(), |row| rows.next(row));
            table.align_row_names();
            Ok(table)
        };
        let mut first = Row::default();
        TextRows::new(source.open()?, encoding, b'\n').next(&mut first).ok();
        match first.text.trim_start().as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
                let mut table: Self = split(*separator)?;
                table.preview.retain(|row| row.number > 1);
                Ok(vec![table])
            }
            _ => {
                // R's write.table puts spaces between quoted names.
                let space = first.text.starts_with('"') && first.text.contains("\" \"");
                [b'\t', b';', b'|', b','].into_iter().chain(space.then_some(b' ')).map(split).collect()
            }
        }
    }

    /// R's write.table heads every column but the quoted row names. Unquoted, the extra cell could be anywhere.
    fn align_row_names(&mut self) {
        let [header, rows @ ..] = self.preview.as_mut_slice() else { return };
        let is_named = |row: &Row| row.starts_quoted && row.len() == header.len() + 1;
        if header.starts_quoted
            && rows.iter().all(is_named)
            && rows.iter().any(|row| !row.text(header.len()).is_empty())
        {
            header.indent();
        }
    }

    fn sheets(source: &Source, file: &Location, wanted: Option<&str>) -> Result<Vec<Self>, Fault> {
        let features = workbook::inspect(source.open()?)?;
        let mut workbook = Workbook::open(source.open()?)?;
        let sheets = workbook.sheets();
        let is_candidate = |(name, visible): &&(String, bool)| {
            wanted.map_or(*visible, |wanted| wanted.trim().to_lowercase() == name.trim().to_lowercase())
        };
        let mut tables = Vec::new();
        for (name, _) in sheets.iter().filter(is_candidate).take(MAX_SHEETS) {
            let location = Location { sheet: Some(name.clone()), ..file.clone() };
            let overlay = Rc::new(workbook.overlay(name, &features)?);
            let mut rows = workbook.rows(name, &overlay)?;
            tables.push(Self::new(source, View::Sheet(name.clone(), Rc::clone(&overlay)), location, |row| {
                rows.next(row)
            }));
        }
        if tables.is_empty() {
            let which = wanted.map_or("visible sheet".to_owned(), |name| format!("sheet {}", quoted(name)));
            let names = listed(sheets.iter().map(|(name, _)| name.as_str()));
            return Err(Fault::new(ErrorKind::File, None, format!("there is no {which}; the sheets are {names}")));
        }
        Ok(tables)
    }

    fn new(
        source: &Source,
        view: View,
        location: Location,
        mut next: impl FnMut(&mut Row) -> Result<bool, Fault>,
    ) -> Self {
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
            source: source.clone(),
            view,
            location,
            preview,
            is_previewed_whole,
            fault,
            first_legacy_row: Slot::new(None),
        }
    }

    /// Streams the rows below `header` that are not blank.
    pub(crate) fn scan(&self, header: &Row, mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>) -> Result<()> {
        let placed = |fault: Fault| fault.within(&self.location);
        let mut drain = |next: &mut dyn FnMut(&mut Row) -> Result<bool, Fault>| {
            let mut row = Row::default();
            while next(&mut row).map_err(placed)? {
                if row.number > header.number && !row.is_blank() && !row.repeats(header) && visit(&row)?.is_break() {
                    break;
                }
            }
            Ok(())
        };
        let input = self.source.open().map_err(|error| placed(error.into()))?;
        match &self.view {
            View::Sheet(name, overlay) => {
                let mut workbook = Workbook::open(input).map_err(placed)?;
                let mut rows = workbook.rows(name, overlay).map_err(placed)?;
                drain(&mut |row| rows.next(row))
            }
            View::Text { separator, encoding } => {
                let mut rows = TextRows::new(input, *encoding, *separator);
                let result = drain(&mut |row| rows.next(row));
                self.first_legacy_row.set(rows.first_legacy_row.or(self.first_legacy_row.get()));
                result
            }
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

    /// `None` for a sheet.
    pub(crate) fn separator(&self) -> Option<u8> {
        match self.view {
            View::Text { separator, .. } => Some(separator),
            View::Sheet(..) => None,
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
            notes.tell(format!(
                "{}: the text is not UTF-8 and was read as Windows-1252; if names look wrong, set --encoding",
                self.location().row(row)
            ));
        }
    }
}
