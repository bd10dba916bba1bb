//! The lines of a layer, to draw behind a plan.

use std::path::Path;

use geo_types::{Geometry, LineString, Polygon};

use super::{Drawing, GeoPackage, ZippedShapefiles, geojson, shapefile};
use crate::crs::Crs;
use crate::error::{Error, Location};
use crate::file::source::{Content, Source};
use crate::file::{Fault, workbook};
use crate::{Coordinates, Places};

/// A line is its positions in turn.
type Line = Vec<[f64; 2]>;

/// Reads the rings of the polygons, and the lines, of a GeoJSON file, a GeoPackage or a shapefile, loose or zipped.
/// Positions are taken as they stand.
pub fn read_boundary(path: &Path) -> Result<Vec<Line>, Error> {
    read(path, None)
}

impl Places {
    /// As [`read_boundary`], but in the coordinate system of these places, if the file's is known and can be reprojected.
    /// What that system cannot express is left out.
    pub fn read_boundary(&self, path: &Path) -> Result<Vec<Line>, Error> {
        let degrees = (self.coordinates == Some(Coordinates::Geographic)).then(Crs::wgs84);
        read(path, degrees.as_ref().or(self.crs.as_ref()))
    }
}

fn read(path: &Path, target: Option<&Crs>) -> Result<Vec<Line>, Error> {
    let placed = |fault: Fault| fault.within(&Location { file: path.to_owned(), ..Location::default() });
    let mut all = Vec::new();
    for Drawing { geometries, crs } in drawings(path).map_err(placed)? {
        let mut lines = Vec::new();
        geometries.iter().flatten().for_each(|geometry| add_lines(geometry, &mut lines));
        if let Some((crs, target)) = crs.zip(target).filter(|(crs, target)| !crs.is_same_as(target))
            && let Ok((moved, _)) = crs.reproject(&lines.concat(), target)
            && moved.iter().any(|position| position[0].is_finite())
        {
            lines.iter_mut().flatten().zip(moved).for_each(|(position, moved)| *position = moved);
        }
        let pieces =
            lines.iter().flat_map(|line| line.split(|position| !position.iter().all(|value| value.is_finite())));
        all.extend(pieces.filter(|piece| piece.len() > 1).map(<[_]>::to_vec));
    }
    if all.is_empty() { Err(placed(unreadable("it has no polygons or lines"))) } else { Ok(all) }
}

fn drawings(path: &Path) -> Result<Vec<Drawing>, Fault> {
    let source = Source::new(path)?;
    match source.content()? {
        Content::GeoJson => Ok(vec![geojson::drawing(source.open()?)?]),
        Content::Shapefile => Ok(vec![shapefile::drawing_beside(path)?]),
        Content::GeoPackage => GeoPackage::open(&source)?.drawings(),
        Content::Zip => {
            workbook::inspect(source.open()?)?;
            ZippedShapefiles::open(source.open()?)?.drawings()
        }
        _ => Err(unreadable("expected GeoJSON, a GeoPackage or a shapefile")),
    }
}

fn add_lines(geometry: &Geometry, lines: &mut Vec<Line>) {
    let line = |line: &LineString| line.coords().map(|point| [point.x, point.y]).collect::<Line>();
    let rings =
        |polygon: &Polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()).map(line).collect::<Vec<_>>();
    match geometry {
        Geometry::LineString(only) => lines.push(line(only)),
        Geometry::MultiLineString(parts) => lines.extend(parts.iter().map(line)),
        Geometry::Polygon(polygon) => lines.extend(rings(polygon)),
        Geometry::MultiPolygon(polygons) => lines.extend(polygons.iter().flat_map(rings)),
        Geometry::GeometryCollection(parts) => parts.iter().for_each(|part| add_lines(part, lines)),
        _ => {}
    }
}

fn unreadable(cause: &str) -> Fault {
    super::unreadable("an outline", cause)
}
