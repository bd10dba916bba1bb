//! Workbooks in the formats that calamine reads a whole sheet at a time: xls, ods and xlsb.

use std::io::{Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Dimensions, Ods, Reader, Sheets, Xls, XlsError, Xlsb};
use foldhash::HashMap;

use super::archive::damaged;
use super::display::{Formats, put};
use super::formulas::Results;
use super::merges::Merges;
use super::{MAX_ROW_TEXT, Overlay, binary, ods, worksheets};
use crate::ErrorKind;
use crate::file::{Fault, Row};

pub(in crate::file) struct WholeWorkbook<R> {
    sheets: Sheets<R>,
    /// For ods, the merged areas of each sheet.
    spans: Vec<Vec<Dimensions>>,
    /// By the sheet's name.
    formats: HashMap<String, Formats>,
}

impl<R: Read + Seek> WholeWorkbook<R> {
    pub(in crate::file) fn xls(mut input: R) -> Result<Self, Fault> {
        let formats = guarded(|| binary::xls_formats(&mut input))?.unwrap_or_default();
        input.rewind()?;
        let workbook = guarded(|| Xls::new(input))?.map_err(|error| match error {
            // A newer workbook with a password is wrapped in the same container as an xls workbook.
            XlsError::Password | XlsError::Cfb(_) => {
                Fault::new(ErrorKind::File, None, "the workbook has a password or is damaged; save it as xlsx or CSV")
            }
            other => damaged(other),
        })?;
        Ok(Self {
            formats: workbook.sheet_names().into_iter().zip(formats).collect(),
            sheets: Sheets::Xls(workbook),
            spans: Vec::new(),
        })
    }

    pub(in crate::file) fn ods(mut input: R) -> Result<Self, Fault> {
        // A workbook with a password has no XML to read, which calamine explains better.
        let sheets = ods::read(&mut input);
        input.rewind()?;
        let workbook = guarded(|| Ods::new(input))?.map_err(damaged)?;
        let (spans, formats): (_, Vec<_>) =
            sheets?.into_iter().map(|sheet| (sheet.merges, Formats::new(sheet.formats))).unzip();
        Ok(Self {
            formats: workbook.sheet_names().into_iter().zip(formats).collect(),
            sheets: Sheets::Ods(workbook),
            spans,
        })
    }

    pub(in crate::file) fn xlsb(mut input: R) -> Result<Self, Fault> {
        let formats = binary::xlsb_formats(&mut input).unwrap_or_default();
        input.rewind()?;
        Ok(Self { sheets: Sheets::Xlsb(guarded(|| Xlsb::new(input))?.map_err(damaged)?), spans: Vec::new(), formats })
    }

    /// Each worksheet's name, and whether it is visible.
    pub(in crate::file) fn sheets(&self) -> Vec<(String, bool)> {
        worksheets(self.sheets.sheets_metadata())
    }

    /// The rows that have a value.
    pub(in crate::file) fn rows(&mut self, sheet: &str) -> Result<(Vec<Row>, Overlay), Fault> {
        let values = guarded(|| self.sheets.worksheet_range(sheet))?.map_err(damaged)?;
        let formulas = guarded(|| self.sheets.worksheet_formula(sheet))?.map_err(damaged)?;
        let placed = |start: Option<(u32, u32)>, row: usize, column: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + row as u32, left + column as u32)
        };
        let mut results = Results::default();
        for (row, column, _) in formulas.used_cells() {
            let position = placed(formulas.start(), row, column);
            results.add(position, &values.get_value(position).map_or(DataRef::Empty, borrowed));
        }
        let merges = match &mut self.sheets {
            Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
            Sheets::Xlsb(workbook) => workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
            other => {
                let index = other.sheets_metadata().iter().position(|it| it.name == sheet);
                index.and_then(|index| self.spans.get(index)).cloned().unwrap_or_default()
            }
        };
        // xlwt stores empty text for every formula, and has no way to ask for calculation.
        let is_by_program = matches!(self.sheets, Sheets::Xls(_)) && results.has_empty_text();
        let overlay = Overlay::new(merges, results.judge(is_by_program));

        let filled = values.used_cells().map(|(row, column, value)| (placed(values.start(), row, column), value));
        let mut cells: Vec<((u32, u32), &Data)> = filled.collect();
        // The stable sort leaves these last, where they replace their placeholders.
        cells.extend(overlay.formulas.uncalculated.iter().map(|&position| (position, &Data::Empty)));
        cells.sort_by_key(|&(position, _)| position);
        let mut merges = Merges::new(&overlay.merges);
        let formats = self.formats.remove(sheet).unwrap_or_default();
        let row_of = |cells: &[((u32, u32), &Data)]| {
            let mut row = Row::of_texts(u64::from(cells[0].0.0) + 1, []);
            for &((index, column), value) in cells {
                put(&borrowed(value), formats.get(index, column), column as usize, &mut row);
            }
            merges.fill(&mut row, MAX_ROW_TEXT);
            row
        };
        let rows = cells.chunk_by(|one, next| one.0.0 == next.0.0).map(row_of).collect();
        Ok((rows, overlay))
    }
}

/// calamine trusts some lengths and positions in a file, and panics where those are damaged.
fn guarded<T>(read: impl FnOnce() -> T) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(read)).map_err(|_| damaged("it is damaged; save it again as xlsx or CSV"))
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) if text.is_empty() => DataRef::String(String::new()),
        Data::String(text) => DataRef::SharedString(text),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}
