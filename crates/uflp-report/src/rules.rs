//! The common rules as a plain struct.

use uflp_core::{Objective, Sourcing};

use crate::error::Result;
use crate::options::{Counts, Given, Percent};

/// The question and its common rules. Each field means what the flag of `tsa solve` with its name does.
/// [`Options`](crate::Options) has these and every other option.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// What is minimised.
    pub minimize: Objective,
    /// With [`Objective::Sites`], the percentage of the demand to cover, in place of the objective's own.
    pub cover: Option<f64>,
    /// No customer is served from further away.
    pub max_distance: Option<f64>,
    /// Exactly so many sites open.
    pub open: Option<usize>,
    /// At least so many sites open.
    pub min_open: Option<usize>,
    /// At most so many sites open.
    pub max_open: Option<usize>,
    /// Respects the capacities, with or without splitting customers.
    pub capacities: Option<Sourcing>,
    /// One capacity for every site.
    pub capacity: Option<f64>,
    /// A unit of demand may go unserved at this price.
    pub unserved_cost: Option<f64>,
}

impl Rules {
    /// As validated options.
    pub(crate) fn given(&self) -> Result<Given> {
        let Self { minimize, cover, max_distance, open, min_open, max_open, capacities, capacity, unserved_cost } =
            *self;
        let given = Given {
            minimize: Some(minimize),
            cover: cover.map(Percent),
            max_distance: max_distance.map(Into::into),
            open: open.map(|count| Counts(vec![count..=count])),
            min_open,
            max_open,
            capacities,
            capacity,
            unserved_cost,
            ..Given::default()
        };
        given.validate().map(|()| given)
    }
}
