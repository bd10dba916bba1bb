//! The number formats of the cells in xls and xlsb workbooks, which calamine does not report.
//!
//! The records are those of Microsoft's specifications [MS-XLS] and [MS-XLSB]. It is calamine that judges whether a
//! workbook is damaged, so whatever cannot be read here only has no format.

use std::io::{Read, Seek};

use calamine::Dimensions;
use foldhash::HashMap;
use quick_xml::events::Event;
use zip::ZipArchive;

use super::display::{Format, Formats};

/// A workbook's number formats, and which of them each cell style has.
#[derive(Default)]
struct Styles {
    codes: HashMap<u16, String>,
    formats: Vec<Option<Format>>,
}

impl Styles {
    /// Both kinds of workbook list the codes before the styles.
    fn add(&mut self, format_id: u16) {
        self.formats.push(Format::new(Some(format_id.into()), self.codes.get(&format_id).map(String::as_str)));
    }

    fn cell(&self, row: u32, column: u32, style: u32) -> Option<(Dimensions, Format)> {
        Some((Dimensions { start: (row, column), end: (row, column) }, self.formats.get(style as usize)?.clone()?))
    }
}

fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn utf16(bytes: &[u8]) -> String {
    encoding_rs::UTF_16LE.decode_without_bom_handling(bytes).0.into_owned()
}

/// The formats of each sheet of an xls workbook, in the order of the sheets.
pub(super) fn xls_formats(input: impl Read + Seek) -> Option<Vec<Formats>> {
    const FORMAT: u16 = 0x041e;
    const STYLE: u16 = 0x00e0;
    const SHEET: u16 = 0x0085;
    const BIFF8: u16 = 0x0600;

    let mut container = cfb::CompoundFile::open(input).ok()?;
    let name = ["Workbook", "Book"].into_iter().find(|name| container.is_stream(name))?;
    let mut stream = Vec::new();
    container.open_stream(name).ok()?.read_to_end(&mut stream).ok()?;

    let is_biff8 = u16_at(&stream, 4) == Some(BIFF8);
    let (mut styles, mut starts) = (Styles::default(), Vec::new());
    for (kind, record) in xls_records(&stream) {
        match kind {
            FORMAT => {
                // The code follows its length and, since Excel 97, a flag for UTF-16.
                let code = match record.get(4) {
                    Some(flags) if is_biff8 && flags & 1 == 1 => utf16(&record[5..]),
                    _ => String::from_utf8_lossy(record.get(if is_biff8 { 5 } else { 3 }..)?).into_owned(),
                };
                styles.codes.insert(u16_at(record, 0)?, code);
            }
            STYLE => styles.add(u16_at(record, 2)?),
            SHEET => starts.push(u32_at(record, 0)? as usize),
            _ => {}
        }
    }
    // A sheet ends before the next one starts, so that no record is read twice.
    let mut sorted = starts.clone();
    sorted.sort_unstable();
    let sheet = |start: usize| {
        let end = sorted.get(sorted.partition_point(|&other| other < start) + 1).copied().unwrap_or(stream.len());
        xls_sheet(stream.get(start..end).unwrap_or_default(), &styles)
    };
    Some(starts.iter().copied().map(sheet).collect())
}

fn xls_sheet(stream: &[u8], styles: &Styles) -> Formats {
    const FORMULA: u16 = 0x0006;
    const NUMBER: u16 = 0x0203;
    const SHORT_NUMBER: u16 = 0x027e;
    const SHORT_NUMBERS: u16 = 0x00bd;

    let mut cells = Vec::new();
    for (kind, record) in xls_records(stream) {
        // After the row and the first column, a run of numbers has six bytes for each, of which two are the style.
        let count = match kind {
            FORMULA | NUMBER | SHORT_NUMBER => 1,
            SHORT_NUMBERS => record.len().saturating_sub(6) / 6,
            _ => 0,
        };
        let field = |at| u16_at(record, at).map(u32::from);
        cells.extend((0..count).filter_map(|it| styles.cell(field(0)?, field(2)? + it as u32, field(4 + 6 * it)?)));
    }
    Formats::new(cells)
}

