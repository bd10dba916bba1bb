//! Lengths through hubs: a table in factors, as a road network gives it.
//!
//! Each hub has the length from every site, and each customer the length from its few hubs. A hub's sites are sorted, so
//! a customer's near sites are at the starts of a few rows.

use std::sync::Arc;

use super::metric::squared_line;
use super::{Clusters, Lists, Pairs, Store};
use crate::{Instance, InstanceError, ModelError, Reach, Solution, check_memory};

/// Fewer members than one in so many sites get rows of their own. Among more, a search skips the other sites.
const SPARSE: usize = 32;
/// So many customers show how much longer the lengths are than straight lines.
const SAMPLE: usize = 200;

/// The factors of a table. A pair's length is the least among its `direct` length and its sums through the customer's
/// hubs, divided by `scale`. No number is negative.
#[derive(Debug)]
pub struct HubTable<Exits, Direct> {
    /// A row for each hub, with a length for each site.
    pub rows: Vec<f64>,
    /// For each customer, its hubs with their lengths.
    pub exits: Exits,
    /// For each customer, some sites with their lengths.
    pub direct: Direct,
    /// What every number has been multiplied by.
    pub scale: f64,
    /// The straight lines between the same places. They decide only which customers are merged.
    pub straight: Pairs,
}

#[derive(PartialEq)]
pub(super) struct Hubs {
    rows: Arc<SortedRows>,
    /// For each hub and site, the site's position in the hub's row.
    ranks: Arc<Vec<u16>>,
    exits: Lists,
    direct: Lists,
    pub(super) scale: f64,
    straight: Pairs,
}

/// For each hub, some sites with their lengths, the nearest first.
#[derive(PartialEq)]
pub(super) struct SortedRows {
    width: usize,
    sites: Vec<u16>,
    lengths: Vec<f64>,
}

impl SortedRows {
    #[inline]
    fn of(&self, hub: usize) -> impl DoubleEndedIterator<Item = (usize, f64)> {
        let range = hub * self.width..(hub + 1) * self.width;
        self.sites[range.clone()].iter().zip(&self.lengths[range]).map(|(&site, &length)| (usize::from(site), length))
    }
}

impl Pairs {
    /// The lengths of a table in factors, of which none is stored. It takes at most 65,536 sites.
    #[doc(hidden)]
    pub fn from_hubs<Exits, Direct>(table: HubTable<Exits, Direct>) -> Result<Self, ModelError>
    where
        Exits: IntoIterator<Item: IntoIterator<Item = (usize, f64)>>,
        Direct: IntoIterator<Item: IntoIterator<Item = (usize, f64)>>,
    {
        let HubTable { rows: mut lengths, exits, direct, scale, straight } = table;
        let (sites, customers) = (straight.sites, straight.customers);
        if sites > 1 << u16::BITS {
            return Err(InstanceError::TooLarge { sites, customers }.into());
        }
        let (exits, direct) = (Lists::of_rows(exits), Lists::of_rows(direct));
        let is_length =
            |&length: &f64| length == f64::INFINITY || length >= 0.0 && Instance::is_cost(2.0 * length / scale);
        for (lists, count) in [(&exits, lengths.len() / sites), (&direct, sites)] {
            if lists.starts.len() != customers + 1 {
                return Err(ModelError::Count { what: "lists", found: lists.starts.len() - 1, expected: customers });
            }
            for customer in 0..customers {
                match lists.entries(customer).find(|(index, length)| *index >= count || !is_length(length)) {
                    Some((site, _)) if site >= count => return Err(ModelError::Pair { site, customer }),
                    Some((site, value)) => {
                        return Err(InstanceError::ServiceCost { site: site % sites, customer, value }.into());
                    }
                    None => {}
                }
            }
        }
        if let Some(index) = lengths.iter().position(|length| !is_length(length)) {
            return Err(InstanceError::ServiceCost { site: index % sites, customer: 0, value: lengths[index] }.into());
        }

        check_memory(size_of_val(&lengths[..]), 2 * size_of::<u16>() * lengths.len())?;
        let (mut order, mut ranks, mut sorted) =
            (Vec::with_capacity(lengths.len()), vec![0; lengths.len()], Vec::new());
        for (row, ranks) in lengths.chunks_exact_mut(sites).zip(ranks.chunks_exact_mut(sites)) {
            // The bits of numbers from 0 up sort as the numbers do.
            sorted.clear();
            sorted.extend(row.iter().enumerate().map(|(site, length)| (length.abs().to_bits(), site as u16)));
            sorted.sort_unstable_by_key(|&(bits, _)| bits);
            for (rank, &(bits, site)) in sorted.iter().enumerate() {
                (row[rank], ranks[usize::from(site)]) = (f64::from_bits(bits), rank as u16);
                order.push(site);
            }
        }
        let rows = Arc::new(SortedRows { width: sites, sites: order, lengths });
        let hubs = Hubs { rows, ranks: Arc::new(ranks), exits, direct, scale, straight };
        Ok(Self { sites, customers, store: Store::Hubs(Arc::new(hubs)) })
    }
}

