//! GIS layers as tables: a row for each feature, with its position in a last column.

mod boundary;
mod dbase;
mod geojson;
mod shapefile;

use geo_types::Geometry;

pub use self::boundary::read_boundary;
pub(super) use self::geojson::read as read_geojson;
pub(super) use self::shapefile::{read_beside as read_shapefile, read_zipped as read_zipped_shapefiles};
use super::{Cell, Row};
use crate::crs::Crs;
use crate::shape::Centroid;

/// What a layer says beyond its attributes.
#[derive(Debug, Clone)]
pub(crate) struct Shapes {
    /// The column of the positions, as well-known text.
    pub column: usize,
    pub crs: Option<Crs>,
    /// How many features are more than a point, and stand at their centroid.
    pub with_extent: usize,
}

pub(super) struct Layer {
    /// The header is row 1, and the features follow.
    pub rows: Vec<Row>,
    pub shapes: Shapes,
}

impl Layer {
    /// Each feature is a row of attributes under `headers`, and its centroid.
    fn new(headers: &[String], features: Vec<(Row, Option<Centroid>)>, crs: Option<Crs>) -> Self {
        let column = headers.len();
        let with_extent = features.iter().filter(|(_, centroid)| centroid.is_some_and(|it| it.has_extent)).count();
        let mut rows = vec![Row::of_texts(1, headers.iter().map(String::as_str).chain(["geometry"]))];
        for (number, (mut row, centroid)) in (2..).zip(features) {
            let point = centroid.map(|Centroid { position: [x, y], .. }| format!("POINT ({x} {y})"));
            row.number = number;
            row.set(column, Cell { text: &point.unwrap_or_default(), stored: None });
            rows.push(row);
        }
        Self { rows, shapes: Shapes { column, crs, with_extent } }
    }
}

fn centroid(geometry: impl TryInto<Geometry>) -> Option<Centroid> {
    Centroid::of(&geometry.try_into().ok()?)
}
