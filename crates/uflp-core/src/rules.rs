//! What a plan must respect, and why a plan or a whole instance does not.

use crate::{Instance, InstanceError, Solution};

/// Whether a plan may choose to open a site.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum SiteRule {
    /// Open or closed.
    #[default]
    Free,
    /// Always open.
    Required,
    /// Never open.
    Excluded,
}

/// The rule that a plan breaks. Sites and customers are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum Violation {
    #[error("the plan is for {found} sites and the instance has {sites}")]
    SiteCount { found: usize, sites: usize },
    #[error("site {site} is required and the plan leaves it closed")]
    RequiredClosed { site: usize },
    #[error("site {site} is excluded and the plan opens it")]
    ExcludedOpen { site: usize },
    #[error("the plan opens {open} sites and at least {min_open} must be open")]
    TooFewOpen { open: usize, min_open: usize },
    #[error("the plan opens {open} sites and at most {max_open} may be open")]
    TooManyOpen { open: usize, max_open: usize },
    #[error("no open site can serve {} of the customers", customers.len())]
    Unserved { customers: Vec<usize> },
    #[error("the plan assigns {found} customers and the instance has {customers}")]
    CustomerCount { found: usize, customers: usize },
    #[error("the shares of customer {customer} are not positive numbers that add up to 1")]
    Shares { customer: usize },
    #[error("customer {customer} is split, which the rules do not allow")]
    Split { customer: usize },
    #[error("customer {customer} goes to site {site}, which is closed")]
    ClosedSite { customer: usize, site: usize },
    #[error("customer {customer} goes to site {site}, which cannot serve it")]
    OutOfReach { customer: usize, site: usize },
    #[error("site {site} serves more demand than its capacity")]
    Overloaded { site: usize },
    #[error("the plan covers too little of the demand")]
    TooLittleCovered,
}

/// Why an instance has no plan at all. Customers are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum Infeasibility {
    #[error("at least {min_open} and at most {max_open} sites must be open")]
    CrossedLimits { min_open: usize, max_open: usize },
    #[error("{required} sites are required and at most {max_open} may be open")]
    TooManyRequired { required: usize, max_open: usize },
    #[error("at least {min_open} sites must be open and {allowed} may be used")]
    TooFewAllowed { allowed: usize, min_open: usize },
    #[error("no site that may open can serve {} of the customers", customers.len())]
    Unreachable { customers: Vec<usize> },
}

impl Instance {
    /// Checks a plan against every rule. It passes exactly when its [`cost`](Self::cost) is finite.
    pub fn check(&self, solution: &Solution) -> Result<(), Violation> {
        self.check_open_sites(solution)?;
        let customers = self.unserved(solution);
        if customers.is_empty() { Ok(()) } else { Err(Violation::Unserved { customers }) }
    }

    /// Looks for a plain reason why no plan exists.
    ///
    /// Passing guarantees a plan, except where [`max_open`](Self::max_open) meets pairs that cannot be served:
    /// that is a covering problem, which only a search can settle.
    pub fn check_feasible(&self) -> Result<(), Infeasibility> {
        self.site_list().check_counts(self.min_open())?;
        let customers = self.unserved(&self.allowed_sites());
        if customers.is_empty() { Ok(()) } else { Err(Infeasibility::Unreachable { customers }) }
    }

    /// The plan that opens every site that is not excluded.
    pub fn allowed_sites(&self) -> Solution {
        self.site_list().allowed()
    }

    /// The customers that no open site can serve.
    ///
    /// # Panics
    /// If the plan opens a site that the instance does not have.
    pub fn unserved(&self, solution: &Solution) -> Vec<usize> {
        let open: Vec<usize> = solution.open_sites().collect();
        let is_unserved = |row: &[f64]| open.iter().all(|&site| row[site].is_infinite());
        self.rows().enumerate().filter(|(_, row)| is_unserved(row)).map(|(customer, _)| customer).collect()
    }

    /// The rules that do not depend on the customers.
    pub(crate) fn check_open_sites(&self, solution: &Solution) -> Result<(), Violation> {
        self.site_list().check_open(solution, self.min_open())
    }
}

/// The sites' fixed costs and the rules on which of them open, as an instance and a model both have them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sites {
    pub(crate) fixed_costs: Vec<f64>,
    pub(crate) rules: Vec<SiteRule>,
    pub(crate) min_open: usize,
    pub(crate) max_open: usize,
}

impl Sites {
    pub(crate) fn new(fixed_costs: Vec<f64>) -> Result<Self, InstanceError> {
        if let Some(site) = fixed_costs.iter().position(|&cost| !Instance::is_cost(cost)) {
            return Err(InstanceError::FixedCost { site, value: fixed_costs[site] });
        }
        let count = fixed_costs.len();
        Ok(Self { fixed_costs, rules: vec![SiteRule::Free; count], min_open: 1, max_open: count })
    }

    pub(crate) fn set_rules(&mut self, rules: Vec<SiteRule>) -> Result<(), InstanceError> {
        if rules.len() != self.rules.len() {
            return Err(InstanceError::RuleCount { found: rules.len(), sites: self.rules.len() });
        }
        self.rules = rules;
        Ok(())
    }

    pub(crate) fn allowed(&self) -> Solution {
        let allowed = (0..self.rules.len()).filter(|&site| self.rules[site] != SiteRule::Excluded);
        Solution::from_open(self.rules.len(), allowed)
    }

    /// Whether the rules leave any number of sites to open. A model's `min_open` may be below that of the list.
    pub(crate) fn check_counts(&self, min_open: usize) -> Result<(), Infeasibility> {
        let count = |wanted| self.rules.iter().filter(|&&rule| rule == wanted).count();
        let (allowed, required) = (self.rules.len() - count(SiteRule::Excluded), count(SiteRule::Required));
        match self.max_open {
            _ if allowed < min_open => Err(Infeasibility::TooFewAllowed { allowed, min_open }),
            max_open if min_open > max_open => Err(Infeasibility::CrossedLimits { min_open, max_open }),
            max_open if required > max_open => Err(Infeasibility::TooManyRequired { required, max_open }),
            _ => Ok(()),
        }
    }

    pub(crate) fn check_open(&self, solution: &Solution, min_open: usize) -> Result<(), Violation> {
        if solution.sites() != self.rules.len() {
            return Err(Violation::SiteCount { found: solution.sites(), sites: self.rules.len() });
        }
        for (site, rule) in self.rules.iter().enumerate() {
            match rule {
                SiteRule::Required if !solution.is_open(site) => return Err(Violation::RequiredClosed { site }),
                SiteRule::Excluded if solution.is_open(site) => return Err(Violation::ExcludedOpen { site }),
                _ => {}
            }
        }
        match solution.open_count() {
            open if open < min_open => Err(Violation::TooFewOpen { open, min_open }),
            open if open > self.max_open => Err(Violation::TooManyOpen { open, max_open: self.max_open }),
            _ => Ok(()),
        }
    }
}
