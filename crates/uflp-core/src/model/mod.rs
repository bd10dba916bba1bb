//! A whole problem: sites, pairs, demands, rules and what is minimised.

mod derived;
mod error;
mod plans;
mod service;

use std::sync::Arc;

pub use derived::Part;
pub use error::ModelError;

use crate::{
    Infeasibility, Instance, InstanceError, Objective, OpeningRules, Pairs, SiteRow, SiteRule, Solution, check_memory,
};

/// A problem in full. Unlike an [`Instance`] it needs no matrix, and may have demands, capacities, a price for demand
/// that goes unserved, or another [`Objective`] than the cost. Clones share their pairs.
///
/// A service cost is the customer's weight times the pair's length. It is that of the customer's whole demand, so a
/// share of the demand pays that share of the cost.
///
/// Methods that take a site or a customer panic if it is out of range, as slice indexing does.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    fixed_costs: Vec<f64>,
    rules: OpeningRules,
    pairs: Pairs,
    weights: Option<Arc<[f64]>>,
    /// No longer pair can be served. It is finite, so that comparing with it also rules out an infinite length.
    longest: f64,
    demands: Option<Arc<[f64]>>,
    capacities: Option<(Vec<f64>, Sourcing)>,
    /// `None` if all are 0.
    min_loads: Option<Arc<[f64]>>,
    cover_times: usize,
    unserved_cost: Option<f64>,
    objective: Objective,
    /// Whether the least number of open sites was asked for, and is not just its default of 1.
    has_min_open: bool,
}

/// Whether a customer may be shared between sites.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sourcing {
    /// Its demand may be split in any proportions.
    Split,
    /// All of it goes to one site, or all of it goes unserved.
    Single,
}

impl Sourcing {
    /// Both rules.
    pub const ALL: &[Self] = &[Self::Split, Self::Single];

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Split => "split",
            Self::Single => "single",
        }
    }
}

impl From<Instance> for Model {
    fn from(instance: Instance) -> Self {
        Self::of(instance.fixed_costs().to_vec(), instance.opening_rules().clone(), Pairs::of(&instance))
    }
}

impl Model {
    /// The most sites in a model.
    pub const MAX_SITES: usize = 1_000_000;
    /// The most customers in a model.
    pub const MAX_CUSTOMERS: usize = 20_000_000;
    /// The share by which a load may exceed its capacity, or a customer's shares may miss 1, through rounding.
    pub const TOLERANCE: f64 = 1e-9;
    /// A solver may round each demand down by this share of the total demand, so that loads add up exactly.
    pub const DEMAND_GRAIN: f64 = 1.0 / (1_u64 << 45) as f64;

    /// A model whose service costs are the lengths of the pairs, with one fixed cost a site.
    pub fn new(fixed_costs: Vec<f64>, pairs: Pairs) -> Result<Self, ModelError> {
        check_count("fixed costs", fixed_costs.len(), pairs.sites())?;
        Instance::check_fixed_costs(&fixed_costs)?;
        Ok(Self::of(fixed_costs, OpeningRules::unrestricted(pairs.sites()), pairs).with_open_limits(None, None))
    }

    fn of(fixed_costs: Vec<f64>, rules: OpeningRules, pairs: Pairs) -> Self {
        Self {
            has_min_open: rules.counts.fewest > 1,
            fixed_costs,
            rules,
            pairs,
            weights: None,
            longest: f64::MAX,
            demands: None,
            capacities: None,
            min_loads: None,
            cover_times: 1,
            unserved_cost: None,
            objective: Objective::Cost,
        }
    }

    /// Checks a size against the limits, so that a reader can refuse it before allocating.
    pub fn check_size(sites: usize, customers: usize) -> Result<(), ModelError> {
        Instance::check_size(sites.min(1), customers.min(1))?;
        let fits = sites <= Self::MAX_SITES && customers <= Self::MAX_CUSTOMERS;
        if fits { Ok(()) } else { Err(ModelError::TooLarge { sites, customers }) }
    }

    /// Gives each customer the cost of a unit of length, which is 1 unless set.
    pub fn with_weights(mut self, weights: Vec<f64>) -> Result<Self, ModelError> {
        check_count("weights", weights.len(), self.customers())?;
        if let Some(customer) = weights.iter().position(|weight| !(0.0..f64::INFINITY).contains(weight)) {
            return Err(ModelError::Weight { customer, value: weights[customer] });
        }
        let may_overflow = weights.iter().any(|&weight| weight > 1.0);
        let largest = self.pairs.largest_lengths().take_while(|_| may_overflow).zip(&weights).enumerate();
        for (customer, (_, weight)) in largest.filter(|(_, (length, weight))| length * *weight > Instance::MAX_COST) {
            let lengths = (0..self.sites()).map(|site| (site, self.pairs.length(customer, site)));
            let mut costs = lengths.filter(|&(_, length)| length <= self.longest).map(|(site, it)| (site, it * weight));
            if let Some((site, value)) = costs.find(|&(_, cost)| !Instance::is_cost(cost)) {
                return Err(InstanceError::ServiceCost { site, customer, value }.into());
            }
        }
        self.weights = Some(weights.into());
        Ok(self)
    }

