//! Why a plan, or a whole problem, does not keep its rules.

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
    #[error("site {site} is open and serves less demand than its least load")]
    #[non_exhaustive]
    Underloaded { site: usize },
    #[error("customer {customer} is served with too few open sites within reach")]
    #[non_exhaustive]
    TooFewInReach { customer: usize },
    #[error("the plan covers too little of the demand")]
    TooLittleCovered,
    #[error("the open sites break linear rule {row}")]
    #[non_exhaustive]
    Row { row: usize },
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
    #[error("no set of sites keeps the linear rules together with all the others")]
    Rows,
    #[error("no plan gives every open site its least load together with all the other rules")]
    MinLoads,
    #[error("no plan has enough open sites within reach of the customers together with all the other rules")]
    CoverTimes,
}
