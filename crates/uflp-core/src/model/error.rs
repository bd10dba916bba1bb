//! Why some numbers are no model.

use crate::{Instance, InstanceError, Model, OutOfMemory};

/// Why some numbers do not belong to a [`Model`]. Sites and customers are numbered from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum ModelError {
    #[error(transparent)]
    Instance(#[from] InstanceError),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    #[error(
        "{sites} sites and {customers} customers are past the limit of {} sites and {} customers",
        Model::MAX_SITES,
        Model::MAX_CUSTOMERS
    )]
    TooLarge { sites: usize, customers: usize },
    #[error("{found} {what} were given; expected {expected}")]
    Count { what: &'static str, found: usize, expected: usize },
    #[error("customer {customer} lists site {site}, which does not exist or is listed twice")]
    Pair { site: usize, customer: usize },
    #[error("the position {0:?} is past the limit of ±{max:e}", max = Instance::MAX_COST / 4.0)]
    Position([f64; 2]),
    #[error("the weight of customer {customer} is {value:?}; expected a number of 0 or more")]
    Weight { customer: usize, value: f64 },
    #[error("the demand of customer {customer} is {value:?}; expected a number from 0 to {:e}", Instance::MAX_COST)]
    Demand { customer: usize, value: f64 },
    #[error("the capacity of site {site} is {value:?}; expected a number of 0 or more, or infinity")]
    Capacity { site: usize, value: f64 },
    #[error("the unserved cost is {0:?}; expected 0 or more, and at most {max:e} for any customer", max = Instance::MAX_COST)]
    UnservedCost(f64),
    #[error("the share to cover is {0:?}; expected a percentage above 0 and up to 100")]
    CoverPercent(f64),
    #[error("the least load of site {site} is {value:?}; expected a number from 0 to {:e}", Instance::MAX_COST)]
    #[non_exhaustive]
    MinLoad { site: usize, value: f64 },
    #[error("a least load needs a rule on whether customers may be split, which comes with the capacities")]
    MinLoadWithoutSourcing,
    #[error("the number of sites that must cover a customer is {0}; expected 1 to {max}", max = Model::MAX_SITES)]
    CoverTimes(usize),
    #[error("a price for unserved demand goes only with minimising the cost")]
    OnlyForCost,
    #[error("a linear rule names site {site}, which does not exist or is named twice")]
    #[non_exhaustive]
    RowSite { site: usize },
    #[error("site {site} has {value:?} in a linear rule; expected a number within ±{:e}", Instance::MAX_COST)]
    #[non_exhaustive]
    RowCoefficient { site: usize, value: f64 },
    #[error("a linear rule's limits are {lower:?} and {upper:?}, and no number lies between them")]
    #[non_exhaustive]
    RowLimits { lower: f64, upper: f64 },
    #[error("the numbers of a linear rule differ too much in size to keep its limit of {limit:?}")]
    #[non_exhaustive]
    RowRange { limit: f64 },
}
