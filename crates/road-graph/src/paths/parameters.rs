//! The parameters of contracting and searching. They affect speed and never a result.
//!
//! Work is counted in rough nanoseconds.

/// What a search spends on taking a node from its queue, and on looking at an arc.
pub(super) const NODE_WORK: usize = 50;
pub(super) const ARC_WORK: usize = 2;
/// What a search for witnesses spends on an arc, for each block of neighbours.
pub(super) const RELAXING_WORK: usize = 2;
/// Up to this many searches, nothing is contracted.
pub(super) const FEW_SEARCHES: usize = 6;
/// A round tries this share of the nodes, those with the lowest scores.
pub(super) const ROUND_SHARE: f64 = 0.15;
/// What a node's score rises by for each level of contracted nodes below it, which keeps the hierarchy shallow.
pub(super) const LEVEL_SCORE: f32 = 0.1;
/// The passes of a search for witnesses. A third finds few more.
pub(super) const WITNESS_PASSES: usize = 2;
/// A node with more neighbours than this stays in the core.
pub(super) const MAX_NEIGHBOURS: usize = 200;
/// So does a node next to one with more than this, whose list is too long to edit.
pub(super) const MAX_NEIGHBOURS_BESIDE: usize = 4000;
/// A sweep serves this many origins at once, which fills one cache line for each node.
pub(super) const LANES: usize = 8;
/// There are at least this many hubs for each origin. With fewer, ever more pairs would pass none of them.
pub(super) const HUBS_PER_ORIGIN: usize = 4;
/// A thread takes this many short searches at a time.
pub(super) const BATCH: usize = 256;
