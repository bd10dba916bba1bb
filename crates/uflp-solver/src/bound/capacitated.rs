//! The Lagrangian bound with capacities, after Goertz and Klose (2012).
//!
//! A site earns from only as many customers as fit, which is a knapsack: fractional where demand may be split, and 0-1
//! under single sourcing. The sites are then chosen so that their capacity covers the demand.
//!
//! Sums are floats here. Every bound is lowered by the most that they can round, and only then becomes a [`Value`].

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use tsa_engine::Interrupt;
use uflp_core::CountRange;

use super::active_site::{ActiveSite, Entry, Unlisted};
use super::cover::Cover;
use super::knapsack::Knapsack;
use super::node::{Decision, NO_PLAN, Node};
use super::parameters::capacitated::{FOLLOWING_SHARE, FURTHER_HEADROOM, HEADROOM};
use super::rows::PricedRows;
use super::subgradient::{Estimate, Relaxation, StepRule, raise_bound};
use crate::scaled::{Amount, Amounts, ScaledCosts, Site, Value};

const NOT_ACTIVE: u32 = u32::MAX;

pub(crate) struct Capacitated<'a> {
    scaled: &'a ScaledCosts<'a>,
    amounts: &'a Amounts<'a>,
    base_weights: Arc<[f64]>,
    /// The node's free sites, then its open ones. Spare entries follow.
    active_sites: Vec<ActiveSite>,
    free_count: usize,
    active_count: usize,
    index_of: Vec<u32>,
    /// For each customer, the site that it is decided to go to, and those that it is decided not to.
    homes: Vec<Option<Site>>,
    barred: Vec<Vec<Site>>,
    /// The values of the decided customers.
    decided_cost: f64,
    /// See [`Unlisted`].
    forfeit: f64,
    multipliers: Vec<f64>,
    best: Vec<f64>,
    /// Each multiplier is capped at the first value that its customer's entries leave out, so that no unlisted site
    /// earns anything.
    limits: Vec<f64>,
    weights: Vec<f64>,
    /// One less the shares of each customer that the last solve served.
    subgradient: Vec<f64>,
    direction: Vec<f64>,
    rows: PricedRows,
    /// How far a row's dual moves in a step, beside a customer's multiplier.
    row_weight: f64,
    cover: Cover,
    knapsack: Knapsack,
    usage: Vec<f32>,
    solves: f32,
    /// Whether the next solve works out every site's knapsack, and not only those of sites that may be chosen.
    is_thorough: bool,
    /// The most that the last solve can have rounded.
    noise: f64,
    /// The cheapest solve that served each customer exactly once: its bound, its open sites and each customer's site.
    plan: Option<(Value, Vec<Site>, Vec<Site>)>,
    /// The capacity that the chosen sites must have beyond the demand. A bound holds only while this is 0.
    pub(crate) slack: Amount,
    entries: usize,
    work: u64,
}

impl<'a> Capacitated<'a> {
    pub(crate) fn new(scaled: &'a ScaledCosts<'a>, amounts: &'a Amounts<'a>, base_weights: Arc<[f64]>) -> Self {
        let (sites, customers) = (scaled.site_count(), scaled.customer_count());
        Self {
            scaled,
            amounts,
            base_weights,
            active_sites: std::iter::repeat_with(ActiveSite::default).take(sites).collect(),
            free_count: 0,
            active_count: 0,
            index_of: vec![NOT_ACTIVE; sites + 1],
            homes: vec![None; customers],
            barred: vec![Vec::new(); customers],
            decided_cost: 0.0,
            forfeit: 0.0,
            multipliers: vec![0.0; customers],
            best: vec![0.0; customers],
            limits: vec![0.0; customers],
            weights: vec![0.0; customers],
            subgradient: vec![0.0; customers],
            direction: vec![0.0; customers],
            rows: PricedRows::default(),
            row_weight: 0.0,
            cover: Cover::default(),
            knapsack: Knapsack::default(),
            usage: Vec::new(),
            solves: 0.0,
            is_thorough: true,
            noise: 0.0,
            plan: None,
            slack: 0,
            entries: 0,
            work: 0,
        }
    }

