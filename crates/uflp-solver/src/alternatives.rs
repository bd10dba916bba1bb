//! The best few different sets of sites.
//!
//! Each set that is found adds a linear rule that cuts it off, and the model is solved again. A set with an idle site
//! that no rule needs does not count, since it is a better set in disguise.

use std::time::Instant;

use uflp_core::{Model, Objective, Plan, Reach, SiteRow, Solution};

use crate::{Control, Outcome, Settings, SolveError, Status, StopReason, solve_model};

/// The most solves for each set that is asked for. Those beyond the first find only known sets with idle sites added.
const SOLVES_PER_SET: usize = 20;

/// The best plans with different sets of sites, and why there are no more.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Alternatives {
    /// The best first. The lower bound of the k-th holds for the k-th best set, and it is optimal if it is proven to be
    /// as good as that.
    pub plans: Vec<(Outcome, Plan)>,
    /// Whether it is proven that there is no further set.
    pub are_all: bool,
}

/// Finds the `count` best sets of sites in which every site serves someone or is needed by a rule, or as many as it can.
///
/// The settings' limits hold for each set. `control` is that of the first solve, and can cancel the later ones too. Only
/// `auto` finds more than one.
pub fn alternatives(
    model: &Model,
    count: usize,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Alternatives, SolveError> {
    if count > 1 && !settings.proves() {
        return Err(SolveError::NeedsAuto { algorithm: settings.algorithm });
    }
    let later = control.for_threads(1);
    let mut solved: Result<_, SolveError> = Ok(solve_model(model, settings, control)?);
    let (mut plans, mut rest, mut are_all) = (Vec::<(Outcome, Plan)>::new(), model.clone(), false);
    for _ in 0..SOLVES_PER_SET * count.max(1) {
        let (mut outcome, found) = match solved {
            Ok(solved) => solved,
            Err(error) => {
                are_all = error.is_proof();
                break;
            }
        };
        let (plan, is_last) = (without_idle_sites(model, found.clone()), outcome.stopped_by == StopReason::Cancelled);
        let mut cuts = Vec::new();
        if plan.solution() != found.solution() {
            cuts.push(cut_off(found.solution(), |_| !stays_idle(model)));
        }
        if plans.iter().all(|(_, known)| known.solution() != plan.solution()) {
            let useful = useful_additions(model, &plan);
            cuts.push(cut_off(plan.solution(), |site| useful.is_open(site)));
            (outcome.cost, outcome.solution) = (model.value(&plan), plan.solution().clone());
            plans.push((outcome, plan));
        }
        if plans.len() >= count || is_last {
            break;
        }
        let Ok(narrower) = cuts.into_iter().collect::<Result<_, _>>().and_then(|cuts| rest.with_site_rows(cuts)) else {
            break;
        };
        rest = narrower;
        solved = solve_model(&rest, settings, later(Instant::now()));
    }
    Ok(Alternatives { plans: ranked(plans), are_all })
}

/// The rule that a set of sites lacks one of `solution`, or else has another that `is_way_out` accepts.
fn cut_off(solution: &Solution, is_way_out: impl Fn(usize) -> bool) -> Result<SiteRow, uflp_core::ModelError> {
    let ways_out = (0..solution.sites()).filter(|&site| !solution.is_open(site) && is_way_out(site));
    let terms = solution.open_sites().map(|site| (site, 1.0)).chain(ways_out.map(|site| (site, -1.0)));
    SiteRow::new(terms, f64::NEG_INFINITY..=solution.open_count() as f64 - 1.0)
}

/// Whether a site that is idle and not needed in one set is so in every larger set. Then each customer goes to its nearest
/// site, and each linear rule is monotone, so it holds between any two sets that keep it.
fn stays_idle(model: &Model) -> bool {
    let is_monotone = |row: &SiteRow| {
        row.terms().iter().all(|&(_, weight)| weight >= 0) || row.terms().iter().all(|&(_, weight)| weight <= 0)
    };
    model.sourcing().is_none() && model.cover_times() == 1 && model.opening_rules().rows().iter().all(is_monotone)
}

fn is_a_gain(model: &Model, site: usize) -> bool {
    model.objective() == Objective::Cost && model.fixed_costs()[site] < 0.0
}

/// The closed sites that may be of use in a set that has all of the plan's.
fn useful_additions(model: &Model, plan: &Plan) -> Solution {
    let closed = (0..model.sites()).filter(|&site| !plan.solution().is_open(site));
    if !stays_idle(model) {
        return Solution::from_open(model.sites(), closed);
    }
    let mut useful = Solution::from_open(model.sites(), closed.clone().filter(|&site| is_a_gain(model, site)));
    let (closed, mut nearer) = (model.pairs().among(&Solution::from_open(model.sites(), closed)), Reach::default());
    for (customer, shares) in plan.shares().enumerate() {
        let own = shares[0].site.map_or(f64::INFINITY, |site| model.pairs().length(customer, site));
        closed.within(customer, own.min(model.max_distance()), &mut nearer);
        let is_taken = |length| {
            model.unserved_cost().is_none()
                || model.cost_of_length(customer, length) <= model.service_cost(customer, None)
        };
        nearer
            .iter()
            .filter(|&(_, length)| length < own && is_taken(length))
            .for_each(|(site, _)| useful.set(site, true));
    }
    useful
}

/// Closes, one after the other, the idle sites that no rule needs.
fn without_idle_sites(model: &Model, mut plan: Plan) -> Plan {
    let mut busy = busy_sites(model, &plan);
    for site in plan.solution().open_sites().collect::<Vec<_>>().into_iter().rev() {
        if busy.is_open(site) || is_a_gain(model, site) {
            continue;
        }
        let mut fewer = plan.solution().clone();
        fewer.set(site, false);
        if model.opening_rules().check(&fewer).is_err() {
            continue;
        }
        let other = match model.sourcing() {
            Some(_) => Plan::from_shares(fewer, plan.shares().map(<[_]>::to_vec)),
            None => model.cheapest_plan(fewer),
        };
        if model.check(&other).is_ok() && model.value(&other) <= model.value(&plan) {
            plan = other;
            busy = busy_sites(model, &plan);
        }
    }
    plan
}

/// The sites that serve someone; without capacities, someone to whom no other open site is as near.
fn busy_sites(model: &Model, plan: &Plan) -> Solution {
    let (open, mut nearest) = (model.pairs().among(plan.solution()), Reach::default());
    let mut busy = Solution::from_open(model.sites(), []);
    for (customer, shares) in plan.shares().enumerate() {
        for site in shares.iter().filter_map(|share| share.site) {
            if model.sourcing().is_none() && !busy.is_open(site) {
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

/// Sorts the plans, since a solve that ran out of time may be beaten by a later one. The bound of the k-th solve stays in
/// the k-th place: one of the k best sets was still allowed in that solve.
fn ranked(found: Vec<(Outcome, Plan)>) -> Vec<(Outcome, Plan)> {
    let proofs: Vec<_> = found.iter().map(|(it, _)| (it.status, it.cost, it.lower_bound, it.stopped_by)).collect();
    let mut plans = found;
    plans.sort_by(|(one, _), (other, _)| one.cost.total_cmp(&other.cost));
    for ((outcome, _), (status, cost, bound, stopped_by)) in plans.iter_mut().zip(proofs) {
        outcome.lower_bound = bound.map(|bound| bound.min(outcome.cost));
        // Two solves may round equal costs apart.
        let is_as_good = outcome.cost <= cost + Model::TOLERANCE * 1e-3 * cost.abs();
        match status {
            Status::Optimal if is_as_good => (outcome.status, outcome.stopped_by) = (status, stopped_by),
            Status::Optimal => outcome.status = Status::Feasible,
            _ => (outcome.status, outcome.stopped_by) = (status, stopped_by),
        }
    }
    plans
}
