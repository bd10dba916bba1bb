//! Nodes with capacities: bounding them, trying each relaxation's sites as a plan, and under single sourcing branching
//! on pairs once the sites are decided.

use std::sync::Arc;

use fearless_simd::Level;
use tsa_engine::{Interrupt, Random};

use super::node_solver::{NodeSolver, RootPass, Stage, Strategy};
use super::parameters::capacitated::{
    IDLE_DIVISOR, LONGEST_PASS, PACKING_SWEEPS, PASS_GROWTH, PRICING_EFFORT, TELLING_GAP,
};
use super::task::Task;
use crate::allocation::{Allocation, Packing, Transport, Verdict};
use crate::bound::{Capacitated, Decision, Estimate, Node, StepRule};
use crate::heuristic::Heuristic;
use crate::scaled::{Amounts, ScaledCosts, Site, Value};

pub(super) struct CapacitatedNodes<'a> {
    scaled: &'a ScaledCosts<'a>,
    amounts: &'a Amounts<'a>,
    level: Level,
    relaxation: Capacitated<'a>,
    /// It carries over from one pass at the root to the next.
    root_rule: StepRule,
    transport: Transport<'a>,
    packing: Packing,
}

impl<'a> CapacitatedNodes<'a> {
    pub(super) fn new(
        scaled: &'a ScaledCosts<'a>,
        amounts: &'a Amounts<'a>,
        weights: Arc<[f64]>,
        level: Level,
    ) -> Self {
        let (relaxation, transport) = (Capacitated::new(scaled, amounts, weights), Transport::new(amounts));
        Self {
            scaled,
            amounts,
            level,
            relaxation,
            root_rule: StepRule::CAPACITATED_ROOT,
            transport,
            packing: Packing::default(),
        }
    }

    /// Tries some sites in rising order as a plan, unless pricing them takes more than `work_limit`.
    pub(super) fn try_sites(&mut self, open: &[Site], work_limit: u64, task: &mut Task, interrupt: &Interrupt) {
        if self.scaled.allows(open) && is_new(open, task) {
            let guess = |site| self.relaxation.price(site);
            self.transport.work_limit = work_limit;
            if self.transport.solve(open, guess, task.incumbent.cost, interrupt) == Verdict::Optimal {
                self.offer_plan(task, interrupt);
            }
            task.work += std::mem::take(&mut self.transport.work);
        }
    }

    /// Offers the transport's plan as it is, or packed for single sourcing.
    fn offer_plan(&mut self, task: &mut Task, interrupt: &Interrupt) {
        let allocation = if self.amounts.is_single() {
            let allowance = task.incumbent.cost - self.transport.cost();
            let mut random = Random::new(hash(self.transport.open()));
            let sweeps = if self.scaled.uses(Heuristic::Annealing) { PACKING_SWEEPS } else { 0 };
            self.packing.pack(self.amounts, &self.transport, sweeps, allowance, &mut random, interrupt)
        } else {
            Some(self.transport.allocation())
        };
        task.work += std::mem::take(&mut self.packing.work);
        allocation
            .into_iter()
            .for_each(|allocation| task.incumbent.consider_allocation(self.scaled, &allocation.into()));
    }
}

