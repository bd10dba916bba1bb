//! What one site earns in the [capacitated](super::capacitated) bound.
//!
//! It takes the most profitable customers that fit. If all profitable ones together are less than its least load, it also
//! takes those that make up the rest at the least loss.

use super::knapsack::Knapsack;
use super::parameters::capacitated::{MAX_STATES, PRICE_MARGIN};
use crate::scaled::{Amounts, ScaledCosts, Site};

/// A customer within reach of a site.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) value: f64,
    pub(super) demand: f64,
    pub(super) customer: u32,
    /// In how many solves the site served it.
    pub(super) usage: f32,
}

/// A site that is open or free at the node.
#[derive(Default)]
pub(super) struct ActiveSite {
    pub(super) site: Site,
    /// With what the priced rows charge.
    pub(super) fixed: f64,
    /// Less the demand of the customers who are decided to go there.
    pub(super) capacity: f64,
    pub(super) min_load: f64,
    pub(super) entries: Vec<Entry>,
    /// How many of the entries are from the customers' lists, and whether the [`Unlisted`] ones follow.
    pub(super) listed: usize,
    pub(super) is_complete: bool,
    /// The sum of the sizes of the terms that cancelled in its last earnings.
    pub(super) cancelled: f64,
    /// The dual of its load when it was last solved: positive for the capacity, and negative for the least load.
    pub(super) price: f64,
    /// The entries that it took then, whole and in part.
    pub(super) taken: Vec<u32>,
    pub(super) partial: Option<(u32, f64)>,
    /// Whether that was at the present multipliers.
    pub(super) is_solved: bool,
}

impl ActiveSite {
    /// At least the site's earnings: the dual of its knapsack at the last price, which takes one quick pass.
    #[inline(always)]
    pub(super) fn most_earnings(&mut self, multipliers: &[f64]) -> f64 {
        (self.is_solved, self.cancelled) = (false, 0.0);
        let price = self.price.max(0.0);
        let surplus =
            |entry: &Entry| (multipliers[entry.customer as usize] - entry.value - price * entry.demand).max(0.0);
        let (pairs, last) = self.entries[..self.listed].as_chunks::<2>();
        let [even, odd] =
            pairs.iter().fold([0.0; 2], |[even, odd], [one, other]| [even + surplus(one), odd + surplus(other)]);
        even + odd + last.iter().map(surplus).sum::<f64>() + price * self.capacity
    }

    /// Solves the site's knapsack, and returns its earnings.
    #[inline(always)]
    pub(super) fn solve(&mut self, multipliers: &[f64], knapsack: &mut Knapsack, unlisted: &Unlisted<'_>) -> f64 {
        let (is_single, last_price) = (unlisted.amounts.is_single(), self.price);
        knapsack.reset(last_price.max(0.0));
        knapsack.offer_all(
            self.entries[..self.listed]
                .iter()
                .map(|entry| (multipliers[entry.customer as usize] - entry.value, entry.demand)),
        );
        knapsack.work += 2 * self.listed as u64;
        let relaxed = knapsack.fill(self.capacity);
        let lack = self.min_load - knapsack.weight;
        let is_short = (knapsack.partial.is_none() && lack > 0.0) || self.min_load > self.capacity;
        let earnings = if is_single { knapsack.make_integral(self.capacity, relaxed, MAX_STATES) } else { relaxed };
        self.taken.clear();
        self.taken.extend(knapsack.taken.iter().map(|item| item.id));
        (self.partial, self.price, self.is_solved) = (knapsack.partial, knapsack.price, true);
        if !is_short {
            self.cancelled = 0.0;
            return earnings;
        }
        let loss = self.make_up(lack, (-last_price).max(0.0), multipliers, knapsack, unlisted);
        self.cancelled += 2.0 * earnings;
        earnings - loss
    }

    /// Takes unprofitable customers with a demand of `lack` or more, and returns at most the least that this loses. `guess`
    /// is the loss for a unit of demand at which that is expected to end.
    ///
    /// It is a knapsack of the customers to leave out, which saves their losses and uses up the demand beyond the lack.
    fn make_up(
        &mut self,
        lack: f64,
        guess: f64,
        multipliers: &[f64],
        knapsack: &mut Knapsack,
        unlisted: &Unlisted<'_>,
    ) -> f64 {
        if !self.is_complete {
            unlisted.complete(self);
            knapsack.work += 12 * multipliers.len() as u64;
        }
        self.cancelled = 0.0;
        if self.min_load > self.capacity {
            return unlisted.forfeit;
        }
        let mean_demand = unlisted.amounts.total_demand as f64 / multipliers.len() as f64;
        // Most customers are far too dear. Those above a somewhat higher price are left out, unless that proves too low.
        for highest in [PRICE_MARGIN * guess, f64::MAX] {
            let surcharge = if unlisted.amounts.is_single() { highest * mean_demand } else { 0.0 };
            let (mut all, mut spare) = (0.0, -lack);
            knapsack.reset(guess);
            for (id, entry) in (0..).zip(&self.entries) {
                let loss = entry.value - multipliers[entry.customer as usize];
                if loss <= highest * entry.demand + surcharge && loss >= 0.0 && entry.demand > 0.0 {
                    knapsack.offer(id, loss, entry.demand);
                    (all, spare) = (all + loss, spare + entry.demand);
                }
            }
            knapsack.work += 2 * self.entries.len() as u64;
            if spare < 0.0 {
                continue;
            }
            let relaxed = knapsack.fill(spare);
            if knapsack.price > highest {
                continue;
            }
            let saved = match unlisted.amounts.is_single() {
                // Taking a customer who was left out would lose at least the surcharge more than the fractions do.
                true => knapsack.make_integral(spare, relaxed, MAX_STATES).max(relaxed - surcharge),
                false => relaxed,
            };
            self.partial = knapsack.partial.map(|(id, left_out)| (id, 1.0 - left_out));
            self.taken.extend(knapsack.not_taken());
            (self.price, self.cancelled) = (-knapsack.price, 2.0 * all);
            return all - saved;
        }
        unlisted.forfeit
    }
}

/// The pairs that the customers' short lists leave out. None is profitable, but a least load may call for any of them.
pub(super) struct Unlisted<'a> {
    pub(super) scaled: &'a ScaledCosts<'a>,
    pub(super) amounts: &'a Amounts<'a>,
    pub(super) homes: &'a [Option<Site>],
    pub(super) barred: &'a [Vec<Site>],
    /// What a site loses that cannot get its least load. Any amount is valid, since it cannot open.
    pub(super) forfeit: f64,
}

impl Unlisted<'_> {
    /// Adds a site's pairs to its entries.
    fn complete(&self, active: &mut ActiveSite) {
        let mut is_listed = vec![false; self.homes.len()];
        active.entries.iter().for_each(|entry| is_listed[entry.customer as usize] = true);
        let is_missing = |&customer: &usize| {
            !is_listed[customer] && self.homes[customer].is_none() && !self.barred[customer].contains(&active.site)
        };
        for customer in (0..self.homes.len()).filter(is_missing) {
            let cost = self.amounts.cost(customer, active.site as usize);
            let demand = self.amounts.demands[customer] as f64;
            if let Some(value) = self.scaled.capped_value(customer, cost)
                && (demand <= active.capacity || !self.amounts.is_single())
            {
                active.entries.push(Entry { value: value as f64, demand, customer: customer as u32, usage: 0.0 });
            }
        }
        active.is_complete = true;
    }
}
