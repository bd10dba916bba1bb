//! The first node, which is worth many passes because all others start from its duals.

use tsa_engine::Interrupt;

use super::explorer::Explorer;
use super::node_solver::{RootPass, Stage};
use super::parameters::root::{CLOSING_IN_DIVISOR, DUAL_DRIFT, IDLE_PASSES, MOST_DRIFTING_PASSES, SWINGING_PASSES};
use super::task::Task;
use crate::bound::Node;

pub(super) struct Root {
    pub(super) node: Node,
    /// Whether it starts from the multipliers of a similar problem.
    is_warm: bool,
    passes: u32,
    /// The latest passes in a row that closed almost none of the gap.
    idle_passes: u32,
    pub(super) is_closing_in: bool,
}

impl Root {
    pub(super) fn new(node: Node, is_warm: bool) -> Self {
        Self { node, is_warm, passes: 0, idle_passes: 0, is_closing_in: true }
    }

    /// `None` if nothing is left to look at.
    pub(super) fn pass(
        &mut self,
        explorer: &mut Explorer<'_>,
        task: &mut Task,
        interrupt: &Interrupt,
    ) -> Option<RootPass> {
        let (bound_before, free_before) = (self.node.bound, self.node.free.len());
        let (duals_before, cutoff) = (self.node.row_duals.clone(), task.incumbent.cutoff);
        self.passes += 1;
        if !explorer.tighten(&mut self.node, Stage::Root { pass: self.passes, is_warm: self.is_warm }, task, interrupt)
        {
            return None;
        }
        let bound = self.node.bound;
        tracing::trace!(bound = explorer.scaled.scale.least_cost(bound), free = self.node.free.len(), "root pass");
        let is_drifting =
            self.node.row_duals.have_moved(&duals_before, DUAL_DRIFT) && self.passes < MOST_DRIFTING_PASSES;
        let pass = RootPass {
            bound,
            gain: bound - bound_before,
            gap: cutoff - bound,
            free_before,
            are_duals_settled: self.is_steady() && !is_drifting,
        };
        self.is_closing_in = pass.gain > pass.gap / CLOSING_IN_DIVISOR;
        self.idle_passes = if explorer.solver.is_root_idle(&pass) { self.idle_passes + 1 } else { 0 };
        Some(pass)
    }

    /// Whether the multipliers have stopped swinging.
    pub(super) fn is_steady(&self) -> bool {
        self.passes >= if self.is_warm { 1 } else { SWINGING_PASSES }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.idle_passes >= IDLE_PASSES
    }
}
