//! A zip archive: whether it is safe to unpack, what it holds, and what a workbook's sheets need.

use std::io::{self, Read, Seek, Write};

use memchr::memmem;
use zip::ZipArchive;

use crate::ErrorKind;
use crate::file::Fault;
use crate::file::source::unread_format;

pub(super) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// Real workbooks unpack to 5 to 30 times their size.
const MAX_GROWTH: u64 = 100;
/// Below these sizes any growth is harmless. Sheets are streamed, while the other parts are held in memory.
const SMALL_SHEET_BYTES: u64 = 32 << 20;
const SMALL_PART_BYTES: u64 = 2 << 20;

const CALCULATION_REQUESTS: [&str; 4] =
    [r#"fullCalcOnLoad="1""#, r#"fullCalcOnLoad="true""#, r#"calcCompleted="0""#, r#"calcCompleted="false""#];
const LONGEST_TAG: usize = CALCULATION_REQUESTS[1].len();

/// What an archive holds.
pub(in crate::file) enum Packed {
    Xlsx(Features),
    Ods,
    Xlsb,
    Shapefiles,
}

/// What any sheet may hold. Each costs another pass over a sheet, which most large workbooks are spared.
#[derive(Default)]
pub(in crate::file) struct Features {
    pub(super) merges: bool,
    pub(super) formulas: bool,
    /// Whether the workbook asks to be calculated when it opens, as programs do that cannot calculate it themselves.
    pub(super) wants_calculation: bool,
    /// The end of the bytes so far, since a tag may straddle two writes.
    tail: Vec<u8>,
}

impl Write for Features {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.tail.extend_from_slice(bytes);
        let has = |tag: &str| memmem::find(&self.tail, tag.as_bytes()).is_some();
        self.merges |= has("mergeCell");
        self.formulas |= has("</f>") || has(":f>");
        self.wants_calculation |= CALCULATION_REQUESTS.into_iter().any(has);
        self.tail.drain(..self.tail.len().saturating_sub(LONGEST_TAG));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The most that a table of this packed size may unpack to.
pub(in crate::file) fn max_unpacked(packed_bytes: u64) -> u64 {
    packed_bytes.saturating_mul(MAX_GROWTH).max(SMALL_SHEET_BYTES)
}

/// Refuses an archive that unpacks to far more than a workbook of its size could, whatever sizes it declares.
pub(in crate::file) fn inspect(input: impl Read + Seek) -> Result<Packed, Fault> {
    let mut archive = ZipArchive::new(input).map_err(damaged)?;
    let has = |ending: &str| archive.file_names().flatten().any(|name| name.to_lowercase().ends_with(ending));
    let other = match () {
        () if has("workbook.xml") => None,
        () if has("content.xml") => Some(Packed::Ods),
        () if has("xl/workbook.bin") => Some(Packed::Xlsb),
        () if has(".shp") => Some(Packed::Shapefiles),
        () if has(".rels") => None,
        () if has(".gpkg") => {
            return Err(Fault::new(ErrorKind::File, None, "the archive holds a GeoPackage; unpack it"));
        }
        () if has(".kml") => return Err(unread_format("KMZ")),
        () if has(".gdbtable") => return Err(unread_format("an Esri file geodatabase")),
        () => return Err(Fault::new(ErrorKind::File, None, "the archive holds no workbook or shapefile; unpack it")),
    };
    let (mut left, mut features) = (MAX_UNPACKED_BYTES, Features::default());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_sheet = part.name_raw().starts_with(b"xl/worksheets/") || other.is_some();
        // A shapefile's attributes are mostly padding. They are streamed, and their reader limits the rest.
        let is_padded =
            matches!(other, Some(Packed::Shapefiles)) && part.name_raw().to_ascii_lowercase().ends_with(b".dbf");
        let limit = match () {
            () if is_padded => left,
            () if is_sheet => max_unpacked(part.compressed_size()).min(left),
            () => part.compressed_size().saturating_mul(MAX_GROWTH).max(SMALL_PART_BYTES).min(left),
        };
        let size = match part.size() {
            declared if declared > limit => declared,
            _ => io::copy(&mut part.take(limit + 1), &mut features).map_err(damaged)?,
        };
        left = left.checked_sub(size).filter(|_| size <= limit).ok_or_else(too_large)?;
    }
    Ok(other.unwrap_or(Packed::Xlsx(features)))
}

pub(in crate::file) fn too_large() -> Fault {
    let message = format!(
        "the file is too large: it unpacks to more than the limit of {MAX_GROWTH} times its size or {} GiB; \
         unpack it if it holds shapefiles, or save the table as CSV",
        MAX_UNPACKED_BYTES >> 30
    );
    Fault::new(ErrorKind::TooLarge, None, message)
}

pub(super) fn damaged(error: impl std::fmt::Display) -> Fault {
    let cause = crate::printable(&error.to_string());
    Fault::new(ErrorKind::File, None, format!("cannot read this as a workbook: {cause}"))
}
