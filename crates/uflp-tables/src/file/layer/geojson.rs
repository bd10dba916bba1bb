//! GeoJSON: a collection of features, one feature, or one feature a line.

use std::fmt;
use std::io::{BufReader, Read};

use encoding_rs::Encoding;
use foldhash::HashMap;
use geojson::{Geometry, GeometryValue, Position};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{Layer, centroid};
use crate::crs::Crs;
use crate::file::{Cell, Fault, Row, text};
use crate::message::message;
use crate::shape::Centroid;
use crate::{ErrorKind, Hint};

/// No layer has this many attributes, and every row is as wide as all of them.
const MAX_PROPERTIES: usize = 2000;

/// A feature or a collection of them. The geojson crate's own types sort the properties, whose order is that of the
/// columns.
#[derive(Deserialize)]
struct Object {
    #[serde(rename = "type")]
    kind: String,
    crs: Option<Value>,
    features: Option<Vec<Object>>,
    id: Option<Value>,
    properties: Option<Properties>,
    #[serde(default, deserialize_with = "centroid_of_geometry")]
    geometry: Option<Centroid>,
}

struct Properties(Vec<(String, Value)>);

pub(in crate::file) fn read(input: impl Read, encoding: Option<&'static Encoding>) -> Result<Layer, Fault> {
    let mut objects = serde_json::Deserializer::from_reader(BufReader::new(text::decoded(input, encoding))).into_iter();
    let (mut features, mut crs) = (Vec::new(), None);
    while let Some(object) = objects.next().transpose().map_err(malformed)? {
        let object: Object = object;
        crs = crs.or(object.crs.as_ref().and_then(declared_crs));
        match &*object.kind {
            "FeatureCollection" => features.extend(object.features.unwrap_or_default()),
            "Feature" => features.push(object),
            other => return Err(unreadable(format!("expected features, found a {other}"))),
        }
    }

    let (mut headers, mut columns) = (Vec::new(), HashMap::default());
    let mut rows = Vec::with_capacity(features.len());
    for Object { id, properties, geometry, .. } in features {
        // A feature's own id is a row number more often than not, so it ranks as GIS programs' `fid` does.
        let own_id = id.map(|id| ("fid".to_owned(), id));
        let mut properties = properties.map_or(Vec::new(), |properties| properties.0);
        properties.extend(own_id.filter(|(name, _)| properties.iter().all(|(other, _)| other != name)));
        let mut row = Row::default();
        for (name, value) in properties {
            let column = *columns.entry(name).or_insert_with_key(|name| {
                headers.push(name.clone());
                headers.len() - 1
            });
            if column >= MAX_PROPERTIES {
                return Err(unreadable(format!("it has more than the limit of {MAX_PROPERTIES} properties")));
            }
            match &value {
                Value::Null => {}
                Value::String(text) => row.set(column, Cell { text, stored: None }),
                Value::Number(number) if number.is_f64() => row.set_number(column, number.as_f64().unwrap_or_default()),
                other => row.set(column, Cell { text: &other.to_string(), stored: other.as_f64() }),
            }
        }
        rows.push((row, geometry));
    }
    // The standard says degrees. Programs that ignore it leave values that no degrees could be.
    let fits_degrees =
        rows.iter().flat_map(|(_, centroid)| centroid).all(|it| it.position.iter().all(|it| it.abs() <= 360.0));
    Ok(Layer::new(&headers, rows, crs.or(fits_degrees.then(|| Crs::new("EPSG:4326")))))
}

/// The member with which GeoJSON from before RFC 7946, and GDAL to this day, declares another system than degrees.
fn declared_crs(crs: &Value) -> Option<Crs> {
    let properties = crs.get("properties")?;
    match (properties.get("name").and_then(Value::as_str), properties.get("code")) {
        (Some(name), _) => Some(Crs::new(name)),
        (None, Some(code)) => Some(Crs::new(&format!("EPSG:{}", code.to_string().trim_matches('"')))),
        (None, None) => Some(Crs::new(&properties.to_string())),
    }
}

fn malformed(error: serde_json::Error) -> Fault {
    let mut fault = unreadable(&error);
    if error.to_string().contains("unicode") {
        fault.message = message![fault.message, "; if the text is not UTF-8, pass ", Hint::set("encoding", "NAME")];
    }
    fault
}

fn unreadable(cause: impl fmt::Display) -> Fault {
    Fault::new(ErrorKind::File, None, format!("cannot read this as GeoJSON: {}", crate::printable(&cause.to_string())))
}

/// Keeps only the centroid, so that a layer of detailed outlines is never in memory as a whole.
fn centroid_of_geometry<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Centroid>, D::Error> {
    let geometry = Option::<Geometry>::deserialize(deserializer)?;
    Ok(geometry.filter(|geometry| has_whole_positions(&geometry.value)).and_then(|geometry| centroid(&geometry.value)))
}

/// Whether every position has its two numbers, without which the conversion panics.
pub(super) fn has_whole_positions(geometry: &GeometryValue) -> bool {
    let is_whole = |position: &Position| position.len() >= 2;
    match geometry {
        GeometryValue::Point { coordinates } => is_whole(coordinates),
        GeometryValue::MultiPoint { coordinates } | GeometryValue::LineString { coordinates } => {
            coordinates.iter().all(is_whole)
        }
        GeometryValue::MultiLineString { coordinates } | GeometryValue::Polygon { coordinates } => {
            coordinates.iter().flatten().all(is_whole)
        }
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().flatten().flatten().all(is_whole),
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().all(|part| has_whole_positions(&part.value))
        }
    }
}

impl<'de> Deserialize<'de> for Properties {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Properties {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
