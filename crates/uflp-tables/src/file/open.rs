//! Every way to read a file as a table: its sheets or layers, or its text under each separator.

use std::path::Path;
use std::rc::Rc;

use encoding_rs::Encoding;

use super::layer::{self, GeoPackage, Layer, Shapes, ZippedShapefiles};
use super::source::{Content, Input, Source};
use super::text::TextRows;
use super::workbook::{self, Features, Packed, WholeWorkbook, Workbook};
use super::{Cell, Fault, Row, Table, View, caseless};
use crate::crs::Crs;
use crate::error::{ErrorKind, Location, Result};
use crate::message::message;
use crate::wording::{listed, quoted};
use crate::{Frame, Request, Role, Value};

const MAX_SHEETS: usize = 50;

/// A file, and what the request says of how to read it.
struct Opener<'a> {
    source: Source,
    file: &'a Location,
    sheet: Option<&'a str>,
    encoding: Option<&'static Encoding>,
}

impl Table {
    /// Every way to read the file, the likeliest separator first.
    pub(crate) fn candidates(path: &Path, role: Role, request: &Request) -> Result<Vec<Self>> {
        let file = &Location { file: path.to_owned(), ..Location::default() };
        if let Some(frame) = request.frames.iter().find(|frame| *path == *frame.name) {
            let crs = frame.crs.as_deref().map(Crs::new);
            let shapes =
                frame.geometry.map(|column| Shapes { column, crs, with_extent: 0, deleted: 0, lines: Rc::default() });
            return Ok(vec![Self { shapes, ..Self::of_rows(rows_of(frame), file.clone()) }]);
        }
        let (sheet, encoding) = (request.sheet(role), request.encoding(role)?);
        let open = || Opener { source: Source::new(path)?, file, sheet, encoding }.tables();
        open().map_err(|fault| fault.within(file))
    }

    /// The system in a `.prj` file beside a text file.
    pub(crate) fn crs_beside(&self) -> Result<Option<Crs>> {
        let View::Text { source: Source::File(path), .. } = &self.view else { return Ok(None) };
        layer::crs_beside(path).map_err(|fault| fault.within(&self.location))
    }

    /// A table whose first row is known to be its header.
    pub(crate) fn of_rows(rows: Vec<Row>, location: Location) -> Self {
        Self { has_known_header: true, ..Self::in_memory(rows, location) }
    }

    fn in_memory(rows: Vec<Row>, location: Location) -> Self {
        let rows: Rc<[Row]> = rows.into();
        let mut rest = rows.iter();
        Self::new(View::Memory(rows.clone()), location, |row| {
            Ok(rest.next().map(|next| row.clone_from(next)).is_some())
        })
    }

    fn of_layer(layer: Layer, location: Location) -> Self {
        let table = Self { shapes: layer.shapes, ..Self::of_rows(layer.rows, location) };
        table.first_legacy_row.set(layer.first_legacy_row);
        table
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
}

fn rows_of(frame: &Frame) -> Vec<Row> {
    let mut rows = vec![Row::of_texts(1, frame.headers.iter().map(String::as_str))];
    for (number, values) in (2..).zip(&frame.rows) {
        let mut row = Row::of_texts(number, []);
        for (column, value) in values.iter().enumerate() {
            match value {
                Value::Text(text) => row.set(column, Cell { text, stored: None }),
                Value::Number(number) if number.is_nan() => {}
                Value::Number(number) => row.set_number(column, *number),
            }
        }
        rows.push(row);
    }
    rows
}

impl Opener<'_> {
    fn tables(&self) -> Result<Vec<Table>, Fault> {
        let only = |layer| vec![Table::of_layer(layer, self.file.clone())];
        let input = || self.source.open();
        match self.source.content()? {
            Content::Text(shown) => self.splittings(self.encoding.or(shown)),
            Content::GeoJson => layer::read_geojson(input()?, self.encoding).map(only),
            Content::Shapefile => layer::read_shapefile(&self.file.file, self.encoding).map(only),
            Content::GeoPackage => {
                let mut package = GeoPackage::open(&self.source)?;
                self.layers(&package.layers()?, |name| package.layer(name))
            }
            Content::Xls => self.whole_sheets(WholeWorkbook::xls(input()?)?),
            Content::Zip => match workbook::inspect(input()?)? {
                Packed::Xlsx(features) => self.streamed_sheets(&features),
                Packed::Ods => self.whole_sheets(WholeWorkbook::ods(input()?)?),
                Packed::Xlsb => self.whole_sheets(WholeWorkbook::xlsb(input()?)?),
                Packed::Shapefiles => {
                    let mut archive = ZippedShapefiles::open(input()?)?;
                    let names: Vec<_> = archive.names().into_iter().map(|name| (name, true)).collect();
                    self.layers(&names, |name| archive.layer(name, self.encoding))
                }
            },
        }
    }

