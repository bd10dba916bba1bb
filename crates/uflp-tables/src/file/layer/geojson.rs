//! GeoJSON: a collection of features, one feature, or a sequence of features with or without record separators.
//!
//! The geojson crate is not used because it sorts the properties, whose order is that of the columns, and gives up on a
//! whole file for one feature with empty coordinates.

use std::borrow::Borrow;
use std::fmt;
use std::io::{self, BufReader, Read};

use encoding_rs::Encoding;
use foldhash::HashMap;
use geo_types::{Coord, Geometry, GeometryCollection, LineString, Point};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::Drawing;
use super::wkb::polygon;
use super::{Layer, Position, empty_geometry};
use crate::Hint;
use crate::crs::Crs;
use crate::file::source::RECORD_SEPARATOR;
use crate::file::{Cell, Fault, Row, text};
use crate::message::message;

/// No layer has this many attributes, and every row is as wide as all of them.
const MAX_PROPERTIES: usize = 2000;

/// A collection of features, a feature, or a bare geometry.
#[derive(Deserialize)]
#[serde(bound = "T: From<Option<Geometry>>")]
struct Object<T> {
    #[serde(rename = "type")]
    kind: String,
    crs: Option<Value>,
    features: Option<Vec<Object<T>>>,
    id: Option<Value>,
    properties: Option<Properties>,
    geometry: Option<Shape<T>>,
    coordinates: Option<Value>,
    geometries: Option<Value>,
}

struct Properties(Vec<(String, Value)>);

/// What is kept of a geometry. PostGIS declares the system here.
struct Shape<T> {
    kept: T,
    crs: Option<String>,
}

struct Feature<T> {
    id: Option<Value>,
    properties: Option<Properties>,
    shape: T,
}

/// Text with spaces in place of its record separators, which JSON itself cannot hold.
struct Unseparated<R>(R);

impl<R: Read> Read for Unseparated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        buffer[..length].iter_mut().filter(|byte| **byte == RECORD_SEPARATOR).for_each(|byte| *byte = b' ');
        Ok(length)
    }
}

/// The features, and the system that they declare.
fn features<T: From<Option<Geometry>>>(
    input: impl Read,
    encoding: Option<&'static Encoding>,
) -> Result<(Vec<Feature<T>>, Option<Crs>), Fault> {
    let input = BufReader::new(Unseparated(text::decoded(input, encoding)));
    let (mut features, mut systems) = (Vec::new(), Vec::new());
    for object in serde_json::Deserializer::from_reader(input).into_iter() {
        let mut object: Object<T> = object.map_err(malformed)?;
        systems.extend(object.crs.as_ref().and_then(system_name));
        let members = match &*object.kind {
            "FeatureCollection" => object.features.unwrap_or_default(),
            "Feature" => vec![object],
            kind => {
                let content = object.coordinates.as_ref().or(object.geometries.as_ref());
                let bare = content.and_then(|content| geometry(kind, content));
                let bare = bare.ok_or_else(|| unreadable(format!("expected features, found a {kind}")))?;
                object.geometry = Some(Shape { kept: Some(bare).into(), crs: None });
                vec![object]
            }
        };
        for Object { crs, id, properties, geometry, .. } in members {
            let Shape { kept, crs: own } =
                geometry.unwrap_or_else(|| Shape { kept: Some(empty_geometry()).into(), crs: None });
            for name in crs.as_ref().and_then(system_name).into_iter().chain(own) {
                // Every feature may repeat the name.
                if systems.last() != Some(&name) {
                    systems.push(name);
                }
            }
            features.push(Feature { id, properties, shape: kept });
        }
    }
    let first = systems.first().map(|name| Crs::new(name));
    systems.sort();
    systems.dedup();
    if let Some(first) = &first
        && let Some(other) = systems.iter().map(|name| Crs::new(name)).find(|other| !other.is_same_as(first))
    {
        return Err(unreadable(format!(
            "it has features in {} and in {}; save it in one system",
            first.name, other.name
        )));
    }
    Ok((features, first))
}

