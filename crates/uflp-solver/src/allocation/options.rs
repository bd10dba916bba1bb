//! The open sites that each customer may use in a transportation problem, with what a unit of its demand costs at each.
//!
//! A small problem lists them all. A large one lists those up to a horizon, which moves out until no site beyond it could
//! be cheaper at the present prices.

use std::ops::Range;

use uflp_core::{Reach, Solution, Subset};

use super::parameters::options::{HEADROOM, MOST_DENSE_PAIRS, NEAREST};
use crate::scaled::{Amounts, Site, indices};

#[derive(Default)]
pub(super) struct Options {
    /// Whether every customer lists every slot, in their order. `starts`, `slots` and `horizons` are then not used.
    is_dense: bool,
    width: usize,
    starts: Vec<usize>,
    slots: Vec<u32>,
    /// Less that at the customer's cheapest slot.
    unit_costs: Vec<f64>,
    /// For each customer, the cost at that slot, and the length up to which it lists the slots.
    pub(super) floors: Vec<f64>,
    horizons: Vec<f64>,
    /// Where the next listing must have at least so many slots for a customer.
    least_counts: Vec<usize>,
    pub(super) work: u64,
}

impl Options {
    /// Forgets how far the lists for earlier sites went.
    pub(super) fn reset(&mut self, amounts: &Amounts<'_>, slots: usize) {
        let customers = amounts.demands.len();
        self.is_dense = slots <= 2 * NEAREST || amounts.matrix.is_some() && slots * customers <= MOST_DENSE_PAIRS;
        self.width = slots;
        self.floors.resize(customers, 0.0);
        self.horizons.clear();
        self.horizons.resize(if self.is_dense { 0 } else { customers }, f64::MIN);
        self.least_counts.clear();
        self.least_counts.resize(self.horizons.len(), NEAREST);
    }

    /// Lists enough of the `open` sites for these prices. False if some customer has none at all.
    pub(super) fn list(&mut self, amounts: &Amounts<'_>, open: &[Site], prices: &[f64]) -> bool {
        self.unit_costs.clear();
        if self.is_dense {
            self.work +=
                (amounts.demands.len() * (open.len() * if amounts.matrix.is_some() { 2 } else { 15 } + 12)) as u64;
            return (0..amounts.demands.len()).all(|customer| {
                match &amounts.matrix {
                    Some(matrix) => {
                        self.unit_costs.extend(indices(open).map(|site| matrix.service_costs(customer)[site]))
                    }
                    None => self.unit_costs.extend(indices(open).map(|site| amounts.cost(customer, site))),
                }
                self.take_off_floor(amounts, customer)
            });
        }
        let subset = amounts.model.pairs().among(&Solution::from_open(amounts.capacities.len(), indices(open)));
        let mut slot_of = vec![0; amounts.capacities.len()];
        indices(open).zip(0..).for_each(|(site, slot)| slot_of[site] = slot);
        let least_price = prices[..open.len()].iter().copied().fold(f64::INFINITY, f64::min);
        let surcharge = |site: usize| prices[slot_of[site] as usize] - least_price;
        let mut row = Reach::default();
        self.slots.clear();
        self.starts.clear();
        self.starts.push(0);
        (0..amounts.demands.len()).all(|customer| {
            self.find_sites(amounts, &subset, customer, surcharge, &mut row);
            self.slots.extend(row.iter().map(|(site, _)| slot_of[site]));
            self.unit_costs.extend(row.lengths.iter().map(|&length| amounts.model.cost_of_length(customer, length)));
            self.starts.push(self.slots.len());
            self.work += 400 + 25 * row.sites.len() as u64;
            self.take_off_floor(amounts, customer)
        })
    }

