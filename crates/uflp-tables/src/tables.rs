//! The result of loading: an instance, and what the tables say beyond its numbers.

use uflp_core::{Instance, Pairs, Solution};

use crate::crs::Crs;
use crate::{Account, Coordinates};

/// A loaded problem.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tables {
    /// The costs and rules, with sites and customers in the order of their tables.
    pub instance: Instance,
    /// The ids, names, positions and demands.
    pub places: Places,
}

/// A site or a customer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Its id: trimmed text in Unicode's composed form, never a number.
    pub id: String,
    /// Its name, where the table has a column of names beside the ids.
    pub name: Option<String>,
    /// `[x, y]` or `[longitude, latitude]`.
    pub position: Option<[f64; 2]>,
}

/// The sites and customers behind an instance.
#[derive(Debug, Clone)]
pub struct Places {
    pub(crate) sites: Vec<Place>,
    pub(crate) customers: Vec<Place>,
    pub(crate) demands: Vec<f64>,
    pub(crate) capacities: Option<Vec<f64>>,
    pub(crate) coordinates: Option<Coordinates>,
    pub(crate) crs: Option<Crs>,
    pub(crate) current: Option<Vec<bool>>,
    /// Those of a table, which take the place of the positions'.
    pub(crate) stated_distances: Option<Pairs>,
    pub(crate) unit: Option<&'static str>,
    pub(crate) max_distance: Option<f64>,
    pub(crate) accounts: Vec<Account>,
}

impl Places {
    /// The sites.
    pub fn sites(&self) -> &[Place] {
        &self.sites
    }

    /// The customers.
    pub fn customers(&self) -> &[Place] {
        &self.customers
    }

    /// Each customer's demand.
    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    /// Each site's capacity, if the table has them, with infinity where it is blank. The instance ignores them.
    pub fn capacities(&self) -> Option<&[f64]> {
        self.capacities.as_deref()
    }

    /// Whether each site is open today, if the table says so.
    pub fn current_sites(&self) -> Option<&[bool]> {
        self.current.as_deref()
    }

    /// The projected system that a table declares for x and y, as `EPSG:27700` or as well-known text.
    pub fn reference_system(&self) -> Option<&str> {
        self.crs.as_ref().map(|crs| crs.definition.as_str())
    }

    /// What the positions are; `None` unless both tables have them.
    pub fn coordinates(&self) -> Option<Coordinates> {
        self.coordinates
    }

    /// The unit of [`distance`](Self::distance), where it is known.
    pub fn distance_unit(&self) -> Option<&'static str> {
        self.unit
    }

    pub(crate) fn unit_of_positions(&self) -> Option<&'static str> {
        match self.coordinates? {
            Coordinates::Geographic => Some("km"),
            Coordinates::Planar => self.crs.as_ref()?.unit,
        }
    }

    /// The request's greatest distance, in [that unit](Self::distance_unit).
    pub fn max_distance(&self) -> Option<f64> {
        self.max_distance
    }

    /// What was read from each table and what was left out: the sites, the customers, and the pairs if there are any.
    pub fn accounts(&self) -> &[Account] {
        &self.accounts
    }

    /// The distance of a pair that can be served, given the instance that was loaded with these places.
    /// A problem with total costs and no coordinates has none.
    ///
    /// # Panics
    /// If the site or the customer is out of range.
    pub fn distance(&self, instance: &Instance, site: usize, customer: usize) -> Option<f64> {
        self.distance_apart(site, customer).filter(|_| instance.service_costs(customer)[site].is_finite())
    }

    /// The distance of a pair where that is known, whether or not it can be served.
    ///
    /// # Panics
    /// If the site or the customer is out of range.
    pub fn distance_apart(&self, site: usize, customer: usize) -> Option<f64> {
        match &self.stated_distances {
            Some(distances) => Some(distances.length(customer, site)).filter(|distance| distance.is_finite()),
            None => Some(
                self.coordinates?.metric().distance(self.sites[site].position?, self.customers[customer].position?),
            ),
        }
    }

    /// As [`Instance::assignment`], except that among equally cheap sites a customer takes the nearest. It matters
    /// for customers without demand, who cost nothing anywhere.
    pub fn assignment(&self, instance: &Instance, solution: &Solution) -> Option<Vec<usize>> {
        let mut assignment = instance.assignment(solution)?;
        let open: Vec<usize> = solution.open_sites().collect();
        for (customer, chosen) in assignment.iter_mut().enumerate() {
            let costs = instance.service_costs(customer);
            let distance = |site| self.distance(instance, site, customer).unwrap_or(f64::INFINITY);
            let cheapest = costs[*chosen];
            let equals = open.iter().copied().filter(|&site| costs[site] == cheapest);
            *chosen = equals.min_by(|&one, &other| distance(one).total_cmp(&distance(other))).unwrap_or(*chosen);
        }
        Some(assignment)
    }
}
