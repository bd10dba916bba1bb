//! A greedy plan within the capacities, in one pass over the costs.
//!
//! It runs once, before the costs are sorted, so that a solve with capacities has a plan whenever it is stopped.

use std::cmp::Reverse;

use uflp_core::{Move, SiteRule, Solution, Tally};

use super::Allocation;
use crate::scaled::{Amounts, Site};

/// Takes the customers from the largest down, each to the site with room where it costs least, counting its share of
/// the fixed cost at a site that is not open yet. `None` if that leaves one out or breaks a rule, though a plan may
/// exist.
///
/// If it is `given` sites to start with, it opens others only for customers whose cheapest open site is full.
pub(crate) fn greedy(amounts: &Amounts<'_>, given: Option<&Solution>) -> Option<Allocation> {
    let (instance, Amounts { demands, capacities, .. }) = (&amounts.instance, amounts);
    let (rules, fixed_costs) = (instance.site_rules(), instance.fixed_costs());
    let mut is_open: Vec<bool> = (0..rules.len())
        .map(|site| rules[site] == SiteRule::Required || given.is_some_and(|it| it.is_open(site)))
        .collect();
    let mut open: Vec<usize> = (0..rules.len()).filter(|&site| is_open[site]).collect();
    let mut tally = instance.opening_rules().tally(open.iter().copied());
    let permitted =
        |tally: &Tally<'_>| (0..rules.len()).map(|site| tally.permits(Move::Open(site))).collect::<Vec<_>>();
    let (mut may_open, mut room) = (permitted(&tally), capacities.clone());
    let mut order: Vec<usize> = (0..demands.len()).collect();
    order.sort_by_key(|&customer| Reverse(demands[customer]));

    // A fixed cost is spread over a typical load and not over the whole capacity, which would favour large sites that
    // only pay when they are full.
    let typical_load = amounts.total_demand as f64 / (rules.len() as f64).sqrt().min(instance.max_open() as f64);
    let unit_cost = |site: usize| fixed_costs[site].max(0.0) / (capacities[site] as f64).min(typical_load).max(1.0);
    let mut surcharges: Vec<f64> =
        (0..rules.len()).map(|site| if is_open[site] { 0.0 } else { unit_cost(site) }).collect();
    let (mut homes, mut others) = (vec![0; demands.len()], Vec::new());
    let mut service = 0.0;
    for customer in order {
        let (row, demand) = (instance.service_costs(customer), demands[customer]);
        let mut left = demand;
        loop {
            let least_room = if amounts.is_single() { demand } else { demand.min(1) };
            let may_serve = |&site: &usize| room[site] >= least_room && (is_open[site] || may_open[site]);
            let price = |site: usize| row[site] + surcharges[site] * demand as f64;
            let by_price = |&one: &usize, &other: &usize| price(one).total_cmp(&price(other));
            let usual = given
                .and_then(|_| open.iter().copied().min_by(by_price))
                .filter(|site| may_serve(site) && row[*site].is_finite());
            let site = usual.or_else(|| (0..rules.len()).filter(may_serve).min_by(by_price));
            let site = site.filter(|&site| row[site].is_finite())?;
            if !std::mem::replace(&mut is_open[site], true) {
                open.push(site);
                tally.apply(Move::Open(site));
                may_open = permitted(&tally);
            }
            let amount = left.min(room[site]);
            if left == demand {
                homes[customer] = site as Site;
            } else {
                others.push((customer as u32, site as Site, amount));
            }
            service += if amount == demand { row[site] } else { row[site] * (amount as f64 / demand as f64) };
            (room[site], left, surcharges[site]) = (room[site] - amount, left - amount, 0.0);
            if left == 0 {
                break;
            }
        }
    }

    let mut spare: Vec<usize> =
        (0..rules.len()).filter(|&site| !is_open[site] && rules[site] == SiteRule::Free).collect();
    spare.sort_by(|&one, &other| fixed_costs[one].total_cmp(&fixed_costs[other]));
    for site in spare {
        if tally.open_count() < instance.min_open() && tally.permits(Move::Open(site)) {
            tally.apply(Move::Open(site));
            is_open[site] = true;
        }
    }
    let is_underloaded = |site: usize| is_open[site] && capacities[site] - room[site] < amounts.min_loads[site];
    if !tally.is_allowed() || (0..rules.len()).any(is_underloaded) {
        return None;
    }
    let open: Vec<Site> = (0..rules.len() as Site).filter(|&site| is_open[site as usize]).collect();
    others.sort_unstable();
    Some(Allocation { cost: super::fixed_cost(amounts, &open) + service, open, homes, others })
}
