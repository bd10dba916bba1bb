//! The zip archive of a workbook: whether it is safe to unpack, and what its sheets need.

use std::io::{self, Read, Seek, Write};

use memchr::memmem;
use zip::ZipArchive;

use crate::ErrorKind;
use crate::file::Fault;

pub(super) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// Real workbooks unpack to 5 to 30 times their size.
const MAX_GROWTH: u64 = 100;
/// Below these sizes any growth is harmless. Sheets are streamed, while the other parts are held in memory.
const SMALL_SHEET_BYTES: u64 = 32 << 20;
const SMALL_PART_BYTES: u64 = 2 << 20;

/// What any sheet may hold. Each costs another pass over a sheet, which most large workbooks are spared.
#[derive(Default)]
pub(in crate::file) struct Features {
    pub(super) merges: bool,
    pub(super) formulas: bool,
    /// The end of the bytes so far, since a tag may straddle two writes.
    tail: Vec<u8>,
}

impl Write for Features {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.tail.extend_from_slice(bytes);
        let has = |tag: &str| memmem::find(&self.tail, tag.as_bytes()).is_some();
        self.merges |= has("mergeCell");
        self.formulas |= has("</f>") || has(":f>");
        self.tail.drain(..self.tail.len().saturating_sub("mergeCell".len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Refuses an archive that unpacks to far more than a workbook of its size could, whatever sizes it declares.
pub(in crate::file) fn inspect(input: impl Read + Seek) -> Result<Features, Fault> {
    let mut archive = ZipArchive::new(input).map_err(damaged)?;
    if archive.index_for_name("content.xml").is_some() || archive.index_for_name("xl/workbook.bin").is_some() {
        return Err(Fault::new(ErrorKind::File, None, "this is an ods or xlsb workbook; save it as xlsx or CSV"));
    }
    let (mut left, mut features) = (MAX_UNPACKED_BYTES, Features::default());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_sheet = part.name_raw().starts_with(b"xl/worksheets/");
        let small = if is_sheet { SMALL_SHEET_BYTES } else { SMALL_PART_BYTES };
        let limit = part.compressed_size().saturating_mul(MAX_GROWTH).max(small).min(left);
        let size = match part.size() {
            declared if declared > limit => declared,
            _ => io::copy(&mut part.take(limit + 1), &mut features).map_err(damaged)?,
        };
        left = left.checked_sub(size).filter(|_| size <= limit).ok_or_else(too_large)?;
    }
    Ok(features)
}

pub(super) fn too_large() -> Fault {
    let message = format!(
        "the workbook is too large: it unpacks to more than the limit of {MAX_GROWTH} times its size or {} GiB; \
         save the table as CSV",
        MAX_UNPACKED_BYTES >> 30
    );
    Fault::new(ErrorKind::TooLarge, None, message)
}

pub(super) fn damaged(error: impl std::fmt::Display) -> Fault {
    let cause = crate::printable(&error.to_string());
    Fault::new(ErrorKind::File, None, format!("cannot read this as an xlsx workbook: {cause}"))
}
