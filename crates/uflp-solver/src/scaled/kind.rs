//! The kinds of problem of least cost. A job's kind is decided once, and each component picks its method by it.

use uflp_core::{Model, Sourcing};

use super::Amounts;

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    /// No capacities, and costs that are stored.
    General,
    /// No capacities, and costs from coordinates or roads, so that a customer's near sites are found without looking at all.
    Map,
    /// No capacities, and a customer costs nothing with this many open sites within reach, and a penalty otherwise.
    Multicover(usize),
    /// Capacities, and a customer's demand may be split between sites.
    Split(&'a Amounts<'a>),
    /// Capacities, and each customer has one site.
    Single(&'a Amounts<'a>),
}

impl<'a> Kind<'a> {
    /// Without `amounts`, the model's capacities play no part.
    pub(crate) fn of(model: &Model, amounts: Option<&'a Amounts<'a>>) -> Self {
        match amounts {
            Some(amounts) if amounts.sourcing == Sourcing::Split => Self::Split(amounts),
            Some(amounts) => Self::Single(amounts),
            None if model.pairs().is_map() => Self::Map,
            None => Self::General,
        }
    }

    pub(crate) fn is_map(self) -> bool {
        matches!(self, Self::Map)
    }

    /// Whether every customer simply goes to its cheapest open site.
    pub(crate) fn is_plain(self) -> bool {
        matches!(self, Self::General | Self::Map)
    }

    /// `None` without capacities.
    pub(crate) fn amounts(self) -> Option<&'a Amounts<'a>> {
        match self {
            Self::General | Self::Map | Self::Multicover(_) => None,
            Self::Split(amounts) | Self::Single(amounts) => Some(amounts),
        }
    }
}
