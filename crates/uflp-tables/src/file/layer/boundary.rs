//! The lines of a layer, to draw behind a plan.

use std::io::{Cursor, Read};
use std::path::Path;

use geo_types::{Geometry, LineString, Polygon};
use shapefile::ShapeReader;
use zip::ZipArchive;

use super::geojson::has_whole_positions;
use crate::error::{Error, ErrorKind, Location};
use crate::file::source::{Content, Source};
use crate::file::{Fault, text};
use crate::printable;

/// A line is its positions in turn.
type Line = Vec<[f64; 2]>;

/// Reads the rings of the polygons, and the lines, of a GeoJSON file or a shapefile, loose or zipped. Positions are
/// taken as they stand.
pub fn read_boundary(path: &Path) -> Result<Vec<Line>, Error> {
    let mut lines = Vec::new();
    let read = geometries(path).and_then(|geometries| {
        geometries.iter().for_each(|geometry| add_lines(geometry, &mut lines));
        lines.retain(|line| line.len() > 1 && line.as_flattened().iter().all(|value| value.is_finite()));
        if lines.is_empty() { Err(unreadable("it has no polygons or lines")) } else { Ok(lines) }
    });
    read.map_err(|fault| fault.within(&Location { file: path.to_owned(), ..Location::default() }))
}

fn geometries(path: &Path) -> Result<Vec<Geometry>, Fault> {
    let source = Source::new(path)?;
    match source.content()? {
        Content::GeoJson => {
            let mut text = String::new();
            text::decoded(source.open()?, None).read_to_string(&mut text)?;
            let shapes = match text.parse().map_err(unreadable)? {
                geojson::GeoJson::Geometry(shape) => vec![shape],
                geojson::GeoJson::Feature(feature) => feature.geometry.into_iter().collect(),
                geojson::GeoJson::FeatureCollection(layer) => {
                    layer.features.into_iter().filter_map(|it| it.geometry).collect()
                }
            };
            Ok(shapes
                .iter()
                .filter(|shape| has_whole_positions(&shape.value))
                .filter_map(|shape| (&shape.value).try_into().ok())
                .collect())
        }
        Content::Shapefile => {
            let is_shapes = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("shp"));
            shapes(std::fs::read(if is_shapes { path.to_owned() } else { path.with_extension("shp") })?)
        }
        Content::Zip => {
            let (mut archive, mut all) = (ZipArchive::new(source.open()?).map_err(unreadable)?, Vec::new());
            let names: Vec<String> = archive.file_names().map(|name| name.unwrap_or_default().to_lowercase()).collect();
            for (index, _) in
                names.iter().enumerate().filter(|(_, name)| name.ends_with(".shp") && !name.contains("__macosx/"))
            {
                let mut bytes = Vec::new();
                archive.by_index(index).map_err(unreadable)?.read_to_end(&mut bytes)?;
                all.extend(shapes(bytes)?);
            }
            Ok(all)
        }
        _ => Err(unreadable("expected GeoJSON or a shapefile")),
    }
}

fn shapes(bytes: Vec<u8>) -> Result<Vec<Geometry>, Fault> {
    let shapes = ShapeReader::new(Cursor::new(bytes)).and_then(ShapeReader::read).map_err(unreadable)?;
    Ok(shapes.into_iter().filter_map(|shape| shape.try_into().ok()).collect())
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

fn unreadable(cause: impl std::fmt::Display) -> Fault {
    Fault::new(ErrorKind::File, None, format!("cannot read this as an outline: {}", printable(&cause.to_string())))
}
