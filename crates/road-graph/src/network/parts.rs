//! Which roads are scraps: small parts that are cut off from the rest, by a gate, a missing link or the edge of an extract.

use super::{Network, Road};
use crate::Lists;
use crate::connectivity::strong_components;

/// A part is a scrap if it is shorter than this share of the longest part, and also than so many km. An island with a
/// town on it is no scrap, however large the mainland is.
const SCRAP_SHARE: f64 = 0.1;
const SCRAP_KM: f64 = 20.0;
const NONE: u32 = u32::MAX;

/// The roads that the places at each end of a trip may join, with a flag for each road.
pub(super) struct Usable {
    /// From these, a part that is no scrap can be reached.
    pub for_origins: Vec<bool>,
    /// These can be reached from such a part.
    pub for_destinations: Vec<bool>,
}

impl Network {
    pub(super) fn usable_roads(&self) -> Usable {
        let is_connected = self.connected_roads();
        Usable {
            for_origins: self.with_spurs(&is_connected, true),
            for_destinations: self.with_spurs(&is_connected, false),
        }
    }

    /// The connected roads, and those that can be reached from them. `is_reversed` turns every road around.
    fn with_spurs(&self, is_connected: &[bool], is_reversed: bool) -> Vec<bool> {
        let roads = || self.roads.iter().zip(is_connected);
        let arcs_of = |&Road { ends, passage, .. }: &Road| {
            let is_open = move |&side: &usize| passage.paces[side ^ usize::from(is_reversed)].is_finite();
            (0..2).filter(is_open).map(move |side| (ends[side], ends[1 - side], 0.0))
        };
        let mut is_reached = vec![false; self.junctions];
        roads().filter(|(_, is)| **is).flat_map(|(road, _)| road.ends).for_each(|end| is_reached[end as usize] = true);
        let others = roads().filter(|(_, is)| !**is).flat_map(|(road, _)| arcs_of(road));
        let mut waiting: Vec<u32> =
            others.clone().map(|(from, ..)| from).filter(|&it| is_reached[it as usize]).collect();
        let others = Lists::gathered(self.junctions, others);
        while let Some(junction) = waiting.pop() {
            let is_new = |&next: &u32| !std::mem::replace(&mut is_reached[next as usize], true);
            waiting.extend(others.of(junction).map(|(next, _)| next).filter(is_new));
        }
        roads().map(|(road, &is)| is || arcs_of(road).any(|(from, ..)| is_reached[from as usize])).collect()
    }

    /// For each road, whether it belongs to a part that is no scrap.
    ///
    /// A part is a set of roads on which each junction can be reached from every other. Where one-way roads leave most of the
    /// network in no such set, as in a river system, directions are ignored.
    fn connected_roads(&self) -> Vec<bool> {
        let (mut of_roads, mut lengths) = self.part_lengths(false);
        if lengths.iter().sum::<f64>() < 0.5 * self.length() {
            (of_roads, lengths) = self.part_lengths(true);
        }
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let least = (SCRAP_SHARE * longest).min(if self.surface.has_unit() { SCRAP_KM } else { f64::INFINITY });
        let is_usable = |&part: &u32| lengths.get(part as usize).map_or(longest == 0.0, |&length| length >= least);
        of_roads.iter().map(is_usable).collect()
    }

    /// The part of each road, which is `NONE` for one between two parts, and the length of each part.
    fn part_lengths(&self, ignores_directions: bool) -> (Vec<u32>, Vec<f64>) {
        let arcs = self.roads.iter().flat_map(|road| {
            let is_open = move |&side: &usize| ignores_directions || road.passage.paces[side].is_finite();
            (0..2).filter(is_open).map(|side| (road.ends[side], road.ends[1 - side], 0.0))
        });
        let of_junctions = strong_components(&Lists::gathered(self.junctions, arcs));
        let mut lengths = vec![0.0; self.junctions];
        let part_of = |road: &Road| match road.ends.map(|end| of_junctions[end as usize]) {
            [one, other] if one == other => {
                lengths[one as usize] += road.length;
                one
            }
            _ => NONE,
        };
        (self.roads.iter().map(part_of).collect(), lengths)
    }
}
