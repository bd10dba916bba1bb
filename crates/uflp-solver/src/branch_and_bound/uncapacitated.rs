//! Nodes without capacities: bounded coarsely where that will do, and precisely elsewhere.

use std::sync::Arc;

use fearless_simd::Level;
use tsa_engine::Interrupt;

use super::node_solver::{NodeSolver, RootPass, Stage, Strategy};
use super::parameters::uncapacitated::{
    COARSE_LOSS_DIVISOR, COARSE_PAIRS_PER_CUSTOMER, COARSE_SPEED_UP, FEWEST_SITES_FOR_REGIONS, HINT_USAGE,
    IDLE_DIVISOR, LONGEST_PASS, NARROW_GAP, NEAR_MISS_LIMIT, PASS_GROWTH,
};
use super::task::Task;
use crate::bound::{Coarse, Estimate, Matrix, NO_PLAN, Node, Pace, Proximal, start};
use crate::heuristic::Heuristic;
use crate::scaled::{ScaledCosts, Site};

pub(super) struct UncapacitatedNodes<'a> {
    scaled: &'a ScaledCosts<'a>,
    level: Level,
    precise: Proximal<'a>,
    /// It carries over from one pass at the root to the next.
    root_pace: Pace,
    coarse: Option<Coarse>,
    was_precise: bool,
}

impl<'a> UncapacitatedNodes<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, level: Level) -> Self {
        Self { scaled, level, precise: Proximal::new(scaled), root_pace: Pace::COLD, coarse: None, was_precise: true }
    }

    /// The coarse bound's costs, if it will close the root's gap sooner than the precise one.
    fn coarse_matrix(&self, pass: &RootPass, plan_size: usize) -> Option<Matrix> {
        let (scaled, customers) = (self.scaled, self.scaled.customer_count());
        let precise_effort = self.precise.entries() * COARSE_SPEED_UP + COARSE_PAIRS_PER_CUSTOMER * customers;
        let is_quicker = precise_effort >= pass.free_before * customers;
        let is_wide = pass.gap as f64 >= NARROW_GAP * self.precise.site_worth() * plan_size as f64;
        // In covering, a bound must pass a whole number to be of any use, which rough ones seldom do.
        let is_covering = || (0..customers).all(|customer| scaled.is_flat(customer));
        if !is_quicker || !is_wide || is_covering() || !scaled.uses(Heuristic::CoarseBound) {
            return None;
        }
        Matrix::new(scaled, &start::weights(scaled, plan_size), pass.gap / COARSE_LOSS_DIVISOR)
    }
}

impl NodeSolver for UncapacitatedNodes<'_> {
    /// Below the root, it also rounds the precise relaxation to a plan.
    fn raise_bound(
        &mut self,
        node: &mut Node,
        estimate: &mut Estimate,
        task: &mut Task,
        stage: Stage,
        interrupt: &Interrupt,
    ) {
        let cutoff = task.incumbent.cutoff;
        let coarse = self.coarse.as_mut().filter(|_| node.near_misses < NEAR_MISS_LIMIT);
        self.was_precise = coarse.is_none();
        if let Some(coarse) = coarse {
            coarse.raise_bound(self.level, self.scaled, node, estimate, cutoff, interrupt);
            task.record(|steps| coarse.record(steps, node));
            node.near_misses = if cutoff - estimate.bound <= coarse.loss() { node.near_misses + 1 } else { 0 };
        } else if let Stage::Root { pass, is_warm } = stage {
            if pass == 1 && is_warm {
                self.root_pace = Pace::WARM;
            }
            self.root_pace.sweeps = (PASS_GROWTH * (1 + pass)).min(LONGEST_PASS);
            self.precise.raise_bound(node, estimate, cutoff, &mut self.root_pace, interrupt);
            task.record(|steps| self.precise.record(steps));
            // A closed node keeps no duals, but a similar problem starts from the root's, and a merged one lifts them.
            if (cutoff..NO_PLAN).contains(&estimate.bound) {
                self.precise.leave(node);
            }
        } else {
            self.precise.raise_bound(node, estimate, cutoff, &mut { Pace::NODE }, interrupt);
            task.record(|steps| self.precise.record(steps));
            if estimate.bound < cutoff
                && self.scaled.uses(Heuristic::NodePlans)
                && let Some(open) = self.precise.rounded_plan(&node.free, cutoff)
            {
                task.price(self.scaled, &[&open[..], &node.open].concat());
            }
        }
    }

    fn favoured_sites(&self, node: &Node, estimate: &Estimate) -> Vec<Site> {
        estimate.usage_of(node).filter(|&(_, usage)| usage >= HINT_USAGE).map(|(site, _)| site).collect()
    }

    fn solve_decided(&mut self, node: &mut Node, task: &mut Task, _: &Interrupt) -> bool {
        if node.counts.contains(node.open.len()) {
            task.price(self.scaled, &node.open);
        }
        true
    }

    fn was_precise(&self) -> bool {
        self.was_precise
    }

    fn is_root_idle(&self, pass: &RootPass) -> bool {
        pass.gain <= pass.gap / IDLE_DIVISOR && pass.are_duals_settled
    }

    fn strategy(&self, root: &Node, pass: &RootPass, plan_size: usize) -> Strategy {
        // The coarse bound and the regions keep the count, and price no other row.
        if !self.scaled.rules.are_sites_interchangeable() {
            return Strategy { matrix: None, wants_regions: false, wants_dives: true };
        }
        let matrix = self.coarse_matrix(pass, plan_size).map(Arc::new);
        let has_many_sites = matrix.is_none() && root.usage.iter().sum::<f32>() >= FEWEST_SITES_FOR_REGIONS;
        Strategy {
            matrix,
            wants_regions: has_many_sites && self.scaled.uses(Heuristic::Regions),
            wants_dives: has_many_sites,
        }
    }

    fn adopt(&mut self, strategy: &Strategy) {
        if let Some(matrix) = &strategy.matrix {
            self.coarse.get_or_insert_with(|| Coarse::new(matrix.clone()));
        }
    }
}
