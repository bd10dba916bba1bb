//! Making, pricing and checking the plans of a model.

use super::{Model, Sourcing};
use crate::cost::total;
use crate::{Move, Objective, Plan, Reach, Share, Solution, Violation};

impl Model {
    /// The plan in which each customer goes to its nearest open site, or unserved if that is beyond reach or has a
    /// lower price. So does one with too few open sites within reach. It ignores capacities and least loads, and
    /// [`check`](Self::check) says whether it is valid.
    pub fn cheapest_plan(&self, solution: Solution) -> Plan {
        let shares = self.cheapest_choices(&solution).map(|(site, _)| [Share { site, fraction: 1.0 }]);
        Plan::from_shares(solution.clone(), shares)
    }

    /// The [`cost`](Self::cost) of the [`cheapest_plan`](Self::cheapest_plan); infinite if it breaks a rule on sites or
    /// leaves out a customer who must be served. For a model of an instance it equals the instance's to the last bit.
    pub fn cheapest_cost(&self, solution: &Solution) -> f64 {
        if self.rules.check(solution).is_err() {
            return f64::INFINITY;
        }
        total(self.fixed_costs(), solution, self.cheapest_choices(solution).map(|(_, cost)| cost))
    }

    fn cheapest_choices(&self, solution: &Solution) -> impl Iterator<Item = (Option<usize>, f64)> {
        let (open, mut nearest) = (self.pairs.among(solution), Reach::default());
        (0..self.customers()).map(move |customer| {
            open.nearest(customer, self.cover_times, &mut nearest);
            let unserved = self.service_cost(customer, None);
            let served =
                nearest.iter().map(|(site, length)| (Some(site), self.cost_of_length(customer, length))).next();
            let is_taken =
                |&(_, cost): &(_, f64)| cost.is_finite() && (self.unserved_cost.is_none() || cost <= unserved);
            let is_covered = self.cover_length(&nearest) <= self.longest;
            served.filter(|choice| is_covered && is_taken(choice)).unwrap_or((None, unserved))
        })
    }

    /// The fixed costs of a plan's open sites plus the cost of every share. It does not check the plan.
    pub fn cost(&self, plan: &Plan) -> f64 {
        let service = |(customer, shares): (usize, &[Share])| {
            shares.iter().fold(0.0, |sum, share| sum + share.fraction * self.service_cost(customer, share.site))
        };
        total(self.fixed_costs(), plan.solution(), plan.shares().enumerate().map(service))
    }

    /// What is minimised, for a plan: its cost, its uncovered demand, its number of sites or its longest distance. It
    /// does not check the plan.
    pub fn value(&self, plan: &Plan) -> f64 {
        match self.objective {
            Objective::Cost => self.cost(plan),
            Objective::Uncovered => self.unserved_demand(plan),
            Objective::Sites { .. } => plan.solution().open_count() as f64,
            Objective::Farthest => {
                let length =
                    |(at, share): (usize, &Share)| share.site.map_or(f64::INFINITY, |site| self.pairs.length(at, site));
                let farthest = plan.parts().map(length).fold(f64::NEG_INFINITY, f64::max);
                if self.cover_times == 1 {
                    return farthest;
                }
                self.cover_lengths(plan.solution()).fold(farthest, f64::max)
            }
        }
    }

    /// The demand that a plan leaves without a site.
    pub fn unserved_demand(&self, plan: &Plan) -> f64 {
        let left_out = plan.parts().filter(|(_, share)| share.site.is_none());
        left_out.fold(0.0, |sum, (customer, share)| sum + share.fraction * self.demand(customer))
    }

    /// The demand that each site serves in a plan.
    pub fn loads(&self, plan: &Plan) -> Vec<f64> {
        let mut loads = vec![0.0; self.sites()];
        for (customer, share) in plan.parts() {
            share.site.into_iter().for_each(|site| loads[site] += share.fraction * self.demand(customer));
        }
        loads
    }

    /// Closes the sites that serve nobody and whose fixed cost is 0 or does not count, as far as the rules allow.
    pub fn close_idle_sites(&self, plan: &mut Plan) {
        let busy = Solution::from_open(self.sites(), plan.parts().filter_map(|(_, share)| share.site));
        let is_idle = |&site: &usize| {
            !busy.is_open(site) && (self.objective != Objective::Cost || self.fixed_costs()[site] == 0.0)
        };
        let idle: Vec<usize> = plan.solution().open_sites().filter(is_idle).collect();
        let mut tally = self.rules.tally(plan.solution().open_sites());
        let mut backups = (self.cover_times > 1 && !idle.is_empty()).then(|| Backups::new(self, plan));
        for site in idle {
            if self.rules.is_free(site)
                && tally.permits(Move::Close(site))
                && backups.as_mut().is_none_or(|backups| backups.try_to_close(site))
            {
                tally.apply(Move::Close(site));
                plan.close(site);
            }
        }
    }

