//! GIS layers as tables: a row for each feature, with its position in a last column.
//!
//! The readers of geometries give each one as an `Option<Geometry>`, in which `None` is a damaged one. They are generic
//! over what is kept of it, so that a table of places never has a layer's detailed polygons in memory.

mod boundary;
mod code_page;
mod dbase;
mod geojson;
mod geopackage;
mod shapefile;
mod shp;
mod wkb;

use std::rc::Rc;

use geo_types::{Geometry, GeometryCollection, LineString};

pub use self::boundary::read_boundary;
pub(super) use self::geojson::read as read_geojson;
pub(super) use self::geopackage::GeoPackage;
pub(super) use self::shapefile::{Zipped as ZippedShapefiles, crs_beside, read_beside as read_shapefile};
use super::{Cell, Fault, Row};
use crate::crs::Crs;
use crate::shape::{Centroid, has_no_points, into_lines};
use crate::{ErrorKind, printable};

/// The geometries of one layer, and its system.
struct Drawing {
    geometries: Vec<Option<Geometry>>,
    crs: Option<Crs>,
}

/// What a layer says beyond its attributes.
#[derive(Debug, Clone)]
pub(crate) struct Shapes {
    /// The column of the positions, as well-known text.
    pub column: usize,
    pub crs: Option<Crs>,
    /// How many features are more than a point, and stand at their centroid.
    pub with_extent: usize,
    /// How many records of a shapefile are marked as deleted, and so are no rows.
    pub deleted: usize,
    /// The lines of each feature. Empty if none has any, or if the column holds whole geometries as text.
    pub lines: Rc<[Box<[LineString]>]>,
}

pub(super) struct Layer {
    /// The header is row 1, and the features follow.
    pub rows: Vec<Row>,
    /// `None` for a table of attributes alone.
    pub shapes: Option<Shapes>,
    /// The first row whose text had no declared encoding and was not UTF-8.
    pub first_legacy_row: Option<u64>,
}

/// Where a feature stands.
enum Position {
    /// With its lines, which may be roads.
    At(Centroid, Box<[LineString]>),
    /// It has no geometry, or an empty one.
    Nowhere,
    Damaged,
}

impl From<Option<Geometry>> for Position {
    fn from(geometry: Option<Geometry>) -> Self {
        match geometry {
            Some(geometry) if has_no_points(&geometry) => Self::Nowhere,
            Some(geometry) if let Some(centroid) = Centroid::of(&geometry) => {
                Self::At(centroid, into_lines(geometry).into())
            }
            _ => Self::Damaged,
        }
    }
}

impl Layer {
    /// Each feature is a row of attributes under `headers`, and its position.
    fn new(headers: &[String], features: Vec<(Row, Position)>, crs: Option<Crs>) -> Self {
        let column = headers.len();
        let with_extent =
            features.iter().filter(|(_, position)| matches!(position, Position::At(it, _) if it.has_extent)).count();
        let mut lines = Vec::new();
        let placed = features.into_iter().enumerate().map(|(index, (mut row, position))| {
            let text = match position {
                Position::At(Centroid { position: [x, y], .. }, own) => {
                    if !own.is_empty() {
                        lines.resize(index, Box::default());
                        lines.push(own);
                    }
                    &format!("POINT ({x} {y})")
                }
                Position::Nowhere => "",
                Position::Damaged => "(a damaged geometry)",
            };
            row.set(column, Cell { text, stored: None });
            row
        });
        let table = Self::of_attributes(&[headers, &["geometry".to_owned()]].concat(), placed);
        Self { shapes: Some(Shapes { column, crs, with_extent, deleted: 0, lines: lines.into() }), ..table }
    }

    fn of_attributes(headers: &[String], records: impl Iterator<Item = Row>) -> Self {
        let mut rows = vec![Row::of_texts(1, headers.iter().map(String::as_str))];
        rows.extend(records);
        rows.iter_mut().zip(1..).for_each(|(row, number)| row.number = number);
        Self { rows, shapes: None, first_legacy_row: None }
    }
}

fn empty_geometry() -> Geometry {
    Geometry::GeometryCollection(GeometryCollection::default())
}

/// `format` is what the file was taken for.
fn unreadable(format: &str, cause: impl std::fmt::Display) -> Fault {
    Fault::new(ErrorKind::File, None, format!("cannot read this as {format}: {}", printable(&cause.to_string())))
}

fn damaged_shapefile(cause: impl std::fmt::Display) -> Fault {
    unreadable("a shapefile", cause)
}