/// The kind and the content of each record, up to the end of the workbook's or the sheet's own. Charts follow the cells.
fn xls_records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    const END: u16 = 0x000a;
    std::iter::from_fn(move || {
        let head = stream.split_off(..4)?;
        let kind = u16_at(head, 0).filter(|&kind| kind != END)?;
        Some((kind, stream.split_off(..usize::from(u16_at(head, 2)?))?))
    })
}

/// The formats of each sheet of an xlsb workbook, by its name.
pub(super) fn xlsb_formats(input: impl Read + Seek) -> Option<HashMap<String, Formats>> {
    const FORMAT: u32 = 44;
    const STYLE: u32 = 47;
    const SHEET: u32 = 156;
    const BEGIN_CELL_STYLES: u32 = 617;

    let mut archive = ZipArchive::new(input).ok()?;
    let mut part = |name: &str| {
        let mut bytes = Vec::new();
        archive.by_name(name).ok()?.read_to_end(&mut bytes).ok().map(|_| bytes)
    };
    let mut styles = Styles::default();
    for (kind, record) in xlsb_records(&part("xl/styles.bin")?) {
        match kind {
            FORMAT => _ = styles.codes.insert(u16_at(record, 0)?, xlsb_text(&mut record.get(2..)?)?),
            STYLE => styles.add(u16_at(record, 2)?),
            // Those before are named styles, which cells do not refer to.
            BEGIN_CELL_STYLES => styles.formats.clear(),
            _ => {}
        }
    }
    if styles.formats.iter().all(Option::is_none) {
        return None;
    }
    let mut paths = relationships(&part("xl/_rels/workbook.bin.rels")?);
    let mut sheets = HashMap::default();
    for (_, record) in xlsb_records(&part("xl/workbook.bin")?).filter(|&(kind, _)| kind == SHEET) {
        let mut rest = record.get(8..)?;
        let Some(path) = xlsb_text(&mut rest).and_then(|id| paths.remove(&id)) else { continue };
        let path = path.strip_prefix('/').map_or_else(|| format!("xl/{path}"), str::to_owned);
        sheets.insert(xlsb_text(&mut rest)?, xlsb_sheet(&part(&path).unwrap_or_default(), &styles));
    }
    Some(sheets)
}

fn xlsb_sheet(bytes: &[u8], styles: &Styles) -> Formats {
    const ROW: u32 = 0;
    const STYLE_BITS: u32 = 0x00ff_ffff;

    let (mut cells, mut row, mut next_column) = (Vec::new(), 0, 0);
    for (kind, record) in xlsb_records(bytes) {
        let Some(first) = u32_at(record, 0) else { continue };
        let (column, style) = match kind {
            ROW => {
                (row, next_column) = (first, 0);
                continue;
            }
            1..=11 => (first, u32_at(record, 4).unwrap_or_default()),
            // A short cell stands next to the one before it.
            12..=18 => (next_column, first),
            _ => continue,
        };
        cells.extend(styles.cell(row, column, style & STYLE_BITS));
        next_column = column.saturating_add(1);
    }
    Formats::new(cells)
}

/// The kind and the content of each record. Its kind and its length take seven bits of each of their bytes.
fn xlsb_records(mut bytes: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let mut number = || {
            let length = bytes.iter().take(4).position(|&byte| byte < 0x80)? + 1;
            Some(bytes.split_off(..length)?.iter().rfold(0, |sum, &byte| sum << 7 | u32::from(byte & 0x7f)))
        };
        let (kind, length) = (number()?, number()?);
        Some((kind, bytes.split_off(..length as usize)?))
    })
}

fn xlsb_text(bytes: &mut &[u8]) -> Option<String> {
    let length = u32_at(bytes.split_off(..4)?, 0)? as usize;
    bytes.split_off(..length.checked_mul(2)?).map(utf16)
}

/// The target of each relationship, by its id.
fn relationships(xml: &[u8]) -> HashMap<String, String> {
    let (mut reader, mut targets) = (quick_xml::Reader::from_reader(xml), HashMap::default());
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                let attribute = |name| Some(tag.try_get_attribute(name).ok()??.value.into_owned());
                targets.extend(attribute("Id").zip(attribute("Target")));
            }
            Ok(Event::Eof) | Err(_) => return targets,
            Ok(_) => {}
        }
    }
}
