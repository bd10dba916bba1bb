//! One thread's work in the branch and bound: bound a node, fix sites by their reduced costs, and branch.

use std::sync::Arc;

use fearless_simd::Level;
use tsa_engine::Interrupt;

use super::capacitated::CapacitatedNodes;
use super::linear::LinearNodes;
use super::multicover::MulticoverNodes;
use super::node_solver::{NodeSolver, Stage};
use super::parameters::explorer::NODE_WORK;
use super::pseudo_costs::Lesson;
use super::task::Task;
use super::uncapacitated::UncapacitatedNodes;
use crate::bound::{Branching, Estimate, Node};
use crate::certificate::Steps;
use crate::heuristic::Heuristic;
use crate::scaled::{Kind, ScaledCosts, Site};

/// How fractional a usage is. Times the fixed cost, it ranks sites for branching where bounds are too rough for
/// pseudo-costs.
///
/// It rises from 0 to a peak at a usage of 0.6 and falls again. A dear site whose usage is a little above a half moves
/// the bound most on both sides.
fn indecision(usage: f32) -> f32 {
    const FALL: f32 = 1.5;
    // Slightly more than `FALL`, so that a usage of 1 ranks above one of 0.
    const INTERCEPT: f32 = 1.501;
    usage.min(INTERCEPT - FALL * usage)
}

pub(super) struct Explorer<'a> {
    pub(super) scaled: &'a ScaledCosts<'a>,
    /// What the last node's relaxation found.
    pub(super) estimate: Estimate,
    pub(super) solver: Box<dyn NodeSolver + 'a>,
}

impl<'a> Explorer<'a> {
    /// Only with capacities are the step `weights` used.
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, weights: &Arc<[f64]>, level: Level) -> Self {
        let solver: Box<dyn NodeSolver> = match scaled.kind {
            Kind::General | Kind::Map => Box::new(UncapacitatedNodes::new(scaled, level)),
            Kind::Multicover(times) => Box::new(MulticoverNodes::new(scaled, times)),
            Kind::Split(amounts) | Kind::Single(amounts) => {
                Box::new(CapacitatedNodes::new(scaled, amounts, weights.clone(), level))
            }
        };
        Self { scaled, estimate: Estimate::default(), solver }
    }

    /// For the descendants of a node, which are those of the branch and cut if it has a program.
    pub(super) fn for_node(scaled: &'a ScaledCosts<'a>, node: &Node, weights: &Arc<[f64]>, level: Level) -> Self {
        if node.program.is_none() {
            return Self::new(scaled, weights, level);
        }
        let capacitated =
            scaled.kind.amounts().map(|amounts| CapacitatedNodes::new(scaled, amounts, Arc::default(), level));
        Self { scaled, estimate: Estimate::default(), solver: Box::new(LinearNodes::new(scaled, capacitated)) }
    }

    /// Goes depth first until the task's nodes are closed or `budget` is spent.
    pub(super) fn explore(&mut self, task: &mut Task, budget: u64, interrupt: &Interrupt) {
        while task.work < budget
            && interrupt.check().is_none()
            && let Some(mut node) = task.stack.pop()
        {
            task.nodes += 1;
            if self.tighten(&mut node, Stage::Branch, task, interrupt) {
                self.branch(node, task, interrupt);
            }
        }
    }

    /// Raises the node's bound and fixes the sites that it decides. Returns whether anything is left to look at.
    pub(super) fn tighten(&mut self, node: &mut Node, stage: Stage, task: &mut Task, interrupt: &Interrupt) -> bool {
        let is_open = self.bound_and_fix(node, stage, task, interrupt);
        if !is_open {
            task.record(Steps::leaf);
        }
        is_open
    }

    fn bound_and_fix(&mut self, node: &mut Node, stage: Stage, task: &mut Task, interrupt: &Interrupt) -> bool {
        if task.discards(node.bound) || self.solves_outright(node, task, interrupt) {
            return false;
        }
        let had_free_sites = !node.free.is_empty();
        self.solver.raise_bound(node, &mut self.estimate, task, stage, interrupt);
        task.lessons.extend(
            node.origin.take().map(|origin| Lesson::of(origin, self.estimate.bound.min(task.incumbent.cutoff))),
        );
        task.work += self.estimate.work + NODE_WORK;
        node.bound = node.bound.max(self.estimate.bound);
        if task.discards(node.bound) {
            return false;
        }
        self.fix(node, task);
        if task.hint.is_none() {
            task.hint = Some(self.solver.favoured_sites(node, &self.estimate));
        }
        if !had_free_sites {
            return true;
        }
        // The count decides all free sites or none, but another row may decide some.
        let free_before = (!self.scaled.rules.rows().is_empty()).then(|| node.free.clone());
        let is_done = self.solves_outright(node, task, interrupt);
        if let Some(before) = free_before {
            self.estimate.narrow(&before, &node.free);
        }
        !is_done
    }

    /// Decides the sites that the rules leave no choice for, and prices the node if that is all of them. Returns
    /// whether the node is done with.
    fn solves_outright(&mut self, node: &mut Node, task: &mut Task, interrupt: &Interrupt) -> bool {
        !node.propagate(&self.scaled.rules) || node.free.is_empty() && self.solver.solve_decided(node, task, interrupt)
    }

    /// Reduced-cost fixing: decides each site whose other state would lift the lower bound to the cutoff.
    fn fix(&mut self, node: &mut Node, task: &mut Task) {
        let Estimate { bound, reduced_costs, usage, .. } = &mut self.estimate;
        let mut kept = 0;
        for index in 0..node.free.len() {
            if !task.discards(*bound + reduced_costs[index].abs()) {
                (node.free[kept], reduced_costs[kept], usage[kept]) =
                    (node.free[index], reduced_costs[index], usage[index]);
                kept += 1;
            } else {
                let (site, opens) = (node.free[index], reduced_costs[index] < 0);
                node.open.extend(opens.then_some(site));
                task.record(|steps| steps.fixing(site, opens));
            }
        }
        node.free.truncate(kept);
    }

    /// Splits the node that was just tightened on one site, unless its solver has a better way, and stacks the open side
    /// to be looked at first.
    pub(super) fn branch(&mut self, node: Node, task: &mut Task, interrupt: &Interrupt) {
        let Some(mut node) = self.solver.branch(node, task, interrupt) else { return };
        let Estimate { bound, reduced_costs, usage, .. } = &self.estimate;
        let learns = self.solver.was_precise() && self.scaled.uses(Heuristic::PseudoCosts);
        let score = |(&site, &usage): (&Site, &f32)| match learns {
            true => task.pseudo_costs.promise(site, usage),
            false => indecision(usage) * self.scaled.fixed[site as usize].max(1) as f32,
        };
        let scores = node.free.iter().zip(usage).map(score).enumerate();
        let (index, _) = scores.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let site = node.free.remove(index);
        task.record(|steps| steps.branching(site));
        let mut opened = node.clone();
        opened.open.push(site);
        opened.bound = node.bound.max(bound + reduced_costs[index].max(0));
        node.bound = node.bound.max(bound - reduced_costs[index].min(0));
        let origin =
            |is_opened, distance| learns.then_some(Branching { key: site, is_opened, distance, bound_before: *bound });
        (node.origin, opened.origin) = (origin(false, usage[index]), origin(true, 1.0 - usage[index]));
        task.stack.extend([node, opened]);
    }
}