    /// Raises the bound of a node towards `cutoff`, leaves it the best multipliers, and writes what it found into
    /// `estimate`.
    pub(crate) fn raise_bound(
        &mut self,
        level: Level,
        node: &mut Node,
        estimate: &mut Estimate,
        cutoff: Value,
        rule: &mut StepRule,
        interrupt: &Interrupt,
    ) {
        if !self.enter(node) {
            (estimate.bound, estimate.work) = (NO_PLAN, self.take_work());
            return;
        }
        self.forfeit = 2.0 * (cutoff as f64 - node.bound.min(0) as f64).max(1.0);
        let raised = dispatch!(level, simd => raise_bound(simd, self, node.bound, cutoff, rule, interrupt));
        (estimate.bound, estimate.work) = (raised.bound, raised.work);
        if self.rows.are_contradictory() {
            estimate.bound = NO_PLAN;
        }
        if estimate.bound >= cutoff {
            return;
        }
        // Sites are fixed by their reduced costs, so at the best multipliers each gets its exact one.
        self.multipliers.copy_from_slice(&self.best);
        self.rows.restore();
        self.is_thorough = true;
        estimate.bound = dispatch!(level, simd => self.solve(simd));
        let doubt = self.cover.lift() + self.noise;
        let penalty = |margin: f64| (margin.abs() - doubt).clamp(0.0, NO_PLAN as f64 / 2.0).copysign(margin) as Value;
        estimate.reduced_costs.clear();
        estimate.reduced_costs.extend((0..self.free_count).map(|index| penalty(self.cover.margin(index))));
        estimate.usage.clear();
        estimate.usage.extend(self.usage.iter().map(|usage| usage / self.solves));
        estimate.work += self.take_work();
        node.bound = node.bound.max(raised.bound);
        self.leave_best_duals(node);
    }

    /// Gives the node the best multipliers and row duals.
    pub(crate) fn leave_best_duals(&self, node: &mut Node) {
        (node.multipliers, node.row_duals) = (self.best[..].into(), self.rows.best());
    }

    /// Sets the relaxation up for a node. False if the node plainly has no plan.
    fn enter(&mut self, node: &Node) -> bool {
        let (scaled, amounts) = (self.scaled, self.amounts);
        (self.free_count, self.active_count) = (node.free.len(), node.free.len() + node.open.len());
        self.index_of.fill(NOT_ACTIVE);
        for ((active, &site), index) in self.active_sites.iter_mut().zip(node.free.iter().chain(&node.open)).zip(0..) {
            (active.site, active.price) = (site, 0.0);
            (active.fixed, active.capacity) =
                (scaled.fixed[site as usize] as f64, amounts.capacities[site as usize] as f64);
            (active.min_load, active.is_complete) = (amounts.min_loads[site as usize] as f64, false);
            active.entries.clear();
            self.index_of[site as usize] = index;
        }
        self.take_up(&node.decisions);
        self.rows.enter(&scaled.rules, &node.open, &node.free, node.free_counts(), &node.row_duals);
        // A dual moves a site's reduced cost once, and the multipliers move it once for each of its customers.
        self.row_weight =
            if self.rows.size() > 0 { (self.homes.len() as f64 / amounts.fewest_sites() as f64).max(1.0) } else { 0.0 };
        self.entries = 0;
        for (customer, &multiplier) in node.multipliers.iter().enumerate() {
            let (lowest, limit) =
                if self.homes[customer].is_some() { (0.0, 0.0) } else { self.list_customer(customer, multiplier) };
            // Raising a multiplier to its customer's lowest value adds to the bound, and no site earns from it.
            // But a site below its least load then loses less.
            let least = if amounts.has_min_loads && self.homes[customer].is_none() { f64::MIN } else { lowest };
            (self.multipliers[customer], self.limits[customer]) = (multiplier.clamp(least, limit), limit);
            self.weights[customer] = (self.multipliers[customer] - lowest).abs();
        }
        self.active_sites[..self.active_count].iter_mut().for_each(|active| active.listed = active.entries.len());
        let mean = self.weights.iter().sum::<f64>() / self.weights.len() as f64;
        for (weight, &base) in self.weights.iter_mut().zip(&*self.base_weights) {
            *weight = if mean > 0.0 { base + FOLLOWING_SHARE * (*weight / mean - base) } else { base };
        }
        self.direction.fill(0.0);
        self.usage.clear();
        self.usage.resize(self.free_count, 0.0);
        (self.solves, self.is_thorough, self.plan) = (0.0, true, None);
        self.work += (5 * self.entries + 15 * self.multipliers.len()) as u64;

        let needed = amounts.total_demand + self.slack - amounts.capacity_of(&node.open);
        let capacities = node.free.iter().map(|&site| amounts.capacities[site as usize]);
        let Some(fillable) = self.most_fillable(node) else { return false };
        let counts = CountRange { most: node.free_counts().most.min(fillable), ..node.free_counts() };
        node.open.len() <= node.counts.most && self.cover.enter(capacities, needed, counts)
    }

