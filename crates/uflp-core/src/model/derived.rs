//! The problems that a solver derives from a model.
//!
//! A method either changes one thing and keeps all else, or rebuilds the model. One that rebuilds it names every field,
//! without `..`, so that a new field does not compile until each says what becomes of it. They are the solver's interface, and may change in any release.

use super::{Model, ModelError, Sourcing};
use crate::{Clusters, Instance, Objective, OpeningRules, Pairs, Reach, SiteRule, Spot, check_memory};

/// Some of a capacitated model's sites and customers, while the rest of a plan stays as it is. Lists of sites are in
/// rising order.
#[doc(hidden)]
#[derive(Debug)]
pub struct Part<'a> {
    pub sites: &'a [usize],
    /// The open sites that are not among `sites`.
    pub open_elsewhere: &'a [usize],
    /// For each of `sites`, its status and the capacity and the least load that the other customers leave.
    pub statuses: Vec<SiteRule>,
    pub capacities: Vec<f64>,
    pub min_loads: Vec<f64>,
    pub sourcing: Sourcing,
    /// For each of its customers, the demand in the unit of `capacities`, and the service cost at each of `sites`.
    pub demands: Vec<f64>,
    pub costs: Vec<f64>,
}

#[doc(hidden)]
impl Model {
    /// With more pairs, a problem with capacities holds no matrix.
    pub const MOST_PAIRS_AS_A_MATRIX: usize = 1 << 22;

    /// Whether any capacity can ever be exceeded, or any least load be missed.
    pub fn has_binding_loads(&self) -> bool {
        let total = self.sourcing().map_or(0.0, |_| self.total_demand());
        self.allowed_sites().open_sites().any(|site| self.capacity(site) < total || self.min_load(site) > 0.0)
    }

    /// The same problem in which a pair of any length may be served.
    #[must_use]
    pub fn without_max_distance(self) -> Self {
        Self { longest: f64::MAX, ..self }
    }

    /// The same problem in which every site may serve every customer, at a length of 0.
    pub fn with_everyone_in_reach(&self) -> Result<Self, ModelError> {
        Instance::check_size(self.sites(), self.customers())?;
        let pairs = Pairs::from_matrix(self.sites(), vec![0.0; self.sites() * self.customers()])?;
        Ok(Self { pairs, longest: f64::MAX, ..self.clone() })
    }

    /// The problem of least cost with the same rules, in which the sites have these costs and nothing else has any.
    /// Demand that may go unserved or uncovered still may.
    pub fn costing_only_sites(&self, fixed_costs: Vec<f64>) -> Result<Self, ModelError> {
        assert_eq!(fixed_costs.len(), self.sites(), "each site needs a cost");
        Instance::check_fixed_costs(&fixed_costs)?;
        let model = self.recosted(0.0, vec![0.0; self.customers()])?;
        let unserved_cost = self.allows_unserved().then_some(0.0);
        Ok(Self { fixed_costs, unserved_cost, has_min_open: self.min_open() > 0, ..model })
    }

    /// The problem of least cost with the same rules, in which every site costs `fixed_cost` and the customers have
    /// these weights.
    pub fn recosted(&self, fixed_cost: f64, weights: Vec<f64>) -> Result<Self, ModelError> {
        let Self {
            fixed_costs,
            rules,
            pairs,
            weights: _,
            longest,
            demands,
            capacities,
            min_loads,
            cover_times,
            unserved_cost,
            objective: _,
            has_min_open,
        } = self;
        let model = Self {
            fixed_costs: vec![fixed_cost; fixed_costs.len()],
            rules: rules.clone(),
            pairs: pairs.clone(),
            weights: None,
            longest: *longest,
            demands: demands.clone(),
            capacities: capacities.clone(),
            min_loads: min_loads.clone(),
            cover_times: *cover_times,
            unserved_cost: *unserved_cost,
            objective: Objective::Cost,
            has_min_open: *has_min_open,
        };
        model.with_weights(weights)
    }

