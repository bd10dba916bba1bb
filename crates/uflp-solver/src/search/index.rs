//! From a site to the customers who list it, and its rank with each.

use super::parameters::index::{FEW_PAIRS, LISTED_DIVISOR, LISTED_DIVISOR_ON_A_MAP};
use crate::heuristic::Heuristic;
use crate::scaled::{Rank, ScaledCosts, Site};

/// The ranks of this many customers lie together, to be compared in one go.
pub(super) const BLOCK: usize = 64;
/// The rank of a site that is not in a customer's list.
pub(super) const UNLISTED: Rank = Rank::MAX;

pub(crate) enum Index {
    Dense(RankTable),
    Sparse(Columns),
}

/// For each block of customers and each site, the site's rank with each customer.
pub(crate) struct RankTable {
    sites: usize,
    ranks: Vec<[Rank; BLOCK]>,
}

/// For each site, only the customers who list it, in rising order.
pub(crate) struct Columns {
    starts: Vec<usize>,
    customers: Vec<u32>,
    ranks: Vec<Rank>,
}

impl Index {
    pub(crate) fn new(scaled: &ScaledCosts<'_>) -> Self {
        let pairs = scaled.site_count() * scaled.customer_count();
        if pairs <= FEW_PAIRS
            || !scaled.uses(Heuristic::SparseIndex)
            || scaled.values.len()
                >= pairs / if scaled.kind.is_map() { LISTED_DIVISOR_ON_A_MAP } else { LISTED_DIVISOR }
        {
            Self::Dense(RankTable::new(scaled))
        } else {
            Self::Sparse(Columns::new(scaled))
        }
    }
}

/// Every entry but the closing ones: its customer, site and rank.
fn entries(scaled: &ScaledCosts<'_>) -> impl Iterator<Item = (usize, usize, Rank)> {
    (0..scaled.customer_count()).flat_map(|customer| {
        let sites = scaled.list(customer).0;
        sites[..sites.len() - 1].iter().zip(0..).map(move |(&site, rank)| (customer, site as usize, rank))
    })
}

impl RankTable {
    pub(super) fn new(scaled: &ScaledCosts<'_>) -> Self {
        let sites = scaled.site_count();
        let mut ranks = vec![[UNLISTED; BLOCK]; scaled.customer_count().div_ceil(BLOCK) * sites];
        entries(scaled)
            .for_each(|(customer, site, rank)| ranks[customer / BLOCK * sites + site][customer % BLOCK] = rank);
        Self { sites, ranks }
    }

    #[inline]
    pub(super) fn of(&self, block: usize, site: Site) -> &[Rank; BLOCK] {
        &self.ranks[block * self.sites + site as usize]
    }
}

impl Columns {
    pub(crate) fn new(scaled: &ScaledCosts<'_>) -> Self {
        let mut starts = vec![0; scaled.site_count() + 1];
        entries(scaled).for_each(|(_, site, _)| starts[site + 1] += 1);
        (1..starts.len()).for_each(|site| starts[site] += starts[site - 1]);
        let (mut next, count) = (starts.clone(), starts[scaled.site_count()]);
        let (mut customers, mut ranks) = (vec![0; count], vec![0; count]);
        entries(scaled).for_each(|(customer, site, rank)| {
            (customers[next[site]], ranks[next[site]]) = (customer as u32, rank);
            next[site] += 1;
        });
        Self { starts, customers, ranks }
    }

    #[inline]
    pub(super) fn of(&self, site: Site) -> (&[u32], &[Rank]) {
        let entries = self.starts[site as usize]..self.starts[site as usize + 1];
        (&self.customers[entries.clone()], &self.ranks[entries])
    }
}
