//! Which of some sites are near a customer.

use super::hubs::SortedRows;
use super::index::Index;
use super::{Pairs, Store};
use crate::Solution;

/// Some of the sites, such as the open ones, arranged so that those near a customer are found quickly.
pub struct Subset<'a> {
    pairs: &'a Pairs,
    members: Solution,
    sites: Vec<u32>,
    /// For pairs from positions.
    index: Option<Index>,
    /// For pairs through hubs, if the members are so few that rows of their own pay.
    own_rows: Option<SortedRows>,
}

/// Sites and their lengths for one customer. It is filled again and again, so that its memory is used again.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reach {
    /// The sites.
    pub sites: Vec<u32>,
    /// The length of each.
    pub lengths: Vec<f64>,
    /// Scratch space with a length for each site, all infinite between two searches.
    least: Vec<f64>,
}

impl Reach {
    /// Each site with its length.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.sites.iter().zip(&self.lengths).map(|(&site, &length)| (site as usize, length))
    }

    /// Keeps the sites up to a length.
    pub fn keep_within(&mut self, limit: f64) {
        let mut kept = 0;
        for index in 0..self.sites.len() {
            (self.sites[kept], self.lengths[kept]) = (self.sites[index], self.lengths[index]);
            kept += usize::from(self.lengths[kept] <= limit);
        }
        self.truncate(kept);
    }

    fn truncate(&mut self, count: usize) {
        self.sites.truncate(count);
        self.lengths.truncate(count);
    }

    /// Inserts a site among the `count` nearest, and returns the length that the next must not pass.
    #[inline]
    fn offer(&mut self, site: u32, length: f64, count: usize) -> f64 {
        let is_behind = |&index: &usize| (self.lengths[index], self.sites[index]) < (length, site);
        let position = (0..self.sites.len()).rfind(is_behind).map_or(0, |index| index + 1);
        self.sites.insert(position, site);
        self.lengths.insert(position, length);
        self.truncate(count);
        if self.sites.len() == count { self.lengths[count - 1] } else { f64::MAX }
    }
}

impl Pairs {
    /// The sites that are open in `members`.
    pub fn among(&self, members: &Solution) -> Subset<'_> {
        let sites: Vec<u32> = members.open_sites().map(|site| site as u32).collect();
        let index = match &self.store {
            Store::Points(points) => {
                Some(Index::new(sites.iter().map(|&site| (points.sites[site as usize], site)).collect()))
            }
            _ => None,
        };
        let own_rows = if let Store::Hubs(hubs) = &self.store { hubs.rows_among(&sites) } else { None };
        Subset { pairs: self, members: members.clone(), sites, index, own_rows }
    }
}

impl Subset<'_> {
    /// Finds the `count` nearest sites that can serve a customer, or as many as there are, the nearest first. Among
    /// equals the lowest-numbered comes first, except where only rounding makes them equal.
    ///
    /// # Panics
    /// If `count` is 0.
    pub fn nearest(&self, customer: usize, count: usize, found: &mut Reach) {
        found.truncate(0);
        let mut limit = f64::MAX;
        if let (Store::Points(points), Some(index)) = (&self.pairs.store, &self.index) {
            index.search(points.customers[customer], limit, |site, square| found.offer(site, square, count));
            return points.metric.of_squared_lines(&mut found.lengths);
        }
        if let Store::Hubs(hubs) = &self.pairs.store {
            hubs.search(customer, self.own_rows.as_ref(), &self.members, limit, |site, length| {
                match found.sites.iter().position(|&known| known == site) {
                    Some(known) if found.lengths[known] <= length => return limit,
                    Some(known) => _ = (found.sites.remove(known), found.lengths.remove(known)),
                    None => {}
                }
                limit = found.offer(site, length, count);
                limit
            });
            return found.lengths.iter_mut().for_each(|length| *length /= hubs.scale);
        }
        self.for_each_stored(customer, |site, length| {
            if length < limit {
                limit = found.offer(site, length, count);
            }
        });
    }

    /// Finds the sites that can serve a customer within a length, in no particular order.
    pub fn within(&self, customer: usize, limit: f64, found: &mut Reach) {
        found.truncate(0);
        let mut add = |site, length| {
            found.sites.push(site);
            found.lengths.push(length);
        };
        match (&self.pairs.store, &self.index) {
            (Store::Points(points), Some(index)) => {
                let widest = points.metric.squared_line_within(limit);
                index.search(points.customers[customer], widest, |site, square| {
                    add(site, square);
                    widest
                });
                points.metric.of_squared_lines(&mut found.lengths);
            }
            (Store::Hubs(hubs), _) => {
                let Reach { sites, lengths, least } = found;
                least.resize(self.pairs.sites, f64::INFINITY);
                // A length that rounds to the limit lies below the next number.
                let widest = (limit.next_up() * hubs.scale).min(f64::MAX);
                hubs.search(customer, self.own_rows.as_ref(), &self.members, widest, |site, length| {
                    let known = &mut least[site as usize];
                    if *known == f64::INFINITY {
                        sites.push(site);
                    }
                    *known = if length < *known { length } else { *known };
                    widest
                });
                let take = |&site: &u32| std::mem::replace(&mut least[site as usize], f64::INFINITY) / hubs.scale;
                lengths.extend(sites.iter().map(take));
            }
            (Store::Matrix(lengths), _) if self.sites.len() == self.pairs.sites => {
                found.sites.extend(&self.sites);
                found.lengths.extend(&lengths[customer * self.pairs.sites..][..self.pairs.sites]);
            }
            _ => self.for_each_stored(customer, add),
        }
        let limit = limit.min(f64::MAX);
        if found.lengths.iter().fold(false, |any, &length| any | (length > limit)) {
            found.keep_within(limit);
        }
    }

    /// Visits the members that have a stored length, in rising order.
    #[inline(always)]
    fn for_each_stored(&self, customer: usize, mut visit: impl FnMut(u32, f64)) {
        match &self.pairs.store {
            Store::Matrix(lengths) => {
                let row = &lengths[customer * self.pairs.sites..][..self.pairs.sites];
                self.sites.iter().for_each(|&site| visit(site, row[site as usize]));
            }
            Store::Lists(lists) => {
                let ((sites, lengths), words) = (lists.of(customer), self.members.words());
                let members =
                    sites.iter().zip(lengths).filter(|&(&site, _)| words[site as usize / 64] >> (site % 64) & 1 == 1);
                members.for_each(|(&site, &length)| visit(site, length));
            }
            Store::Points(_) | Store::Hubs(_) => {}
        }
    }
}

impl std::fmt::Debug for Subset<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Subset").field(&self.members).finish()
    }
}
