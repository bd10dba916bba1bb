//! A greedy plan within the capacities, in one pass over the costs.
//!
//! It runs once, before the costs are sorted, so that a solve with capacities has a plan whenever it is stopped.

use std::cmp::Reverse;

use uflp_core::{Move, Reach, SiteRule, Solution, Tally};

use super::Allocation;
use super::parameters::greedy::NEAREST;
use crate::scaled::{Amounts, Site};

/// Takes the customers from the largest down, each to the site with room where it costs least, counting its share of
/// the fixed cost at a site that is not open yet. `None` if that leaves one out or breaks a rule, though a plan may
/// exist.
///
/// If it is `given` sites to start with, it opens others only for customers who find no room in those.
pub(crate) fn greedy(amounts: &Amounts<'_>, given: Option<&Solution>) -> Option<Allocation> {
    let Amounts { model, demands, capacities, .. } = amounts;
    let (rules, fixed_costs) = (model.site_rules(), model.fixed_costs());
    let mut is_open: Vec<bool> = (0..rules.len())
        .map(|site| rules[site] == SiteRule::Required || given.is_some_and(|it| it.is_open(site)))
        .collect();
    let mut open: Vec<usize> = (0..rules.len()).filter(|&site| is_open[site]).collect();
    let mut tally = model.opening_rules().tally(open.iter().copied());
    let permitted =
        |tally: &Tally<'_>| (0..rules.len()).map(|site| tally.permits(Move::Open(site))).collect::<Vec<_>>();
    let (mut may_open, mut room) = (permitted(&tally), capacities.clone());
    let mut order: Vec<usize> = (0..demands.len()).collect();
    order.sort_by_key(|&customer| Reverse(demands[customer]));

    // A fixed cost is spread over a typical load and not over the whole capacity, which would favour large sites that
    // only pay when they are full.
    let typical_load = amounts.total_demand as f64 / (rules.len() as f64).sqrt().min(model.max_open() as f64);
    let unit_cost = |site: usize| fixed_costs[site].max(0.0) / (capacities[site] as f64).min(typical_load).max(1.0);
    let mut surcharges: Vec<f64> =
        (0..rules.len()).map(|site| if is_open[site] { 0.0 } else { unit_cost(site) }).collect();
    let (mut homes, mut others) = (vec![0; demands.len()], Vec::new());
    let (allowed, mut row, mut service) = (model.pairs().among(&model.allowed_sites()), Reach::default(), 0.0);
    for customer in order {
        let (cost, demand) = (|site: usize| amounts.cost(customer, site), demands[customer]);
        let mut left = demand;
        loop {
            let least_room = if amounts.is_single() { demand } else { demand.min(1) };
            let may_serve = |&site: &usize| room[site] >= least_room && (is_open[site] || may_open[site]);
            let price = |site: usize| (cost(site) + surcharges[site] * demand as f64, site);
            let cheapest = |sites: &mut dyn Iterator<Item = usize>| {
                let least = sites.map(price).min_by(|one, other| one.0.total_cmp(&other.0));
                least.filter(|(price, _)| price.is_finite()).map(|(_, site)| site)
            };
            let usual = given.and_then(|_| cheapest(&mut open.iter().copied().filter(may_serve)));
            let site = usual.or_else(|| {
                if !amounts.is_large() {
                    return cheapest(&mut (0..rules.len()).filter(may_serve));
                }
                allowed.nearest(customer, NEAREST, &mut row);
                let near = cheapest(&mut row.iter().map(|(site, _)| site).filter(may_serve));
                near.or_else(|| {
                    allowed.within(customer, model.max_distance(), &mut row);
                    cheapest(&mut row.iter().map(|(site, _)| site).filter(may_serve))
                })
            })?;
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
            service += amounts.cost_of_amount(customer, site, amount);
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
        if tally.open_count() < model.min_open() && tally.permits(Move::Open(site)) {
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
    Some(Allocation { cost: super::fixed_cost(amounts, &open) + service, open, homes, others, prices: Vec::new() })
}