    /// The same problem in which a site's fixed cost is its coefficient in one of the rows. The row itself is left out
    /// unless `keeps_row`.
    pub fn costing_row(&self, index: usize, keeps_row: bool) -> Self {
        let mut fixed_costs = vec![0.0; self.sites()];
        self.rules.rows()[index].terms().iter().for_each(|&(site, amount)| fixed_costs[site] = amount as f64);
        let rules = if keeps_row { self.rules.clone() } else { self.rules.without_row(index) };
        Self { fixed_costs, rules, ..self.clone() }
    }

    /// The same problem with these statuses as its only rules on sites.
    pub fn with_only_statuses(&self, statuses: Vec<SiteRule>) -> Self {
        let mut rules = OpeningRules::unrestricted(self.sites());
        rules.set_statuses(statuses).expect("there is a status for each site");
        Self { rules, ..self.clone() }
    }

    /// The same problem without capacities and least loads.
    pub fn without_loads(&self) -> Self {
        Self { capacities: None, min_loads: None, ..self.clone() }
    }

    /// The problem whose cost is the demand that goes uncovered.
    pub fn costing_uncovered_demand(&self) -> Self {
        let model = self.recosted(0.0, vec![0.0; self.customers()]).and_then(|model| model.with_unserved_cost(1.0));
        model.expect("a demand is a valid cost")
    }

    /// The same sites, with a customer for each group. It only approximates this model: demand may be split, and
    /// the greatest distance is left out unless going unserved has a price, since a group's centre may be out of reach where its
    /// members are not.
    pub fn merged(&self, groups: &Clusters) -> Result<Self, ModelError> {
        let Self {
            fixed_costs,
            rules,
            pairs: _,
            weights: _,
            longest,
            demands: _,
            capacities,
            min_loads,
            cover_times,
            unserved_cost,
            objective,
            has_min_open,
        } = self;
        let model = Self {
            fixed_costs: fixed_costs.clone(),
            rules: rules.clone(),
            pairs: groups.pairs.clone(),
            weights: None,
            longest: if unserved_cost.is_some() { *longest } else { f64::MAX },
            demands: None,
            capacities: capacities.as_ref().map(|(limits, _)| (limits.clone(), Sourcing::Split)),
            min_loads: min_loads.clone(),
            cover_times: *cover_times,
            unserved_cost: *unserved_cost,
            objective: *objective,
            has_min_open: *has_min_open,
        };
        let model = model.with_weights(groups.weights.clone())?;
        if unserved_cost.is_none() && capacities.is_none() {
            return Ok(model);
        }
        model.with_demands(groups.sums((0..self.customers()).map(|at| self.demand(at))))
    }

    /// The same problem with its first `kept` sites, and in place of the others a free one at each of these spots. Those
    /// have the fixed cost and the loads of the last site, and are in no row. `None` unless the pairs are from positions.
    pub fn with_last_sites_at(&self, kept: usize, spots: &[Spot]) -> Option<Self> {
        let Self {
            fixed_costs,
            rules,
            pairs,
            weights,
            longest,
            demands,
            capacities,
            min_loads,
            cover_times,
            unserved_cost,
            objective,
            has_min_open,
        } = self;
        let extended = |values: &[f64]| [&values[..kept], &vec![values[values.len() - 1]; spots.len()]].concat();
        Some(Self {
            fixed_costs: extended(fixed_costs),
            rules: rules.with_last_sites_replaced(kept, spots.len()),
            pairs: pairs.with_last_sites_at(kept, spots)?,
            weights: weights.clone(),
            longest: *longest,
            demands: demands.clone(),
            capacities: capacities.as_ref().map(|(limits, sourcing)| (extended(limits), *sourcing)),
            min_loads: min_loads.as_ref().map(|loads| extended(loads).into()),
            cover_times: *cover_times,
            unserved_cost: *unserved_cost,
            objective: *objective,
            has_min_open: *has_min_open,
        })
    }

