//! Why the capacities allow no plan.

use std::cmp::Reverse;

use tsa_engine::Interrupt;
use uflp_core::{SiteRule, Sourcing};

use crate::allocation::{Transport, Verdict};
use crate::scaled::{Amounts, ScaledCosts, Site};
use crate::{Control, Settings, Shortage, SolveError};

/// As [`check`], which may solve a transportation problem with every site open.
pub(crate) fn check_within_memory(
    amounts: &Amounts<'_>,
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<(), SolveError> {
    if has_gaps(amounts) {
        control.memory.check(amounts.capacities.len().pow(2) * size_of::<f64>())?;
    }
    check(amounts, &control.interrupt(settings.for_engine().time_limit)).map_err(SolveError::Shortage)
}

/// Whether some site may be unable to serve some customer.
fn has_gaps(amounts: &Amounts<'_>) -> bool {
    match &amounts.matrix {
        Some(matrix) => matrix.rows().flatten().any(|cost| cost.is_infinite()),
        None => amounts.model.pairs().metric().is_none() || amounts.model.max_distance() < f64::MAX,
    }
}

/// Looks for a shortage that needs no search. Passing guarantees a plan if demand may be split and any number of sites
/// may open, and none has a least load.
fn check(amounts: &Amounts<'_>, interrupt: &Interrupt) -> Result<(), Shortage> {
    let model = amounts.model;
    let allowed = ScaledCosts::open_sites(&model.allowed_sites());
    let largest = largest_sites(amounts, &allowed, model.max_open());
    // Under single sourcing the last fraction of a capacity is of no use, and `amounts` has dropped it. A shortage that
    // is only due to that is one of packing.
    let is_short = |demand: f64, sites: &[usize]| {
        model.sourcing() != Some(Sourcing::Single)
            || sites.iter().map(|&site| model.capacity(site)).sum::<f64>() < demand
    };
    let mut is_unpackable = false;
    for sites in [&allowed, &largest].into_iter().filter(|sites| amounts.capacity_of(sites) < amounts.total_demand) {
        let sites: Vec<usize> = sites.iter().map(|&site| site as usize).collect();
        if is_short(model.total_demand(), &sites) {
            return Err(Shortage::Total { sites });
        }
        is_unpackable = true;
    }
    let reaches = |customer: usize, site: Site| amounts.cost(customer, site as usize).is_finite();
    let fits_nowhere = |&customer: &usize| {
        !allowed
            .iter()
            .any(|&site| reaches(customer, site) && amounts.capacities[site as usize] >= amounts.demands[customer])
    };
    if !is_unpackable && has_gaps(amounts) {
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
        (0..model.customers()).filter(|_| model.sourcing() == Some(Sourcing::Single)).filter(fits_nowhere).collect();
    if !customers.is_empty() {
        return Err(Shortage::Oversized { customers });
    }
    if is_unpackable { Err(Shortage::Packing) } else { Ok(()) }
}

/// The `count` sites of the most capacity, with the required ones among them.
fn largest_sites(amounts: &Amounts<'_>, allowed: &[Site], count: usize) -> Vec<Site> {
    let rules = amounts.model.site_rules();
    let mut sites = allowed.to_vec();
    sites.sort_by_key(|&site| (rules[site as usize] != SiteRule::Required, Reverse(amounts.capacities[site as usize])));
    sites.truncate(count);
    sites.sort_unstable();
    sites
}

/// The cause, once the branch and bound has shown that there is no plan although [`check`] passed.
pub(crate) fn after_proof(amounts: &Amounts<'_>, interrupt: &Interrupt) -> Shortage {
    let model = amounts.model;
    let largest = largest_sites(amounts, &ScaledCosts::open_sites(&model.allowed_sites()), model.max_open());
    let may_split = || Transport::new(amounts).solve(&largest, |_| 0.0, f64::INFINITY, interrupt) == Verdict::Optimal;
    let is_unlimited = largest.len() == model.allowed_sites().open_count();
    if amounts.model.sourcing() == Some(Sourcing::Single) && (is_unlimited || may_split()) {
        Shortage::Packing
    } else {
        Shortage::Count
    }
}
