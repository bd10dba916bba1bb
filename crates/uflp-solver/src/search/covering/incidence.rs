//! Which sites cover which customers, listed both ways.

use crate::scaled::Site;

pub(crate) struct Incidence {
    customer_starts: Vec<usize>,
    sites: Vec<Site>,
    site_starts: Vec<usize>,
    customers: Vec<u32>,
}

impl Incidence {
    /// From each customer's sites.
    pub(crate) fn new<'a>(site_count: usize, lists: impl Iterator<Item = &'a [Site]>) -> Self {
        let (mut customer_starts, mut sites) = (vec![0], Vec::new());
        for list in lists {
            sites.extend_from_slice(list);
            customer_starts.push(sites.len());
        }
        let mut site_starts = vec![0; site_count + 1];
        sites.iter().for_each(|&site| site_starts[site as usize + 1] += 1);
        (1..=site_count).for_each(|site| site_starts[site] += site_starts[site - 1]);
        let (mut next, mut customers) = (site_starts.clone(), vec![0; sites.len()]);
        for (customer, &[start, end]) in (0..).zip(customer_starts.array_windows()) {
            for &site in &sites[start..end] {
                customers[next[site as usize]] = customer;
                next[site as usize] += 1;
            }
        }
        Self { customer_starts, sites, site_starts, customers }
    }

    #[inline]
    pub(super) fn sites_of(&self, customer: u32) -> &[Site] {
        &self.sites[self.customer_starts[customer as usize]..self.customer_starts[customer as usize + 1]]
    }

    #[inline]
    pub(super) fn customers_of(&self, site: Site) -> &[u32] {
        &self.customers[self.site_starts[site as usize]..self.site_starts[site as usize + 1]]
    }

    pub(crate) fn site_count(&self) -> usize {
        self.site_starts.len() - 1
    }

    pub(super) fn customer_count(&self) -> usize {
        self.customer_starts.len() - 1
    }

    pub(crate) fn entries(&self) -> usize {
        self.sites.len()
    }
}
