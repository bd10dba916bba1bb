//! Serving the customers from given sites within their capacities, for both the search and the branch and bound.

mod greedy;
mod packing;
mod parameters;
mod transport;

pub(crate) use greedy::greedy;
pub(crate) use packing::Packing;
pub(crate) use transport::{Transport, Verdict};
use uflp_core::{Plan, Share, Solution};

use crate::scaled::{Amount, Amounts, Site};

/// A plan within the capacities.
#[derive(Debug, Clone)]
pub(crate) struct Allocation {
    /// The open sites in rising order.
    pub(crate) open: Vec<Site>,
    /// Each customer's site, or one of them.
    pub(crate) homes: Vec<Site>,
    /// The other shares: customer, site and amount, in the order of the customers.
    pub(crate) others: Vec<(u32, Site, Amount)>,
    /// The cost. It may differ from the model's in the last bits, since it is added up in another order.
    pub(crate) cost: f64,
}

impl Allocation {
    /// One site for each customer.
    pub(crate) fn single_sourced(amounts: &Amounts<'_>, mut open: Vec<Site>, homes: Vec<Site>) -> Self {
        let instance = &amounts.instance;
        open.sort_unstable();
        let service: f64 = instance.rows().zip(&homes).map(|(row, &site)| row[site as usize]).sum();
        Self { cost: fixed_cost(amounts, &open) + service, open, homes, others: Vec::new() }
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
    open.iter().map(|&site| amounts.instance.fixed_costs()[site as usize]).sum()
}
