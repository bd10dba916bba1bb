//! Row weighting: local search for a cover of every customer within a limit on its cost, after Zhang, Lü, Su, Li, Fang and
//! Ma (2020).
//!
//! The plan keeps the limit, and so leaves some customers out. Each step takes one of them, and makes the best exchange
//! that opens one of its sites. Where that is no gain the customer gains weight, until covering it matters more than anything
//! else. The weights take long to settle, so one long walk is worth more than many short ones.

use tsa_engine::{Interrupt, Random};

use super::Incidence;
use crate::scaled::{Site, Value};
use crate::search::parameters::weighting::{CLOCK_WORK, LONGEST_TENURE};

pub(crate) struct Weighting<'a> {
    incidence: &'a Incidence,
    costs: &'a [Value],
    pub(crate) open: Vec<Site>,
    /// That of the open sites.
    pub(super) cost: Value,
    sites: Vec<SiteState>,
    customers: Vec<Cover>,
    /// For each customer, its weight and its only open site, or else the number of sites.
    stakes: Vec<(u32, Site)>,
    left_out: Vec<u32>,
    /// While a site is weighed, for each open one the weight that only these two cover.
    overlaps: Vec<i64>,
    step: u64,
    pub(crate) work: u64,
}

#[derive(Clone, Copy)]
struct SiteState {
    /// The weight that opening it would cover, or that closing it would uncover.
    stake: i64,
    /// The inverse of its cost.
    thrift: f64,
    /// It stays as it is until this step.
    tabu_until: u64,
}

#[derive(Clone, Copy)]
struct Cover {
    /// How many open sites cover the customer, and their numbers joined by exclusive or, which is the site if there is one.
    count: u32,
    sites: Site,
    /// Its position among those left out.
    position: u32,
}

impl<'a> Weighting<'a> {
    /// Every site that covers anyone costs something. A customer without sites counts as covered, and one beyond `weights`
    /// starts with 1.
    pub(crate) fn new(incidence: &'a Incidence, costs: &'a [Value], open: &[Site], weights: &[u32]) -> Self {
        let nobody = costs.len() as Site;
        let weight = |customer: usize| weights.get(customer).copied().unwrap_or(1);
        let state = |(site, &cost): (Site, &Value)| SiteState {
            stake: incidence.customers_of(site).iter().map(|&customer| i64::from(weight(customer as usize))).sum(),
            thrift: 1.0 / cost.max(1) as f64,
            tabu_until: 0,
        };
        let mut search = Self {
            incidence,
            costs,
            open: Vec::new(),
            cost: 0,
            sites: (0..).zip(costs).map(state).collect(),
            customers: Vec::new(),
            stakes: (0..incidence.customer_count()).map(|customer| (weight(customer), nobody)).collect(),
            left_out: Vec::new(),
            overlaps: vec![0; costs.len() + 1],
            step: 0,
            work: (2 * incidence.entries() + 10 * costs.len()) as u64,
        };
        for customer in 0..incidence.customer_count() as u32 {
            search.customers.push(Cover { count: 0, sites: 0, position: search.left_out.len() as u32 });
            search.left_out.extend((!incidence.sites_of(customer).is_empty()).then_some(customer));
        }
        open.iter().for_each(|&site| search.open_site(site));
        search
    }

    pub(crate) fn weights(&self) -> Vec<u32> {
        self.stakes.iter().map(|&(weight, _)| weight).collect()
    }

    /// Walks until the open sites cover everyone for at most `limit`, which is not negative. False if `work` reaches
    /// `work_limit` first. With no limit it is the greedy method, and heeds no interrupt.
    pub(crate) fn cover(&mut self, limit: Value, work_limit: u64, random: &mut Random, interrupt: &Interrupt) -> bool {
        let mut next_reading = self.work + CLOCK_WORK;
        loop {
            while self.cost > limit {
                let (_, position) = self.least_useful();
                self.close_site(position, random);
            }
            if self.left_out.is_empty() {
                return true;
            }
            if self.work >= work_limit {
                return false;
            }
            if self.work >= next_reading && limit < Value::MAX {
                next_reading = self.work + CLOCK_WORK;
                if interrupt.check().is_some() {
                    return false;
                }
            }
            self.step += 1;
            let customer = self.left_out[random.below(self.left_out.len())];
            let (site, merit) = self.best_site_for(customer, limit);
            if merit <= 0.0 {
                self.raise_weight(customer);
            }
            self.open_site(site);
            self.sites[site as usize].tabu_until = self.step + 1 + random.below(LONGEST_TENURE) as u64;
        }
    }