    /// Checks a plan against every rule.
    pub fn check(&self, plan: &Plan) -> Result<(), Violation> {
        let (solution, customers) = (plan.solution(), self.customers());
        self.rules.check(solution)?;
        if plan.shares().len() != customers {
            return Err(Violation::CustomerCount { found: plan.shares().len(), customers });
        }
        let is_left_out = |shares: &[Share]| !self.allows_unserved() && shares.iter().any(|it| it.site.is_none());
        let left_out: Vec<usize> =
            plan.shares().enumerate().filter(|(_, it)| is_left_out(it)).map(|(at, _)| at).collect();
        if !left_out.is_empty() {
            return Err(Violation::Unserved { customers: left_out });
        }
        let mut served = vec![0.0; self.sites()];
        for (customer, shares) in plan.shares().enumerate() {
            self.check_shares(solution, customer, shares)?;
            shares.iter().filter_map(|share| share.site).for_each(|site| served[site] += 1.0);
        }
        if self.cover_times > 1 {
            let served: Vec<bool> = plan.shares().map(is_served).collect();
            if let Some(customer) = self.out_of_reach(solution).into_iter().find(|&customer| served[customer]) {
                return Err(Violation::TooFewInReach { customer });
            }
        }
        if self.unserved_demand(plan) > self.most_uncovered() {
            return Err(Violation::TooLittleCovered);
        }
        let (loads, grain) = (self.loads(plan), self.total_demand() * Self::DEMAND_GRAIN);
        let is_overloaded =
            |&site: &usize| loads[site] > self.capacity(site) * (1.0 + Self::TOLERANCE) + served[site] * grain;
        if let Some(site) = (0..loads.len()).find(is_overloaded) {
            return Err(Violation::Overloaded { site });
        }
        let is_underloaded =
            |&site: &usize| loads[site] < self.min_load(site) * (1.0 - Self::TOLERANCE) - customers as f64 * grain;
        solution.open_sites().find(is_underloaded).map_or(Ok(()), |site| Err(Violation::Underloaded { site }))
    }

    fn check_shares(&self, solution: &Solution, customer: usize, shares: &[Share]) -> Result<(), Violation> {
        let sum: f64 = shares.iter().map(|share| share.fraction).sum();
        if !((sum - 1.0).abs() <= Self::TOLERANCE && shares.iter().all(|share| share.fraction > 0.0)) {
            return Err(Violation::Shares { customer });
        }
        if shares.len() > 1 && self.sourcing() != Some(Sourcing::Split) {
            return Err(Violation::Split { customer });
        }
        for site in shares.iter().filter_map(|share| share.site) {
            if site >= solution.sites() || !solution.is_open(site) {
                return Err(Violation::ClosedSite { customer, site });
            }
            if self.service_cost(customer, Some(site)).is_infinite() {
                return Err(Violation::OutOfReach { customer, site });
            }
        }
        Ok(())
    }
}

fn is_served(shares: &[Share]) -> bool {
    shares.iter().any(|share| share.site.is_some())
}

/// The open sites that a plan's served customers have within reach beyond those that they need.
struct Backups<'a> {
    model: &'a Model,
    radius: f64,
    /// Each served customer, with how many sites it can spare.
    spare: Vec<(usize, usize)>,
}

impl<'a> Backups<'a> {
    fn new(model: &'a Model, plan: &Plan) -> Self {
        let radius = if model.objective == Objective::Farthest { model.value(plan) } else { model.longest };
        let open: Vec<usize> = plan.solution().open_sites().collect();
        let spare = |customer: usize| {
            let within = open.iter().filter(|&&site| model.pairs.length(customer, site) <= radius);
            (customer, within.count().saturating_sub(model.cover_times))
        };
        let served = plan.shares().enumerate().filter(|(_, shares)| is_served(shares));
        Self { model, radius, spare: served.map(|(customer, _)| spare(customer)).collect() }
    }

    /// Counts an open site as closed, unless a customer needs it.
    fn try_to_close(&mut self, site: usize) -> bool {
        let reaches = |customer: usize| self.model.pairs.length(customer, site) <= self.radius;
        if self.spare.iter().any(|&(customer, spare)| spare == 0 && reaches(customer)) {
            return false;
        }
        for (_, spare) in self.spare.iter_mut().filter(|(customer, _)| reaches(*customer)) {
            *spare -= 1;
        }
        true
    }
}