    /// The most free sites whose least loads the demand meets beside the open sites'; `None` if it does not meet those.
    fn most_fillable(&self, node: &Node) -> Option<usize> {
        let amounts = self.amounts;
        if !amounts.has_min_loads {
            return Some(usize::MAX);
        }
        let min_load = |&site: &Site| amounts.min_loads[site as usize];
        let mut left = amounts.total_demand - node.open.iter().map(min_load).sum::<Amount>();
        let mut loads: Vec<Amount> = node.free.iter().map(min_load).collect();
        loads.sort_unstable();
        let is_met = left >= 0;
        let fits = |load: &Amount| {
            left -= load;
            left >= 0
        };
        is_met.then(|| loads.into_iter().take_while(fits).count())
    }

    fn take_up(&mut self, decisions: &[Decision]) {
        self.decided_cost = 0.0;
        if !self.amounts.is_single() {
            return;
        }
        self.homes.fill(None);
        self.barred.iter_mut().for_each(Vec::clear);
        for &Decision { customer, site, is_served } in decisions {
            let customer = customer as usize;
            if is_served {
                let value = self.scaled.capped_value(customer, self.amounts.cost(customer, site as usize));
                self.decided_cost += value.expect("only pairs that can be served are decided") as f64;
                let active = &mut self.active_sites[self.index_of[site as usize] as usize];
                active.capacity -= self.amounts.demands[customer] as f64;
                active.min_load -= self.amounts.demands[customer] as f64;
                self.homes[customer] = Some(site);
            } else {
                self.barred[customer].push(site);
            }
        }
        self.assign_customers_without_demand();
    }

    /// A customer without demand takes up no room, so it goes to its cheapest site as soon as that is open. Branching
    /// on its pairs would multiply the nodes and never raise a bound.
    fn assign_customers_without_demand(&mut self) {
        let (scaled, amounts) = (self.scaled, self.amounts);
        for customer in (0..amounts.demands.len()).filter(|&customer| amounts.demands[customer] == 0) {
            let (sites, values) = scaled.list(customer);
            let usable = sites.iter().zip(values).filter(|&(&site, _)| self.index_for(customer, site).is_some());
            let mut usable = usable.peekable();
            let Some(&(_, &lowest)) = usable.peek().filter(|_| self.homes[customer].is_none()) else { continue };
            let is_open = |site: &Site| self.index_of[*site as usize] as usize >= self.free_count;
            let cheapest = usable.take_while(|&(_, &value)| value == lowest).map(|(&site, _)| site).find(is_open);
            if let Some(site) = cheapest {
                self.homes[customer] = Some(site);
                self.decided_cost += lowest as f64;
            }
        }
    }

    /// The index of an active site, if the node lets it serve the customer.
    #[inline(always)]
    fn index_for(&self, customer: usize, site: Site) -> Option<usize> {
        let index = self.index_of[site as usize] as usize;
        let demand = self.amounts.demands[customer];
        let least_room = if self.amounts.is_single() { demand } else { demand.min(1) };
        (index != NOT_ACTIVE as usize
            && self.active_sites[index].capacity >= least_room as f64
            && !self.barred[customer].contains(&site))
        .then_some(index)
    }

    /// Lists the sites below the multiplier and a few beyond, as headroom to rise into. Returns the customer's lowest
    /// value, and the first that is left out.
    #[inline(always)]
    fn list_customer(&mut self, customer: usize, multiplier: f64) -> (f64, f64) {
        let (sites, values) = self.scaled.list(customer);
        let (ceiling, demand) = (values[values.len() - 1] as f64, self.amounts.demands[customer] as f64);
        // In quarters of an entry: each one below the multiplier earns a quarter more beyond it.
        let (mut headroom, mut lowest) = (4 * HEADROOM, ceiling);
        for (&site, &value) in sites.iter().zip(values) {
            self.work += 1;
            let Some(index) = self.index_for(customer, site) else { continue };
            let value = value as f64;
            lowest = lowest.min(value);
            headroom += if value <= multiplier || value == lowest { 1 } else { -4 };
            if value == multiplier && value != lowest {
                // The multiplier was held back here by the end of its last list.
                headroom += 4 * FURTHER_HEADROOM;
            }
            if headroom < 0 {
                return (lowest, value);
            }
            self.active_sites[index].entries.push(Entry { value, demand, customer: customer as u32, usage: 0.0 });
            self.entries += 1;
        }
        (lowest, ceiling)
    }

