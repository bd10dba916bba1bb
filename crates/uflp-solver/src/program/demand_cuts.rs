//! Cuts from the demand of a group of customers, such as a town: its sites hold that demand, or the rest is served from
//! outside.
//!
//! The relaxation opens 2.4 sites for a town that fills 2.4. Rounding the row makes it open 3, or send 0.4 of a load away.
//! Likewise a town that meets 2.4 least loads has 2 sites, or draws demand in.
//!
//! Groups of sites are grown from each fractional one, along the customers that they share.

use std::collections::HashSet;

use super::pairs::Pairs;
use super::parameters::demand_cuts::{GROUPS_PER_SITE, LARGEST_GROUP, LEAST_SHARE};
use crate::linear::Row;
use crate::linear::cuts::Separator;
use crate::scaled::{Amount, Amounts, Site};

/// A group's first `size` sites, with the customers of whom they serve more than `least_share`.
#[derive(Clone, Copy)]
struct Candidate {
    violation: f64,
    size: usize,
    least_share: f64,
    limit: Limit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Limit {
    Capacity,
    LeastLoad,
}

struct Groups<'a> {
    pairs: &'a Pairs,
    demands: &'a [Amount],
    min_loads: &'a [Amount],
    point: &'a [f64],
    /// The shares that the point has for each site's customers, and for each customer's sites.
    of_site: Vec<Vec<(usize, f64)>>,
    of_customer: Vec<Vec<(Site, f64)>>,
    /// The present group, its customers, and the share that it serves of every customer.
    sites: Vec<Site>,
    customers: Vec<usize>,
    shares: Vec<f64>,
    work: u64,
}

pub(super) fn separate(pairs: &Pairs, amounts: &Amounts<'_>, point: &[f64], separator: &mut Separator<'_>) {
    let (mut groups, mut seen) = (Groups::new(pairs, amounts, point), HashSet::new());
    let is_fractional = |site: &Site| (LEAST_SHARE..1.0 - LEAST_SHARE).contains(&point[*site as usize]);
    for seed in (0..pairs.capacities.len() as Site).filter(is_fractional) {
        let mut candidates = groups.grow(seed);
        candidates.sort_by(|one, other| other.violation.total_cmp(&one.violation));
        let order = groups.sites.clone();
        for candidate in candidates.into_iter().take(GROUPS_PER_SITE) {
            groups.clear();
            order[..candidate.size].iter().for_each(|&site| groups.add(site));
            let mut customers: Vec<usize> = groups.members(candidate.least_share).collect();
            customers.sort_unstable();
            if seen.insert((candidate.limit, customers.clone())) {
                separator.round_row(&match candidate.limit {
                    Limit::Capacity => groups.capacity_row(&customers),
                    Limit::LeastLoad => groups.least_load_row(&customers),
                });
            }
        }
    }
    separator.work += groups.work;
}

impl<'a> Groups<'a> {
    fn new(pairs: &'a Pairs, amounts: &'a Amounts<'_>, point: &'a [f64]) -> Self {
        let (demands, min_loads) = (&amounts.demands[..], &amounts.min_loads[..]);
        let (mut of_site, mut of_customer) =
            (vec![Vec::new(); pairs.capacities.len()], vec![Vec::new(); demands.len()]);
        for (customer, own) in pairs.of_customer.iter().enumerate().filter(|&(customer, _)| demands[customer] > 0) {
            for pair in own.iter().filter(|pair| point[pair.column as usize] > LEAST_SHARE) {
                of_site[pair.site as usize].push((customer, point[pair.column as usize]));
                of_customer[customer].push((pair.site, point[pair.column as usize]));
            }
        }
        let (shares, work) = (vec![0.0; demands.len()], (3 * point.len() + 150 * demands.len()) as u64);
        Self {
            pairs,
            demands,
            min_loads,
            point,
            of_site,
            of_customer,
            sites: Vec::new(),
            customers: Vec::new(),
            shares,
            work,
        }
    }

    fn clear(&mut self) {
        self.sites.clear();
        self.customers.drain(..).for_each(|customer| self.shares[customer] = 0.0);
    }

    fn add(&mut self, site: Site) {
        self.sites.push(site);
        for &(customer, share) in &self.of_site[site as usize] {
            self.customers.extend((self.shares[customer] == 0.0).then_some(customer));
            self.shares[customer] += share;
        }
    }

    fn members(&self, least_share: f64) -> impl Iterator<Item = usize> {
        self.customers.iter().copied().filter(move |&customer| self.shares[customer] > least_share)
    }

    /// Each time adds the site that serves most of the group's customers, for its own load.
    fn grow(&mut self, seed: Site) -> Vec<Candidate> {
        self.clear();
        let (mut ties, mut candidates) = (vec![0.0; self.of_site.len()], Vec::new());
        let mut next = Some(seed);
        while let Some(site) = next.filter(|_| self.sites.len() < LARGEST_GROUP) {
            self.add(site);
            ties[site as usize] = f64::NEG_INFINITY;
            for &(customer, share) in &self.of_site[site as usize] {
                for &(other, its_share) in &self.of_customer[customer] {
                    let load = self.pairs.capacities[other as usize] as f64 * self.point[other as usize];
                    ties[other as usize] += self.demands[customer] as f64 * share * its_share / (load + 1.0);
                }
            }
            // Where capacities are equal, a customer adds to the violation if its share is above the fraction of a site.
            let fraction = self.sites.iter().map(|&site| self.point[site as usize]).sum::<f64>().fract();
            let size = self.sites.len();
            let mut consider = |limit, least_share, violation| {
                candidates.extend((violation > 1e-3).then_some(Candidate { violation, size, least_share, limit }));
            };
            for least_share in [fraction.min(0.99), 0.999] {
                consider(Limit::Capacity, least_share, self.capacity_violation(least_share));
            }
            if self.min_loads[seed as usize] > 0 {
                let least_share = fraction.min(0.99);
                consider(
                    Limit::LeastLoad,
                    least_share,
                    self.least_load_violation(least_share, self.min_loads[seed as usize]),
                );
            }
            let tied = (0..).zip(&ties).filter(|(_, tie)| **tie > 0.0);
            next = tied.max_by(|one, other| one.1.total_cmp(other.1)).map(|(site, _)| site);
            self.work += (8 * self.customers.len() + 2 * ties.len() + 60 * self.sites.len() + 200) as u64;
        }
        candidates
    }

