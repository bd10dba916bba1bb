//! The attributes of a shapefile: a dBASE table, which is text in columns of fixed widths.
//!
//! The dbase crate is not used because it reads the type F, which ArcGIS writes for doubles, to seven digits, and gives
//! up on a whole table for one overflowed number in a column that nobody needs.

use std::io::{self, Read};

use encoding_rs::{UTF_8, WINDOWS_1252};
use uflp_core::Instance;

use super::code_page::CodePage;
use super::damaged_shapefile as damaged;
use crate::file::workbook::too_large;
use crate::file::{Cell, Fault, Row};

/// The header, and the description of each field after it.
const BLOCK: usize = 32;
const LANGUAGE_BYTE: usize = 29;
const END_OF_FIELDS: u8 = b'\r';
const DELETED: u8 = b'*';

pub(super) struct Attributes {
    pub headers: Vec<String>,
    /// `None` for a record that is marked as deleted.
    pub records: Vec<Option<Row>>,
    /// The first row, counting the header as 1, that had to be taken for Windows-1252.
    pub first_legacy_row: Option<u64>,
}

/// A table without its padding, whose text is yet to be decoded.
pub(super) struct Table {
    language: u8,
    /// The letter of each field's type.
    types: Vec<u8>,
    is_deleted: Vec<bool>,
    /// The fields' names, then the cells of each record that is not deleted. Each follows a byte with its length.
    texts: Vec<u8>,
}

impl Table {
    /// Reads a table that must have a record for each shape, and no more than `max_bytes` beside its padding.
    pub(super) fn read(mut input: impl Read, shapes: usize, max_bytes: u64) -> Result<Self, Fault> {
        let broken = || damaged("its .dbf file is damaged");
        let mut fill = |buffer: &mut [u8]| {
            input
                .read_exact(buffer)
                .map_err(|error| if error.kind() == io::ErrorKind::UnexpectedEof { broken() } else { error.into() })
        };
        let mut header = [0; BLOCK];
        fill(&mut header)?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [start, width] = [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let mut blocks = vec![0; start.checked_sub(BLOCK).ok_or_else(broken)?];
        fill(&mut blocks)?;
        let fields: Vec<_> =
            blocks.as_chunks::<BLOCK>().0.iter().take_while(|field| field[0] != END_OF_FIELDS).collect();
        if count != shapes {
            return Err(damaged(format!("it has {shapes} shapes and {count} rows of attributes")));
        }
        if count.saturating_mul(fields.len()) > Instance::MAX_PAIRS {
            return Err(damaged(format!("it has more than the limit of {} cells", Instance::MAX_PAIRS)));
        }

        let types = fields.iter().map(|field| field[11]).collect();
        let mut table = Self { language: header[LANGUAGE_BYTE], types, is_deleted: Vec::new(), texts: Vec::new() };
        fields.iter().for_each(|field| table.push(field[..11].split(|&byte| byte == 0).next().unwrap_or_default()));
        let mut record = vec![0; width];
        for _ in 0..count {
            fill(&mut record)?;
            let (&flag, mut rest) = record.split_first().ok_or_else(broken)?;
            table.is_deleted.push(flag == DELETED);
            for field in fields.iter().filter(|_| flag != DELETED) {
                table.push(rest.split_off(..usize::from(field[16])).ok_or_else(broken)?);
            }
            if table.texts.len() as u64 > max_bytes {
                return Err(too_large());
            }
        }
        Ok(table)
    }

    fn push(&mut self, text: &[u8]) {
        let is_filled = |byte: &u8| !matches!(byte, b' ' | 0);
        let end = text.iter().rposition(is_filled).map_or(0, |last| last + 1);
        let text = &text[text.iter().position(is_filled).unwrap_or(0)..end];
        self.texts.push(text.len() as u8);
        self.texts.extend(text);
    }

    fn texts(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.texts[..];
        std::iter::from_fn(move || {
            let length = *rest.split_off_first()?;
            rest.split_off(..usize::from(length))
        })
    }

    /// Whether the text is UTF-8, whatever the language byte says. In another encoding, a few words are valid UTF-8 by
    /// chance; in UTF-8, a few are cut off within a letter.
    fn is_utf8(&self) -> bool {
        let words = || self.texts().filter(|text| !text.is_ascii());
        words().filter(|text| std::str::from_utf8(text).is_ok()).count() * 5 >= words().count() * 4
    }

    /// Whether the text bears out its `.cpg` file. Programs write UTF-8 or Windows-1252 there whatever the text is.
    pub(super) fn may_be_in(&self, declared: CodePage) -> bool {
        match declared {
            CodePage::Standard(encoding) if encoding == UTF_8 => self.is_utf8(),
            CodePage::Standard(encoding) if encoding == WINDOWS_1252 => {
                self.texts().any(|text| std::str::from_utf8(text).is_err())
            }
            _ => true,
        }
    }

    /// `declared` comes before the table's own language byte.
    pub(super) fn decode(&self, declared: Option<CodePage>) -> Attributes {
        let code_page = declared.or_else(|| CodePage::of_language(self.language).filter(|_| !self.is_utf8()));
        let (mut texts, mut number, mut first_legacy_row) = (self.texts(), 0, None);
        let mut next_row = || {
            number += 1;
            let decode = |bytes: &[u8]| match (code_page, std::str::from_utf8(bytes)) {
                (Some(code_page), _) => code_page.decode(bytes),
                (None, Ok(text)) => text.to_owned(),
                (None, Err(_)) => {
                    first_legacy_row.get_or_insert(number);
                    CodePage::Standard(WINDOWS_1252).decode(bytes)
                }
            };
            texts.by_ref().take(self.types.len()).map(decode).collect::<Vec<String>>()
        };
        let headers = next_row();
        let records = self.is_deleted.iter().map(|&is_deleted| (!is_deleted).then(|| self.row(&next_row()))).collect();
        Attributes { headers, records, first_legacy_row }
    }

    fn row(&self, texts: &[String]) -> Row {
        let mut row = Row::default();
        for (column, (kind, text)) in self.types.iter().zip(texts).enumerate() {
            match (kind, text.parse::<f64>()) {
                // A long id would lose its last digits as a float.
                (b'N' | b'F', Ok(number)) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                    row.set(column, Cell { text, stored: Some(number) })
                }
                (b'N' | b'F', Ok(number)) => row.set_number(column, number),
                // Stars fill a number that is missing or too wide.
                (b'N' | b'F', Err(_)) if text.starts_with('*') => {}
                (b'L', _) if matches!(&**text, "T" | "t") => row.set(column, Cell { text: "true", stored: None }),
                (b'L', _) if matches!(&**text, "F" | "f") => row.set(column, Cell { text: "false", stored: None }),
                (b'L', _) if text == "?" => {}
                _ => row.set(column, Cell { text, stored: None }),
            }
        }
        row
    }
}
