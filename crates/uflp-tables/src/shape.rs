//! The one position that stands for a geometry, and geometries written as text.

use geo_types::{Coord, Geometry, LineString, Polygon};
use wkt::TryFromWkt;

/// Where a geometry stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Centroid {
    pub position: [f64; 2],
    /// Whether the geometry is more than that one point.
    pub has_extent: bool,
}

const KEYWORDS: [&str; 7] =
    ["POINT", "POLYGON", "MULTIPOLYGON", "MULTIPOINT", "LINESTRING", "MULTILINESTRING", "GEOMETRYCOLLECTION"];
/// Real collections nest once or twice, and the parser recurses.
const MAX_COLLECTIONS: usize = 32;

/// Splits PostGIS's `SRID=4326;POINT (1 2)` into the code and the well-known text; `None` for any other text.
pub(crate) fn well_known_text(text: &str) -> Option<(Option<&str>, &str)> {
    let (code, text) = split_code(text);
    is_keyword(text.split_once('(')?.0).then_some((code, text))
}

fn split_code(text: &str) -> (Option<&str>, &str) {
    let rest = text.split_at_checked(5).filter(|(start, _)| start.eq_ignore_ascii_case("SRID="));
    rest.and_then(|(_, rest)| rest.split_once(';'))
        .map_or((None, text), |(code, text)| (Some(code.trim()), text.trim_start()))
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|known| known.eq_ignore_ascii_case(without_dimensions(word)))
}

/// A keyword without the Z and the M that announce heights and measures.
fn without_dimensions(keyword: &str) -> &str {
    keyword.trim_end().trim_end_matches(['Z', 'M', 'z', 'm', ' '])
}

/// Whether the text is a geometry without points, as well-known text or R writes it.
pub(crate) fn is_empty_geometry(text: &str) -> bool {
    let words = split_code(text).1.rsplit_once(' ');
    matches!(text, "c(NA, NA)" | "c(NaN, NaN)")
        || words.is_some_and(|(keyword, last)| last.eq_ignore_ascii_case("EMPTY") && is_keyword(keyword))
}

pub(crate) fn has_no_points(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::MultiPoint(points) => points.0.is_empty(),
        Geometry::LineString(line) => line.0.is_empty(),
        Geometry::MultiLineString(lines) => lines.iter().all(|line| line.0.is_empty()),
        Geometry::Polygon(polygon) => polygon.exterior().0.is_empty(),
        Geometry::MultiPolygon(polygons) => polygons.iter().all(|polygon| polygon.exterior().0.is_empty()),
        Geometry::GeometryCollection(parts) => parts.iter().all(has_no_points),
        _ => false,
    }
}

/// Well-known text without its heights and measures. PostGIS writes them without the Z that the standard asks for.
fn flattened(text: &str) -> Option<String> {
    let mut flat = String::new();
    for piece in text.split_inclusive(['(', ')', ',']) {
        let (content, mark) = piece.split_at(piece.trim_end_matches(['(', ')', ',']).len());
        match content.split_whitespace().collect::<Vec<_>>()[..] {
            _ if mark == "(" => flat += without_dimensions(content),
            [x, y, ref rest @ ..] if (1..=2).contains(&rest.len()) => {
                if rest.iter().any(|number| number.parse::<f64>().is_err()) {
                    return None;
                }
                flat += &format!("{x} {y}");
            }
            _ => flat += content,
        }
        flat += mark;
    }
    Some(flat)
}

/// The geometry that is written as well-known text.
pub(crate) fn parse_geometry(text: &str) -> Option<Geometry> {
    let (_, text) = well_known_text(text)?;
    let collections = text.as_bytes().windows(10).filter(|word| word.eq_ignore_ascii_case(b"COLLECTION")).count();
    let parse = |text: &str| Geometry::try_from_wkt_str(Some(text).filter(|_| collections <= MAX_COLLECTIONS)?).ok();
    parse(text).or_else(|| parse(&flattened(text)?))
}

/// The lines of a geometry, without the rings of its polygons.
pub(crate) fn into_lines(geometry: Geometry) -> Vec<LineString> {
    match geometry {
        Geometry::LineString(line) => vec![line],
        Geometry::MultiLineString(lines) => lines.0,
        Geometry::GeometryCollection(parts) => parts.into_iter().flat_map(into_lines).collect(),
        _ => Vec::new(),
    }
}

impl Centroid {
    pub(crate) fn of_text(text: &str) -> Option<Self> {
        Self::of(&parse_geometry(text)?)
    }

