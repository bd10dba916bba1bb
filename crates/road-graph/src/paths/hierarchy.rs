//! A contracted graph.

use super::Lists;

/// A graph with shortcuts, in which some shortest path between any two nodes leads up, perhaps across the core, and down.
///
/// Its nodes go by rank: the core comes first, and every other node comes after all that are above it.
pub(super) struct Hierarchy {
    /// The rank of each node of the graph.
    pub ranks: Vec<u32>,
    /// The number of nodes that are not contracted.
    pub core: usize,
    /// The arcs from each node to those above it, or to others in the core.
    pub upward: Lists,
    /// The arcs into each node from those above it. The core has none.
    pub downward: Lists,
}

impl Hierarchy {
    pub(super) fn ranks_of(&self, nodes: &[u32]) -> Vec<u32> {
        nodes.iter().map(|&node| self.ranks[node as usize]).collect()
    }
}