    /// Fills `row` with a customer's sites, and sets its horizon. `surcharge` is a site's price above the least.
    fn find_sites(
        &mut self,
        amounts: &Amounts<'_>,
        open: &Subset<'_>,
        customer: usize,
        surcharge: impl Fn(usize) -> f64,
        row: &mut Reach,
    ) {
        let (model, count) = (amounts.model, self.least_counts[customer]);
        open.nearest(customer, count, row);
        let last = row.lengths.get(count - 1).copied().unwrap_or(f64::MAX);
        let length_per_price = amounts.demands[customer] as f64 / model.weight(customer);
        let paid = |(site, length): (usize, f64)| length + HEADROOM * surcharge(site) * length_per_price;
        let wanted =
            if length_per_price.is_finite() { row.iter().map(paid).fold(f64::MAX, f64::min) } else { f64::MAX };
        let horizon = self.horizons[customer].max(wanted).max(last).min(model.max_distance());
        if horizon > last {
            open.within(customer, horizon, row);
        }
        row.keep_within(horizon);
        let is_complete = horizon >= model.max_distance() || row.sites.len() == self.width;
        self.horizons[customer] = if is_complete { f64::MAX } else { horizon };
    }

    /// Turns the costs that were just listed into unit costs. False if none is finite.
    fn take_off_floor(&mut self, amounts: &Amounts<'_>, customer: usize) -> bool {
        let range = self.range(customer);
        let costs = &mut self.unit_costs[range];
        let floor = costs.iter().fold(f64::INFINITY, |floor, &cost| if cost < floor { cost } else { floor });
        let per_unit = 1.0 / amounts.demands[customer].max(1) as f64;
        costs.iter_mut().for_each(|cost| *cost = (*cost - floor) * per_unit);
        self.floors[customer] = floor;
        floor < f64::INFINITY
    }

    #[inline(always)]
    fn range(&self, customer: usize) -> Range<usize> {
        if self.is_dense {
            customer * self.width..(customer + 1) * self.width
        } else {
            self.starts[customer]..self.starts[customer + 1]
        }
    }

    /// A customer's slots with their unit costs, which may be infinite.
    #[inline(always)]
    pub(super) fn of(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let range = self.range(customer);
        let slots = self.slots.get(range.clone()).filter(|_| !self.is_dense);
        let costs = self.unit_costs[range].iter().enumerate();
        costs.map(move |(index, &cost)| (slots.map_or(index, |slots| slots[index] as usize), cost))
    }

    /// Infinite unless the slot is listed.
    #[inline(always)]
    pub(super) fn unit_cost(&self, customer: usize, slot: usize) -> f64 {
        if self.is_dense {
            return self.unit_costs[customer * self.width + slot];
        }
        self.of(customer).find(|&(listed, _)| listed == slot).map_or(f64::INFINITY, |(_, cost)| cost)
    }

    /// Lowers each slot's entry to what moving a unit of a customer there from the slot `from` adds, if that is less.
    #[inline(always)]
    pub(super) fn lower_move_costs(&mut self, customer: usize, from: usize, move_costs: &mut [f64]) {
        let (own, range) = (self.unit_cost(customer, from), self.range(customer));
        let lower = |least: &mut f64, cost: f64| *least = if cost - own < *least { cost - own } else { *least };
        self.work += 4 + range.len() as u64 / if self.is_dense { 3 } else { 1 };
        if self.is_dense {
            move_costs.iter_mut().zip(&self.unit_costs[range]).for_each(|(least, &cost)| lower(least, cost));
        } else {
            self.of(customer).for_each(|(slot, cost)| lower(&mut move_costs[slot], cost));
        }
    }

    /// The least that a customer costs at any site that it does not list.
    pub(super) fn cost_beyond(&self, amounts: &Amounts<'_>, customer: usize) -> f64 {
        let horizon = self.horizons.get(customer).filter(|&&horizon| horizon < f64::MAX);
        horizon.map_or(f64::INFINITY, |&horizon| amounts.model.cost_of_length(customer, horizon))
    }

    pub(super) fn is_dense(&self) -> bool {
        self.is_dense
    }

    /// Asks for about twice as many slots for a customer in the next listing. False if it has all.
    pub(super) fn lengthen(&mut self, customer: usize) -> bool {
        let is_short = self.horizons.get(customer).is_some_and(|&horizon| horizon < f64::MAX);
        if is_short {
            self.least_counts[customer] = 2 * self.range(customer).len();
        }
        is_short
    }
}
