//! A table in factors, for when the whole one does not fit.
//!
//! The hubs are the core of a hierarchy, as in transit node routing. A shortest path either
//! leaves the core at one of the few hubs around its destination, or is so short that it never enters it.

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
        let smallest_core = largest_core.min(HUBS_PER_ORIGIN * origins.len());
        let purpose = Purpose { searches: origins.len(), largest_core, smallest_core };
        let hierarchy = Hierarchy::new(self, false, purpose, watch)?;
        if hierarchy.core > purpose.largest_core {
            return Err(too_large());
        }
        let (origins, destinations) = (hierarchy.ranks_of(origins), hierarchy.ranks_of(destinations));
        let below_core = hierarchy.origins_below_core(&origins);
        let scratch = || (Search::new(self.nodes), Search::new(origins.len()));
        let listed = AtomicUsize::new(0);
        let fits = || listed.load(Relaxed) <= most_values.max(FEW_VALUES);
        let parts =
            watch.share(SEARCHING, destinations.len().div_ceil(BATCH), scratch, |(search, nearest), batch| {
                let (mut exits, mut direct) = (Lists::default(), Lists::default());
                for &destination in destinations.iter().skip(batch * BATCH).take(BATCH).take_while(|_| fits()) {
                    search.run(&hierarchy.downward, destination, f64::MAX);
                    let is_exit = |&(rank, value): &(u32, f64)| {
                        let mut onward = hierarchy.upward.of(rank);
                        (rank as usize) < hierarchy.core && !onward.any(|(next, arc)| arc + search.value(next) < value)
                    };
                    exits.push(search.reached().filter(is_exit));
                    nearest.clear();
                    for (rank, down) in search.reached() {
                        below_core.of(rank).for_each(|(origin, up)| nearest.offer(origin, up + down));
                    }
                    direct.push(nearest.reached());
                }
                listed.fetch_add(exits.indexes_mut().len() + direct.indexes_mut().len(), Relaxed);
                (exits, direct)
            })?;
        if !fits() {
            return Err(too_large());
        }
        let (exits, direct): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let (mut exits, direct) = (Lists::joined(exits), Lists::joined(direct));

        // Only the hubs that some destination uses get a row.
        let mut is_used = vec![false; hierarchy.core];
        exits.indexes_mut().iter().for_each(|&rank| is_used[rank as usize] = true);
        let used: Vec<u32> = (0..hierarchy.core as u32).filter(|&rank| is_used[rank as usize]).collect();
        let mut row_of = vec![0; hierarchy.core];
        used.iter().zip(0..).for_each(|(&rank, row)| row_of[rank as usize] = row);
        exits.indexes_mut().iter_mut().for_each(|rank| *rank = row_of[*rank as usize]);
        tracing::debug!(hubs = used.len(), exits = exits.indexes_mut().len(), "found the hubs");
        let cell = |origin, hub| hub * origins.len() + origin;
        let rows = Sweep::new(&hierarchy, &used).table(&hierarchy, &origins, cell, watch)?;
        Ok(Hubs { rows, exits, direct, scale: self.scale })
    }
}

impl Hierarchy {
    /// For each node below the core, the indexes of the `origins` that lead up to it.
    fn origins_below_core(&self, origins: &[u32]) -> Lists {
        let (mut search, mut reached) = (Search::new(self.ranks.len()), Lists::default());
        let is_below = |&(rank, _): &(u32, f64)| rank as usize >= self.core;
        for &origin in origins {
            search.start(origin);
            while let Some((rank, value)) = search.settle() {
                if is_below(&(rank, value)) {
                    self.upward.of(rank).for_each(|(next, arc)| search.offer(next, value + arc));
                }
            }
            reached.push(search.reached().filter(is_below));
        }
        reached.transposed(self.ranks.len())
    }
}
