//! Delimited text, split into rows.
//!
//! The csv crate is not used because it cannot fail: a quote that is never closed would silently swallow the rows
//! after it. It also takes `a, "b,c"` for three fields, and misnumbers rows after blank lines.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Fault, MAX_CELLS_IN_ROW, MAX_ROW_BYTES, Row};
use crate::ErrorKind;

/// UTF-16 without a byte-order mark shows in the zero half of its digits and separators.
pub(super) fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, quarter) = (zeros(0), zeros(1), start.len() / 4);
    match () {
        () if odd > quarter && even * 8 < odd => Some(UTF_16LE),
        () if even > quarter && odd * 8 < even => Some(UTF_16BE),
        () => None,
    }
}

/// The input as UTF-8 without a byte-order mark, which overrides `encoding`. With neither, it passes unchanged.
pub(super) fn decoded(input: impl Read, encoding: Option<&'static Encoding>) -> impl Read {
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).bom_override(true).utf8_passthru(true).strip_bom(true).build(input)
}

/// The length of a vector of numbers such as `c(10.1, 50.2)` that `text` starts with, or else 0. R's write.csv writes the
/// points of the package sf so, without quotes around their commas.
fn vector_length(text: &str) -> usize {
    let Some(inside) = text.strip_prefix("c(") else { return 0 };
    let rest = inside.trim_start_matches(|letter: char| letter.is_ascii_digit() || " ,.+-eNAa".contains(letter));
    if rest.starts_with(')') { text.len() - rest.len() } else { 0 }
}

pub(super) struct TextRows<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    separator: u8,
    bytes: Vec<u8>,
    line: String,
    line_number: u64,
    after_return: bool,
    /// The first row that was not UTF-8.
    pub first_legacy_row: Option<u64>,
}

impl<'a> TextRows<'a> {
    pub(super) fn new(input: impl Read + 'a, encoding: Option<&'static Encoding>, separator: u8) -> Self {
        let input = BufReader::with_capacity(1 << 16, Box::new(decoded(input, encoding)) as Box<dyn Read>);
        let (bytes, line) = (Vec::new(), String::new());
        Self { input, separator, bytes, line, line_number: 0, after_return: false, first_legacy_row: None }
    }

    /// Reads the next row into `row`; false at the end of the file.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool, Fault> {
        if !self.next_line()? {
            return Ok(false);
        }
        row.restart(self.line_number);
        // Columns of numbers may be aligned with more spaces. Between R's quoted names, two spaces enclose a blank.
        if self.separator == b' ' && !self.line.contains('"') {
            self.line = self.line.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        }
        let mut at = 0;
        loop {
            let start = row.text.len();
            let padding = self.line.as_bytes()[at..].iter().take_while(|&&byte| byte == b' ').count();
            let is_quoted = self.line.as_bytes().get(at + padding) == Some(&b'"');
            let quoted_end = if is_quoted { self.quoted_cell(at + padding + 1, row)? } else { None };
            if row.len() == 0 {
                row.starts_quoted = quoted_end.is_some();
            }
            let end = quoted_end.unwrap_or_else(|| {
                let end = self.next_separator(at + vector_length(&self.line[at..]));
                row.text.truncate(start);
                row.text.push_str(&self.line[at..end]);
                end
            });
            row.end_cell(start, None);
            if row.len() > MAX_CELLS_IN_ROW {
                return Err(Fault::long_row(row.number));
            }
            if end == self.line.len() {
                return Ok(true);
            }
            at = end + 1;
        }
    }

    fn next_separator(&self, from: usize) -> usize {
        let rest = &self.line.as_bytes()[from..];
        from + rest.iter().position(|&byte| byte == self.separator).unwrap_or(rest.len())
    }

    /// Copies a quoted cell, over several lines if need be, and gives its end. `None` is for a cell that only starts
    /// with a quotation, such as `"Old" depot`.
    fn quoted_cell(&mut self, mut at: usize, row: &mut Row) -> Result<Option<usize>, Fault> {
        let (first_line, number) = (self.line_number, row.number);
        let unclosed = || Fault::new(ErrorKind::Value, Some(number), "a quote (\") opens a cell and is never closed");
        loop {
            let Some(quote) = self.line[at..].find('"').map(|offset| at + offset) else {
                row.text.push_str(&self.line[at..]);
                row.text.push('\n');
                if row.text.len() > MAX_ROW_BYTES || !self.next_line()? {
                    return Err(unclosed());
                }
                at = 0;
                continue;
            };
            row.text.push_str(&self.line[at..quote]);
            if self.line[quote + 1..].starts_with('"') {
                row.text.push('"');
                at = quote + 2;
                continue;
            }
            let end = self.next_separator(quote + 1);
            return match self.line[quote + 1..end].trim().is_empty() {
                true => Ok(Some(end)),
                false if self.line_number == first_line => Ok(None),
                false => Err(unclosed()),
            };
        }
    }

    /// Reads up to the next LF, CRLF or CR.
    fn next_line(&mut self) -> Result<bool, Fault> {
        self.bytes.clear();
        self.line_number += 1;
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            if buffer.is_empty() {
                self.decode();
                return Ok(!self.bytes.is_empty());
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let taken = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..taken]);
            self.after_return = buffer.get(taken) == Some(&b'\r');
            self.input.consume(taken + usize::from(end.is_some()));
            if self.bytes.len() > MAX_ROW_BYTES {
                return Err(Fault::long_row(self.line_number));
            }
            if end.is_some() {
                self.decode();
                return Ok(true);
            }
        }
    }

    /// What is not UTF-8 is Windows-1252, byte by byte, since files edited in two programs hold both.
    fn decode(&mut self) {
        self.line.clear();
        if let Ok(line) = std::str::from_utf8(&self.bytes) {
            return self.line.push_str(line);
        }
        self.first_legacy_row.get_or_insert(self.line_number);
        for chunk in self.bytes.utf8_chunks() {
            self.line.push_str(chunk.valid());
            self.line.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
    }
}