    /// About how far the point breaks the group's rounded row, in sites.
    fn capacity_violation(&self, least_share: f64) -> f64 {
        let (mut demand, mut outside) = (0.0, 0.0);
        for customer in self.members(least_share) {
            let own = self.demands[customer] as f64;
            (demand, outside) = (demand + own, outside + own * (1.0 - self.shares[customer]));
        }
        let sites = self
            .sites
            .iter()
            .map(|&site| ((self.pairs.capacities[site as usize] as f64).min(demand), self.point[site as usize]));
        // The sites that are wholly open count as given, and the largest of the others is the unit.
        let undecided = sites.clone().filter(|&(_, usage)| usage < 1.0 - LEAST_SHARE);
        let left = demand - sites.map(|it| it.0).sum::<f64>() + undecided.clone().map(|it| it.0).sum::<f64>();
        let by_unit = |unit: f64| {
            let remainder = left - unit * ((left / unit).ceil() - 1.0);
            let count = |capacity: f64| (capacity / unit).floor() + (capacity % unit / remainder).min(1.0);
            let opened: f64 = undecided.clone().map(|(capacity, usage)| count(capacity) * usage).sum();
            (left / unit).ceil() - opened - outside / remainder
        };
        let largest = undecided.clone().map(|it| it.0).fold(0.0, f64::max);
        let most_used = undecided.clone().max_by(|one, other| one.1.total_cmp(&other.1)).map_or(0.0, |it| it.0);
        if left > 0.0 && most_used > 0.0 { by_unit(largest).max(by_unit(most_used)) } else { 0.0 }
    }

    /// The same for its least loads, in units of this one.
    fn least_load_violation(&self, least_share: f64, unit: Amount) -> f64 {
        let (mut demand, mut drawn_in) = (0.0, 0.0);
        for &customer in &self.customers {
            let (own, share) = (self.demands[customer] as f64 / unit as f64, self.shares[customer]);
            if share > least_share { demand += own } else { drawn_in += own * share }
        }
        let count = |site: Site| {
            let load = self.min_loads[site as usize] as f64 / unit as f64;
            load.floor() + (load.fract() - demand.fract()).max(0.0) / (1.0 - demand.fract())
        };
        let opened: f64 = self.sites.iter().map(|&site| count(site) * self.point[site as usize]).sum();
        opened - demand.floor() - drawn_in / (1.0 - demand.fract())
    }

    /// That the least loads of the group's sites are met by these customers, and by what they serve of the others. A closed
    /// site that reaches no other joins the group.
    fn least_load_row(&mut self, customers: &[usize]) -> Row {
        let others = || (0..self.demands.len()).filter(|customer| customers.binary_search(customer).is_err());
        let mut is_member: Vec<bool> =
            self.point[..self.of_site.len()].iter().map(|&usage| usage < LEAST_SHARE).collect();
        others()
            .flat_map(|customer| &self.pairs.of_customer[customer])
            .for_each(|pair| is_member[pair.site as usize] = false);
        self.sites.iter().for_each(|&site| is_member[site as usize] = true);
        let members = (0..).zip(self.min_loads).filter(|&(site, _)| is_member[site as usize]);
        let mut terms: Vec<(u32, Amount)> = members.map(|(site, &load)| (site, load)).collect();
        for customer in others() {
            let pairs = self.pairs.of_customer[customer].iter().filter(|pair| is_member[pair.site as usize]);
            let columns = pairs.map(|pair| pair.column).chain(self.pairs.tails[customer].map(|tail| tail.column));
            terms.extend(columns.map(|column| (column, -self.demands[customer])));
        }
        self.work += (4 * self.point.len() + 40 * self.demands.len()) as u64;
        Row::at_most(terms, customers.iter().map(|&customer| self.demands[customer]).sum())
    }

    /// That these customers' demand is served. The group's sites, and those that the point leaves closed, count with their
    /// capacity, and the others with what they serve.
    fn capacity_row(&mut self, customers: &[usize]) -> Row {
        let mut counts_whole: Vec<bool> =
            self.point[..self.of_site.len()].iter().map(|&usage| usage < LEAST_SHARE).collect();
        self.sites.iter().for_each(|&site| counts_whole[site as usize] = true);
        let (mut reached, mut terms) = (vec![0; counts_whole.len()], Vec::new());
        for &customer in customers {
            let demand = self.demands[customer];
            for pair in &self.pairs.of_customer[customer] {
                match counts_whole[pair.site as usize] {
                    true => reached[pair.site as usize] += demand,
                    false => terms.push((pair.column, demand)),
                }
            }
            terms.extend(self.pairs.tails[customer].map(|tail| (tail.column, demand)));
            self.work += 30 + 3 * self.pairs.of_customer[customer].len() as u64;
        }
        terms.extend(
            (0..).zip(reached).map(|(site, reached)| (site, reached.min(self.pairs.capacities[site as usize]))),
        );
        Row::at_least(terms, customers.iter().map(|&customer| self.demands[customer]).sum())
    }
}
