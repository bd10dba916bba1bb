//! Diving with capacities: fix the sites of the highest usage, bound again, and so on, and under single sourcing then
//! the pairs likewise.
//!
//! It plants every tree once the root is finished, and makes some of the seeds under single sourcing. One rounding of
//! the relaxation opens too many sites here and too few there. Bounding again after each few lets the other sites, and
//! then the other customers, make up for what was fixed.

use std::sync::Arc;

use fearless_simd::Level;
use tsa_engine::{Interrupt, Random};
use uflp_core::OpeningRules;

use crate::allocation::Allocation;
use crate::bound::{Capacitated, Decision, Estimate, Node, StepRule};
use crate::scaled::{Amount, Amounts, ScaledCosts, Site, Value};
use crate::search::parameters::capacitated_dive::{
    FEWEST_RESERVES, LEAST_SLACK, MARGIN, MAX_RISES, MOST_CUSTOMERS_TO_FIX, PAIRS_PER_STEP, RARE_USAGE, SITES_PER_STEP,
    SIZE_BONUS, SLACK_RANGE, SURE_USAGE, USAGE_NOISE,
};

pub(super) enum Landing {
    Plan(Allocation),
    /// The sites that were open or chosen where the dive ended, in rising order.
    Sites(Vec<Site>),
}

pub(super) struct Dive<'a> {
    rules: &'a OpeningRules,
    amounts: &'a Amounts<'a>,
    level: Level,
    relaxation: Capacitated<'a>,
    estimate: Estimate,
    pub(super) work: u64,
}

impl<'a> Dive<'a> {
    pub(super) fn new(
        scaled: &'a ScaledCosts<'a>,
        amounts: &'a Amounts<'a>,
        weights: Arc<[f64]>,
        level: Level,
    ) -> Self {
        Self {
            rules: &scaled.rules,
            amounts,
            level,
            relaxation: Capacitated::new(scaled, amounts, weights),
            estimate: Estimate::default(),
            work: 0,
        }
    }

    /// Dives from `root`. `None` if the bound reaches `cutoff` on the way.
    pub(super) fn run(
        &mut self,
        root: &Node,
        cutoff: Value,
        random: &mut Random,
        interrupt: &Interrupt,
    ) -> Option<Landing> {
        let (mut node, amounts) = (root.clone(), self.amounts);
        let margin = ((root.bound.abs() as f64 * MARGIN) as Value).min(cutoff.saturating_sub(root.bound)).max(1);
        let fixes_pairs = amounts.is_single() && amounts.demands.len() <= MOST_CUSTOMERS_TO_FIX;
        let mut room = amounts.capacities.clone();
        let (mut chosen, mut slack) = (node.open.clone(), None);
        self.relaxation.slack = 0;
        while self.bound(&mut node, margin, cutoff, interrupt) {
            if let Some((open, homes)) = self.relaxation.take_plan() {
                return Some(Landing::Plan(Allocation::single_sourced(amounts, open, homes)));
            }
            chosen = self.relaxation.chosen_sites();
            let slack = *slack.get_or_insert_with(|| self.slack(&node, chosen.len(), random));
            let picked = self.pick_sites(&mut node, margin, random);
            let opened = !picked.is_empty();
            self.relaxation.slack = if node.decisions.is_empty() && opened { slack } else { 0 };
            if !node.open_in_turn(picked, self.rules) {
                break;
            }
            if opened {
                continue;
            }
            if !(fixes_pairs && self.fix_pairs(&mut node, &mut room)) {
                return Some(Landing::Sites(chosen));
            }
        }
        (node.bound < cutoff).then_some(Landing::Sites(chosen))
    }

    /// The dual of a unit of a site's capacity where the last dive ended.
    pub(super) fn price(&self, site: Site) -> f64 {
        self.relaxation.price(site)
    }

    /// Bounds the node, aiming `margin` above its bound. False at a dead end.
    fn bound(&mut self, node: &mut Node, margin: Value, cutoff: Value, interrupt: &Interrupt) -> bool {
        for _ in 0..MAX_RISES {
            let target = node.bound + margin;
            self.relaxation.raise_bound(
                self.level,
                node,
                &mut self.estimate,
                target,
                &mut { StepRule::DIVE },
                interrupt,
            );
            self.work += self.estimate.work;
            if self.estimate.bound < target {
                return node.bound < cutoff && interrupt.check().is_none();
            }
            node.bound = self.estimate.bound;
            self.relaxation.leave_best_duals(node);
            if node.bound >= cutoff {
                break;
            }
        }
        false
    }