    /// Adds what the rows charge at the present duals to the free sites' fixed costs. Returns what their limits add to
    /// the bound, and the sum of the sizes of all these terms.
    #[inline]
    fn charge_sites(&mut self) -> (f64, f64) {
        if self.rows.size() == 0 {
            return (0.0, 0.0);
        }
        let mut charges = vec![0; self.free_count];
        let constant = self.rows.add_present_charges(&mut charges) as f64;
        for (active, &charge) in self.active_sites.iter_mut().zip(&charges) {
            active.fixed = (self.scaled.fixed[active.site as usize] + charge) as f64;
        }
        self.work += 20 * self.rows.size() as u64;
        (constant, constant.abs() + charges.iter().map(|&charge| charge.abs() as f64).sum::<f64>())
    }

    /// The sites that are open in the last solve.
    fn chosen_active_sites(&self) -> impl Iterator<Item = &ActiveSite> {
        let is_chosen = self.cover.is_chosen.iter().copied().chain(std::iter::repeat(true));
        self.active_sites[..self.active_count]
            .iter()
            .zip(is_chosen)
            .filter(|&(_, is_chosen)| is_chosen)
            .map(|(active, _)| active)
    }

    /// The sites that are open at the best multipliers, in rising order.
    pub(crate) fn chosen_sites(&self) -> Vec<Site> {
        let mut sites: Vec<Site> = self.chosen_active_sites().map(|active| active.site).collect();
        sites.sort_unstable();
        sites
    }

    /// The dual of a unit of a site's capacity, as a true cost.
    pub(crate) fn price(&self, site: Site) -> f64 {
        self.active_sites
            .get(self.index_of[site as usize] as usize)
            .map_or(0.0, |active| active.price * self.scaled.scale.unit())
    }

    /// A single-sourced plan that the steps came upon: its open sites, and each customer's site.
    pub(crate) fn take_plan(&mut self) -> Option<(Vec<Site>, Vec<Site>)> {
        self.plan.take().map(|(_, open, homes)| (open, homes))
    }

    fn note_plan(&mut self, bound: Value) {
        let keeps_rows = || self.rows.size() == 0 || self.scaled.allows(&self.chosen_sites());
        if self.plan.as_ref().is_none_or(|&(best, ..)| bound < best) && keeps_rows() {
            let mut homes: Vec<Site> = self.homes.iter().map(|home| home.unwrap_or(0)).collect();
            for active in self.chosen_active_sites() {
                active
                    .taken
                    .iter()
                    .for_each(|&index| homes[active.entries[index as usize].customer as usize] = active.site);
            }
            // A knapsack keeps only the limit on the load that it comes up against.
            if !self.amounts.has_min_loads || self.amounts.keeps_loads(&self.chosen_sites(), &homes) {
                self.plan = Some((bound, self.chosen_sites(), homes));
            }
        }
    }

    /// The pair to branch on, among the sites that are now `open`: a large customer whom the relaxation sends to the
    /// site about half of the time. `None` if some customer has no site left, or all have theirs.
    pub(crate) fn undecided_pair(&self, open: &[Site]) -> Option<(u32, Site)> {
        let open_sites =
            || open.iter().filter_map(|&site| self.active_sites.get(self.index_of[site as usize] as usize));
        let score = |entry: &Entry| {
            let usage = f64::from(entry.usage / self.solves);
            (usage.min(1.001 - usage)) * (entry.demand + 1.0)
        };
        let pairs = open_sites()
            .flat_map(|active| active.entries.iter().map(move |entry| (score(entry), entry.customer, active.site)));
        let best = pairs.reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.map(|(_, customer, site)| (customer, site)).or_else(|| {
            // The sites on a customer's short list may all have been closed since.
            let customer = self.homes.iter().position(Option::is_none)?;
            let mut sites = self.scaled.list(customer).0.iter().copied();
            Some((
                customer as u32,
                sites.find(|site| open.contains(site) && self.index_for(customer, *site).is_some())?,
            ))
        })
    }

    /// Each pair that the relaxation assigned in some solve, with the share of the solves in which it did.
    pub(crate) fn pair_usage(&self) -> impl Iterator<Item = (u32, Site, f32)> {
        let entries = self.active_sites[..self.active_count]
            .iter()
            .flat_map(|active| active.entries.iter().map(move |entry| (entry, active.site)));
        entries
            .filter(|(entry, _)| entry.usage > 0.0)
            .map(|(entry, site)| (entry.customer, site, entry.usage / self.solves))
    }

    /// Each customer's site, if all are decided.
    pub(crate) fn decided_homes(&self) -> Option<Vec<Site>> {
        self.homes.iter().copied().collect()
    }
}

