//! The transportation problem: the cheapest way to serve split demands from given sites.
//!
//! It is solved by successive shortest paths on a graph of the open sites alone. Each site has a price for a unit of
//! its capacity, and each customer starts at the site where cost and price together are least. Overloads are then
//! passed from site to site, by moving the customers who lose least by it, until they reach spare capacity. The prices
//! rise on the way, so that every customer is always where it is cheapest, and they end as the optimal duals.
//!
//! A site that serves less than its least load is a further end for such a path, and its price may end below zero.

use std::collections::VecDeque;

use tsa_engine::Interrupt;

use super::Allocation;
use super::options::Options;
use super::parameters::transport::{CLOCK_WORK, SLIVER_DIVISOR};
use crate::scaled::{Amount, Amounts, Site, compensated_sum};

const NO_NODE: usize = usize::MAX;
/// A reduced cost counts as zero up to this share of the highest price, which no term of it exceeds.
const TIE: f64 = 1e-13;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Optimal,
    /// The sites cannot serve everyone, or cannot all get their least loads.
    Infeasible,
    /// The cost is sure to reach the limit, up to rounding.
    TooDear,
    /// The clock or the allowance of work ran out.
    Interrupted,
}

/// One thread's solver. Sites are known by their slot, which is their index among the open ones. The node after the
/// last slot is the sink, through which spare capacity passes from one site to another.
pub(crate) struct Transport<'a> {
    amounts: &'a Amounts<'a>,
    /// Off where the sites of a solve only may open, and need not.
    pub(crate) keeps_min_loads: bool,
    open: Vec<Site>,
    options: Options,
    /// For each slot, its customers and their amounts.
    served: Vec<Vec<(u32, Amount)>>,
    /// For each two slots, the least that moving a unit from the first to the second adds to the cost.
    move_costs: Vec<f64>,
    is_stale: Vec<bool>,
    prices: Vec<f64>,
    /// The capacity that each slot is counted as using: all of it while its price is positive, and never less than its
    /// least load.
    committed: Vec<Amount>,
    /// For a slot, its load beyond that. For the sink, the commitments beyond the total demand.
    excesses: Vec<Amount>,
    /// The Lagrangian bound at the present prices, which rises to the optimum.
    bound: f64,
    /// Dijkstra's labels. A node that is done has NaN, which no comparison lowers.
    labels: Vec<f64>,
    parents: Vec<usize>,
    done: Vec<(usize, f64)>,
    /// A rough count of nanoseconds.
    pub(crate) work: u64,
    /// A solve gives up when `work` passes this.
    pub(crate) work_limit: u64,
}

impl<'a> Transport<'a> {
    pub(crate) fn new(amounts: &'a Amounts<'a>) -> Self {
        Self {
            amounts,
            keeps_min_loads: amounts.has_min_loads,
            open: Vec::new(),
            options: Options::default(),
            served: Vec::new(),
            move_costs: Vec::new(),
            is_stale: Vec::new(),
            prices: Vec::new(),
            committed: Vec::new(),
            excesses: Vec::new(),
            bound: 0.0,
            labels: Vec::new(),
            parents: Vec::new(),
            done: Vec::new(),
            work: 0,
            work_limit: u64::MAX,
        }
    }

    /// Serves everyone from the `open` sites, which are in rising order. `guess` gives a site's price to start from,
    /// which only affects the speed. It gives up once the whole plan's cost is sure to reach `limit`.
    pub(crate) fn solve(
        &mut self,
        open: &[Site],
        guess: impl Fn(Site) -> f64,
        limit: f64,
        interrupt: &Interrupt,
    ) -> Verdict {
        open.clone_into(&mut self.open);
        self.done.clear();
        let is_crossed = (0..open.len()).any(|slot| self.min_load(slot) > self.capacity(slot));
        if is_crossed || self.amounts.capacity_of(open) < self.amounts.total_demand {
            return Verdict::Infeasible;
        }
        self.options.reset(self.amounts, open.len());
        self.prices.clear();
        self.prices.extend(open.iter().map(|&site| guess(site)).chain([0.0]));
        loop {
            let verdict = if self.start() { self.settle(limit, interrupt) } else { Verdict::Infeasible };
            self.work += std::mem::take(&mut self.options.work);
            if !self.lacks_options(verdict) {
                return verdict;
            }
            if self.work > self.work_limit || interrupt.check().is_some() {
                return Verdict::Interrupted;
            }
            self.prices = self.prices().into_iter().chain([0.0]).collect();
            self.done.clear();
        }
    }

