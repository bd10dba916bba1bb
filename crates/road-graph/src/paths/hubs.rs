//! A table in factors, for when the whole one does not fit.
//!
//! The hubs are the highest nodes of a hierarchy, as in transit node routing. A shortest path either leaves them at one of
//! the few around its destination, or is so short that it passes none.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::contraction::Purpose;
use super::hierarchy::Hierarchy;
use super::parameters::{BATCH, HUBS_PER_ORIGIN};
use super::search::Search;
use super::table::Sweep;
use super::{Lists, SEARCHING};
use crate::error::{Error, Result};
use crate::{Graph, Watch};

/// The lists may always have this many entries.
const FEW_VALUES: usize = 1 << 20;

/// The shortest paths from some origins to some destinations. A pair's value is the least among its `direct` value and its
/// sums through the destination's hubs, divided by `scale`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hubs {
    /// A row for each hub, with the value from each origin to it.
    pub rows: Vec<f64>,
    /// For each destination, its hubs with the value from there.
    pub exits: Lists,
    /// For each destination, the origins with a path that passes no hub.
    pub direct: Lists,
    /// What the values are multiplied by, which makes them whole numbers if the graph's have few decimals.
    pub scale: f64,
}

impl Hubs {
    /// The most origins.
    pub const MAX_ORIGINS: usize = 1 << 16;
}

impl Graph {
    /// The same values as [`table`](Self::table) gives, in at most `most_values` numbers for the hubs' rows and as
    /// many for the lists.
    pub fn hubs(&self, origins: &[u32], destinations: &[u32], most_values: usize, watch: &Watch) -> Result<Hubs> {
        let too_large = || Error::TooLarge(format!("the routes from {} places do not fit into memory", origins.len()));
        if origins.len() > Hubs::MAX_ORIGINS {
            return Err(too_large());
        }
        let largest_core = most_values / origins.len().max(1);
        let purpose = Purpose { searches: origins.len(), largest_core };
        let hierarchy = Hierarchy::new(self, false, purpose, watch)?;
        if hierarchy.core > purpose.largest_core {
            return Err(too_large());
        }
        let (origins, destinations) = (hierarchy.ranks_of(origins), hierarchy.ranks_of(destinations));
        let hubs = (HUBS_PER_ORIGIN * origins.len()).clamp(hierarchy.core, largest_core).min(self.nodes);
        let top = Top { hierarchy: &hierarchy, hubs };
        let lists = top.lists(&origins, &destinations, most_values.max(FEW_VALUES), watch)?;
        let [mut exits, direct] = lists.ok_or_else(too_large)?;

        // Only the hubs that some destination uses get a row.
        let mut is_used = vec![false; top.hubs];
        exits.indexes_mut().iter().for_each(|&rank| is_used[rank as usize] = true);
        let used: Vec<u32> = (0..top.hubs as u32).filter(|&rank| is_used[rank as usize]).collect();
        let mut row_of = vec![0; top.hubs];
        used.iter().zip(0..).for_each(|(&rank, row)| row_of[rank as usize] = row);
        exits.indexes_mut().iter_mut().for_each(|rank| *rank = row_of[*rank as usize]);
        tracing::debug!(hubs = used.len(), exits = exits.indexes_mut().len(), "found the hubs");
        let cell = |origin, hub| hub * origins.len() + origin;
        let rows = Sweep::new(&hierarchy, &used).table(&hierarchy, &origins, cell, watch)?;
        Ok(Hubs { rows, exits, direct, scale: self.scale })
    }
}

/// A hierarchy whose first ranks are hubs, the core among them.
struct Top<'a> {
    hierarchy: &'a Hierarchy,
    hubs: usize,
}