    /// The same problem without a price for the unserved. In its stead a last site is always open, costs nothing, has
    /// no capacity, and serves at that price.
    pub fn with_unserved_as_a_site(&self) -> Result<Self, ModelError> {
        // The weights, the greatest distance and the price all go into the service costs.
        let Self {
            fixed_costs,
            rules,
            pairs: _,
            weights: _,
            longest: _,
            demands,
            capacities,
            min_loads,
            cover_times,
            unserved_cost: _,
            objective,
            has_min_open: _,
        } = self;
        assert_eq!(*cover_times, 1, "the added site would count as cover");
        Ok(Self {
            fixed_costs: [&fixed_costs[..], &[0.0]].concat(),
            rules: rules.with_required_site_added(),
            pairs: self.costs_with_unserved()?,
            weights: None,
            longest: f64::MAX,
            demands: demands.clone(),
            capacities: capacities.as_ref().map(|(limits, rule)| ([&limits[..], &[f64::INFINITY]].concat(), *rule)),
            min_loads: min_loads.as_ref().map(|loads| loads.iter().copied().chain([0.0]).collect()),
            cover_times: 1,
            unserved_cost: None,
            objective: *objective,
            has_min_open: true,
        })
    }

    /// The service costs, with those of going unserved as a last site's. A large map lists only the pairs that are no
    /// dearer than that, or that a least load may call for.
    fn costs_with_unserved(&self) -> Result<Pairs, ModelError> {
        let (sites, customers) = (self.sites(), self.customers());
        let unserved = |customer: usize| self.service_cost(customer, None);
        if self.pairs.matrix().is_some() || sites * customers <= Self::MOST_PAIRS_AS_A_MATRIX {
            Instance::check_size(sites + 1, customers)?;
            check_memory(0, (sites + 1) * customers * size_of::<f64>())?;
            let of_customer =
                |at: usize| (0..sites).map(move |site| self.service_cost(at, Some(site))).chain([unserved(at)]);
            return Ok(Pairs::from_matrix(sites + 1, (0..customers).flat_map(of_customer).collect())?);
        }
        let (allowed, mut row) = (self.pairs.among(&self.allowed_sites()), Reach::default());
        let mut list = |customer: usize| {
            let is_bounded = !self.has_min_loads() && self.weight(customer) > 0.0;
            let worthwhile =
                if is_bounded { unserved(customer) / self.weight(customer) * (1.0 + 1e-9) } else { f64::MAX };
            allowed.within(customer, worthwhile.min(self.longest), &mut row);
            let costs = row.iter().map(|(site, length)| (site, self.cost_of_length(customer, length)));
            costs.chain([(sites, unserved(customer))]).collect::<Vec<_>>()
        };
        let stride = customers.div_ceil(1000);
        let entries = stride * (0..customers).step_by(stride).map(|customer| list(customer).len()).sum::<usize>();
        // Growing the lists may take twice their size.
        check_memory(0, 2 * entries * (size_of::<u32>() + size_of::<f64>()))?;
        Pairs::from_lists(sites + 1, (0..customers).map(list))
    }

    /// The same problem with one more site for each group of customers, which stands for leaving them all unserved. It
    /// costs what that does, serves only them, for nothing, and has no capacity. The limits on the count become a linear
    /// rule, which the added sites are not in.
    pub fn with_unserved_groups_as_sites(&self, groups: &[Vec<usize>]) -> Result<Self, ModelError> {
        // The weights and the greatest distance go into the service costs.
        let Self {
            fixed_costs,
            rules,
            pairs,
            weights: _,
            longest,
            demands,
            capacities,
            min_loads,
            cover_times,
            unserved_cost,
            objective,
            has_min_open: _,
        } = self;
        assert!(min_loads.is_none(), "a group that counts as unserved could still fill a site");
        let (sites, mut added_site) = (self.sites(), vec![0; self.customers()]);
        let mut fixed_costs = fixed_costs.clone();
        for (site, group) in (sites..).zip(groups) {
            group.iter().for_each(|&customer| added_site[customer] = site);
            fixed_costs.push(group.iter().map(|&customer| self.service_cost(customer, None)).sum());
        }
        Instance::check_fixed_costs(&fixed_costs)?;
        let (allowed, mut row) = (pairs.among(&self.allowed_sites()), Reach::default());
        let lists = added_site.iter().enumerate().map(|(customer, &added)| {
            allowed.within(customer, *longest, &mut row);
            let costs = row.iter().map(|(site, length)| (site, self.cost_of_length(customer, length)));
            costs.chain([(added, 0.0)]).collect::<Vec<_>>()
        });
        let unlimited = vec![f64::INFINITY; groups.len()];
        Ok(Self {
            pairs: Pairs::from_lists(fixed_costs.len(), lists)?,
            fixed_costs,
            rules: rules.with_free_sites_added(groups.len()),
            weights: None,
            longest: f64::MAX,
            demands: demands.clone(),
            capacities: capacities.as_ref().map(|(limits, rule)| ([&limits[..], &unlimited].concat(), *rule)),
            min_loads: None,
            cover_times: *cover_times,
            unserved_cost: *unserved_cost,
            objective: *objective,
            has_min_open: false,
        })
    }