    /// Whether a site that some customer does not list might change the verdict. Its list is then to grow.
    fn lacks_options(&mut self, verdict: Verdict) -> bool {
        let (amounts, slots) = (self.amounts, self.open.len());
        match verdict {
            _ if self.options.is_dense() => false,
            Verdict::Interrupted => false,
            Verdict::Infeasible => {
                let crowded =
                    self.done.iter().filter(|&&(slot, _)| slot < slots).flat_map(|&(slot, _)| &self.served[slot]);
                crowded
                    .fold(false, |is_any_short, &(customer, _)| self.options.lengthen(customer as usize) | is_any_short)
            }
            Verdict::Optimal | Verdict::TooDear => {
                let least_price = self.prices[..slots].iter().copied().fold(f64::INFINITY, f64::min);
                let mut is_any_short = false;
                for (slot, served) in self.served[..slots].iter().enumerate() {
                    for customer in served.iter().map(|&(customer, _)| customer as usize) {
                        let surcharge = (self.prices[slot] - least_price) * amounts.demands[customer] as f64;
                        let paid = amounts.cost(customer, self.open[slot] as usize) + surcharge;
                        let is_short = self.options.cost_beyond(amounts, customer) < paid - TIE * paid.abs();
                        is_any_short |= is_short && self.options.lengthen(customer);
                    }
                }
                is_any_short
            }
        }
    }

    /// Passes all overloads on, among the options that are listed.
    fn settle(&mut self, limit: f64, interrupt: &Interrupt) -> Verdict {
        let mut next_reading = self.work + CLOCK_WORK;
        for source in 0..self.excesses.len() {
            while self.excesses[source] > 0 {
                if self.bound >= limit {
                    return Verdict::TooDear;
                }
                self.work += std::mem::take(&mut self.options.work);
                if self.work >= next_reading {
                    next_reading = self.work + CLOCK_WORK;
                    if self.work > self.work_limit || interrupt.check().is_some() {
                        return Verdict::Interrupted;
                    }
                }
                let Some(end) = self.find_path(source) else { return Verdict::Infeasible };
                let mut amount = self.bottleneck(source, end);
                if self.is_sliver(amount, source, end) && self.take_fewest_arcs(source, end) {
                    amount = self.bottleneck(source, end);
                }
                self.augment(source, end, amount);
            }
        }
        if self.bound >= limit { Verdict::TooDear } else { Verdict::Optimal }
    }

    /// Puts each customer where it is cheapest at the present prices. False if one cannot be served at all.
    fn start(&mut self) -> bool {
        let (amounts, slots) = (self.amounts, self.open.len());
        if !self.options.list(amounts, &self.open, &self.prices) {
            return false;
        }
        self.served.resize_with(self.served.len().max(slots), Vec::new);
        self.served.iter_mut().for_each(Vec::clear);
        self.excesses.clear();
        self.excesses.resize(slots + 1, 0);
        self.bound = super::fixed_cost(amounts, &self.open);
        for (customer, (&floor, &demand)) in (0..).zip(self.options.floors.iter().zip(&amounts.demands)) {
            let (mut home, mut least, price_weight) = (0, f64::INFINITY, f64::from(demand > 0));
            for (slot, cost) in self.options.of(customer as usize) {
                let priced = cost + self.prices[slot] * price_weight;
                (home, least) = if priced < least { (slot, priced) } else { (home, least) };
            }
            self.served[home].push((customer, demand));
            self.excesses[home] += demand;
            self.bound += floor + least * demand as f64;
        }
        self.committed.clear();
        for (slot, &site) in self.open.iter().enumerate() {
            let (least, capacity) = (self.min_load(slot), amounts.capacities[site as usize]);
            let committed = match self.prices[slot] {
                price if price > 0.0 => capacity,
                price if price < 0.0 => least,
                _ => self.excesses[slot].clamp(least, capacity),
            };
            self.committed.push(committed);
            self.excesses[slot] -= committed;
            self.bound -= self.prices[slot] * committed as f64;
        }
        self.excesses[slots] = self.committed.iter().sum::<Amount>() - amounts.total_demand;
        self.move_costs.resize(slots * slots, 0.0);
        self.is_stale.clear();
        self.is_stale.resize(slots, true);
        slots > 0
    }

