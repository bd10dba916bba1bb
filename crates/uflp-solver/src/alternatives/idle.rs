//! Idle sites: those that a set of sites can do without, at no loss and within the rules.

use uflp_core::{Model, Objective, Plan, Reach, Share, SiteRow, SiteRule, Solution};

use crate::{Outcome, Status};

/// The most solves that test which sites could relieve a capacity.
const RELIEF_TESTS: usize = 3;

/// Closes, one after the other, the sites that serve nobody and that no rule needs.
pub(super) fn without_idle_sites(model: &Model, mut plan: Plan) -> Plan {
    let mut busy = busy_sites(model, &plan);
    for site in plan.solution().open_sites().collect::<Vec<_>>().into_iter().rev() {
        if busy.is_open(site) || is_subsidised(model, site) {
            continue;
        }
        let mut fewer = plan.solution().clone();
        fewer.set(site, false);
        if model.opening_rules().check(&fewer).is_err() {
            continue;
        }
        let nearest = model.cheapest_plan(fewer.clone());
        let shares = plan.shares().zip(nearest.shares()).enumerate();
        let shares = shares.map(|(customer, (own, nearest))| if takes_room(model, customer) { own } else { nearest });
        let other = Plan::from_shares(fewer, shares.map(<[_]>::to_vec));
        // A site that only backs others up is not idle if someone is the worse without it, whatever closing it saves.
        let pays_no_more = |(customer, (before, after)): (usize, (&[Share], &[Share]))| {
            model.service_cost(customer, after[0].site) <= model.service_cost(customer, before[0].site)
        };
        let is_as_good = match model.objective() {
            Objective::Cost => plan.shares().zip(other.shares()).enumerate().all(pays_no_more),
            _ => model.value(&other) <= model.value(&plan),
        };
        if is_as_good && model.check(&other).is_ok() {
            plan = other;
            busy = busy_sites(model, &plan);
        }
    }
    plan
}

/// Whether a customer counts in a load, and so is not free to go to its nearest site.
fn takes_room(model: &Model, customer: usize) -> bool {
    model.sourcing().is_some() && model.demand(customer) > 0.0
}

fn is_subsidised(model: &Model, site: usize) -> bool {
    model.objective() == Objective::Cost && model.fixed_costs()[site] < 0.0
}

/// The sites that serve someone who takes room, or to whom no other open site is as near.
fn busy_sites(model: &Model, plan: &Plan) -> Solution {
    let (open, mut nearest) = (model.pairs().among(plan.solution()), Reach::default());
    let mut busy = Solution::closed(model.sites());
    for (customer, shares) in plan.shares().enumerate() {
        for site in shares.iter().filter_map(|share| share.site) {
            if !takes_room(model, customer) && !busy.is_open(site) {
                open.nearest(customer, 2, &mut nearest);
                let own = model.pairs().length(customer, site);
                if nearest.iter().any(|(other, length)| other != site && length <= own) {
                    continue;
                }
            }
            busy.set(site, true);
        }
    }
    busy
}

/// Whether every row holds for all sets between any two that keep it.
fn are_rows_monotone(model: &Model) -> bool {
    let is_monotone = |row: &SiteRow| {
        row.terms().iter().all(|&(_, weight)| weight >= 0) || row.terms().iter().all(|&(_, weight)| weight <= 0)
    };
    model.opening_rules().rows().iter().all(is_monotone)
}

/// Whether a site that is idle in one set is so in every larger set.
pub(super) fn stays_idle(model: &Model) -> bool {
    model.sourcing().is_none() && model.cover_times() == 1 && are_rows_monotone(model)
}

/// Closed sites that would be idle in the plan's set, whichever of them were added to it. The plan is the best for its sites.
pub(super) fn useless_additions(
    model: &Model,
    plan: &Plan,
    solve: impl Fn(&Model) -> Option<(Outcome, Plan)>,
) -> Solution {
    let none = Solution::closed(model.sites());
    if !are_rows_monotone(model) {
        return none;
    }
    let mut useless = nearer_to_nobody(model, plan);
    if model.sourcing().is_none() || matches!(model.objective(), Objective::Sites { .. }) {
        return useless;
    }
    // A farther site may still relieve a full one. None does if all of them together gain nothing.
    for _ in 0..RELIEF_TESTS {
        let added: Vec<usize> = useless.open_sites().collect();
        let is_open = |site: usize| plan.solution().is_open(site) || useless.is_open(site);
        let statuses =
            (0..model.sites()).map(|site| if is_open(site) { SiteRule::Required } else { SiteRule::Excluded });
        let wider = model.with_only_statuses(statuses.collect());
        let Some((outcome, relieved)) = (!added.is_empty()).then(|| solve(&wider)).flatten() else { break };
        let solution = relieved.solution().clone();
        let unchanged = wider.value(&Plan::from_shares(solution, plan.shares().map(<[_]>::to_vec)));
        if outcome.status == Status::Optimal && outcome.cost >= unchanged - 1e-12 * unchanged.abs() {
            return useless;
        }
        busy_sites(model, &relieved).open_sites().for_each(|site| useless.set(site, false));
    }
    none
}

/// The closed sites that no customer would prefer, and that have no reason of their own to open or to serve.
fn nearer_to_nobody(model: &Model, plan: &Plan) -> Solution {
    let is_candidate =
        |&site: &usize| !plan.solution().is_open(site) && !is_subsidised(model, site) && model.min_load(site) == 0.0;
    let mut sites = Solution::from_open(model.sites(), (0..model.sites()).filter(is_candidate));
    let (candidates, mut nearer) = (model.pairs().among(&sites), Reach::default());
    // With several sites for each customer, one that is not the nearest can still shorten the longest distance.
    let counts_backups = model.objective() == Objective::Farthest && model.cover_times() > 1;
    let radius = if counts_backups { model.value(plan) } else { f64::NEG_INFINITY };
    for (customer, shares) in plan.shares().enumerate() {
        let lengths =
            shares.iter().map(|share| share.site.map_or(f64::INFINITY, |it| model.pairs().length(customer, it)));
        let own = lengths.fold(radius, f64::max);
        candidates.within(customer, own.min(model.max_distance()), &mut nearer);
        // As a backup, a site that is too dear itself can let a cheap one serve.
        let is_taken = |length| {
            model.unserved_cost().is_none()
                || model.cover_times() > 1
                || model.cost_of_length(customer, length) <= model.service_cost(customer, None)
        };
        let preferred = nearer.iter().filter(|&(_, length)| length < own && is_taken(length));
        preferred.for_each(|(site, _)| sites.set(site, false));
    }
    sites
}
