//! The distance or cost of every pair of site and customer, stored or worked out on demand.

mod clusters;
mod hubs;
mod index;
mod metric;
mod subset;

use std::sync::Arc;

pub use clusters::Clusters;
pub use hubs::HubTable;
use hubs::Hubs;
use metric::squared_line;
pub use metric::{Metric, Spot};
pub use subset::{Reach, Subset};

use crate::{Instance, InstanceError, Model, ModelError};

/// A length for each pair of site and customer: a distance, a time or a cost. It is infinite for a pair that cannot be
/// served. Clones share their numbers.
///
/// Methods that take a site or a customer panic if it is out of range, as slice indexing does.
#[derive(Clone, PartialEq)]
pub struct Pairs {
    sites: usize,
    customers: usize,
    store: Store,
}

#[derive(Clone, PartialEq)]
enum Store {
    Matrix(Arc<Vec<f64>>),
    Lists(Arc<Lists>),
    Points(Arc<Points>),
    Hubs(Arc<Hubs>),
}

#[derive(PartialEq)]
struct Lists {
    /// Where each customer's pairs start, and where the last one's end.
    starts: Vec<usize>,
    /// In rising order for each customer, unless they belong to [`Hubs`].
    sites: Vec<u32>,
    lengths: Vec<f64>,
}

#[derive(PartialEq)]
struct Points {
    metric: Metric,
    sites: Vec<Spot>,
    customers: Vec<Spot>,
}

impl Pairs {
    /// From one length a site, customer after customer. The limits on size are those of an [`Instance`].
    pub fn from_matrix(sites: usize, lengths: Vec<f64>) -> Result<Self, InstanceError> {
        Instance::new(vec![0.0; sites], lengths).map(|instance| Self::of(&instance))
    }

    /// From each customer's sites with their lengths, in any order. The pairs that are left out cannot be served.
    pub fn from_lists(
        sites: usize,
        customers: impl IntoIterator<Item = impl IntoIterator<Item = (usize, f64)>>,
    ) -> Result<Self, ModelError> {
        let mut lists = Lists { starts: vec![0], sites: Vec::new(), lengths: Vec::new() };
        let mut row = Vec::new();
        for (customer, pairs) in customers.into_iter().enumerate() {
            row.clear();
            row.extend(pairs.into_iter().filter(|&(_, length)| length != f64::INFINITY));
            row.sort_unstable_by_key(|&(site, _)| site);
            for (index, &(site, value)) in row.iter().enumerate() {
                if site >= sites || index > 0 && row[index - 1].0 == site {
                    return Err(ModelError::Pair { site, customer });
                }
                if !Instance::is_cost(value) {
                    return Err(InstanceError::ServiceCost { site, customer, value }.into());
                }
            }
            lists.sites.extend(row.iter().map(|&(site, _)| site as u32));
            lists.lengths.extend(row.iter().map(|&(_, length)| length));
            lists.starts.push(lists.sites.len());
        }
        let customers = lists.starts.len() - 1;
        Model::check_size(sites, customers)?;
        Ok(Self { sites, customers, store: Store::Lists(Arc::new(lists)) })
    }

    /// The distances between positions, of which none is stored.
    pub fn from_points(metric: Metric, sites: &[[f64; 2]], customers: &[[f64; 2]]) -> Result<Self, ModelError> {
        Model::check_size(sites.len(), customers.len())?;
        let is_wild = |position: &&[f64; 2]| !position.iter().all(|&value| Instance::is_cost(4.0 * value));
        if let Some(&position) = sites.iter().chain(customers).find(is_wild) {
            return Err(ModelError::Position(position));
        }
        let spots = |positions: &[[f64; 2]]| positions.iter().map(|&position| metric.spot(position)).collect();
        let points = Points { metric, sites: spots(sites), customers: spots(customers) };
        Ok(Self { sites: sites.len(), customers: customers.len(), store: Store::Points(Arc::new(points)) })
    }

    pub(crate) fn of(instance: &Instance) -> Self {
        Self {
            sites: instance.sites(),
            customers: instance.customers(),
            store: Store::Matrix(instance.matrix().clone()),
        }
    }

    /// The number of sites.
    pub fn sites(&self) -> usize {
        self.sites
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.customers
    }

    /// How lengths follow from positions; `None` if they are stored.
    pub fn metric(&self) -> Option<Metric> {
        if let Store::Points(points) = &self.store { Some(points.metric) } else { None }
    }

    /// Where the sites are, and the customers; `None` if the lengths are stored.
    #[doc(hidden)]
    pub fn spots(&self) -> Option<[&[Spot]; 2]> {
        if let Store::Points(points) = &self.store { Some([&points.sites, &points.customers]) } else { None }
    }