impl Hubs {
    pub(super) fn length(&self, customer: usize, site: usize) -> f64 {
        let through = |(hub, onward): (usize, f64)| {
            let row = hub * self.rows.width;
            self.rows.lengths[row + usize::from(self.ranks[row + site])] + onward
        };
        let direct = self.direct.entries(customer).filter(|&(other, _)| other == site).map(|(_, length)| length);
        self.exits.entries(customer).map(through).chain(direct).fold(f64::INFINITY, f64::min) / self.scale
    }

    pub(super) fn fill_row(&self, customer: usize, row: &mut [f64]) {
        row.fill(f64::INFINITY);
        self.direct.entries(customer).for_each(|(site, length)| row[site] = row[site].min(length));
        for (hub, onward) in self.exits.entries(customer) {
            self.rows.of(hub).for_each(|(site, length)| row[site] = row[site].min(length + onward));
        }
        row.iter_mut().for_each(|length| *length /= self.scale);
    }

    /// At least any finite length of a customer.
    pub(super) fn largest_length(&self, customer: usize) -> f64 {
        let farthest =
            |(hub, onward): (usize, f64)| Some(self.rows.of(hub).rfind(|(_, length)| length.is_finite())?.1 + onward);
        let direct = self.direct.entries(customer).map(|(_, length)| length);
        self.exits.entries(customer).filter_map(farthest).chain(direct).filter(|it| it.is_finite()).fold(0.0, f64::max)
            / self.scale
    }

    /// Rows with only these sites, if they are few.
    pub(super) fn rows_among(&self, members: &[u32]) -> Option<SortedRows> {
        if members.len() * SPARSE > self.rows.width {
            return None;
        }
        let (mut rows, mut own) =
            (SortedRows { width: members.len(), sites: Vec::new(), lengths: Vec::new() }, Vec::new());
        for (hub, ranks) in self.ranks.chunks_exact(self.rows.width).enumerate() {
            own.clear();
            own.extend(members.iter().map(|&site| u32::from(ranks[site as usize]) << u16::BITS | site));
            own.sort_unstable();
            rows.sites.extend(own.iter().map(|&entry| entry as u16));
            rows.lengths.extend(
                own.iter().map(|&entry| self.rows.lengths[hub * self.rows.width + (entry >> u16::BITS) as usize]),
            );
        }
        Some(rows)
    }

    /// Calls `found` with each way from one of the `members` to a customer whose scaled length is at most `limit`, and with
    /// that length. A site may have several ways. What `found` returns is the limit from then on.
    #[inline]
    pub(super) fn search(
        &self,
        customer: usize,
        own_rows: Option<&SortedRows>,
        members: &Solution,
        mut limit: f64,
        mut found: impl FnMut(u32, f64) -> f64,
    ) {
        let (rows, words) = (own_rows.unwrap_or(&self.rows), members.words());
        let is_member = |site: usize| words[site / 64] >> (site % 64) & 1 == 1;
        for (site, length) in self.direct.entries(customer) {
            if length <= limit && is_member(site) {
                limit = found(site as u32, length);
            }
        }
        for (hub, onward) in self.exits.entries(customer) {
            for (site, length) in rows.of(hub) {
                if length + onward > limit {
                    break;
                }
                if is_member(site) {
                    limit = found(site as u32, length + onward);
                }
            }
        }
    }

    /// Groups the customers by their positions. A group has the lengths of the member nearest to its centre.
    pub(super) fn merge_customers(&self, weights: &[f64], count: usize, least_spread: f64) -> Option<Clusters> {
        let Clusters { pairs: straight, groups, weights: group_weights } =
            self.straight.merge_customers(weights, count, least_spread / self.stretch())?;
        let (Store::Points(members), Store::Points(centres)) = (&self.straight.store, &straight.store) else {
            return None;
        };
        let mut deputies = vec![(f64::INFINITY, 0); group_weights.len()];
        for (customer, &group) in groups.iter().enumerate() {
            let square = squared_line(members.customers[customer], centres.customers[group as usize]);
            if square < deputies[group as usize].0 {
                deputies[group as usize] = (square, customer);
            }
        }
        let of_deputies = |lists: &Lists| Lists::of_rows(deputies.iter().map(|&(_, deputy)| lists.entries(deputy)));
        let (exits, direct) = (of_deputies(&self.exits), of_deputies(&self.direct));
        let hubs =
            Self { rows: self.rows.clone(), ranks: self.ranks.clone(), exits, direct, scale: self.scale, straight };
        let pairs = Pairs { sites: self.straight.sites, customers: deputies.len(), store: Store::Hubs(Arc::new(hubs)) };
        Some(Clusters { pairs, groups, weights: group_weights })
    }

    /// How many units of length there are to one of a straight line, between customers and the sites around them.
    fn stretch(&self) -> f64 {
        const SITES_AROUND: usize = 20;
        let (sites, customers) = (self.straight.sites, self.straight.customers);
        let (every_site, mut around) = (self.straight.among(&Solution::from_open(sites, 0..sites)), Reach::default());
        let (mut lengths, mut lines) = (0.0, 0.0);
        for customer in (0..customers).step_by(customers.div_ceil(SAMPLE)) {
            every_site.nearest(customer, SITES_AROUND, &mut around);
            for (length, line) in around.iter().map(|(site, line)| (self.length(customer, site), line)) {
                if length.is_finite() {
                    (lengths, lines) = (lengths + length, lines + line);
                }
            }
        }
        Some(lengths / lines).filter(|stretch| stretch.is_normal()).unwrap_or(1.0)
    }
}
