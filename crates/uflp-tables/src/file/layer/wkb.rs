//! The geometries of a GeoPackage: a short header, then well-known binary.
//!
//! The wkb crate is not used because it has no curves, and layers that come from ArcGIS or from land registries often
//! have curved types even where every side is straight.

use std::f64::consts::TAU;

use geo_types::{Coord, Geometry, GeometryCollection, LineString, Point, Polygon};

use super::empty_geometry;

/// Real geometries nest four deep.
const MAX_DEPTH: usize = 32;
/// An arc is drawn as this many straight sides.
const ARC_SIDES: u32 = 32;

/// `None` if it is damaged.
pub(super) fn geometry(blob: &[u8]) -> Option<Geometry> {
    const EMPTY: u8 = 1 << 4;
    let [b'G', b'P', _version, flags, _, _, _, _, rest @ ..] = blob else { return None };
    if flags & EMPTY != 0 {
        return Some(empty_geometry());
    }
    let envelope_bytes = *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    Reader { bytes: rest.get(envelope_bytes..)?, is_big_endian: false, dimensions: 2 }.geometry(0)
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
    /// How many numbers a point has.
    dimensions: usize,
}

impl Reader<'_> {
    /// The next bytes, with the least significant first.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = *self.bytes.split_off(..N)?.first_chunk()?;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn point(&mut self) -> Option<Coord> {
        let point = Coord { x: f64::from_le_bytes(self.take()?), y: f64::from_le_bytes(self.take()?) };
        self.bytes.split_off(..8 * (self.dimensions - 2)).map(|_| point)
    }

    /// A count, and that many items.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..u32::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }

    fn line(&mut self) -> Option<LineString> {
        self.list(Self::point).map(LineString)
    }

    fn geometry(&mut self, depth: usize) -> Option<Geometry> {
        self.is_big_endian = self.take().filter(|_| depth < MAX_DEPTH)? == [0];
        // The standard adds thousands to the type for a height, a measure or both. Older programs set a high bit for each.
        let code = u32::from_le_bytes(self.take()?);
        let (high_bits, code) = (code >> 30, code & 0x3fff_ffff);
        self.dimensions = *[2, 3, 3, 4].get(code as usize / 1000)? + high_bits.count_ones() as usize;
        let part = |reader: &mut Self| reader.geometry(depth + 1);
        let curve = |reader: &mut Self| LineString::try_from(part(reader)?).ok();
        Some(match code % 1000 {
            1 => match self.point()? {
                point if point.x.is_nan() && point.y.is_nan() => empty_geometry(),
                point => Point(point).into(),
            },
            2 => self.line()?.into(),
            // A polygon or a triangle.
            3 | 17 => polygon(self.list(Self::line)?),
            // Several points, lines, polygons, curves or surfaces, or any mix.
            4..=7 | 11 | 12 | 15 | 16 => Geometry::GeometryCollection(GeometryCollection(self.list(part)?)),
            8 => arcs(&self.line()?.0).into(),
            // A compound curve, and a polygon of curves.
            9 => LineString(self.list(curve)?.into_iter().flatten().collect()).into(),
            10 => polygon(self.list(curve)?),
            _ => return None,
        })
    }
}

/// The first ring is the outer one.
pub(super) fn polygon(rings: Vec<LineString>) -> Geometry {
    let mut rings = rings.into_iter();
    rings.next().map_or_else(empty_geometry, |outer| Polygon::new(outer, rings.collect()).into())
}

/// A string of circular arcs, each given by its start, a point on it and its end, which starts the next.
fn arcs(points: &[Coord]) -> LineString {
    let mut line: Vec<Coord> = points.first().copied().into_iter().collect();
    for &[start, middle, end] in points.array_windows().step_by(2) {
        let (near, far) = (middle - start, end - start);
        let turn = near.x * far.y - near.y * far.x;
        let [near_square, far_square] = [near, far].map(|side| side.x * side.x + side.y * side.y);
        let is_circle = start == end;
        if is_circle || turn.abs() > 1e-6 * far_square {
            let to_centre = match is_circle {
                true => near / 2.0,
                false => {
                    Coord { x: far.y * near_square - near.y * far_square, y: near.x * far_square - far.x * near_square }
                        / (2.0 * turn)
                }
            };
            let [first, last] = [-to_centre, far - to_centre].map(|spoke| spoke.y.atan2(spoke.x));
            let counter_clockwise = if is_circle { TAU } else { (last - first).rem_euclid(TAU) };
            let sweep = if turn < 0.0 { counter_clockwise - TAU } else { counter_clockwise };
            line.extend((1..ARC_SIDES).map(|side| {
                let (y, x) = (first + sweep * f64::from(side) / f64::from(ARC_SIDES)).sin_cos();
                start + to_centre + Coord { x, y } * to_centre.x.hypot(to_centre.y)
            }));
        }
        line.push(end);
    }
    LineString(line)
}