    /// A covering problem on only the `kept` sites, in rising order, with all others closed. Its customers are new:
    /// each lists the sites that cover it, by their index in `kept`. If going unserved has a price, `demands` has one
    /// for each.
    ///
    /// Capacities and least loads are left out.
    pub fn covering(
        &self,
        kept: &[usize],
        covers: impl Iterator<Item = impl Iterator<Item = usize>>,
        demands: &[f64],
    ) -> Result<Self, ModelError> {
        let Self {
            fixed_costs,
            rules,
            pairs: _,
            weights: _,
            longest: _,
            demands: _,
            capacities: _,
            min_loads: _,
            cover_times,
            unserved_cost,
            objective,
            has_min_open,
        } = self;
        let model = Self {
            fixed_costs: kept.iter().map(|&site| fixed_costs[site]).collect(),
            rules: rules.restricted(kept, &[]),
            pairs: Pairs::from_lists(kept.len(), covers.map(|sites| sites.map(|site| (site, 0.0))))?,
            weights: None,
            longest: f64::MAX,
            demands: None,
            capacities: None,
            min_loads: None,
            cover_times: *cover_times,
            unserved_cost: unserved_cost.map(|_| 1.0),
            objective: *objective,
            has_min_open: *has_min_open,
        };
        // The price goes into the demands, whose sums could otherwise pass their limit.
        let Some(price) = unserved_cost else { return Ok(model) };
        model.with_demands(demands.iter().map(|demand| (demand * price).min(Instance::MAX_COST)).collect())
    }

    /// A part as a problem of its own. Any of its plans completes the rest to one that keeps the rules.
    pub fn part(&self, part: Part<'_>) -> Result<Self, ModelError> {
        // The weights and the greatest distance go into the service costs.
        let Self {
            fixed_costs,
            rules,
            pairs: _,
            weights: _,
            longest: _,
            demands: _,
            capacities: _,
            min_loads: _,
            cover_times,
            unserved_cost,
            objective,
            has_min_open,
        } = self;
        let Part { sites, open_elsewhere, statuses, capacities, min_loads, sourcing, demands, costs } = part;
        assert!(unserved_cost.is_none(), "a price is for the model's own unit of demand");
        assert_eq!(*cover_times, 1, "the other customers may need these sites as cover");
        let mut rules = rules.restricted(sites, open_elsewhere);
        rules.counts.fewest = rules.counts.fewest.max(1);
        let model = Self {
            fixed_costs: sites.iter().map(|&site| fixed_costs[site]).collect(),
            rules,
            pairs: Pairs::from_matrix(sites.len(), costs)?,
            weights: None,
            longest: f64::MAX,
            demands: None,
            capacities: None,
            min_loads: None,
            cover_times: 1,
            unserved_cost: None,
            objective: *objective,
            has_min_open: *has_min_open,
        };
        let model = model.with_site_rules(statuses)?.with_demands(demands)?;
        model.with_capacities(capacities, sourcing)?.with_min_loads(min_loads)
    }
}
