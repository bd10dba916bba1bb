//! Nodes of maximal covering by several sites.

use tsa_engine::Interrupt;

use super::node_solver::{NodeSolver, RootPass, Stage, Strategy};
use super::parameters::uncapacitated::{IDLE_DIVISOR, LONGEST_PASS, PASS_GROWTH};
use super::task::Task;
use crate::bound::{Estimate, Multicover, Node, Pace};
use crate::scaled::{ScaledCosts, Site};

pub(super) struct MulticoverNodes<'a> {
    scaled: &'a ScaledCosts<'a>,
    relaxation: Multicover<'a>,
    /// It carries over from one pass at the root to the next.
    root_pace: Pace,
    /// The last node's usage, rounded to a plan.
    rounded: Vec<Site>,
}

impl<'a> MulticoverNodes<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, times: usize) -> Self {
        Self { scaled, relaxation: Multicover::new(scaled, times), root_pace: Pace::MULTICOVER, rounded: Vec::new() }
    }
}

impl NodeSolver for MulticoverNodes<'_> {
    fn raise_bound(
        &mut self,
        node: &mut Node,
        estimate: &mut Estimate,
        task: &mut Task,
        stage: Stage,
        interrupt: &Interrupt,
    ) {
        let pace = match stage {
            Stage::Root { pass, .. } => {
                self.root_pace =
                    Pace { sweeps: (PASS_GROWTH * (1 + pass)).min(LONGEST_PASS), stall: 0.0, ..self.root_pace };
                &mut self.root_pace
            }
            Stage::Branch => &mut { Pace::MULTICOVER },
        };
        self.relaxation.raise_bound(node, estimate, task.incumbent.cutoff, pace, interrupt);
        if estimate.bound >= task.incumbent.cutoff {
            return;
        }
        let (chosen, value) = self.relaxation.rounded_plan();
        self.rounded = chosen.iter().map(|&index| node.free[index as usize]).chain(node.open.iter().copied()).collect();
        if value < task.incumbent.cutoff {
            task.price(self.scaled, &self.rounded);
        }
    }

    fn favoured_sites(&self, _: &Node, _: &Estimate) -> Vec<Site> {
        self.rounded.clone()
    }

    fn solve_decided(&mut self, node: &mut Node, task: &mut Task, _: &Interrupt) -> bool {
        task.price(self.scaled, &node.open);
        true
    }

    fn was_precise(&self) -> bool {
        true
    }

    fn is_root_idle(&self, pass: &RootPass) -> bool {
        pass.gain <= pass.gap / IDLE_DIVISOR && pass.are_duals_settled
    }

    fn strategy(&self, _: &Node, _: &RootPass, _: usize) -> Strategy {
        Strategy::default()
    }
}
