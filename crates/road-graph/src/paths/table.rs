//! Whole tables: from each origin a search up and across the core, then one sweep down to all destinations.
//!
//! The sweep is the one known as RPHAST. It visits only the nodes above some destination, in
//! the order of their ranks and without a queue.

use std::sync::{Mutex, PoisonError};

use super::contraction::Purpose;
use super::hierarchy::Hierarchy;
use super::parameters::LANES;
use super::search::Search;
use super::{Lists, SEARCHING};
use crate::error::Result;
use crate::{Graph, Watch};

const UNUSED: u32 = u32::MAX;

/// The part of a hierarchy that leads down to some destinations.
pub(super) struct Sweep {
    /// Each rank's place in the sweep, or `UNUSED`.
    slots: Vec<u32>,
    /// For each slot, the arcs from earlier slots.
    arcs: Lists,
    /// The slot of each destination.
    destinations: Vec<u32>,
}

impl Graph {
    /// The value of the shortest path from every origin to every destination, or infinity where there is none. The table
    /// has a row for each destination, with a value for each origin.
    pub fn table(&self, origins: &[u32], destinations: &[u32], watch: &Watch) -> Result<Vec<f64>> {
        // The searches start from the side that has fewer nodes.
        let is_reversed = destinations.len() < origins.len();
        let (starts, ends) = if is_reversed { (destinations, origins) } else { (origins, destinations) };
        let purpose = Purpose { searches: starts.len(), largest_core: usize::MAX };
        let hierarchy = Hierarchy::new(self, is_reversed, purpose, watch)?;
        let cell = |start, end| if is_reversed { start * ends.len() + end } else { end * starts.len() + start };
        let sweep = Sweep::new(&hierarchy, &hierarchy.ranks_of(ends));
        let mut table = sweep.table(&hierarchy, &hierarchy.ranks_of(starts), cell, watch)?;
        table.iter_mut().for_each(|value| *value /= self.scale);
        Ok(table)
    }
}

impl Sweep {
    /// `destinations` are ranks.
    pub(super) fn new(hierarchy: &Hierarchy, destinations: &[u32]) -> Self {
        let mut slots = vec![UNUSED; hierarchy.ranks.len()];
        destinations.iter().for_each(|&rank| slots[rank as usize] = 0);
        for rank in (0..slots.len()).rev() {
            if slots[rank] != UNUSED {
                hierarchy.downward.of(rank as u32).for_each(|(above, _)| slots[above as usize] = 0);
            }
        }
        let mut arcs = Lists::default();
        for rank in 0..slots.len() {
            if slots[rank] != UNUSED {
                slots[rank] = arcs.len() as u32;
                arcs.push(hierarchy.downward.of(rank as u32).map(|(above, value)| (slots[above as usize], value)));
            }
        }
        Self { destinations: destinations.iter().map(|&rank| slots[rank as usize]).collect(), slots, arcs }
    }

    /// `origins` are ranks, and `cell` says where the value of an origin and a destination goes, by their indexes.
    pub(super) fn table(
        &self,
        hierarchy: &Hierarchy,
        origins: &[u32],
        cell: impl Fn(usize, usize) -> usize + Sync,
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let table = Mutex::new(vec![0.0; origins.len() * self.destinations.len()]);
        let scratch = || (Search::new(self.slots.len()), vec![[0.0; LANES]; self.arcs.len()]);
        watch.share(SEARCHING, origins.len().div_ceil(LANES), scratch, |(search, values), batch| {
            let first = batch * LANES;
            let origins = &origins[first..origins.len().min(first + LANES)];
            values.fill([f64::INFINITY; LANES]);
            for (lane, &origin) in origins.iter().enumerate() {
                search.run(&hierarchy.upward, origin, f64::MAX);
                for (rank, value) in search.reached().filter(|&(rank, _)| self.slots[rank as usize] != UNUSED) {
                    values[self.slots[rank as usize] as usize][lane] = value;
                }
            }
            self.descend(values);
            let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
            for (destination, &slot) in self.destinations.iter().enumerate() {
                for (lane, &value) in values[slot as usize][..origins.len()].iter().enumerate() {
                    table[cell(first + lane, destination)] = value;
                }
            }
        })?;
        Ok(table.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn descend(&self, values: &mut [[f64; LANES]]) {
        for slot in 0..values.len() {
            let mut least = values[slot];
            for (above, arc) in self.arcs.of(slot as u32) {
                for (least, above) in least.iter_mut().zip(&values[above as usize]) {
                    *least = if above + arc < *least { above + arc } else { *least };
                }
            }
            values[slot] = least;
        }
    }
}