    /// The site that gains most for its cost, less what the site that then closes loses. Among equals it is the one that
    /// has been closed longest.
    fn best_site_for(&mut self, customer: u32, limit: Value) -> (Site, f64) {
        let (incidence, ((_, least_loss, _), _)) = (self.incidence, self.least_useful());
        let mut best = ((false, f64::NEG_INFINITY, 0), incidence.sites_of(customer)[0]);
        for &site in incidence.sites_of(customer) {
            let SiteState { stake, thrift, tabu_until } = self.sites[site as usize];
            let rank = |merit: f64| (tabu_until < self.step, merit, u64::MAX - tabu_until);
            let (gain, hope) = (stake as f64 * thrift, rank(stake as f64 * thrift));
            if hope > best.0 {
                let fits = self.costs[site as usize] <= limit - self.cost;
                let loss = if fits { 0.0 } else { self.least_loss_beside(site).min(least_loss) };
                let rank = (hope.0, gain - loss, hope.2);
                best = if rank > best.0 { (rank, site) } else { best };
            }
        }
        self.work += 100 + 15 * incidence.sites_of(customer).len() as u64;
        (best.1, best.0.1)
    }

    /// What the open site that shares customers with this one would then lose least, for its cost.
    fn least_loss_beside(&mut self, site: Site) -> f64 {
        let customers = self.incidence.customers_of(site);
        for &customer in customers {
            let (weight, only) = self.stakes[customer as usize];
            self.overlaps[only as usize] += i64::from(weight);
        }
        self.overlaps[self.sites.len()] = 0;
        let mut least = f64::INFINITY;
        let mut weigh = |other: Site| {
            let overlap = std::mem::take(&mut self.overlaps[other as usize]);
            if overlap > 0 && self.sites[other as usize].tabu_until < self.step {
                let SiteState { stake, thrift, .. } = self.sites[other as usize];
                least = least.min((stake - overlap) as f64 * thrift);
            }
        };
        if self.open.len() < customers.len() {
            self.open.iter().copied().for_each(&mut weigh);
        } else {
            customers.iter().for_each(|&customer| weigh(self.stakes[customer as usize].1));
        }
        self.work += (20 + 3 * customers.len() / 2 + 2 * self.open.len().min(customers.len())) as u64;
        least
    }

    /// The rank and the position of the open site that matters least for its cost, and is tabu only if all are. Among
    /// equals it is the one that has been open longest.
    fn least_useful(&mut self) -> ((bool, f64, u64), usize) {
        let mut least = ((true, f64::INFINITY, 0), 0);
        for (position, &site) in self.open.iter().enumerate() {
            let SiteState { stake, thrift, tabu_until } = self.sites[site as usize];
            let rank = (tabu_until >= self.step.max(1), stake as f64 * thrift, tabu_until);
            if (rank.1 <= least.0.1 || least.0.0) && rank < least.0 {
                least = (rank, position);
            }
        }
        self.work += 2 * self.open.len() as u64;
        least
    }

    fn open_site(&mut self, site: Site) {
        let (incidence, nobody, mut stake) = (self.incidence, self.sites.len() as Site, 0);
        for &customer in incidence.customers_of(site) {
            let Cover { count, sites, position } = self.customers[customer as usize];
            self.customers[customer as usize] = Cover { count: count + 1, sites: sites ^ site, position };
            let (weight, only) = &mut self.stakes[customer as usize];
            let weight = i64::from(*weight);
            *only = if count == 0 { site } else { nobody };
            if count == 1 {
                self.sites[sites as usize].stake -= weight;
            } else if count == 0 {
                stake += weight;
                self.left_out.swap_remove(position as usize);
                if let Some(&moved) = self.left_out.get(position as usize) {
                    self.customers[moved as usize].position = position;
                }
                self.shift_stakes(customer, -weight);
            }
        }
        self.open.push(site);
        self.cost += self.costs[site as usize];
        self.sites[site as usize].stake = stake;
        self.work += 30 + 5 * incidence.customers_of(site).len() as u64;
    }

    fn close_site(&mut self, position: usize, random: &mut Random) {
        let (incidence, site, mut stake) = (self.incidence, self.open.swap_remove(position), 0);
        for &customer in incidence.customers_of(site) {
            let (cover, (weight, only)) = (&mut self.customers[customer as usize], &mut self.stakes[customer as usize]);
            (cover.count, cover.sites) = (cover.count - 1, cover.sites ^ site);
            let weight = i64::from(*weight);
            *only = if cover.count == 1 { cover.sites } else { self.sites.len() as Site };
            if cover.count == 1 {
                self.sites[cover.sites as usize].stake += weight;
            } else if cover.count == 0 {
                (cover.position, stake) = (self.left_out.len() as u32, stake + weight);
                self.left_out.push(customer);
                self.shift_stakes(customer, weight);
            }
        }
        self.cost -= self.costs[site as usize];
        let state = &mut self.sites[site as usize];
        (state.stake, state.tabu_until) = (stake, self.step + 1 + random.below(LONGEST_TENURE) as u64);
        self.work += 30 + 5 * incidence.customers_of(site).len() as u64;
    }

    fn raise_weight(&mut self, customer: u32) {
        let (weight, _) = &mut self.stakes[customer as usize];
        if *weight < u32::MAX {
            *weight += 1;
            self.shift_stakes(customer, 1);
        }
    }

    /// Tells the sites of a customer that the weight which they would cover has changed.
    fn shift_stakes(&mut self, customer: u32, change: i64) {
        let sites = self.incidence.sites_of(customer);
        sites.iter().for_each(|&site| self.sites[site as usize].stake += change);
        self.work += 10 + sites.len() as u64;
    }
}
