//! The regional bound: a partial Lagrangian relaxation that separates into small integer problems.
//!
//! It takes turns with plain branching where there are no capacities or linear rows, the root opens many sites, and its
//! gap is narrow, as on large maps.
//!
//! There the root's relaxation is integral except in small clusters of fractional sites that lie far apart. Plain
//! branching would go through every combination of the clusters' independent choices. So the rows of the customers near
//! a cluster are kept as constraints, and all others stay dualised with the root's multipliers. What is left falls
//! apart into regions, each of which gets a small branch and bound of its own, and their optima add up to a lower
//! bound.
//!
//! The regions' solutions also make up a plan. If that keeps every dualised row, it costs just the bound, and is
//! optimal. Otherwise the regions grow by the rows that it breaks.

mod counts;
mod partition;
mod region;

use std::collections::HashMap;

use counts::{Choice, Combination};
use fearless_simd::Level;
use partition::{Outline, Partition, Prices};
use region::Region;
use tsa_engine::Interrupt;

use super::parameters::regions::COMBINING_WORK;
use crate::bound::Node;
use crate::incumbent::Incumbent;
use crate::scaled::{ScaledCosts, Site, Value};
use crate::workers::Workers;

pub(super) struct Regions<'a> {
    scaled: &'a ScaledCosts<'a>,
    workers: &'a Workers,
    level: Level,
    prices: Prices<'a>,
    partition: Partition,
    /// One for each outline of the partition, once they have been set up.
    regions: Vec<Region>,
    /// The regions of the last partition, which are taken over where they have not changed.
    earlier: HashMap<Outline, Region>,
    /// How far below the incumbent's value the cutoff lies. The regions share half of it as their tolerance.
    slack: Value,
    /// No plan of the root has a lower value, except those that the incumbent has seen.
    pub(super) bound: Value,
    /// Whether more work cannot raise the bound.
    pub(super) is_spent: bool,
    pub(super) nodes: u64,
    pub(super) work: u64,
}

impl<'a> Regions<'a> {
    pub(super) fn new(
        scaled: &'a ScaledCosts<'a>,
        workers: &'a Workers,
        level: Level,
        root: &Node,
        incumbent: &Incumbent,
        interrupt: &Interrupt,
    ) -> Self {
        let (prices, work) = Prices::new(scaled, root, interrupt);
        let slack = scaled.value_of(&ScaledCosts::open_sites(&incumbent.solution)) - incumbent.cutoff;
        Self {
            scaled,
            workers,
            level,
            partition: prices.partition(),
            prices,
            regions: Vec::new(),
            earlier: HashMap::new(),
            slack: slack.max(0),
            bound: root.bound,
            is_spent: false,
            nodes: 0,
            work,
        }
    }

    /// The share of the root's free sites that is in the largest region.
    pub(super) fn largest_share(&self) -> f64 {
        let largest = self.partition.outlines.iter().map(|outline| outline.sites.len()).max().unwrap_or(0);
        largest as f64 / self.prices.root.free.len() as f64
    }

    /// Works until `budget` is spent or the regions change. Returns the plan that they made up, if it was promising.
    pub(super) fn advance(
        &mut self,
        incumbent: &mut Incumbent,
        budget: u64,
        interrupt: &Interrupt,
    ) -> Option<Vec<Site>> {
        let end = self.work + budget;
        if self.regions.len() != self.partition.outlines.len() {
            self.set_up(incumbent.cutoff, interrupt);
        }
        while interrupt.check().is_none() {
            let Some(least) = self.combine(incumbent.cutoff, |option| option.bound()) else {
                (self.bound, self.is_spent) = (self.bound.max(incumbent.cutoff), true);
                break;
            };
            self.bound = self.bound.max(least.value);
            if let Some(found) = self.combine(incumbent.cutoff, |option| option.best_value()) {
                return Some(self.try_plan(&found, incumbent));
            }
            if self.work >= end {
                break;
            }
            if !self.explore(&least, incumbent.cutoff, interrupt) {
                self.is_spent = true;
                break;
            }
        }
        None
    }