    /// Rules out the pairs that are longer than this, beside any that are ruled out already.
    #[must_use]
    pub fn with_max_distance(mut self, length: f64) -> Self {
        self.longest = self.longest.min(length);
        self
    }

    /// Requires or excludes sites, with one rule a site.
    pub fn with_site_rules(mut self, rules: Vec<SiteRule>) -> Result<Self, ModelError> {
        self.rules.set_statuses(rules)?;
        Ok(self)
    }

    /// Adds linear rules on the open sites. They are numbered from 0, in the order in which they are added.
    pub fn with_added_rows(mut self, rows: Vec<SiteRow>) -> Result<Self, ModelError> {
        if let Some(&(site, _)) = rows.iter().flat_map(SiteRow::terms).find(|&&(site, _)| site >= self.sites()) {
            return Err(ModelError::RowSite { site });
        }
        self.rules.add_rows(rows);
        Ok(self)
    }

    /// Gives each customer a demand, which is 1 unless set.
    pub fn with_demands(mut self, demands: Vec<f64>) -> Result<Self, ModelError> {
        check_count("demands", demands.len(), self.customers())?;
        if let Some(customer) = demands.iter().position(|demand| !(0.0..=Instance::MAX_COST).contains(demand)) {
            return Err(ModelError::Demand { customer, value: demands[customer] });
        }
        self.demands = Some(demands.into());
        let price = self.unserved_cost;
        price.into_iter().try_fold(self, Self::with_unserved_cost)
    }

    /// Limits the demand that each site serves. A capacity of infinity is no limit.
    pub fn with_capacities(mut self, capacities: Vec<f64>, sourcing: Sourcing) -> Result<Self, ModelError> {
        check_count("capacities", capacities.len(), self.sites())?;
        if let Some(site) = capacities.iter().position(|capacity| !(0.0..=f64::INFINITY).contains(capacity)) {
            return Err(ModelError::Capacity { site, value: capacities[site] });
        }
        self.capacities = Some((capacities, sourcing));
        Ok(self)
    }

    /// Lets a unit of demand go unserved at this price. A plan may then open no site at all, unless a limit says so.
    pub fn with_unserved_cost(mut self, price: f64) -> Result<Self, ModelError> {
        let is_valid = |customer| (0.0..=Instance::MAX_COST).contains(&(price * self.demand(customer)));
        if !(price >= 0.0 && (0..self.customers()).all(is_valid)) {
            return Err(ModelError::UnservedCost(price));
        }
        self.unserved_cost = Some(price);
        if !self.has_min_open {
            self.rules.counts.fewest = 0;
        }
        self.with_fitting_rules()
    }

    /// Says what is minimised. Only the cost goes with a price for unserved demand.
    pub fn with_objective(mut self, objective: Objective) -> Result<Self, ModelError> {
        if let Objective::Sites { cover_percent } = objective
            && !(cover_percent > 0.0 && cover_percent <= 100.0)
        {
            return Err(ModelError::CoverPercent(cover_percent));
        }
        self.objective = objective;
        self.with_fitting_rules()
    }

    fn with_fitting_rules(self) -> Result<Self, ModelError> {
        let fits = self.objective == Objective::Cost || self.unserved_cost.is_none();
        if fits { Ok(self) } else { Err(ModelError::OnlyForCost) }
    }

    /// Opens from `fewest` to `most` sites, in place of any earlier limits.
    #[must_use]
    pub fn with_open_limits(mut self, fewest: Option<usize>, most: Option<usize>) -> Self {
        self.rules.counts.fewest = fewest.unwrap_or(0).max(usize::from(self.unserved_cost.is_none()));
        self.rules.counts.most = most.unwrap_or(usize::MAX).min(self.sites());
        self.has_min_open = fewest.is_some_and(|fewest| fewest > 0);
        self
    }

    /// The service costs as a matrix, with the rules on sites. It shares the model's matrix where that holds them.
    /// An instance has no place for the rules on service: capacities, least loads and cover by several sites.
    pub fn to_instance(&self) -> Result<Instance, ModelError> {
        if let Some(costs) = self.pairs.matrix().filter(|_| self.weights.is_none() && self.longest == f64::MAX) {
            return Ok(Instance::of(self.fixed_costs.clone(), self.rules.clone(), costs.clone()));
        }
        Instance::check_size(self.sites(), self.customers())?;
        check_memory(0, self.sites() * self.customers() * size_of::<f64>())?;
        let mut costs = vec![0.0; self.sites() * self.customers()];
        for (customer, row) in costs.chunks_exact_mut(self.sites()).enumerate() {
            self.pairs.fill_row(customer, row);
            let (weight, longest) = (self.weight(customer), self.longest);
            row.iter_mut().for_each(|it| *it = if *it <= longest { weight * *it } else { f64::INFINITY });
        }
        Ok(Instance::of(self.fixed_costs.clone(), self.rules.clone(), Arc::new(costs)))
    }