    fn splittings(&self, encoding: Option<&'static Encoding>) -> Result<Vec<Table>, Fault> {
        let split = |separator| {
            let mut rows = TextRows::new(self.source.open()?, encoding, separator);
            let view = View::Text { source: self.source.clone(), separator, encoding };
            let mut table = Table::new(view, self.file.clone(), |row| rows.next(row));
            table.align_row_names();
            Ok(table)
        };
        let mut first = Row::default();
        let mut lines = TextRows::new(self.source.open()?, encoding, b'\n');
        lines.next(&mut first).ok();
        match first.text.trim_start().as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
                let mut table: Table = split(*separator)?;
                table.preview.retain(|row| row.number > 1);
                Ok(vec![table])
            }
            _ => {
                while first.text.starts_with("# ") && lines.next(&mut first).unwrap_or(false) {}
                // R's write.table puts spaces between quoted names, and numpy's savetxt between numbers.
                let words = || first.text.split(' ').filter(|word| !word.is_empty());
                let space = first.text.starts_with('"') && first.text.contains("\" \"")
                    || words().count() > 1 && words().all(|word| word.parse::<f64>().is_ok());
                [b'\t', b';', b'|', b','].into_iter().chain(space.then_some(b' ')).map(split).collect()
            }
        }
    }

    /// Of the sheets with their visibility, the one that the request names, or else the visible ones.
    fn wanted(&self, sheets: &[(String, bool)]) -> Result<Vec<(String, Location)>, Fault> {
        let is_wanted = |(name, visible): &&(String, bool)| {
            self.sheet.map_or(*visible, |wanted| caseless(wanted.trim()) == caseless(name.trim()))
        };
        let placed =
            |(name, _): &(String, bool)| (name.clone(), Location { sheet: Some(name.clone()), ..self.file.clone() });
        let wanted: Vec<_> = sheets.iter().filter(is_wanted).take(MAX_SHEETS).map(placed).collect();
        if wanted.is_empty() {
            let which = self.sheet.map_or("visible sheet".to_owned(), |name| format!("sheet {}", quoted(name)));
            let names = listed(sheets.iter().map(|(name, _)| name.as_str()));
            return Err(Fault::new(ErrorKind::File, None, format!("there is no {which}; the sheets are {names}")));
        }
        Ok(wanted)
    }

    fn streamed_sheets(&self, features: &Features) -> Result<Vec<Table>, Fault> {
        let mut workbook = Workbook::open(self.source.open()?)?;
        let mut tables = Vec::new();
        let sheets = workbook.sheets();
        for (name, location) in self.wanted(&sheets)? {
            let overlay = Rc::new(workbook.overlay(&name, features)?);
            let mut rows = workbook.rows(&name, &overlay)?;
            let view = View::Sheet { source: self.source.clone(), name, overlay: overlay.clone() };
            let table = Table::new(view, location, |row| rows.next(row));
            tables.push(Table { doubtful_columns: overlay.doubtful_columns().to_vec(), ..table });
        }
        Ok(self.among(&sheets, tables))
    }

    /// Tells each table what else its file holds.
    fn among(&self, sheets: &[(String, bool)], mut tables: Vec<Table>) -> Vec<Table> {
        let is_empty = |sheet: &Location| {
            tables.iter().any(|it| it.location == *sheet && it.preview.is_empty() && it.fault.is_none())
        };
        let located = sheets.iter().map(|(name, _)| Location { sheet: Some(name.clone()), ..self.file.clone() });
        let sheets: Rc<[Location]> = located.filter(|sheet| !is_empty(sheet)).collect();
        tables.iter_mut().for_each(|table| table.sheets = sheets.clone());
        tables
    }

    fn whole_sheets(&self, mut workbook: WholeWorkbook<Box<dyn Input + '_>>) -> Result<Vec<Table>, Fault> {
        let sheets = workbook.sheets();
        let read = |(name, location): (String, Location)| {
            let (rows, overlay) = workbook.rows(&name)?;
            Ok(Table { doubtful_columns: overlay.doubtful_columns().to_vec(), ..Table::in_memory(rows, location) })
        };
        Ok(self.among(&sheets, self.wanted(&sheets)?.into_iter().map(read).collect::<Result<_, Fault>>()?))
    }

    /// The layers of an archive or a GeoPackage are chosen among as the sheets of a workbook are. One that cannot be read
    /// is a table with a fault and no rows, so that another may still serve.
    fn layers(
        &self,
        names: &[(String, bool)],
        mut read: impl FnMut(&str) -> Result<Layer, Fault>,
    ) -> Result<Vec<Table>, Fault> {
        let table = |(name, location): (String, Location)| match read(&name) {
            Ok(layer) => Table::of_layer(layer, location),
            Err(fault) => {
                let fault = Fault { message: message!["layer ", quoted(&name), ": ", fault.message], ..fault };
                Table { fault: Some(fault.within(self.file)), ..Table::of_rows(Vec::new(), location) }
            }
        };
        let tables: Vec<Table> = self.wanted(names)?.into_iter().map(table).collect();
        Ok(self.among(names, tables))
    }
}
