//! The nearest point of a road, from a tree of rectangles around short pieces of road.

use super::Network;
use super::surface::Rectangle;

const PIECE_SEGMENTS: u32 = 8;
const LEAF_PIECES: usize = 8;

/// A point of a road.
#[derive(Debug, Clone, Copy)]
pub(super) struct Foot {
    pub road: u32,
    /// The index in the network of the point before it.
    pub point: u32,
    pub position: [f64; 2],
}

#[derive(Clone, Copy)]
struct Piece {
    road: u32,
    first_point: u32,
    /// It only steers the splitting.
    centre: [f32; 2],
}

pub(super) struct Index<'a> {
    network: &'a Network,
    /// A node's pieces are a range of these, and its children have the two halves.
    pieces: Vec<Piece>,
    /// The rectangle of each node. The children of node k are 2k and 2k + 1, from 1.
    rectangles: Vec<Rectangle>,
}

struct Query<F> {
    position: [f64; 2],
    squeeze: f64,
    is_wanted: F,
    best: Option<Foot>,
    best_square: f64,
}

impl<'a> Index<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let mut index = Self { network, pieces: Vec::new(), rectangles: Vec::new() };
        let (mut pieces, origin) = (Vec::new(), network.points[0]);
        for (road, number) in network.roads.iter().zip(0..) {
            for first_point in (road.points.start..road.points.end - 1).step_by(PIECE_SEGMENTS as usize) {
                let [x, y] = index.unwrapped(network.points[first_point as usize]);
                pieces.push(Piece {
                    road: number,
                    first_point,
                    centre: [(x - origin[0]) as f32, (y - origin[1]) as f32],
                });
            }
        }
        let mut rectangles = vec![Rectangle::EMPTY; 2 * pieces.len().div_ceil(LEAF_PIECES).next_power_of_two()];
        index.build(&mut pieces, 1, &mut rectangles);
        (index.pieces, index.rectangles) = (pieces, rectangles);
        index
    }

    fn unwrapped(&self, position: [f64; 2]) -> [f64; 2] {
        self.network.surface.unwrapped(position, self.network.points[0])
    }

    fn points_of(&self, piece: Piece) -> &'a [[f64; 2]] {
        let end = self.network.roads[piece.road as usize].points.end.min(piece.first_point + PIECE_SEGMENTS + 1);
        &self.network.points[piece.first_point as usize..end as usize]
    }

    fn build(&self, pieces: &mut [Piece], node: usize, rectangles: &mut [Rectangle]) {
        if pieces.len() <= LEAF_PIECES {
            let points = pieces.iter().flat_map(|&piece| self.points_of(piece));
            rectangles[node] = Rectangle::around(points.map(|&point| self.unwrapped(point)));
            return;
        }
        let sample = pieces.iter().step_by(pieces.len().div_ceil(64));
        let [width, height] = Rectangle::around(sample.map(|piece| piece.centre.map(f64::from))).sides();
        let (axis, half) = (usize::from(height > width), pieces.len() / 2);
        pieces.select_nth_unstable_by(half, |one, other| one.centre[axis].total_cmp(&other.centre[axis]));
        let (low, high) = pieces.split_at_mut(half);
        self.build(low, 2 * node, rectangles);
        self.build(high, 2 * node + 1, rectangles);
        rectangles[node] = rectangles[2 * node].with(rectangles[2 * node + 1]);
    }

    /// Whether a position lies outside the rectangle around all roads.
    pub(super) fn is_outside(&self, position: [f64; 2]) -> bool {
        self.rectangles[1].gaps(self.unwrapped(position)) != [0.0; 2]
    }

    /// The length of that rectangle's diagonal.
    pub(super) fn span(&self) -> f64 {
        self.network.surface.distance(self.rectangles[1].least, self.rectangles[1].most)
    }

    /// The nearest point among the roads that are wanted. The globe is taken as flat around the position.
    pub(super) fn nearest(&self, position: [f64; 2], is_wanted: impl Fn(u32) -> bool) -> Option<Foot> {
        let (position, squeeze) = (self.unwrapped(position), self.network.surface.squeeze(position));
        let mut query = Query { position, squeeze, is_wanted, best: None, best_square: f64::INFINITY };
        self.search(1, &self.pieces, &mut query);
        query.best
    }

    fn search(&self, node: usize, pieces: &[Piece], query: &mut Query<impl Fn(u32) -> bool>) {
        if pieces.len() <= LEAF_PIECES {
            for &piece in pieces {
                if (query.is_wanted)(piece.road) {
                    for (&[from, to], point) in self.points_of(piece).array_windows().zip(piece.first_point..) {
                        query.consider(piece.road, point, [self.unwrapped(from), self.unwrapped(to)]);
                    }
                }
            }
            return;
        }
        let (low, high) = pieces.split_at(pieces.len() / 2);
        let child = |node: usize, pieces| (query.square(self.rectangles[node].gaps(query.position)), node, pieces);
        let (one, other) = (child(2 * node, low), child(2 * node + 1, high));
        for (square, node, pieces) in if one.0 <= other.0 { [one, other] } else { [other, one] } {
            if square < query.best_square {
                self.search(node, pieces, query);
            }
        }
    }
}

impl<F> Query<F> {
    fn square(&self, [east, north]: [f64; 2]) -> f64 {
        (east * self.squeeze).powi(2) + north * north
    }

    fn consider(&mut self, road: u32, point: u32, [from, to]: [[f64; 2]; 2]) {
        let [along, towards] = [to, self.position].map(|end| [end[0] - from[0], end[1] - from[1]]);
        let share = (along[0] * towards[0] * self.squeeze * self.squeeze + along[1] * towards[1]) / self.square(along);
        // A segment without length gives NaN.
        let position = match share {
            1.0.. => to,
            0.0.. => [from[0] + share * along[0], from[1] + share * along[1]],
            _ => from,
        };
        let square = self.square([position[0] - self.position[0], position[1] - self.position[1]]);
        if square < self.best_square {
            (self.best, self.best_square) = (Some(Foot { road, point, position }), square);
        }
    }
}
