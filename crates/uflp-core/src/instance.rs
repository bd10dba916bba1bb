//! A validated problem.

use std::sync::Arc;

use crate::{OpeningRules, SiteRule};

/// The costs and rules of one problem. Clones share their service costs.
///
/// Methods that take a site or a customer panic if it is out of range, as slice indexing does.
#[derive(Clone, PartialEq)]
pub struct Instance {
    fixed_costs: Vec<f64>,
    rules: OpeningRules,
    service_costs: Arc<Vec<f64>>,
}

/// Why some numbers are not an [`Instance`]. Sites and customers are numbered from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum InstanceError {
    #[error("an instance needs at least one site")]
    NoSites,
    #[error("an instance needs at least one customer")]
    NoCustomers,
    #[error(
        "{sites} sites and {customers} customers are past the limit of {} sites, {} customers and {} pairs",
        Instance::MAX_SITES,
        Instance::MAX_CUSTOMERS,
        Instance::MAX_PAIRS
    )]
    TooLarge { sites: usize, customers: usize },
    #[error("customer {customer} has {found} service costs for {sites} sites")]
    RowLength { customer: usize, found: usize, sites: usize },
    #[error("the fixed cost of site {site} is {value:?}; expected a number within ±{:e}", Instance::MAX_COST)]
    FixedCost { site: usize, value: f64 },
    #[error(
        "the cost of serving customer {customer} from site {site} is {value:?}; expected a number within ±{:e}, or infinity",
        Instance::MAX_COST
    )]
    ServiceCost { site: usize, customer: usize, value: f64 },
    #[error("{found} site rules were given for {sites} sites")]
    RuleCount { found: usize, sites: usize },
}

impl Instance {
    /// The most sites in an instance.
    pub const MAX_SITES: usize = 50_000;
    /// The most customers in an instance.
    pub const MAX_CUSTOMERS: usize = 5_000_000;
    /// The most sites times customers in an instance. Each pair takes eight bytes.
    pub const MAX_PAIRS: usize = 200_000_000;
    /// The largest size of a finite cost. It keeps every sum and square far from overflow.
    pub const MAX_COST: f64 = 1e100;

    /// Builds an instance from one fixed cost a site and, customer after customer, one service cost a site.
    ///
    /// Costs may be negative. A service cost of [`f64::INFINITY`] marks a pair that cannot be served.
    pub fn new(fixed_costs: Vec<f64>, service_costs: Vec<f64>) -> Result<Self, InstanceError> {
        let sites = fixed_costs.len();
        Self::check_size(sites, service_costs.len().div_ceil(sites.max(1)))?;
        let (customer, found) = (service_costs.len() / sites, service_costs.len() % sites);
        if found != 0 {
            return Err(InstanceError::RowLength { customer, found, sites });
        }
        Self::check_fixed_costs(&fixed_costs)?;
        if let Some(pair) = service_costs.iter().position(|&cost| !Self::is_cost(cost) && cost != f64::INFINITY) {
            let (site, customer) = (pair % sites, pair / sites);
            return Err(InstanceError::ServiceCost { site, customer, value: service_costs[pair] });
        }
        Ok(Self::of(fixed_costs, OpeningRules::unrestricted(sites), Arc::new(service_costs)))
    }

    /// The caller has checked the costs and their number. Whatever the rules say, a plan opens a site.
    pub(crate) fn of(fixed_costs: Vec<f64>, mut rules: OpeningRules, service_costs: Arc<Vec<f64>>) -> Self {
        rules.counts.fewest = rules.counts.fewest.max(1);
        Self { fixed_costs, rules, service_costs }
    }

    pub(crate) fn check_fixed_costs(costs: &[f64]) -> Result<(), InstanceError> {
        match costs.iter().position(|&cost| !Self::is_cost(cost)) {
            Some(site) => Err(InstanceError::FixedCost { site, value: costs[site] }),
            None => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn is_cost(value: f64) -> bool {
        value.abs() <= Self::MAX_COST
    }

    #[doc(hidden)]
    #[inline]
    pub fn opening_rules(&self) -> &OpeningRules {
        &self.rules
    }

    pub(crate) fn matrix(&self) -> &Arc<Vec<f64>> {
        &self.service_costs
    }

    /// As [`new`](Self::new), with a separate row of service costs for each customer.
    pub fn from_rows(
        fixed_costs: Vec<f64>,
        rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Self, InstanceError> {
        let sites = fixed_costs.len();
        let mut service_costs = Vec::new();
        for (customer, row) in rows.into_iter().enumerate() {
            Self::check_size(sites, customer + 1)?;
            let row = row.as_ref();
            if row.len() != sites {
                return Err(InstanceError::RowLength { customer, found: row.len(), sites });
            }
            service_costs.extend_from_slice(row);
        }
        Self::new(fixed_costs, service_costs)
    }

    /// Checks a size against the limits, so that a reader can refuse it before allocating.
    pub fn check_size(sites: usize, customers: usize) -> Result<(), InstanceError> {
        if sites == 0 {
            Err(InstanceError::NoSites)
        } else if customers == 0 {
            Err(InstanceError::NoCustomers)
        } else if sites > Self::MAX_SITES || customers > Self::MAX_CUSTOMERS || sites * customers > Self::MAX_PAIRS {
            Err(InstanceError::TooLarge { sites, customers })
        } else {
            Ok(())
        }
    }

    /// Requires or excludes sites, with one rule a site.
    pub fn with_site_rules(mut self, rules: Vec<SiteRule>) -> Result<Self, InstanceError> {
        self.rules.set_statuses(rules)?;
        Ok(self)
    }

    /// Opens at least `count` sites. A plan always opens at least one.
    #[must_use]
    pub fn with_min_open(mut self, count: usize) -> Self {
        self.rules.counts.fewest = count.max(1);
        self
    }

    /// Opens at most `count` sites.
    #[must_use]
    pub fn with_max_open(mut self, count: usize) -> Self {
        self.rules.counts.most = count.min(self.sites());
        self
    }

    /// The number of sites.
    #[inline]
    pub fn sites(&self) -> usize {
        self.fixed_costs.len()
    }

    /// The number of customers.
    #[inline]
    pub fn customers(&self) -> usize {
        self.service_costs.len() / self.sites()
    }

    /// The cost of opening each site.
    #[inline]
    pub fn fixed_costs(&self) -> &[f64] {
        &self.fixed_costs
    }

    /// The cost of serving `customer` from each site; infinite where it cannot be served.
    #[inline]
    pub fn service_costs(&self, customer: usize) -> &[f64] {
        &self.service_costs[customer * self.sites()..][..self.sites()]
    }

    /// [`service_costs`](Self::service_costs) for every customer in turn.
    #[inline]
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.service_costs.chunks_exact(self.sites())
    }

    /// The rule of each site.
    #[inline]
    pub fn site_rules(&self) -> &[SiteRule] {
        self.rules.statuses()
    }

    /// The fewest sites that a plan may open: 1 unless set.
    #[inline]
    pub fn min_open(&self) -> usize {
        self.rules.counts.fewest
    }

    /// The most sites that a plan may open: all of them unless set.
    #[inline]
    pub fn max_open(&self) -> usize {
        self.rules.counts.most
    }
}

// The costs are left out because there may be hundreds of millions.
impl std::fmt::Debug for Instance {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Instance")
            .field("sites", &self.sites())
            .field("customers", &self.customers())
            .field("open", &(self.min_open()..=self.max_open()))
            .finish_non_exhaustive()
    }
}
