//! What the branch and bound needs from a kind of problem.

use std::sync::Arc;

use tsa_engine::Interrupt;

use super::task::Task;
use crate::bound::{Estimate, Matrix, Node};
use crate::scaled::{Site, Value};

/// Bounds the nodes of one kind of problem, on one thread.
pub(super) trait NodeSolver: Send {
    /// Raises a node's lower bound towards the task's cutoff, and gives the task any plan that it comes upon.
    fn raise_bound(
        &mut self,
        node: &mut Node,
        estimate: &mut Estimate,
        task: &mut Task,
        stage: Stage,
        interrupt: &Interrupt,
    );

    /// The sites that the relaxation of the last node favours.
    fn favoured_sites(&self, node: &Node, estimate: &Estimate) -> Vec<Site>;

    /// Prices a node whose sites are all decided. Returns whether that is the end of it.
    fn solve_decided(&mut self, node: &mut Node, task: &mut Task, interrupt: &Interrupt) -> bool;

    /// Branches on the node that was just bounded, or gives it back to be split on a site by its usage. It must not give
    /// back one that [`solve_decided`](Self::solve_decided) has left open.
    fn branch(&mut self, node: Node, _task: &mut Task, _interrupt: &Interrupt) -> Option<Node> {
        Some(node)
    }

    /// Whether the last bound was precise enough to learn pseudo-costs from.
    fn was_precise(&self) -> bool;

    /// Whether a pass at the root has gained so little that branching would be the better use of the work.
    fn is_root_idle(&self, pass: &RootPass) -> bool;

    /// How to go on below a root that has just had its last pass, and whose good plans open about `plan_size` sites.
    fn strategy(&self, root: &Node, pass: &RootPass, plan_size: usize) -> Strategy;

    /// Follows the strategy from now on.
    fn adopt(&mut self, _strategy: &Strategy) {}
}

/// Where a node is bounded.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Root {
        /// Counts from 1.
        pass: u32,
        /// Whether the multipliers come from a similar problem, and not from a guess.
        is_warm: bool,
    },
    Branch,
}

/// What one pass at the root has done.
pub(super) struct RootPass {
    /// The lower bound after it, and how much of that it added.
    pub(super) bound: Value,
    pub(super) gain: Value,
    /// From the bound up to the cutoff that it began with.
    pub(super) gap: Value,
    /// How many sites were free when it began.
    pub(super) free_before: usize,
    /// Whether the duals have stopped swinging and drifting.
    pub(super) are_duals_settled: bool,
}

#[derive(Default)]
pub(super) struct Strategy {
    /// The costs for the coarse bound, where that is the quicker way to a proof.
    pub(super) matrix: Option<Arc<Matrix>>,
    /// Whether the regional bound is still to be set up.
    pub(super) wants_regions: bool,
    /// Whether dives from the root are the search's best source of new plans.
    pub(super) wants_dives: bool,
}