    fn capacity(&self, slot: usize) -> Amount {
        self.amounts.capacities[self.open[slot] as usize]
    }

    fn min_load(&self, slot: usize) -> Amount {
        if self.keeps_min_loads { self.amounts.min_loads[self.open[slot] as usize] } else { 0 }
    }

    /// Dijkstra's algorithm from a node with an excess to the nearest that lacks load. It raises the prices of the
    /// nodes that are nearer, so that moves along the path cost nothing.
    fn find_path(&mut self, source: usize) -> Option<usize> {
        let sink = self.open.len();
        self.labels.clear();
        self.labels.resize(sink + 1, f64::INFINITY);
        self.parents.resize(sink + 1, NO_NODE);
        self.done.clear();
        let (mut node, mut distance) = (source, 0.0);
        while self.excesses[node] >= 0 {
            self.labels[node] = f64::NAN;
            self.done.push((node, distance));
            self.relax_from(node, distance);
            (node, distance) = (NO_NODE, f64::INFINITY);
            for (other, &label) in self.labels.iter().enumerate() {
                (node, distance) = if label < distance { (other, label) } else { (node, distance) };
            }
            if node == NO_NODE {
                return None;
            }
            self.work += 20 + 2 * sink as u64;
        }
        for &(nearer, its_distance) in &self.done {
            let rise = (distance - its_distance).max(0.0);
            self.prices[nearer] += rise;
            self.bound += rise * self.excesses[nearer] as f64;
        }
        Some(node)
    }

    fn relax_from(&mut self, node: usize, distance: f64) {
        let (sink, start) = (self.open.len(), distance - self.prices[node]);
        if node == sink {
            for slot in 0..sink {
                if self.committed[slot] > self.min_load(slot) && start + self.prices[slot] < self.labels[slot] {
                    (self.labels[slot], self.parents[slot]) = (start + self.prices[slot], sink);
                }
            }
            return;
        }
        if std::mem::take(&mut self.is_stale[node]) {
            self.move_costs[node * sink..][..sink].fill(f64::INFINITY);
            for index in 0..self.served[node].len() {
                self.note_arrival(node, self.served[node][index]);
            }
        }
        let targets = self.labels.iter_mut().zip(&mut self.parents).zip(&self.prices);
        for (((label, parent), price), cost) in targets.zip(&self.move_costs[node * sink..][..sink]) {
            let through = start + cost + price;
            (*label, *parent) = if through < *label { (through, node) } else { (*label, *parent) };
        }
        if self.committed[node] < self.capacity(node) && start + self.prices[sink] < self.labels[sink] {
            (self.labels[sink], self.parents[sink]) = (start + self.prices[sink], node);
        }
    }

    #[inline]
    fn note_arrival(&mut self, slot: usize, (customer, amount): (u32, Amount)) {
        let slots = self.open.len();
        if amount > 0 {
            self.options.lower_move_costs(customer as usize, slot, &mut self.move_costs[slot * slots..][..slots]);
        }
    }

    /// The index, among a slot's customers, of the one who loses least by moving to another slot.
    fn mover(&self, from: usize, to: usize) -> usize {
        let slots = self.open.len();
        let loss = |customer: u32| self.unit_cost(customer as usize, to) - self.unit_cost(customer as usize, from);
        let is_mover =
            |&(customer, amount): &(u32, Amount)| amount > 0 && loss(customer) == self.move_costs[from * slots + to];
        self.served[from].iter().position(is_mover).expect("a move's cost is that of one of the slot's customers")
    }

    /// The most that the path to `end` can carry.
    fn bottleneck(&self, source: usize, end: usize) -> Amount {
        let sink = self.open.len();
        let mut amount = self.excesses[source].min(-self.excesses[end]);
        let mut to = end;
        while to != source {
            let from = self.parents[to];
            amount = amount.min(match (from == sink, to == sink) {
                (true, _) => self.committed[to] - self.min_load(to),
                (_, true) => self.capacity(from) - self.committed[from],
                _ => self.served[from][self.mover(from, to)].1,
            });
            to = from;
        }
        amount
    }

    /// Whether a path carries next to nothing, though both its ends have more to exchange.
    fn is_sliver(&self, amount: Amount, source: usize, end: usize) -> bool {
        let mean_demand = self.amounts.total_demand / self.amounts.demands.len() as Amount;
        amount < mean_demand / SLIVER_DIVISOR && amount < self.excesses[source].min(-self.excesses[end])
    }

