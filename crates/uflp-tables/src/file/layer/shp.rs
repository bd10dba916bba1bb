//! The geometries of a shapefile, after Esri's "Shapefile Technical Description".
//!
//! The shapefile crate is not used because it refuses rings that run the wrong way round, and the gaps that editing leaves
//! between records. Both are common, and GDAL reads both.

use geo_types::{Coord, Geometry, LineString, MultiLineString, MultiPoint, MultiPolygon, Point, Polygon};

use super::empty_geometry;

const FILE_HEADER: usize = 100;
const RECORD_HEADER: usize = 8;
const BOUNDING_BOX: usize = 32;
/// Any number below this stands for none.
const NO_DATA: f64 = -1e38;
/// The most rings times points in a polygon whose holes are checked for lying within it.
const MAX_HOLE_TESTS: usize = 100_000_000;

/// The geometries in the order of the attributes. `index` is the `.shx` file, which alone knows where each one is once the
/// file has been edited in place. The error is the cause in words.
pub(super) fn read<T: From<Option<Geometry>>>(bytes: &[u8], index: Option<&[u8]>) -> Result<Vec<T>, String> {
    if !bytes.starts_with(&[0, 0, 0x27, 0x0a]) || bytes.len() < FILE_HEADER {
        return Err("its .shp file is damaged".to_owned());
    }
    let records = match index {
        Some(index) => indexed(bytes, index)?,
        None => in_sequence(bytes).ok_or("its .shx file is missing, and its .shp file is damaged or was edited")?,
    };
    Ok(records.into_iter().map(|record| geometry(record).into()).collect())
}

/// The headers give lengths and places as big-endian counts of 16-bit words.
fn length_at(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

/// The file without what follows the length that its header states.
fn stated_part(bytes: &[u8]) -> &[u8] {
    length_at(bytes, 24).filter(|&length| length > FILE_HEADER).and_then(|length| bytes.get(..length)).unwrap_or(bytes)
}

fn indexed<'a>(bytes: &'a [u8], index: &[u8]) -> Result<Vec<&'a [u8]>, String> {
    let entries = stated_part(index).get(FILE_HEADER..).ok_or("its .shx file is damaged")?.as_chunks::<8>().0;
    let mut left = bytes.len();
    let mut record = |entry: &[u8; 8]| {
        let (start, length) = (length_at(entry, 0)?, length_at(entry, 4)?);
        if start == 0 || length == 0 {
            return Some(&[][..]);
        }
        // Some programs count the record's header in the index, so the record's own length holds if it is less.
        let length = length.min(length_at(bytes, start.checked_add(4)?)?);
        // Records do not overlap. Holding them to that bounds the work.
        left = left.checked_sub(length)?;
        bytes.get(start + RECORD_HEADER..)?.get(..length)
    };
    let missing = |number| format!("its .shp file is cut short or damaged at shape {number}");
    entries.iter().zip(1_usize..).map(|(entry, number)| record(entry).ok_or_else(|| missing(number))).collect()
}

fn in_sequence(bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let (mut rest, mut records) = (&stated_part(bytes)[FILE_HEADER..], Vec::new());
    while !rest.is_empty() {
        let length = length_at(rest.split_off(..RECORD_HEADER)?, 4)?;
        records.push(rest.split_off(..length)?);
    }
    Some(records)
}

/// Heights and measures follow the points, and are not read.
fn geometry(mut record: &[u8]) -> Option<Geometry> {
    const MULTIPATCH: usize = 31;
    let record = &mut record;
    let kind = if record.is_empty() { 0 } else { count(record)? };
    if kind == 0 {
        return Some(empty_geometry());
    }
    if matches!(kind, 1 | 11 | 21) {
        let point = points(record, 1)?[0];
        let is_placed = point.x > NO_DATA && point.y > NO_DATA;
        return Some(if is_placed { Point(point).into() } else { empty_geometry() });
    }
    record.split_off(..BOUNDING_BOX)?;
    if matches!(kind, 8 | 18 | 28) {
        let length = count(record)?;
        return Some(MultiPoint::from(points(record, length)?).into());
    }
    let (part_count, length) = (count(record)?, count(record)?);
    let mut list = |length: usize| (0..length).map(|_| count(record)).collect::<Option<Vec<usize>>>();
    let (starts, part_types) = (list(part_count)?, list(if kind == MULTIPATCH { part_count } else { 0 })?);
    let points = points(record, length)?;
    let ends = starts.iter().skip(1).copied().chain([length]);
    let parts = starts.iter().zip(ends).map(|(&start, end)| Some(LineString(points.get(start..end)?.to_vec())));
    let parts: Vec<LineString> = parts.collect::<Option<_>>()?;
    match kind {
        3 | 13 | 23 => Some(MultiLineString(parts).into()),
        5 | 15 | 25 => Some(polygons(parts).into()),
        MULTIPATCH => Some(patches(parts, &part_types).into()),
        _ => None,
    }
}

