//! The merged cells and the padded numbers of an ods workbook, which calamine does not report.

use std::io::{BufReader, Read, Seek};

use calamine::Dimensions;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::archive::damaged;
use super::display::Format;
use super::mask::Mask;
use crate::file::Fault;

#[derive(Default)]
pub(super) struct Sheet {
    pub merges: Vec<Dimensions>,
    pub formats: Vec<(Dimensions, Format)>,
}

/// The sheets, in order.
pub(super) fn read(input: impl Read + Seek) -> Result<Vec<Sheet>, Fault> {
    let mut archive = ZipArchive::new(input).map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml").map_err(damaged)?));
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut buffer) = (Vec::<Sheet>::new(), Vec::new());
    let (mut row, mut next_row, mut column) = (0_u32, 0_u32, 0_u32);
    // The cells and the value of the number whose text comes next.
    let mut number: Option<(Dimensions, f64)> = None;
    loop {
        buffer.clear();
        let tag = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::Text(text) if !text.trim().is_empty() => {
                if let (Some((area, value)), Some(sheet)) = (number.take(), sheets.last_mut()) {
                    let masked = || Mask::of_shown(text.trim(), value).map(Format::Masked);
                    sheet.formats.extend(padding(text.trim(), value).or_else(masked).map(|format| (area, format)));
                }
                continue;
            }
            Event::Eof => return Ok(sheets),
            _ => continue,
        };
        match tag.name().0 {
            "table:table" => {
                sheets.push(Sheet::default());
                next_row = 0;
            }
            "table:table-row" => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(count(&tag, "table:number-rows-repeated"));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let [down, across] =
                    ["table:number-rows-spanned", "table:number-columns-spanned"].map(|name| count(&tag, name) - 1);
                if let Some(sheet) = sheets.last_mut().filter(|_| down > 0 || across > 0) {
                    let end = (row.saturating_add(down), column.saturating_add(across));
                    sheet.merges.push(Dimensions { start: (row, column), end });
                }
                let next_column = column.saturating_add(count(&tag, "table:number-columns-repeated"));
                let area = Dimensions { start: (row, column), end: (next_row.saturating_sub(1), next_column - 1) };
                let is_money = parsed::<String>(&tag, "office:value-type").is_some_and(|kind| kind == "currency");
                number = parsed(&tag, "office:value").filter(|_| !is_money).map(|value| (area, value));
                column = next_column;
            }
            // A comment's paragraphs come before the cell's own.
            "office:annotation" => {
                let end = tag.to_end().into_owned();
                reader.read_to_end_into(end.name(), &mut buffer).map_err(damaged)?;
            }
            _ => {}
        }
    }
}

/// The format of a number that is shown with leading zeros. A cell stores what it shows beside its value.
fn padding(shown: &str, value: f64) -> Option<Format> {
    let shown = shown.replace(',', ".");
    if !shown.starts_with('0') || shown.parse() != Ok(value) {
        return None;
    }
    Format::digits(&shown.replace(|letter: char| letter.is_ascii_digit(), "0"))
}

/// An attribute that counts rows or columns: 1 unless it says more.
fn count(tag: &BytesStart<'_>, name: &str) -> u32 {
    parsed(tag, name).unwrap_or(1).max(1)
}

fn parsed<T: std::str::FromStr>(tag: &BytesStart<'_>, name: &str) -> Option<T> {
    tag.try_get_attribute(name).ok()??.value.parse().ok()
}