    /// Spare capacity to ask of the sites. Single sourcing leaves gaps that the relaxation, which fills every site with
    /// whichever customers fit best, does not see.
    fn slack(&self, node: &Node, sites: usize, random: &mut Random) -> Amount {
        let amounts = self.amounts;
        let spare = amounts.capacity_of(&node.open) + amounts.capacity_of(&node.free) - amounts.total_demand;
        let mean_demand = amounts.total_demand as f64 / amounts.demands.len() as f64;
        let draw = random.unit();
        let wanted = sites as f64 * mean_demand * (LEAST_SLACK + SLACK_RANGE * draw * draw * draw);
        // Under a limit on the count, more capacity may not be there to have.
        let may_grow = amounts.is_single() && node.counts.most > sites;
        if may_grow { (wanted as Amount).min(spare / 2) } else { 0 }
    }

    /// Takes the free sites of the highest usage out of the node, to be opened, and closes those that would cost far
    /// more than the margin.
    fn pick_sites(&self, node: &mut Node, margin: Value, random: &mut Random) -> Vec<Site> {
        let Estimate { usage, reduced_costs, .. } = &self.estimate;
        let expected: f32 = usage.iter().sum();
        let count = if expected < 0.5 { 0 } else { ((expected * SITES_PER_STEP) as usize).max(1) };
        let count = count.min(node.free_counts().most);
        let sureness = |usage: f32| usage + USAGE_NOISE * random.unit() as f32 * usage.min(0.5) * 2.0;
        let mut order: Vec<(f32, usize)> = usage.iter().copied().map(sureness).zip(0..).collect();
        order.sort_by(|one, other| other.0.total_cmp(&one.0));
        let picked = order[..count].iter().map(|&(_, index)| node.free[index]).collect();
        let mut kept: Vec<usize> = order[count..].iter().map(|&(_, index)| index).collect();
        kept.retain(|&index| reduced_costs[index] < margin.saturating_mul(2));
        kept.sort_by_key(|&index| (usage[index] < RARE_USAGE, reduced_costs[index]));
        let used = kept.iter().filter(|&&index| usage[index] >= RARE_USAGE).count();
        kept.truncate(used + node.open.len() + count + expected as usize + FEWEST_RESERVES);
        node.free = kept.into_iter().map(|index| node.free[index]).collect();
        picked
    }

    /// Fixes the pairs of the highest usage, those of large customers a little sooner. False if there is none left to
    /// fix.
    fn fix_pairs(&self, node: &mut Node, room: &mut [Amount]) -> bool {
        let demands = &self.amounts.demands;
        let largest = demands.iter().copied().max().unwrap_or(0).max(1) as f32;
        let sureness = |customer: u32, usage: f32| usage + SIZE_BONUS * demands[customer as usize] as f32 / largest;
        let at_open_sites = self.relaxation.pair_usage().filter(|(_, site, _)| node.open.contains(site));
        let mut pairs: Vec<_> =
            at_open_sites.map(|(customer, site, usage)| (sureness(customer, usage), usage, customer, site)).collect();
        pairs.sort_by(|one, other| other.0.total_cmp(&one.0));
        let (before, left) = (node.decisions.len(), (demands.len() - node.decisions.len()) as f64);
        let sure =
            pairs.iter().take_while(|pair| pair.1 >= SURE_USAGE).count().min((left * PAIRS_PER_STEP[1]) as usize);
        for &(.., customer, site) in pairs.iter().take(sure.max((left * PAIRS_PER_STEP[0]) as usize).max(1)) {
            let (room, demand) = (&mut room[site as usize], demands[customer as usize]);
            if *room >= demand && node.decisions[before..].iter().all(|decision| decision.customer != customer) {
                *room -= demand;
                node.decisions.push(Decision { customer, site, is_served: true });
            }
        }
        node.decisions.len() > before
    }
}
