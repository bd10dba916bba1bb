//! The sheets of an xlsx workbook, streamed cell by cell, so that memory does not depend on where the cells are.

mod archive;
mod binary;
mod display;
mod formulas;
mod mask;
mod merges;
mod ods;
mod whole;

use std::io::{Read, Seek};

use calamine::{DataRef, Dimensions, Reader, Sheet, SheetType, SheetVisible, Xlsx, XlsxCellReader};
use uflp_core::Instance;

pub(super) use self::archive::{Features, Packed, inspect, max_unpacked, too_large};
use self::archive::{MAX_UNPACKED_BYTES, damaged};
use self::display::{Format, put};
use self::formulas::{Formulas, Results};
use self::merges::Merges;
pub(super) use self::whole::WholeWorkbook;
use super::{Fault, MAX_ROW_BYTES, Row};
use crate::ErrorKind;

/// Excel's own limit.
const MAX_COLUMNS: u32 = 16_384;

const MAX_ROW_TEXT: usize = MAX_ROW_BYTES / 8;

/// What the stream of a sheet's values does not tell.
#[derive(Default)]
pub(super) struct Overlay {
    /// Sorted by row, then column.
    merges: Vec<Dimensions>,
    formulas: Formulas,
}

impl Overlay {
    fn new(mut merges: Vec<Dimensions>, formulas: Formulas) -> Self {
        merges.sort_unstable_by_key(|area| area.start);
        Self { merges, formulas }
    }

    /// The columns with formulas whose result of 0 may be a placeholder.
    pub(super) fn doubtful_columns(&self) -> &[usize] {
        &self.formulas.doubtful_columns
    }
}

fn worksheets(sheets: &[Sheet]) -> Vec<(String, bool)> {
    let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
}

pub(super) struct Workbook<R>(Xlsx<R>);

impl<R: Read + Seek> Workbook<R> {
    pub(super) fn open(input: R) -> Result<Self, Fault> {
        Xlsx::new(input).map(Self).map_err(damaged)
    }

    /// Each worksheet's name, and whether it is visible.
    pub(super) fn sheets(&self) -> Vec<(String, bool)> {
        worksheets(self.0.sheets_metadata())
    }

    pub(super) fn overlay(&mut self, sheet: &str, features: &Features) -> Result<Overlay, Fault> {
        let merges = features.merges.then(|| self.0.merge_cells_by_sheet_name(sheet)).transpose().map_err(damaged)?;
        let mut results = Results::default();
        if features.formulas {
            let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
            // A damaged cell is reported when its row is read, if this is the sheet to read at all.
            while let Ok(Some(cell)) = cells.next_cell_with_formula_metadata() {
                if cell.formula.is_some() {
                    results.add(cell.pos, &cell.value);
                }
            }
        }
        Ok(Overlay::new(merges.unwrap_or_default(), results.judge(features.wants_calculation)))
    }

    pub(super) fn rows<'a>(&'a mut self, sheet: &str, overlay: &'a Overlay) -> Result<SheetRows<'a, R>, Fault> {
        let cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let format = |style: &calamine::Style| {
            let format = style.number_format.as_ref()?;
            Format::new(format.format_id, Some(&format.format_code))
        };
        let formats = cells.styles().iter().map(format).collect();
        let (merges, uncalculated) = (Merges::new(&overlay.merges), &overlay.formulas.uncalculated);
        Ok(SheetRows { cells, formats, merges, uncalculated, waiting: None, finished: false, width: 0, text_bytes: 0 })
    }
}

pub(super) struct SheetRows<'a, R: Read + Seek> {
    cells: XlsxCellReader<'a, R>,
    formats: Vec<Option<Format>>,
    merges: Merges<'a>,
    uncalculated: &'a [(u32, u32)],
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
            let is_uncalculated = self.uncalculated.binary_search(&(index, column)).is_ok();
            if matches!(cell.get_value(), DataRef::Empty) && !is_uncalculated {
                continue;
            }
            if row.len() > 0 && number != row.number {
                self.waiting = Some((cell, style));
                break;
            }
            row.number = number;
            self.check_extent(number, column)?;
            let (value, start) = (if is_uncalculated { &DataRef::Empty } else { cell.get_value() }, row.text.len());
            put(value, self.formats.get(style).and_then(Option::as_ref), column as usize, row);
            self.count_text(row, start)?;
        }
        if row.len() == 0 {
            return Ok(false);
        }
        let start = row.text.len();
        self.merges.fill(row, MAX_ROW_TEXT);
        self.check_extent(row.number, row.len() as u32 - 1)?;
        self.count_text(row, start).map(|()| true)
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

    /// One long shared string in every cell is another way for a small file to be huge.
    fn count_text(&mut self, row: &Row, start: usize) -> Result<(), Fault> {
        self.text_bytes += (row.text.len() - start) as u64;
        if row.text.len() > MAX_ROW_TEXT || self.text_bytes > MAX_UNPACKED_BYTES { Err(too_large()) } else { Ok(()) }
    }
}
