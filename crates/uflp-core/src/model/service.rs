//! Two rules on service: a least load for each open site, and cover by several sites.

use super::{Model, ModelError, check_count};
use crate::{Instance, Reach, Solution};

impl Model {
    /// Makes each site serve at least this much demand if it is open. A site whose least load is above its capacity
    /// cannot open.
    ///
    /// Call [`with_capacities`](Self::with_capacities) first, which says whether a customer may be split. The
    /// capacities may all be infinite.
    pub fn with_min_loads(mut self, loads: Vec<f64>) -> Result<Self, ModelError> {
        check_count("least loads", loads.len(), self.sites())?;
        if let Some(site) = loads.iter().position(|load| !(0.0..=Instance::MAX_COST).contains(load)) {
            return Err(ModelError::MinLoad { site, value: loads[site] });
        }
        if self.capacities.is_none() {
            return Err(ModelError::MinLoadWithoutSourcing);
        }
        self.min_loads = loads.iter().any(|&load| load > 0.0).then(|| loads.into());
        Ok(self)
    }

    /// Lets a customer be served only if so many open sites are within its reach. It is still served once, by any of
    /// them. Under [`Objective::Farthest`](crate::Objective::Farthest) the radius must take in that many open sites.
    pub fn with_cover_times(mut self, times: usize) -> Result<Self, ModelError> {
        if !(1..=Self::MAX_SITES).contains(&times) {
            return Err(ModelError::CoverTimes(times));
        }
        self.cover_times = times;
        Ok(self)
    }

    /// The least demand that a site serves if it is open; 0 unless set.
    pub fn min_load(&self, site: usize) -> f64 {
        self.min_loads.as_ref().map_or(0.0, |loads| loads[site])
    }

    /// Whether any site has a least load above 0.
    pub fn has_min_loads(&self) -> bool {
        self.min_loads.is_some()
    }

    /// How many open sites a customer needs within reach to be served; 1 unless set.
    pub fn cover_times(&self) -> usize {
        self.cover_times
    }

    /// The customers that cannot be served, because fewer open sites than [`cover_times`](Self::cover_times) are within
    /// their reach.
    pub fn out_of_reach(&self, solution: &Solution) -> Vec<usize> {
        let (open, mut nearest) = (self.pairs.among(solution), Reach::default());
        let is_out = |&customer: &usize| {
            // Most often the sites that reached the last customer reach this one too, which spares a search.
            let reaches = |&(site, _): &(usize, f64)| self.pairs.length(customer, site) <= self.longest;
            if nearest.iter().filter(reaches).count() >= self.cover_times {
                return false;
            }
            open.nearest(customer, self.cover_times, &mut nearest);
            self.cover_length(&nearest) > self.longest
        };
        (0..self.customers()).filter(is_out).collect()
    }

    /// For each customer, the least radius that takes in as many open sites as it needs; infinite if there is none.
    #[doc(hidden)]
    pub fn cover_lengths(&self, solution: &Solution) -> impl Iterator<Item = f64> + use<'_> {
        let (open, mut nearest) = (self.pairs.among(solution), Reach::default());
        (0..self.customers()).map(move |customer| {
            open.nearest(customer, self.cover_times, &mut nearest);
            self.cover_length(&nearest)
        })
    }

    /// The length to the last of the sites that a customer needs, from a list of its nearest.
    pub(super) fn cover_length(&self, nearest: &Reach) -> f64 {
        nearest.iter().nth(self.cover_times - 1).map_or(f64::INFINITY, |(_, length)| length)
    }
}
