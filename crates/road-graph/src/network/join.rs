//! Joining places to the roads. Each place becomes a node, with a link to a new junction at its nearest usable point.

use std::collections::HashMap;

use super::nearest::{Foot, Index};
use super::parts::Usable;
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
    /// One for each origin, and then one for each destination.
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
    /// Its node in the graph. Places with the same position have the same, unless an origin and a destination there join
    /// different roads.
    pub node: u32,
    /// The straight line from it to its road.
    pub length: f64,
    /// Whether it lies outside the rectangle around the roads.
    pub is_outside: bool,
    /// Whether a road that is cut off in the direction of its trips would have been nearer.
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
    /// Whether the way from the place to the road is open, and the way back.
    is_open: [bool; 2],
}

impl Network {
    /// Joins each place to the nearest point of a usable road, in a straight line of which one unit of length counts `pace`.
    /// A road is usable for an origin if it leads to the rest, and for a destination if the rest leads to it.
    pub fn join(&self, origins: &[[f64; 2]], destinations: &[[f64; 2]], pace: f64, watch: &Watch) -> Result<Joined> {
        let places = || origins.iter().chain(destinations);
        if let Some([x, y]) = places().find(|&&place| !self.surface.holds(place)) {
            return Err(Error::Unusable(format!("a place lies at ({x}, {y}), which is no position")));
        }
        watch.report(STEP, 0, 1)?;
        let Usable { for_origins, for_destinations } = self.usable_roads();
        watch.report(STEP, 0, 1)?;
        let index = Index::new(self);
        let mut meetings = self.meetings(&index, &for_origins, origins, watch)?;
        meetings.extend(self.meetings(&index, &for_destinations, destinations, watch)?);

        let (mut latest_at, mut distinct, mut links) = (HashMap::new(), Vec::<Meeting>::new(), Vec::new());
        for (place, meeting) in places().zip(&mut meetings) {
            // Adding 0 makes -0 the same as 0.
            let latest = latest_at.entry(place.map(|value| (value + 0.0).to_bits())).or_insert(distinct.len());
            meeting.approach.node = (self.junctions + distinct.len()) as u32;
            match distinct.get_mut(*latest) {
                Some(known) if known.road == meeting.road => meeting.approach.node = known.approach.node,
                // An origin and a destination at one position are at 0 from each other, and no short cut for others.
                Some(origin) => {
                    (origin.is_open, meeting.is_open) = ([true, false], [false, true]);
                    links.push(Link::one_way(origin.approach.node, meeting.approach.node, 0.0));
                    *latest = distinct.len();
                    distinct.push(*meeting);
                }
                None => distinct.push(*meeting),
            }
        }
        let approaches = meetings.into_iter().map(|meeting| meeting.approach).collect();
        let cut_off = (0..self.roads.len()).filter(|&road| !for_origins[road] && !for_destinations[road]);
        let cut_off_share =
            cut_off.fold(0.0, |sum, road| sum + self.roads[road].length) / self.length().max(f64::MIN_POSITIVE);
        Ok(Joined { graph: self.graph_with(distinct, links, pace)?, approaches, span: index.span(), cut_off_share })
    }

    fn meetings(
        &self,
        index: &Index<'_>,
        is_usable: &[bool],
        places: &[[f64; 2]],
        watch: &Watch,
    ) -> Result<Vec<Meeting>> {
        let has_frontage = self.roads.iter().zip(is_usable).any(|(road, &is)| is && road.passage.has_frontage);
        let batches: Vec<_> = places.chunks(BATCH).collect();
        let meet = |(): &mut (), batch: usize| {
            Vec::from_iter(batches[batch].iter().map(|&place| self.meeting(index, is_usable, has_frontage, place)))
        };
        Ok(watch.share(STEP, batches.len(), || (), meet)?.concat())
    }

    /// `any_has_frontage` says whether any usable road has. The place has no node yet.
    fn meeting(&self, index: &Index<'_>, is_usable: &[bool], any_has_frontage: bool, place: [f64; 2]) -> Meeting {
        const EXISTS: &str = "the longest part of the network is no scrap";
        let has_frontage = |road: u32| self.roads[road as usize].passage.has_frontage || !any_has_frontage;
        let length = |foot: Foot| self.surface.distance(place, foot.position);
        let nearest = index.nearest(place, |_| true).expect(EXISTS);
        let is_scrap = !is_usable[nearest.road as usize];
        let foot = match !is_scrap && (has_frontage(nearest.road) || length(nearest) <= ON_ROAD_KM) {
            true => nearest,
            false => index.nearest(place, |road| is_usable[road as usize] && has_frontage(road)).expect(EXISTS),
        };
        let road = &self.roads[foot.road as usize];
        let before = &self.points[road.points.start as usize..=foot.point as usize];
        let along =
            self.surface.length(before) + self.surface.distance(self.points[foot.point as usize], foot.position);
        let avoids_scrap = is_scrap && length(foot) > length(nearest);
        let approach = Approach {
            node: u32::MAX,
            length: length(foot),
            is_outside: index.is_outside(place),
            avoids_scrap,
            nearest_length: length(nearest),
        };
        Meeting { road: foot.road, along: along.min(road.length), approach, is_open: [true; 2] }
    }

    /// `links` are those between places.
    fn graph_with(&self, mut meetings: Vec<Meeting>, mut links: Vec<Link>, pace: f64) -> Result<Graph> {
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
        links.reserve_exact(self.roads.len() + 2 * meetings.len());
        let mut meetings = meetings.into_iter().peekable();
        for (road, number) in self.roads.iter().zip(0..) {
            let (mut last, mut last_along) = (road.ends[0], 0.0);
            while let Some(Meeting { along, approach, is_open, .. }) =
                meetings.next_if(|meeting| meeting.road == number)
            {
                // A place at a junction must get that very node, or a one-way road would lead it around the block.
                let is_at_end = is_same_point(along, road.length);
                if !is_at_end && !is_same_point(along, last_along) {
                    links.push(stretch(road, [last, nodes as u32], [last_along, along]));
                    (last, last_along) = (nodes as u32, along);
                    nodes += 1;
                }
                let junction = if is_at_end { road.ends[1] } else { last };
                let [forward, backward] =
                    is_open.map(|is_open| if is_open { value([0.0, approach.length], pace) } else { f64::INFINITY });
                links.push(Link { from: approach.node, to: junction, forward, backward });
            }
            links.push(stretch(road, [last, road.ends[1]], [last_along, road.length]));
        }
        Graph::new(nodes, links)
    }
}
