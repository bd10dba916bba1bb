//! A stream of whitespace-separated tokens with line numbers, in constant memory.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use uflp_core::{Instance, ModelError};

use crate::number::{plain_decimal, whole_number};
use crate::{Layout, ReadError};

/// No token is this long, so one that starts inside the window also ends there.
const WINDOW: usize = 1024;
const BUFFER: usize = 64 * 1024;
/// How much of a wrong token an error quotes.
const QUOTED_CHARS: usize = 40;
/// A reading that gets this far has found the right layout, so its text need not be kept for another.
const MAX_KEPT_BYTES: usize = 64 << 20;

pub(crate) struct Tokens<'a> {
    reader: Box<dyn Read + 'a>,
    file: &'a str,
    buffer: Vec<u8>,
    position: usize,
    exhausted: bool,
    line: u64,
    after_carriage_return: bool,
    /// The line of the last token taken, which is where a truncated file ends.
    taken_line: u64,
    /// Whether the text that was passed is kept, to be read again.
    keeps_text: bool,
}

pub(crate) fn open(path: &Path) -> Result<File, ReadError> {
    File::open(path).map_err(|cause| ReadError::Io { file: path.display().to_string(), cause })
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(reader: impl Read + 'a, file: &'a str) -> Result<Self, ReadError> {
        Ok(Self {
            reader: decode(reader).map_err(|cause| ReadError::Io { file: file.into(), cause })?,
            file,
            buffer: Vec::with_capacity(BUFFER + WINDOW),
            position: 0,
            exhausted: false,
            line: 1,
            after_carriage_return: false,
            taken_line: 1,
            keeps_text: false,
        })
    }

    /// The text from the next token on, up to [`WINDOW`] bytes; empty at the end of the file.
    #[inline]
    pub(crate) fn window(&mut self) -> Result<&[u8], ReadError> {
        loop {
            if self.buffer.len() - self.position < WINDOW && !self.exhausted {
                self.refill()?;
            }
            match self.buffer.get(self.position) {
                Some(&byte) if is_space(byte) => {
                    self.line += u64::from(byte == b'\r' || (byte == b'\n' && !self.after_carriage_return));
                    self.after_carriage_return = byte == b'\r';
                    self.position += 1;
                }
                _ => return Ok(&self.buffer[self.position..self.buffer.len().min(self.position + WINDOW)]),
            }
        }
    }

    /// The next token, without taking it; empty at the end of the file.
    pub(crate) fn peek(&mut self) -> Result<&[u8], ReadError> {
        Ok(split(self.window()?).next().unwrap_or_default())
    }

    /// Whether another token follows on the line of the last one taken.
    pub(crate) fn line_continues(&mut self) -> Result<bool, ReadError> {
        Ok(!self.window()?.is_empty() && self.line == self.taken_line)
    }

    /// Takes the next token if `parse` accepts it.
    pub(crate) fn take<T>(
        &mut self,
        expected: impl Display,
        parse: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Result<T, ReadError> {
        let token = self.peek()?;
        let length = token.len();
        let value = if (1..WINDOW).contains(&length) { parse(token) } else { None };
        let value = value.ok_or_else(|| self.unexpected(&expected))?;
        self.advance(length);
        Ok(value)
    }

    pub(crate) fn whole_number(&mut self, expected: impl Display) -> Result<usize, ReadError> {
        self.take(expected, whole_number)
    }

    pub(crate) fn exactly(&mut self, expected: impl Display, wanted: usize) -> Result<(), ReadError> {
        self.take(expected, |token| (whole_number(token)? == wanted).then_some(()))
    }

    /// Takes a line of numbers with these names.
    pub(crate) fn record<const N: usize>(&mut self, names: [&str; N], of: impl Display) -> Result<[f64; N], ReadError> {
        let mut values = [0.0; N];
        for (index, name) in names.into_iter().enumerate() {
            if index > 0 && !self.line_continues()? {
                return Err(self.at_taken_line(format!("the {name} of {of}"), "the end of the line".into()));
            }
            values[index] = self.number(|| format!("the {name} of {of}"))?;
        }
        if self.line_continues()? {
            return Err(self.unexpected(&format_args!("the end of the line after the {} of {of}", names.join(", "))));
        }
        Ok(values)
    }

    /// Takes a line of words, with one space between them. Only its start is returned if it is very long.
    pub(crate) fn take_line(&mut self, expected: &str) -> Result<String, ReadError> {
        let mut line = String::new();
        while line.is_empty() || self.line_continues()? {
            let word = self.take(expected, |word| Some(String::from_utf8_lossy(word).into_owned()))?;
            if line.len() < WINDOW {
                line = format!("{line} {word}");
            }
        }
        Ok(line.trim().to_owned())
    }

    /// Tries one way to read the file, and goes back to where it started if that fails.
    pub(crate) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        let start = (self.position, self.line, self.taken_line, self.after_carriage_return);
        self.keeps_text = true;
        let result = read(self);
        if std::mem::take(&mut self.keeps_text) && result.is_err() {
            (self.position, self.line, self.taken_line, self.after_carriage_return) = start;
        } else {
            // What is left must not be read as if it were a whole file.
            (self.position, self.exhausted) = (self.buffer.len(), true);
        }
        result
    }

    /// The line of the last token taken.
    #[inline]
    pub(crate) fn taken_line(&self) -> u64 {
        self.taken_line
    }

    /// Takes a finite number.
    #[inline]
    pub(crate) fn number(&mut self, expected: impl Fn() -> String) -> Result<f64, ReadError> {
        let Some((value, length)) = plain_decimal(self.window()?) else { return self.any_number(&expected) };
        self.advance(length);
        Ok(value)
    }

    fn any_number(&mut self, expected: &dyn Fn() -> String) -> Result<f64, ReadError> {
        let token = self.peek()?;
        let length = token.len();
        match fast_float2::parse::<f64, _>(token) {
            Ok(value) if value.abs() <= Instance::MAX_COST && length < WINDOW => {
                self.advance(length);
                Ok(value)
            }
            Ok(_) => Err(self.unexpected(&format_args!("{} (a number within ±{:e})", expected(), Instance::MAX_COST))),
            Err(_) => Err(self.unexpected(&expected())),
        }
    }

    /// Succeeds if nothing but whitespace is left.
    pub(crate) fn end(&mut self, after: impl Display) -> Result<(), ReadError> {
        if self.window()?.is_empty() {
            return Ok(());
        }
        Err(self.unexpected(&format_args!("the end of the file after {after}")))
    }

    pub(crate) fn invalid(&self, cause: impl Into<ModelError>) -> ReadError {
        let (file, line) = (self.file.into(), self.taken_line);
        match cause.into() {
            ModelError::Instance(cause) => ReadError::Invalid { file, line, cause },
            cause => ReadError::InvalidModel { file, line, cause },
        }
    }

    /// An error about text that has been taken.
    pub(crate) fn refuse(&self, expected: &str, found: &str) -> ReadError {
        self.at_taken_line(expected.into(), describe(found.as_bytes()))
    }

    fn at_taken_line(&self, expected: String, found: String) -> ReadError {
        ReadError::Unexpected { file: self.file.into(), line: self.taken_line, expected, found }
    }

    pub(crate) fn ambiguous(&self, layouts: [Layout; 2]) -> ReadError {
        ReadError::Ambiguous { file: self.file.into(), layouts }
    }

    pub(crate) fn out_of_memory(&self, pairs: usize) -> ReadError {
        ReadError::OutOfMemory { file: self.file.into(), pairs }
    }

    #[cold]
    fn unexpected(&self, expected: &dyn Display) -> ReadError {
        let (line, found) = match split(&self.buffer[self.position..]).next() {
            Some(token) => (self.line, describe(token)),
            None => (self.taken_line, "the end of the file".into()),
        };
        ReadError::Unexpected { file: self.file.into(), line, expected: expected.to_string(), found }
    }

    #[inline]
    fn advance(&mut self, length: usize) {
        self.position += length;
        self.taken_line = self.line;
        self.after_carriage_return = false;
    }

    #[cold]
    fn refill(&mut self) -> Result<(), ReadError> {
        self.keeps_text &= self.buffer.len() < MAX_KEPT_BYTES;
        if !self.keeps_text {
            self.buffer.drain(..self.position);
            self.position = 0;
        }
        let read = self.reader.by_ref().take(BUFFER as u64).read_to_end(&mut self.buffer);
        self.exhausted = read.map_err(|cause| ReadError::Io { file: self.file.into(), cause })? < BUFFER;
        if self.exhausted {
            // Copies made by old programs are padded to a whole block with NUL bytes.
            let padding = self.buffer[self.position..].iter().rev().take_while(|&&byte| byte == 0 || is_space(byte));
            self.buffer.truncate(self.buffer.len() - padding.count());
        } else if self.buffer.last() == Some(&0) && self.buffer.len() < self.position + 2 * BUFFER {
            return self.refill();
        }
        Ok(())
    }
}

