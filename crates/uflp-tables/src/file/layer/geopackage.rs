//! GeoPackage: an SQLite database that lists its layers and its tables of attributes in `gpkg_contents`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use geo_types::Geometry;
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension};

use super::Drawing;
use super::{Layer, empty_geometry, wkb};
use crate::crs::Crs;
use crate::file::source::Source;
use crate::file::workbook::max_unpacked;
use crate::file::{Cell, Fault, Row};
use crate::wording::quoted;

/// SQLite reports its progress after this many steps of a query.
const STEPS_PER_REPORT: u16 = 10_000;
/// About what a cell takes in memory beside its text.
const CELL_BYTES: usize = 16;
const TOO_LARGE: &str = "it yields far more than the file holds; export the layer as a file of its own";

pub(in crate::file) struct GeoPackage {
    database: Connection,
    /// How many bytes the layers may still yield. A layer may be a view, which can yield any amount or run for ever.
    bytes_left: u64,
}

/// A layer's column of geometries.
struct GeometryColumn {
    name: String,
    crs: Option<Crs>,
}

struct Features<T> {
    headers: Vec<String>,
    rows: Vec<(Row, T)>,
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => unreadable("it is damaged or cut short"),
            Some(ErrorCode::OperationInterrupted | ErrorCode::TooBig) => unreadable(TOO_LARGE),
            Some(ErrorCode::DatabaseBusy | ErrorCode::CannotOpen | ErrorCode::ReadOnly) => unreadable(format!(
                "{error}; it is being written, or a program left changes in a side file: open it in a GIS and close it"
            )),
            _ => unreadable(error),
        }
    }
}

impl GeoPackage {
    pub(in crate::file) fn open(source: &Source) -> Result<Self, Fault> {
        let (mut database, size) = match source {
            Source::File(path) => open_file(path)?,
            Source::Memory(bytes) => (open_bytes(bytes)?, bytes.len() as u64),
        };
        database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
        // Otherwise a quoted name that is no column is taken for text.
        database.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
        database.set_limit(Limit::SQLITE_LIMIT_LENGTH, size.max(1 << 16).try_into().unwrap_or(i32::MAX))?;
        let bytes_left = max_unpacked(size);
        let mut steps = 0;
        let is_endless = move || {
            steps += u64::from(STEPS_PER_REPORT);
            steps > bytes_left
        };
        database.progress_handler(STEPS_PER_REPORT.into(), Some(is_endless))?;
        if !has_table(&database, "gpkg_contents")? {
            return Err(unreadable(
                "it is another kind of SQLite database; export the table as CSV or as a GeoPackage",
            ));
        }
        Ok(Self { database, bytes_left })
    }

    /// The name of each layer or table of attributes, and whether it holds data and not QGIS's styles.
    pub(in crate::file) fn layers(&self) -> Result<Vec<(String, bool)>, Fault> {
        let query = "SELECT table_name, table_name <> 'layer_styles' FROM gpkg_contents \
                     WHERE lower(data_type) IN ('features', 'attributes', 'aspatial') LIMIT 10000";
        let mut query = self.database.prepare(query)?;
        let layers: Vec<_> = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect::<Result<_, _>>()?;
        if layers.is_empty() {
            Err(unreadable("it has no layer of features and no table of attributes"))
        } else {
            Ok(layers)
        }
    }

    pub(in crate::file) fn layer(&mut self, name: &str) -> Result<Layer, Fault> {
        let column = self.geometry_column(name)?;
        let Features { headers, rows } = self.features(name, column.as_ref())?;
        Ok(match column {
            Some(column) => Layer::new(&headers, rows, column.crs),
            None => Layer::of_attributes(&headers, rows.into_iter().map(|(row, _)| row)),
        })
    }

    pub(super) fn drawings(&mut self) -> Result<Vec<Drawing>, Fault> {
        let mut drawings = Vec::new();
        for (name, _) in self.layers()? {
            let Some(column) = self.geometry_column(&name)? else { continue };
            let rows = self.features(&name, Some(&column))?.rows;
            drawings.push(Drawing {
                geometries: rows.into_iter().map(|(_, geometry)| geometry).collect(),
                crs: column.crs,
            });
        }
        Ok(drawings)
    }

    fn geometry_column(&self, layer: &str) -> Result<Option<GeometryColumn>, Fault> {
        if !has_table(&self.database, "gpkg_geometry_columns")? {
            return Ok(None);
        }
        let query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?1 COLLATE NOCASE";
        let found = self.database.query_row(query, [layer], |row| Ok((row.get(0)?, row.get(1)?))).optional()?;
        let Some((name, system)) = found else { return Ok(None) };
        Ok(Some(GeometryColumn { name, crs: self.crs(system)? }))
    }

