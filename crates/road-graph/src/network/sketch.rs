//! The roads around some places, with few enough points to put on a page.

use super::Network;
use super::surface::Rectangle;

/// The sketch goes beyond the places by this share of their extent, on each side.
const MARGIN: f64 = 0.4;
/// A bend is dropped if it is smaller than this share of that extent.
const FINEST_BEND: f64 = 1.0 / 5000.0;

/// Lines to draw, each as its positions in turn.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Sketch {
    /// The main roads.
    pub major: Vec<Vec<[f64; 2]>>,
    /// The others.
    pub minor: Vec<Vec<[f64; 2]>>,
}

/// The part of one line that is in view.
struct Stroke<'a> {
    points: &'a [[f64; 2]],
    length: f64,
    is_major: bool,
}

impl Network {
    /// The roads around `places` in at most `most_points` points. Where they have more, minor and short ones are left out.
    pub fn sketch(&self, places: &[[f64; 2]], most_points: usize) -> Sketch {
        let unwrapped = |&position: &[f64; 2]| self.surface.unwrapped(position, self.points[0]);
        let longer_side = |rectangle: Rectangle| rectangle.sides().into_iter().fold(0.0, f64::max);
        let view = Some(Rectangle::around(places.iter().map(unwrapped))).filter(|&view| longer_side(view) > 0.0);
        let view = view.unwrap_or_else(|| Rectangle::around(self.points.iter().map(unwrapped)));
        let extent = longer_side(view);
        let is_in_view = |points: &[[f64; 2]]| {
            let own = Rectangle::around(points.iter().map(unwrapped));
            (0..2).all(|axis| {
                (own.least[axis] - view.most[axis]).max(view.least[axis] - own.most[axis]) <= MARGIN * extent
            })
        };

        let shown: Vec<_> = self.roads.iter().filter(|road| is_in_view(self.points_of(road))).collect();
        let lines = shown.chunk_by(|road, next| road.points.end == next.points.start + 1);
        let mut strokes: Vec<Stroke<'_>> = Vec::from_iter(lines.map(|roads| Stroke {
            points: &self.points[roads[0].points.start as usize..roads[roads.len() - 1].points.end as usize],
            length: roads.iter().map(|road| road.length).sum(),
            is_major: roads[0].passage.is_major,
        }));
        strokes.sort_by(|one, other| other.is_major.cmp(&one.is_major).then(other.length.total_cmp(&one.length)));

        let (mut sketch, mut points_left) = (Sketch::default(), most_points);
        for stroke in strokes {
            let line = simplified(stroke.points, FINEST_BEND * extent);
            let Some(left) = points_left.checked_sub(line.len()) else { break };
            points_left = left;
            if stroke.is_major { &mut sketch.major } else { &mut sketch.minor }.push(line);
        }
        sketch
    }
}

/// The Douglas-Peucker algorithm.
fn simplified(points: &[[f64; 2]], tolerance: f64) -> Vec<[f64; 2]> {
    let (mut kept, mut start, mut ends) = (vec![points[0]], 0, vec![points.len() - 1]);
    while let Some(&end) = ends.last() {
        let offset = |point: usize| [0, 1].map(|axis| points[point][axis] - points[start][axis]);
        let (chord, length) = (offset(end), offset(end)[0].hypot(offset(end)[1]));
        let bend = |point: usize| match offset(point) {
            [x, y] if length > tolerance => (x * chord[1] - y * chord[0]).abs() / length,
            [x, y] => x.hypot(y),
        };
        let widest = (start + 1..end).map(|point| (bend(point), point)).max_by(|one, other| one.0.total_cmp(&other.0));
        match widest {
            Some((bend, point)) if bend > tolerance => ends.push(point),
            _ => {
                kept.push(points[end]);
                start = end;
                ends.pop();
            }
        }
    }
    kept
}
