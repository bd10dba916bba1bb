//! The bytes of a file, which can be read more than once, and what kind of file they are.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use encoding_rs::Encoding;

use super::Fault;
use super::text::{decoded, unmarked_utf16};
use crate::ErrorKind;

const MAX_PIPE_BYTES: u64 = 256 << 20;
/// Stands before each feature in a GeoJSON text sequence.
pub(super) const RECORD_SEPARATOR: u8 = 0x1e;

pub(super) trait Input: Read + Seek {}
impl<T: Read + Seek> Input for T {}

#[derive(Clone)]
pub(super) enum Source {
    File(PathBuf),
    /// What came through a pipe.
    Memory(Rc<Vec<u8>>),
}

pub(super) enum Content {
    /// A workbook or shapefiles.
    Zip,
    Xls,
    Shapefile,
    GeoJson,
    GeoPackage,
    /// With the encoding, where it shows and no byte-order mark says it.
    Text(Option<&'static Encoding>),
}

impl Source {
    pub(super) fn new(path: &Path) -> Result<Self, Fault> {
        if path.is_dir() {
            let is_geodatabase = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gdb"));
            return Err(if is_geodatabase {
                unread_format("an Esri file geodatabase")
            } else {
                Fault::new(ErrorKind::File, None, "cannot read the file: it is a folder; name a file in it")
            });
        }
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            return Ok(Self::File(path.to_owned()));
        }
        let mut bytes = Vec::new();
        if file.take(MAX_PIPE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_PIPE_BYTES {
            let message =
                format!("more than the limit of {} MiB came through a pipe; use a file", MAX_PIPE_BYTES >> 20);
            return Err(Fault::new(ErrorKind::TooLarge, None, message));
        }
        Ok(Self::Memory(Rc::new(bytes)))
    }

    pub(super) fn open(&self) -> io::Result<Box<dyn Input + '_>> {
        Ok(match self {
            Self::File(path) => Box::new(BufReader::new(File::open(path)?)),
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.as_slice())),
        })
    }

    fn has_extension(&self, extension: &str) -> bool {
        let Self::File(path) = self else { return false };
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(extension))
    }

    /// Whether the text opens an object with a quoted name, which no header of a table does.
    fn is_json(&self) -> io::Result<bool> {
        let mut start = Vec::new();
        decoded(self.open()?, None).take(256).read_to_end(&mut start)?;
        start.retain(|&byte| !byte.is_ascii_whitespace() && byte != RECORD_SEPARATOR);
        Ok(start.starts_with(b"{\""))
    }

    /// Goes by the first bytes, because extensions lie.
    pub(super) fn content(&self) -> Result<Content, Fault> {
        let mut start = Vec::new();
        self.open()?.take(4096).read_to_end(&mut start)?;
        let is_control = |byte: &&u8| matches!(byte, 1..=8 | 14..=25);
        let problem = match start.as_slice() {
            [b'P', b'K', 3, 4, ..] => return Ok(Content::Zip),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => return Ok(Content::Xls),
            [0, 0, 0x27, 0x0a, ..] => return Ok(Content::Shapefile),
            // The attributes of a shapefile have no mark of their own.
            _ if self.has_extension("dbf") => return Ok(Content::Shapefile),
            _ if let Some(format) = other_gis_format(&start) => return Err(unread_format(format)),
            _ if self.is_json()? => return Ok(Content::GeoJson),
            // Other text before the object is a fault for the reader of GeoJSON to name.
            _ if self.has_extension("geojson")
                && memchr::memmem::find(&start, b"\"type\"").is_some()
                && start.contains(&b'{') =>
            {
                return Ok(Content::GeoJson);
            }
            _ if start.starts_with(b"SQLite format 3") => return Ok(Content::GeoPackage),
            [] => "the file is empty",
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "the file is UTF-32; save it as UTF-8",
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => return Ok(Content::Text(None)),
            [0x1f, 0x8b, ..] => "the file is compressed with gzip; unpack it",
            _ if unmarked_utf16(&start).is_some() => return Ok(Content::Text(unmarked_utf16(&start))),
            _ if start.iter().filter(is_control).count() * 50 > start.len().max(100) => {
                "the file is not a table; expected CSV, TSV, a workbook, GeoJSON, a GeoPackage or a shapefile"
            }
            _ => return Ok(Content::Text(None)),
        };
        Err(Fault::new(ErrorKind::File, None, problem))
    }
}

/// The name of a format that GIS programs write and that is not read here, from a file's first bytes.
fn other_gis_format(start: &[u8]) -> Option<&'static str> {
    let text = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start();
    let has = |word: &str| memchr::memmem::find(text, word.as_bytes()).is_some();
    match text {
        [b'<', ..] if has("<kml") => Some("KML"),
        [b'<', ..] if has("opengis.net/gml") => Some("GML"),
        [b'<', ..] if has("<gpx") => Some("GPX"),
        [b'{', ..] if has("\"esriGeometry") && !has("\"Feature") => Some("Esri JSON"),
        _ if text.starts_with(b"!table") => Some("a MapInfo table"),
        _ if text.starts_with(b"fgb\x03") => Some("FlatGeobuf"),
        _ if text.starts_with(b"PAR1\x15") => Some("Parquet"),
        _ => None,
    }
}

pub(super) fn unread_format(format: &str) -> Fault {
    let message = format!(
        "this is {format}, which is not read; save it as a GeoPackage, as with ogr2ogr NEW.gpkg FILE or Export in QGIS"
    );
    Fault::new(ErrorKind::File, None, message)
}
