//! Shapefiles: a `.shp` of geometries, a `.dbf` of attributes, and perhaps a `.prj` and a `.cpg`, loose or zipped.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use encoding_rs::Encoding;
use geo_types::Geometry;
use zip::ZipArchive;

use super::code_page::CodePage;
use super::dbase::{self, Attributes};
use super::{Drawing, Layer, Position, Shapes, damaged_shapefile as damaged, shp};
use crate::crs::Crs;
use crate::file::Fault;
use crate::file::text::decoded;
use crate::file::workbook::max_unpacked;

/// One file of a shapefile.
struct Part<'a> {
    input: Box<dyn Read + 'a>,
    /// How much of it may be kept in memory.
    max_bytes: u64,
}

/// The files of one shapefile.
trait Parts {
    /// The one with this ending, if there is one.
    fn open(&mut self, ending: &str) -> Result<Option<Part<'_>>, Fault>;

    fn bytes(&mut self, ending: &str) -> Result<Option<Vec<u8>>, Fault> {
        let (Some(mut part), mut bytes) = (self.open(ending)?, Vec::new()) else { return Ok(None) };
        part.input.read_to_end(&mut bytes)?;
        Ok(Some(bytes))
    }

    fn text(&mut self, ending: &str) -> Result<Option<String>, Fault> {
        let (Some(stored), mut bytes) = (self.bytes(ending)?, Vec::new()) else { return Ok(None) };
        decoded(stored.as_slice(), None).read_to_end(&mut bytes)?;
        Ok(Some(String::from_utf8_lossy(&bytes).trim().to_owned()).filter(|text| !text.is_empty()))
    }

    fn crs(&mut self) -> Result<Option<Crs>, Fault> {
        Ok(self.text("prj")?.map(|text| Crs::new(&text)))
    }

    fn geometries<T: From<Option<Geometry>>>(&mut self) -> Result<Vec<T>, Fault> {
        let geometries = self.bytes("shp")?.ok_or_else(|| damaged("its .shp file is missing"))?;
        shp::read(&geometries, self.bytes("shx")?.as_deref()).map_err(damaged)
    }

    fn drawing(&mut self) -> Result<Drawing, Fault> {
        Ok(Drawing { geometries: self.geometries()?, crs: self.crs()? })
    }

    fn layer(&mut self, encoding: Option<&'static Encoding>) -> Result<Layer, Fault> {
        let positions: Vec<Position> = self.geometries()?;
        let declared = self.text("cpg")?.and_then(|name| CodePage::named(&name));
        let Part { input, max_bytes } = self.open("dbf")?.ok_or_else(|| damaged("its .dbf file is missing"))?;
        let table = dbase::Table::read(BufReader::new(input), positions.len(), max_bytes)?;
        let code_page = encoding.map(CodePage::Standard).or(declared.filter(|&declared| table.may_be_in(declared)));
        let Attributes { headers, records, first_legacy_row } = table.decode(code_page);
        let deleted = records.iter().filter(|record| record.is_none()).count();
        let features = records.into_iter().zip(positions).filter_map(|(record, position)| Some((record?, position)));
        let layer = Layer::new(&headers, features.collect(), self.crs()?);
        Ok(Layer { shapes: layer.shapes.map(|shapes| Shapes { deleted, ..shapes }), first_legacy_row, ..layer })
    }
}

/// The files with the same name as this one.
struct Beside<'a>(&'a Path);

impl Parts for Beside<'_> {
    fn open(&mut self, ending: &str) -> Result<Option<Part<'_>>, Fault> {
        let paths = [ending.to_owned(), ending.to_uppercase()].map(|ending| self.0.with_extension(ending));
        let file = paths.iter().find(|path| path.is_file()).map(File::open).transpose()?;
        Ok(file.map(|file| Part { input: Box::new(file), max_bytes: u64::MAX }))
    }
}

/// Reads the shapefile to which `path` belongs.
pub(in crate::file) fn read_beside(path: &Path, encoding: Option<&'static Encoding>) -> Result<Layer, Fault> {
    Beside(path).layer(encoding)
}

/// The system of a text file, which GDAL writes into a `.prj` file beside it. One that a shapefile has is not the text's.
pub(in crate::file) fn crs_beside(path: &Path) -> Result<Option<Crs>, Fault> {
    let mut parts = Beside(path);
    if parts.open("shp")?.is_some() { Ok(None) } else { parts.crs() }
}

pub(super) fn drawing_beside(path: &Path) -> Result<Drawing, Fault> {
    Beside(path).drawing()
}

/// An archive of shapefiles, which has been found safe to unpack.
pub(in crate::file) struct Zipped<R> {
    archive: ZipArchive<R>,
    /// Of all its files, in lower case.
    paths: Vec<String>,
}

/// The files of an archive whose paths have this stem.
struct Within<'a, R>(&'a mut Zipped<R>, &'a str);

impl<R: Read + Seek> Parts for Within<'_, R> {
    fn open(&mut self, ending: &str) -> Result<Option<Part<'_>>, Fault> {
        let Self(zipped, stem) = self;
        let wanted = format!("{stem}.{ending}");
        let Some(index) = zipped.paths.iter().position(|path| *path == wanted) else { return Ok(None) };
        let file = zipped.archive.by_index(index).map_err(damaged)?;
        Ok(Some(Part { max_bytes: max_unpacked(file.compressed_size()), input: Box::new(file) }))
    }
}

impl<R: Read + Seek> Zipped<R> {
    pub(in crate::file) fn open(input: R) -> Result<Self, Fault> {
        let archive = ZipArchive::new(input).map_err(damaged)?;
        let paths = archive.file_names().map(|name| name.unwrap_or_default().to_lowercase()).collect();
        Ok(Self { archive, paths })
    }

    /// The path of each shapefile, without its ending.
    fn stems(&self) -> Vec<String> {
        // macOS adds a folder of shadow files with the same names.
        let paths = self.paths.iter().filter(|path| !path.contains("__macosx/"));
        paths.filter_map(|path| path.strip_suffix(".shp")).map(str::to_owned).collect()
    }

    /// Each layer's name, with its folder where another has the same name.
    pub(in crate::file) fn names(&self) -> Vec<String> {
        let stems = self.stems();
        let short = |stem: &str| stem.rsplit('/').next().unwrap_or(stem).to_owned();
        let mut names: Vec<String> = stems.iter().map(|stem| short(stem)).collect();
        names.sort();
        let is_shared = |name: &String| names.get(names.partition_point(|other| other < name) + 1) == Some(name);
        stems.iter().map(|stem| if is_shared(&short(stem)) { stem.clone() } else { short(stem) }).collect()
    }

    /// `name` is one of [`names`](Self::names).
    pub(in crate::file) fn layer(&mut self, name: &str, encoding: Option<&'static Encoding>) -> Result<Layer, Fault> {
        let stem = self.names().into_iter().zip(self.stems()).find(|(other, _)| other == name).unwrap_or_default().1;
        Within(self, &stem).layer(encoding)
    }

    pub(super) fn drawings(&mut self) -> Result<Vec<Drawing>, Fault> {
        self.stems().iter().map(|stem| Within(self, stem).drawing()).collect()
    }
}