impl NodeSolver for CapacitatedNodes<'_> {
    /// Raises the bound, and tries the sites that the relaxation chose as a plan.
    fn raise_bound(
        &mut self,
        node: &mut Node,
        estimate: &mut Estimate,
        task: &mut Task,
        stage: Stage,
        interrupt: &Interrupt,
    ) {
        let rule = match stage {
            Stage::Root { pass, .. } => {
                self.root_rule.iterations = (PASS_GROWTH * (1 + pass)).min(LONGEST_PASS);
                &mut self.root_rule
            }
            Stage::Branch => &mut { StepRule::CAPACITATED },
        };
        self.relaxation.raise_bound(self.level, node, estimate, task.incumbent.cutoff, rule, interrupt);
        if matches!(stage, Stage::Root { .. }) && estimate.bound < task.incumbent.cutoff {
            let mut usage = vec![0.0; self.scaled.site_count()];
            estimate.usage_of(node).for_each(|(site, used)| usage[site as usize] = used);
            node.usage = usage.into();
        }
        if let Some((open, homes)) = self.relaxation.take_plan() {
            task.incumbent
                .consider_allocation(self.scaled, &Allocation::single_sourced(self.amounts, open, homes).into());
        }
        if estimate.bound.max(node.bound) >= task.incumbent.cutoff
            || node.free.is_empty()
            || self.amounts.is_large() && task.incumbent.cost.is_finite()
            || !self.scaled.uses(Heuristic::NodePlans)
        {
            return;
        }
        self.try_sites(&self.relaxation.chosen_sites(), PRICING_EFFORT * estimate.work, task, interrupt);
    }

    fn favoured_sites(&self, _: &Node, _: &Estimate) -> Vec<Site> {
        self.relaxation.chosen_sites()
    }

    /// Solves the transportation problem of a node whose sites are all decided. That ends the node where demand may be
    /// split, and bounds it under single sourcing. Returns whether the node is done with.
    fn solve_decided(&mut self, node: &mut Node, task: &mut Task, interrupt: &Interrupt) -> bool {
        if !node.decisions.is_empty() {
            return false;
        }
        if !self.scaled.allows(&node.open) {
            return true;
        }
        node.open.sort_unstable();
        self.transport.work_limit = u64::MAX;
        let verdict = self.transport.solve(&node.open, |_| 0.0, f64::INFINITY, interrupt);
        task.work +=
            std::mem::take(&mut self.transport.work) + (2 * self.scaled.customer_count() * node.open.len()) as u64;
        match verdict {
            Verdict::Infeasible => return true,
            Verdict::Optimal => {}
            // The node stays open, so that its bound still counts.
            Verdict::TooDear | Verdict::Interrupted => {
                task.stack.push(node.clone());
                return true;
            }
        }
        let bound = self.transport.safe_bound();
        let is_whole = !self.amounts.is_single() && self.scaled.scale.whole_bits().is_some();
        let bound = if is_whole { bound.ceil() } else { bound };
        if bound < task.incumbent.cost && (!self.amounts.is_single() || is_new(&node.open, task)) {
            self.offer_plan(task, interrupt);
        }
        let is_done = !self.amounts.is_single() || task.incumbent.is_proven_by(self.scaled, bound);
        if is_done {
            task.solved_bound = task.solved_bound.min(bound);
        }
        is_done
    }

    /// Once all sites are decided, splits a node on whether one customer goes to one site, and stacks the side where it
    /// does to be looked at first.
    fn branch(&mut self, node: Node, task: &mut Task, _: &Interrupt) -> Option<Node> {
        if !node.free.is_empty() {
            return Some(node);
        }
        let Some((customer, site)) = self.relaxation.undecided_pair(&node.open) else {
            match self.relaxation.decided_homes() {
                Some(homes) if !self.amounts.keeps_loads(&node.open, &homes) => {}
                Some(homes) => task.incumbent.consider_allocation(
                    self.scaled,
                    &Allocation::single_sourced(self.amounts, node.open, homes).into(),
                ),
                None if !self.scaled.cut_customers.is_empty() => task.discarded = task.discarded.min(node.bound),
                // A customer's list holds every site at which it could be part of a cheaper plan, and none is left.
                None => task.discarded = task.discarded.min(task.incumbent.cutoff),
            }
            return None;
        };
        for is_served in [false, true] {
            let mut child = node.clone();
            child.decisions.push(Decision { customer, site, is_served });
            task.stack.push(child);
        }
        None
    }

    fn was_precise(&self) -> bool {
        false
    }

    fn is_root_idle(&self, pass: &RootPass) -> bool {
        pass.gain <= pass.gap.min((pass.bound.abs() as f64 * TELLING_GAP) as Value) / IDLE_DIVISOR
    }

    fn strategy(&self, _: &Node, _: &RootPass, _: usize) -> Strategy {
        Strategy { wants_dives: true, ..Strategy::default() }
    }
}

/// Whether the task has not priced these sites yet, which it then notes.
fn is_new(open: &[Site], task: &mut Task) -> bool {
    let hash = hash(open);
    let is_new = !task.priced.contains(&hash);
    task.priced.extend(is_new.then_some(hash));
    is_new
}

/// FNV-1a, since the standard library's hash may change from one compiler to the next, and seeded runs with it.
fn hash(open: &[Site]) -> u64 {
    open.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &site| (hash ^ u64::from(site)).wrapping_mul(0x100_0000_01b3))
}