    /// The standard keeps the ids 0 and -1 for systems that are not known, and GDAL also writes one named "Undefined SRS".
    fn crs(&self, id: i64) -> Result<Option<Crs>, Fault> {
        if id <= 0 {
            return Ok(None);
        }
        let read = |row: &rusqlite::Row<'_>| {
            let text =
                |column: &str| row.get::<_, String>(column).ok().filter(|text| !text.eq_ignore_ascii_case("undefined"));
            let code = text("organization").zip(row.get::<_, i64>("organization_coordsys_id").ok());
            let coded = code.map(|(authority, code)| Crs::new(&format!("{authority}:{code}")));
            // The second column is an extension for WKT 2.
            let defined = text("definition").or(text("definition_12_063")).map(|text| Crs::new(&text));
            Ok(match coded {
                Some(coded) if coded.kind.is_some() || defined.is_none() => Some(coded),
                _ => defined.filter(|crs| !crs.name.eq_ignore_ascii_case("Undefined SRS")),
            })
        };
        let found =
            self.database.query_row("SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?1", [id], read).optional()?;
        found.ok_or_else(|| unreadable(format!("it lacks the coordinate system {id}, which a layer refers to")))
    }

    fn features<T: From<Option<Geometry>>>(
        &mut self,
        layer: &str,
        geometry: Option<&GeometryColumn>,
    ) -> Result<Features<T>, Fault> {
        let mut query = self.database.prepare(&format!("SELECT * FROM \"{}\"", layer.replace('"', "\"\"")))?;
        // The names come from a query of their own, since rusqlite panics at a column's name that is not UTF-8.
        let mut columns = self
            .database
            .prepare("SELECT name, upper(type) = 'BOOLEAN' FROM pragma_table_xinfo(?1) WHERE hidden <> 1")?;
        let mut columns: Vec<(usize, (String, bool))> = (0..)
            .zip(columns.query_map([layer], |row| Ok((row.get(0)?, row.get(1)?)))?.collect::<Result<Vec<_>, _>>()?)
            .collect();
        let geometry = geometry.map(|wanted| {
            let found = columns.iter().position(|(_, (name, _))| name.eq_ignore_ascii_case(&wanted.name));
            found.ok_or_else(|| unreadable(format!("its column of geometries {} is missing", quoted(&wanted.name))))
        });
        let geometry = geometry.transpose()?;
        columns.retain(|&(index, _)| Some(index) != geometry);

        let (mut records, mut rows) = (query.query([])?, Vec::new());
        while let Some(record) = records.next()? {
            let mut row = Row::default();
            for (column, &(index, (_, is_boolean))) in columns.iter().enumerate() {
                put(record.get_ref(index)?, is_boolean, column, &mut row);
            }
            let (shape, shape_bytes) = match geometry.map(|index| record.get_ref(index)).transpose()? {
                None | Some(ValueRef::Null) => (Some(empty_geometry()), 0),
                Some(ValueRef::Blob(blob)) => (wkb::geometry(blob), blob.len()),
                Some(_) => (None, 0),
            };
            let bytes = size_of::<(Row, T)>() + row.text.len() + columns.len() * CELL_BYTES + shape_bytes;
            self.bytes_left = self.bytes_left.checked_sub(bytes as u64).ok_or_else(|| unreadable(TOO_LARGE))?;
            rows.push((row, shape.into()));
        }
        Ok(Features { headers: columns.into_iter().map(|(_, (name, _))| name).collect(), rows })
    }
}

/// Gives the database, and the bytes that it takes on disk.
///
/// While a GIS has the file open, the latest edits are in a side file, which SQLite then reads too. Without one the file is
/// opened as immutable, since SQLite would otherwise leave side files of its own, and fail in a folder that is read-only.
fn open_file(path: &Path) -> Result<(Connection, u64), Fault> {
    let path = if path.is_symlink() { &path.canonicalize()? } else { path };
    let side_bytes = |ending: &str| {
        let mut side = path.as_os_str().to_owned();
        side.push(ending);
        PathBuf::from(side).metadata().map_or(0, |file| file.len())
    };
    let side_bytes = side_bytes("-wal") + side_bytes("-journal");
    let mut address = String::from("file:");
    // Writing to a string cannot fail.
    path.as_os_str().as_encoded_bytes().iter().for_each(|byte| _ = write!(address, "%{byte:02x}"));
    address += if side_bytes == 0 { "?immutable=1" } else { "" };
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let database = Connection::open_with_flags(address, flags).map_err(|_| unreadable("SQLite cannot open it"))?;
    Ok((database, path.metadata()?.len() + side_bytes))
}

fn open_bytes(bytes: &[u8]) -> Result<Connection, Fault> {
    // These bytes of the header say whether edits go to a side file, which a database in memory cannot have.
    const JOURNAL_MODE: std::ops::Range<usize> = 18..20;
    let mut bytes = bytes.to_vec();
    bytes.get_mut(JOURNAL_MODE).unwrap_or_default().fill(1);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact("main", &bytes[..], bytes.len(), true)?;
    Ok(database)
}

fn has_table(database: &Connection, name: &str) -> rusqlite::Result<bool> {
    database.prepare("SELECT 1 FROM sqlite_master WHERE name = ?1 COLLATE NOCASE")?.exists([name])
}

fn put(value: ValueRef<'_>, is_boolean: bool, column: usize, row: &mut Row) {
    match value {
        ValueRef::Null => {}
        ValueRef::Integer(truth) if is_boolean => {
            row.set(column, Cell { text: &(truth != 0).to_string(), stored: None })
        }
        // A long id would lose its last digits as a float.
        ValueRef::Integer(number) => row.set(column, Cell { text: &number.to_string(), stored: Some(number as f64) }),
        ValueRef::Real(number) => row.set_number(column, number),
        ValueRef::Text(text) => row.set(column, Cell { text: &String::from_utf8_lossy(text), stored: None }),
        ValueRef::Blob(_) => row.set(column, Cell { text: "(binary data)", stored: None }),
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Fault {
    super::unreadable("a GeoPackage", cause)
}