/// The tokens of a piece of text.
pub(crate) fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| is_space(byte)).filter(|token| !token.is_empty())
}

/// How many tokens each line of `text` has, without the blank lines.
pub(crate) fn line_lengths(text: &[u8]) -> Vec<usize> {
    text.split(|byte| b"\r\n".contains(byte)).map(|line| split(line).count()).filter(|&count| count > 0).collect()
}

/// Includes 0x1a, with which DOS programs end a text file.
#[inline]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}

/// Strips a byte-order mark and turns UTF-16 into UTF-8. Without a mark, UTF-16 shows in the zero half of its
/// first character, since these files begin with ASCII.
fn decode<'a>(mut reader: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut start)?;
    let encoding = match start[..] {
        [1..=0x7f, 0] => Some(UTF_16LE),
        [0, 1..=0x7f] => Some(UTF_16BE),
        _ => None,
    };
    let whole = Cursor::new(start).chain(reader);
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).utf8_passthru(true).strip_bom(true).build(whole)))
}

/// A wrong token, shortened and with control characters escaped, and its likely cause.
fn describe(token: &[u8]) -> String {
    if [&b"\x1f\x8b"[..], b"PK\x03\x04", b"BZh"].iter().any(|magic| token.starts_with(magic)) {
        return "compressed data (an archive or a workbook)".into();
    }
    let text = String::from_utf8_lossy(token);
    let mut quoted: String = text.chars().take(QUOTED_CHARS).collect();
    if quoted.len() < text.len() {
        quoted.push('…');
    }
    let is_number_with_comma = text.contains(',') && text.chars().all(|c| c.is_ascii_digit() || ",.-".contains(c));
    let hint = if is_number_with_comma { "; write a decimal point, and only spaces between numbers" } else { "" };
    format!("{quoted:?}{hint}")
}