    /// Replaces the path to `end` by the one of the fewest arcs among those that are as cheap, by breadth-first search.
    /// False if rounding hides them all.
    ///
    /// Where paths tie, a longer one can pass the same sliver of a customer through a site again and again, once for
    /// each sliver that the excess holds. Shortest paths keep the number of steps independent of the amounts, as in the
    /// maximum flow method of Edmonds and Karp.
    fn take_fewest_arcs(&mut self, source: usize, end: usize) -> bool {
        let sink = self.open.len();
        // Only the nodes that Dijkstra's algorithm has settled have current move costs, and all cheapest paths are
        // theirs.
        let mut unreached: Vec<usize> =
            self.done.iter().map(|&(node, _)| node).filter(|&node| node != source).chain([end]).collect();
        let tolerance = TIE * self.prices.iter().map(|price| price.abs()).fold(0.0, f64::max);
        let (mut parents, mut queue) = (self.parents.clone(), VecDeque::from([source]));
        while let Some(from) = queue.pop_front() {
            self.work += 20 + 4 * unreached.len() as u64;
            let is_free_arc = |to: &mut usize| {
                let cost = match (from == sink, *to == sink) {
                    (true, _) if self.committed[*to] > self.min_load(*to) => 0.0,
                    (_, true) if self.committed[from] < self.capacity(from) => 0.0,
                    (false, false) => self.move_costs[from * sink + *to],
                    _ => f64::INFINITY,
                };
                cost + self.prices[*to] - self.prices[from] <= tolerance
            };
            for to in unreached.extract_if(.., is_free_arc) {
                parents[to] = from;
                queue.push_back(to);
            }
            if queue.back() == Some(&end) {
                self.parents = parents;
                return true;
            }
        }
        false
    }

    /// Sends an amount along the path to `end`.
    fn augment(&mut self, source: usize, end: usize, amount: Amount) {
        let sink = self.open.len();
        // From the end back, each slot's mover leaves before another customer arrives there.
        let mut to = end;
        while to != source {
            let from = self.parents[to];
            match (from == sink, to == sink) {
                (true, _) => self.committed[to] -= amount,
                (_, true) => self.committed[from] += amount,
                _ => self.shift(from, to, amount),
            }
            to = from;
        }
        self.excesses[source] -= amount;
        self.excesses[end] += amount;
    }

    fn shift(&mut self, from: usize, to: usize, amount: Amount) {
        let index = self.mover(from, to);
        let customer = self.served[from][index].0;
        self.work += 20 + 3 * self.served[from].len() as u64;
        self.served[from][index].1 -= amount;
        if self.served[from][index].1 == 0 {
            self.served[from].swap_remove(index);
            self.is_stale[from] = true;
        }
        match self.served[to].iter_mut().find(|(other, _)| *other == customer) {
            Some((_, present)) => *present += amount,
            None => {
                self.served[to].push((customer, amount));
                self.note_arrival(to, (customer, amount));
            }
        }
    }

    /// After an optimal solve, the plan's cost up to rounding.
    pub(crate) fn cost(&self) -> f64 {
        self.bound
    }

    /// The sites of the last solve.
    pub(crate) fn open(&self) -> &[Site] {
        &self.open
    }

    /// After an optimal solve, what a further unit of a slot's capacity would save, or minus what a further unit
    /// of its least load would cost.
    pub(crate) fn price(&self, slot: usize) -> f64 {
        let price = self.prices[slot] - self.prices[self.open.len()];
        if self.min_load(slot) > 0 { price } else { price.max(0.0) }
    }

    /// The same for every slot.
    pub(crate) fn prices(&self) -> Vec<f64> {
        (0..self.open.len()).map(|slot| self.price(slot)).collect()
    }

    /// The slots that a customer lists, each with the cost of a unit of its demand, less that at its cheapest slot.
    pub(crate) fn unit_costs(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.options.of(customer)
    }

    #[inline]
    pub(crate) fn unit_cost(&self, customer: usize, slot: usize) -> f64 {
        self.options.unit_cost(customer, slot)
    }

