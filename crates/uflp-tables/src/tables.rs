//! The result of loading: an instance, and what the tables say beyond its numbers.

use uflp_core::{Instance, Pairs, Solution};

use crate::crs::Crs;
use crate::{Account, Coordinates, RoadMap};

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
    pub(crate) existing: Vec<usize>,
    pub(crate) unit_costs: Option<Vec<f64>>,
    pub(crate) radii: Option<Vec<f64>>,
    pub(crate) min_loads: Option<Vec<Option<f64>>>,
    /// The further columns of the sites, under the headers that they were asked for by.
    pub(crate) amounts: Vec<(String, Vec<f64>)>,
    pub(crate) labels: Vec<(String, Vec<Option<String>>)>,
    /// Those of a table or of roads, which take the place of the positions'.
    pub(crate) stated_distances: Option<Pairs>,
    pub(crate) unit: Option<&'static str>,
    pub(crate) max_distance: Option<f64>,
    pub(crate) accounts: Vec<Account>,
    pub(crate) road_map: Option<RoadMap>,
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

    /// The sites from the table of existing sites, in rising order.
    pub fn existing_sites(&self) -> &[usize] {
        &self.existing
    }

    /// What each site costs for a unit that it serves, if a column was chosen for that. The service costs include it,
    /// unless the request [needs distances](crate::Request::needs_distances).
    pub fn unit_costs(&self) -> Option<&[f64]> {
        self.unit_costs.as_deref()
    }

    /// How far each site serves, if a column was chosen for that. Where it is blank, that is the request's greatest
    /// distance or else infinity. No longer pair can be served.
    pub fn radii(&self) -> Option<&[f64]> {
        self.radii.as_deref()
    }

    /// The least that each site serves if it opens, if a column was chosen for that. The instance ignores it.
    pub fn min_loads(&self) -> Option<&[Option<f64>]> {
        self.min_loads.as_deref()
    }

    /// Each site's value in one of the request's `amount_columns`.
    pub fn site_amounts(&self, header: &str) -> Option<&[f64]> {
        self.amounts.iter().find(|(named, _)| named == header).map(|(_, amounts)| &amounts[..])
    }

    /// Each site's text in one of the request's `label_columns` or in its `sizes_by`; `None` for a blank.
    pub fn site_labels(&self, header: &str) -> Option<&[Option<String>]> {
        self.labels.iter().find(|(named, _)| named == header).map(|(_, labels)| &labels[..])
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

    /// The unit of a straight line between two positions, where it is known.
    pub fn position_unit(&self) -> Option<&'static str> {
        match self.coordinates? {
            Coordinates::Geographic => Some("km"),
            Coordinates::Planar => self.crs.as_ref()?.unit,
        }
    }

    /// The request's greatest distance, in [that unit](Self::distance_unit). `None` where sites have [radii](Self::radii).
    pub fn max_distance(&self) -> Option<f64> {
        self.max_distance
    }

    /// What was read from each table and what was left out: the sites, the customers, and then the pairs or the roads and the
    /// existing sites if there are any.
    pub fn accounts(&self) -> &[Account] {
        &self.accounts
    }

    /// The roads around the places, if distances are measured along roads that have shapes.
    pub fn road_map(&self) -> Option<&RoadMap> {
        self.road_map.as_ref()
    }

    /// The distances that a table or the roads give, whatever the costs are. `None` where they are straight lines.
    pub fn stated_distances(&self) -> Option<&Pairs> {
        self.stated_distances.as_ref()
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