    fn set_up(&mut self, cutoff: Value, interrupt: &Interrupt) {
        let outlines = &self.partition.outlines;
        let tolerance = self.slack / (2 * outlines.len().max(1)) as Value;
        let mut regions: Vec<Option<Region>> = outlines.iter().map(|outline| self.earlier.remove(outline)).collect();
        self.earlier.clear();
        let new = regions.iter_mut().zip(outlines).filter(|(region, _)| region.is_none());
        self.workers.share(&mut self.workers.scratch::<()>(), new, |(), (region, outline)| {
            let (scaled, node) = self.prices.problem(&self.partition, outline, tolerance);
            *region = Some(Region::new(
                scaled,
                node,
                self.prices.is_counted(),
                cutoff - self.partition.priced_bound,
                interrupt,
            ));
        });
        self.regions = regions.into_iter().flatten().collect();
        self.take_work();
    }

    fn take_work(&mut self) {
        for region in &mut self.regions {
            let (nodes, work) = region.take_effort();
            (self.nodes, self.work) = (self.nodes + nodes, self.work + work);
        }
    }

    /// The choice of an option in each region whose values add up to the least, if that is below the cutoff.
    fn combine(&mut self, cutoff: Value, value: impl Fn(&region::Count) -> Value) -> Option<Combination> {
        let choices = |region: &Region| {
            region.options.iter().map(|option| Choice { count: option.count, value: value(option) }).collect()
        };
        let choices: Vec<Vec<Choice>> = self.regions.iter().map(choices).collect();
        let (combination, steps) = counts::combine(&choices, &self.partition.rest, cutoff);
        self.work += COMBINING_WORK * steps;
        combination
    }

    /// Branches for a while in each chosen option. False if all of them are solved.
    fn explore(&mut self, least: &Combination, cutoff: Value, interrupt: &Interrupt) -> bool {
        let chosen = self.regions.iter_mut().zip(&least.options);
        let mut open: Vec<_> = chosen.filter(|(region, option)| region.options[**option].is_open()).collect();
        open.sort_by_key(|(region, _)| std::cmp::Reverse(region.size()));
        let is_any_open = !open.is_empty();
        self.workers.share(&mut self.workers.scratch::<()>(), open.into_iter(), |(), (region, &option)| {
            region.explore(option, cutoff - least.value, self.level, interrupt);
        });
        self.take_work();
        is_any_open
    }

    /// Prices the plan that the regions make up, and lets them grow where it breaks a dualised row.
    fn try_plan(&mut self, found: &Combination, incumbent: &mut Incumbent) -> Vec<Site> {
        let mut open = self.prices.root.open.clone();
        open.extend(self.partition.rest.chosen(found.rest_count));
        for ((region, outline), &option) in self.regions.iter().zip(&self.partition.outlines).zip(&found.options) {
            open.extend(region.options[option].best_sites().map(|index| outline.sites[index]));
        }
        let cutoff = incumbent.cutoff;
        if self.scaled.value_of(&open) < cutoff {
            incumbent.consider(self.scaled, &open);
        }
        if self.prices.grow(&self.partition, &open, found.rest_count, incumbent.cutoff - self.bound) {
            let outlines = std::mem::replace(&mut self.partition, self.prices.partition()).outlines;
            tracing::trace!(
                regions = self.partition.outlines.len(),
                largest = self.largest_share(),
                bound = self.scaled.scale.least_cost(self.bound),
                "regions grew"
            );
            self.earlier = outlines.into_iter().zip(std::mem::take(&mut self.regions)).collect();
        } else if incumbent.cutoff == cutoff {
            // The plan is cheap only because it passes a horizon, or a limit on the count whose dual is 0.
            self.is_spent = true;
        }
        self.work += self.partition.work;
        open
    }
}