impl Relaxation for Capacitated<'_> {
    #[inline(always)]
    fn solve<S: Simd>(&mut self, _: S) -> Value {
        let (constant, charged) = self.charge_sites();
        let Self { active_sites, multipliers, cover, knapsack, subgradient, .. } = self;
        let (is_single, is_thorough) = (self.amounts.is_single(), std::mem::take(&mut self.is_thorough));
        let Self { scaled, amounts, ref homes, ref barred, forfeit, .. } = *self;
        let unlisted = &Unlisted { scaled, amounts, homes, barred, forfeit };
        let (free, open) = active_sites[..self.active_count].split_at_mut(self.free_count);
        let total: f64 = multipliers.iter().sum();
        let absolute = if amounts.has_min_loads { multipliers.iter().map(|it| it.abs()).sum() } else { total };
        let (mut sum, mut size) = (total + self.decided_cost + constant, absolute + self.decided_cost + charged);
        for active in open.iter_mut() {
            let earnings = active.solve(multipliers, knapsack, unlisted);
            (sum, size) =
                (sum + active.fixed - earnings, size + active.fixed.abs() + earnings.abs() + active.cancelled);
        }
        // Most free sites are far from being chosen, and overestimating their earnings keeps the bound valid.
        for (index, active) in free.iter_mut().enumerate() {
            let is_likely = is_thorough || cover.is_chosen[index] || {
                cover.reduced_costs[index] = active.fixed - active.most_earnings(multipliers);
                cover.margin(index) < cover.lift()
            };
            if is_likely {
                cover.reduced_costs[index] = active.fixed - active.solve(multipliers, knapsack, unlisted);
            }
            size += active.cancelled + 2.0 * active.fixed.abs() + cover.reduced_costs[index].abs();
        }
        sum += cover.choose();

        subgradient.iter_mut().zip(&self.homes).for_each(|(slope, home)| *slope = f64::from(home.is_none()));
        let chosen = free.iter_mut().zip(&mut self.usage).zip(&cover.is_chosen).filter(|(_, is_chosen)| **is_chosen);
        let chosen = chosen.map(|((active, usage), _)| {
            *usage += 1.0;
            active
        });
        for active in chosen.chain(open) {
            if !active.is_solved {
                active.solve(multipliers, knapsack, unlisted);
            }
            for &index in &active.taken {
                let entry = &mut active.entries[index as usize];
                entry.usage += 1.0;
                subgradient[entry.customer as usize] -= 1.0;
            }
            active
                .partial
                .into_iter()
                .for_each(|(index, share)| subgradient[active.entries[index as usize].customer as usize] -= share);
        }
        self.solves += 1.0;
        self.work += (self.entries + 8 * self.active_count + 8 * self.multipliers.len()) as u64;

        self.noise = 4.0 * f64::EPSILON * (self.active_count + self.multipliers.len()) as f64 * size;
        let bound = (sum - self.noise).floor().clamp((Value::MIN / 4) as f64, (NO_PLAN / 2) as f64) as Value;
        if is_single && self.subgradient.iter().all(|&slope| slope == 0.0) {
            self.note_plan(bound);
        }
        bound
    }

    fn keep(&mut self) {
        self.rows.keep();
        self.best.copy_from_slice(&self.multipliers);
    }

    #[inline(always)]
    fn deflect<S: Simd>(&mut self, _: S, blend: f32) -> f64 {
        let (blend, count) = (f64::from(blend), self.direction.len());
        let (slopes, multipliers, limits) =
            (&self.subgradient[..count], &self.multipliers[..count], &self.limits[..count]);
        for (customer, direction) in self.direction.iter_mut().enumerate() {
            let blended = *direction * (1.0 - blend) + slopes[customer] * blend;
            *direction = if multipliers[customer] >= limits[customer] && blended > 0.0 { 0.0 } else { blended };
        }
        let squares =
            self.direction.iter().zip(&self.weights).map(|(direction, weight)| direction * direction * weight);
        squares.sum::<f64>() + self.row_weight * self.rows.deflect(&self.cover.is_chosen, blend)
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, _: S, length: f64) {
        let (length, count) = (length.min(1e100), self.multipliers.len());
        self.rows.step(length * self.row_weight);
        let least = if self.amounts.has_min_loads { -(NO_PLAN as f64) } else { 0.0 };
        let (direction, weights, limits) = (&self.direction[..count], &self.weights[..count], &self.limits[..count]);
        for (customer, multiplier) in self.multipliers.iter_mut().enumerate() {
            let moved = *multiplier + direction[customer] * weights[customer] * length;
            let moved = if moved > least { moved } else { least };
            *multiplier = if moved < limits[customer] { moved } else { limits[customer] };
        }
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.knapsack.work) + self.cover.take_work()
    }
}