fn count(bytes: &mut &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.split_off(..4)?.first_chunk()?) as usize)
}

fn points(bytes: &mut &[u8], count: usize) -> Option<Vec<Coord>> {
    let numbers = bytes.split_off(..count.checked_mul(16)?)?.as_chunks::<8>().0;
    let point = |&[x, y]: &[[u8; 8]; 2]| Coord { x: f64::from_le_bytes(x), y: f64::from_le_bytes(y) };
    Some(numbers.as_chunks::<2>().0.iter().map(point).collect())
}

/// Outer rings should run clockwise and holes the other way, but many programs write the opposite, or any direction. So a
/// ring is a hole if it runs against the largest ring, which is no hole, and lies within one that runs with it.
fn polygons(rings: Vec<LineString>) -> MultiPolygon {
    let areas: Vec<f64> = rings.iter().map(signed_area).collect();
    let largest = areas.iter().copied().max_by(|one, other| one.abs().total_cmp(&other.abs())).unwrap_or_default();
    let is_tested = rings.len().saturating_mul(rings.iter().map(|ring| ring.0.len()).sum()) <= MAX_HOLE_TESTS;
    let (contrary, outer): (Vec<_>, Vec<_>) = rings.into_iter().zip(areas).partition(|(_, area)| area * largest < 0.0);
    let mut polygons: Vec<Polygon> = outer.into_iter().map(|(ring, _)| Polygon::new(ring, Vec::new())).collect();
    let outer_count = polygons.len();
    for (ring, _) in contrary {
        match polygons[..outer_count].iter_mut().find(|polygon| !is_tested || encloses(polygon.exterior(), &ring)) {
            Some(polygon) => polygon.interiors_push(ring),
            None => polygons.push(Polygon::new(ring, Vec::new())),
        }
    }
    MultiPolygon(polygons)
}

/// Twice the area, and positive if the ring runs counter-clockwise.
fn signed_area(ring: &LineString) -> f64 {
    let Some(&origin) = ring.0.first() else { return 0.0 };
    ring.lines()
        .map(|side| (side.start - origin, side.end - origin))
        .map(|(from, to)| from.x * to.y - to.x * from.y)
        .sum()
}

/// Whether at least two of three points of `inner` lie within `outer`. One may be where the rings touch.
fn encloses(outer: &LineString, inner: &LineString) -> bool {
    let is_inside = |point: &Coord| {
        let level = outer.lines().filter(|side| (side.start.y > point.y) != (side.end.y > point.y));
        level.filter(|side| point.x < side.start.x + (point.y - side.start.y) * side.dx() / side.dy()).count() % 2 == 1
    };
    (0..3).map(|third| inner.0[third * (inner.0.len() - 1) / 3]).filter(is_inside).count() >= 2
}

/// The surfaces of a solid, as seen from above.
fn patches(parts: Vec<LineString>, types: &[usize]) -> MultiPolygon {
    const TRIANGLE_STRIP: usize = 0;
    const TRIANGLE_FAN: usize = 1;
    const INNER_RING: usize = 3;
    const FURTHER_RING: usize = 5;

    let mut polygons: Vec<Polygon> = Vec::new();
    for (part, &kind) in parts.into_iter().zip(types) {
        match (kind, polygons.last_mut()) {
            (TRIANGLE_STRIP | TRIANGLE_FAN, _) => {
                polygons.extend(part.0.array_windows().map(|&[first, second, third]| {
                    let first = if kind == TRIANGLE_FAN { part.0[0] } else { first };
                    Polygon::new(LineString(vec![first, second, third]), Vec::new())
                }))
            }
            (INNER_RING | FURTHER_RING, Some(polygon)) => polygon.interiors_push(part),
            _ => polygons.push(Polygon::new(part, Vec::new())),
        }
    }
    MultiPolygon(polygons)
}
