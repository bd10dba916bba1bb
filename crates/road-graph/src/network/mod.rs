//! Roads with their shapes.

mod join;
mod nearest;
mod parts;
mod sketch;
mod surface;

use std::ops::Range;

pub use self::join::{Approach, Joined};
pub use self::sketch::Sketch;
pub use self::surface::Surface;
use crate::error::{Error, Result};
use crate::graph::check_size;

/// How a line may be travelled.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// What one unit of length counts, along the line and against it: 1 for lengths, or minutes for each km. A closed
    /// direction has infinity.
    pub paces: [f64; 2],
    /// Whether a place beside it may join it. A motorway, a tunnel or a ferry takes only places that lie on it.
    pub has_frontage: bool,
    /// Whether a map shows it before others.
    pub is_major: bool,
}

impl Passage {
    /// An ordinary street.
    pub fn new(paces: [f64; 2]) -> Self {
        Self { paces, has_frontage: true, is_major: false }
    }
}

/// Lines through numbered vertices, from which a [`Network`] is made. They meet where they share a vertex.
#[derive(Debug, Clone, Default)]
pub struct Lines {
    vertices: Vec<u32>,
    /// Where each line's vertices end, and its passage.
    lines: Vec<(usize, Passage)>,
}

impl Lines {
    /// Adds a line, unless it is closed both ways or has only one vertex.
    pub fn add(&mut self, vertices: &[u32], passage: Passage) {
        let distinct = vertices.chunk_by(|one, next| one == next).map(|run| run[0]);
        if distinct.clone().nth(1).is_some() && passage.paces.iter().any(|pace| pace.is_finite()) {
            self.vertices.extend(distinct);
            self.lines.push((self.vertices.len(), passage));
        }
    }
}

/// A stretch between two junctions.
#[derive(Debug, Clone)]
struct Road {
    points: Range<u32>,
    ends: [u32; 2],
    length: f64,
    passage: Passage,
}

/// Roads between junctions.
#[derive(Debug, Clone)]
pub struct Network {
    surface: Surface,
    /// The positions of each line in turn. Two roads of one line share the point between them.
    points: Vec<[f64; 2]>,
    roads: Vec<Road>,
    junctions: usize,
}

impl Network {
    /// `positions` has one for each vertex of the `lines`.
    ///
    /// # Panics
    /// If a vertex has no position.
    pub fn new(surface: Surface, positions: &[[f64; 2]], lines: &Lines) -> Result<Self> {
        check_size(lines.vertices.len(), "points")?;
        let points: Vec<[f64; 2]> = lines.vertices.iter().map(|&vertex| positions[vertex as usize]).collect();
        if let Some([x, y]) = points.iter().find(|&&point| !surface.holds(point)) {
            return Err(Error::Unusable(format!("a road passes ({x}, {y}), which is no position")));
        }
        let mut uses = vec![0_u8; positions.len()];
        lines.vertices.iter().for_each(|&vertex| uses[vertex as usize] = uses[vertex as usize].saturating_add(1));

        let (mut junction_at, mut junctions) = (vec![u32::MAX; positions.len()], 0);
        let mut junction = |point: usize| {
            let known = &mut junction_at[lines.vertices[point] as usize];
            if *known == u32::MAX {
                *known = junctions;
                junctions += 1;
            }
            *known
        };
        let (mut roads, mut start) = (Vec::new(), 0);
        for &(end, passage) in &lines.lines {
            for last in (start + 1..end).filter(|&point| point + 1 == end || uses[lines.vertices[point] as usize] > 1) {
                let (ends, length) = ([junction(start), junction(last)], surface.length(&points[start..=last]));
                roads.push(Road { points: start as u32..last as u32 + 1, ends, length, passage });
                start = last;
            }
            start = end;
        }
        if roads.is_empty() {
            return Err(Error::Unusable("there is no road that can be used".to_owned()));
        }
        merge_twins(&mut roads);
        Ok(Self { surface, points, roads, junctions: junctions as usize })
    }

    /// What the positions lie on.
    pub fn surface(&self) -> Surface {
        self.surface
    }

    /// The number of places where roads meet or end.
    pub fn junctions(&self) -> usize {
        self.junctions
    }

    /// The length of all roads together.
    pub fn length(&self) -> f64 {
        self.roads.iter().map(|road| road.length).sum()
    }

    fn points_of(&self, road: &Road) -> &[[f64; 2]] {
        &self.points[road.points.start as usize..road.points.end as usize]
    }
}

/// Makes one road of those that are the same straight line, as where a layer draws a street once for each direction.
/// Otherwise a place would join one of them, and could not leave by the other.
fn merge_twins(roads: &mut Vec<Road>) {
    let straight = roads.iter().enumerate().filter(|(_, road)| road.points.len() == 2);
    let mut sorted: Vec<_> =
        straight.map(|(index, Road { ends: [one, other], .. })| (*one.min(other), *one.max(other), index)).collect();
    sorted.sort_unstable();
    for twins in sorted.chunk_by(|one, next| (one.0, one.1) == (next.0, next.1)) {
        for &(.., index) in &twins[1..] {
            let Road { ends, passage, .. } = roads[index];
            roads[index].points = 0..0;
            let kept = &mut roads[twins[0].2];
            let turn = usize::from(kept.ends != ends);
            kept.passage = Passage {
                paces: [0, 1].map(|side| kept.passage.paces[side].min(passage.paces[side ^ turn])),
                has_frontage: kept.passage.has_frontage || passage.has_frontage,
                is_major: kept.passage.is_major || passage.is_major,
            };
        }
    }
    roads.retain(|road| !road.points.is_empty());
}
