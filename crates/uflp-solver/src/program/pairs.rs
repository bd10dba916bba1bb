//! Service with capacities: a column for the share of a customer that a site serves.
//!
//! A customer starts with its near sites, and a tail that stands for all the others at the least of their values. Once a
//! point uses the tail, a further row splits it into more pairs and a new tail. So cuts that mention a tail stay valid.

use std::sync::Arc;

use super::parameters::VIOLATION;
use super::parameters::pairs::SPARE_PAIRS;
use crate::linear::{Column, Lifetime, Relaxation, Row};
use crate::scaled::{Amount, Amounts, ScaledCosts, Site, Value, indices};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) site: Site,
    pub(crate) column: u32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Tail {
    pub(super) column: u32,
    /// Where it starts in the customer's list.
    rank: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Pairs {
    pub(super) of_customer: Vec<Vec<Pair>>,
    /// The columns of each site's pairs.
    pub(super) of_site: Vec<Vec<u32>>,
    pub(super) tails: Vec<Option<Tail>>,
    /// None is above the demand within the site's reach.
    pub(super) capacities: Vec<Amount>,
    /// The relaxation's first rows are so many: each site's capacity, and then its least load if any site has one.
    pub(super) load_rows: usize,
}

/// About how many coefficients a customer has, which pays so many of its `usable` sites.
pub(super) fn entries(amounts: &Amounts<'_>, paid: usize, usable: impl Iterator) -> usize {
    if amounts.has_min_loads { 3 * usable.count() + 2 * paid } else { 4 * paid + 2 * SPARE_PAIRS }
}

impl Pairs {
    /// The relaxation has no row yet.
    pub(super) fn new(
        scaled: &ScaledCosts<'_>,
        amounts: &Amounts<'_>,
        multipliers: &[f64],
        value_limit: Value,
        relaxation: &mut Relaxation,
    ) -> Self {
        let (mut reached, mut anywhere) = (vec![0; scaled.site_count()], 0);
        for (customer, &demand) in amounts.demands.iter().enumerate() {
            match scaled.list(customer).0.split_last() {
                Some((_, listed)) if scaled.is_complete[customer] => {
                    indices(listed).for_each(|site| reached[site] += demand)
                }
                _ => anywhere += demand,
            }
        }
        let capacities: Vec<Amount> =
            amounts.capacities.iter().zip(reached).map(|(&own, all)| own.min(all + anywhere)).collect();
        for (site, &capacity) in (0..).zip(&capacities) {
            relaxation.add_row(Row::at_most([(site, -capacity)], 0), Lifetime::Permanent);
        }
        for (site, &load) in (0..).zip(&amounts.min_loads).filter(|_| amounts.has_min_loads) {
            relaxation.add_row(Row::at_least([(site, -load)], 0), Lifetime::Permanent);
        }
        let mut pairs = Self {
            of_customer: vec![Vec::new(); multipliers.len()],
            of_site: vec![Vec::new(); scaled.site_count()],
            tails: vec![None; multipliers.len()],
            capacities,
            load_rows: relaxation.rows().len(),
        };
        for (customer, &multiplier) in multipliers.iter().enumerate() {
            // A least load may call for any pair, so the lists are whole from the start.
            let paid = if amounts.has_min_loads { Value::MAX } else { multiplier as Value };
            pairs.extend(scaled, customer, paid, value_limit, relaxation);
        }
        pairs
    }

    /// The open sites hold the demand, and it meets their least loads. The other rows imply both, but they give cuts.
    pub(super) fn total_demand_rows(&self, amounts: &Amounts<'_>) -> impl Iterator<Item = Row> {
        let row = |loads: &[Amount], lower, upper| Row::new((0..).zip(loads.iter().copied()), lower, upper);
        let held = row(&self.capacities, Some(amounts.total_demand), None);
        std::iter::once(held)
            .chain(amounts.has_min_loads.then(|| row(&amounts.min_loads, None, Some(amounts.total_demand))))
    }

    /// Splits a customer's tail, or at first all its demand, into the pairs up to the value `paid`, a few more, and a new
    /// tail.
    fn extend(
        &mut self,
        scaled: &ScaledCosts<'_>,
        customer: usize,
        paid: Value,
        value_limit: Value,
        relaxation: &mut Relaxation,
    ) {
        let amounts = scaled.kind.amounts().expect("pairs are for capacities");
        let ((sites, values), demand, is_integer) =
            (scaled.list(customer), amounts.demands[customer], amounts.is_single());
        let old = self.tails[customer].take();
        let (first, charged) = old.map_or((0, 0), |tail| (tail.rank, values[tail.rank]));
        let (mut spare, mut columns) = (SPARE_PAIRS.max(self.of_customer[customer].len() / 2), Vec::new());
        let least_room = if is_integer { demand } else { demand.min(1) };
        // Some optimal plan serves whole units of demand, and so pays at least one unit's part of a value.
        let parts = if is_integer { 1 } else { demand.max(1) };
        let (closing, end) = (sites.len() - 1, sites.len() - usize::from(scaled.is_complete[customer]));
        for rank in (first..end).take_while(|&rank| values[rank] / parts < value_limit) {
            let site = sites[rank];
            if rank < closing && (relaxation.fixed(site) == Some(false) || self.capacities[site as usize] < least_room)
            {
                continue;
            }
            let column = relaxation.add_column(Column { cost: values[rank] - charged, is_integer });
            columns.push((column, 1));
            if spare == 0 || rank == closing {
                self.tails[customer] = Some(Tail { column, rank });
                // With least loads it is the last, and may stand for any site.
                for row in (self.capacities.len()..self.load_rows).filter(|_| demand > 0) {
                    relaxation.add_term(row, column, demand);
                }
                break;
            }
            spare -= usize::from(values[rank] > paid);
            self.of_customer[customer].push(Pair { site, column });
            self.of_site[site as usize].push(column);
            for row in (site as usize..self.load_rows).step_by(self.capacities.len()).filter(|_| demand > 0) {
                relaxation.add_term(row, column, demand);
            }
        }
        let (terms, limit) = (columns.into_iter().chain(old.map(|tail| (tail.column, -1))), i64::from(old.is_none()));
        relaxation.add_row(Row::new(terms, Some(limit), Some(limit)), Lifetime::Permanent);
    }

    pub(super) fn add_broken_rows(
        pairs: &mut Arc<Self>,
        scaled: &ScaledCosts<'_>,
        point: &[f64],
        value_limit: Value,
        relaxation: &mut Relaxation,
    ) {
        for customer in 0..scaled.customer_count() {
            for &Pair { site, column } in &pairs.of_customer[customer] {
                if point[column as usize] > point[site as usize] + VIOLATION {
                    relaxation.add_row(Row::at_most([(column, 1), (site, -1)], 0), Lifetime::WhileTight);
                }
            }
            let has_pairs = |tail: &Tail| tail.rank + 1 < scaled.list(customer).0.len();
            if pairs.tails[customer].filter(has_pairs).is_some_and(|tail| point[tail.column as usize] > VIOLATION) {
                Arc::make_mut(pairs).extend(scaled, customer, Value::MIN, value_limit, relaxation);
            }
        }
    }
}