    /// The first `kept` sites, and then one at each of these spots; `None` if the lengths are stored.
    pub(crate) fn with_last_sites_at(&self, kept: usize, spots: &[Spot]) -> Option<Self> {
        let Store::Points(points) = &self.store else { return None };
        let sites = [&points.sites[..kept], spots].concat();
        let points = Points { metric: points.metric, sites, customers: points.customers.clone() };
        Some(Self { sites: points.sites.len(), customers: self.customers, store: Store::Points(Arc::new(points)) })
    }

    /// Whether the lengths are worked out on demand, so that a customer's near sites are found without looking at all.
    #[doc(hidden)]
    pub fn is_map(&self) -> bool {
        matches!(self.store, Store::Points(_) | Store::Hubs(_))
    }

    /// The length of one pair.
    #[inline]
    pub fn length(&self, customer: usize, site: usize) -> f64 {
        assert!(site < self.sites, "there is no site {site}");
        match &self.store {
            Store::Matrix(lengths) => lengths[customer * self.sites + site],
            Store::Lists(lists) => {
                let (sites, lengths) = lists.of(customer);
                sites.binary_search(&(site as u32)).map_or(f64::INFINITY, |index| lengths[index])
            }
            Store::Points(points) => {
                points.metric.of_squared_line(squared_line(points.sites[site], points.customers[customer]))
            }
            Store::Hubs(hubs) => hubs.length(customer, site),
        }
    }

    /// Writes a customer's length for every site.
    pub(crate) fn fill_row(&self, customer: usize, row: &mut [f64]) {
        match &self.store {
            Store::Matrix(lengths) => row.copy_from_slice(&lengths[customer * self.sites..][..self.sites]),
            Store::Lists(lists) => {
                let (sites, lengths) = lists.of(customer);
                row.fill(f64::INFINITY);
                sites.iter().zip(lengths).for_each(|(&site, &length)| row[site as usize] = length);
            }
            Store::Points(points) => {
                let spot = points.customers[customer];
                row.iter_mut().zip(&points.sites).for_each(|(square, &site)| *square = squared_line(site, spot));
                points.metric.of_squared_lines(row);
            }
            Store::Hubs(hubs) => hubs.fill_row(customer, row),
        }
    }

    pub(crate) fn matrix(&self) -> Option<&Arc<Vec<f64>>> {
        if let Store::Matrix(lengths) = &self.store { Some(lengths) } else { None }
    }

    /// At least the size of any finite length of each customer in turn.
    #[doc(hidden)]
    pub fn largest_lengths(&self) -> impl Iterator<Item = f64> {
        let largest =
            |lengths: &[f64]| lengths.iter().filter(|it| it.is_finite()).fold(0.0, |most, it| it.abs().max(most));
        let across = match &self.store {
            Store::Points(points) if points.metric == Metric::Sphere => points.metric.of_squared_line(1.0),
            Store::Points(points) => {
                3.0 * largest(points.sites.as_flattened()).max(largest(points.customers.as_flattened()))
            }
            _ => 0.0,
        };
        (0..self.customers).map(move |customer| match &self.store {
            Store::Matrix(lengths) => largest(&lengths[customer * self.sites..][..self.sites]),
            Store::Lists(lists) => largest(lists.of(customer).1),
            Store::Points(_) => across,
            Store::Hubs(hubs) => hubs.largest_length(customer),
        })
    }
}

impl Lists {
    fn of_rows(rows: impl IntoIterator<Item = impl IntoIterator<Item = (usize, f64)>>) -> Self {
        let mut lists = Self { starts: vec![0], sites: Vec::new(), lengths: Vec::new() };
        for row in rows {
            for (site, length) in row {
                lists.sites.push(site as u32);
                lists.lengths.push(length);
            }
            lists.starts.push(lists.sites.len());
        }
        lists
    }

    #[inline]
    fn entries(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> {
        let (sites, lengths) = self.of(customer);
        sites.iter().zip(lengths).map(|(&site, &length)| (site as usize, length))
    }

    #[inline]
    fn of(&self, customer: usize) -> (&[u32], &[f64]) {
        let range = self.starts[customer]..self.starts[customer + 1];
        (&self.sites[range.clone()], &self.lengths[range])
    }
}

// The lengths are left out because there may be hundreds of millions.
impl std::fmt::Debug for Pairs {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Pairs")
            .field("sites", &self.sites)
            .field("customers", &self.customers)
            .finish_non_exhaustive()
    }
}