/// The standard says degrees. Programs that ignore it leave values that no degrees could be.
fn implied_system(mut positions: impl Iterator<Item: Borrow<Position>>) -> Option<Crs> {
    let is_large = |position: &Position| matches!(position, Position::At(it, _) if it.position.iter().any(|value| value.abs() > 360.0));
    (!positions.any(|position| is_large(position.borrow()))).then(|| Crs::new("EPSG:4326"))
}

pub(super) fn drawing(input: impl Read) -> Result<Drawing, Fault> {
    let (features, crs) = features(input, None)?;
    let geometries: Vec<Option<Geometry>> = features.into_iter().map(|feature| feature.shape).collect();
    Ok(Drawing { crs: crs.or_else(|| implied_system(geometries.iter().cloned().map(Position::from))), geometries })
}

pub(in crate::file) fn read(input: impl Read, encoding: Option<&'static Encoding>) -> Result<Layer, Fault> {
    let (features, crs) = features::<Position>(input, encoding)?;
    let crs = crs.or_else(|| implied_system(features.iter().map(|feature| &feature.shape)));
    let (mut headers, mut columns) = (Vec::new(), HashMap::default());
    let mut rows = Vec::with_capacity(features.len());
    for Feature { id, properties, shape } in features {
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
        rows.push((row, shape));
    }
    Ok(Layer::new(&headers, rows, crs))
}

/// From the member with which GeoJSON from before RFC 7946, and GDAL to this day, declares another system than degrees.
fn system_name(crs: &Value) -> Option<String> {
    let properties = crs.get("properties")?;
    Some(match (properties.get("name").and_then(Value::as_str), properties.get("code")) {
        (Some(name), _) => name.to_owned(),
        (None, Some(code)) => format!("EPSG:{}", code.to_string().trim_matches('"')),
        (None, None) => properties.to_string(),
    })
}

fn malformed(error: serde_json::Error) -> Fault {
    let mut fault = unreadable(&error);
    if error.to_string().contains("unicode") {
        fault.message = message![fault.message, "; if the text is not UTF-8, pass ", Hint::set("encoding", "NAME")];
    } else if error.to_string().starts_with("expected value") {
        fault.message = message![fault.message, "; JSON has no comments, and has null in place of NaN"];
    }
    fault
}

fn unreadable(cause: impl fmt::Display) -> Fault {
    super::unreadable("GeoJSON", cause)
}

impl<'de, T: From<Option<Geometry>>> Deserialize<'de> for Shape<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let object = Value::deserialize(deserializer)?;
        Ok(Self { kept: geometry_of(&object).into(), crs: system_name(&object["crs"]) })
    }
}

fn geometry_of(object: &Value) -> Option<Geometry> {
    if is_blank(object) {
        return Some(empty_geometry());
    }
    geometry(object["type"].as_str()?, object.get("geometries").unwrap_or(&object["coordinates"]))
}

/// `content` is the coordinates, or the members of a collection. `None` if it is damaged.
fn geometry(kind: &str, content: &Value) -> Option<Geometry> {
    fn list<T>(value: &Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
        value.as_array()?.iter().map(item).collect()
    }
    // Scripts that convert a CSV file often leave its numbers as text.
    let number = |value: &Value| {
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok().filter(|it: &f64| it.is_finite()))
    };
    let point = |value: &Value| Some(Coord { x: number(value.get(0)?)?, y: number(value.get(1)?)? });
    let line = |value: &Value| list(value, point).map(LineString);
    let parts = match kind {
        _ if is_blank(content) => Vec::new(),
        "Point" => return Some(Point(point(content)?).into()),
        "LineString" => return Some(line(content)?.into()),
        "Polygon" => return Some(polygon(list(content, line)?)),
        "GeometryCollection" => list(content, geometry_of)?,
        _ => {
            let kind = kind.strip_prefix("Multi")?;
            list(content, |part| geometry(kind, part))?
        }
    };
    Some(Geometry::GeometryCollection(GeometryCollection(parts)))
}

/// Whether this is one of the ways in which programs write that there is no position, such as `[]` or `[null, null]`.
fn is_blank(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::String(text) => text.is_empty(),
        Value::Array(items) => items.iter().all(is_blank),
        Value::Object(members) => members.is_empty(),
        Value::Bool(_) | Value::Number(_) => false,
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