    /// The number of sites.
    pub fn sites(&self) -> usize {
        self.pairs.sites()
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.pairs.customers()
    }

    /// The cost of opening each site.
    pub fn fixed_costs(&self) -> &[f64] {
        &self.fixed_costs
    }

    /// The rule of each site.
    pub fn site_rules(&self) -> &[SiteRule] {
        self.rules.statuses()
    }

    #[doc(hidden)]
    pub fn opening_rules(&self) -> &OpeningRules {
        &self.rules
    }

    /// The plan that opens every site that is not excluded.
    pub fn allowed_sites(&self) -> Solution {
        self.rules.allowed_sites()
    }

    /// The fewest sites that a plan may open. It is 0 only where demand may go unserved at a price.
    pub fn min_open(&self) -> usize {
        self.rules.counts.fewest
    }

    /// The most sites that a plan may open: all of them unless set.
    pub fn max_open(&self) -> usize {
        self.rules.counts.most
    }

    /// The lengths of the pairs, those beyond the greatest distance included.
    pub fn pairs(&self) -> &Pairs {
        &self.pairs
    }

    /// The greatest length of a pair that can be served; [`f64::MAX`] unless set.
    pub fn max_distance(&self) -> f64 {
        self.longest
    }

    /// What a unit of length costs for a customer.
    #[inline]
    pub fn weight(&self, customer: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[customer])
    }

    /// A customer's demand.
    #[inline]
    pub fn demand(&self, customer: usize) -> f64 {
        self.demands.as_ref().map_or(1.0, |demands| demands[customer])
    }

    /// The demand of all customers together.
    pub fn total_demand(&self) -> f64 {
        (0..self.customers()).map(|customer| self.demand(customer)).sum()
    }

    /// A site's capacity; infinite if it has none.
    pub fn capacity(&self, site: usize) -> f64 {
        self.capacities.as_ref().map_or(f64::INFINITY, |(capacities, _)| capacities[site])
    }

    /// `None` without capacities.
    pub fn sourcing(&self) -> Option<Sourcing> {
        self.capacities.as_ref().map(|&(_, sourcing)| sourcing)
    }

    /// The price of a unit of demand that goes unserved; `None` if there is none.
    pub fn unserved_cost(&self) -> Option<f64> {
        self.unserved_cost
    }

    /// What is minimised.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// Whether a plan may leave a customer without a site, at a price or because the objective allows it.
    pub fn allows_unserved(&self) -> bool {
        self.unserved_cost.is_some() || self.objective.allows_uncovered()
    }

    /// The most demand that a plan may leave uncovered under [`Objective::Sites`], with room for rounding.
    pub fn most_uncovered(&self) -> f64 {
        match self.objective {
            Objective::Sites { cover_percent } => self.total_demand() * ((100.0 - cover_percent) / 100.0 + 1e-12),
            _ => f64::INFINITY,
        }
    }

    /// What a customer's whole demand costs at a site, or unserved; infinite where that is not allowed.
    #[inline]
    pub fn service_cost(&self, customer: usize, site: Option<usize>) -> f64 {
        match (site, self.unserved_cost) {
            (Some(site), _) => self.cost_of_length(customer, self.pairs.length(customer, site)),
            (None, Some(price)) => price * self.demand(customer),
            (None, None) if self.objective.allows_uncovered() => 0.0,
            (None, None) => f64::INFINITY,
        }
    }

    /// What a pair of this length costs for a customer; infinite beyond the greatest distance.
    #[inline]
    pub fn cost_of_length(&self, customer: usize, length: f64) -> f64 {
        if length <= self.longest { self.weight(customer) * length } else { f64::INFINITY }
    }

    /// Looks for a plain reason why no plan exists, as [`Instance::check_feasible`] does. Capacities play no part.
    pub fn check_feasible(&self) -> Result<(), Infeasibility> {
        self.rules.check_counts()?;
        if self.allows_unserved() && !matches!(self.objective, Objective::Sites { .. }) {
            return Ok(());
        }
        let customers = self.out_of_reach(&self.allowed_sites());
        let demand: f64 = customers.iter().map(|&customer| self.demand(customer)).sum();
        let is_enough = customers.is_empty() || self.allows_unserved() && demand <= self.most_uncovered();
        if is_enough { Ok(()) } else { Err(Infeasibility::Unreachable { customers }) }
    }
}

fn check_count(what: &'static str, found: usize, expected: usize) -> Result<(), ModelError> {
    if found == expected { Ok(()) } else { Err(ModelError::Count { what, found, expected }) }
}