impl Top<'_> {
    fn is_hub(&self, rank: u32) -> bool {
        (rank as usize) < self.hubs
    }

    /// The exits and the direct origins of each destination. `None` if they have more than `most_values` entries.
    fn lists(
        &self,
        origins: &[u32],
        destinations: &[u32],
        most_values: usize,
        watch: &Watch,
    ) -> Result<Option<[Lists; 2]>> {
        let (below_hubs, order) = (self.origins_below_hubs(origins), self.by_nearest_hub(destinations));
        let batches: Vec<_> = order.chunks(BATCH).collect();
        let scratch = || (Search::new(self.hierarchy.ranks.len()), Search::new(origins.len()));
        let listed = AtomicUsize::new(0);
        let fits = || listed.load(Relaxed) <= most_values;
        let parts = watch.share(SEARCHING, batches.len(), scratch, |(search, nearest), batch| {
            let (mut exits, mut direct) = (Lists::default(), Lists::default());
            for &index in batches[batch].iter().take_while(|_| fits()) {
                nearest.clear();
                search.start(destinations[index]);
                while let Some((rank, down)) = search.settle() {
                    if !self.is_hub(rank) && !self.has_shorter_way(search, rank) {
                        self.hierarchy.downward.of(rank).for_each(|(above, arc)| search.offer(above, down + arc));
                        below_hubs.of(rank).for_each(|(origin, up)| nearest.offer(origin, up + down));
                    }
                }
                direct.push(nearest.reached());
                exits.push(self.exits(search));
            }
            listed.fetch_add(exits.indexes_mut().len() + direct.indexes_mut().len(), Relaxed);
            [exits, direct]
        })?;
        if !fits() {
            return Ok(None);
        }
        let mut positions = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &index)| positions[index] = position);
        let in_order = |kind: usize| {
            let mut all = Lists::default();
            positions.iter().for_each(|at| all.push(parts[at / BATCH][kind].of((at % BATCH) as u32)));
            all
        };
        Ok(Some([0, 1].map(in_order)))
    }

    /// Whether a search back from a destination knows a shorter way from a node than its own, by a node above it.
    fn has_shorter_way(&self, search: &Search, rank: u32) -> bool {
        let own = search.value(rank);
        self.hierarchy.upward.of(rank).any(|(next, arc)| arc + search.value(next) < own)
    }

    /// The hubs that such a search has reached, without those from which the way is shorter by another.
    fn exits(&self, search: &mut Search) -> Vec<(u32, f64)> {
        let mut exits: Vec<_> = search.reached().filter(|&(rank, _)| self.is_hub(rank)).collect();
        exits.sort_unstable_by_key(|&(rank, _)| Reverse(rank));
        for &(rank, _) in &exits {
            let down = search.value(rank);
            self.hierarchy.downward.of(rank).for_each(|(above, arc)| search.note(above, down + arc));
        }
        for &(rank, _) in exits.iter().rev() {
            let by_others = self.hierarchy.upward.of(rank).map(|(next, arc)| arc + search.value(next));
            search.note(rank, by_others.fold(f64::INFINITY, f64::min));
        }
        exits.retain(|&(rank, value)| value <= search.value(rank));
        exits
    }

    /// The indexes of the `destinations`, with those around one hub together. Their searches then meet the same nodes, which
    /// stay in the cache.
    fn by_nearest_hub(&self, destinations: &[u32]) -> Vec<usize> {
        let mut nearest: Vec<(f64, u32)> = (0..self.hubs as u32).map(|hub| (0.0, hub)).collect();
        for rank in self.hubs..self.hierarchy.ranks.len() {
            let by = |(above, arc): (u32, f64)| (nearest[above as usize].0 + arc, nearest[above as usize].1);
            let least = self.hierarchy.downward.of(rank as u32).map(by).min_by(|one, other| one.0.total_cmp(&other.0));
            nearest.push(least.unwrap_or((f64::INFINITY, u32::MAX)));
        }
        let mut order: Vec<usize> = (0..destinations.len()).collect();
        order.sort_by_cached_key(|&index| nearest[destinations[index] as usize].1);
        order
    }

    /// For each node below the hubs, the indexes of the `origins` that lead up to it.
    fn origins_below_hubs(&self, origins: &[u32]) -> Lists {
        let nodes = self.hierarchy.ranks.len();
        let (mut search, mut reached) = (Search::new(nodes), Lists::default());
        for &origin in origins {
            search.start(origin);
            while let Some((rank, value)) = search.settle() {
                if !self.is_hub(rank) {
                    self.hierarchy.upward.of(rank).for_each(|(next, arc)| search.offer(next, value + arc));
                }
            }
            reached.push(search.reached().filter(|&(rank, _)| !self.is_hub(rank)));
        }
        reached.transposed(nodes)
    }
}