    /// The centre of the geometry's area, else of its length, else of its points. `None` if it is empty.
    ///
    /// It is computed here because the geo crate would put a region that the date line cuts in two, such as Fiji, on
    /// the other side of the world.
    pub(crate) fn of(geometry: &Geometry) -> Option<Self> {
        let mut sums = Sums::default();
        sums.add(geometry);
        if sums.has_both_sides_of_date_line() {
            sums = Sums { wraps: true, ..Sums::default() };
            sums.add(geometry);
        }
        let origin = sums.origin?;
        let [weight, x, y] = sums.moments.into_iter().find(|[weight, ..]| *weight > 0.0)?;
        let [x, y] = [origin.x + x / weight, origin.y + y / weight];
        let position = [if sums.wraps && x > 180.0 { x - 360.0 } else { x }, y];
        (x.is_finite() && y.is_finite()).then_some(Self { position, has_extent: sums.moments[2][0] > 1.0 })
    }
}

#[derive(Default)]
struct Sums {
    /// Whether negative longitudes are counted on from 180.
    wraps: bool,
    /// The first point. Sums are relative to it, which keeps the digits of a small shape far from 0.
    origin: Option<Coord>,
    /// For areas, lengths and points: the weight, and the weighted x and y.
    moments: [[f64; 3]; 3],
    /// The least and the greatest x, and the least size of x and greatest size of y.
    west: f64,
    east: f64,
    nearest_meridian: Option<f64>,
    farthest_parallel: f64,
}

impl Sums {
    /// Whether the points can be degrees that all lie in the half of the world around the date line, on both sides.
    fn has_both_sides_of_date_line(&self) -> bool {
        (-180.0..-170.0).contains(&self.west)
            && (170.0..=180.0).contains(&self.east)
            && self.nearest_meridian.is_some_and(|size| size > 90.0)
            && self.farthest_parallel <= 90.0
    }

    fn add(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(point) => _ = self.add_point(point.0),
            Geometry::MultiPoint(points) => points.iter().for_each(|point| _ = self.add_point(point.0)),
            Geometry::LineString(line) => _ = self.add_line(line),
            Geometry::MultiLineString(lines) => lines.iter().for_each(|line| _ = self.add_line(line)),
            Geometry::Polygon(polygon) => self.add_polygon(polygon),
            Geometry::MultiPolygon(polygons) => polygons.iter().for_each(|polygon| self.add_polygon(polygon)),
            Geometry::GeometryCollection(parts) => parts.iter().for_each(|part| self.add(part)),
            // No file format has these.
            Geometry::Line(_) | Geometry::Rect(_) | Geometry::Triangle(_) => {}
        }
    }

    /// Returns the point relative to the origin.
    fn add_point(&mut self, mut point: Coord) -> Coord {
        (self.west, self.east) = (self.west.min(point.x), self.east.max(point.x));
        self.nearest_meridian = Some(self.nearest_meridian.map_or(point.x.abs(), |size| size.min(point.x.abs())));
        self.farthest_parallel = self.farthest_parallel.max(point.y.abs());
        if self.wraps && point.x < 0.0 {
            point.x += 360.0;
        }
        let point = point - *self.origin.get_or_insert(point);
        weigh(&mut self.moments[2], 1.0, point);
        point
    }

    /// Returns the moments of the area that the line encloses, by the shoelace formula, signed by its direction.
    fn add_line(&mut self, line: &LineString) -> [f64; 3] {
        let points: Vec<Coord> = line.coords().map(|&point| self.add_point(point)).collect();
        let mut area = [0.0; 3];
        for &[from, to] in points.array_windows() {
            weigh(&mut self.moments[1], (to.x - from.x).hypot(to.y - from.y), (from + to) / 2.0);
            weigh(&mut area, from.x * to.y - to.x * from.y, (from + to) / 3.0);
        }
        area
    }

    fn add_polygon(&mut self, polygon: &Polygon) {
        let holes = polygon.interiors().iter().map(|hole| (hole, -1.0));
        for (ring, sign) in [(polygon.exterior(), 1.0)].into_iter().chain(holes) {
            let area = self.add_line(ring);
            let sign = sign * area[0].signum();
            self.moments[0].iter_mut().zip(area).for_each(|(sum, moment)| *sum += sign * moment);
        }
    }
}

fn weigh(moments: &mut [f64; 3], weight: f64, point: Coord) {
    *moments = [moments[0] + weight, moments[1] + weight * point.x, moments[2] + weight * point.y];
}
