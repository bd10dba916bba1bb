//! The geometry of the plane and of the globe, both as surfaces in space.
//!
//! A *line* is the straight one between two spots, which on the globe is a chord. A distance is a convex and rising
//! function of its line, and so a convex function of either spot. That is all that the medians and the bound rely on, so
//! neither knows of the date line or the poles.

use uflp_core::{Metric, Spot};

/// No tangent is taken nearer to the antipode than this.
const LEAST_MARGIN: f64 = 1e-10;

#[inline(always)]
pub(super) fn dot(one: Spot, other: Spot) -> f64 {
    one[0] * other[0] + one[1] * other[1] + one[2] * other[2]
}

/// `spot` plus `factor` times `step`.
#[inline(always)]
pub(super) fn moved(spot: Spot, factor: f64, step: Spot) -> Spot {
    [spot[0] + factor * step[0], spot[1] + factor * step[1], spot[2] + factor * step[2]]
}

#[inline(always)]
pub(super) fn way(from: Spot, to: Spot) -> Spot {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

#[inline(always)]
pub(super) fn squared_line(from: Spot, to: Spot) -> f64 {
    let way = way(from, to);
    dot(way, way)
}

#[derive(Clone, Copy)]
pub(super) struct Space {
    pub(super) metric: Metric,
    /// The distance for each unit of a short line.
    unit: f64,
}

/// A tangent to the distance as a function of the line.
pub(super) struct Tangent {
    /// Its height at the line that it was asked for. No distance of that line is less.
    pub(super) height: f64,
    pub(super) slope: f64,
}

/// A square of the plane, or of the face of a cube that is projected onto the globe from its centre.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    middle: Spot,
    /// From the middle to two neighbouring edges.
    halves: [Spot; 2],
}

/// A cell on the surface.
pub(super) struct Patch {
    pub(super) centre: Spot,
    /// The ways from the centre to the corners.
    pub(super) corners: [Spot; 4],
    /// No line from the centre to a point of the patch is longer.
    pub(super) radius: f64,
    /// No point of the patch is further than this from the convex hull of its corners, whatever is rounded.
    pub(super) bulge: f64,
}

impl Space {
    pub(super) fn new(metric: Metric) -> Self {
        let short = f64::EPSILON;
        Self { metric, unit: metric.of_squared_line(short * short) / short }
    }

    fn is_globe(self) -> bool {
        self.metric == Metric::Sphere
    }

    /// The work of one distance.
    pub(super) fn distance_work(self) -> u64 {
        if self.is_globe() { 12 } else { 3 }
    }

    #[inline(always)]
    pub(super) fn distance(self, from: Spot, to: Spot) -> f64 {
        self.metric.of_squared_line(squared_line(from, to))
    }

    /// At the antipode, whose line is 1, the slope has no limit. So a tangent touches at least `margin` short of that.
    #[inline(always)]
    pub(super) fn tangent(self, line: f64, margin: f64) -> Tangent {
        if !self.is_globe() {
            return Tangent { height: line, slope: 1.0 };
        }
        let touch = line.min(1.0 - margin.clamp(LEAST_MARGIN, 0.5));
        let slope = self.unit / ((1.0 - touch) * (1.0 + touch)).sqrt();
        Tangent { height: self.metric.of_squared_line(touch * touch) + slope * (line - touch), slope }
    }

    /// The point of the surface that is nearest to a spot.
    pub(super) fn onto_surface(self, spot: Spot) -> Spot {
        match dot(spot, spot).sqrt() {
            _ if !self.is_globe() => spot,
            length if length > 0.0 => moved([0.0; 3], 0.5 / length, spot),
            _ => [0.5, 0.0, 0.0],
        }
    }

    /// The part of a direction that runs along the surface at a point of it.
    pub(super) fn along_surface(self, spot: Spot, direction: Spot) -> Spot {
        if self.is_globe() { moved(direction, -4.0 * dot(spot, direction), spot) } else { direction }
    }

    /// Cells that hold a best spot for serving any of these customers: the whole globe, or on the plane a square
    /// around them, since moving a site into that shortens every distance.
    pub(super) fn cells_around(self, customers: &[Spot]) -> Vec<Cell> {
        let along = |axis: usize, length: f64| std::array::from_fn(|at| if at == axis % 3 { length } else { 0.0 });
        if self.is_globe() {
            let face = |number: usize| Cell {
                middle: along(number, if number < 3 { 1.0 } else { -1.0 }),
                halves: [along(number + 1, 1.0), along(number + 2, 1.0)],
            };
            return (0..6).map(face).collect();
        }
        let ends = |axis: usize| {
            let values = customers.iter().map(|spot| spot[axis]);
            values.fold([f64::MAX, f64::MIN], |[least, most], value| [least.min(value), most.max(value)])
        };
        let ([west, east], [south, north]) = (ends(0), ends(1));
        let half = (east - west).max(north - south) / 2.0;
        let middle = [west.midpoint(east), south.midpoint(north), 0.0];
        vec![Cell { middle, halves: [along(0, half), along(1, half)] }]
    }

    pub(super) fn patch(self, cell: &Cell) -> Patch {
        let centre = self.onto_surface(cell.middle);
        let corners = cell.corners(1.0).map(|corner| way(centre, self.onto_surface(corner)));
        let farthest = corners.iter().map(|&way| dot(way, way)).fold(0.0, f64::max).sqrt();
        // A middle is a sum with one term for each halving, and each sum may round.
        let rounding = 64.0 * f64::EPSILON * (centre.iter().map(|it| it.abs()).fold(0.0, f64::max) + farthest);
        let radius = farthest + rounding;
        // On a sphere of diameter 1, a cap's height is the square of the line from its pole to its rim.
        Patch { centre, corners, radius, bulge: rounding + if self.is_globe() { radius * radius } else { 0.0 } }
    }
}

impl Cell {
    /// The points at this share of the way from the middle to each corner.
    fn corners(&self, share: f64) -> [Spot; 4] {
        let [across, along] = self.halves;
        [[-share, -share], [-share, share], [share, -share], [share, share]]
            .map(|[first, second]| moved(moved(self.middle, first, across), second, along))
    }

    pub(super) fn quarters(&self) -> [Self; 4] {
        let halves = self.halves.map(|half| moved([0.0; 3], 0.5, half));
        self.corners(0.5).map(|middle| Self { middle, halves })
    }
}
