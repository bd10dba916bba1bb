//! Scaled costs: the model as the search and the bound see it, in whole numbers and sorted lists.
//!
//! Each customer's cheapest cost is taken off its row, the rest is capped at a ceiling, and everything is rounded down
//! to a multiple of one power of two. So a plan's value, the sum of its scaled costs, never overstates its cost, and
//! sums of values are exact: move tables cannot drift, and no rounding can lift a bound.
//!
//! The ceiling is one that no optimal plan needs to pass or, on a large map, the cost at a horizon beyond which no site
//! is listed.

mod amounts;
mod build;
pub(crate) mod horizons;
mod kind;
mod memory;
mod parameters;
mod range;
mod scale;
#[cfg(test)]
mod tests;

pub(crate) use amounts::{Amount, Amounts};
pub(crate) use build::{Extent, Unbuilt};
pub(crate) use kind::Kind;
pub(crate) use memory::Footprint;
pub(crate) use scale::{Scale, compensated_sum};
use uflp_core::{Model, OpeningRules, Solution};

use crate::heuristic::Heuristic;

/// A scaled cost, or a sum of them.
pub(crate) type Value = i64;
/// A site's number.
pub(crate) type Site = u32;
/// A position in a customer's list.
pub(crate) type Rank = u16;

/// What the true cost of a plan comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Model(&'a Model),
    /// The problem is a region of another, and a plan costs its value. One that saves no more than `tolerance` need not
    /// be found.
    Region {
        tolerance: Value,
    },
}

pub(crate) struct ScaledCosts<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) kind: Kind<'a>,
    /// The heuristic that a benchmark has switched off.
    pub(crate) without: Option<Heuristic>,
    pub(crate) scale: Scale,
    pub(crate) fixed: Vec<Value>,
    /// The highest ceiling.
    pub(crate) widest: Value,
    pub(crate) rules: OpeningRules,
    pub(crate) required: Vec<Site>,
    pub(crate) free: Vec<Site>,
    /// Where each customer's list starts, and where the last one ends.
    pub(crate) starts: Vec<usize>,
    /// For each customer, the sites below its ceiling from the cheapest up, then the number of sites.
    pub(crate) sites: Vec<Site>,
    /// The matching values, then the ceiling.
    pub(crate) values: Vec<Value>,
    /// For each customer, the cost that a value of 0 stands for.
    pub(crate) floors: Vec<f64>,
    /// For each customer, the site whose opening costs as much as the ceiling, if that is where it comes from.
    pub(crate) fallbacks: Vec<Option<Site>>,
    /// The customers whose ceiling is their horizon.
    pub(crate) cut_customers: Vec<u32>,
    /// For each customer, whether its list has every site that can serve it.
    pub(crate) is_complete: Vec<bool>,
}

impl ScaledCosts<'_> {
    /// A region with these sites, all free, and no customers yet. It can be bounded and branched on, but not searched.
    pub(crate) fn region(&self, fixed: Vec<Value>, tolerance: Value) -> ScaledCosts<'static> {
        ScaledCosts {
            source: Source::Region { tolerance },
            kind: Kind::General,
            without: self.without,
            scale: self.scale.clone(),
            widest: self.widest,
            rules: OpeningRules::unrestricted(fixed.len()),
            required: Vec::new(),
            free: (0..fixed.len() as Site).collect(),
            fixed,
            starts: vec![0],
            sites: Vec::new(),
            values: Vec::new(),
            floors: Vec::new(),
            fallbacks: Vec::new(),
            cut_customers: Vec::new(),
            is_complete: Vec::new(),
        }
    }

    /// Adds a customer to a region.
    pub(crate) fn add_customer(&mut self, entries: impl Iterator<Item = (Site, Value)>, ceiling: Value) {
        for (site, value) in entries.chain([(self.site_count() as Site, ceiling)]) {
            self.sites.push(site);
            self.values.push(value);
        }
        self.starts.push(self.sites.len());
    }

    pub(crate) fn uses(&self, heuristic: Heuristic) -> bool {
        self.without != Some(heuristic)
    }

    pub(crate) fn site_count(&self) -> usize {
        self.fixed.len()
    }

    pub(crate) fn customer_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// A customer's sites and values. The last entry closes the list: its site is the number of sites, which counts as
    /// always open, and its value is the ceiling.
    #[inline]
    pub(crate) fn list(&self, customer: usize) -> (&[Site], &[Value]) {
        let entries = self.starts[customer]..self.starts[customer + 1];
        (&self.sites[entries.clone()], &self.values[entries])
    }

    pub(crate) fn ceiling(&self, customer: usize) -> Value {
        self.values[self.starts[customer + 1] - 1]
    }

    /// The value of one of a customer's costs, up to its ceiling; `None` if the cost is infinite.
    #[inline]
    pub(crate) fn capped_value(&self, customer: usize, cost: f64) -> Option<Value> {
        cost.is_finite().then(|| self.scale.value(cost - self.floors[customer]).min(self.ceiling(customer)))
    }

    /// Whether a customer costs the same at every site that it lists, as in covering.
    pub(crate) fn is_flat(&self, customer: usize) -> bool {
        matches!(self.list(customer).1, [.., 0, _] | [_])
    }

    /// Whether each site is among `open`, and true for the site that closes every list.
    pub(crate) fn open_flags(&self, open: &[Site]) -> Vec<bool> {
        let mut is_open = vec![false; self.site_count() + 1];
        open.iter().for_each(|&site| is_open[site as usize] = true);
        is_open[self.site_count()] = true;
        is_open
    }

    /// What a customer pays in a plan, given its [`open_flags`](Self::open_flags).
    pub(crate) fn paid(&self, customer: usize, is_open: &[bool]) -> Value {
        let (sites, values) = self.list(customer);
        values[sites.iter().position(|&site| is_open[site as usize]).unwrap_or(values.len() - 1)]
    }

    /// Opens the fallback of each customer who pays its ceiling, after which a plan costs no more than its value was.
    pub(crate) fn add_fallbacks(&self, open: &mut Vec<Site>) {
        let mut is_open = self.open_flags(open);
        for (customer, fallback) in self.fallbacks.iter().enumerate() {
            if let Some(site) = fallback.filter(|_| self.paid(customer, &is_open) == self.ceiling(customer))
                && !std::mem::replace(&mut is_open[site as usize], true)
            {
                open.push(site);
            }
        }
    }

    /// The value of a plan.
    pub(crate) fn value_of(&self, open: &[Site]) -> Value {
        let (is_open, fixed) = (self.open_flags(open), open.iter().map(|&site| self.fixed[site as usize]));
        (0..self.customer_count()).map(|customer| self.paid(customer, &is_open)).chain(fixed).sum()
    }

    /// Whether these may be the open sites.
    pub(crate) fn allows(&self, open: &[Site]) -> bool {
        self.rules.allows(indices(open))
    }

    pub(crate) fn solution(&self, open: &[Site]) -> Solution {
        Solution::from_open(self.site_count(), indices(open))
    }

    pub(crate) fn open_sites(solution: &Solution) -> Vec<Site> {
        solution.open_sites().map(|site| site as Site).collect()
    }
}

/// Sites as `uflp-core` takes them.
pub(crate) fn indices(sites: &[Site]) -> impl Iterator<Item = usize> {
    sites.iter().map(|&site| site as usize)
}
