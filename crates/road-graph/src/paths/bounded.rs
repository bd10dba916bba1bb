//! The pairs within a limit, by a plain Dijkstra from each origin that stops there.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::search::Search;
use super::{Lists, SEARCHING};
use crate::error::Result;
use crate::{Graph, Watch};

/// So many origins are tried first, to see how much all of them will take.
const SAMPLE: usize = 32;
/// Past this many visits to each node, contracting the graph is quicker.
const MAX_VISITS_PER_NODE: usize = 100;

impl Graph {
    /// For each destination, the origins from which a path of at most `limit` leads to it, by their indexes.
    ///
    /// `None` if that is more than `most_pairs` pairs, or if the limit is so wide that [`hubs`](Self::hubs) are quicker.
    pub fn within(
        &self,
        origins: &[u32],
        destinations: &[u32],
        limit: f64,
        most_pairs: usize,
        watch: &Watch,
    ) -> Result<Option<Lists>> {
        let arcs = Lists::gathered(self.nodes, self.arcs());
        let at_nodes =
            Lists::gathered(self.nodes, destinations.iter().zip(0..).map(|(&node, index)| (node, index, 0.0)));
        let row_of = |search: &mut Search, origin: u32| {
            // A value that rounds to the limit lies below the next number.
            search.run(&arcs, origin, (limit.next_up() * self.scale).min(f64::MAX));
            let near =
                search.reached().map(|(node, value)| (node, value / self.scale)).filter(|&(_, value)| value <= limit);
            let mut row = Lists::default();
            row.push(near.flat_map(|(node, value)| at_nodes.of(node).map(move |(index, _)| (index, value))));
            row
        };

        let (stride, mut search) = (origins.len().div_ceil(SAMPLE).max(1), Search::new(self.nodes));
        let (mut visits, mut pairs) = (0, 0);
        for &origin in origins.iter().step_by(stride) {
            watch.report(SEARCHING, 0, 1)?;
            pairs += stride * row_of(&mut search, origin).of(0).count();
            visits += stride * search.reached().count();
            // Hubs take a row of all origins each, so they are no way out where the origins are very many.
            if pairs > most_pairs
                || visits > MAX_VISITS_PER_NODE * self.nodes && origins.len() <= super::Hubs::MAX_ORIGINS
            {
                return Ok(None);
            }
        }
        let pairs = AtomicUsize::new(0);
        let task = |search: &mut Search, index: usize| {
            let row = (pairs.load(Relaxed) <= most_pairs).then(|| row_of(search, origins[index]))?;
            pairs.fetch_add(row.of(0).count(), Relaxed);
            Some(row)
        };
        let rows = watch.share(SEARCHING, origins.len(), || Search::new(self.nodes), task)?;
        let fits = pairs.into_inner() <= most_pairs;
        Ok(fits.then(|| Lists::joined(rows.into_iter().flatten()).transposed(destinations.len())))
    }
}
