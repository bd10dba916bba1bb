//! The sheets of an xlsx workbook, streamed cell by cell, so that memory does not depend on where the cells are.

use std::fmt::Write;
use std::io::{self, Read, Seek};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader};
use uflp_core::Instance;
use zip::ZipArchive;

use super::{Fault, MAX_ROW_BYTES, Row};
use crate::ErrorKind;

const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// Real workbooks unpack to 5 to 30 times their size.
const MAX_GROWTH: u64 = 100;
/// Below these sizes any growth is harmless. Sheets are streamed, while the other parts are held in memory.
const SMALL_SHEET_BYTES: u64 = 32 << 20;
const SMALL_PART_BYTES: u64 = 2 << 20;
/// Excel's own limit.
const MAX_COLUMNS: u32 = 16_384;

/// Refuses an archive that unpacks to far more than a workbook of its size could, whatever sizes it declares.
pub(super) fn check_unpacked_size(input: impl Read + Seek) -> Result<(), Fault> {
    let mut archive = ZipArchive::new(input).map_err(damaged)?;
    if archive.index_for_name("content.xml").is_some() || archive.index_for_name("xl/workbook.bin").is_some() {
        return Err(Fault::new(ErrorKind::File, None, "this is an ods or xlsb workbook; save it as xlsx or CSV"));
    }
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_sheet = part.name_raw().starts_with(b"xl/worksheets/");
        let small = if is_sheet { SMALL_SHEET_BYTES } else { SMALL_PART_BYTES };
        let limit = part.compressed_size().saturating_mul(MAX_GROWTH).max(small).min(left);
        let size = match part.size() {
            declared if declared > limit => declared,
            _ => io::copy(&mut part.take(limit + 1), &mut io::sink()).map_err(damaged)?,
        };
        left = left.checked_sub(size).filter(|_| size <= limit).ok_or_else(too_large)?;
    }
    Ok(())
}

fn too_large() -> Fault {
    let message = format!(
        "the workbook is too large: it unpacks to more than the limit of {MAX_GROWTH} times its size or {} GiB; \
         save the table as CSV",
        MAX_UNPACKED_BYTES >> 30
    );
    Fault::new(ErrorKind::TooLarge, None, message)
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    let cause = crate::printable(&error.to_string());
    Fault::new(ErrorKind::File, None, format!("cannot read this as an xlsx workbook: {cause}"))
}

pub(super) struct Workbook<R>(Xlsx<R>);

impl<R: Read + Seek> Workbook<R> {
    pub(super) fn open(input: R) -> Result<Self, Fault> {
        Xlsx::new(input).map(Self).map_err(damaged)
    }

    /// Each worksheet's name, and whether it is visible.
    pub(super) fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    pub(super) fn rows(&mut self, sheet: &str) -> Result<SheetRows<'_, R>, Fault> {
        let cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let digits = |style: &calamine::Style| Digits::of(&style.number_format.as_ref()?.format_code);
        let formats = cells.styles().iter().map(digits).collect();
        Ok(SheetRows { cells, formats, waiting: None, finished: false, width: 0, text_bytes: 0 })
    }
}

/// A format of zeros alone, such as `00000` or `0000.00`, with which a number is made to look like a code.
#[derive(Clone, Copy)]
struct Digits {
    width: usize,
    decimals: usize,
}

impl Digits {
    fn of(code: &str) -> Option<Self> {
        let (whole, fraction) = code.split_once('.').unwrap_or((code, ""));
        let is_code = (2..30).contains(&whole.len()) && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0');
        is_code.then_some(Self { width: code.len().min(60), decimals: fraction.len().min(30) })
    }
}

pub(super) struct SheetRows<'a, R: Read + Seek> {
    cells: XlsxCellReader<'a, R>,
    formats: Vec<Option<Digits>>,
    /// The first cell of the next row, with its style.
    waiting: Option<(calamine::Cell<DataRef<'a>>, usize)>,
    finished: bool,
    width: u64,
    text_bytes: u64,
}

impl<R: Read + Seek> SheetRows<'_, R> {
    /// Reads the next row that has a value into `row`; false at the end of the sheet.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool, Fault> {
        row.restart(0);
        while !self.finished {
            let next = match self.waiting.take() {
                None => self.cells.next_cell_with_style_id().map_err(damaged)?,
                waiting => waiting,
            };
            let Some((cell, style)) = next else {
                self.finished = true;
                break;
            };
            let (index, column) = cell.get_position();
            let number = u64::from(index) + 1;
            if matches!(cell.get_value(), DataRef::Empty) {
                continue;
            }
            if row.len() > 0 && number != row.number {
                self.waiting = Some((cell, style));
                break;
            }
            row.number = number;
            self.check_extent(number, column)?;
            self.put(cell.get_value(), style, column as usize, row)?;
        }
        Ok(row.len() > 0)
    }

    fn check_extent(&mut self, row: u64, column: u32) -> Result<(), Fault> {
        self.width = self.width.max(u64::from(column) + 1);
        if column < MAX_COLUMNS && row * self.width <= Instance::MAX_PAIRS as u64 {
            return Ok(());
        }
        let message = format!(
            "the sheet is too large: {row} rows by {} columns are past the limit of {} cells; \
             delete any stray cell far from the table",
            self.width,
            Instance::MAX_PAIRS
        );
        Err(Fault::new(ErrorKind::TooLarge, Some(row), message))
    }

    fn put(&mut self, value: &DataRef<'_>, style: usize, column: usize, row: &mut Row) -> Result<(), Fault> {
        let start = row.text.len();
        let stored = match *value {
            DataRef::Float(number) => Some(number),
            DataRef::Int(number) => Some(number as f64),
            _ => None,
        };
        let text = &mut row.text;
        let written = match (value, stored, self.formats.get(style).copied().flatten()) {
            (_, Some(number), Some(Digits { width, decimals })) => write!(text, "{number:0width$.decimals$}"),
            (_, Some(number), None) => write!(text, "{number}"),
            (DataRef::SharedString(words), ..) => text.write_str(words),
            (DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words), ..) => {
                text.write_str(words)
            }
            (DataRef::Bool(truth), ..) => write!(text, "{truth}"),
            (DataRef::Error(error), ..) => write!(text, "{error}"),
            // Excel makes a date of a typed 1.5 or 3-4. Its serial number is not what the user meant.
            (DataRef::DateTime(moment), ..) => write!(text, "(date or time {})", moment.as_f64()),
            _ => Ok(()),
        };
        written.map_err(damaged)?;
        if row.len() <= column {
            row.cells.resize(column + 1, (0..0, None));
        }
        row.cells[column] = (start..row.text.len(), stored);

        // One long shared string in every cell is another way for a small file to be huge.
        self.text_bytes += (row.text.len() - start) as u64;
        if row.text.len() > MAX_ROW_BYTES / 8 || self.text_bytes > MAX_UNPACKED_BYTES {
            Err(too_large())
        } else {
            Ok(())
        }
    }
}
