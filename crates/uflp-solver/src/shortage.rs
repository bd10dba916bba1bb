//! Why the capacities allow no plan.

use std::cmp::Reverse;

use tsa_engine::Interrupt;
use uflp_core::SiteRule;

use crate::allocation::{Transport, Verdict};
use crate::scaled::{Amounts, ScaledCosts, Site};
use crate::{Control, Settings, Shortage, SolveError};

/// As [`check`], which may solve a transportation problem with every site open.
pub(crate) fn check_within_memory(
    amounts: &Amounts<'_>,
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<(), SolveError> {
    let instance = &amounts.instance;
    if instance.rows().flatten().any(|cost| cost.is_infinite()) {
        control.memory.check(instance.sites() * (instance.sites() + instance.customers()) * size_of::<f64>())?;
    }
    check(amounts, &control.interrupt(settings.for_engine().time_limit)).map_err(SolveError::Shortage)
}

/// Looks for a shortage that needs no search. Passing guarantees a plan if demand may be split and any number of sites
/// may open, and none has a least load.
fn check(amounts: &Amounts<'_>, interrupt: &Interrupt) -> Result<(), Shortage> {
    let instance = &amounts.instance;
    let allowed = ScaledCosts::open_sites(&instance.allowed_sites());
    let largest = largest_sites(amounts, &allowed, instance.max_open());
    // Under single sourcing the last fraction of a capacity is of no use, and `amounts` has dropped it. A shortage that
    // is only due to that is one of packing.
    let model = amounts.model;
    let is_short = |demand: f64, sites: &[usize]| {
        !amounts.is_single() || sites.iter().map(|&site| model.capacity(site)).sum::<f64>() < demand
    };
    let mut is_unpackable = false;
    for sites in [&allowed, &largest].into_iter().filter(|sites| amounts.capacity_of(sites) < amounts.total_demand) {
        let sites: Vec<usize> = sites.iter().map(|&site| site as usize).collect();
        if is_short(model.total_demand(), &sites) {
            return Err(Shortage::Total { sites });
        }
        is_unpackable = true;
    }
    let reaches = |customer: usize, site: Site| instance.service_costs(customer)[site as usize].is_finite();
    let fits_nowhere = |&customer: &usize| {
        !allowed
            .iter()
            .any(|&site| reaches(customer, site) && amounts.capacities[site as usize] >= amounts.demands[customer])
    };
    if !is_unpackable && instance.rows().flatten().any(|cost| cost.is_infinite()) {
        let mut transport = Transport::new(amounts);
        transport.keeps_min_loads = false;
        if transport.solve(&allowed, |_| 0.0, f64::INFINITY, interrupt) == Verdict::Infeasible {
            let customers = transport.crowded_customers();
            let sites = allowed.iter().filter(|&&site| customers.iter().any(|&customer| reaches(customer, site)));
            let sites: Vec<usize> = sites.map(|&site| site as usize).collect();
            if is_short(customers.iter().map(|&customer| model.demand(customer)).sum(), &sites) {
                return Err(Shortage::Crowded { sites, customers });
            }
            is_unpackable = true;
        }
    }
    let customers: Vec<usize> =
        (0..instance.customers()).filter(|_| amounts.is_single()).filter(fits_nowhere).collect();
    if !customers.is_empty() {
        return Err(Shortage::Oversized { customers });
    }
    if is_unpackable { Err(Shortage::Packing) } else { Ok(()) }
}

/// The `count` sites of the most capacity, with the required ones among them.
fn largest_sites(amounts: &Amounts<'_>, allowed: &[Site], count: usize) -> Vec<Site> {
    let rules = amounts.instance.site_rules();
    let mut sites = allowed.to_vec();
    sites.sort_by_key(|&site| (rules[site as usize] != SiteRule::Required, Reverse(amounts.capacities[site as usize])));
    sites.truncate(count);
    sites.sort_unstable();
    sites
}

/// The cause, once the branch and bound has shown that there is no plan although [`check`] passed.
pub(crate) fn after_proof(amounts: &Amounts<'_>, interrupt: &Interrupt) -> Shortage {
    let instance = &amounts.instance;
    let largest = largest_sites(amounts, &ScaledCosts::open_sites(&instance.allowed_sites()), instance.max_open());
    let may_split = || Transport::new(amounts).solve(&largest, |_| 0.0, f64::INFINITY, interrupt) == Verdict::Optimal;
    let is_unlimited = largest.len() == instance.allowed_sites().open_count();
    if amounts.is_single() && (is_unlimited || may_split()) { Shortage::Packing } else { Shortage::Count }
}
