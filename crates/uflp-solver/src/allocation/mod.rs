//! Serving the customers from given sites within their capacities, for both the search and the branch and bound.

mod greedy;
mod options;
mod packing;
mod parameters;
mod transport;

pub(crate) use greedy::greedy;
pub(crate) use packing::Packing;
pub(crate) use transport::{Transport, Verdict};
use uflp_core::{Plan, Share, Solution};

use crate::scaled::{Amount, Amounts, ScaledCosts, Site};

/// A plan within the capacities.
#[derive(Debug, Clone)]
pub(crate) struct Allocation {
    /// The open sites in rising order.
    pub(crate) open: Vec<Site>,
    /// Each customer's site, or one of them.
    pub(crate) homes: Vec<Site>,
    /// The other shares: customer, site and amount, in the order of the customers.
    pub(crate) others: Vec<(u32, Site, Amount)>,
    /// For each open site, the dual of its load in the transportation problem behind the plan. Empty if there was none.
    pub(crate) prices: Vec<f64>,
    /// The cost. It may differ from the model's in the last bits, since it is added up in another order.
    pub(crate) cost: f64,
}

impl Allocation {
    /// One site for each customer.
    pub(crate) fn single_sourced(amounts: &Amounts<'_>, mut open: Vec<Site>, homes: Vec<Site>) -> Self {
        open.sort_unstable();
        let service: f64 =
            homes.iter().enumerate().map(|(customer, &site)| amounts.cost(customer, site as usize)).sum();
        Self { cost: fixed_cost(amounts, &open) + service, open, homes, others: Vec::new(), prices: Vec::new() }
    }

    /// Each share, as a customer, a site and an amount.
    pub(crate) fn shares(&self, amounts: &Amounts<'_>) -> Vec<(usize, usize, Amount)> {
        let mut shares: Vec<_> =
            (0..).zip(&self.homes).map(|(at, &home)| (at, home as usize, amounts.demands[at])).collect();
        for &(customer, site, amount) in &self.others {
            shares[customer as usize].2 -= amount;
            shares.push((customer as usize, site as usize, amount));
        }
        shares
    }

    /// Writes a price for each of the `open` sites: its own in this plan, or else the mean of those that the customers
    /// nearest to it pay.
    pub(crate) fn guess_prices(&self, scaled: &ScaledCosts<'_>, open: &[Site], prices: &mut [f64]) {
        self.open.iter().zip(&self.prices).for_each(|(&site, &price)| prices[site as usize] = price);
        if self.homes.len() != scaled.customer_count() {
            return;
        }
        let (is_open, mut sums) = (scaled.open_flags(open), vec![(0.0, 0.0); prices.len() + 1]);
        for (customer, &home) in
            self.homes.iter().enumerate().step_by(self.homes.len().div_ceil(20 * open.len().max(1)))
        {
            let nearest = scaled.list(customer).0.iter().find(|&&site| is_open[site as usize]);
            let (sum, count) = &mut sums[*nearest.expect("the site that closes a list is open") as usize];
            (*sum, *count) = (*sum + prices[home as usize], *count + 1.0);
        }
        for &site in open.iter().filter(|site| self.open.binary_search(site).is_err()) {
            let (sum, count) = sums[site as usize];
            prices[site as usize] = if count > 0.0 { sum / count } else { 0.0 };
        }
    }

    /// The plan, with each customer's largest share first.
    pub(crate) fn plan(&self, amounts: &Amounts<'_>) -> Plan {
        let solution = Solution::from_open(amounts.capacities.len(), self.open.iter().map(|&site| site as usize));
        let mut rest = &self.others[..];
        let shares = self.homes.iter().zip(&amounts.demands).zip(0..).map(|((&home, &demand), customer)| {
            let others = rest.split_off(..rest.partition_point(|other| other.0 == customer)).unwrap_or_default();
            let at_home = demand - others.iter().map(|other| other.2).sum::<Amount>();
            let mut parts = vec![(home, at_home)];
            parts.extend(others.iter().map(|&(_, site, amount)| (site, amount)));
            parts.sort_by_key(|&(_, amount)| -amount);
            parts.into_iter().map(move |(site, amount)| Share {
                site: Some(site as usize),
                fraction: if amount == demand { 1.0 } else { amount as f64 / demand as f64 },
            })
        });
        Plan::from_shares(solution, shares)
    }
}

fn fixed_cost(amounts: &Amounts<'_>, open: &[Site]) -> f64 {
    open.iter().map(|&site| amounts.model.fixed_costs()[site as usize]).sum()
}
