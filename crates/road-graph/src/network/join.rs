//! Joining places to the roads. Each place becomes a node, with a link to a new junction at its nearest usable point.

use std::collections::HashMap;

use super::nearest::{Foot, Index};
use super::{Network, Road};
use crate::error::{Error, Result};
use crate::{Graph, Link, Watch};

const STEP: &str = "joining the places to the roads";
const BATCH: usize = 1024;
/// A place this near to a road without frontage lies on it.
const ON_ROAD_KM: f64 = 0.002;
/// Values are rounded to this many digits after the point, which for km is a millimetre, so that their sums are exact.
/// A network whose roads are on average shorter than `SHORT_ROAD` keeps more.
const DECIMALS: i32 = 6;
const SHORT_ROAD: f64 = 0.01;

/// A network with places on it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Joined {
    /// The roads, and the ways from the places to them.
    pub graph: Graph,
    /// One for each place.
    pub approaches: Vec<Approach>,
    /// The length of the diagonal of the rectangle around the roads.
    pub span: f64,
    /// The share of the roads' length that is cut off from the rest, and that no place joins.
    pub cut_off_share: f64,
}

/// How a place gets to the roads.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Approach {
    /// Its node in the graph. Places with the same position have the same.
    pub node: u32,
    /// The straight line from it to its road.
    pub length: f64,
    /// Whether it lies outside the rectangle around the roads.
    pub is_outside: bool,
    /// Whether a road that is cut off would have been nearer.
    pub avoids_scrap: bool,
    /// The straight line to the nearest road, whether or not the place may join that one.
    pub nearest_length: f64,
}

/// Where a place meets a road.
#[derive(Clone, Copy)]
struct Meeting {
    road: u32,
    /// The length from the road's start.
    along: f64,
    approach: Approach,
}

impl Network {
    /// Joins each place to the nearest point of a usable road, in a straight line of which one unit of length counts `pace`.
    pub fn join(&self, places: &[[f64; 2]], pace: f64, watch: &Watch) -> Result<Joined> {
        if let Some([x, y]) = places.iter().find(|&&place| !self.surface.holds(place)) {
            return Err(Error::Unusable(format!("a place lies at ({x}, {y}), which is no position")));
        }
        watch.report(STEP, 0, 1)?;
        let is_connected = self.connected_roads();
        watch.report(STEP, 0, 1)?;
        let index = Index::new(self);
        let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
        let number_of = |place: &[f64; 2]| {
            // Adding 0 makes -0 the same as 0.
            *numbers.entry(place.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
                distinct.push(*place);
                distinct.len() - 1
            })
        };
        let of_places: Vec<usize> = places.iter().map(number_of).collect();

        let has_frontage = self.roads.iter().zip(&is_connected).any(|(road, &is)| is && road.passage.has_frontage);
        let meet =
            |(&place, node): (&[f64; 2], usize)| self.meeting(&index, &is_connected, has_frontage, place, node as u32);
        let meetings = watch.share(
            STEP,
            distinct.len().div_ceil(BATCH),
            || (),
            |(), batch| {
                distinct.iter().zip(self.junctions..).skip(batch * BATCH).take(BATCH).map(meet).collect::<Vec<_>>()
            },
        )?;
        let meetings = meetings.concat();
        let approaches = of_places.iter().map(|&number| meetings[number].approach).collect();
        let cut_off =
            self.roads.iter().zip(&is_connected).filter(|(_, is)| !**is).fold(0.0, |sum, (road, _)| sum + road.length);
        let cut_off_share = cut_off / self.length().max(f64::MIN_POSITIVE);
        Ok(Joined { graph: self.graph_with(meetings, pace)?, approaches, span: index.span(), cut_off_share })
    }

    /// `any_has_frontage` says whether any connected road has.
    fn meeting(
        &self,
        index: &Index<'_>,
        is_connected: &[bool],
        any_has_frontage: bool,
        place: [f64; 2],
        node: u32,
    ) -> Meeting {
        const EXISTS: &str = "the longest part of the network is no scrap";
        let has_frontage = |road: u32| self.roads[road as usize].passage.has_frontage || !any_has_frontage;
        let length = |foot: Foot| self.surface.distance(place, foot.position);
        let nearest = index.nearest(place, |_| true).expect(EXISTS);
        let is_scrap = !is_connected[nearest.road as usize];
        let foot = match !is_scrap && (has_frontage(nearest.road) || length(nearest) <= ON_ROAD_KM) {
            true => nearest,
            false => index.nearest(place, |road| is_connected[road as usize] && has_frontage(road)).expect(EXISTS),
        };
        let road = &self.roads[foot.road as usize];
        let before = &self.points[road.points.start as usize..=foot.point as usize];
        let along =
            self.surface.length(before) + self.surface.distance(self.points[foot.point as usize], foot.position);
        let avoids_scrap = is_scrap && length(foot) > length(nearest);
        let approach = Approach {
            node,
            length: length(foot),
            is_outside: index.is_outside(place),
            avoids_scrap,
            nearest_length: length(nearest),
        };
        Meeting { road: foot.road, along: along.min(road.length), approach }
    }

    fn graph_with(&self, mut meetings: Vec<Meeting>, pace: f64) -> Result<Graph> {
        let mean_length = self.length() / self.roads.len() as f64;
        let more_decimals =
            if mean_length > 0.0 { (SHORT_ROAD / mean_length).log10().ceil().clamp(0.0, 100.0) } else { 0.0 };
        let scale = 10_f64.powi(DECIMALS + more_decimals as i32);
        // The ends of a stretch are rounded, and not its length, so that a road is as long however many places divide it.
        let value = |[start, end]: [f64; 2], pace: f64| match pace.is_finite() {
            true => ((end * pace * scale).round() - (start * pace * scale).round()) / scale,
            false => f64::INFINITY,
        };
        let stretch = |road: &Road, [from, to]: [u32; 2], ends: [f64; 2]| {
            let [forward, backward] = road.passage.paces.map(|pace| value(ends, pace));
            Link { from, to, forward, backward }
        };
        let is_same_point = |one: f64, other: f64| (one - other).abs() * scale < 1.0;

        meetings.sort_by(|one, other| one.road.cmp(&other.road).then(one.along.total_cmp(&other.along)));
        let mut nodes = self.junctions + meetings.len();
        let mut links = Vec::with_capacity(self.roads.len() + 2 * meetings.len());
        let mut meetings = meetings.into_iter().peekable();
        for (road, number) in self.roads.iter().zip(0..) {
            let (mut last, mut last_along) = (road.ends[0], 0.0);
            while let Some(Meeting { along, approach, .. }) = meetings.next_if(|meeting| meeting.road == number) {
                // A place at a junction must get that very node, or a one-way road would lead it around the block.
                let is_at_end = is_same_point(along, road.length);
                if !is_at_end && !is_same_point(along, last_along) {
                    links.push(stretch(road, [last, nodes as u32], [last_along, along]));
                    (last, last_along) = (nodes as u32, along);
                    nodes += 1;
                }
                let junction = if is_at_end { road.ends[1] } else { last };
                links.push(Link::two_way(approach.node, junction, value([0.0, approach.length], pace)));
            }
            links.push(stretch(road, [last, road.ends[1]], [last_along, road.length]));
        }
        Graph::new(nodes, links)
    }
}
