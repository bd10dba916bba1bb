//! The open nodes, in bounded memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::bound::Node;
use crate::scaled::Value;

pub(super) struct Frontier {
    /// By bound, then by arrival.
    nodes: BTreeMap<(Value, u64), (Node, usize)>,
    arrivals: u64,
    bytes: usize,
    budget: usize,
    /// The root's multipliers and usage, to share once nodes can no longer afford their own.
    common: (Arc<[f64]>, Arc<[f32]>),
}

impl Frontier {
    pub(super) fn new(budget: usize, root: &Node) -> Self {
        Self {
            nodes: BTreeMap::new(),
            arrivals: 0,
            bytes: 0,
            budget,
            common: (root.multipliers.clone(), root.usage.clone()),
        }
    }

    pub(super) fn push(&mut self, mut node: Node) {
        let mut bytes = node.bytes();
        if self.bytes > 2 * self.budget {
            bytes -= node.start_bytes();
            (node.multipliers, node.usage) = self.common.clone();
        }
        self.bytes += bytes;
        self.arrivals += 1;
        self.nodes.insert((node.bound, self.arrivals), (node, bytes));
    }

    /// The node of least bound, which raises the overall bound soonest. Over budget, the node of greatest bound
    /// instead: that is depth first, and closes nodes as fast as it opens them.
    pub(super) fn pop(&mut self) -> Option<Node> {
        let (_, (node, bytes)) = if self.bytes > self.budget { self.nodes.pop_last() } else { self.nodes.pop_first() }?;
        self.bytes -= bytes;
        Some(node)
    }

    /// Lowers the budget so far that it goes depth first from now on, and new nodes share their multipliers.
    pub(super) fn stop_growing(&mut self) {
        self.budget = self.budget.min(self.bytes / 2);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub(super) fn least_bound(&self) -> Value {
        self.nodes.first_key_value().map_or(Value::MAX, |(&(bound, _), _)| bound)
    }
}