    /// The same slots, each with about what all of the customer costs there.
    pub(crate) fn costs(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> {
        let (floor, units) = (self.options.floors[customer], self.amounts.demands[customer].max(1) as f64);
        self.options.of(customer).map(move |(slot, cost)| (slot, floor + cost * units))
    }

    /// A slot's customers and their amounts.
    pub(crate) fn served(&self, slot: usize) -> &[(u32, Amount)] {
        &self.served[slot]
    }

    /// After an infeasible solve, sites that cannot all get their least loads. Empty if it failed for want of capacity.
    pub(crate) fn starved_sites(&self) -> Vec<Site> {
        let sink = self.open.len();
        // The search for a path got as far as the spare capacity, so it was not that which it lacked.
        let has_passed_sink = self.done.iter().any(|&(node, _)| node == sink);
        let is_cut_off = |slot: usize| has_passed_sink && self.done.iter().all(|&(node, _)| node != slot);
        let is_starved = |&slot: &usize| {
            self.min_load(slot) > self.capacity(slot)
                || self.min_load(slot) > 0 && is_cut_off(slot) && self.excesses[slot] < 0
        };
        (0..sink).filter(is_starved).map(|slot| self.open[slot]).collect()
    }

    /// After an infeasible solve, customers whose demand is more than all the sites within their reach can serve.
    pub(crate) fn crowded_customers(&self) -> Vec<usize> {
        let (amounts, demands) = (self.amounts, &self.amounts.demands);
        let mut is_full = vec![self.amounts.capacity_of(&self.open) < self.amounts.total_demand; self.open.len() + 1];
        self.done.iter().for_each(|&(slot, _)| is_full[slot] = true);
        let is_crowded = |&customer: &usize| {
            // After a search for a path, a customer lists a site that is not full if it has any.
            if !self.done.is_empty() {
                return demands[customer] > 0
                    && self.options.of(customer).all(|(slot, cost)| is_full[slot] || cost.is_infinite());
            }
            let mut reached =
                self.open.iter().zip(&is_full).filter(|&(&site, _)| amounts.cost(customer, site as usize).is_finite());
            reached.next().is_none_or(|(_, &is_full)| is_full && demands[customer] > 0)
        };
        (0..demands.len()).filter(is_crowded).collect()
    }

    /// After an optimal solve, the plan.
    pub(crate) fn allocation(&self) -> Allocation {
        let (amounts, demands) = (self.amounts, &self.amounts.demands);
        let (mut homes, mut parts) = (vec![0; demands.len()], Vec::new());
        let mut cost = super::fixed_cost(self.amounts, &self.open);
        for (&site, served) in self.open.iter().zip(&self.served) {
            for &(customer, amount) in served {
                cost += amounts.cost_of_amount(customer as usize, site as usize, amount);
                if amount == demands[customer as usize] {
                    homes[customer as usize] = site;
                } else {
                    parts.push((customer, site, amount));
                }
            }
        }
        parts.sort_unstable_by_key(|&(customer, site, amount)| (customer, -amount, site));
        let mut others = Vec::new();
        for shares in parts.chunk_by(|one, next| one.0 == next.0) {
            homes[shares[0].0 as usize] = shares[0].1;
            others.extend(&shares[1..]);
        }
        Allocation { open: self.open.clone(), homes, others, prices: self.prices(), cost }
    }

    /// A cost that no plan with these open sites is below, whatever was rounded on the way: the Lagrangian bound at the
    /// final prices, computed afresh, less the most that computing it can round.
    pub(crate) fn safe_bound(&self) -> f64 {
        let (amounts, prices) = (self.amounts, self.prices());
        let least_price = prices.iter().copied().fold(f64::INFINITY, f64::min);
        let sites = self.open.iter().map(|&site| site as usize).zip(&prices);
        let of_sites =
            sites.flat_map(|(site, price)| [amounts.model.fixed_costs()[site], -amounts.worth(site, *price)]);
        let of_customers = amounts.demands.iter().enumerate().map(|(customer, &demand)| {
            let lowered = |(cost, price): (f64, f64)| {
                let charge = price * demand as f64;
                if cost.is_finite() { cost + charge - 4.0 * f64::EPSILON * (cost.abs() + charge.abs()) } else { cost }
            };
            let listed = self
                .options
                .of(customer)
                .map(|(slot, _)| (amounts.cost(customer, self.open[slot] as usize), prices[slot]));
            listed
                .chain([(self.options.cost_beyond(amounts, customer), least_price)])
                .map(lowered)
                .fold(f64::INFINITY, f64::min)
        });
        let terms: Vec<f64> = of_sites.chain(of_customers).collect();
        compensated_sum(terms.iter().copied()) - 4.0 * f64::EPSILON * terms.iter().map(|term| term.abs()).sum::<f64>()
    }
}
